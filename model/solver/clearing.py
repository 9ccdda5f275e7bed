"""Clears a block of hours by the market's rules."""

from __future__ import annotations

from collections.abc import Callable

import numpy as np

from model.arrays import Floats
from model.solver.binaries import clear_with_binaries, find_imbalance
from model.solver.block import Block, Cleared, Hours
from model.solver.relaxation import Relaxation, Solution
from model.solver.routing import Router
from model.solver.ties import beyond_doubt

_VALUES_AT_ONCE = 2_000_000  # keeps memory flat however many segments there are


def clear_block(block: Block, report: Callable[[float], None] = lambda share: None) -> Cleared:
    """Clear each hour. `report` hears the share that is done, after each hour that needed binaries."""
    market, hours = block.market, block.hours
    lp, router = Relaxation(market, hours), Router(market)
    passes = 2 if market.bought.any() else 1

    def clear(purchases: Floats, done: int) -> Cleared:
        cleared = _clear_once(lp, hours, purchases, lambda hour: report((done + hour / len(hours)) / passes))
        cleared.flow[:] = router.route(cleared.flow, hours)
        return cleared

    cleared = clear(np.zeros_like(hours.upper), done=0)
    if passes == 2:
        # The TSOs bid for the losses that the first clearing's flows would cause.
        first = cleared
        cleared = clear(market.physical_loss(first.flow) * market.bought, done=1)
        np.maximum(cleared.milp, first.milp, out=cleared.milp)
        np.maximum(cleared.gap, first.gap, out=cleared.gap)
    return Cleared(*(array.round(9) + 0.0 for array in cleared.arrays()))


def _clear_once(lp: Relaxation, hours: Hours, purchases: Floats, report: Callable[[int], None]) -> Cleared:
    market, columns = lp.market, lp.columns
    bids = (purchases + market.idle) @ market.loss_shares
    cleared = Cleared.empty(market, len(hours))
    size = max(1, _VALUES_AT_ONCE // columns.count)
    for start in range(0, len(hours), size):
        rows = slice(start, start + size)
        values, duals = lp.sweep(hours.take(rows), bids[rows])
        stands = beyond_doubt(columns, hours.take(rows), bids[rows], values, duals) & (not market.exact)
        for i in np.flatnonzero(~stands).tolist():
            hour = start + i
            solution, gap = _clear_hour(lp, hours.take([hour]), bids[[hour]], hour)
            values[i], duals[i] = solution.values, solution.duals
            if gap is not None:
                cleared.milp[hour], cleared.gap[hour] = 1, gap
                report(hour + 1)
        # More load than can be served is shed at the cap, whatever the last MW served would cost.
        cleared.price[rows] = np.minimum(duals[:, : market.zone_count], market.price_cap)
        cleared.loop_price[rows] = duals[:, market.zone_count :]
        cleared.generation[rows], cleared.shed[rows], cleared.curtailed[rows] = columns.by_zone(values)
        cleared.flow[rows] = columns.by_line(values, columns.sign)
        cleared.market_loss[rows] = purchases[rows] + market.idle + columns.by_line(values, columns.slope)
        cleared.cost[rows] = values[:, columns.offers] @ columns.cost[columns.offers]
    return cleared


def _clear_hour(lp: Relaxation, hour: Hours, bids: Floats, number: int) -> tuple[Solution, float | None]:
    """LP first, binaries when needed. The gap is None where the LP was enough."""
    relaxed = lp.settle(hour, bids)
    if relaxed and not lp.market.exact and (lp.market.relaxed or not relaxed.burning.any()):
        return relaxed, None
    if relaxed and (exact := clear_with_binaries(lp, hour, bids)):
        return exact
    raise find_imbalance(lp.market, hour, bids, number)
