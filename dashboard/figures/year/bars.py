"""Horizontal bars in groups, each with its value written at its end."""

from __future__ import annotations

from collections.abc import Mapping, Sequence
from dataclasses import dataclass, replace
from typing import Any

import numpy as np
import pandas as pd

from dashboard.figures import theme
from dashboard.figures.annual import Unit
from dashboard.figures.year import Figure, axis, figure, listed, rows_axis


@dataclass(frozen=True)
class Bars:
    """`values` are by row. With a colour for each row, the legend shows the hatching alone."""

    name: str
    values: pd.Series
    colour: str | Sequence[str]
    hatched: bool = False
    fewer_digits: int = 0  # for figures that were published with less precision
    pale: bool = False


def height(rows: int, bars: int) -> str:
    """The CSS height that suits so many groups of so many bars."""
    each = 1.2 * bars + 0.7
    return f"clamp({rows * each + 5.5:.1f}rem, var(--stage) - 18rem, {rows * each * 1.8 + 5.5:.1f}rem)"


def bar_figure(labels: Mapping[str, str], series: Sequence[Bars], unit: Unit, title: str) -> Figure:
    """`labels` holds the rows in order, with their words, which may contain Plotly's markup."""
    traces: list[dict[str, Any]] = []
    words = list(labels.values())
    for bars in series:
        values = bars.values.reindex(list(labels)).to_numpy(float)
        values = np.where(np.round(values * unit.factor, unit.digits) == 0, 0.0, values)  # no bars of noise
        written = replace(unit, digits=max(unit.digits - bars.fewer_digits, 0))
        one_colour = isinstance(bars.colour, str)
        traces.append(
            {
                "type": "bar",
                "orientation": "h",
                "name": theme.plain(bars.name),
                "x": listed(values * unit.factor, unit.digits + 3),
                "y": list(range(len(words))),
                "offsetgroup": bars.name,
                "marker": bar_marker(bars.colour, bars.hatched),
                "opacity": 0.5 if bars.pale else 1,
                "text": ["" if np.isnan(value) else written.number(value) for value in values],
                "textposition": "outside",
                "textfont": {"size": 14},
                "constraintext": "none",
                "cliponaxis": False,
                "customdata": words,
                "hovertemplate": f"%{{customdata}}<br>{theme.plain(bars.name)}: "
                f"<b>%{{text}} {unit.name}</b><extra></extra>",
                "showlegend": one_colour,
            }
        )
        if not one_colour:
            key = {
                "x": [None],
                "y": [None],
                "marker": bar_marker(theme.MUTED, bars.hatched),
                "showlegend": True,
            }
            traces.append(traces[-1] | key | {"name": f"{traces[-1]['name']} ", "text": None})
    drawn = [value for trace in traces for value in trace["x"] if value is not None]
    low, high = min([0, *drawn]), max([0, *drawn])
    room = (high - low) * 0.22 or 1  # for the values
    return figure(
        traces,
        barmode="group",
        bargap=0.28,
        bargroupgap=0.1,
        showlegend=len(series) > 1,
        legend={"itemclick": False, "itemdoubleclick": False},
        xaxis=axis(f"{title} ({unit.name})", range=[low - room * (low < 0), high + room]),
        yaxis=rows_axis(words) | {"fixedrange": True},
    )


def scenario_labels(names: Sequence[str] | pd.Index) -> dict[str, str]:
    """On two lines, which leaves room for the bars on a phone."""
    return {name: theme.plain(theme.scenario_label(name)).replace(" on ", "<br>on ") for name in names}


def bar_marker(colour: str | Sequence[str], hatched: bool) -> dict[str, Any]:
    marker = {"color": colour, "line": {"color": colour, "width": 1}}
    hatch = {"shape": "/", "size": 5, "solidity": 0.45, "bgcolor": theme.PAPER, "fgcolor": colour}
    return marker | {"pattern": hatch} if hatched else marker
