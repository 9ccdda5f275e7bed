"""Branching on the warm LP, held to the MILP of `exact`."""

from dataclasses import replace

import numpy as np
import pandas as pd
import pytest
from pytest import approx

from model import change, clear
from model.case.replay import replay_of
from model.case.scenario import PRESETS, Settings
from model.runs.engine import Engine
from model.solver import branching
from model.solver.clearing import clear_block
from tests.markets import cleared, market, order_market, random_market


def agree(fast, other, names=("cost", "flow", "price")):
    for name in names:
        assert np.asarray(getattr(fast, name)) == approx(np.asarray(getattr(other, name)), abs=2e-4), name


def held_to_exact(case, scenario, rows=None):
    """How many hours needed binaries."""
    fast, exact = (cleared(case, scenario, rows, exact=exact) for exact in (False, True))
    agree(fast, exact)
    assert not fast.gap.any()
    return (fast.method == "milp").sum()


def block_of(case, scenario, rows):
    with Engine(cache=False) as engine:
        return engine._inputs(case, Settings(scenario)).block(np.array(rows))


def random_lines(rng):
    ends = ["AB", "BC", "CA", "CD", "AB"]
    curves = [{"a": rng.uniform(5e-5, 3e-4), "c": 1, "alpha": rng.uniform(0.01, 0.04)} for _ in ends]
    return [(f"L{i}", a, b, rng.uniform(80, 200), curves[i]) for i, (a, b) in enumerate(ends)]


@pytest.mark.parametrize("scenario", PRESETS[1:])
def test_random_markets_full_of_ties_clear_as_with_every_binary(scenario):
    seeds = range(PRESETS.index(scenario), 40, 5)
    assert sum(held_to_exact(random_market(seed, negative=True, hours=4), scenario) for seed in seeds) > 3


@pytest.mark.parametrize("scenario", ["hvdc-linear", "hvdc-piecewise"])
def test_order_books_below_zero_clear_as_with_every_binary(scenario):
    rng = np.random.default_rng(3)
    orders = [
        (hour, zone, side, rng.uniform(*prices), rng.uniform(20, 200))
        for hour in range(6)
        for zone in "ABCD"
        for side, prices in 3 * [("sell", (-60, 10)), ("buy", (-40, 30))]
    ]
    assert held_to_exact(order_market(orders, random_lines(rng)), scenario) > 3


@pytest.mark.parametrize("scenario", ["hvdc-linear", "hvdc-piecewise"])
def test_a_replay_below_zero_clears_as_with_every_binary(scenario):
    rng, times = np.random.default_rng(4), pd.date_range("2020-07-05", periods=6, freq="h", tz="UTC")
    lines = random_lines(rng)
    prices = pd.DataFrame(rng.choice([-30, -30, -8, 5], (6, 4)), times, list("ABCD"), float)
    flows = pd.DataFrame(rng.uniform(-80, 80, (6, 5)), times, [line[0] for line in lines])
    case = replay_of(market([], {"A": 0}, lines), prices, flows, name="replay")
    assert held_to_exact(case, scenario) > 3


@pytest.mark.parametrize("what_if", ["wind=x2", "wind=x3,wind-offer=-20", "wind=x3,wind-offer=-20,trade"])
@pytest.mark.parametrize("scenario", ["hvdc-piecewise", "all-linear"])
def test_windy_hours_of_2017_clear_as_with_every_binary(nordic, what_if, scenario):
    windy = change(nordic, *what_if.split(","))
    windiest = clear(windy, scenario, hours=np.argsort(-nordic.wind["DK2"].to_numpy())[:60])
    hours = np.random.default_rng(5).choice(windiest.rows[windiest.method == "milp"], 3, replace=False)
    assert held_to_exact(windy, scenario, hours) == 3


def test_a_tie_between_directions_goes_forward():
    cable = {"a": 1e-4, "alpha": 0.02}
    for ends in ("AB", "BA"):
        case = market([], {"A": 200, "B": 200}, [("Cable", *ends, 100, cable)], wind={"A": 500, "B": 500})
        assert clear(case, "hvdc-linear").flow["Cable"].item() == approx(100)


@pytest.mark.parametrize("scenario", PRESETS[3:])
def test_an_hour_with_ties_is_the_same_alone_and_after_any_other(month, scenario):
    windy = change(month, "wind=x8", "wind-offer=-20")
    block = block_of(windy, scenario, range(0, 720, 60))
    together, backwards = clear_block(block), slice(None, None, -1)
    assert together.milp.sum() > 5
    names = "cost", "flow", "price", "curtailed", "generation", "milp"
    agree(together, clear_block(replace(block, hours=block.hours.take(backwards))).take(backwards), names)
    for row in np.flatnonzero(together.milp)[:4]:
        agree(together.take([row]), clear_block(replace(block, hours=block.hours.take([row]))), names)


def test_a_tree_that_grows_too_large_is_finished_by_cbc(monkeypatch):
    block = block_of(random_market(79, negative=True), "all-piecewise", range(6))
    whole = clear_block(block)
    monkeypatch.setattr(branching, "MOST_BRANCHINGS", 1)
    finished = clear_block(block)
    agree(whole, finished)
    assert whole.milp.any() and not finished.gap.any()
