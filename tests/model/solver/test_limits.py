"""Limits on sums of flows and net exports, against solvers that share no code with the model."""

from dataclasses import replace

import numpy as np
import pandas as pd
import pytest
from pytest import approx

from model.case.changes import change
from model.case.coupling import ptdf_of
from model.case.limits import MAX_IN_FORCE, limits_of, with_rows
from model.errors import CaseError, InfeasibleError
from tests import needs
from tests.markets import cleared, market, random_market, replayed_pair, with_random_limits
from tests.oracles import linear_market, papers_milp_cost

SCENARIOS = ("none", "hvdc-linear", "hvdc-piecewise", "all-linear", "all-piecewise")


def limited(case, name, most, **weights):
    return replace(case, limits=with_rows(case.limits, [{"limit": name, "max": most, **weights}]))


def triangle(**more):
    """Cheap power in A reaches the load in C directly, or over B on lines that lose less."""
    ac = {"kind": "ac", "a": 1e-5}
    lines = [("AB", "A", "B", 900, ac), ("BC", "B", "C", 900, ac), ("AC", "A", "C", 900, ac | {"a": 8e-5})]
    case = market([("A", 2000, 10), ("C", 2000, 50)], {"A": 0, "B": 0, "C": [300, 600]}, lines, **more)
    return replace(case, ptdf=ptdf_of(case.lines.assign(reactance=1.0, limit=900), "C"))


def assert_limits_hold(results):
    table = results.limits
    assert (table["value"] <= table["max"] + 1e-5).all()
    assert (table["shadow_price"] >= 0).all()
    assert table["value"][table["shadow_price"] > 1e-6].tolist() == approx(
        table["max"][table["shadow_price"] > 1e-6].tolist(), abs=1e-4
    )


def test_a_limit_on_two_lines_splits_the_prices_by_its_shadow_price():
    r = cleared(limited(triangle(), "Into C", 400, BC=1, AC=1), "none", scope="none")
    assert r.price["C"].tolist() == [10, 50]
    assert r.limits.drop(columns="time").to_numpy().tolist() == [
        ["Into C", 300, 400, 0],
        ["Into C", 400, 400, 40],
    ]
    assert not r.congested.any(axis=None)


def test_routing_stays_within_a_limit_that_costs_nothing():
    case = limited(triangle(), "Over B", 200, AB=1)
    assert cleared(triangle(), "none", routing="least-loss", scope="none").flow["AB"].iloc[0] == approx(240)
    r = cleared(case, "none", routing="least-loss", scope="none")
    assert r.flow["AB"].tolist() == approx([200, 200])
    assert r.limits["shadow_price"].tolist() == [0, 0]


def test_a_row_with_a_time_replaces_the_timeless_one_in_that_step_alone():
    case = triangle()
    table = pd.DataFrame({"limit": ["Cut", "Cut", "Late"], "max": [250, 100, 999], "C": [-1, None, 1]})
    table = table.assign(time=[pd.NaT, case.times[1], case.times[1]], A=[None, 1, None])
    r = cleared(replace(case, limits=table), "none", scope="none")
    assert r.net_export["A"].tolist() == approx([250, 100])
    assert r.limits[["limit", "max"]].to_numpy().tolist() == [["Cut", 250], ["Cut", 100], ["Late", 999]]


def test_a_limit_that_repeats_a_capacity_or_another_limit_adds_no_shadow_price():
    case = market([("A", 500, 10), ("B", 500, 50)], {"B": 300}, [("L", "A", "B", 100)])
    assert cleared(limited(case, "Same", 100, L=1), "none").limits["shadow_price"].tolist() == [0]
    twice = limited(limited(case, "Second", 80, A=1), "First", 80, L=1)
    assert cleared(twice, "none").limits["shadow_price"].tolist() == [40, 0]


@pytest.mark.parametrize("trade", [False, True])
def test_a_zones_net_export_counts_its_lines_to_neighbours(trade):
    lines = [("AB", "A", "B", 900), ("Abroad", "X", "A", 400)]
    case = market(
        [("A", 2000, 10), ("B", 900, 50)], {"B": 600}, lines, neighbours=["X"], exchanges={"Abroad": -150}
    )
    case = limited(replace(case, observed_prices=pd.DataFrame({"X": 30.0}, case.times)), "Export", 500, A=1)
    r = cleared(change(case, "trade") if trade else case, "none")
    assert (r.net_export["A"].item(), r.limits["value"].item()) == approx((500, 500))
    assert r.flow["AB"].item() == approx(600 if trade else 350)  # at 30 €/MWh the neighbour gives way


def test_a_limit_that_the_fixed_exchange_breaks_is_met_under_trade():
    lines = [("Abroad", "A", "X", 400)]
    case = market([("A", 2000, 10)], {"A": 600}, lines, neighbours=["X"], exchanges={"Abroad": 150})
    case = limited(case, "Cable", 100, Abroad=1)
    with pytest.raises(InfeasibleError, match="“Cable” cannot be met"):
        cleared(case, "none")
    assert cleared(change(case, "trade"), "none").exchange["Abroad"].item() == approx(100)


def test_a_replay_keeps_a_limit():
    r = cleared(limited(replayed_pair(), "Cable", 800, DK1=1), "in-force")
    assert r.flow["Skagerrak"].max() == approx(800)
    assert_limits_hold(r)
    assert (r.limits["shadow_price"][r.flow["Skagerrak"].to_numpy() > 799] > 0).all()


@pytest.mark.parametrize("scenario", ["none", "all-piecewise"])
def test_limits_that_cannot_be_met_are_named_with_their_step(scenario):
    case = limited(limited(triangle(), "Bystander", 800, AB=1), "Ceiling", 100, A=1)
    floor = pd.DataFrame({"limit": ["Floor"], "max": -130.0, "time": case.times[[1]], "C": 1.0})
    with pytest.raises(InfeasibleError, match=r"Hour 1 .* limits “Ceiling” and “Floor” cannot all be met"):
        cleared(replace(case, limits=pd.concat([case.limits, floor])), scenario)
    with pytest.raises(
        InfeasibleError, match=r"Hour 0 .* the limit “Alone” cannot be met.* 10[0-9.]+ MW over"
    ):
        cleared(limited(triangle(), "Alone", -1000, AB=1), scenario, rows=[0])


def test_too_many_limits_at_once_are_refused():
    case = market([("A", 1, 1)], {"A": np.zeros(8760)})
    names = [f"limit {number}" for number in range(MAX_IN_FORCE // 8760 + 1)]
    with pytest.raises(CaseError, match="457 limits hold at once, in 8,760 steps"):
        limits_of(replace(case, limits=pd.DataFrame({"limit": names, "max": 1.0})))


def test_random_markets_match_an_independent_lp_on_cost_feasibility_and_shadow_prices():
    binding = refused = 0
    for seed in range(needs.examples(90)):
        rng, case = np.random.default_rng(seed), random_market(seed, hours=4)
        generators = case.generators.assign(cost=rng.uniform(5, 60, len(case.generators)))
        alpha = rng.uniform(0.005, 0.04, len(case.lines)) * (seed % 3 > 0)
        load = case.load + rng.uniform(1, 9, case.load.shape)
        case = replace(case, generators=generators, load=load, lines=case.lines.assign(c=0.0, alpha=alpha))
        case = with_random_limits(case, seed, round_numbers=False, least=-8)
        expected = dict(enumerate(linear_market(case, row) for row in range(4)))
        for row in [row for row, found in expected.items() if found is None]:
            refused += 1
            with pytest.raises(InfeasibleError, match=f"Hour {row} .* limit"):
                cleared(case, "all-linear", [row], relaxed=True)
        if rows := [row for row, found in expected.items() if found]:
            r = cleared(case, "all-linear", rows, relaxed=True)
            assert_limits_hold(r)
            for place, row in enumerate(rows):
                cost, _, shadow_prices = expected[row]
                assert r.cost.iloc[place] == approx(cost, abs=1e-4), seed
                if not r.shed.iloc[place].any():  # or the price of a zone that is all shed is not unique
                    assert r.limits_at(row)["shadow_price"].to_dict() == approx(shadow_prices, abs=1e-5), seed
                    binding += max(shadow_prices.values()) > 0.1
    assert binding > needs.examples(90) / 5 and refused


@pytest.mark.parametrize("negative", [False, True], ids=["positive", "negative"])
def test_the_cost_under_limits_is_that_of_the_papers_binary_form(negative):
    for seed in range(needs.examples(30)):
        case = random_market(seed, negative, hours=3)
        case = with_random_limits(replace(case, lines=case.lines.assign(c=0.0)), seed)
        expected = [papers_milp_cost(case, row, 60) for row in range(3)]
        for exact in (False, True):
            assert cleared(case, "all-piecewise", exact=exact).cost.tolist() == approx(expected, abs=5e-3), (
                seed
            )


@pytest.mark.parametrize("negative", [False, True], ids=["positive", "negative"])
def test_limits_hold_under_every_rule_and_an_hour_alone_clears_as_in_its_block(negative):
    for seed in range(needs.examples(60)):
        case = with_random_limits(random_market(seed, negative), seed)
        rules = {"scenario": SCENARIOS[seed % 5], "routing": ("even", "least-loss")[seed % 2]}
        r = cleared(case, **rules)
        assert_limits_hold(r)
        flows = r.flow.to_numpy()
        for row in (2, 5):
            at, alone = r.limits_at(row), cleared(case, rows=[row], **rules)
            assert at["value"].tolist() == approx((at[list(r.flow)] @ flows[row]).tolist(), abs=1e-6)
            assert alone.flow.iloc[0].tolist() == approx(flows[row].tolist(), abs=1e-4), seed
            assert alone.price.iloc[0].tolist() == approx(r.price.iloc[row].tolist(), abs=1e-5), seed


@pytest.mark.parametrize("scenario", SCENARIOS)
def test_limits_hold_under_flow_based_coupling(scenario):
    r = cleared(limited(triangle(), "Over B", 150, AB=1), scenario, coupling="flow-based")
    assert_limits_hold(r)
    assert r.flow["AB"].iloc[1] == approx(150)
    assert r.limits["shadow_price"].iloc[1] == approx(120, rel=0.1)  # a third of each MW goes over B
