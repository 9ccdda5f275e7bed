"""The paper's problem in python-mip. Numbers in brackets are its equations.

    g          an offer's output, MW             f      a line's flow at mid-line, MW
    f⁺ₖ, f⁻ₖ   the flow within segment k         αₖ, β  a segment's slope, and the loss at zero flow
    u          a binary that opens a segment     D      a zone's load, MW
    w          a limit's weight on a flow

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
from model.solver.names import Names


@dataclass(frozen=True)
class MarketModel:
    model: mip.Model
    flows: list[mip.LinExpr]
    losses: list[mip.LinExpr]  # above each line's loss at zero flow
    balances: list[mip.Constr]  # their duals are the zonal prices
    sales: list[mip.LinExpr]  # by each neighbour that answers to price, beyond its fixed exchange
    names: Names


def demand(hours: Hours, bids: Floats) -> Floats:
    """The right side of (4). Wind and solar are negative load."""
    return hours.load + hours.export + bids - hours.wind - hours.solar


def build_market(columns: Columns, hour: Hours, bids: Floats, names: Names | None = None) -> MarketModel:
    """Problem (1) for one hour: meet each zone's demand at least cost. `add_limits` completes it."""
    model, names = new_problem(), names or Names.numbered(columns)
    cost, bounds = columns.objective(hour), columns.bounds(hour, bids)
    variables = add_variables(model, names.variables, cost, *bounds)  # (1a) to (1d)
    flows = line_sums(variables, columns, columns.sign)  # (2a), (3a)
    losses = line_sums(variables, columns, columns.slope)  # (2d), (3h)
    return add_grid(model, names, columns, variables, flows, losses, demand(hour, bids)[0])


def add_grid(
    model: mip.Model,
    names: Names,
    columns: Columns,
    offers: list[mip.Var],
    flows: list[mip.LinExpr],
    losses: list[mip.LinExpr],
    demand: Floats,
) -> MarketModel:
    """The rules that join the zones. They are the same however a line's loss is written."""
    market, supply = columns.market, offer_sums(offers, columns.of_zone)
    balances = add_balances(model, names.zones, market, supply, flows, losses, demand)  # (4)
    add_loops(model, market.loops, flows)
    return MarketModel(model, flows, losses, balances, offer_sums(offers, columns.of_neighbour), names)


def add_variables(
    model: mip.Model, names: list[str], cost: Floats, lower: Floats, upper: Floats
) -> list[mip.Var]:
    """min cᵀg, with G̲ ≤ g ≤ G̅ for offers, and each segment f⁺ₖ, f⁻ₖ cut to the hour's capacity."""
    bounds = zip(names, cost.tolist(), lower.tolist(), upper.tolist(), strict=True)
    return [model.add_var(name, obj=c, lb=low, ub=high) for name, c, low, high in bounds]


def line_sums(variables: list[mip.Var], columns: Columns, weights: Floats) -> list[mip.LinExpr]:
    """For each line, f = Σ f⁺ₖ - Σ f⁻ₖ with signs as weights, or Σ αₖ (f⁺ₖ + f⁻ₖ) with slopes."""
    return [mip.LinExpr(variables[part], weights[part].tolist()) for part in columns.of_line]


def offer_sums(variables: list[mip.Var], groups: list[list[int]]) -> list[mip.LinExpr]:
    """Σ g over each group, such as a zone's generators, orders, shedding and curtailment."""
    return [mip.xsum(variables[i] for i in offers) for offers in groups]


def add_balances(
    model: mip.Model,
    zones: list[str],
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
        balances.append(model.add_constr(balance == float(demand[zone]), f"balance_{zones[zone]}"))
    return balances


def add_loops(model: mip.Model, loops: Floats, flows: list[mip.LinExpr]) -> None:
    """Flow-based coupling: f = PTDF × net positions, which is one equation for each loop of AC lines."""
    for number, loop in enumerate(loops, 1):
        model.add_constr(weighted_sum(loop, flows) == 0, f"loop_{number}")


def add_limits(problem: MarketModel, market: Market, hour: Hours) -> dict[int, mip.Constr]:
    """Σ w f ≤ max, for each of the hour's limits. Their duals are minus the shadow prices."""
    weights, max_mw = market.limit_weights[hour.limits[0]], hour.limit_max[0]
    flows, names = add_flow_variables(problem, above=1), problem.names.limits
    return {
        limit: problem.model.add_constr(
            weighted_sum(weights[limit], flows) <= float(max_mw[limit]), f"limit_{names[limit]}"
        )
        for limit in np.flatnonzero(np.isfinite(max_mw)).tolist()
    }


def add_flow_variables(problem: MarketModel, above: int) -> list[mip.LinExpr]:
    """f as one variable, where it sums more than `above`, so that a limit need not list every segment."""
    model, flows = problem.model, [*problem.flows, *problem.sales]
    for place, (name, flow) in enumerate(zip(problem.names.flows, flows, strict=True)):
        if len(flow.expr) > above:
            flows[place] = mip.LinExpr([model.add_var(name, lb=-mip.INF)], [1])
            model.add_constr(flows[place] == flow, f"sum_{name}")
    return flows


def weighted_sum(weights: Floats, terms: list[mip.LinExpr]) -> mip.LinExpr:
    return mip.xsum(float(weights[i]) * terms[i] for i in np.flatnonzero(weights).tolist())


def add_binaries(problem: MarketModel, line: int, fit: Fit, points: Floats, nudge: float) -> None:
    """One direction, one segment: (2b), (2c) and (3b) to (3g), with a binary at each inner point.

    The flow fills the stretches between `points` from left to right, and the loss may not lie above their
    chords. With every breakpoint among the points, the chords are the curve itself. `nudge` is a cost
    for each MW of flow, which settles ties.
    """
    model, name = problem.model, problem.names.lines[line]
    widths, heights = np.diff(points).tolist(), fit.loss(points) - fit.idle
    filled = [model.add_var(f"filled_{name}_{k}", obj=nudge * mw, ub=1) for k, mw in enumerate(widths, 1)]
    for k, (left, right) in enumerate(pairwise(filled), 1):
        u = model.add_var(f"full_{name}_{k}", var_type=mip.BINARY)
        model.add_constr(right <= u, f"opens_{name}_{k}")
        model.add_constr(u <= left, f"fills_{name}_{k}")
    chords = mip.LinExpr(filled, np.diff(heights).tolist(), heights[0])
    model.add_constr(problem.flows[line] == mip.LinExpr(filled, widths, points[0]), f"stretches_{name}")
    model.add_constr(problem.losses[line] <= chords, f"chords_{name}")


def build_hull(columns: Columns, hour: Hours, points: dict[int, Floats]) -> MarketModel:
    """Problem (1) with lines at a mean of `points` on their curves: f = Σ λₖ pₖ, with Σ λₖ = 1.

    That is a curve's convex hull, the tightest LP there is for a line. The variables are the offers, the
    flows of all other lines, and the weights λₖ.
    """
    model, market, bids = new_problem(), columns.market, np.zeros_like(hour.load)
    names, cost = Names.numbered(columns), columns.offer_costs(hour)[0]
    (lower,), (upper,) = columns.offer_bounds(hour, bids)
    offers = add_variables(model, names.variables[columns.offers], cost, lower, upper)
    flows = [mip.LinExpr([model.add_var()], [1]) if free else mip.LinExpr() for free in market.free]
    losses = [mip.LinExpr() for _ in flows]
    weights = {line: [model.add_var() for _ in at] for line, at in points.items()}
    for line, at in points.items():
        fit = market.fits[line]
        flows[line] = mip.LinExpr(weights[line], at.tolist())
        losses[line] = mip.LinExpr(weights[line], (fit.loss(at) - fit.idle).tolist())
    problem = add_grid(model, names, columns, offers, flows, losses, demand(hour, bids)[0])
    for each in weights.values():
        model.add_constr(mip.xsum(each) == 1)
    return problem
