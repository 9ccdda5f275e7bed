"""Winners and losers. `gains` never sees a cost, so these sums can fail."""

from dataclasses import replace

import numpy as np
import pandas as pd
import pytest
from hypothesis import given, settings
from hypothesis import strategies as st
from pytest import approx

from model import NordlossError, clear, gains, study
from model.case.countries import country_of
from model.case.scenario import PRESETS
from model.results.accounts import PARTIES
from tests import needs
from tests.limited_markets import limited
from tests.markets import cleared, market, random_market

rules = st.fixed_dictionaries(
    {
        "scenario": st.sampled_from([*PRESETS, "L0=linear", "all-piecewise,L0=none"]),
        "segment_mw": st.sampled_from([25, 60]),
        "scope": st.sampled_from(["all", "hvdc", "none"]),
        "routing": st.sampled_from(["even", "least-loss"]),
        "coupling": st.sampled_from(["atc", "flow-based"]),
    }
)


def full_market(seed, negative):
    """A random market with all that has an account: a neighbour, solar, minimum outputs and a PTDF."""
    case, rng = random_market(seed, negative, hours=4), np.random.default_rng(seed)
    ends = {"from": "A", "to": "X"} if seed % 2 else {"from": "X", "to": "A"}
    border = pd.DataFrame([{**ends, "kind": "hvdc", "forward": 50}], ["border"])
    ac = case.lines[case.lines["kind"] == "ac"]
    zones = np.array(case.market_zones)[:, None]
    incidence = (zones == ac["from"].to_numpy()) * 1.0 - (zones == ac["to"].to_numpy())
    firm = pd.DataFrame([{"zone": "A", "capacity": 60, "cost": 25, "minimum": 5}], ["firm"])
    times = pd.date_range("2024-01-01", periods=4, freq=rng.choice(["h", "15min"]), tz="UTC")
    return replace(
        case,
        zones=pd.concat([case.zones, pd.DataFrame({"role": ["neighbour"]}, ["X"])]),
        lines=pd.concat([case.lines, border]),
        generators=pd.concat([case.generators, firm]),
        load=case.load.assign(A=case.load["A"] + 30).set_axis(times),
        solar=pd.DataFrame({"A": rng.choice([0, 30, 500] if negative else [0, 10], 4)}),
        exchanges=pd.DataFrame({"border": rng.choice([-20, 0, 20], 4)}),
        ptdf=pd.DataFrame(np.linalg.pinv(incidence), ac.index, case.market_zones).assign(limit=80.0),
    )


def test_the_parts_add_up_to_the_change_in_settled_cost_in_any_market():
    seen = set()

    @settings(max_examples=needs.examples(60))
    @given(st.integers(0, 10**6), st.booleans(), rules, rules, st.sampled_from([None, -20, -500, 15]))
    def check(seed, negative, first, second, wind_offer):
        case = changed = full_market(seed, negative)
        if wind_offer is not None:
            dearer = case.generators.assign(cost=case.generators["cost"] + 3)
            changed = replace(case, load=case.load * 1.2, generators=dearer, wind_offer=wind_offer)
        a, b = cleared(case, **first), cleared(changed, **second)
        by_zone, by_line = gains(a, b), gains(a, b, "line")
        saving = a.settled_cost.sum() - b.settled_cost.sum()
        assert by_zone[list(PARTIES)].sum().sum() == approx(saving, abs=0.01)
        assert gains(a, b, "country")["total"].sum() == approx(saving, abs=0.01)
        for party in ("line_owners", "tsos"):
            assert by_line[party].sum() == approx(by_zone[party].sum(), abs=0.01)
        seen.update(party for party in PARTIES if by_zone[party].abs().max() > 1)
        seen.update(b.method)

    check()
    assert seen == {*PARTIES, "lp", "milp"}


def test_the_parts_add_up_when_limits_bind_and_the_rent_is_what_they_and_the_capacities_are_worth():
    binding = 0
    for seed in range(20):
        case = limited(free := full_market(seed, seed % 2), seed)
        coupling = ["atc", "flow-based"][seed // 2 % 2]
        a, b = cleared(free, "none"), cleared(case, list(PRESETS)[seed % 5], coupling=coupling, segment_mw=25)
        assert gains(a, b)["total"].sum() == approx((a.settled_cost - b.settled_cost).sum(), abs=0.01)

        plain = cleared(case, "none", coupling=coupling)
        limits, capacities = plain.limits, (plain.shadow_price * plain.flow).sum().sum()
        weights = pd.concat([plain.limits_at(row)["border"] for row in plain.rows]).to_numpy()
        inside = limits["max"] - weights * plain.exchange["border"][limits["time"]].to_numpy()
        worth = (capacities + limits["shadow_price"] @ inside) * case.step_hours
        assert plain.rent.sum().sum() == approx(worth, abs=0.05)
        binding += (b.limits["shadow_price"] > 0.01).any()
    assert binding > 5


def test_a_loss_factor_moves_the_bill_for_losses_from_the_tsos_to_the_buyers():
    case = market([("A", 500, 10)], {"B": [100]}, [("AB", "A", "B", 200, {"b": 0.03, "alpha": 0.03})])
    table = gains(clear(case), clear(case, "hvdc-linear"))
    assert table["consumers"].tolist() == approx([0, -100 * (10 * 1.015 / 0.985 - 10)])
    assert table["tsos"].tolist() == approx([0.03 * 101.5 * 10 / 2] * 2)
    assert table[["generators", "line_owners"]].to_numpy() == approx(0, abs=1e-6)


def test_each_party_gets_its_own_share_when_a_line_is_widened():
    def results(capacity):
        lines = [("link", "NO1", "SE3", capacity), ("out", "SE3", "DE", 50)]
        more = {"wind": {"SE3": [20]}, "exchanges": {"out": [30]}, "neighbours": ["DE"]}
        return clear(market([("NO1", 500, 10), ("SE3", 80, 40)], {"SE3": [200]}, lines, **more))

    # SE3 sheds 30 MW at 3,000 behind a line of 100 MW, and pays 10 behind one of 300 MW.
    table = gains(results(100), results(300), "country")
    expected = {
        ("Sweden", "consumers"): 170 * 3000 - 200 * 10,
        ("Sweden", "generators"): -80 * (3000 - 40),
        ("Sweden", "wind_and_solar"): -20 * 2990,
        ("Sweden", "shedding"): 30 * 3000,
        ("Sweden", "line_owners"): -50 * 2990,
        ("Norway", "line_owners"): -50 * 2990,
        ("Germany", "neighbours"): 30 * 2990,
    }
    parts = table[list(PARTIES)].stack()
    assert parts[parts.abs() > 1e-6].to_dict() == approx(expected)


def test_the_parts_add_up_over_the_2017_year(nordic):
    years = study(nordic)
    for name in PRESETS[1:]:
        table = gains(years.reference, years.results[name], "country")
        assert list(table.index[:4]) == ["Denmark", "Finland", "Norway", "Sweden"]
        saving = years.table.at[name, "settled_saving_meur"] * 1e6
        assert table[list(PARTIES)].sum().sum() == approx(saving, abs=0.05)


def test_the_parts_add_up_in_a_2017_day_under_flow_based_coupling(nordic):
    a = clear(nordic, "Skagerrak=linear", hours="2017-01-05")
    b = clear(nordic, "all-piecewise", hours="2017-01-05", coupling="flow-based")
    assert gains(a, b)["total"].sum() == approx((a.settled_cost - b.settled_cost).sum(), abs=0.01)


def test_results_of_other_hours_or_zones_are_refused():
    case = market([("A", 500, 10)], {"A": [100, 50]})
    with pytest.raises(NordlossError, match="different hours"):
        gains(clear(case, hours=0), clear(case, hours=1))
    with pytest.raises(NordlossError, match="different zones"):
        gains(clear(case), clear(market([("B", 500, 10)], {"B": [100, 50]})))
    with pytest.raises(NordlossError, match="zone, country or line"):
        gains(clear(case), clear(case), by="hour")


def test_a_zones_country_comes_from_its_code_or_is_the_zone_itself():
    zones = ["NO1", "FI", "IT-North", "NO_2", "NORTH", "Fin", "ZZ1"]
    assert [*map(country_of, zones)] == ["Norway", "Finland", "Italy", "Norway", "NORTH", "Fin", "ZZ1"]
