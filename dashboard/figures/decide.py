"""The curves of the page Decide: a saving as lines are added, and against the size of one factor."""

from __future__ import annotations

from collections.abc import Mapping, Sequence
from typing import Any

import plotly.graph_objects as go

from dashboard.figures import theme
from dashboard.figures.compare import KIND_COLOURS
from model.words import Unit

CURVE_COLOURS = (theme.ACCENT, theme.SCENARIO_COLOURS["all-piecewise"])
_LABEL_ROW_PX = 17


def order_figure(
    savings: Mapping[str, float], kinds: Mapping[str, str], unit: Unit, adds: Sequence[str]
) -> go.Figure:
    """`savings` holds, for each line in turn, that of the lines so far, and `adds` its own step in words."""
    names, values = [theme.plain(line) for line in savings], list(savings.values())
    steps = [after - before for before, after in zip([0, *values], values, strict=False)]
    bars = go.Bar(
        name="Balanced saving",
        x=list(range(len(names))),
        y=[step * unit.factor for step in steps],
        base=[start * unit.factor for start in (0, *values[:-1])],
        marker={
            "color": [KIND_COLOURS[kinds[line]] for line in savings],
            "opacity": [1 if step >= 0 else 0.4 for step in steps],
        },
        hovertext=[
            f"<b>{name}</b> adds {words} {unit.name}" for name, words in zip(names, adds, strict=True)
        ],
        hoverinfo="text",
    )
    level = go.Scatter(
        name="So far",
        mode="lines",
        x=[
            x
            for place in range(len(names))
            for x in (place - 0.4, min(place + 1, len(names) - 1) + 0.4, None)
        ],
        y=[y for value in values for y in (value * unit.factor, value * unit.factor, None)],
        line={"color": theme.MUTED, "width": 1},
        hoverinfo="skip",
    )
    ticks = {"tickvals": list(range(len(names))), "ticktext": names, "tickfont": {"size": 13}}
    return theme.figure(
        [level, bars],
        showlegend=False,
        bargap=0.2,
        xaxis=ticks | {"tickangle": -55 if len(names) > 4 else 0, "showgrid": False, "zeroline": False},
        yaxis={"title": f"Saving so far ({unit.name})"},
    )


def size_figure(
    curves: Mapping[str, Mapping[float, float]], marks: Mapping[str, float], chosen: float, unit: Unit
) -> go.Figure:
    """Each curve gives a saving for each size in per cent. `marks` are sizes, under their names."""
    traces = [
        go.Scatter(
            name=name,
            mode="lines+markers",
            x=list(curve),
            y=[saving * unit.factor for saving in curve.values()],
            line={"color": colour, "width": 2.5},
            marker={"size": [13 if size == chosen and colour == CURVE_COLOURS[0] else 6 for size in curve]},
            hovertemplate=f"%{{x}}%: about <b>%{{y:,.1r}} {unit.name}</b>",
        )
        for (name, curve), colour in zip(curves.items(), CURVE_COLOURS, strict=False)
    ]
    # Each name has a row of its own above the plot, so that marks of one size do not collide.
    widest = max(size for curve in curves.values() for size in curve)
    shapes: list[dict[str, Any]] = []
    labels = []
    for row, (name, size) in enumerate(sorted(marks.items(), key=lambda mark: -mark[1])):
        line = {"color": theme.MUTED, "width": 1, "dash": "dot"}
        where = {"type": "line", "x0": size, "x1": size, "yref": "paper", "line": line, "layer": "below"}
        shapes.append(where | {"y0": 0, "y1": 1})
        shapes.append(where | {"ysizemode": "pixel", "yanchor": 1, "y0": 0, "y1": _LABEL_ROW_PX * (row + 1)})
        side = "right" if size > 0.7 * widest else "left"
        place = {"x": size, "xanchor": side, "yref": "paper", "y": 1, "yanchor": "bottom", "borderpad": 0}
        words = {"text": f" {name} {size:g}% ", "font": {"size": 13}, "bgcolor": theme.PAPER}
        labels.append(place | words | {"yshift": _LABEL_ROW_PX * row, "showarrow": False})
    return theme.figure(
        traces,
        showlegend=False,
        shapes=shapes,
        annotations=labels,
        margin={"t": _LABEL_ROW_PX * len(marks) + 6},
        xaxis={"title": "Loss factor, as a share of the power sent", "ticksuffix": "%", "zeroline": False},
        yaxis={"title": f"Saving ({unit.name})"},
    )
