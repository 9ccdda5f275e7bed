"""The paper's problem in python-mip. Numbers in brackets are its equations.

    g          an offer's output, MW             f      a line's flow at mid-line, MW
    f⁺ₖ, f⁻ₖ   the flow within segment k         αₖ, β  a segment's slope, and the loss at zero flow
    u          a binary that opens a segment     D      a zone's load, MW

The paper's (3) puts the whole flow in one segment. Here segments fill up from zero, which gives the same
curve, and leaves an LP that needs no binaries while prices are positive.
"""

from __future__ import annotations

from dataclasses import dataclass
from itertools import pairwise

import mip
import numpy as np

from model.arrays import Floats
from model.case.losses import Fit
from model.solver.block import Hours, Market
from model.solver.cbc import new_problem
from model.solver.columns import Columns


@dataclass(frozen=True)
class Problem:
    model: mip.Model
    flows: list[mip.LinExpr]
    losses: list[mip.LinExpr]  # above each line's loss at zero flow
    balances: list[mip.Constr]  # their duals are the zonal prices


def demand(hours: Hours, bids: Floats) -> Floats:
    """The right side of (4). Wind and solar are negative load."""
    return hours.load + hours.export + bids - hours.wind - hours.solar


def build_market(columns: Columns, hour: Hours, bids: Floats) -> Problem:
    """Problem (1) for one hour: meet each zone's demand at least cost."""
    model, market, needed = new_problem(), columns.market, demand(hour, bids)[0]
    variables = add_variables(model, columns.objective(hour), *columns.bounds(hour, bids))  # (1a) to (1d)
    flows = line_sums(variables, columns, columns.sign)  # (2a), (3a)
    losses = line_sums(variables, columns, columns.slope)  # (2d), (3h)
    balances = add_balances(model, market, zone_sums(variables, columns), flows, losses, needed)  # (4)
    add_loops(model, market.loops, flows)
    return Problem(model, flows, losses, balances)


def add_variables(model: mip.Model, cost: Floats, lower: Floats, upper: Floats) -> list[mip.Var]:
    """min cᵀg, with G̲ ≤ g ≤ G̅ for offers, and each segment f⁺ₖ, f⁻ₖ cut to the hour's capacity."""
    bounds = zip(cost.tolist(), lower.tolist(), upper.tolist(), strict=True)
    return [model.add_var(obj=c, lb=low, ub=high) for c, low, high in bounds]


def line_sums(variables: list[mip.Var], columns: Columns, weights: Floats) -> list[mip.LinExpr]:
    """For each line, f = Σ f⁺ₖ - Σ f⁻ₖ with signs as weights, or Σ αₖ (f⁺ₖ + f⁻ₖ) with slopes."""
    return [mip.LinExpr(variables[part], weights[part].tolist()) for part in columns.of_line]


def zone_sums(variables: list[mip.Var], columns: Columns) -> list[mip.LinExpr]:
    """For each zone, Σ g over its generators, its orders, its shedding and its curtailment."""
    return [mip.xsum(variables[i] for i in offers) for offers in columns.of_zone]


def add_balances(
    model: mip.Model,
    market: Market,
    supply: list[mip.LinExpr],
    flows: list[mip.LinExpr],
    losses: list[mip.LinExpr],
    demand: Floats,
) -> list[mip.Constr]:
    """Σ g - Σ flows out + Σ flows in - ½ Σ losses = D + ½ Σ β, for each zone."""
    balances = []
    for zone, balance in enumerate(supply):
        for line in np.flatnonzero(market.incidence[zone]):
            balance.add_expr(flows[line], -float(market.incidence[zone, line]))
            balance.add_expr(losses[line], -0.5)  # (5)
        balances.append(model.add_constr(balance == float(demand[zone])))
    return balances


def add_loops(model: mip.Model, loops: Floats, flows: list[mip.LinExpr]) -> None:
    """Flow-based coupling: f = PTDF × net positions, which is one equation for each loop of AC lines."""
    for loop in loops:
        model.add_constr(mip.xsum(float(loop[line]) * flows[line] for line in np.flatnonzero(loop)) == 0)


def add_binaries(problem: Problem, line: int, fit: Fit, points: Floats, nudge: float) -> None:
    """One direction, one segment: (2b), (2c) and (3b) to (3g), with a binary at each inner point.

    The flow fills the stretches between `points` from left to right, and the loss may not lie above their
    chords. With every breakpoint among the points, the chords are the curve itself. `nudge` is a cost
    for each MW of flow, which settles ties.
    """
    model = problem.model
    heights = fit.loss(points) - fit.idle
    filled = [model.add_var(obj=nudge * width, ub=1) for width in np.diff(points).tolist()]
    for left, right in pairwise(filled):
        u = model.add_var(var_type=mip.BINARY)
        model.add_constr(right <= u)
        model.add_constr(u <= left)
    model.add_constr(problem.flows[line] == mip.LinExpr(filled, np.diff(points).tolist(), points[0]))
    model.add_constr(problem.losses[line] <= mip.LinExpr(filled, np.diff(heights).tolist(), heights[0]))


def build_hull(columns: Columns, hour: Hours, points: dict[int, Floats]) -> mip.Model:
    """Problem (1) with lines at a mean of `points` on their curves: f = Σ λₖ pₖ, with Σ λₖ = 1.

    That is a curve's convex hull, the tightest LP there is for a line. The variables are the offers, the
    flows of all other lines, and the weights λₖ.
    """
    model, market, bids = new_problem(), columns.market, np.zeros_like(hour.load)
    offers = add_variables(model, columns.offer_costs(hour)[0], *columns.offer_bounds(hour, bids))
    flows = [mip.LinExpr([model.add_var()], [1]) if free else mip.LinExpr() for free in market.free]
    losses = [mip.LinExpr() for _ in flows]
    weights = {line: [model.add_var() for _ in at] for line, at in points.items()}
    for line, at in points.items():
        fit = market.fits[line]
        flows[line] = mip.LinExpr(weights[line], at.tolist())
        losses[line] = mip.LinExpr(weights[line], (fit.loss(at) - fit.idle).tolist())
    add_balances(model, market, zone_sums(offers, columns), flows, losses, demand(hour, bids)[0])
    add_loops(model, market.loops, flows)
    for each in weights.values():
        model.add_constr(mip.xsum(each) == 1)
    return model
