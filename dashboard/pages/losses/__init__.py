"""`/losses`: how well linear and piecewise loss factors follow a line's true losses."""

from __future__ import annotations

from dash import Dash, html

from dashboard.pages import Page
from dashboard.pages.losses import fits, tables
from dashboard.services import Services
from dashboard.state import View


def layout(view: View, services: Services) -> html.Div:
    return html.Div([fits.layout(view), tables.layout()])


def register(app: Dash, services: Services) -> None:
    fits.register(app, services)
    tables.register(app, services)


PAGE = Page("/losses", "Loss curves", layout, register, parameters=(fits.LINES, fits.STANDBY))
