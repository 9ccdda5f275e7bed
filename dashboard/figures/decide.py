"""The curves of the page Decide: a saving as lines are added, and against the size of one factor."""

from __future__ import annotations

from collections.abc import Mapping, Sequence
from typing import Any

import numpy as np

from dashboard.figures import theme
from dashboard.figures.canvas import Canvas
from dashboard.figures.compare import KIND_COLOURS
from dashboard.figures.theme import Figure, axis
from model.words import Unit

CURVE_COLOURS = (theme.ACCENT, theme.SCENARIO_COLOURS["all-piecewise"])
_LABEL_ROW_PX = 17


def order_figure(
    savings: Mapping[str, float], kinds: Mapping[str, str], unit: Unit, adds: Sequence[str]
) -> Figure:
    """`savings` holds, for each line in turn, that of the lines so far, and `adds` its own step in words."""
    canvas, names, places = Canvas(), [theme.plain(line) for line in savings], list(range(len(savings)))
    levels = np.array(list(savings.values())) * unit.factor
    steps = np.diff(levels, prepend=0)
    ends = [(place - 0.4, min(place + 1, places[-1]) + 0.4, np.nan) for place in places]
    canvas.line(ends, levels.repeat(3), theme.MUTED, 1, name="So far")
    colours = [KIND_COLOURS[kinds[line]] for line in savings]
    canvas.trace(
        places,
        steps,
        type="bar",
        name="Balanced saving",
        base=(levels - steps).tolist(),
        marker={"color": colours, "opacity": [1 if step >= 0 else 0.4 for step in steps]},
        hovertext=[f"<b>{name}</b> adds {add} {unit.name}" for name, add in zip(names, adds, strict=True)],
    )
    ticks = {"tickvals": places, "ticktext": names, "tickfont": {"size": 13}}
    x = ticks | {"tickangle": -55 if len(names) > 4 else 0, "showgrid": False, "zeroline": False}
    return canvas.figure(bargap=0.2, xaxis=x, yaxis=axis(f"Saving so far ({unit.name})"))


def size_figure(
    curves: Mapping[str, Mapping[float, float]], marks: Mapping[str, float], chosen: float, unit: Unit
) -> Figure:
    """Each curve gives a saving for each size in per cent. `marks` are sizes, under their names."""
    canvas, hover = Canvas(), f"%{{x}}%: about <b>%{{y:,.1r}} {unit.name}</b>"
    for (name, curve), colour in zip(curves.items(), CURVE_COLOURS, strict=False):
        dots = [13 if size == chosen and colour == CURVE_COLOURS[0] else 6 for size in curve]
        style: dict[str, Any] = {"mode": "lines+markers", "marker": {"size": dots}, "hovertemplate": hover}
        canvas.line(list(curve), [y * unit.factor for y in curve.values()], colour, 2.5, name=name, **style)
    # Each name has a row of its own above the plot, so that marks of one size do not collide.
    widest = max(size for curve in curves.values() for size in curve)
    style = {"yref": "paper", "gap": 0, "borderpad": 0, "font": {"size": 13}, "bgcolor": theme.PAPER}
    for row, (name, size) in enumerate(sorted(marks.items(), key=lambda mark: -mark[1])):
        above: dict[str, Any] = {"ysizemode": "pixel", "yanchor": 1, "y1": _LABEL_ROW_PX * (row + 1)}
        canvas.limit(size, theme.MUTED, 1, "dot", layer="below")
        canvas.limit(size, theme.MUTED, 1, "dot", layer="below", **above)
        side = "above left" if size > 0.7 * widest else "above right"
        canvas.label(size, 1, f" {name} {size:g}% ", at=side, yshift=_LABEL_ROW_PX * row, **style)
    return canvas.figure(
        margin={"t": _LABEL_ROW_PX * len(marks) + 6},
        xaxis=axis("Loss factor, as a share of the power sent", ticksuffix="%", zeroline=False),
        yaxis=axis(f"Saving ({unit.name})"),
    )
