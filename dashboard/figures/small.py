"""The frame of the small charts beside the map. Fixed margins spare Plotly a second drawing at each step."""

from __future__ import annotations

from typing import Any

from dashboard.figures.theme import MUTED, TEMPLATE

SMALL = {"size": 13, "color": MUTED}


def small_layout(legend_rows: int = 1) -> dict[str, Any]:
    legend = {"font": {"size": 13}, "itemclick": False, "itemdoubleclick": False, "bgcolor": "rgba(0,0,0,0)"}
    legend |= {"xref": "container", "yref": "container", "x": 0, "y": 1, "yanchor": "top", "tracegroupgap": 0}
    margin = {"l": 54, "r": 10, "t": 10 + 20 * legend_rows, "b": 42, "autoexpand": False}
    return {"template": TEMPLATE, "margin": margin, "showlegend": True, "legend": legend}


def axis(title: str) -> dict[str, Any]:
    heading = {"text": title, "font": SMALL, "standoff": 4}
    return {"title": heading, "tickfont": SMALL, "fixedrange": True, "automargin": False, "tickformat": ",~r"}
