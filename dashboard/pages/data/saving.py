"""Everything on the page that changes the installed cases. Each asks before anything is lost."""

from __future__ import annotations

from typing import Any

from dash import ALL, Dash, Input, Output, State, ctx, dcc, html
from dash.exceptions import PreventUpdate

from dashboard.components import field, navigate, notice, sets
from dashboard.pages.data import address, contents
from dashboard.pages.data.uploads import GONE, Upload
from dashboard.services import Services
from dashboard.state import Url, View
from model.case.case import Case
from model.errors import NordlossError
from model.files.cases import library
from model.files.cases.storage import CaseExistsError
from model.files.publishers.plans import Plan, plan
from model.files.replays.plans import is_for_replay, plan_replay
from model.studies.factors import with_observed_factors


def form(name: str, label: str = "Save", ready: bool = True) -> html.Div:
    box = dcc.Input(id="data-name", value=name, type="text", maxLength=80, className="data-name")
    button = html.Button(label, id="data-save", className="button primary", disabled=not ready)
    named = html.Label([html.Span("Name", className="unseen"), box])
    return html.Div([field("Save as", named, button), html.Div(id="data-save-answer")], className="data-save")


def removal(name: str) -> html.Div:
    buttons = [
        html.Button("Remove it", id={"data-remove": name}, className="button primary"),
        html.Button("Keep it", className="button", **sets(remove=None)),
    ]
    return contents.prompt(
        f"Remove {name}? Its files are deleted for good, so download it first if you need it.", buttons
    )


def plan_of(view: View, upload: Upload) -> Plan:
    """Prices and flows together make a replay, unless one series is asked for."""
    options, grid = address.options(view), view.stored
    if grid.kind.from_observed:  # it has only the lines that its own files had
        whole = library.open_case(library.default_case_name())
        grid = whole if set(grid.lines.index) <= set(whole.lines.index) else grid
    if not options.kind and is_for_replay(grid, upload.sources, options):
        return plan_replay(grid, upload.sources, options)
    return plan(view.stored, upload.sources, options)


def _result(view: View) -> Case:
    """What the page shows as ready to be saved."""
    if address.UPLOAD.name in view.rejected:
        raise NordlossError(GONE)
    upload = view[address.UPLOAD]
    if upload is None:
        return with_observed_factors(view.stored)
    case = upload.checked.case if upload.is_case else plan_of(view, upload).result
    if case is None:
        raise NordlossError("Nothing can be saved until the questions and problems on this page are settled.")
    return case


def register(app: Dash, services: Services) -> None:
    @app.callback(
        Output("data-save-answer", "children"),
        Input("data-save", "n_clicks"),
        Input("data-name", "n_submit"),
        Input({"data-answer": ALL, "name": ALL}, "n_clicks"),
        State("data-name", "value"),
        State("url", "data"),
        prevent_initial_call=True,
    )
    def save(_clicks: int, _enters: int, _answers: list[int], typed: str | None, url: Url) -> Any:
        services.require_writable()
        if not any(trigger["value"] for trigger in ctx.triggered):
            raise PreventUpdate
        answer = ctx.triggered_id if isinstance(ctx.triggered_id, dict) else {}
        name = (typed or "").strip()
        if answer.get("data-answer") == "keep":
            return None
        try:
            library.check_name(name)
            if services.cases.is_given(name):
                raise NordlossError(
                    f"{name} was opened from a file when the server started. Choose another name."
                )
            case = library.renamed(_result(services.view(url)), name)
            # Consent is to the name that was asked about, and not to one typed since.
            library.install(case, replace=answer.get("name") == name)
        except CaseExistsError:
            buttons = [
                html.Button(words, id={"data-answer": reply, "name": name}, className=style)
                for reply, words, style in (
                    ("replace", "Replace it", "button primary"),
                    ("keep", "Keep it", "button"),
                )
            ]
            return contents.prompt(f"There is already a case named {name}. Replace it?", buttons)
        except NordlossError as error:
            return notice(str(error), "error")
        address.open_saved(name)
        return None

    @app.callback(Input({"data-remove": ALL}, "n_clicks"), State("url", "data"), prevent_initial_call=True)
    def remove(clicks: list[int | None], url: Url) -> None:
        if not any(clicks):
            raise PreventUpdate
        services.require_writable()
        name, shown = ctx.triggered_id["data-remove"], services.view(url).case_name
        library.remove(name)
        gone = {"case": services.cases.default_name(), "hour": None, "change": None} if name == shown else {}
        navigate(remove=None, saved=None, **gone)
