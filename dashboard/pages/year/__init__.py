"""`/year`: what each scenario does to a whole year. Only the open tab is built, so only it does any work."""

from __future__ import annotations

from dash import Dash, html

from dashboard.components import tabs
from dashboard.page import Page
from dashboard.pages.year import choices, hours, observed, paper, routing, settlement, study, unpaid
from dashboard.services import Services
from dashboard.state import View, choice_parameter
from model.results.assumptions import routing_matters

_TABS = {
    "totals": "Annual totals",
    "hours": "Hour by hour",
    "unpaid": "Unpaid losses",
    "settlement": "Market saving",
    "routing": "Routing rule",
    "observed": "Against reality",
    "paper": "Against the paper",
}
_PARTS = {
    "hours": hours,
    "unpaid": unpaid,
    "settlement": settlement,
    "routing": routing,
    "observed": observed,
    "paper": paper,
}
TAB = choice_parameter("tab", _TABS)


def layout(view: View, services: Services) -> html.Div:
    """The class tells `year.css` which of the shared controls matter on this tab."""
    tab = view[TAB]
    body = _PARTS[tab].layout(view) if tab in _PARTS else study.layout()
    hidden = _empty(view) - {tab}
    offered = {name: title for name, title in _TABS.items() if name not in hidden}
    return html.Div([tabs(TAB.name, "Views of the year", offered), body], className=f"tabbed year-tab-{tab}")


def _empty(view: View) -> set[str]:
    """The tabs with nothing to show for this case. A link to one still opens it."""
    case = view.stored
    filled = {
        "routing": routing_matters(case),
        "observed": case.observed_prices.size + case.observed_flows.size > 0 and not case.kind.from_observed,
        "paper": paper.has_content(view),
    } | dict.fromkeys(("unpaid", "settlement"), bool(case.market_lines))
    return {name for name, has_content in filled.items() if not has_content}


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
