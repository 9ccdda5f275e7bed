"""A zone's merit order by technology, with the point at which it clears."""

from __future__ import annotations

from collections import defaultdict
from typing import Any

from dashboard.figures.small import SMALL, axis, small_layout
from dashboard.figures.theme import INK, MUTED, PAPER, SERIES_COLOURS, number, plain
from model.explain.offers import Offer, Source
from model.explain.zones import ZoneFacts

# By a word in the technology's name, so that a fuel keeps its colour from zone to zone.
_COLOURS = {
    "wind": "#44aa99",
    "solar": "#e8c33c",
    "river": "#7cc0e8",
    "hydro": "#2f6fb0",
    "nuclear": "#8a6bbd",
    "gas": "#e0793c",
    "coal": "#4a4541",
    "oil": "#9b1d3a",
    "peat": "#9c7a4e",
    "bio": "#5d9a3a",
    "other": "#9aa0a8",
}
_SHORT = {"Hydro Water Reservoir": "Reservoir", "Hydro Run-of-river": "Run-of-river"}


def merit_figure(facts: ZoneFacts, load: float) -> dict[str, Any]:
    """Accepted MW are solid and the rest pale. Wind and solar at the floor are a thin band on the axis."""
    price, cleared = facts.price, sum(offer.output for offer in facts.offers)
    costs = [offer.cost for offer in facts.offers if offer.source is Source.GENERATOR]
    top = max(min(max(costs, default=0), 2.5 * max(price, min(costs, default=0), 0) or 100), price, 1)
    bottom = min(0, price, *costs)
    span = top - bottom
    bars: dict[str, list[tuple[float, float, float, bool, str]]] = defaultdict(list)
    end = 0.0
    for offer, mw, accepted in _pieces(facts.offers):
        height = offer.cost if offer.cost >= bottom - 1e-4 and abs(offer.cost) > span / 25 else span / 25
        bars[offer.technology].append((end + mw / 2, mw, height, accepted, _hover(offer)))
        end += mw
    data = [_bars(name, rows, place) for place, (name, rows) in enumerate(bars.items())]
    reach = max(end, load, 1) * 1.02
    guide = {"type": "scatter", "mode": "lines", "hoverinfo": "skip"}
    ceiling = top + 0.16 * span
    data += [
        guide | {"name": "load", "x": [load] * 2, "y": [bottom, ceiling], "line": _dashed(MUTED, "2px,3px")},
        guide | {"name": "price", "x": [0, reach], "y": [price] * 2, "line": _dashed(INK, "5px,3px")},
        guide
        | {"name": "clearing point", "mode": "markers", "x": [cleared], "y": [price], "cliponaxis": False}
        | {"marker": {"size": 11, "color": INK, "line": {"color": PAPER, "width": 2}}},
    ]
    note = {"showarrow": False, "font": SMALL}
    side = "right" if load > 0.85 * reach else "left"
    notes = [
        note | {"text": "Load", "x": load, "y": ceiling, "xanchor": side, "yanchor": "top"},
        note
        | {"text": f"<b>{number(price, 2)}</b>", "font": {"size": 13, "color": INK}}
        | {"x": 0, "y": price, "xanchor": "left", "yanchor": "bottom"},
    ]
    key = [("■", bar["marker"]["color"], _short(name)) for name, bar in zip(bars, data, strict=False)]
    layout = small_layout(key, notes) | {
        "barmode": "overlay",
        "xaxis": axis("Supply, cheapest first, MW") | {"range": [0, reach], "showgrid": False},
        "yaxis": axis("€/MWh") | {"range": [bottom - 0.06 * span * (bottom < 0), ceiling]},
    }
    return {"data": data, "layout": layout}


def _pieces(offers: tuple[Offer, ...]) -> list[tuple[Offer, float, bool]]:
    """All that is accepted comes first, so the clearing point is where solid turns to pale."""
    by_cost = sorted(offers, key=lambda offer: offer.cost)
    pieces = [(offer, offer.minimum, True) for offer in by_cost]
    pieces += [(offer, offer.output - offer.minimum, True) for offer in by_cost]
    pieces += [(offer, offer.capacity - offer.output, False) for offer in by_cost]
    return [piece for piece in pieces if piece[1] > 1e-4]


def _short(technology: str) -> str:
    return _SHORT.get(technology, technology.removeprefix("Fossil "))


def _hover(offer: Offer) -> str:
    name = plain(offer.name if offer.name == offer.technology else f"{offer.name} · {offer.technology}")
    return f"{name}<br>{number(offer.output)} of {number(offer.capacity)} MW at {number(offer.cost, 2)} €/MWh"


def _bars(technology: str, rows: list[tuple[float, float, float, bool, str]], place: int) -> dict[str, Any]:
    middles, widths, heights, accepted, hovers = zip(*rows, strict=True)
    spare = SERIES_COLOURS[place % len(SERIES_COLOURS)]
    colour = next((colour for word, colour in _COLOURS.items() if word in technology.lower()), spare)
    return {
        "type": "bar",
        "name": plain(technology),
        "x": [round(mw, 3) for mw in middles],
        "width": [round(mw, 3) for mw in widths],
        "y": [round(cost, 2) for cost in heights],
        "marker": {
            "color": colour,
            "opacity": [1 if each else 0.35 for each in accepted],
            "line": {"width": 0},
        },
        "hovertext": list(hovers),
        "hoverinfo": "text",
    }


def _dashed(colour: str, dash: str) -> dict[str, Any]:
    return {"color": colour, "width": 1.2, "dash": dash}
