"""The quick way through many hours: a small LP, whose prices prove its answer to be the whole LP's.

CBC's time grows with the variables, and in any hour nearly all of them rest on a bound. A zone's offers in
order of cost are a ladder, and so are a line's segments from full backward to full forward. Only the rungs
near a guess get a variable each, and those further off are merged into ever longer spans. A merged span does
no harm if all its rungs are worth taking at the hour's prices, or none is. Otherwise the answer is the next
guess. An hour that is never proved is left to `Relaxation`, which merges nothing.
"""

from __future__ import annotations

import math
from collections.abc import Iterator
from dataclasses import dataclass

import numpy as np

from model.arrays import Bools, Floats, Ints
from model.solver.block import TOLERANCE_MW, TOLERANCE_PRICE, Hours, Market
from model.solver.columns import Columns
from model.solver.formulation import build_market, demand
from model.solver.limited import LimitedLP
from model.solver.ties import LEAST_LOSS_PRICE, marginal_offers

# Where spans start, in rungs either side of the guess.
_OFFER_SPANS = (1, 2, 3, 4, 12, 48, 200, 800)
_SEGMENT_SPANS = (1, 2, 3, 4, 5, 6, 7, 12, 40, 120, 400, 1200)
# Each try is of one hour in so many. The first few give a guess at the other hours.
_STRIDES = (48, 12, 3, 1, 1, 1, 1, 1, 1, 1, 1)
_SPANS_AT_ONCE = 24_000  # keeps a worker's memory small


@dataclass(frozen=True)
class _Spans:
    """Hours by spans. A rung's height is an offer's cost, or a segment's slope."""

    lower: Floats
    upper: Floats
    height: Floats
    lowest: Floats
    highest: Floats
    rungs: Ints

    def harmless(self, reduced_cost: Floats, price_of_height: Floats | float) -> Bools:
        """The hours in which each merged span's rungs are all on one side of the price."""
        all_taken = reduced_cost + price_of_height * (self.highest - self.height) < -TOLERANCE_PRICE
        none_taken = reduced_cost + price_of_height * (self.lowest - self.height) > TOLERANCE_PRICE
        return (all_taken | none_taken | (self.rungs == 1) | (self.lower == self.upper)).all(1)


class _Ladders:
    """Ladders of `sizes` rungs, numbered end to end, each cut into the same number of spans in every hour."""

    def __init__(self, sizes: list[int], reach: tuple[int, ...]) -> None:
        offsets, least, most = ([np.zeros(0, int)] for _ in range(3))
        self.bottom = np.cumsum([0, *sizes])
        for size, bottom in zip(sizes, self.bottom, strict=False):
            out = np.array([each for each in reach if each <= max(size / 2, 1)])
            offsets.append(np.concatenate([[-size], 1 - out[::-1], out])[:size])
            least.append(bottom + np.arange(len(offsets[-1])))
            most.append(least[-1] + size - len(offsets[-1]))
        self._offset, self._least, self._most = map(np.concatenate, (offsets, least, most))
        self.counts = np.array([len(each) for each in offsets[1:]], int)
        self.ladder = np.repeat(np.arange(len(sizes)), self.counts)  # of each span
        self.firsts = np.cumsum(self.counts) - self.counts

    def cut(self, guess: Floats) -> tuple[Ints, Ints]:
        """Each span's first rung, and how many it has."""
        start = guess.astype(np.intp).repeat(self.counts, 1) + self._offset
        np.minimum(np.maximum(start, self._least, out=start), self._most, out=start)
        return start, np.diff(start, append=self.bottom[-1])


class _Offers(_Ladders):
    """A ladder for each zone, and one for each neighbour, whose sales a limit may weigh."""

    def __init__(self, columns: Columns) -> None:
        abroad = {offer for offers in columns.of_neighbour for offer in offers}
        groups = [[offer for offer in offers if offer not in abroad] for offers in columns.of_zone]
        self._columns, self._groups = columns, [np.array(each) for each in groups + columns.of_neighbour]
        super().__init__([len(each) for each in self._groups], _OFFER_SPANS)
        self.zone = columns.zone[[each[0] for each in self._groups]][self.ladder]

    def rank(self, hours: Hours, bids: Floats) -> None:
        """Put these hours' offers in order of cost. Empty steps go last, where they are in nobody's way."""
        lower, upper = self._columns.offer_bounds(hours, bids)
        cost = self._columns.offer_costs(hours)
        cost = np.where(lower < upper, cost, cost.max()) if len(self._columns.book) else cost[:1]
        order = np.hstack([each[cost[:, each].argsort(kind="stable")] for each in self._groups])
        self._lower, self._upper, self._cost = (_take(each, order) for each in (lower, upper, cost))
        self._places = order.argsort()

    def spans(self, rows: Ints, guess: Floats) -> _Spans:
        start, rungs = self.cut(guess)
        width = self.bottom[-1]
        starts = (start + width * np.arange(len(rows))[:, None]).ravel()
        lower, upper = (
            np.add.reduceat(each[rows].ravel(), starts).reshape(start.shape)
            for each in (self._lower, self._upper)
        )
        if len(self._cost) > 1:
            start += width * rows[:, None]
        middle, lowest, highest = (self._cost.take(start + up) for up in (rungs // 2, 0, rungs - 1))
        return _Spans(lower, upper, middle, lowest, highest, rungs)

    def reached(self, spans: _Spans, amounts: Floats, reduced_cost: Floats) -> Floats:
        """The rung that each ladder is filled to, as if the offers in a span were of one size."""
        room, filled = spans.upper - spans.lower, (reduced_cost < 0) * 1.0
        np.divide(amounts - spans.lower, room, out=filled, where=room > 0)
        return self.bottom[:-1] + np.add.reduceat(filled * spans.rungs, self.firsts, 1)

    def split(self, rungs: Ints, amounts: Floats, reduced_cost: Floats) -> Floats:
        """Each offer's amount in all hours, since a merged span is taken whole or not at all."""
        amounts = np.where(rungs > 1, np.copysign(np.inf, -reduced_cost), amounts)
        each = amounts.ravel().repeat(rungs.ravel()).reshape(self._lower.shape)
        return _take(np.minimum(np.maximum(each, self._lower, out=each), self._upper, out=each), self._places)


def _take(table: Floats, places: Ints) -> Floats:
    """`places` has a row for each hour, or one for all."""
    return np.take_along_axis(table, places, 1) if len(places) > 1 else table.take(places[0], 1)


class _Lines(_Ladders):
    """A span's variable is its part of the flow, so it is negative on the backward side."""

    def __init__(self, market: Market, hours: Hours) -> None:
        self._market, self._fit = market, market.fit
        reach = np.maximum(np.column_stack([-hours.lower.min(0), hours.upper.max(0)]), 1) * [-1, 1]
        points = [each if market.free[i] else market.points(i, each) for i, each in enumerate(reach)]
        # Lines whose slopes change come last, so that their entries in the matrix lie together.
        self.order = np.argsort([len(each) > 3 for each in points], kind="stable")
        rungs = [np.zeros((5, 0))]
        for line in self.order:
            at, fit = points[line], market.fits[line]
            loss = fit.loss(at) - fit.idle
            rungs.append(
                np.array([at[:-1], at[1:], loss[:-1], loss[1:], fit.marginal_loss((at[:-1] + at[1:]) / 2)])
            )
        self._from, self._to, self._loss_from, self._loss_to, self.slope = np.hstack(rungs)
        super().__init__([each.shape[1] for each in rungs[1:]], _SEGMENT_SPANS)
        self.line, self.fixed = self.order[self.ladder], int(self.counts[self.counts <= 2].sum())

    def spans(self, lower: Floats, upper: Floats, guess: Floats) -> tuple[_Spans, Floats]:
        """A span's slope is its chord's, within capacity. With them, each chord's loss at zero flow."""
        first, rungs = self.cut(guess)
        last, line = first + rungs - 1, self.line
        back, ahead = np.minimum(lower, 0), np.maximum(upper, 0)
        most_back, most_ahead = ((self._fit.loss(each) - self._fit.idle)[:, line] for each in (back, ahead))
        back, ahead = back[:, line], ahead[:, line]
        start, end = (np.minimum(np.maximum(at, back), ahead) for at in (self._from[first], self._to[last]))
        loss_start = np.minimum(
            self._loss_from[first], np.where(self._from[first] < 0, most_back, most_ahead)
        )
        loss_end = np.minimum(self._loss_to[last], np.where(self._to[last] < 0, most_back, most_ahead))
        slope = self.slope[first]
        np.divide(loss_end - loss_start, end - start, out=slope, where=(rungs > 1) & (end - start > 1e-3))
        zero = np.minimum(np.maximum(0, start), end)
        least, most = (np.minimum(np.maximum(each[:, line], start), end) - zero for each in (lower, upper))
        at_zero = np.where((start < 0) & (end > 0), loss_end - slope * end, 0)
        return _Spans(least, most, slope, self.slope[first], self.slope[last], rungs), at_zero

    def reached(self, flow: Floats) -> Floats:
        bottom = self.bottom[:-1]
        inner = self._to[bottom]  # the first rung may be a short one
        return bottom + 1 + (flow[:, self.order] - inner) / np.take(self._fit.segment_mw, self.order)


class _SpanColumns(Columns):
    """The spans as the variables of `build_market`. Their bounds and costs are written later."""

    def __init__(self, market: Market, offers: _Offers, lines: _Lines) -> None:
        first = len(offers.zone)
        self.market, self.count = market, first + len(lines.line)
        self.of_zone = [np.flatnonzero(offers.zone == zone).tolist() for zone in range(market.zone_count)]
        neighbours = range(market.zone_count, len(offers.counts))
        self.of_neighbour = [np.flatnonzero(offers.ladder == each).tolist() for each in neighbours]
        ends = np.column_stack([lines.firsts, lines.firsts + lines.counts])[lines.order.argsort()]
        self.of_line = [slice(*each) for each in (first + ends).tolist()]
        self.sign, self.slope = np.ones(self.count), np.zeros(self.count)
        self.slope[first : first + lines.fixed] = lines.slope[: lines.fixed]

    def objective(self, hour: Hours) -> Floats:
        return np.zeros(self.count)

    def bounds(self, hour: Hours, bids: Floats) -> tuple[Floats, Floats]:
        return np.full(self.count, -1e6), np.full(self.count, 1e6)


class QuickLP:
    """Built once for a block, and re-solved hour by hour from the last basis."""

    def __init__(self, columns: Columns, hours: Hours) -> None:
        self._market = market = columns.market
        self._offers, self._lines = _Offers(columns), _Lines(market, hours)
        spans = _SpanColumns(market, self._offers, self._lines)
        self._lp = LimitedLP(build_market(spans, hours.take([0]), 0 * hours.load[:1]), market)
        self._lp.set_demand([0.0] * market.zone_count)
        self._first = len(self._offers.zone)  # of the lines' spans
        self._sloped = range(self._first + self._lines.fixed, spans.count)
        column, row, self._lossless = self._lp.entries(self._sloped)
        shares = np.hstack([market.loss_shares, np.zeros((len(market.fits), 1))])
        self._span = column - self._first
        self._share = shares[self._lines.line[self._span], np.minimum(row, market.zone_count)]

    def sweep(self, hours: Hours, bids: Floats, again: bool) -> tuple[Floats, Floats, Floats, Ints]:
        """The offers' amounts, the flows, the duals, and `marginal_offers`, or -1 where nothing was proved.

        `again` says that the last sweep was of the same hours, and is a good guess.
        """
        market, offers, lines, first = self._market, self._offers, self._lines, self._first
        offers.rank(hours, bids)
        needed, count, cut = demand(hours, bids), len(hours), len(offers.counts)
        rungs, amounts, margins = np.zeros((count, first), int), *np.zeros((2, count, first))
        flows = np.zeros(hours.lower.shape)
        duals, marginal = np.zeros((count, len(market.network) + market.limit_count)), np.full(count, -1)
        if not again:
            middle = (offers.bottom[:-1] + offers.bottom[1:]) / 2
            self._guess = np.hstack([np.tile(middle, (count, 1)), lines.reached(flows)])
            self._binding: list[list[int] | None] = [None] * count
        guess, tried, left = self._guess, np.full(count, again), np.ones(count, bool)
        shares = market.loss_shares[lines.line]
        for rows in _batches(left, again, max(1, _SPANS_AT_ONCE // self._sloped.stop)):
            if tried.any() and len(new := rows[~tried[rows]]):
                guess[new] = _likeness(needed[new], needed[tried]) @ guess[tried]
            sold = offers.spans(rows, guess[rows, :cut])
            sent, at_zero = lines.spans(hours.lower[rows], hours.upper[rows], guess[rows, cut:])
            solved, values, reduced, dual = self._solve(
                hours, rows, sold, sent, needed[rows] + at_zero @ shares
            )
            flow = values[:, first:] @ np.eye(len(market.fits))[lines.line]
            rungs[rows], amounts[rows], margins[rows] = sold.rungs, values[:, :first], reduced[:, :first]
            guess[rows, :cut] = offers.reached(sold, values[:, :first], reduced[:, :first])
            guess[rows, cut:], flows[rows] = lines.reached(flow), flow

            # Where losses cost nothing or less, a line's segments are no ladder.
            loss_price = dual[:, : market.zone_count] @ shares.T
            solved &= (loss_price >= LEAST_LOSS_PRICE)[:, ~market.free[lines.line]].all(1)
            supply = values[:, :first] @ np.eye(market.zone_count)[offers.zone] - flow @ market.incidence.T
            supply -= (market.fit.loss(flow) - market.fit.idle) @ market.loss_shares
            proved = solved & (np.abs(supply - needed[rows]) < TOLERANCE_MW / 100).all(1)
            proved &= sold.harmless(reduced[:, :first], 1) & sent.harmless(reduced[:, first:], loss_price)
            found = marginal_offers(values[:, :first], reduced[:, :first], sold.lower, sold.upper)
            duals[rows], marginal[rows] = dual, np.where(proved, found, -1)
            tried[rows], left[rows] = True, solved & ~proved
        return offers.split(rungs, amounts, margins), flows, duals, marginal

    def _solve(
        self, hours: Hours, rows: Ints, sold: _Spans, sent: _Spans, needed: Floats
    ) -> tuple[Bools, Floats, Floats, Floats]:
        """Which hours are feasible, and their values, reduced costs and duals."""
        lp, market = self._lp, self._market
        numbers = np.zeros((len(rows), 3, self._sloped.stop))
        numbers[:, 0, : self._first], numbers[:, 0, self._first :] = sold.lower, sent.lower
        numbers[:, 1, : self._first], numbers[:, 1, self._first :] = sold.upper, sent.upper
        numbers[:, 2, : self._first] = sold.height
        # Less its demand, a zone's first span makes the balance's right side zero in every hour.
        lowest = self._offers.firsts[: market.zone_count]
        numbers[:, :2, lowest] -= needed[:, None]
        entries = self._lossless - self._share * sent.height.take(self._span, 1)
        solved, answers = np.zeros(len(rows), bool), np.zeros((len(rows), 2, self._sloped.stop))
        duals = np.zeros((len(rows), len(market.network) + market.limit_count))
        for i in lp.each_hour(numbers, self._sloped, entries, answers):
            if market.limit_count:
                lp.set_limits(hours.limits[rows[i]], hours.limit_max[rows[i]], self._binding[rows[i]])
            if lp.solve():
                solved[i] = True
                lp.read_duals_into(duals[i])
                if market.limit_count:
                    self._binding[rows[i]] = lp.binding
        answers[~solved] = 0
        answers[:, 0, lowest] += needed
        return solved, answers[:, 0], answers[:, 1], duals


def _batches(left: Bools, again: bool, size: int) -> Iterator[Ints]:
    """The hours to try next, of those that are `left` by then."""
    for stride in _STRIDES[_STRIDES.index(1) * again :]:
        if len(rows := stride * np.flatnonzero(left[::stride])):
            yield from np.array_split(rows, math.ceil(len(rows) / size))


def _likeness(new: Floats, known: Floats) -> Floats:
    """For each new hour, weights on the known ones, which are largest on those with the nearest demand."""
    apart = (new**2).sum(1)[:, None] + (known**2).sum(1) - 2 * new @ known.T
    weights = 1 / (np.abs(apart) + 1) ** 2
    return weights / weights.sum(1, keepdims=True)
