"""Branch and bound on a warm LP: the MILP's optimum, without building a MILP for each hour."""

from __future__ import annotations

import heapq
import math
import time
from collections.abc import Iterator
from dataclasses import dataclass, field
from itertools import pairwise

import numpy as np

from model.arrays import Floats
from model.solver.block import TOLERANCE_MW, Hours
from model.solver.columns import Columns
from model.solver.formulation import build_hull, demand
from model.solver.limited import LimitedLP
from model.solver.ties import nudges

MOST_BRANCHINGS = 2000  # a larger tree is left to CBC


@dataclass(frozen=True)
class BestFlows:
    """The best flows that were found, a lower bound on the cost, and whether the search came to its end."""

    flow: Floats | None
    bound: float
    proved: bool = False


INFEASIBLE = BestFlows(None, math.inf, proved=True)


@dataclass(order=True)
class _Node:
    """The optimum with each line on the hull of its curve from `lower` to `upper`."""

    cost: float
    lower: Floats = field(compare=False)
    upper: Floats = field(compare=False)
    flow: Floats = field(compare=False)
    burnt: Floats = field(compare=False)

    @property
    def on_curves(self) -> bool:
        return bool(self.burnt.max(initial=0) <= TOLERANCE_MW)


class Tree:
    """Built once for a block. A branch only closes some of the points on a line's curve."""

    def __init__(self, columns: Columns, hours: Hours) -> None:
        self._columns, market = columns, columns.market
        self._lines = np.flatnonzero(~market.free)
        points = {
            line: market.points(line, np.append(hours.lower[:, line], hours.upper[:, line]))
            for line in self._lines.tolist()
        }
        hull = build_hull(columns, hours.take([0]), points)
        self._lp = LimitedLP(hull, market, other_rows=len(points)).start()
        counts = [len(each) for each in points.values()]
        self._line, self._firsts = np.repeat(self._lines, counts), np.cumsum([0, *counts])[:-1]
        self._flow = np.concatenate([np.empty(0), *points.values()])
        self._loss = np.concatenate([np.empty(0), *(market.fits[i].loss(at) for i, at in points.items())])
        # Counted from the first point, a nudge is never above zero, so a node's cost is a lower bound.
        self._nudges = nudges(market)[self._line] * (self._flow - self._flow[self._firsts].repeat(counts))

    def search(self, hour: Hours, bids: Floats, deadline: float, best: BestFlows) -> BestFlows:
        """The cheapest node is split until its losses lie on their curves. No other can then cost less."""
        market, free = self._columns.market, self._columns.market.free
        (least,), (most,) = self._columns.offer_bounds(hour, bids)
        least = np.concatenate([least, hour.lower[0, free], 0 * self._flow])
        most = np.concatenate([most, hour.upper[0, free], 0 * self._flow])
        cost = np.concatenate([self._columns.offer_costs(hour)[0], np.zeros(free.sum()), self._nudges])
        weights = slice(len(cost) - len(self._flow), None)
        self._lp.set_demand(demand(hour, bids)[0].tolist())
        self._lp.set_limits(hour.limits[0], hour.limit_max[0])

        nodes: list[_Node] = []
        ranges = [(hour.lower[0], hour.upper[0])]
        for _ in range(MOST_BRANCHINGS):
            if time.monotonic() > deadline:
                break
            for lower, upper in ranges:
                most[weights] = (self._flow >= lower[self._line]) & (self._flow <= upper[self._line])
                self._lp.load(least, most, cost)
                if self._lp.solve():
                    values, flow, loss = self._lp.values(), *np.zeros((2, len(lower)))
                    flow[self._lines] = np.add.reduceat(values[weights] * self._flow, self._firsts)
                    loss[self._lines] = np.add.reduceat(values[weights] * self._loss, self._firsts)
                    burnt = loss - market.fit.loss(flow)
                    heapq.heappush(nodes, _Node(float(values @ cost), lower, upper, flow, burnt))
            if not nodes:
                return INFEASIBLE
            node = heapq.heappop(nodes)
            best = BestFlows(node.flow, node.cost, node.on_curves)
            if best.proved:
                return best
            ranges = list(self._split(node))
        sound = min((node for node in nodes if node.on_curves), default=None)
        return BestFlows(sound.flow, best.bound) if sound else best

    def _split(self, node: _Node) -> Iterator[tuple[Floats, Floats]]:
        """The line that burns most is held to the segment that it is in, or to either side of that."""
        line = node.burnt.argmax()
        left, right = self._columns.market.segments_around(node.flow, node.lower, node.upper)
        edges = node.lower[line], left[line], right[line], node.upper[line]
        for start, end in pairwise(edges):
            if start < end:
                lower, upper = node.lower.copy(), node.upper.copy()
                lower[line], upper[line] = start, end
                yield lower, upper
