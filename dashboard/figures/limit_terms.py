"""A limit's value, as what each of its lines and zones puts on it."""

from __future__ import annotations

from dashboard.figures.canvas import SmallCanvas
from dashboard.figures.map.layers import AC, LIMIT
from dashboard.figures.theme import Figure, number, plain
from model.explain.hour import Limit
from model.explain.limits import LimitTerm

_RELIEF = "#aab0b8"
_MOST_BARS = 6
_LONGEST_NAME = 14


def terms_figure(terms: list[LimitTerm], limit: Limit | None) -> Figure:
    """Each bar starts where the last one ends, so that together they reach the value."""
    shown = terms if len(terms) <= _MOST_BARS else terms[: _MOST_BARS - 1]
    bars = [(each.name, each.value, f"{each.weight:.3g} × {number(each.mw)} MW") for each in shown]
    if rest := terms[len(shown) :]:
        bars.append((f"{len(rest)} others", sum(each.value for each in rest), "Together"))
    values = [value for _, value, _ in bars]
    canvas, places = SmallCanvas(), list(range(len(bars)))
    canvas.trace(
        values,
        places,
        type="bar",
        name="terms",
        orientation="h",
        base=[round(sum(values[:place]), 2) for place in places],
        width=0.6,
        marker={"color": [AC if value >= 0 else _RELIEF for value in values]},
        hovertext=[f"{plain(name)}<br>{working}: {number(value)} MW" for name, value, working in bars],
    )
    if limit:
        canvas.limit(limit.max, LIMIT)
    canvas.key = [("■", AC, "Puts on it"), ("■", _RELIEF, "Takes off it"), ("┆", LIMIT, "Maximum")]
    canvas.left_px = 104
    names = [name if len(name) <= _LONGEST_NAME else f"{name[: _LONGEST_NAME - 1]}…" for name, _, _ in bars]
    y = {"tickvals": places, "ticktext": list(map(plain, names)), "showgrid": False, "zeroline": False}
    rows = [max(len(bars), 1) - 0.5, -0.5]
    canvas.axes("Weight × flow or net export, MW", None, "", rows, xaxis={"showgrid": True}, yaxis=y)
    return canvas.figure()
