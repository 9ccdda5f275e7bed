"""The button that downloads the authors' 2017 data, and its progress bar."""

from __future__ import annotations

from typing import Any

from dash import Dash, Input, Output, ctx, dcc, html

from dashboard.components import link, navigate, notice, progress_bar
from dashboard.components.links import attributes
from dashboard.services import Services

REAL_CASE = "nordic-2017"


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


def layout() -> list[Any]:
    return [
        dcc.Store(id="download-asked"),
        dcc.Interval(id="download-poll", interval=250, max_intervals=0),
        html.Div(id="download-status"),
    ]


def register(app: Dash, services: Services) -> None:
    @app.callback(
        Output("download-status", "children"),
        Output("download-poll", "max_intervals"),
        Input("download-asked", "data"),
        Input("download-poll", "n_intervals"),
        prevent_initial_call=True,
    )
    def follow(_asked: float, ticks: int | None) -> tuple[Any, int]:
        download = services.download
        if "download-asked.data" in ctx.triggered_prop_ids and REAL_CASE not in services.cases.names():
            services.require_writable()
            download.start()
        if download.running:
            bar = progress_bar("Downloading the authors' 2017 data", download.progress)
            return notice(bar, "info"), (ticks or 0) + 1
        if REAL_CASE not in services.cases.names():
            return notice(download.error or "The download was interrupted. Try again.", "error"), 0
        navigate(case=REAL_CASE)
        return None, 0
