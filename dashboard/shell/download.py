"""The button that downloads the authors' 2017 data, and its progress bar."""

from __future__ import annotations

import math
from typing import Any

from dash import Dash, Input, dcc, html

from dashboard.components import Poll, Update, Waiting, link, navigate, notice, progress_bar
from dashboard.components.links import attributes
from dashboard.services import Services
from model.errors import NordlossError
from model.runs.runner import Run, Runner

REAL_CASE = "nordic-2017"
_WAITING = Waiting("download", every_ms=250)


def offer(services: Services) -> Any:
    """The way to the real data: a link if it is installed, else the button. It can stand on any page."""
    if REAL_CASE in services.cases.names():
        return link("Use the 2017 data", className="button", case=REAL_CASE)
    if services.read_only:
        return None
    return html.Button(
        "Download the 2017 data",
        className="button",
        title="Fetches the paper's data from its authors' GitHub repository",
        **attributes(signal="download-asked"),
    )


def layout() -> html.Div:
    return _WAITING.layout(dcc.Store(id="download-asked"), _WAITING.status())


def register(app: Dash, services: Services) -> None:
    downloads = Runner[str, Run[None]]()  # everyone who asks shares one

    def fetch(run: Run[None]) -> None:
        try:
            services.fetch(lambda done, total: run.report(done / total if total else 0))
        except OSError as error:
            raise NordlossError(str(error)) from None

    @_WAITING.polls(app, Input("download-asked", "data"))
    def poll(asked: Poll) -> Update:
        if asked.pressed and REAL_CASE not in services.cases.names():
            services.require_writable()
            downloads.forget(REAL_CASE)
            downloads.request(REAL_CASE, lambda: Run(fetch, lease_s=math.inf))
        run = downloads.get(REAL_CASE)
        if run and not run.ended:
            bar = progress_bar("Downloading the authors' 2017 data", run.progress)
            return Update([run], notice(bar, "info"))
        if REAL_CASE not in services.cases.names():
            raise (run and run.error) or NordlossError("The download was interrupted. Try again.")
        navigate(case=REAL_CASE)
        return Update()
