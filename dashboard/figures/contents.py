"""A case's generation mix, and a first look at series that are about to go into one."""

from __future__ import annotations

from itertools import cycle
from typing import Any

import pandas as pd

from dashboard.figures import theme

MOST_DRAWN = len(theme.SERIES_COLOURS)

_COLOURS = {
    "Biomass": "#5c9a57",
    "Hydro": "#3f7fb8",
    "Solar": "#ecc94b",
    "Wind": "#9fd3d6",
    "Gas": "#e0915a",
    "Hard coal": "#3d434b",
    "Oil": "#a5453b",
    "Peat": "#8b6f4e",
    "Nuclear": "#9a7fb8",
    "Other": "#b9bcc0",
}
_DARK = ("Hydro", "Hard coal", "Oil", "Peat")


def mix_figure(mix: pd.DataFrame, unit: str, digits: int) -> dict[str, Any]:
    """`mix` has a row for each technology and a column for each country. The largest of each goes first."""
    totals = mix.sum().sort_values(ascending=False)
    countries, spare = [theme.plain(name) for name in totals.index], cycle(theme.SERIES_COLOURS)
    bars = [
        {
            "type": "bar",
            "orientation": "h",
            "name": theme.plain(name),
            "y": countries,
            "x": (sizes := mix.loc[name, totals.index]).round(3).tolist(),
            "text": [theme.plain(name) if size > totals.max() / 9 else "" for size in sizes],
            "textposition": "inside",
            "insidetextanchor": "middle",
            "textangle": 0,
            "textfont": {"size": 14, "color": "#fff" if name in _DARK or name not in _COLOURS else theme.INK},
            "marker": {
                "color": _COLOURS.get(name) or next(spare),
                "line": {"color": theme.PAPER, "width": 1},
            },
            "hovertemplate": f"%{{y}}: %{{x:,.{digits}f}} {unit}<extra>%{{fullData.name}}</extra>",
        }
        for name in mix.sum(axis=1).sort_values(ascending=False).index
    ]
    ends = [
        {"x": total, "y": i, "text": theme.number(total, digits // 2), "xanchor": "left", "xshift": 4}
        | {"showarrow": False}
        for i, total in enumerate(totals)
    ]
    layout = {
        "template": theme.TEMPLATE,
        "barmode": "stack",
        "bargap": 0.3,
        "annotations": ends,
        "uniformtext": {"mode": "hide", "minsize": 12},
        "legend": {"traceorder": "normal", "itemclick": False, "itemdoubleclick": False},
        "xaxis": {"title": {"text": unit}, "range": [0, 1.14 * totals.max()]},
        "yaxis": {"type": "category", "autorange": "reversed", "tickfont": {"color": theme.INK, "size": 15}},
    }
    return {"data": bars, "layout": layout}


def preview_figure(frame: pd.DataFrame) -> dict[str, Any]:
    """A line for each of the first columns, over local time. A gap in the values is a gap in the line."""
    times = frame.index.strftime("%Y-%m-%d %H:%M").tolist()
    lines = [
        {
            "type": "scatter",
            "mode": "lines" if len(frame) > 48 else "lines+markers",
            "name": theme.plain(name),
            "x": times,
            "y": frame[name].round(2).tolist(),
            "line": {"width": 1.5},
        }
        for name in frame.columns[:MOST_DRAWN]
    ]
    layout = {
        "template": theme.TEMPLATE,
        "showlegend": True,
        "hovermode": "x unified",
        "xaxis": {"showgrid": False},
    }
    return {"data": lines, "layout": layout}
