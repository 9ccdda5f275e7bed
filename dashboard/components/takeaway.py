"""The buttons that take a view away: as a link, and a study as a report or a workbook."""

from __future__ import annotations

import re
from typing import TYPE_CHECKING, Any

from dash import Dash, Input, Output, State, ctx, dcc, html

from dashboard.components.years import Years
from dashboard.state import Url
from model.studies import Study

if TYPE_CHECKING:
    from dashboard.services import Services

_BUTTONS = {
    "html": ("Report", "Save this study as one HTML file, which opens offline"),
    "xlsx": ("Workbook", "Save this study as an Excel file, with units and settings"),
}


def copy_link() -> html.Div:
    """`assets/share.js` does the copying."""
    title = "Copy a link to this view"
    button = html.Button("Copy link", id="copy-link", title=title, className="button with-icon")
    return html.Div([button, html.Span(id="copy-status", role="status")], className="share")


def layout() -> html.Div:
    buttons = [
        html.Button(words, id=f"takeaway-{kind}", title=title, className="button with-icon")
        for kind, (words, title) in _BUTTONS.items()
    ]
    return html.Div([*buttons, dcc.Download(id="takeaway-file")], className="takeaway")


def register(app: Dash, services: Services, years: Years) -> None:
    @app.callback(
        Output("takeaway-file", "data"),
        *(Input(f"takeaway-{kind}", "n_clicks") for kind in _BUTTONS),
        State(years.ready.component_id, "data"),
        running=[(Output(f"takeaway-{kind}", "disabled"), True, False) for kind in _BUTTONS],
        prevent_initial_call=True,
    )
    def save(_report: int, _workbook: int, url: Url) -> dict[str, Any]:
        from dashboard.report import FORMATS  # it is made of the page that holds these buttons

        study = Study(years.results(services, url))
        case, kind = study.reference.case, str(ctx.triggered_id).removeprefix("takeaway-")
        stem = re.sub(r"\W+", "-", f"{case.name}{' synthetic' * case.synthetic} study").strip("-")
        return dcc.send_bytes(FORMATS[kind](study), f"{stem}.{kind}")
