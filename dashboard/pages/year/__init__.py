"""`/year`: what each scenario does to a whole year. Only the open tab is built, so only it does any work."""

from __future__ import annotations

from dash import Dash, Input, html

from dashboard.components import tabs
from dashboard.components.links import tell_script
from dashboard.page import Page
from dashboard.pages.year import choices, hours, observed, paper, routing, settlement, study, unpaid
from dashboard.services import Services
from dashboard.state import View, choice_parameter
from model.results.assumptions import routing_matters

_TABS = {
    "totals": ("Annual totals", study.layout),
    "hours": ("Hour by hour", hours.layout),
    "unpaid": ("Unpaid losses", unpaid.layout),
    "settlement": ("Market saving", lambda view: settlement.YEARS.layout()),
    "routing": ("Routing rule", lambda view: routing.YEARS.layout()),
    "observed": ("Against reality", observed.layout),
    "paper": ("Against the paper", lambda view: paper.YEARS.layout()),
}
TAB = choice_parameter("tab", _TABS)


def layout(view: View, services: Services) -> html.Div:
    """The class tells `year.css` which of the shared controls matter on this tab."""
    tab = view[TAB]
    _, body = _TABS[tab]
    hidden = _empty(view) - {tab}
    offered = {name: title for name, (title, _) in _TABS.items() if name not in hidden}
    return html.Div(
        [tabs(TAB.name, "Views of the year", offered), body(view)], className=f"tabbed year-tab-{tab}"
    )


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
    study.register(app, services)
    for part in (hours, unpaid, settlement, routing, observed, paper):
        part.YEARS.register(app, services)
    # A click on a step opens it on the map, and one on a day or month narrows the period to it.
    for graph in (*hours.CHARTS, *observed.CHARTS):
        tell_script(app, f"year.follow('{graph}', data)", Input(graph, "clickData"))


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
