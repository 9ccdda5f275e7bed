"""The domain: the net positions that the grid allows two zones in one step, as a polygon with named sides.

Net positions sum to zero, so a third zone takes up the difference. All other zones, and the exchanges with
neighbours, are held where the market cleared them. The lines' flows are free within the rules, so the polygon
is a projection: each corner is the answer to a small LP, and that LP's duals name the side.
"""

from __future__ import annotations

from collections.abc import Iterable
from dataclasses import dataclass
from itertools import pairwise

import daqp
import numpy as np

from model.arrays import Floats
from model.case.case import Case
from model.case.coupling import governed_lines, loop_equations
from model.case.names import one_of
from model.case.scenario import Coupling
from model.errors import NordlossError, SolverError
from model.results.results import Results
from model.solver.routing import null_space

_CLOSE_MW = 0.01  # points nearer than this are one


@dataclass(frozen=True)
class Plane:
    """The zones on the two axes, and the one that takes up the difference. A case of two has no third."""

    across: str
    up: str
    balancing: str | None

    @property
    def zones(self) -> list[str]:
        return [self.across, self.up, *filter(None, [self.balancing])]


@dataclass(frozen=True, eq=False)
class DomainEdge:
    """A side of the polygon. Where the domain is a line, it is one of its ends, and has no length."""

    start: Floats
    end: Floats
    outward: Floats  # of length 1
    names: tuple[str, ...]  # the lines and limits that are all at their maximum along it
    cables: tuple[str, ...]  # under flow-based coupling, those of `names` that the PTDF does not govern
    touched: bool  # the market's point lies on it

    @property
    def main_names(self) -> tuple[str, ...]:
        """Without the cables, which run in full only to relieve the lines and limits that make the side."""
        return tuple(name for name in self.names if name not in self.cables) or self.names


@dataclass(frozen=True, eq=False)
class Domain:
    plane: Plane
    point: Floats  # the market's
    corners: Floats  # anticlockwise. A line has two, and a point has one
    sides: tuple[DomainEdge, ...]
    reach_mw: float  # a net position far beyond any that this market could have a use for


def plane_of(
    case: Case, across: str | None = None, up: str | None = None, balancing: str | None = None
) -> Plane:
    """Zones that are not given, or given twice, are filled in with those best joined to the others.

    Three zones in a ring have the most to show. The choice goes by the lines' usual capacities, so that it
    stays the same from hour to hour.
    """
    zones = case.market_zones
    if len(zones) < 2:
        raise NordlossError(f"A domain needs two zones that can trade, and {case.name} has one.")
    asked = [zone and one_of(zone, zones, "There is no market zone") for zone in (across, up, balancing)]
    ends, lines = np.abs(case.incidence(case.market_lines)), case.lines.loc[case.market_lines]
    joined = ends * (lines["forward"] + lines["backward"]).to_numpy() @ ends.T
    np.fill_diagonal(joined, 0)
    rings = joined * (joined @ joined)  # by pair: how strongly a third zone closes a ring with them
    chosen = [None if zone in asked[:place] else zone for place, zone in enumerate(asked[: len(zones)])]
    while None in chosen:
        taken = [zones.index(zone) for zone in chosen if zone]
        near = taken or slice(None)
        scores = {
            zone: (
                (joined[at, taken] > 0).sum(),
                rings[at, near].sum() * (len(taken) < 2),
                joined[at, near].sum(),
            )
            for at, zone in enumerate(zones)
            if at not in taken
        }
        chosen[chosen.index(None)] = max(scores, key=scores.__getitem__)
    first, second, *third = map(str, chosen)
    return Plane(first, second, third[0] if third else None)


def domain(results: Results, row: int, plane: Plane) -> Domain:
    """Under the coupling that `results` were cleared with, in hour `row` of their case."""
    hour = results.take([row])
    point = hour.net_export[[plane.across, plane.up]].to_numpy()[0]
    moves = _Moves(hour, plane)
    corners = _corners(moves)
    if len(corners) > 2:
        edges = [(a, b, _outward(a, b)) for a, b in zip(corners, np.roll(corners, -1, axis=0), strict=True)]
    else:
        ends = zip(corners, corners[::-1], strict=True) if len(corners) == 2 else ()
        edges = [(a, a, (a - b) / np.hypot(*(a - b))) for a, b in ends]
    flow_based = hour.settings.coupling is Coupling.FLOW_BASED
    steerable = {*hour.case.market_lines} - {*governed_lines(hour.case)} if flow_based else set()

    def side(start: Floats, end: Floats, outward: Floats) -> DomainEdge:
        names = moves.furthest(outward)[1]
        cables = tuple(name for name in names if name in steerable)
        return DomainEdge(
            point + start, point + end, outward, names, cables, bool(outward @ start < _CLOSE_MW)
        )

    traded = max(hour.load.to_numpy().sum(), np.abs(hour.net_export.to_numpy()).sum(), 1000)
    return Domain(plane, point, point + corners, tuple(side(*edge) for edge in edges), 10 * float(traded))


class _Moves:
    """The changes to the market's flows that keep every rule, and leave the held zones as they are."""

    def __init__(self, hour: Results, plane: Plane) -> None:
        case, lines = hour.case, hour.case.market_lines
        flow, forward, backward = (each.to_numpy()[0] for each in (hour.flow, hour.forward, hour.backward))
        incidence, each_line = case.incidence(lines), np.eye(len(lines))
        fixed = [incidence[~np.isin(case.market_zones, plane.zones)], each_line[forward + backward <= 0]]
        if hour.settings.coupling is Coupling.FLOW_BASED:
            fixed.append(loop_equations(case))
        free = null_space(np.vstack(fixed)) if lines else each_line
        self._positions = incidence[[case.market_zones.index(zone) for zone in plane.zones[:2]]] @ free

        limits = hour.limits_at(int(hour.rows[0]))
        names = np.array([*lines, *lines, *limits.index], object)
        rules = np.vstack([each_line, -each_line, limits[lines].to_numpy(float)]) @ free
        room = np.concatenate([forward - flow, backward + flow, limits["max"] - limits["value"]])
        size = np.linalg.norm(rules, axis=1)
        felt = size > 1e-9
        self._names, self._rules = names[felt], rules[felt] / size[felt, None]
        self._room = room[felt].clip(0) / size[felt]

    def furthest(self, direction: Floats) -> tuple[Floats, tuple[str, ...]]:
        """The largest move of the two net positions that way, and the lines and limits that stop it."""
        gain = direction @ self._positions
        if np.abs(gain).max(initial=0) < 1e-9:
            return np.zeros(2), ()
        # Full lines often leave no room at all, which rounding can make look infeasible.
        for slack in (1e-7, 1e-5, 1e-3):
            move, _, status, found = daqp.solve(None, -1e3 * gain, self._rules, self._room + slack)
            if status == 1:
                weights = np.abs(found["lam"])
                return self._positions @ move, tuple(sorted({*self._names[weights > 1e-4 * weights.max()]}))
        raise SolverError(f"The domain failed with status {status}. Look for extreme numbers in the case.")


def _outward(start: Floats, end: Floats) -> Floats:
    x, y = end - start
    return np.array([y, -x]) / np.hypot(x, y)


def _corners(moves: _Moves) -> Floats:
    """Start from the widest chord along an axis, and push each side outwards until none gives way.

    The sides are always those of the hull of all points found, so the LP's rounding cannot fold the polygon.
    """
    chords = [(moves.furthest(-axis)[0], moves.furthest(axis)[0]) for axis in np.eye(2)]
    corners = list(max(chords, key=lambda chord: np.hypot(*(chord[1] - chord[0]))))
    if np.hypot(*(corners[1] - corners[0])) < _CLOSE_MW:
        return np.zeros((1, 2))
    pushed: set[bytes] = set()
    while sides := [
        (start, end)
        for start, end in pairwise([*corners, corners[0]])
        if start.tobytes() + end.tobytes() not in pushed
    ]:
        for start, end in sides:
            pushed.add(start.tobytes() + end.tobytes())
            outward = _outward(start, end)
            if outward @ ((beyond := moves.furthest(outward)[0]) - start) >= _CLOSE_MW:
                corners.append(beyond)
        corners = _convex_hull(corners)
    for place in reversed(range(len(corners))):  # an LP may answer with a point in the middle of a side
        before, after = corners[place - 1], corners[(place + 1) % len(corners)]
        if len(corners) > 2 and _outward(before, after) @ (corners[place] - before) < _CLOSE_MW:
            del corners[place]
    return np.array(corners)


def _convex_hull(points: list[Floats]) -> list[Floats]:
    """Anticlockwise, by Andrew's monotone chain."""

    def half(in_order: Iterable[Floats]) -> list[Floats]:
        chain: list[Floats] = []
        for point in in_order:
            while len(chain) > 1 and _outward(chain[-2], point) @ (chain[-1] - point) <= 0:
                chain.pop()
            chain.append(point)
        return chain[:-1]

    distinct = np.unique(points, axis=0)
    return half(distinct) + half(distinct[::-1])
