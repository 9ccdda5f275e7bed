"""The what-if editor and its chips. `whatif.js` draws both from what is sent here."""

from __future__ import annotations

from collections.abc import Callable
from typing import Any, NotRequired, TypedDict

from dash import Dash, Input, Output, html

from dashboard.components.controls import join_list, split_list
from dashboard.components.fields import change_field
from dashboard.components.links import attributes, tell_script
from dashboard.page import Page
from dashboard.services import Services
from dashboard.shell.whatif_menu import menu
from dashboard.state import Side, Url, View, on_lines_of
from model.case.case import Case
from model.case.changes import changed, without_effect
from model.case.changes.text import read, split
from model.case.scenario import Treatment
from model.errors import NordlossError

Parameters = dict[str, str | None]  # None removes one


class EditRequest(TypedDict):
    url: Url
    side: str  # its prefix
    add: NotRequired[str]  # without this or `keep`, the editor asks for its menu
    keep: NotRequired[list[str] | None]  # the changes that stay. None goes back to the shared ones
    ticket: int


def button() -> html.Button:
    title = "Change load, wind, lines or generators, and see what follows"
    return html.Button("What if…", className="button whatif-open", title=title, **attributes(whatif=""))


def bar(view: View) -> html.Div:
    """It shows only while there are chips."""
    parts = [html.Span(f"{view.case_name} with", className="field-label"), change_field()]
    return html.Div(parts, className="whatif-bar")


def chips(side: Side, page: Page) -> list[dict[str, str | None]]:
    if not page.sides and "scenario" not in page.controls:  # such a page shows all scenarios
        side = side.but(scenario="all-linear")
    idle = without_effect(side.case, side.settings)
    return [{"text": each.text, "label": each.label, "idle": idle.get(each)} for each in side.case.changes]


def added(view: View, prefix: str, text: str) -> dict[str, str]:
    """The parameters after more changes. A shared change also reaches the sides that have their own."""
    side = view.all_sides[prefix]
    case = _with_more(view.stored, side.case, text)
    if not case.trade and len(case.fixed_lines) > len(side.case.fixed_lines):
        return added(view, prefix, f"{text},trade")  # without which a new line to a neighbour stays idle
    parameters = {f"{prefix}change": _text(case)}
    for other, each in ({} if prefix else view.sides).items():
        if f"{other}change" in view.url["query"]:
            try:
                parameters[f"{other}change"] = _text(_with_more(view.stored, each.case, text))
            except NordlossError as error:
                raise NordlossError(f"Side {other[0].upper()} has changes of its own. {error}") from None
    # Whoever sets a factor wants to see it at work.
    scenario, new = side.settings.scenario, (read(part, case) for part in split(text))
    movable = case.lines.index if case.trade else case.market_lines
    for line in (each.name for each in new if each.kind == "factor" and each.name and each.name in movable):
        if (scenario.treatments(case) | scenario.cables(case)).get(line) is not Treatment.LINEAR:
            scenario = scenario.but({line: Treatment.LINEAR})
            parameters[f"{prefix}scenario"] = scenario.name
    return parameters


def _with_more(stored: Case, case: Case, text: str) -> Case:
    """Each replaces an earlier change of the same thing. A cable keeps its place, for those that name it."""
    changes = list(case.changes)
    for new in (read(part, case) for part in split(text)):
        same = [(x.kind, x.name, x.zone) == (new.kind, new.name, new.zone) for x in changes]
        place = same.index(True) if any(same) and new.kind == "line" else len(changes)
        changes = [each for each, replaced in zip(changes, same, strict=True) if not replaced]
        changes.insert(place, new)
    return changed(stored, ",".join(map(str, changes)))


def _text(case: Case) -> str:
    return ",".join(map(str, case.changes))


def kept(view: View, prefix: str, texts: list[str] | None, view_of: Callable[[Url], View]) -> Parameters:
    """The parameters with only these changes on a side. A cable that goes takes along all that names it."""
    name, query = f"{prefix}change", view.url["query"]

    def after(parameters: Parameters) -> View:
        merged = {key: text for key, text in {**query, **parameters}.items() if text is not None}
        return view_of({"path": view.url["path"], "query": merged})

    parameters: Parameters = {name: None if texts is None else ",".join(texts) or "none"}
    if name in (now := after(parameters)).rejected:  # some of them name a cable that is gone
        now = after({name: now.repairs.get(name, "none")})
    # A side whose changes are the shared ones goes on following those.
    own, shared = now.all_sides[prefix].case, now.case if prefix else now.stored
    parameters[name] = None if _text(own) == _text(shared) else _text(own) or "none"
    for key in now.rejected.keys() - view.rejected.keys() - {name}:
        if key.endswith("scenario"):
            side = key.removesuffix("scenario")
            scenario = on_lines_of(now.all_sides[side].case, view.all_sides[side].settings.scenario)
            parameters[key] = scenario.name
        else:
            lines = [line for line in split_list(query[key]) if line in own.lines.index]
            parameters[key] = join_list(lines) or None
    return parameters


def register(app: Dash, services: Services) -> None:
    tell_script(app, "whatif.answered(data)", Input("whatif-answer", "data"))

    @app.callback(Output("whatif-answer", "data"), Input("whatif-request", "data"), prevent_initial_call=True)
    def answer(request: EditRequest) -> dict[str, Any]:
        view, reply = services.view(request["url"]), {"ticket": request["ticket"]}
        side = request["side"]
        if "keep" in request:
            return reply | {"set": kept(view, side, request["keep"], services.view)}
        if "add" not in request:
            return reply | {"menu": menu(view.stored, view.all_sides[side].case)}
        try:
            return reply | {"set": added(view, side, request["add"])}
        except NordlossError as error:
            return reply | {"error": str(error)}
