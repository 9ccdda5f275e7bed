"""Why an hour cannot clear: limits that cannot be met, or else a zone that cannot balance."""

from __future__ import annotations

import math
from dataclasses import replace

import mip
import numpy as np

from model.arrays import Floats
from model.solver.binaries import SOLVED, breakpoints, build_milp
from model.solver.block import TOLERANCE_MW, CannotClear, Hours, LimitsUnmet, Market, Step, Unbalanced
from model.solver.cbc import search
from model.solver.formulation import MarketModel, add_limits


def find_cause(market: Market, hour: Hours, bids: Floats, number: int) -> CannotClear:
    unmet = _unmet_limits(market, hour, bids, number) if market.limit_count else None
    return unmet or _imbalance(market, hour, bids, number)


def _unmet_limits(market: Market, hour: Hours, bids: Floats, number: int) -> LimitsUnmet | None:
    """Chinneck's elastic filter: all limits may give way, and those that do are then held, until none can."""
    held: list[int] = []
    least_excess = 0.0
    while True:
        problem = _without_costs(market, hour, bids)
        rows = add_limits(problem, market, hour)
        excess = {
            limit: problem.model.add_var(obj=1, column=mip.Column([row], [-1.0]))
            for limit, row in rows.items()
            if limit not in held
        }
        solved = search(problem.model, max(market.time_limit_s, 10)) in SOLVED
        broken = [limit for limit, mw in excess.items() if solved and mw.x > TOLERANCE_MW / 100]
        if not broken:
            return LimitsUnmet(number, sorted(held), least_excess) if held else None
        least_excess = least_excess or sum(excess[limit].x for limit in broken)
        held += broken


def _imbalance(market: Market, hour: Hours, bids: Floats, number: int) -> Unbalanced:
    """The zone that is furthest from balance when all else has been tried."""
    problem = _without_costs(market, hour, bids)
    forced = market.incidence * (np.maximum(hour.lower[0], 0) + np.minimum(hour.upper[0], 0))
    forced = np.column_stack([forced, hour.export[0]])
    must_run = np.bincount(market.offer_zone, market.offer_minimum, market.zone_count) > 0
    slacks = []
    for zone, balance in enumerate(problem.balances):
        for sign in (1.0, -1.0):
            # Cheapest at the end of a forced flow, then at a minimum output, which is then the one to name.
            cost = 1.0 if (sign * forced[zone] > 0).any() else 3.0 if sign < 0 and must_run[zone] else 10.0
            slacks.append(problem.model.add_var(obj=cost, column=mip.Column([balance], [sign])))
    if search(problem.model, max(market.time_limit_s, 10)) not in SOLVED:
        return Unbalanced(number, -1, math.nan)
    short, over = np.array([slack.x for slack in slacks]).reshape(-1, 2).T
    zone = int(np.abs(short - over).argmax())
    return Unbalanced(number, zone, float(short[zone] - over[zone]))


def _without_costs(market: Market, hour: Hours, bids: Floats) -> MarketModel:
    free = replace(market, offer_cost=0 * market.offer_cost, price_cap=0.0, price_floor=0.0, wind_offer=0.0)
    unpriced = replace(hour, steps=hour.steps * (np.arange(len(Step)) != Step.PRICE)[:, None])
    return build_milp(free, unpriced, bids, breakpoints(market, hour))
