"""For choosing a segment length: error against solve time, and saving against length."""

from __future__ import annotations

import math
from collections.abc import Mapping, Sequence
from typing import Any

import pandas as pd

from dashboard.figures import theme
from dashboard.figures.annual import Unit
from dashboard.figures.bars import AT_THE_END, bar_marker
from dashboard.figures.year import Figure, axis, figure, listed
from model.results import paper
from model.studies.segment_lengths import Length, Timing

FEATURED_MW = 60.0  # the paper's choice
_FORMS = {False: ("LP, here", "#2f9687"), True: ("Binary form, here", "#332288")}


def length_label(length: Length) -> str:
    return "Linear" if length is None else f"{length:g} MW"


def significant(value: float) -> str:
    """Two significant digits or more, without an exponent."""
    return theme.number(value, max(0, 1 - math.floor(math.log10(value))) if value > 1e-9 else 0)


def duration(seconds: float) -> str:
    return f"{significant(seconds * 1000)} ms" if seconds < 0.9995 else f"{significant(seconds)} s"


def timing_figure(errors: Mapping[Length, float], timings: Sequence[Timing], limit_s: float) -> Figure:
    """Both axes are logarithmic. A run that hit the limit is an open arrow on the limit's line."""
    theirs = [(length, each.seconds, each.rmse_mw) for length, each in paper.TIMINGS.items()]
    traces = [_points("The paper's binary form", theirs, theme.MUTED, "diamond", "top right")]
    traces[0]["line"]["dash"] = "dot"
    for binary, (name, colour) in _FORMS.items():
        mine = [each for each in timings if each.binary == binary and errors[each.length] > 1e-9]
        for hit in (False, True):
            points = [(t.length, t.seconds, errors[t.length]) for t in mine if t.hit_limit == hit]
            if points and hit:
                trace = _points("Stopped at the limit", points, colour, "triangle-right-open", "middle left")
                trace["hovertext"] = [text.replace("<b>", "<b>more than ", 1) for text in trace["hovertext"]]
                traces.append(trace | {"mode": "markers+text", "text": [length_label(x[0]) for x in points]})
            elif points:
                # The binary form's points are level with the LP's, whose labels serve both.
                trace = _points(name, points, colour, "circle", "bottom left")
                traces.append(trace | {"mode": "lines+markers"} if binary else trace)
    shapes = []
    if any(each.hit_limit for each in timings):
        line = {"color": _FORMS[True][1], "width": 1, "dash": "dash"}
        label = {"text": f" Limit: {limit_s:g} s", "textposition": "end", "textangle": 0, "xanchor": "left"}
        label |= {"yanchor": "top"}
        place = {"x0": limit_s, "x1": limit_s, "yref": "paper", "y0": 0, "y1": 1}
        shapes.append({"type": "line", "line": line, "label": label | {"font": {"size": 14}}, **place})
    times, misses = ([value for trace in traces for value in trace[key]] for key in "xy")
    return figure(
        traces,
        shapes=shapes,
        showlegend=True,
        xaxis=_logarithmic("Time to clear one step (s)", times, 0.9),
        yaxis=_logarithmic("Mean RMSE of the fit (MW)", misses, 0.4),
    )


def _points(
    name: str, points: Sequence[tuple[Length, float, float]], colour: str, symbol: str, side: str
) -> dict[str, Any]:
    _, seconds, errors = zip(*points, strict=True)
    return {
        "type": "scatter",
        "name": name,
        "mode": "lines+markers+text",
        "x": seconds,
        "y": errors,
        "text": [
            f"<b>{length_label(mw)}: {duration(time)}</b>" if mw == FEATURED_MW else length_label(mw)
            for mw, time, _ in points
        ],
        "textposition": side,
        "textfont": {"color": colour, "size": 13},
        "cliponaxis": False,
        "line": {"color": colour, "width": 1.5},
        "marker": {"symbol": symbol, "size": 13 if "open" in symbol else 9, "color": colour},
        "hovertext": [
            f"{name}, {length_label(length)}<br><b>{duration(time)}</b>, RMSE {significant(error)} MW"
            for length, time, error in points
        ],
        "hoverinfo": "text",
    }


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
        "y": listed(savings * unit.factor, unit.digits + 3),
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
        margin={"l": 8, "r": 8, "t": 20, "b": 8},
        xaxis=axis("Segment length", type="category", range=[-0.5, len(labels) - 0.5], showgrid=False),
        yaxis=axis("Saving" if unsolved.all() else f"Saving ({unit.name})", **scale),
    )
