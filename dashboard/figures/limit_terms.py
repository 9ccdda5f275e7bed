"""A limit's value, as what each of its lines and zones puts on it."""

from __future__ import annotations

from typing import Any

from dashboard.figures.map.layers import AC, LIMIT
from dashboard.figures.small import SMALL, axis, small_layout
from dashboard.figures.theme import number, plain
from model.explain.limits import LimitFacts

_RELIEF = "#aab0b8"
_MOST_BARS = 6
_LONGEST_NAME = 14


def terms_figure(facts: LimitFacts) -> dict[str, Any]:
    """Each bar starts where the last one ends, so that together they reach the value."""
    terms = facts.terms
    shown = terms if len(terms) <= _MOST_BARS else terms[: _MOST_BARS - 1]
    bars = [(each.name, each.value, f"{each.weight:.3g} × {number(each.mw)} MW") for each in shown]
    if rest := terms[len(shown) :]:
        bars.append((f"{len(rest)} others", sum(each.value for each in rest), "Together"))
    values = [value for _, value, _ in bars]
    trace = {
        "type": "bar",
        "name": "terms",
        "orientation": "h",
        "y": list(range(len(bars))),
        "x": [round(value, 2) for value in values],
        "base": [round(sum(values[:place]), 2) for place in range(len(bars))],
        "width": 0.6,
        "marker": {"color": [AC if value >= 0 else _RELIEF for value in values]},
        "hovertext": [f"{plain(name)}<br>{working}: {number(value)} MW" for name, value, working in bars],
        "hoverinfo": "text",
    }
    layout = small_layout(
        [("■", AC, "Puts on it"), ("■", _RELIEF, "Takes off it"), ("┆", LIMIT, "Maximum")], []
    )
    layout["margin"] |= {"l": 104}
    layout["annotations"][0] |= {"xshift": -104}
    names = [name if len(name) <= _LONGEST_NAME else f"{name[: _LONGEST_NAME - 1]}…" for name, _, _ in bars]
    layout["xaxis"] = axis("Weight × flow or net export, MW")
    layout["yaxis"] = {"tickvals": trace["y"], "ticktext": [plain(name) for name in names], "tickfont": SMALL}
    layout["yaxis"] |= {"range": [max(len(bars), 1) - 0.5, -0.5], "fixedrange": True, "automargin": False}
    layout["yaxis"] |= {"showgrid": False, "zeroline": False}
    if facts.limit:
        line = {
            "type": "line",
            "x0": facts.limit.max,
            "x1": facts.limit.max,
            "yref": "paper",
            "y0": 0,
            "y1": 1,
        }
        layout["shapes"] = [line | {"line": {"color": LIMIT, "width": 1.5, "dash": "4px,3px"}}]
    return {"data": [trace], "layout": layout}
