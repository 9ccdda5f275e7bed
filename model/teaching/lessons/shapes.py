"""The curves and regions in the lessons' pictures, from the one row of a cleared lesson's results."""

from __future__ import annotations

from dataclasses import dataclass

import numpy as np

from model.arrays import Floats
from model.results.results import Results
from model.solver.inputs import merit_order


@dataclass(frozen=True)
class MarginalTrade:
    """What one more MW from the cheap zone to the dear one costs and saves, on each stretch of `edges`."""

    exporter: str
    importer: str
    edges: Floats
    cost: Floats
    worth: Floats


def trade(apart: Results) -> MarginalTrade:
    """From the two zones' merit orders, starting where they stand without trade."""
    case = apart.case
    exporter, importer = apart.price.iloc[0].sort_values(kind="stable").index
    offers, output = merit_order(case), apart.dispatch(int(apart.rows[0]))
    more, less = offers[offers["zone"] == exporter], offers[offers["zone"] == importer][::-1]
    ups = np.cumsum([apart.curtailed[exporter].iloc[0], *(more["capacity"] - output[more.index])])
    downs = np.cumsum([apart.shed[importer].iloc[0], *(output[less.index] - less["minimum"])])
    edges = np.unique(np.concatenate([[0], ups, downs]).round(6))
    edges = edges[edges <= min(ups[-1], downs[-1]) + 1e-6]
    middles = (edges[:-1] + edges[1:]) / 2
    cost = np.array([case.wind_price, *more["cost"]])[np.searchsorted(ups, middles)]
    worth = np.array([case.price_cap, *less["cost"]])[np.searchsorted(downs, middles)]
    return MarginalTrade(exporter, importer, edges, cost, worth)


def idle_band(results: Results, line: str) -> tuple[float, float]:
    """The price rises along a line between which no flow pays for its loss, at its `from` zone's price."""
    alpha = results.fits[line].first_slope
    price = float(results.price[results.case.lines["from"][line]].iloc[0])
    return -alpha * price / (1 + alpha / 2), alpha * price / (1 - alpha / 2)


def loss_region(results: Results, line: str) -> tuple[Floats, Floats, Floats]:
    """Flows, the loss curve, and the most that the relaxation can lose by filling segments out of turn."""
    fit = results.fits[line]
    forward, backward = float(results.forward[line].iloc[0]), float(results.backward[line].iloc[0])
    corners = np.concatenate([-fit.breakpoints(backward), fit.breakpoints(forward)])
    flows = np.unique(np.concatenate([corners, forward - backward - corners]))
    return (
        flows,
        fit.loss(flows),
        fit.loss(forward) + fit.loss(backward) - fit.loss(forward - backward - flows),
    )
