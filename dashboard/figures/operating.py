"""One line's point on its loss curve: what it really loses, and what the market buys."""

from __future__ import annotations

from typing import Any

import numpy as np

from dashboard.figures.map.layers import LIMIT
from dashboard.figures.small import SMALL, axis, small_layout
from dashboard.figures.theme import INK, PAPER
from model.explain.lines import Buyer, LineFacts

_MOST_DOTS = 40  # breakpoints


def operating_figure(facts: LineFacts, capacity: float, colour: str) -> dict[str, Any]:
    """`capacity` is the line's usual one, which sets the axis where the hour's is lower."""
    flow, fit, at = facts.flow, facts.fit, facts.margin
    wanted = max(capacity, at.upper if at else 0, flow, 1)
    reach = min(wanted, max(3 * flow, 10_000))  # some lines are unlimited in effect
    flows = np.linspace(0, reach, 41)
    data = [_trace("True loss", flows, facts.curve.loss(flows), line={"color": INK, "width": 1.5})]
    if fit:
        points = fit.breakpoints(reach)
        dots = 2 < len(points) <= _MOST_DOTS
        points = points if len(points) <= 4 * _MOST_DOTS else flows
        style = {"mode": "lines+markers" if dots else "lines", "marker": {"size": 5}}
        data.append(
            _trace("Loss factor", points, fit.loss(points), line={"color": colour, "width": 2}, **style)
        )
    if facts.buyer is not Buyer.NOBODY:
        ring = {"size": 16, "color": PAPER, "line": {"color": colour, "width": 2.5}}
        data.append(_trace("Bought", [flow], [facts.market_loss], mode="markers", marker=ring))
    data.append(
        _trace("Lost", [flow], [facts.physical_loss], mode="markers", marker={"size": 8, "color": INK})
    )
    bounds = {"Capacity": at.upper, **({"Minimum": at.lower} if at.lower > 0 else {})} if at else {}
    bounds = {name: mw for name, mw in bounds.items() if 0 <= mw <= reach}
    notes = [
        {"text": name, "x": mw, "yref": "paper", "showarrow": False, "font": SMALL | {"color": LIMIT}}
        | ({"xanchor": "right", "y": height} if mw > 0.6 * reach else {"xanchor": "left", "y": 1 - height})
        for (name, mw), height in zip(bounds.items(), (0.04, 0.2), strict=False)
    ]
    key = [("—", INK, "True loss"), ("—", colour, "Loss factor"), ("●", INK, "Lost"), ("○", colour, "Bought")]
    drawn = {trace["name"] for trace in data}
    layout = small_layout([entry for entry in key if entry[2] in drawn], notes) | {
        "xaxis": axis("Flow, MW") | {"range": [0, reach * 1.04], "showgrid": False},
        "yaxis": axis("Loss, MW") | {"rangemode": "tozero"},
        "shapes": [
            {"type": "line", "x0": mw, "x1": mw, "yref": "paper", "y0": 0, "y1": 1, "layer": "below"}
            | {"line": {"color": LIMIT, "width": 1.2, "dash": "4px,3px"}}
            for mw in bounds.values()
        ],
    }
    return {"data": data, "layout": layout}


def _trace(name: str, flows: Any, losses: Any, **style: Any) -> dict[str, Any]:
    return {
        "type": "scatter",
        "mode": "lines",
        "name": name,
        "x": np.round(flows, 2).tolist(),
        "y": np.round(losses, 3).tolist(),
        "cliponaxis": False,
        "hovertemplate": f"{name}: %{{y:,.1f}} MW at %{{x:,.0f}} MW<extra></extra>",
    } | style
