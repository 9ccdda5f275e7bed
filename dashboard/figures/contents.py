"""A case's generation mix, and a first look at series that are about to go into one."""

from __future__ import annotations

import pandas as pd

from dashboard.figures import theme

MOST_DRAWN = len(theme.SERIES_COLOURS)


def _lettering(colour: str) -> str:
    """Black or white, whichever has more contrast. Plotly's own dark grey is too weak on a middle tone."""
    red, green, blue = ((part / 255) ** 2.2 for part in bytes.fromhex(colour[1:]))
    return "black" if 0.2126 * red + 0.7152 * green + 0.0722 * blue > 0.18 else "white"


def mix_figure(mix: pd.DataFrame, unit: str, digits: int) -> theme.Figure:
    """`mix` has a row for each technology and a column for each country. The largest of each goes first."""
    totals = mix.sum().sort_values(ascending=False)
    countries = [theme.plain(name) for name in totals.index]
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
            "textfont": {"size": 14, "color": _lettering(colour := theme.fuel_colour(name, place))},
            "marker": {"color": colour, "line": {"color": theme.PAPER, "width": 1}},
            "hovertemplate": f"%{{y}}: %{{x:,.{digits}f}} {unit}<extra>%{{fullData.name}}</extra>",
        }
        for place, name in enumerate(mix.sum(axis=1).sort_values(ascending=False).index)
    ]
    ends = [
        {"x": total, "y": i, "text": theme.number(total, digits // 2), "xanchor": "left", "xshift": 4}
        | {"showarrow": False}
        for i, total in enumerate(totals)
    ]
    return theme.figure(
        bars,
        barmode="stack",
        bargap=0.3,
        annotations=ends,
        uniformtext={"mode": "hide", "minsize": 12},
        legend=theme.FIXED_LEGEND | {"traceorder": "normal"},
        xaxis=theme.axis(unit, range=[0, 1.14 * totals.max()]),
        yaxis={"type": "category", "autorange": "reversed", "tickfont": {"color": theme.INK, "size": 15}},
    )


def preview_figure(frame: pd.DataFrame) -> theme.Figure:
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
    return theme.figure(lines, showlegend=True, hovermode="x unified", xaxis={"showgrid": False})
