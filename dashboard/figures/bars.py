"""Horizontal bars in groups, each with its value written at its end."""

from __future__ import annotations

from collections.abc import Callable, Sequence
from dataclasses import dataclass, replace
from typing import Any

import numpy as np
import pandas as pd

from dashboard.figures import theme
from dashboard.figures.theme import Figure, axis, figure, rounded
from model.words import Unit, number

GAIN, LOSS = "#2f9687", "#cc6677"
AT_THE_END = {"type": "bar", "textposition": "outside", "constraintext": "none", "cliponaxis": False}


@dataclass(frozen=True)
class Bars:
    """`values` are by row. With a colour for each row, the legend shows the hatching alone."""

    name: str
    values: pd.Series
    colour: str | Sequence[str]
    hatched: bool = False
    fewer_digits: int = 0  # for figures that were published with less precision
    signed: bool = False
    shares: pd.Series | None = None  # in per cent, written in brackets
    details: Sequence[str] | None = None  # shown on hover


def height(rows: int, bars: int = 1, below_rem: float = 18) -> str:
    """The CSS height for so many groups of so many bars. On a tall window they grow to fill the screen."""
    least = rows * (1.2 * bars + 0.7) + 5.5 if bars > 1 else max(rows, 4) * 1.25 + 3
    return f"clamp({least:.1f}rem, var(--stage) - {below_rem}rem, {least * 1.8:.1f}rem)"


def by_sign(values: pd.Series, above: str = GAIN, below: str = LOSS) -> list[str]:
    return [below if value < 0 else above for value in values]


def bar_figure(
    series: Sequence[Bars], unit: Unit, title: str = "", label: Callable[[str], str] = theme.plain
) -> Figure:
    """The rows are those of all `series`, in order. The axis has the `title`, or else the first's name."""
    rows = list(dict.fromkeys(row for bars in series for row in bars.values.index))
    words, traces = [label(row) for row in rows], list[dict[str, Any]]()
    for bars in series:
        trace = _trace(bars, rows, unit) | {"customdata": words, "showlegend": isinstance(bars.colour, str)}
        traces.append(trace)
        if len(series) > 1 and not trace["showlegend"]:
            key = trace | {"name": f"{trace['name']} ", "x": [None], "y": [None], "text": None}
            traces.append(key | {"marker": bar_marker(theme.MUTED, bars.hatched), "showlegend": True})
    drawn = [value for trace in traces for value in trace["x"] if value is not None]
    low, high = min([0, *drawn]), max([0, *drawn])
    room = (high - low) * (0.25 if series[0].shares is None else 0.48) or 1  # for the values
    # The rows are numbered, so that a name such as 2017 is not read as a number or a date.
    ticks = {"tickvals": list(range(len(rows))), "ticktext": words, "tickfont": {"color": theme.INK}}
    return figure(
        traces,
        barmode="group",
        bargap=0.28,
        bargroupgap=0.1,
        showlegend=len(series) > 1,
        legend=theme.FIXED_LEGEND,
        xaxis=axis(f"{title or series[0].name} ({unit.name})", range=[low - room * (low < 0), high + room]),
        yaxis=axis("", range=[len(rows) - 0.5, -0.5], showgrid=False, zeroline=False, **ticks),
    )


def _trace(bars: Bars, rows: list[str], unit: Unit) -> dict[str, Any]:
    values, name = bars.values.reindex(rows).to_numpy(float), theme.plain(bars.name)
    values = np.where(np.round(values * unit.factor, unit.digits) == 0, 0.0, values)  # no bars of noise
    written = replace(unit, digits=max(unit.digits - bars.fewer_digits, 0))
    texts = ["" if np.isnan(value) else written.number(value, signed=bars.signed) for value in values]
    hovers = [f"{name}: <b>{text} {unit.name}</b>" for text in texts]
    for place, row in enumerate(rows):
        texts[place] += "%" * (unit.name == "%" and bool(texts[place]))
        if bars.shares is not None and pd.notna(share := bars.shares[row]):
            texts[place] += " " + theme.coloured(f"({number(share)}%)", theme.MUTED)
        if bars.details:
            hovers[place] += f"<br>{bars.details[place]}"
    return AT_THE_END | {
        "orientation": "h",
        "name": name,
        "x": rounded(values * unit.factor, unit.digits + 3),
        "y": list(range(len(rows))),
        "offsetgroup": bars.name,
        "marker": bar_marker(bars.colour, bars.hatched),
        "text": texts,
        "textfont": {"size": 14, "color": theme.INK},
        "hovertext": hovers,
        "hovertemplate": "%{customdata}<br>%{hovertext}<extra></extra>",
    }


def scenario_row(name: str) -> str:
    """On two lines, which leaves room for the bars on a phone."""
    return theme.plain(theme.scenario_label(name)).replace(" on ", "<br>on ")


def bar_marker(colour: str | Sequence[str], hatched: bool = False) -> dict[str, Any]:
    marker = {"color": colour, "line": {"color": colour, "width": 1}}
    hatch = {"shape": "/", "size": 5, "solidity": 0.45, "bgcolor": theme.PAPER, "fgcolor": colour}
    return marker | {"pattern": hatch} if hatched else marker
