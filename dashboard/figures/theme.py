"""The look of every figure. `base.css` holds the same colours as CSS variables."""

from __future__ import annotations

import html
from functools import lru_cache
from typing import Any

import numpy as np
from numpy.typing import ArrayLike

from model.case.scenario import Scenario
from model.words import number as number

Figure = dict[str, Any]  # Plotly's own objects check every property, which is far too slow

FONT = '"Nordloss Sans", "Source Sans 3", "Segoe UI", system-ui, sans-serif'

INK = "#1b2430"
MUTED = "#5a6472"
RULE = "#d9d6cf"
GRID = "#ebe8e1"
PAPER = "#fcfbf8"
ACCENT = "#0b5fa5"
ALERT = "#b3261e"

# Hue tells which lines carry a factor, and depth tells linear from piecewise. Blue against orange,
# and light against dark, both survive every common colour blindness.
SCENARIO_COLOURS = {
    "in-force": "#454d59",
    "none": "#7b8490",
    "hvdc-linear": "#6db3e3",
    "hvdc-piecewise": "#0b5fa5",
    "all-linear": "#f0b04f",
    "all-piecewise": "#bb4a12",
}
CUSTOM_COLOUR = "#1b8a6b"
SCENARIO_LABELS = {
    "none": "No loss factors",
    "hvdc-linear": "Linear on HVDC",
    "hvdc-piecewise": "Piecewise on HVDC",
    "all-linear": "Linear on all lines",
    "all-piecewise": "Piecewise on all lines",
}

# For lines and zones: Paul Tol's "muted" scheme, which keeps clear of the scenarios' colours.
SERIES_COLOURS = (
    *("#332288", "#2f9687", "#cc6677", "#8a8a26", "#aa4499"),
    *("#117733", "#882255", "#5fa8cc", "#b89f35", "#555555"),
)

# By a word in the technology's name, so that a fuel keeps its colour from zone to zone.
_FUEL_COLOURS = {
    "wind": "#44aa99",
    "solar": "#e8c33c",
    "river": "#7cc0e8",
    "hydro": "#2f6fb0",
    "nuclear": "#8a6bbd",
    "gas": "#e0793c",
    "coal": "#4a4541",
    "oil": "#9b1d3a",
    "peat": "#9c7a4e",
    "bio": "#5d9a3a",
    "other": "#9aa0a8",
}

_AXIS = {
    "automargin": True,
    "fixedrange": True,
    "gridcolor": GRID,
    "linecolor": RULE,
    "zerolinecolor": MUTED,
    "zerolinewidth": 1,
    "tickfont": {"color": MUTED, "size": 14},
    "title": {"font": {"color": MUTED, "size": 14}, "standoff": 8},
    "ticklabelstandoff": 4,
    "separatethousands": True,
    "exponentformat": "none",
}
TEMPLATE: dict[str, Any] = {
    "layout": {
        "font": {"family": FONT, "size": 15, "color": INK},
        "paper_bgcolor": PAPER,
        "plot_bgcolor": PAPER,
        "colorway": SERIES_COLOURS,
        "margin": {"l": 8, "r": 8, "t": 8, "b": 8},
        "xaxis": _AXIS,
        "yaxis": _AXIS,
        "dragmode": False,  # a finger on a chart scrolls the page
        "hovermode": "closest",
        "hoverlabel": {
            "bgcolor": "#ffffff",
            "bordercolor": RULE,
            "align": "left",
            "namelength": -1,
            "font": {"family": FONT, "size": 14, "color": INK},
        },
        "legend": {"orientation": "h", "x": 0, "y": 1.01, "yanchor": "bottom", "font": {"size": 14}},
    }
}
FIXED_LEGEND = {"itemclick": False, "itemdoubleclick": False}  # a key, which hides nothing on a click

# `showSendToCloud` would offer to upload the chart to Plotly's servers.
GRAPH_CONFIG: dict[str, Any] = {"displayModeBar": False, "displaylogo": False, "showSendToCloud": False}


def figure(data: list[dict[str, Any]], **layout: Any) -> Figure:
    """A figure in the house style."""
    return {"data": data, "layout": {"template": TEMPLATE, **layout}}


def axis(title: str, **more: Any) -> dict[str, Any]:
    return {"title": {"text": title}, **more}


def rounded(values: ArrayLike, digits: int) -> list[Any]:
    """For the wire, with None for a blank."""
    numbers = np.asarray(values, float).round(digits) + 0.0
    return np.where(np.isnan(numbers), np.array(None), numbers).tolist()


def fuel_colour(technology: str, place: int) -> str:
    """One that is unknown gets a colour by its `place` in the chart."""
    known = (colour for word, colour in _FUEL_COLOURS.items() if word in technology.lower())
    return next(known, SERIES_COLOURS[place % len(SERIES_COLOURS)])


def scenario_colour(scenario: Scenario | str) -> str:
    return SCENARIO_COLOURS.get(str(scenario), CUSTOM_COLOUR)


def scenario_label(scenario: Scenario | str) -> str:
    """A scenario in words. A custom one holds names of lines, so pass it through `plain` in a figure."""
    chosen = Scenario.of(scenario)
    parts = [f"{line} {_treatment(how)}" for line, how in chosen.departures.items()]
    # A size alone would not tell the two kinds of factor apart. The first of each kind says which it is.
    sizes, said = dict(chosen.factors), set()
    for place, (line, how) in enumerate(chosen.lines):
        if line in sizes and how not in said:
            parts[place] += " of what is sent" if how == "proportional" else " plus stand-by loss"
            said.add(how)
    if not parts or chosen.preset != "none":
        parts.insert(0, SCENARIO_LABELS.get(chosen.preset, "Factors then in force"))
    return ", ".join(parts)


def _treatment(text: str) -> str:
    if text.startswith("linear:"):
        return f"linear at {100 * float(text.partition(':')[2]):.3g}%"
    return "without a factor" if text == "none" else f"at {text}" if text.endswith("%") else text


def coloured(text: str, colour: str) -> str:
    return f'<span style="color:{colour}">{text}</span>'


@lru_cache(maxsize=2000, typed=True)
def plain(name: object) -> str:
    """A name from a case, made safe for a label: Plotly reads HTML, and `%{…}` in templates."""
    return html.escape(str(name), quote=False).replace("%{", "&#37;{")


def text_width(text: str, size: float) -> float:
    """A slightly generous estimate, since the server cannot measure the browser's type."""
    return size * sum(
        0.3 if c in " .,-ijlrtI" else 0.85 if c in "mwMW" else 0.62 if c.isupper() else 0.54 for c in text
    )
