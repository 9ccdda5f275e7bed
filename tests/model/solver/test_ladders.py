"""The quick way through a block, held to the whole LP."""

from dataclasses import fields, replace

import numpy as np
import pandas as pd
import pytest
from pytest import approx

from model import change, clear
from model.case.replay import replay_of
from model.case.scenario import PRESETS, Settings
from model.runs.engine import shared_engine
from model.solver import clearing, limited, quick_lp
from model.solver.block import Cleared
from model.solver.cbc import Handle
from model.solver.columns import Columns
from model.solver.formulation import demand
from model.solver.routing import Router
from tests.markets import market, odd_market, order_market, random_market, with_random_limits

HOURS = 16


def block_of(case, scenario, **rules):
    inputs = shared_engine(cache=False)._inputs(case, Settings(scenario, **rules))
    return inputs.block(np.arange(len(case.times)))


def share_proved(case, scenario, **rules):
    """Clears both ways, which must agree. The answer is the share of hours that never met the whole LP."""
    block = block_of(case, scenario, **rules)
    plain, whole, settled = clearing.clear_block(block, plain=True), clearing._clear_within_means, set()
    with pytest.MonkeyPatch.context() as patch:
        patch.setattr(clearing, "_clear_within_means", lambda *given: settled.add(given[-1]) or whole(*given))
        quick = clearing.clear_block(block)
    for name in (each.name for each in fields(Cleared)):
        assert getattr(quick, name) == approx(getattr(plain, name), abs=1e-5, rel=1e-9), name
    return 1 - len(settled) / len(case.times)


def mesh(rng, kind="ac"):
    ends = ["AB", "BC", "CA", "CD", "AD"]
    curves = [{"a": rng.uniform(2e-5, 9e-5), "c": 1, "alpha": rng.uniform(0.01, 0.04)} for _ in ends]
    kinds = [{"kind": "hvdc" if "D" in each else kind} for each in ends]
    return [(f"L{i}", a, b, rng.uniform(200, 500), curves[i] | kinds[i]) for i, (a, b) in enumerate(ends)]


def long_ladders(seed, **more):
    """Forty offers in each zone, so that most are merged. One line is cut, and forced, in some hours."""
    rng = np.random.default_rng(seed)
    offers = [(zone, rng.uniform(5, 60), rng.uniform(5, 80)) for zone in "ABCD" for _ in range(40)]
    load = {zone: rng.uniform(50, 1000, HOURS) for zone in "ABCD"}
    series = {
        "forward": {"L0": rng.choice([77, 300], HOURS)},
        "backward": {"L0": rng.choice([-33, 0, 250], HOURS)},
    }
    return market(offers, load, mesh(rng), wind={"A": rng.uniform(0, 400, HOURS)}, **series | more)


@pytest.mark.parametrize("routing", ["even", "least-loss"])
@pytest.mark.parametrize("scenario", PRESETS)
def test_nearly_every_hour_without_a_tie_is_proved(scenario, routing):
    assert share_proved(long_ladders(PRESETS.index(scenario)), scenario, segment_mw=5, routing=routing) > 0.9


@pytest.mark.parametrize("scenario", PRESETS)
def test_ties_odd_lines_and_negative_prices_clear_as_in_the_whole_lp(scenario):
    seeds = range(PRESETS.index(scenario), 15, 5)
    cases = [
        make(seed) for seed in seeds for make in (random_market, odd_market, lambda s: random_market(s, True))
    ]
    assert 0 < np.mean([share_proved(case, scenario, segment_mw=10) for case in cases]) < 1


def test_hours_that_burn_power_are_left_to_the_binaries():
    windy = change(long_ladders(0), "wind=x5", "wind-offer=-20")
    assert 0 < share_proved(windy, "all-piecewise") < 1
    assert (clear(windy, "all-piecewise", cache=False).method == "milp").any()


@pytest.mark.parametrize("scenario", PRESETS[::2])
@pytest.mark.parametrize("coupling", ["atc", "flow-based"])
def test_limits_and_loops_bind_as_in_the_whole_lp(scenario, coupling):
    seed = PRESETS.index(scenario)
    case = long_ladders(seed, backward={"L0": np.full(HOURS, 250)})
    ptdf = pd.DataFrame({"A": [1 / 3, 1 / 3, -2 / 3], "B": [-1 / 3, 2 / 3, -1 / 3], "C": 0.0, "D": 0.0})
    case = replace(case, ptdf=ptdf.assign(line=["L0", "L1", "L2"], limit=250))
    limited = with_random_limits(case, seed, round_numbers=False)
    assert share_proved(limited, scenario, segment_mw=10, coupling=coupling) > 0.5
    assert clear(limited, scenario, coupling=coupling, cache=False).limits["shadow_price"].any()


def test_neighbours_that_answer_to_price_are_weighed_by_limits():
    rng, case = np.random.default_rng(0), long_ladders(0)
    offers = case.generators[["zone", "capacity", "cost"]].to_numpy().tolist()
    lines, exchanges = [*mesh(rng), ("X", "D", "N", 400)], {"X": rng.uniform(-200, 200, HOURS)}
    case = market(offers, case.load.to_dict("list"), lines, exchanges=exchanges, neighbours=["N"])
    case = replace(case, limits=pd.DataFrame({"limit": ["cut"], "max": 150, "X": 1, "L3": 0.5}))
    assert share_proved(change(case, "trade"), "hvdc-piecewise") > 0.5


@pytest.mark.parametrize("scenario", PRESETS[::2])
def test_order_books_of_any_length_and_replays_clear_as_in_the_whole_lp(scenario):
    rng = np.random.default_rng(PRESETS.index(scenario))
    orders = [
        (hour, zone, rng.choice(["buy", "sell"]), rng.uniform(5, 80), rng.uniform(5, 90))
        for hour in range(HOURS)
        for zone in "ABCD"
        for _ in range(rng.integers(3, 50))
    ]
    assert share_proved(order_market(orders, mesh(rng)), scenario, segment_mw=20) > 0.9
    case = long_ladders(0)
    seen = clear(case, cache=False)
    assert share_proved(replay_of(case, seen.price, seen.flow, name="replayed"), scenario) > 0.5


def test_an_hour_that_runs_out_of_tries_goes_to_the_whole_lp(monkeypatch):
    monkeypatch.setattr(quick_lp, "_STRIDES", (1,))
    assert share_proved(long_ladders(0), "all-piecewise", segment_mw=5) < 0.5


def test_no_result_changes_if_cbc_ignores_the_slopes_written_to_it(monkeypatch):
    each_solve = Handle.each_solve
    monkeypatch.setattr(
        Handle, "each_solve", lambda lp, numbers, _, *rest: each_solve(lp, numbers, range(0), *rest)
    )
    assert share_proved(long_ladders(0), "all-piecewise") == 0


def test_a_new_copy_of_an_lp_meets_the_demand_in_its_first_solve():
    block = block_of(long_ladders(0), "none")
    columns, hour, bids = Columns(block.market, block.hours), block.hours.take([3]), np.zeros((1, 4))
    lp = limited.market_lp(columns, block.hours)
    lp.load(*columns.bounds(hour, bids), columns.objective(hour))
    lp.set_demand(demand(hour, bids)[0].tolist())
    assert lp.solve() and lp.values()[columns.offers].sum() == approx(demand(hour, bids).sum())


@pytest.mark.parametrize("plain", [False, True])
def test_not_a_digit_depends_on_what_a_worker_cleared_before(plain, monkeypatch):
    case = long_ladders(0)
    block, other = (block_of(each, "all-piecewise") for each in (case, change(case, "load=x0.7")))
    monkeypatch.setattr(limited, "_built", {})
    first = clearing.clear_block(block, plain=plain)
    limited._built.clear()
    clearing.clear_block(other, plain=plain)
    built = set(limited._built)
    assert clearing.clear_block(block, plain=plain).to_bytes() == first.to_bytes()
    assert built and set(limited._built) == built


@pytest.mark.parametrize("routing", ["even", "least-loss"])
@pytest.mark.parametrize("seed", range(6))
def test_an_hour_is_routed_alike_after_other_hours_and_alone(seed, routing):
    block = block_of(random_market(seed) if seed % 2 else long_ladders(seed), "none", routing=routing)
    market, hours = block.market, block.hours
    flow = np.random.default_rng(seed).uniform(hours.lower - 200, hours.upper + 200)
    flow = flow.clip(hours.lower, hours.upper)
    alone = [Router(market).route(flow[[i]], hours.take([i]), flow[[i]])[0] for i in range(len(hours))]
    assert Router(market).route(flow, hours, flow) == approx(np.array(alone), abs=1e-6)
