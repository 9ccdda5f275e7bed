"""Who pays and who is paid. Each party's account comes from its own prices and quantities.

Every payment has a payer and a payee, so all accounts together equal minus the settled cost.
"""

from __future__ import annotations

import numpy as np
import pandas as pd

from model.arrays import Floats
from model.case.case import Case
from model.case.countries import country_of
from model.case.kinds import NET_PARTY
from model.errors import NordlossError
from model.results.comparison import alike, require_comparable
from model.results.results import Results
from model.solver.inputs import merit_order

PARTIES = (
    "consumers",
    "generators",
    "wind_and_solar",
    "line_owners",
    "tsos",
    "neighbours",
    "shedding",
    "curtailment",
)

# Grid tariffs hand the TSOs' bill for losses on to consumers.
_BEARERS = {
    "consumers": "consumers",
    "tsos": "consumers",
    "shedding": "consumers",
    "generators": "producers",
    "wind_and_solar": "producers",
    "curtailment": "producers",
}


def gains(a: Results, b: Results, by: str = "zone") -> pd.DataFrame:
    """Work out what each party gains, in €, when the results `b` take the place of `a`. A loss is negative.

    By `"zone"` or `"country"`, the column `total` adds up to the fall in settled cost. By `"line"`, the table
    holds the two parties that belong to lines: their owners and the TSOs.
    """
    if by not in ("zone", "country", "line"):
        raise NordlossError(f"Gains cannot be listed by '{by}'. Use zone, country or line.")
    require_comparable(a, b)
    accounts = _by_line if by == "line" else _by_zone
    a, b = alike(a, b)
    change = accounts(b).sub(accounts(a), fill_value=0)
    if by == "country":
        change = change.groupby(change.index.map(country_of).rename("country"), sort=False).sum()
    return change.assign(total=change.sum(axis=1)).rename_axis(columns="party")


def net_gains(gains: pd.DataFrame) -> pd.DataFrame:
    """`consumers`, `producers`, `line_owners` and `neighbours`, which add up to `total` as before.

    A replay has `NET_PARTY` in place of the first two.
    """
    bearers = dict.fromkeys(_BEARERS, NET_PARTY) if NET_PARTY in gains else _BEARERS
    return gains.T.groupby(lambda party: bearers.get(party, party), sort=False).sum().T


def priced_places(case: Case, by: str) -> list[str]:
    """The zones or countries in which the market sets a price. The others are neighbours."""
    return list(dict.fromkeys(map(country_of, case.market_zones))) if by == "country" else case.market_zones


def _by_zone(results: Results) -> pd.DataFrame:
    """The market's zones, then its neighbours. A line's rent and losses fall half to each end."""
    case, cables, price = results.case, results.cables, results.paid_price.to_numpy()
    load, wind, solar, generation, sold, shed, curtailed = (
        getattr(results, name).to_numpy()
        for name in ("load", "wind", "solar", "generation", "sold", "shed", "curtailed")
    )
    halves = np.abs(case.incidence(case.market_lines).T) / 2
    hourly = {
        "consumers": -price * (load - shed),
        "generators": price * generation - _generation_cost(case, generation - sold),
        "wind_and_solar": price * (wind + solar - curtailed),
        "tsos": -price * (_left_to_tsos(results)[:, : len(halves)] @ halves),
        "shedding": -case.price_cap * shed,
        "curtailment": -_curtailment_cost(results),
    }
    inside = {party: values.sum(0) * case.step_hours for party, values in hourly.items()}
    inside["line_owners"] = results.rent.to_numpy().sum(0) @ halves
    inside["consumers"] += results.bid.to_numpy().sum(0)
    inside["generators"] -= results.asked.to_numpy().sum(0)
    if NET_PARTY in case.kind.parties:
        inside[NET_PARTY] = inside.pop("consumers") + inside.pop("generators")
    neighbours = _neighbours(results)
    accounts = pd.DataFrame(inside, case.market_zones).reindex([*case.market_zones, *neighbours.index])
    parties = [NET_PARTY] * (NET_PARTY in inside) + list(PARTIES)
    accounts = accounts.assign(neighbours=neighbours).reindex(columns=parties).fillna(0.0)
    for line in cables.names:
        shared = pd.Series(
            {"line_owners": cables.rent[line].sum(), "tsos": -cables.unbought_cost[line].sum()}
        )
        accounts.loc[case.lines.loc[line, ["from", "to"]], shared.index] += shared / 2
    return accounts.rename_axis("zone")


def _by_line(results: Results) -> pd.DataFrame:
    of = results.with_cables
    bill = (of("loss_price") * _left_to_tsos(results)).sum() * results.case.step_hours
    return pd.DataFrame({"line_owners": of("rent").sum(), "tsos": -bill})


def _generation_cost(case: Case, generation: Floats) -> Floats:
    """Each zone's output at its offers' costs: minimum outputs first, and then in merit order."""
    offers = merit_order(case)
    zone = offers["zone"].to_numpy()
    columns = offers[["cost", "minimum", "capacity"]].to_numpy(float)
    total = np.zeros_like(generation)
    for i, name in enumerate(case.market_zones):
        cost, minimum, capacity = columns[zone == name].T
        room = capacity - minimum
        outputs, costs = np.cumsum([minimum.sum(), *room]), np.cumsum([cost @ minimum, *(cost * room)])
        total[:, i] = np.interp(generation[:, i], outputs, costs)
    return total


def _curtailment_cost(results: Results) -> Floats:
    """Wind gives way first, at its offer, and then the rest at the price floor."""
    case, curtailed = results.case, results.curtailed.to_numpy()
    wind = np.minimum(curtailed, results.wind.to_numpy().clip(0))
    return -case.wind_price * wind - case.price_floor * (curtailed - wind)


def _left_to_tsos(results: Results) -> Floats:
    """Hours by lines and cables, in MW: the counted physical loss, less what a factor had the market buy."""
    counted, by_tsos = (results.with_cables(name).to_numpy(bool) for name in ("in_cost", "by_tsos"))
    physical, bought = (results.with_cables(name).to_numpy() for name in ("physical_loss", "market_loss"))
    return physical * counted - bought * (counted & ~by_tsos)


def _neighbours(results: Results) -> pd.Series:
    """Each neighbour trades at the price at its line's near end, or at its own where the cable counts."""
    case, cables = results.case, results.cables
    paid = results.exchange * (results.paid_price.to_numpy() @ case.incidence(case.fixed_lines))
    if cables.names:
        received = cables.flow * case.incidence(cables.names).sum(0) - cables.market_loss / 2
        paid[cables.names] = received * cables.neighbour_price
    bill = paid.to_numpy().sum(0) * case.step_hours + results.exchange_cost.to_numpy().sum(0)
    return pd.Series(-bill, pd.Index(case.far_ends(case.fixed_lines), "str")).groupby(level=0).sum()
