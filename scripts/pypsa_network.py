"""A case as a PyPSA network, which has the same cost and prices under linear factors."""

from __future__ import annotations

from collections.abc import Mapping

import numpy as np
import pandas as pd
import pypsa

from model import Case, NordlossError, Scenario
from model.arrays import Floats
from model.case.hours import Selection, select
from model.case.scenario import Coupling, Treatment
from model.runs.engine import shared_engine
from model.solver.inputs import hourly, merit_order

_RATING_MW = 10_000  # PyPSA takes an hourly bound as a share of a rating, and any rating will do


def network(
    case: Case,
    scenario: Scenario | str | Mapping[str, str] = "none",
    hours: Selection = None,
    *,
    last_resorts: bool = True,
) -> pypsa.Network:
    """The market that `model.clear` clears with `scope="none"`, with its times in UTC.

    Without `last_resorts` no load can be shed and nothing curtailed, which makes a smaller LP.
    """
    alpha = _linear_factors(case, Scenario.of(scenario).on(case))
    rows, zones, lines = select(case, hours), case.market_zones, case.lines.loc[case.market_lines]
    given, plants = hourly(case, Coupling.ATC).take(rows), merit_order(case)
    pypsa.options.api.legacy_string_dtype = False  # or it warns that this will be its default
    n = pypsa.Network()
    n.set_snapshots(case.times[rows].tz_localize(None))
    n.snapshot_weightings *= case.step_hours

    def add(kind: str, names: pd.Index, least: Floats, most: Floats, **more: object) -> None:
        """Components that lie between `least` and `most` MW in each step."""
        low, high = (pd.DataFrame(mw / _RATING_MW, n.snapshots, names) for mw in (least, most))
        n.add(kind, names, p_nom=_RATING_MW, p_min_pu=low, p_max_pu=high, **more)

    # Each end of a line with a factor buys half of its stand-by loss.
    halves = np.abs(case.incidence(case.market_lines)).T / 2
    standby = given.live * (lines["c"] * alpha.notna()).to_numpy() @ halves
    demand = given.load + given.export + standby - given.wind - given.solar
    n.add("Carrier", "AC")
    n.add("Bus", zones)
    n.add("Load", zones, bus=zones, p_set=pd.DataFrame(demand, n.snapshots, zones))
    minimum = (plants["minimum"] / plants["capacity"]).fillna(0)
    offers = {"p_nom": plants["capacity"], "p_min_pu": minimum, "marginal_cost": plants["cost"]}
    n.add("Generator", plants.index, bus=plants["zone"], **offers)

    # Curtailment is negative output, so at a negative price it has a cost.
    spare = given.solar.clip(min=0) - given.load.clip(max=0)
    resorts = {
        "shed": (given.consumption + standby, case.price_cap),
        "curtail wind": (-given.wind.clip(min=0), case.wind_price),
        "curtail other": (-spare, case.price_floor),
    }
    for name, (mw, price) in resorts.items() if last_resorts else ():
        names = f"{name} " + pd.Index(zones)
        add("Generator", names, mw.clip(max=0), mw.clip(min=0), bus=zones, marginal_cost=price)

    # A link loses power one way only, so a line with a factor is two links. Of a flow f at mid-line,
    # (1 + α/2) f is sent and (1 − α/2) f is received.
    free = alpha.isna().to_numpy()
    ends = {"bus0": lines["from"][free], "bus1": lines["to"][free]}
    add("Link", lines.index[free], given.lower[:, free], given.upper[:, free], **ends)
    sent = 1 + alpha[~free].to_numpy() / 2
    for way, start, end, least, most in (
        ("forward", "from", "to", given.lower, given.upper),
        ("backward", "to", "from", -given.upper, -given.lower),
    ):
        ends = {"bus0": lines[start][~free].to_numpy(), "bus1": lines[end][~free].to_numpy()}
        bounds = (sent * mw[:, ~free].clip(min=0) for mw in (least, most))
        add("Link", lines.index[~free] + f" {way}", *bounds, efficiency=(2 - sent) / sent, **ends)
    return n


def _linear_factors(case: Case, scenario: Scenario) -> pd.Series:
    """Each market line's α, or NaN if it has no factor. What the network cannot hold is refused."""
    treatments = scenario.treatments(case)
    lacking = {
        "piecewise factors": Treatment.PIECEWISE in treatments.values(),
        "proportional factors": Treatment.PROPORTIONAL in treatments.values(),
        "limits": case.limits is not None and len(case.limits) > 0,
        "order books": case.orders is not None,
        "a replay's supply curves": case.replay,
        "neighbours that answer to price": case.trade,
    }
    if found := [what for what, there in lacking.items() if there]:
        raise NordlossError(f"The PyPSA network cannot hold {' or '.join(found)}. Use a market without them.")
    linear = {line for line, how in treatments.items() if how is Treatment.LINEAR}
    own = dict(scenario.factors)
    return pd.Series(shared_engine().alphas(case, linear - own.keys()) | own, case.market_lines, float)
