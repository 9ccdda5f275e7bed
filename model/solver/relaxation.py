"""The whole LP, for one hour at a time. It is built once for a block, and settles ties by rule."""

from __future__ import annotations

from dataclasses import dataclass
from functools import cached_property

import numpy as np

from model.arrays import Bools, Floats
from model.solver.block import TOLERANCE_MW, TOLERANCE_PRICE, Hours
from model.solver.branching import Tree
from model.solver.columns import Columns
from model.solver.formulation import demand
from model.solver.limited import market_lp
from model.solver.ties import ranking

EXTRA_LOAD_MW = 1e-5  # the "slightly higher load" that picks a price


@dataclass(frozen=True)
class Solution:
    """One hour's value of each variable, and dual of each balance, loop and limit."""

    values: Floats
    duals: Floats
    burning: Bools  # the lines whose loss is off its curve, or would be with slightly more load
    marginal_flow: Floats  # how each flow would change with slightly more load


class Relaxation:
    def __init__(self, columns: Columns, hours: Hours) -> None:
        self.market, self.columns, self._hours = columns.market, columns, hours
        self._lp = market_lp(columns, hours)
        self._ranking = ranking(self.columns)

    @cached_property
    def tree(self) -> Tree:
        """For the hours in which this LP burns power. Most blocks have none."""
        return Tree(self.columns, self._hours)

    def settle(self, hour: Hours, bids: Floats) -> Solution | None:
        """One hour with every tie settled by rule, or None if it is infeasible."""
        lp = self._lp
        lower, upper = self.columns.bounds(hour, bids)
        cost, needed = self.columns.objective(hour), demand(hour, bids)[0]
        lp.load(lower, upper, cost)
        lp.set_demand(needed.tolist())
        lp.set_limits(hour.limits[0], hour.limit_max[0])
        if not lp.solve():
            return None
        optimum, duals = lp.values(), lp.duals()
        tied = np.abs(lp.reduced_costs()) < TOLERANCE_PRICE
        with lp.keeping_limits_tight():
            values = self._rank(optimum, tied, lower, upper, cost)

        upper[self.columns.shedding] += EXTRA_LOAD_MW  # the extra load can be shed too
        lp.load(lower, upper, cost)
        lp.set_demand((needed + EXTRA_LOAD_MW).tolist())
        lp.ease_limits()
        raised, duals = (lp.values(), lp.duals()) if lp.solve() else (optimum, duals)

        # A price that rests on burning the next MW is no better than a flow that does.
        columns, pays_to_burn = self.columns, self.market.loss_shares @ duals[: len(needed)] < -1e-6
        burning = (columns.burnt(values) > TOLERANCE_MW) | (pays_to_burn & (columns.burnt(raised) > 1e-9))
        return Solution(values, duals, burning, columns.by_line(raised - optimum, columns.sign))

    def _rank(self, optimum: Floats, tied: Bools, lower: Floats, upper: Floats, cost: Floats) -> Floats:
        """Among the solutions that cost the same as `optimum`, the first by name.

        Those are the ones in which only tied variables move. The tied ones get their rank as a small extra
        cost. If any other moves for it, all others are held, so the true cost cannot change.
        """
        lp = self._lp
        lp.load(None, None, cost + self._ranking * (tied & (lower < upper)))
        if lp.solve() and (tied | (np.abs((values := lp.values()) - optimum) <= 1e-9)).all():
            return values
        lp.load(np.where(tied, lower, optimum), np.where(tied, upper, optimum))
        return lp.values() if lp.solve() else optimum
