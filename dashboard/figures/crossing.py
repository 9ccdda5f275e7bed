"""A zone's curves where it has no merit order alone: orders to buy and sell, or a replay's assumed supply."""

from __future__ import annotations

import math
from collections.abc import Iterable
from typing import Any

import numpy as np

from dashboard.figures.small import SMALL, axis, small_layout
from dashboard.figures.theme import ACCENT, INK, MUTED, PAPER, number
from model.explain.replayed import Replayed
from model.explain.zones import ZoneFacts

_BUYERS = "#c2601c"
_LEAST_REACH_MW = 200.0


def orders_figure(
    facts: ZoneFacts, load: float, outflow: float, limits: tuple[float, float]
) -> dict[str, Any]:
    """`outflow` is the net export with the zone's share of losses. With it, the curves cross at the price."""
    (floor, cap), price = limits, facts.price
    selling = [(floor, max(-outflow, 0.0) + sum(offer.minimum for offer in facts.offers))]
    selling += sorted((offer.cost, offer.capacity - offer.minimum) for offer in facts.offers)
    buying = [(cap, max(outflow, 0.0) + max(load, 0.0))]
    buying += sorted(((bid.cost, bid.capacity) for bid in facts.bids), reverse=True)
    cleared = max(-outflow, 0.0) + sum(offer.output for offer in facts.offers)
    reach = min(max(sum(mw for _, mw in side) for side in (selling, buying)), 2 * cleared or math.inf) or 1.0
    # Orders at any price would flatten the crossing, so the curves run off the chart there.
    near = [
        cost for cost, mw in (*selling[1:], *buying[1:]) if abs(cost - price) <= 1.5 * max(abs(price), 40)
    ]
    low, high = min(0, price, *near), max(0, price, *near)
    pad = 0.12 * (high - low) or 10
    names = ("Sellers" + " and imports" * (outflow <= -0.5), "Buyers" + " and exports" * (outflow >= 0.5))
    data = [
        _stairs(names[0], selling, cap, ACCENT),
        _stairs(names[1], buying, floor, _BUYERS),
        _point("Cleared", cleared, price, INK),
    ]
    layout = small_layout([("—", ACCENT, names[0]), ("—", _BUYERS, names[1])], [_price_note(price)])
    ranges = {"xaxis": axis("MW") | {"range": [0, 1.04 * reach], "showgrid": False}}
    ranges["yaxis"] = axis("€/MWh") | {"range": [low - pad / 2, high + pad]}
    return {"data": data, "layout": layout | ranges | {"shapes": [_price_line(price)]}}


def replay_figure(facts: Replayed) -> dict[str, Any]:
    if math.isnan(facts.price):
        hidden = {"xaxis": {"visible": False}, "yaxis": {"visible": False}}
        return {"data": [], "layout": small_layout([], []) | hidden}
    reach = max(1.6 * abs(facts.moved_mw), _LEAST_REACH_MW)
    sides = np.array([-reach, reach])
    supply = {
        "type": "scatter",
        "mode": "lines",
        "name": "Assumed supply",
        "x": (facts.observed_mw + sides).round(1).tolist(),
        "y": (facts.observed_price + facts.slope * sides).round(3).tolist(),
        "line": {"color": ACCENT, "width": 2},
        "hoverinfo": "skip",
    }
    ring = {"size": 17, "color": PAPER, "line": {"color": MUTED, "width": 2}}
    data = [
        supply,
        _point("Observed", facts.observed_mw, facts.observed_price, MUTED) | {"marker": ring},
        _point("Replayed", facts.cleared_mw, facts.price, INK),
    ]
    key = [("—", ACCENT, "Assumed supply"), ("○", MUTED, "Observed"), ("●", INK, "Replayed")]
    axes = {"xaxis": axis("Supply less demand, MW") | {"showgrid": False}, "yaxis": axis("€/MWh")}
    layout = small_layout(key, [_price_note(facts.price)]) | axes
    return {"data": data, "layout": layout | {"shapes": [_price_line(facts.price)]}}


def _stairs(name: str, steps: Iterable[tuple[float, float]], end: float, colour: str) -> dict[str, Any]:
    prices, amounts = zip(*steps, strict=True)
    return {
        "type": "scatter",
        "mode": "lines",
        "name": name,
        "x": np.cumsum([0, *amounts]).round(3).tolist(),
        "y": [*prices, end],
        "line": {"color": colour, "width": 2, "shape": "hv"},
        "hovertemplate": f"{name}: %{{y:,.2f}} €/MWh from %{{x:,.0f}} MW<extra></extra>",
    }


def _point(name: str, mw: float, price: float, colour: str) -> dict[str, Any]:
    return {
        "type": "scatter",
        "mode": "markers",
        "name": name,
        "x": [mw],
        "y": [price],
        "marker": {"size": 11, "color": colour, "line": {"color": PAPER, "width": 2}},
        "hovertemplate": f"{name}: %{{x:,.0f}} MW at %{{y:,.2f}} €/MWh<extra></extra>",
    }


def _price_note(price: float) -> dict[str, Any]:
    place = {"xref": "paper", "x": 0, "y": price, "xanchor": "left", "yanchor": "bottom"}
    return place | {"text": f"<b>{number(price, 2)}</b>", "font": SMALL | {"color": INK}, "showarrow": False}


def _price_line(price: float) -> dict[str, Any]:
    place = {"type": "line", "xref": "paper", "x0": 0, "x1": 1, "y0": price, "y1": price, "layer": "below"}
    return place | {"line": {"color": INK, "width": 1, "dash": "5px,3px"}}
