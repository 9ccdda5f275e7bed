"""The buttons that save the study on screen as a report or a workbook."""

from __future__ import annotations

import re
from typing import Any

from dash import Dash, Input, Output, State, ctx, dcc, html

from dashboard.components.about import tags
from dashboard.components.waiting import Drawn
from dashboard.components.years import Years
from dashboard.report import FORMATS
from dashboard.services import Services
from model.results.study import Study

_BUTTONS = {
    "html": ("Report", "Save this study as one HTML file, which opens offline"),
    "xlsx": ("Workbook", "Save this study as an Excel file, with units and settings"),
}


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
        State(years.waiting.drawn.component_id, "data"),
        running=[(Output(f"takeaway-{kind}", "disabled"), True, False) for kind in _BUTTONS],
        prevent_initial_call=True,
    )
    def save(_report: int, _workbook: int, drawn: Drawn) -> dict[str, Any]:
        solved = years.solved(services, drawn)
        study = Study(solved.years)
        case, kind = study.reference.case, str(ctx.triggered_id).removeprefix("takeaway-")
        words = " ".join([case.name, *tags(case, [study.reference.settings]), "study"])
        stem = re.sub(r"\W+", "-", words).strip("-")
        return dcc.send_bytes(FORMATS[kind](study, solved.varied), f"{stem}.{kind}")
