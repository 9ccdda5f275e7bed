"""Two settings beside each other: in one hour, over all hours, by party, and on parallel cables."""

from __future__ import annotations

from collections.abc import Callable
from typing import Any

from dash import Dash, html

from dashboard.components import tabs
from dashboard.page import Page
from dashboard.pages.compare import cables, hour, sides, winners, year
from dashboard.services import Services
from dashboard.state import SHARED, View, choice_parameter

# Each tab's title, the controls beside the tabs, and its layout.
_TABS: dict[str, tuple[str, Callable[[View], Any], Callable[[View], Any]]] = {
    "hour": ("One hour", hour.tools, hour.layout),
    "year": ("All hours", lambda view: [], lambda view: year.YEARS.layout()),
    "winners": ("Winners and losers", winners.tools, lambda view: winners.YEARS.layout()),
    "cables": ("Parallel cables", cables.tools, cables.layout),
}
TAB = choice_parameter("tab", _TABS)


def layout(view: View, services: Services) -> html.Div:
    _, tools, body = _TABS[view[TAB]]
    empty = {"cables": len(view.case.market_lines) < 2}  # a link to such a tab still opens it
    titles = {name: title for name, (title, *_) in _TABS.items() if name == view[TAB] or not empty.get(name)}
    menu = tabs(TAB.name, "What to compare", titles)
    top = html.Div([menu, html.Div(tools(view), className="compare-tools")], className="compare-top")
    return html.Div([top, body(view)], className="compare")


def toolbar(view: View) -> html.Div:
    return sides.rules_toolbar(view) if view[TAB] == "cables" else sides.toolbar(view)


def register(app: Dash, services: Services) -> None:
    for part in (hour, year.YEARS, winners.YEARS, cables.YEARS):
        part.register(app, services)


PAGE = Page(
    "/compare",
    "Compare",
    layout,
    register,
    parameters=(TAB, hour.FIND, winners.BY, cables.LINES, cables.FACTORS, cables.HOURS),
    controls=(),
    toolbar=toolbar,
    sides=tuple(sides.PREFIXES.values()),
    side_default=sides.default,
    rebuild_on=(TAB.name, *(name for name in SHARED if name != "hour")),  # the sides' defaults
)
