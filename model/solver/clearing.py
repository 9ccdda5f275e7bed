"""Clears a block of hours by the market's rules."""

from __future__ import annotations

from collections.abc import Callable
from functools import partial

import numpy as np

from model.arrays import Floats
from model.solver.balancing import premium
from model.solver.binaries import clear_with_binaries
from model.solver.block import TOLERANCE_MW, Block, Cleared, Curve, Hours, Trade
from model.solver.curves import as_steps, without_offsets, worth_at_rest
from model.solver.infeasibility import find_cause
from model.solver.relaxation import Relaxation, Solution
from model.solver.routing import Router
from model.solver.ties import beyond_doubt

_VALUES_AT_ONCE = 2_000_000  # keeps memory flat however many segments there are


def clear_block(block: Block, report: Callable[[float], None] = lambda share: None) -> Cleared:
    """Clear each hour. `report` hears the share that is done, after each hour that needed binaries."""
    market = block.market
    hours = as_steps(market, block.hours)
    lp, router = Relaxation(market, hours), Router(market)
    passes = 2 if market.bought.any() else 1
    cleared = Cleared.empty(market, len(hours))
    size = max(1, _VALUES_AT_ONCE // lp.columns.count)
    for start in range(0, len(hours), size):
        rows = slice(start, start + size)
        part = cleared.take(rows)
        for turn in range(passes):
            some = hours.take(rows)
            if turn < passes - 1 and len(market.book_zone) > market.own_books:
                some = as_steps(market, block.hours.take(rows), Curve.FIRST_PRICE)
            # The TSOs bid for the losses of the first clearing's flows, and before it for any observed ones.
            fixed = market.idle * some.live
            if turn or market.replay:
                fixed += market.physical_loss(part.flow if turn else some.observed, some) * market.bought
            done = start * passes + turn * len(some)
            heard = partial(_share, report, done, passes * len(hours))
            values = _clear_once(lp, some, fixed, part, start, heard)
            part.flow[:] = router.route(part.flow, some, lp.columns.limited(values))
        missing = (market.physical_loss(part.flow, some) - part.market_loss) * market.counted
        part.balancing[:] = premium(lp.columns, some, values, part.price, missing @ market.loss_shares)
    return Cleared(*(array.round(9) + 0.0 for array in cleared.arrays()))


def _share(report: Callable[[float], None], before: int, total: int, hours: int) -> None:
    report((before + hours) / total)


def _clear_once(
    lp: Relaxation, hours: Hours, fixed: Floats, cleared: Cleared, first: int, report: Callable[[int], None]
) -> Floats:
    """Fill `cleared`, and return every variable's value. `fixed` are the losses bought at any price."""
    market, columns = lp.market, lp.columns
    bids = fixed @ market.loss_shares
    values, duals = lp.sweep(hours, bids)
    stands = beyond_doubt(columns, hours, bids, values, duals) & (not market.exact)
    stands &= (values[:, columns.shedding] <= hours.consumption).all(1)
    for i in np.flatnonzero(~stands).tolist():
        solution, gap = _clear_within_means(lp, hours.take([i]), fixed[i], first + i)
        values[i], duals[i] = solution.values, solution.duals
        if gap is not None:
            cleared.milp[i], cleared.gap[i] = 1, max(gap, cleared.gap[i])
            report(i + 1)
    # More load than can be served is shed at the cap, whatever the last MW served would cost.
    cleared.price[:] = without_offsets(
        market, hours, np.minimum(duals[:, : market.zone_count], market.price_cap)
    )
    cleared.loop_price[:] = duals[:, market.zone_count : len(market.network)]
    cleared.limit_price[:] = np.maximum(-duals[:, len(market.network) :], 0)
    cleared.generation[:], cleared.shed[:], cleared.curtailed[:] = columns.by_zone(values)
    cleared.flow[:] = columns.by_line(values, columns.sign)
    cleared.market_loss[:] = fixed + columns.by_line(values, columns.slope)
    cleared.trades[:] = columns.by_book(values, hours)
    cleared.trades[:, Trade.ASKED] -= worth_at_rest(market, hours)
    cleared.cost[:] = values[:, : columns.steps.start] @ columns.cost[: columns.steps.start]
    cleared.cost[:] += (cleared.trades[:, Trade.ASKED] - cleared.trades[:, Trade.BID]).sum(1)
    return values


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
