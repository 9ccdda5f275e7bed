"""Clears a block of hours by the market's rules."""

from __future__ import annotations

from collections.abc import Callable
from functools import cached_property

import numpy as np

from model.arrays import Floats
from model.solver.balancing import premium
from model.solver.binaries import clear_with_binaries
from model.solver.block import TOLERANCE_MW, Block, Cleared, Curve, Hours, Trade
from model.solver.columns import Columns
from model.solver.curves import as_steps, observed_value, without_offsets
from model.solver.infeasibility import find_cause
from model.solver.quick_lp import QuickLP
from model.solver.relaxation import Relaxation, Solution
from model.solver.routing import Router
from model.solver.ties import is_unique

_VALUES_AT_ONCE = 400_000  # keeps memory flat however many offers there are
_READ_AT_ONCE = 300
_FEW_HOURS = 3  # up to so many are cleared before the quick way has paid for itself


def clear_block(
    block: Block, report: Callable[[float], None] = lambda share: None, plain: bool = False
) -> Cleared:
    """Clear each hour. `report` hears the share that is done, after each hour that needed binaries.

    `plain` gives every hour to the whole LP. The results are the same, and take many times as long.
    """
    market, count = block.market, len(block.hours)
    clearing = _Clearing(block, report, plain or market.exact or count <= _FEW_HOURS)
    cleared, size = Cleared.empty(market, count), max(1, _VALUES_AT_ONCE // clearing.columns.offers.stop)
    for start in range(0, count, size):
        cleared.put(slice(start, start + size), clearing.with_tso_bids(slice(start, start + size)))
    return Cleared(*(array.round(9) + 0.0 for array in cleared.arrays()))


class _Clearing:
    def __init__(self, block: Block, report: Callable[[float], None], plain: bool) -> None:
        self._block, self._market, self._report = block, block.market, report
        self._hours = as_steps(block.market, block.hours)
        self.columns, self._router = Columns(block.market, self._hours), Router(block.market)
        self._quick = None if plain else QuickLP(self.columns, self._hours)
        self._done, self._to_do = 0, len(block.hours) * (1 + bool(block.market.bought.any()))

    @cached_property
    def _whole(self) -> Relaxation:
        return Relaxation(self.columns, self._hours)

    def with_tso_bids(self, rows: slice) -> Cleared:
        """The TSOs buy the losses that have no factor: clear, add them to the load, and clear again."""
        market, hours = self._market, self._hours.take(rows)
        cleared, stand_by = Cleared.empty(market, len(hours)), market.fit.idle * hours.live
        bid = np.zeros_like(stand_by)
        if market.bought.any():
            if hours.observed.size:  # the observed market had bought the losses of its own flows
                bid = market.physical_loss(hours.observed, hours) * market.bought
            first = hours
            if self.columns.of_neighbour:
                first = as_steps(market, self._block.hours.take(rows), Curve.FIRST_PRICE)
            self._clear(first, stand_by + bid, cleared, rows.start, again=False)
            bid = market.physical_loss(cleared.flow, hours) * market.bought
        duals, settled = self._clear(hours, stand_by + bid, cleared, rows.start, bool(market.bought.any()))
        # A part at a time, since these tables have a column for every offer.
        for part in (slice(start, start + _READ_AT_ONCE) for start in range(0, len(hours), _READ_AT_ONCE)):
            some, width = hours.take(part), self.columns.offers.stop
            values = self._quick.amounts(some, part) if self._quick else np.zeros((len(some), width))
            for hour in settled.keys() & range(part.start, part.stop):
                values[hour - part.start] = settled[hour]
            _read_out(self.columns, some, values, duals[part], cleared.take(part))
        return cleared

    def _clear(
        self, hours: Hours, fixed: Floats, cleared: Cleared, first: int, again: bool
    ) -> tuple[Floats, dict[int, Floats]]:
        """Put flows and losses in `cleared`. `fixed` are the losses bought at any price.

        The answer is the duals, and the offers' amounts in those hours that went to the whole LP.
        """
        market, columns, lines = self._market, self.columns, slice(len(self._market.fits))
        if self._quick:
            limited, duals, marginal = self._quick.sweep(hours, fixed @ market.loss_shares, again)
            stands = is_unique(market, hours, limited, duals, marginal)
        else:
            widths = lines.stop + len(columns.of_neighbour), len(market.network) + market.limit_count
            limited, duals = (np.zeros((len(hours), width)) for width in widths)
            stands = np.zeros(len(hours), bool)
        loss, settled = market.fit.loss(limited[:, lines]) - market.fit.idle, {}
        for i in np.flatnonzero(~stands).tolist():
            solution, gap = _clear_within_means(self._whole, hours.take([i]), fixed[i], first + i)
            settled[i], duals[i] = solution.values[columns.offers], solution.duals
            limited[i], loss[i] = (
                columns.limited(solution.values),
                columns.by_line(solution.values, columns.slope),
            )
            if gap is not None:
                cleared.milp[i], cleared.gap[i] = 1, max(gap, cleared.gap[i])
                self._report((self._done + i + 1) / self._to_do)
        self._done += len(hours)
        cleared.market_loss[:] = loss + fixed
        cleared.flow[:] = self._router.route(limited[:, lines], hours, limited)
        return duals, settled


def _read_out(columns: Columns, hours: Hours, values: Floats, duals: Floats, cleared: Cleared) -> None:
    """From the offers' amounts and the duals to zones, books and the cost of balancing."""
    market = columns.market
    price, cleared.loop_price[:], limits = np.split(duals, [market.zone_count, len(market.network)], axis=1)
    # More load than can be served is shed at the cap, whatever the last MW served would cost.
    cleared.price[:] = without_offsets(market, hours, np.minimum(price, market.price_cap))
    cleared.limit_price[:] = np.maximum(-limits, 0)
    cleared.generation[:], cleared.shed[:], cleared.curtailed[:] = columns.by_zone(values)
    cleared.trades[:] = columns.by_book(values, hours)
    cleared.trades[:, Trade.ASKED] -= observed_value(market, hours)
    cleared.cost[:] = values[:, : columns.steps.start] @ columns.cost[: columns.steps.start]
    cleared.cost[:] += (cleared.trades[:, Trade.ASKED] - cleared.trades[:, Trade.BID]).sum(1)
    unbought = (market.physical_loss(cleared.flow, hours) - cleared.market_loss) * market.counted
    cleared.balancing[:] = premium(columns, hours, values, cleared.price, unbought @ market.loss_shares)


def _clear_within_means(
    lp: Relaxation, hour: Hours, fixed: Floats, number: int
) -> tuple[Solution, float | None]:
    """Only load is shed: what a zone cannot get of `fixed` is cut from it in place, and goes unbought."""
    shares, tries = lp.market.loss_shares, 0
    while True:
        bids = fixed @ shares
        solution, gap = _clear_hour(lp, hour, bids[None], number)
        excess = solution.values[lp.columns.shedding] - hour.consumption[0]
        if not (short := excess > TOLERANCE_MW / 10).any():
            return solution, gap
        cut = np.divide(excess, bids, out=np.zeros_like(bids), where=short) if tries < 3 else short * 1.0
        fixed *= 1 - (2 * shares * cut).max(1).clip(0, 1)
        tries += 1


def _clear_hour(lp: Relaxation, hour: Hours, bids: Floats, number: int) -> tuple[Solution, float | None]:
    """LP first, binaries when needed. The gap is None where the LP was enough."""
    relaxed = lp.settle(hour, bids)
    if relaxed and not lp.market.exact and (lp.market.relaxed or not relaxed.burning.any()):
        return relaxed, None
    if relaxed and (exact := clear_with_binaries(lp, hour, bids, relaxed)):
        return exact
    raise find_cause(lp.market, hour, bids, number)
