"""The paper's two studies: the annual bars, and the table behind them."""

from __future__ import annotations

from typing import Any

from dash import Dash, Output, html
from dash.exceptions import PreventUpdate

from dashboard.components import (
    Years,
    chart,
    chart_outputs,
    choice,
    field,
    lead,
    notice,
    study_words,
    term,
)
from dashboard.components.study import is_the_papers_case, published, scenario_years, totals_table
from dashboard.figures import annual
from dashboard.report import buttons
from dashboard.services import Services
from dashboard.state import Url, View
from model.results.study import Study
from model.runs.estimates import estimate

_STUDIES = {"all": "All losses count", "hvdc": "Only HVDC losses count"}


STUDY = Years("year-study", scenario_years, ignore=("hour", "scenario"), estimates=True)


def layout() -> html.Div:
    bars = [chart("year-savings"), chart("year-hvdc"), chart("year-ac")]
    return STUDY.layout(
        lead(page="year"),
        html.Div(bars, id="year-bars", className="year-bars"),
        html.P(id="year-key", className="note"),
        html.Div(id="year-warnings", className="year-warnings"),
        html.Div(id="year-totals", className="section"),
        buttons.layout(),
    )


def study_choice(view: View) -> html.Div:
    return field(term("scope", "Study"), choice("scope", "Study", _STUDIES), className="year-choice")


def register(app: Dash, services: Services) -> None:
    STUDY.register(app, services)
    buttons.register(app, services, STUDY)

    @app.callback(
        Output("year-headline", "children"),
        Output("year-subtitle", "children"),
        Output("year-bars", "style"),
        *chart_outputs("year-savings"),
        *chart_outputs("year-hvdc"),
        *chart_outputs("year-ac"),
        Output("year-key", "children"),
        Output("year-warnings", "children"),
        Output("year-totals", "children"),
        STUDY.ready,
    )
    def draw(url: Url) -> tuple[Any, ...]:
        results, view = STUDY.so_far(services, url), services.view(url)
        exact = all(len(year.rows) == len(view.case.times) for year in results.values())
        early = None if exact else estimate(results)
        if not exact and early is None:
            raise PreventUpdate
        totals, margin = (early.table, early.margin) if early else (Study(results).table, None)
        marks = published(view)
        warnings = study_words.warnings(
            {name: year.warnings for name, year in results.items()} if exact else {}
        )
        about = "Estimate: " if early else ""
        savings, hvdc, ac = (
            study_words.savings_caption(totals, margin),
            *(study_words.loss_caption(totals, k) for k in ("hvdc", "ac")),
        )
        return (
            about + study_words.headline(totals, view.case),
            study_words.sample(early) if early else study_words.subtitle(view),
            {"--bars": len(totals) - 1},
            savings[0],
            [about, *savings[1]],
            annual.savings_figure(totals, marks, margin),
            hvdc[0],
            [about, *hvdc[1]],
            annual.loss_figure(totals, "hvdc", marks, margin),
            ac[0],
            [about, *ac[1]],
            annual.loss_figure(totals, "ac", marks, margin),
            study_words.paper_key(view, marks) if is_the_papers_case(view) else None,
            notice("\n".join(warnings)) if warnings else None,
            totals_table(totals, view) if exact else None,
        )
