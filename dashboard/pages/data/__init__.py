"""`/data`: what a case holds, and the ways to take one out and to bring data in."""

from __future__ import annotations

from dash import Dash, html

from dashboard.page import Page
from dashboard.pages.data import address, overview, replays, review, saving, transfer
from dashboard.services import Services
from dashboard.state import View


def layout(view: View, services: Services) -> html.Div:
    upload = None if services.read_only else view[address.UPLOAD]
    body = review.layout(view, services, upload) if upload else overview.layout(view, services)
    status = html.Div(id="data-status", className="data-status", role="status")
    return html.Div([status, body, None if services.read_only else transfer.catcher()])


def register(app: Dash, services: Services) -> None:
    for part in (overview, replays, review, saving, transfer):
        part.register(app, services)


PAGE = Page(
    "/data", "Data", layout, register, address.PARAMETERS, controls=(), rebuild_on=("case", "upload", "saved")
)
