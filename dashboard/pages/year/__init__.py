"""`/year`: what each scenario does to a whole year's losses and cost."""

from __future__ import annotations

from dash import Dash, html

from dashboard.pages import Page
from dashboard.pages.year import study
from dashboard.services import Services
from dashboard.state import View


def layout(view: View, services: Services) -> html.Div:
    return study.layout()


def register(app: Dash, services: Services) -> None:
    study.register(app, services)


PAGE = Page(
    "/year",
    "The year",
    layout,
    register,
    controls=("segment", "scope", "routing"),
    toolbar=study.study_choice,
)
