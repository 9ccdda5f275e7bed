"""The frame of the small charts beside the map. Fixed margins spare Plotly a second drawing at each step."""

from __future__ import annotations

from collections.abc import Iterable
from typing import Any

from dashboard.figures.map.shapes import text_width
from dashboard.figures.theme import MUTED, TEMPLATE, plain

SMALL = {"size": 13, "color": MUTED}
_LEFT_PX = 54
_KEY_PX = 350


def small_layout(key: Iterable[tuple[str, str, str]], notes: Iterable[dict[str, Any]]) -> dict[str, Any]:
    """`key` holds a symbol, its colour and its name. Plotly's own legend would take twice the room."""
    rows: list[list[str]] = [[]]
    used = 0.0
    for symbol, colour, name in key:
        width = text_width(name, 13) + 22
        if rows[-1] and used + width > _KEY_PX:
            rows.append([])
            used = 0
        used += width
        rows[-1].append(f'<span style="color:{colour}"><b>{symbol}</b></span> {plain(name)}')
    legend: dict[str, Any] = {
        "text": "<br>".join("\N{EN SPACE} ".join(row) for row in rows),
        "font": SMALL,
        "align": "left",
    }
    legend |= {"xref": "paper", "yref": "paper", "x": 0, "y": 1, "xanchor": "left", "yanchor": "bottom"}
    legend |= {"xshift": -_LEFT_PX, "yshift": 6, "showarrow": False}
    margin = {"l": _LEFT_PX, "r": 10, "t": 10 + 17 * len(rows), "b": 42, "autoexpand": False}
    return {"template": TEMPLATE, "margin": margin, "showlegend": False, "annotations": [legend, *notes]}


def axis(title: str) -> dict[str, Any]:
    heading = {"text": title, "font": SMALL, "standoff": 4}
    return {"title": heading, "tickfont": SMALL, "fixedrange": True, "automargin": False, "tickformat": ",~r"}
