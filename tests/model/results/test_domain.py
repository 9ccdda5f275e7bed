"""The polygon of net positions, against an LP that shares no code with it."""

from dataclasses import replace
from itertools import pairwise

import numpy as np
import pandas as pd
import pytest
from pytest import approx
from scipy.linalg import null_space
from scipy.optimize import linprog

from model.case.coupling import ptdf_of
from model.errors import NordlossError
from model.files.demo import demo_case
from model.results.domain import Plane, domain, plane_of
from tests.markets import cleared, market
from tests.needs import examples, outside_data

ROUNDED = {"primal_feasibility_tolerance": 1e-4}  # a PTDF has eight decimals, and a domain may be one point


def meshed(seed):
    """A ring of AC lines with chords and cables, some closed one way, and a neighbour."""
    rng = np.random.default_rng(seed)
    zones = list("ABCDEF"[: rng.integers(3, 7)])
    ends = [*pairwise(zones), *(rng.choice(zones, 2, replace=False) for _ in range(4))]
    lines = [
        (f"L{i}", a, b, rng.choice([60, 100, 200]), {"kind": kind, "backward": rng.choice([0, 60, 150])})
        for i, (a, b) in enumerate(ends)
        for kind in ["ac" if i < len(ends) - 2 else rng.choice(["ac", "hvdc"])]
    ]
    case = market(
        [(zone, 600, rng.choice([10, 20, 30, 45])) for zone in zones],
        {zone: rng.choice([0, 50, 150, 300]) for zone in zones},
        [*lines, ("Out", "A", "N", 100)],
        exchanges={"Out": 40},
        neighbours=["N"],
    )
    count = len(case.lines)
    grid = case.lines.assign(reactance=rng.uniform(1, 3, count), limit=rng.choice([80, 200], count))
    weights = rng.choice([0, 0, 1, -1, 0.4], (3, count + len(zones)))
    limits = pd.DataFrame(weights, columns=[*grid.index, *zones]).assign(limit=["P", "Q", "R"], max=150.0)
    return replace(case, lines=grid, ptdf=ptdf_of(grid, "A"), limits=limits)


def furthest(results, plane, direction, only=None):
    """The most of `direction` · (x, y), by HiGHS on the case's own tables. `only` keeps some rules alone."""
    case = results.case
    lines, zones = case.lines.index, case.market_zones
    out = {zone: (case.lines["from"] == zone) * 1.0 - (case.lines["to"] == zone) for zone in zones}
    unit = {line: (lines == line) * 1.0 for line in lines}
    bounds = {line: (-case.lines.backward[line], case.lines.forward[line]) for line in lines}
    equal = [(out[zone], results.net_export[zone].item()) for zone in zones if zone not in plane.zones]
    equal += [(unit[line], case.exchanges[line].item()) for line in case.fixed_lines]
    if results.settings.coupling == "flow-based":
        grid = case.ptdf.index
        for loop in null_space(np.array([out[zone][grid] for zone in zones])).T:  # Kirchhoff's voltage law
            drops = case.lines["reactance"][grid] * loop
            equal.append((drops.reindex(lines, fill_value=0), 0))
        bounds |= {line: (-limit, limit) for line, limit in case.ptdf["limit"].items()}
    kept = [bounds[line] if only is None or line in only else (None, None) for line in lines]
    gain = direction[0] * out[plane.across] + direction[1] * out[plane.up]
    rows, sides = zip(*equal, strict=True)
    limits = case.limits[case.limits["limit"].isin(case.limits["limit"] if only is None else only)]
    sums = limits[lines].to_numpy() + limits[zones].to_numpy() @ np.array([out[zone] for zone in zones])
    answer = linprog(
        -gain, sums, limits["max"], A_eq=np.array(rows), b_eq=sides, bounds=kept, options=ROUNDED
    )
    return -answer.fun if answer.status == 0 else np.inf


@pytest.mark.parametrize("coupling", ["atc", "flow-based"])
def test_the_polygon_reaches_as_far_as_an_independent_lp_and_its_named_lines_alone_stop_it(coupling):
    for seed in range(examples(12)):
        rng, case = np.random.default_rng(seed), meshed(seed)
        results, plane = (
            cleared(case, "none", coupling=coupling),
            Plane(*rng.permutation(case.market_zones)[:3]),
        )
        found = domain(results, 0, plane)
        for direction in rng.normal(size=(4, 2)):
            assert (found.corners @ direction).max() == approx(furthest(results, plane, direction), abs=0.05)
        for side in found.sides:
            reach = side.start @ side.outward
            assert furthest(results, plane, side.outward) == approx(reach, abs=0.05)
            assert furthest(results, plane, side.outward, side.names) == approx(reach, abs=0.05)
            assert side.touched == (found.point @ side.outward > reach - 0.01)


def test_rtes_limits_give_a_slice_through_the_hull_of_rtes_vertices():
    folder, zones = outside_data("flow-based-domains"), ["BE", "DE", "FR", "NL"]
    rows = pd.read_csv(folder / "cwe-2016-08-limits.csv", sep=";").groupby(["Date", "Period"])
    published = pd.read_csv(folder / "cwe-2016-08-vertices.txt", sep="\t").groupby(["Date", "Period"])
    hours = [(a, b) for (_, a), (_, b) in zip(rows, published, strict=True)][::7]
    lines = [(zone, zone, "NL", 1e5) for zone in zones[:3]]
    offers = [(zone, 3e4, cost) for zone, cost in zip(zones, [40, 20, 33, 30], strict=True)]
    case = market(offers, dict.fromkeys(zones, [1e4] * len(hours)), lines)
    tables = (
        table[zones].assign(limit=table.index.astype(str), max=table["RAM"], time=time)
        for (table, _), time in zip(hours, case.times, strict=True)
    )
    results = cleared(replace(case, limits=pd.concat(tables)), "none")
    for row, (_, vertices) in enumerate(hours):
        for across, up, held in (("BE", "DE", "FR"), ("DE", "FR", "BE")):
            found = domain(results, row, Plane(across, up, "NL"))
            mean_at = [vertices[held], np.ones(len(vertices))], [results.net_export[held].iloc[row], 1]
            for direction in [*(side.outward for side in found.sides), *np.eye(2), *-np.eye(2)]:
                best = linprog(-vertices[[across, up]].to_numpy() @ direction, None, None, *mean_at)
                assert (found.corners @ direction).max() == approx(-best.fun, abs=0.1)


def triangle(capacity=100, **more):
    lines = [(a + b, a, b, capacity) for a, b in ("AB", "AC", "BC")]
    return market([("A", 900, 10), ("B", 900, 30), ("C", 900, 50)], {"C": 500}, lines, **more)


def test_under_atc_a_side_is_a_cut_of_several_lines():
    found = domain(cleared(triangle(), "none"), 0, Plane("A", "B", "C"))
    assert sorted(side.names for side in found.sides) == sorted(
        [("AB", "AC"), ("AB", "BC"), ("AC", "BC")] * 2
    )
    assert found.point == approx([200, 0])
    assert {side.names for side in found.sides if side.touched} == {("AB", "AC"), ("AC", "BC")}


def test_two_zones_have_a_line_with_named_ends():
    case = market([("A", 900, 10), ("B", 900, 30)], {"B": 500}, [("L", "A", "B", 100, {"backward": 40})])
    found = domain(cleared(case, "none"), 0, plane_of(case))
    assert found.plane.balancing is None and found.corners == approx(np.array([[-40, 40], [100, -100]]))
    assert [(side.names, side.touched) for side in found.sides] == [(("L",), False), (("L",), True)]


def test_zones_that_are_not_joined_have_a_line_or_a_point():
    offers, load = [(zone, 900, 10) for zone in "ABCD"], dict.fromkeys("ABCD", 50)
    results = cleared(market(offers, load, [("L", "A", "B", 100)]), "none")
    assert domain(results, 0, Plane("A", "C", "B")).corners == approx(np.array([[-100, 0], [100, 0]]))
    assert domain(results, 0, Plane("A", "C", "D")).corners.shape == (1, 2)
    assert domain(cleared(market(offers, load), "none"), 0, Plane("A", "B", "C")).sides == ()


def test_a_line_with_no_practical_limit_leaves_the_polygon_whole():
    found = domain(cleared(triangle(1e9), "none"), 0, Plane("A", "B", "C"))
    assert len(found.sides) == 6 and found.corners.max() == approx(2e9) and found.reach_mw < 1e5


def test_zones_left_open_are_those_best_joined_to_the_chosen_ones():
    lines = [("AB", "A", "B", 100), ("AC", "A", "C", 10), ("BC", "B", "C", 10), ("AD", "A", "D", 80)]
    case = market([], dict.fromkeys("ABCD", 0), lines)
    assert plane_of(case) == plane_of(case, "A", "A", "A") == Plane("A", "B", "C")
    assert plane_of(case, up="D") == Plane("A", "D", "B")
    with pytest.raises(NordlossError, match="no market zone 'E'"):
        plane_of(case, "E")
    with pytest.raises(NordlossError, match="needs two zones"):
        plane_of(market([], {"A": 0}))


def test_nearly_parallel_sides_do_not_fold_the_polygon():
    results = cleared(demo_case(), "none", [7265], coupling="flow-based")
    found = domain(results, 7265, plane_of(results.case, None, None, None))
    assert len(found.sides) == 6
    assert all(
        side.outward @ (other.start - side.start) < 0.05 for side in found.sides for other in found.sides
    )
