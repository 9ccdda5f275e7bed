"""`/losses`: how well linear and piecewise loss factors follow a line's true losses, and at what price."""

from __future__ import annotations

from typing import Any

from dash import Dash, html

from dashboard.components import choice, field, select, tabs
from dashboard.page import Page
from dashboard.pages.losses import fits, lengths, tables, timing
from dashboard.services import Services
from dashboard.state import View, choice_parameter

_TABS = {"curves": "Curves and fits", "time": "Error against solve time", "saving": "Saving against length"}
_NO_LINES = "This market has no lines between its zones, so no losses to fit"
TAB = choice_parameter("tab", _TABS)


def layout(view: View, services: Services) -> html.Div:
    """The class tells `losses.css` which of the shared controls matter on this tab."""
    tab = view[TAB]
    if tab == "curves":
        body: list[Any] = [fits.layout(view), tables.layout()]
    elif view.case.market_lines:
        body = [timing.layout() if tab == "time" else lengths.layout()]
    else:
        body = [html.H2(_NO_LINES, className="headline")]
    menu = tabs(TAB.name, "Views of the losses", _TABS) if view.case.market_lines or tab != "curves" else None
    return html.Div([menu, *body], className=f"tabbed losses-tab-{tab}")


def toolbar(view: View) -> list[html.Div]:
    on = field("Factors on", choice(lengths.ON.name, "Lines with a factor", lengths.line_groups(view.case)))
    limits = {f"{seconds}": f"{seconds} s" for seconds in (2, 5, 10, 30, 60)}
    limit = select(timing.LIMIT.name, "Time limit", limits, f"{timing.LIMIT.default(view.case):g}")
    return {"curves": [], "time": [on, field("Time limit", limit)], "saving": [on]}[view[TAB]]


def register(app: Dash, services: Services) -> None:
    for part in (fits, tables, timing, lengths):
        part.register(app, services)


PAGE = Page(
    "/losses",
    "Loss curves",
    layout,
    register,
    parameters=(TAB, fits.LINES, fits.STANDBY, lengths.ON, lengths.SOLVE, timing.LIMIT),
    toolbar=toolbar,
    rebuild_on=("case", TAB.name),
)
