"""`/year`: what each scenario does to a whole year. Only the open tab is built, so only it does any work."""

from __future__ import annotations

from dash import Dash, html

from dashboard.components import tabs
from dashboard.page import Page
from dashboard.pages.year import choices, hours, observed, routing, settlement, study, unpaid
from dashboard.services import Services
from dashboard.state import View, choice_parameter

_TABS = {
    "totals": "Annual totals",
    "hours": "Hour by hour",
    "unpaid": "Unpaid losses",
    "settlement": "Market or settled saving",
    "routing": "Routing rule",
    "observed": "Against reality",
}
_PARTS = {
    "hours": hours,
    "unpaid": unpaid,
    "settlement": settlement,
    "routing": routing,
    "observed": observed,
}
TAB = choice_parameter("tab", _TABS)


def layout(view: View, services: Services) -> html.Div:
    """The class tells `year.css` which of the shared controls matter on this tab."""
    tab = view[TAB]
    body = _PARTS[tab].layout(view) if tab in _PARTS else study.layout()
    return html.Div([tabs(TAB.name, "Views of the year", _TABS), body], className=f"tabbed year-tab-{tab}")


def register(app: Dash, services: Services) -> None:
    for part in (study, *_PARTS.values()):
        part.register(app, services)


PAGE = Page(
    "/year",
    "The year",
    layout,
    register,
    parameters=(TAB, *choices.PARAMETERS),
    controls=("scenario", "segment", "scope", "routing"),
    toolbar=study.study_choice,
    rebuild_on=("case", TAB.name),
)
