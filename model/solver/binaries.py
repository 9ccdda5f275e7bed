"""Clears an hour in which the LP burns power, or in which binaries were asked for."""

from __future__ import annotations

import math
import time
from dataclasses import replace

import mip
import numpy as np

from model.arrays import Floats
from model.case.losses import Fit
from model.errors import SolverError
from model.solver.block import TOLERANCE_MW, Hours, Market, Step, Unbalanced
from model.solver.cbc import search
from model.solver.columns import Columns
from model.solver.formulation import Problem, add_binaries, build_market
from model.solver.relaxation import Relaxation, Solution

_SOLVED = (mip.OptimizationStatus.OPTIMAL, mip.OptimizationStatus.FEASIBLE)


def clear_with_binaries(lp: Relaxation, hour: Hours, bids: Floats) -> tuple[Solution, float] | None:
    """The solution with its prices, and the gap that a time limit left open. None if it is infeasible."""
    flow, bound, proved = best_flows(lp.market, hour, bids)
    if flow is None and proved:
        return None
    if flow is None:
        relaxed = lp.settle(hour, bids)
        if relaxed is None:
            return None
        flow = lp.columns.by_line(relaxed.values, lp.columns.sign)
        bound = max(bound, float(relaxed.values @ lp.columns.objective(hour)))
    solution = _fix_binaries(lp, hour, bids, flow)
    if solution is None:
        limit = lp.market.time_limit_s
        raise SolverError(
            f"No clearing was found within {limit:g} s. Raise the time limit or segment length."
        )
    cost = float(solution.values @ lp.columns.objective(hour))
    return solution, 0.0 if proved else max((cost - bound) / max(abs(cost), 1.0), 1e-9)


def best_flows(market: Market, hour: Hours, bids: Floats) -> tuple[Floats | None, float, bool]:
    """The MILP's flows, a lower bound on its cost, and whether the search came to its end.

    Binaries go only where they are needed. Each line's loss is first capped by one chord. Where a loss then
    lies off its curve, the two ends of that segment get binaries, and the problem is solved again. Every
    round is a relaxation of the full MILP, so the first with all losses on their curves is its optimum.
    """
    deadline = time.monotonic() + market.time_limit_s
    every = _breakpoints(market, hour)
    chosen = every if market.exact else {line: points[[0, -1]] for line, points in every.items()}
    flow, bound = None, -math.inf
    while (seconds := deadline - time.monotonic()) > 0:
        problem = _build(market, hour, bids, chosen)
        status = search(problem.model, seconds)
        if status not in _SOLVED:
            infeasible = status in (mip.OptimizationStatus.INFEASIBLE, mip.OptimizationStatus.INT_INFEASIBLE)
            return (None, bound, True) if infeasible and time.monotonic() < deadline else (flow, bound, False)
        flow = np.array([expression.x for expression in problem.flows], float)
        bound = max(bound, problem.model.objective_bound)
        if status != mip.OptimizationStatus.OPTIMAL:
            break
        before = sum(map(len, chosen.values()))
        for line, points in every.items():
            fit = market.fits[line]
            if problem.losses[line].x + fit.idle - fit.loss(flow[line]) > TOLERANCE_MW:
                chosen[line] = np.union1d(chosen[line], _segment_around(points, flow[line]))
        if sum(map(len, chosen.values())) == before:
            return flow, bound, True
    return flow, bound, False


def find_imbalance(market: Market, hour: Hours, bids: Floats, number: int) -> Unbalanced:
    """Why an hour is infeasible: the zone that is furthest from balance when all else has been tried."""
    linear = replace(market, offer_cost=0 * market.offer_cost, price_cap=0.0, price_floor=0.0, wind_offer=0.0)
    unpriced = replace(hour, steps=hour.steps * (np.arange(len(Step)) != Step.PRICE)[:, None])
    problem = _build(linear, unpriced, bids, _breakpoints(market, hour))
    forced = market.incidence * (np.maximum(hour.lower[0], 0) + np.minimum(hour.upper[0], 0))
    forced = np.column_stack([forced, hour.export[0]])
    must_run = np.bincount(market.offer_zone, market.offer_minimum, market.zone_count) > 0
    slacks = []
    for zone, balance in enumerate(problem.balances):
        for sign in (1.0, -1.0):
            # Cheapest at the end of a forced flow, then at a minimum output, which is then the one to name.
            cost = 1.0 if (sign * forced[zone] > 0).any() else 3.0 if sign < 0 and must_run[zone] else 10.0
            slacks.append(problem.model.add_var(obj=cost, column=mip.Column([balance], [sign])))
    if search(problem.model, max(market.time_limit_s, 10)) not in _SOLVED:
        return Unbalanced(number, -1, math.nan)
    short, over = np.array([slack.x for slack in slacks]).reshape(-1, 2).T
    zone = int(np.abs(short - over).argmax())
    return Unbalanced(number, zone, float(short[zone] - over[zone]))


def _build(market: Market, hour: Hours, bids: Floats, points: dict[int, Floats]) -> Problem:
    problem = build_market(Columns(market, hour), hour, bids)
    for line, chosen in points.items():
        add_binaries(problem, line, market.fits[line], chosen)
    return problem


def _fix_binaries(lp: Relaxation, hour: Hours, bids: Floats, flow: Floats) -> Solution | None:
    """The LP with each line held to the segment that the MILP chose, which gives the prices.

    A line keeps the segments on either side too, as long as it stays on its curve. Otherwise a flow that
    rests on a breakpoint would be priced as if the line were full.
    """
    lower, upper = hour.lower.copy(), hour.upper.copy()
    every = _breakpoints(lp.market, hour)
    for line, points in every.items():
        lower[0, line], upper[0, line] = _segment_around(points, flow[line], beside=1)
    unpinned = set(every)
    while solution := lp.settle(replace(hour, lower=lower, upper=upper), bids):
        burning = unpinned.intersection(np.flatnonzero(solution.burning).tolist())
        if not burning:
            break
        unpinned -= burning
        for line in burning:
            # On a breakpoint, the segment that more load would enter.
            ahead = flow[line] + 2 * TOLERANCE_MW * np.sign(solution.leaning[line].round(9))
            left, right = _segment_around(every[line], ahead)
            held = np.clip(flow[line], hour.lower[0, line], hour.upper[0, line])
            lower[0, line], upper[0, line] = min(left, held), max(right, held)
    return solution


def _breakpoints(market: Market, hour: Hours) -> dict[int, Floats]:
    """For each line that has a factor and room to move: its limits and the breakpoints between them."""
    lines = np.flatnonzero(~market.free & (hour.lower[0] < hour.upper[0])).tolist()
    return {line: _between(market.fits[line], hour.lower[0, line], hour.upper[0, line]) for line in lines}


def _between(fit: Fit, lower: float, upper: float) -> Floats:
    outward = fit.breakpoints(max(upper, -lower))
    return np.unique(np.concatenate([-outward, outward]).clip(lower, upper))


def _segment_around(points: Floats, flow: float, beside: int = 0) -> Floats:
    """The ends of the segment that holds `flow`, widened by `beside` segments each way."""
    right = int(np.searchsorted(points, round(flow, 6)).clip(1, len(points) - 1))
    return points[[max(right - 1 - beside, 0), min(right + beside, len(points) - 1)]]
