"""Clears an hour in which the LP burns power, or in which binaries were asked for."""

from __future__ import annotations

import time
from dataclasses import replace

import mip
import numpy as np

from model.arrays import Bools, Floats
from model.errors import SolverError
from model.solver.block import TOLERANCE_MW, Hours, Market
from model.solver.branching import INFEASIBLE, BestFlows
from model.solver.cbc import search
from model.solver.columns import Columns
from model.solver.formulation import MarketModel, add_binaries, add_limits, build_market
from model.solver.relaxation import Relaxation, Solution
from model.solver.ties import nudges

SOLVED = (mip.OptimizationStatus.OPTIMAL, mip.OptimizationStatus.FEASIBLE)
_NEAR_MW = 1e-3  # a flow this close to a breakpoint may be resting on it


def clear_with_binaries(
    lp: Relaxation, hour: Hours, bids: Floats, relaxed: Solution
) -> tuple[Solution, float] | None:
    """The solution with its prices, and the gap that a time limit left open. None if it is infeasible."""
    market, objective = lp.market, lp.columns.objective(hour)
    deadline = time.monotonic() + market.time_limit_s
    best = BestFlows(lp.columns.by_line(relaxed.values, lp.columns.sign), float(relaxed.values @ objective))
    if not market.exact:
        best = lp.tree.search(hour, bids, deadline, best)
    if not best.proved:
        best = search_milp(market, hour, bids, deadline, best)
    if best.flow is None:
        return None
    solution = _fix_binaries(lp, hour, bids, best.flow, relaxed.burning)
    if solution is None:
        raise SolverError(
            f"No clearing was found within {market.time_limit_s:g} s. Raise the time limit or segment length."
        )
    cost = float(solution.values @ objective)
    return solution, 0.0 if best.proved else max((cost - best.bound) / max(abs(cost), 1.0), 1e-9)


def search_milp(market: Market, hour: Hours, bids: Floats, deadline: float, best: BestFlows) -> BestFlows:
    """CBC's own search, which improves on `best` until the deadline.

    `exact` has a binary on every breakpoint. Otherwise each line's loss is first capped by one chord. Where a
    loss then lies off its curve, the two ends of that segment get binaries, and the problem is solved again.
    Every round is a relaxation of the full MILP, so the first with all losses on their curves is its optimum.
    """
    every = breakpoints(market, hour)
    chosen = every if market.exact else {line: points[[0, -1]] for line, points in every.items()}
    while not best.proved and (seconds := deadline - time.monotonic()) > 0:
        problem = build_milp(market, hour, bids, chosen)
        if market.limit_count:
            add_limits(problem, market, hour)
        status = search(problem.model, seconds)
        if status not in SOLVED:
            infeasible = status in (mip.OptimizationStatus.INFEASIBLE, mip.OptimizationStatus.INT_INFEASIBLE)
            return INFEASIBLE if infeasible and time.monotonic() < deadline else best
        flow, loss = (np.array([each.x for each in sums], float) for sums in (problem.flows, problem.losses))
        bound = max(best.bound, problem.model.objective_bound)
        if status != mip.OptimizationStatus.OPTIMAL:
            return BestFlows(flow, bound)
        before = sum(map(len, chosen.values()))
        ends = np.array(market.segments_around(flow, hour.lower[0], hour.upper[0]))
        burning = loss + market.fit.idle - market.fit.loss(flow) > TOLERANCE_MW
        chosen = {line: np.union1d(at, ends[:, line]) if burning[line] else at for line, at in chosen.items()}
        best = BestFlows(flow, bound, sum(map(len, chosen.values())) == before)
    return best


def build_milp(market: Market, hour: Hours, bids: Floats, points: dict[int, Floats]) -> MarketModel:
    """With binaries between `points`, and as yet without the limits."""
    problem, nudge = build_market(Columns(market, hour), hour, bids), nudges(market)
    for line, chosen in points.items():
        add_binaries(problem, line, market.fits[line], chosen, nudge[line])
    return problem


def _fix_binaries(lp: Relaxation, hour: Hours, bids: Floats, flow: Floats, burners: Bools) -> Solution | None:
    """The LP with each line held to the segment that the search chose, which gives the prices.

    A line keeps the segments on either side too, as long as it stays on its curve. Otherwise a flow that
    rests on a breakpoint would be priced as if the line were full. `burners` are known not to stay on it.
    """
    market, limits = lp.market, (hour.lower[0], hour.upper[0])
    left, _ = market.segments_around(flow - _NEAR_MW, *limits)
    start, end = market.segments_around(flow + _NEAR_MW, *limits)
    pinned = burners & (left == start)
    lower, upper = np.where(pinned, (start, end), market.segments_around(flow, *limits, beside=1))
    while solution := lp.settle(replace(hour, lower=lower[None], upper=upper[None]), bids):
        if not (burning := solution.burning & ~pinned).any():
            break
        pinned |= burning
        # On a breakpoint, the segment that more load would enter.
        ahead = flow + 2 * TOLERANCE_MW * np.sign(solution.marginal_flow.round(9))
        left, right = market.segments_around(ahead, *limits)
        held = flow.clip(*limits)
        lower, upper = np.where(burning, (np.minimum(left, held), np.maximum(right, held)), (lower, upper))
    return solution


def breakpoints(market: Market, hour: Hours) -> dict[int, Floats]:
    """For each line that has a factor and room to move: its limits and the breakpoints between them."""
    lines = np.flatnonzero(~market.free & (hour.lower[0] < hour.upper[0])).tolist()
    return {line: market.points(line, np.append(hour.lower[0, line], hour.upper[0, line])) for line in lines}
