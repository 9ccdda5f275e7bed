"""The what-if editor and its chips. `whatif.js` draws both from what is sent here."""

from __future__ import annotations

from dataclasses import replace
from typing import Any, TypedDict

from dash import Dash, Input, Output, dcc, html

from dashboard.components.fields import change_field
from dashboard.components.links import attributes
from dashboard.page import Page
from dashboard.services import Services
from dashboard.shell.whatif_menu import menu
from dashboard.state import Side, Url, View, changed
from model.case.changes import without_effect
from model.case.changes.text import read, split
from model.case.scenario import Scenario, Treatment
from model.errors import NordlossError


class Request(TypedDict):
    url: Url
    side: str  # its prefix
    add: str | None  # without it, the editor asks for its menu
    ticket: int


def button() -> html.Button:
    title = "Change load, wind, lines or generators, and see what follows"
    return html.Button("What if…", className="button whatif-open", title=title, **attributes(whatif=""))


def bar(view: View) -> html.Div:
    """It shows only while there are chips."""
    parts = [html.Span(f"{view.case_name} with", className="field-label"), change_field()]
    if view.url["path"].startswith("/learn"):
        parts.append(html.Span("The small markets here do not take these changes.", className="field-label"))
    return html.Div(parts, className="whatif-bar")


def layout() -> list[Any]:
    return [dcc.Store(id="whatif-request"), dcc.Store(id="whatif-answer")]


def chips(side: Side, page: Page) -> list[dict[str, str | None]]:
    settings = side.settings
    if not page.sides and "scenario" not in page.controls:  # such a page shows all scenarios
        settings = replace(settings, scenario=Scenario("all-linear"))
    idle = without_effect(side.case, settings)
    return [{"text": each.text, "label": each.label, "idle": idle.get(each)} for each in side.case.changes]


def added(view: View, prefix: str, text: str) -> dict[str, str]:
    """The parameters of a side with more changes. Each replaces an earlier one of the same thing."""
    side = view.all_sides[prefix]
    new = [read(part, view.stored) for part in split(text)]
    things = {(each.kind, each.name, each.zone) for each in new}
    kept = [each for each in side.case.changes if (each.kind, each.name, each.zone) not in things]
    case = changed(view.stored, ",".join(map(str, [*kept, *new])))
    parameters = {f"{prefix}change": ",".join(map(str, case.changes))}
    # Whoever sets a factor wants to see it at work.
    scenario = side.settings.scenario
    for line in (each.name for each in new if each.kind == "factor" and each.name in case.market_lines):
        if scenario.treatments(case)[line] is not Treatment.LINEAR:
            scenario = scenario.but({line: Treatment.LINEAR})
            parameters[f"{prefix}scenario"] = scenario.name
    return parameters


def register(app: Dash, services: Services) -> None:
    app.clientside_callback(
        "(answer) => { nordloss.whatif.answered(answer); }",
        Input("whatif-answer", "data"),
        prevent_initial_call=True,
    )

    @app.callback(Output("whatif-answer", "data"), Input("whatif-request", "data"), prevent_initial_call=True)
    def answer(request: Request) -> dict[str, Any]:
        view, reply = services.view(request["url"]), {"ticket": request["ticket"]}
        if request["add"] is None:
            return reply | {"menu": menu(view.stored)}
        try:
            return reply | {"set": added(view, request["side"], request["add"])}
        except NordlossError as error:
            return reply | {"error": str(error)}
