"""For choosing a segment length: error against solve time, and saving against length."""

from __future__ import annotations

import math
from collections.abc import Mapping, Sequence
from typing import Any

import pandas as pd

from dashboard.figures import theme
from dashboard.figures.bars import AT_THE_END, bar_marker
from dashboard.figures.canvas import Canvas
from dashboard.figures.theme import Figure, axis, figure, rounded
from model.results import paper
from model.studies.segment_lengths import Length, Timing
from model.words import Unit

FEATURED_MW = 60.0  # the paper's choice
_FORMS = {False: ("LP, here", "#2f9687"), True: ("Binary form, here", "#332288")}
_STOPPED = "triangle-right-open"
_Point = tuple[Length, float, float]  # with its seconds, and its error in MW


def length_label(length: Length) -> str:
    return "Linear" if length is None else f"{length:g} MW"


def significant(value: float) -> str:
    """Two significant digits or more, without an exponent."""
    return theme.number(value, max(0, 1 - math.floor(math.log10(value))) if value > 1e-9 else 0)


def duration(seconds: float) -> str:
    return f"{significant(seconds * 1000)} ms" if seconds < 0.9995 else f"{significant(seconds)} s"


def timing_figure(errors: Mapping[Length, float], timings: Sequence[Timing], limit_s: float) -> Figure:
    """Both axes are logarithmic. A run that hit the limit is an open arrow on the limit's line."""
    canvas = Canvas()
    theirs = [(length, each.seconds, each.rmse_mw) for length, each in paper.TIMINGS.items()]
    _points(canvas, "The paper's binary form", theirs, theme.MUTED, "diamond", "top right", dash="dot")
    for binary, (name, colour) in _FORMS.items():
        mine = [each for each in timings if each.binary == binary and errors[each.length] > 1e-9]
        if solved := [(t.length, t.seconds, errors[t.length]) for t in mine if not t.hit_limit]:
            # The binary form's points are level with the LP's, whose labels serve both.
            mode = "lines+markers" if binary else "lines+markers+text"
            _points(canvas, name, solved, colour, "circle", "bottom left", mode=mode)
        if stopped := [(t.length, t.seconds, errors[t.length]) for t in mine if t.hit_limit]:
            style = {"mode": "markers+text", "text": [length_label(length) for length, _, _ in stopped]}
            _points(canvas, "Stopped at the limit", stopped, colour, _STOPPED, "middle left", **style)
    if any(each.hit_limit for each in timings):
        place = {"textposition": "end", "textangle": 0, "xanchor": "left", "yanchor": "top"}
        canvas.limit(limit_s, _FORMS[True][1], 1, "dash", label=place | {"text": f" Limit: {limit_s:g} s"})
    times, misses = ([value for trace in canvas.data for value in trace[key]] for key in "xy")
    return canvas.figure(
        showlegend=True,
        xaxis=_logarithmic("Time to clear one step (s)", times, 0.9),
        yaxis=_logarithmic("Mean RMSE of the fit (MW)", misses, 0.4),
    )


def _points(
    canvas: Canvas, name: str, points: list[_Point], colour: str, symbol: str, side: str, **more: Any
) -> None:
    _, seconds, errors = zip(*points, strict=True)
    size, bound = (13, "more than ") if symbol == _STOPPED else (9, "")
    style: dict[str, Any] = {
        "mode": "lines+markers+text",
        "text": [
            f"<b>{length_label(mw)}: {duration(time)}</b>" if mw == FEATURED_MW else length_label(mw)
            for mw, time, _ in points
        ],
        "textposition": side,
        "textfont": {"color": colour, "size": 13},
        "marker": {"symbol": symbol, "size": size, "color": colour},
        "hovertext": [
            f"{name}, {length_label(length)}<br><b>{bound}{duration(time)}</b>, RMSE {significant(error)} MW"
            for length, time, error in points
        ],
    }
    canvas.line(seconds, errors, colour, 1.5, name=name, cliponaxis=False, **style | more)


def _logarithmic(title: str, values: Sequence[float], room: float) -> dict[str, Any]:
    low, high = math.log10(min(values)) - room, math.log10(max(values)) + room
    powers = range(math.ceil(low), math.floor(high) + 1)
    every = 1 if len(powers) < 7 else 2  # more would touch on a phone
    words = ["" if power % every else theme.number(10.0**power, max(0, -power)) for power in powers]
    return axis(title, type="log", range=[low, high], tickvals=[10.0**p for p in powers], ticktext=words)


def saving_figure(table: pd.DataFrame, lines: str, unit: Unit) -> Figure:
    """`table` has a row for each length's label, linear first, with NaN while a year is unsolved."""
    linear, piecewise = (theme.scenario_colour(f"{lines}-{kind}") for kind in ("linear", "piecewise"))
    labels, colours = list(table.index), [linear, *[piecewise] * (len(table) - 1)]
    hover = f"%{{x}}<br>%{{fullData.name}}: <b>%{{y:,.{unit.digits}f}} {unit.name}</b><extra></extra>"

    savings = table["balanced_saving_meur"]
    bars = AT_THE_END | {
        "name": "Saving",
        "x": labels,
        "y": rounded(savings * unit.factor, unit.digits + 3),
        "marker": bar_marker(colours),
        "hovertemplate": hover,
        "text": ["" if math.isnan(v) else f"<b>{unit.number(v)}</b>" for v in savings],
    }
    unsolved = savings.isna()
    scale = {"range": [0, 1], "showticklabels": False} if unsolved.all() else {"rangemode": "tozero"}
    return figure(
        [bars],
        showlegend=False,
        bargap=0.35,
        margin={"t": 20},
        xaxis=axis("Segment length", type="category", range=[-0.5, len(labels) - 0.5], showgrid=False),
        yaxis=axis("Saving" if unsolved.all() else f"Saving ({unit.name})", **scale),
    )
