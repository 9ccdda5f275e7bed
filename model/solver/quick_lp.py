"""The quick way through many hours: a small LP, whose prices prove its answer to be the whole LP's.

CBC's time grows with the variables, and in any hour nearly all of them rest on a bound. So the variables here
are the spans of `ladders`, cut around a guess. Where the prices show that the merging did no harm, the answer
is kept. Otherwise it is the next guess. An hour that is never proved is left to `Relaxation`.
"""

from __future__ import annotations

import math
from collections.abc import Iterator

import numpy as np

from model.arrays import Bools, Floats, Ints
from model.solver.block import TOLERANCE_MW, TOLERANCE_PRICE, Hours, Market
from model.solver.columns import Columns
from model.solver.formulation import demand
from model.solver.ladders import Cut, LineLadders, OfferLadders
from model.solver.limited import market_lp
from model.solver.ties import LEAST_LOSS_PRICE, marginal_offers

# Each try is of one hour in so many. The first few give a guess at the other hours.
_STRIDES = (144, 36, 12, 4, 1, 1, 1, 1, 1, 1, 1, 1)
_TREND = 5  # how much a guess trusts the trend of all hours over the nearest ones
_SPANS_AT_ONCE = 64_000  # keeps a worker's memory small
_SPANS_IN_A_SOLVE = 720  # starting a solve costs as much as 100 of them, so hours are solved side by side


class _SpanColumns(Columns):
    """The variables of `build_market`: the offers' spans, the lines without a factor, and the lines' spans.

    Their bounds and costs are written later.
    """

    def __init__(self, market: Market, hours: Hours, offers: OfferLadders, lines: LineLadders) -> None:
        self.line = np.concatenate([np.flatnonzero(market.free), lines.lines[lines.ladder]])
        self.market, self.count = market, len(offers.ladder) + len(self.line)
        self.offers = slice(0, len(offers.ladder))
        self.segments = slice(self.count - len(lines.ladder), self.count)
        zone, neighbours = offers.zone[offers.ladder], range(market.zone_count, len(offers.counts))
        self.of_zone = [np.flatnonzero(zone == each).tolist() for each in range(market.zone_count)]
        self.of_neighbour = [np.flatnonzero(offers.ladder == each).tolist() for each in neighbours]
        parts = (self.offers.stop + np.flatnonzero(self.line == each) for each in range(len(market.fits)))
        self.of_line = [slice(part[0], part[-1] + 1) for part in parts]
        self.sign, self.slope = np.ones(self.count), np.zeros(self.count)
        any_cut = lines.cut(np.arange(1), np.zeros((1, len(lines.lines))), hours)
        self.slope[self.segments][: lines.steady_spans] = any_cut.height[0, : lines.steady_spans]

    def objective(self, hour: Hours) -> Floats:
        return np.zeros(self.count)

    def bounds(self, hour: Hours, bids: Floats) -> tuple[Floats, Floats]:
        return np.zeros(self.count), np.ones(self.count)


class QuickLP:
    """Built once for a block, and re-solved hour by hour from the last basis."""

    def __init__(self, columns: Columns, hours: Hours) -> None:
        self._market = market = columns.market
        self._offers, self._lines = OfferLadders(columns), LineLadders(market, hours)
        self._spans = spans = _SpanColumns(market, hours, self._offers, self._lines)
        # An hour with limits adds and deletes rows, which costs more in a larger LP.
        self._copies = 1 if market.limit_count else max(1, _SPANS_IN_A_SOLVE // spans.count)
        self._lp = market_lp(spans, hours, self._copies)
        self._sloped = range(spans.segments.start + self._lines.steady_spans, spans.count)
        column, row, weight = self._lp.matrix
        sloped = (column >= self._sloped.start) & (column < spans.count)
        column, row, self._lossless = column[sloped], row[sloped], weight[sloped]
        shares = np.hstack([market.loss_shares, np.zeros((len(market.fits), 1))])
        self._span = column - spans.segments.start
        self._share = shares[spans.line[column - spans.offers.stop], np.minimum(row, market.zone_count)]
        self._flows = np.eye(len(market.fits))[spans.line]

    def sweep(self, hours: Hours, bids: Floats, again: bool) -> tuple[Floats, Floats, Ints]:
        """`Columns.limited`, the duals, and `marginal_offers`, which is -1 where nothing was proved.

        `again` says that the last sweep was of the same hours, and is a good guess.
        """
        market, offers, lines, count = self._market, self._offers, self._lines, len(hours)
        offers.rank(hours)
        needed, self._sold, flows = demand(hours, bids), np.zeros((count, len(offers.top))), 0 * hours.lower
        duals, marginal = np.zeros((count, len(market.network) + market.limit_count)), np.full(count, -1)
        if not again:
            middle = np.tile((offers.bottom + offers.top) / 2, (count, 1))
            self._guess = np.hstack([middle, lines.reached(flows)])
            self._binding: list[list[int] | None] = [None] * count
        guess, tried, left = self._guess, np.full(count, again), np.ones(count, bool)
        given = np.column_stack([needed, needed.sum(1) / 2, hours.lower, hours.upper])
        for stride in _STRIDES[_STRIDES.index(1) * again :]:
            due = stride * np.flatnonzero(left[::stride])
            if tried.any() and len(new := due[~tried[due]]):
                guess[new] = _guess(given[new], given[tried], guess[tried])
            for rows in self._batches(due):
                found = self._try(hours, rows, needed[rows])
                self._sold[rows], flows[rows], duals[rows], marginal[rows], left[rows] = found
            tried[due] = True
        price = duals[:, : market.zone_count]
        # Where losses cost nothing or less, a line's segments are no ladder.
        holds = (price @ market.loss_shares[lines.lines].T >= LEAST_LOSS_PRICE).all(1)
        # Above the cap, the whole LP would shed the TSOs' bids too.
        holds &= (price < market.price_cap + np.where(hours.consumption, 1, -1) * TOLERANCE_PRICE).all(1)
        supply = self._sold @ np.eye(market.zone_count)[offers.zone] - flows @ market.incidence.T
        supply -= (market.fit.loss(flows) - market.fit.idle) @ market.loss_shares
        holds &= (np.abs(supply - needed) < TOLERANCE_MW / 100).all(1)
        return np.hstack([flows, self._sold[:, market.zone_count :]]), duals, np.where(holds, marginal, -1)

    def amounts(self, hours: Hours, rows: slice) -> Floats:
        """Hours by offers, for the `hours` that are the last sweep's `rows`."""
        return self._offers.split(self._sold[rows], hours, rows)

    def _batches(self, rows: Ints) -> Iterator[Ints]:
        """Each copy of the LP gets a run of neighbouring hours. Spare places repeat the first ones."""
        count = min(math.ceil(len(rows) * self._spans.count / _SPANS_AT_ONCE), len(rows))
        for part in np.array_split(rows, count) if count else ():
            yield np.resize(part, (self._copies, math.ceil(len(part) / self._copies))).T.ravel()

    def _try(self, hours: Hours, rows: Ints, needed: Floats) -> tuple[Floats, Floats, Floats, Ints, Bools]:
        """Solve around the guess, and move it. The last answer is which hours are worth another try."""
        market, offers, lines, spans = self._market, self._offers, self._lines, self._spans
        guess, shares = self._guess[rows], market.loss_shares[lines.lines]
        sold = offers.cut(rows, guess[:, : len(offers.top)])
        sent = lines.cut(rows, guess[:, len(offers.top) :], hours)
        # A ladder's first span carries its start too. Less what is needed there, each balance is at zero.
        start = np.zeros((len(rows), len(market.fits)))
        start[:, lines.lines], slope = sent.start_mw, sent.height[:, lines.firsts]
        loss = (market.fit.loss(start) - market.fit.idle)[:, lines.lines] - slope * sent.start_mw
        carried = sold.start_mw.copy()
        carried[:, : market.zone_count] -= needed + loss @ shares
        solved, values, reduced, duals = self._solve(hours, sold, sent, carried)

        flow, steps = values[:, spans.offers.stop :] @ self._flows, values[:, spans.offers].copy()
        steps[:, offers.firsts] -= carried
        loss_price = np.maximum(duals[:, : market.zone_count] @ shares.T, LEAST_LOSS_PRICE)
        paying_slope = slope - reduced[:, spans.segments.start + lines.firsts] / loss_price
        reduced = reduced[:, spans.offers]
        paying_cost = sold.height[:, offers.firsts] - reduced[:, offers.firsts]
        proved = solved & lines.harmless(sent, paying_slope) & offers.harmless(sold, paying_cost)
        reached = np.hstack([offers.reached(sold, steps, reduced), lines.reached(flow)])
        self._guess[rows[solved]] = reached[solved]
        marginal = np.where(proved, marginal_offers(np.abs(steps), reduced, np.abs(sold.width)), -1)
        return sold.start_mw + steps @ offers.sums, flow, duals, marginal, solved & ~proved

    def _solve(
        self, hours: Hours, sold: Cut, sent: Cut, carried: Floats
    ) -> tuple[Bools, Floats, Floats, Floats]:
        """Which hours are feasible, and their values, reduced costs and duals."""
        lp, market, spans, rows = self._lp, self._market, self._spans, sold.rows
        lower, upper, cost = numbers = np.zeros((3, len(rows), spans.count))
        for part, cut in ((spans.offers, sold), (spans.segments, sent)):
            np.minimum(cut.width, 0, out=lower[:, part])
            np.maximum(cut.width, 0, out=upper[:, part])
        free = slice(spans.offers.stop, spans.segments.start)
        lower[:, free], upper[:, free] = (each[rows][:, market.free] for each in (hours.lower, hours.upper))
        cost[:, spans.offers] = sold.height
        numbers[:2, :, self._offers.firsts] += carried
        numbers[:2, :, spans.segments.start + self._lines.firsts] += sent.start_mw
        entries = self._lossless - self._share * sent.height.take(self._span, 1)

        values, reduced = np.zeros((2, len(rows), spans.count))
        duals, limit_duals = (
            np.zeros((len(rows), each)) for each in (len(market.network), market.limit_count)
        )
        solved = np.zeros(len(rows), bool)
        for some in lp.each_solve(numbers, self._sloped, entries, [values, reduced, duals]):
            if market.limit_count:
                row = rows[some.start]
                lp.set_limits(hours.limits[row], hours.limit_max[row], self._binding[row])
            solved[some] = feasible = lp.solve()
            if market.limit_count and feasible:
                limit_duals[some], self._binding[row] = lp.limit_duals(), lp.binding
        values[~solved] = reduced[~solved] = duals[~solved] = 0
        return solved, values, reduced, np.hstack([duals, limit_duals])


def _guess(new: Floats, known: Floats, answers: Floats) -> Floats:
    """Kriging: a blend of the `answers` in the `known` hours, by their distance and their trend."""
    middle, usual = known.mean(0), answers.mean(0)
    spread = np.sqrt(known.var(0).sum() + 1)
    new, known = (new - middle) / spread, (known - middle) / spread

    def likeness(hours: Floats) -> Floats:
        products = hours @ known.T
        apart = np.sqrt(np.abs((hours**2).sum(1)[:, None] + (known**2).sum(1) - 2 * products))
        return _TREND * products - apart + 100  # the constant stands for their mean

    weights = np.linalg.solve(likeness(known) + 0.01 * np.eye(len(known)), answers - usual)
    return usual + np.vstack([likeness(some) @ weights for some in np.array_split(new, 1 + len(new) // 200)])
