"""The LP: built once for a block, then re-solved hour by hour from the last basis."""

from __future__ import annotations

from dataclasses import dataclass
from functools import cached_property
from itertools import pairwise

import numpy as np

from model.arrays import Bools, Floats, Ints
from model.solver.block import TOLERANCE_MW, TOLERANCE_PRICE, Hours, Market, Step
from model.solver.branching import Tree
from model.solver.columns import Columns
from model.solver.formulation import build_market, demand
from model.solver.limited import LimitedLP
from model.solver.ties import places, ranking

EXTRA_LOAD_MW = 1e-5  # the "slightly higher load" that picks a price


@dataclass(frozen=True)
class Solution:
    """One hour's value of each variable, and dual of each balance, loop and limit."""

    values: Floats
    duals: Floats
    burning: Bools  # the lines whose loss is off its curve, or would be with slightly more load
    marginal_flow: Floats  # how each flow would change with slightly more load


class Relaxation:
    def __init__(self, market: Market, hours: Hours) -> None:
        self.market, self._hours = market, hours
        self.columns = Columns(market, hours)
        first, bids = hours.take([0]), np.zeros((1, market.zone_count))
        self._lp = LimitedLP(build_market(self.columns, first, bids), market)
        self._ranking = ranking(self.columns)

    @cached_property
    def tree(self) -> Tree:
        """For the hours in which this LP burns power. Most blocks have none."""
        return Tree(self.columns, self._hours)

    def sweep(self, hours: Hours, bids: Floats) -> tuple[Floats, Floats]:
        """The values and duals of many hours, as fast as CBC gives them; NaN where infeasible.

        Ties fall as they may, and curtailment and shedding are not held to each hour's amounts.
        """
        columns, lp = self.columns, self._lp
        lower, upper = columns.bounds(hours.take([0]), bids[:1])
        least, most = columns.curtail_and_shed_bounds(hours, bids)
        lower[columns.curtail_and_shed], upper[columns.curtail_and_shed] = least.min(0), most.max(0)
        lp.load(lower, upper, columns.objective(hours.take([0])))

        costs, lowers, uppers = (_Changes(len(hours)) for _ in range(3))
        for changes, field in ((costs, Step.PRICE), (lowers, Step.LOWER), (uppers, Step.UPPER)):
            changes.add(np.arange(len(hours)), columns.steps.start, hours.steps[:, field])
        varies = (np.ptp(hours.lower, axis=0) > 0) | (np.ptp(hours.upper, axis=0) > 0)
        for line in np.flatnonzero(varies).tolist():
            part = columns.of_line[line]
            limits = np.column_stack([hours.lower[:, line], hours.upper[:, line]])
            at = np.concatenate([[0], np.flatnonzero(np.diff(limits, axis=0).any(1)) + 1])
            least, most = columns.segment_bounds(part, limits[at, :1], limits[at, 1:])
            lowers.add(at, part.start, least)
            uppers.add(at, part.start, most)

        values = np.empty((len(hours), columns.count))
        duals = np.full((len(hours), len(self.market.network) + self.market.limit_count), np.nan)
        steps = zip(
            demand(hours, bids).tolist(), costs.by_hour(), lowers.by_hour(), uppers.by_hour(), strict=True
        )
        for hour, (needed, new_cost, new_lower, new_upper) in enumerate(steps):
            lp.set_demand(needed)
            if new_cost[0]:
                lp.set_cost(*new_cost)
            if new_lower[0]:
                lp.set_lower(*new_lower)
            if new_upper[0]:
                lp.set_upper(*new_upper)
            if self.market.limit_count:
                lp.set_limits(hours.limits[hour], hours.limit_max[hour])
            if lp.solve():
                lp.read_values_into(values[hour])
                lp.read_duals_into(duals[hour])
            else:
                values[hour] = np.nan
        return values, duals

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
        ranked = np.flatnonzero(tied & (lower < upper))
        lp.set_cost(ranked.tolist(), (cost + self._ranking)[ranked].tolist())
        if lp.solve() and (tied | (np.abs((values := lp.values()) - optimum) <= 1e-9)).all():
            return values
        lp.load(np.where(tied, lower, optimum), np.where(tied, upper, optimum))
        return lp.values() if lp.solve() else optimum


class _Changes:
    """The bounds or costs that differ from the hour before."""

    def __init__(self, hours: int) -> None:
        self._hours = hours
        self._parts: list[tuple[Ints, Ints, Floats]] = [(np.empty(0, int), np.empty(0, int), np.empty(0))]

    def add(self, hours: Ints, first_column: int, bounds: Floats) -> None:
        row, column = places(bounds[1:] != bounds[:-1])
        self._parts.append((hours[row + 1], first_column + column, bounds[row + 1, column]))

    def by_hour(self) -> list[tuple[list[int], list[float]]]:
        hour, column, value = map(np.concatenate, zip(*self._parts, strict=True))
        order = np.argsort(hour, kind="stable")
        ends = np.searchsorted(hour[order], np.arange(self._hours + 1)).tolist()
        columns, values = column[order].tolist(), value[order].tolist()
        return [(columns[a:b], values[a:b]) for a, b in pairwise(ends)]
