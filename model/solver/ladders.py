"""Offers and segments as ladders, of which only the rungs near a guess are told apart.

A zone's offers in order of cost are a ladder, and so are a line's segments from full backward to full
forward. A rung's height is an offer's cost, or a segment's slope. A cut starts from an edge between two
rungs, and goes up and down in spans: single rungs at first, then ever more merged at their middle height.
"""

from __future__ import annotations

from dataclasses import dataclass
from itertools import pairwise
from typing import Any

import numpy as np

from model.arrays import Bools, Floats, Ints
from model.solver.block import TOLERANCE_PRICE, Hours, Market
from model.solver.columns import Columns

# Where spans end, in rungs either side of the guessed one.
_OFFER_SPANS = (1, 2, 7, 48, 200, 800)
_SEGMENT_SPANS = (1, 2, 3, 4, 12, 30, 80, 300, 1200)


@dataclass(frozen=True)
class Cut:
    """The ladders in the hours `rows`."""

    rows: Ints
    start: Ints  # hours by ladders, as are the next three, which are in MW
    start_mw: Floats
    least: Floats
    most: Floats
    width: Floats  # hours by spans, as are the next two. Width and rungs are negative going down
    rungs: Ints
    height: Floats


class _Ladders:
    """Ladders of `sizes` rungs, whose edges are numbered end to end."""

    edges: Floats  # in MW, with a row for each hour or one for all
    heights: Floats  # of the rung above each edge, likewise

    def __init__(self, sizes: list[int], reach: tuple[int, ...]) -> None:
        single = sum(each == number for number, each in enumerate(reach, 1))
        spans, singles = [], []
        for ladder, size in enumerate(sizes):
            short = size <= 2 * single + 3
            singles.append((size - size // 2, size // 2) if short else (single + 1, single))
            for way, count in zip((1, -1), singles[-1], strict=True):
                merged = [each + (way > 0) for each in reach[single:] if 4 * each < size]
                ends = [*range(count + 1), *([] if short else [*merged, size])]
                spans += [(ladder, way * near, way * far) for near, far in pairwise(ends)]
        self.ladder, self._near, self._far = np.array(spans, np.intp).reshape(-1, 3).T.copy()
        self._singles_up, self._singles_down = np.array(singles, np.intp).reshape(-1, 2).T
        self.top = np.cumsum(np.array(sizes, np.intp) + 1) - 1
        self.bottom, self.counts = self.top - np.array(sizes, np.intp), np.bincount(self.ladder)
        self.firsts = np.cumsum(self.counts) - self.counts  # each ladder's first span
        self._ends = self.bottom[self.ladder], self.top[self.ladder]

    def _cut(self, rows: Ints, guess: Floats) -> tuple[Ints, Floats, Floats, Ints, Floats]:
        """The start, and each span's near and far edge in MW, its rungs and its height."""
        start = _within(guess.astype(np.intp), self.bottom + self._singles_down, self.top - self._singles_up)
        spread = start.repeat(self.counts, 1)
        near, far = (_within(spread + each, *self._ends) for each in (self._near, self._far))
        height = _look_up(self.heights, rows, (near + far) >> 1)
        return start, _look_up(self.edges, rows, near), _look_up(self.edges, rows, far), far - near, height

    def harmless(self, cut: Cut, worth: Floats) -> Bools:
        """The hours in which merging hid no rung that is worth using, if one of height `worth` just pays."""
        below, above = cut.start - self._singles_down, cut.start + self._singles_up
        down = _look_up(self.heights, cut.rows, below - 1) < worth - TOLERANCE_PRICE
        up = _look_up(self.heights, cut.rows, above) > worth + TOLERANCE_PRICE
        down |= _look_up(self.edges, cut.rows, below) <= cut.least
        up |= _look_up(self.edges, cut.rows, above) >= cut.most
        return np.all(down & up, axis=1)


class OfferLadders(_Ladders):
    """One for each zone, and one for each neighbour, whose sales a limit may weigh."""

    def __init__(self, columns: Columns) -> None:
        abroad = {offer for offers in columns.of_neighbour for offer in offers}
        groups = [[offer for offer in offers if offer not in abroad] for offers in columns.of_zone]
        self._columns, self._groups = columns, [np.array(each) for each in groups + columns.of_neighbour]
        super().__init__([len(each) for each in self._groups], _OFFER_SPANS)
        self.zone = columns.zone[[each[0] for each in self._groups]]
        self.sums = np.eye(len(self._groups))[self.ladder]  # spans by ladders
        ladders = np.arange(len(self._groups)).repeat(self.top - self.bottom)
        self._ladder_of = ladders[np.concatenate(self._groups).argsort()]  # each offer
        self._hours: Hours | None = None

    def rank(self, hours: Hours) -> None:
        """Put these hours' offers in order of cost. Empty steps go last, where they are in nobody's way."""
        if hours is self._hours:
            return
        self._hours, cost = hours, self._columns.offer_costs(hours)
        lower, width = self._columns.offer_bounds(hours, 0 * hours.load)
        width -= lower
        cost = np.where(width > 0, cost, cost.max()) if len(self._columns.book) else cost[:1]
        orders = [each[cost[:, each].argsort(kind="stable")] for each in self._groups]
        self._places = np.hstack(orders).argsort() + self._ladder_of  # the edge below each offer
        # A ladder has one edge more than it has offers, so its last offer stands twice.
        order = np.hstack([part for each in orders for part in (each, each[:, -1:])])
        lower = lower @ np.eye(len(self.top))[self._ladder_of]
        self.heights, self.edges = _take(cost, order), _take(width, np.roll(order, 1, 1))
        self.edges[:, self.bottom] = lower
        for bottom, top in zip(self.bottom, self.top + 1, strict=True):
            self.edges[:, bottom:top].cumsum(1, out=self.edges[:, bottom:top])

    def cut(self, rows: Ints, guess: Floats) -> Cut:
        start, near, far, rungs, height = self._cut(rows, guess)
        least, most = (self.edges[rows[:, None], each] for each in (self.bottom, self.top))
        return Cut(rows, start, near[:, self.firsts], least, most, far - near, rungs, height)

    def reached(self, cut: Cut, steps: Floats, reduced_cost: Floats) -> Floats:
        """The edge that each ladder is filled to, as if the offers in a span were of one size."""
        filled = (reduced_cost * cut.rungs < 0) * 1.0
        np.divide(steps, cut.width, out=filled, where=cut.width != 0)
        return cut.start + (filled * cut.rungs) @ self.sums

    def split(self, sold: Floats, hours: Hours, rows: slice) -> Floats:
        """Each offer's amount in the `hours` that were ranked as `rows`, from each ladder's."""
        lower, upper = self._columns.offer_bounds(hours, 0 * hours.load)
        below = _take(self.edges[rows], self._places[rows] if len(self._places) > 1 else self._places)
        return _within(sold.take(self._ladder_of, 1) - below + lower, lower, upper)


class LineLadders(_Ladders):
    """One for each of `lines`, which are those with a factor."""

    def __init__(self, market: Market, hours: Hours) -> None:
        reach = np.maximum(np.column_stack([-hours.lower.min(0), hours.upper.max(0)]), 1) * [-1, 1]
        points = {line: market.points(line, reach[line]) for line in np.flatnonzero(~market.free).tolist()}
        # Lines whose slopes change come last, so that their entries in the matrix lie together.
        self.lines = np.array(sorted(points, key=lambda line: len(points[line]) > 3), np.intp)
        super().__init__([len(points[line]) - 1 for line in self.lines], _SEGMENT_SPANS)
        self.steady_spans = int(self.counts[self.counts <= 2].sum())
        self.edges = np.concatenate([[], *(points[line] for line in self.lines)])[None]
        middles = np.split((self.edges[0] + np.roll(self.edges[0], -1)) / 2, self.top + 1)
        slopes = (market.fits[line].marginal_loss(at) for line, at in zip(self.lines, middles, strict=False))
        self.heights = np.concatenate([[], *slopes])[None]
        self._segment_mw = np.take(market.fit.segment_mw, self.lines)

    def cut(self, rows: Ints, guess: Floats, hours: Hours) -> Cut:
        """Within each hour's capacity."""
        start, near, far, rungs, height = self._cut(rows, guess)
        least, most = (each[rows[:, None], self.lines] for each in (hours.lower, hours.upper))
        capacity = least.repeat(self.counts, 1), most.repeat(self.counts, 1)
        near, far = _within(near, *capacity), _within(far, *capacity)
        return Cut(rows, start, near[:, self.firsts], least, most, far - near, rungs, height)

    def reached(self, flow: Floats) -> Floats:
        inner = self.edges[0, self.bottom + 1]  # the first rung may be a short one
        return self.bottom + 1 + (flow[:, self.lines] - inner) / self._segment_mw


def _within(values: Any, least: Any, most: Any) -> Any:
    """`np.clip` in place, in half its time."""
    return np.minimum(np.maximum(values, least, out=values), most, out=values)


def _look_up(table: Floats, rows: Ints, places: Ints) -> Floats:
    """`table` has a row for each hour, or one for all."""
    return table.take(places + table.shape[1] * rows[:, None] if len(table) > 1 else places)


def _take(table: Floats, places: Ints) -> Floats:
    """`places` has a row for each hour, or one for all."""
    return np.take_along_axis(table, places, 1) if len(places) > 1 else table.take(places[0], 1)
