"""The paper's two studies: the annual bars, and the table behind them."""

from __future__ import annotations

import json
from dataclasses import replace
from functools import lru_cache
from typing import Any

from dash import Dash, Output, html
from dash.exceptions import PreventUpdate
from plotly.io.json import to_json_plotly

from dashboard.components import (
    Solved,
    Years,
    chart,
    chart_outputs,
    choice,
    field,
    lead,
    ranges,
    study_words,
    term,
)
from dashboard.components.caveats import scenario_caveats
from dashboard.components.study import bars, scenario_years, totals_table
from dashboard.components.waiting import Outputs
from dashboard.report import buttons
from dashboard.services import Services
from dashboard.state import Url, View
from model.case.case import Case
from model.results.assumptions import OF_THE_MODEL, Assumption
from model.results.savings import savings_in, savings_of
from model.results.study import Study
from model.runs.estimates import estimate

_STUDIES = {"all": "All losses count", "hvdc": "Only HVDC losses count"}
_CHARTS = ("year-savings", "year-hvdc", "year-ac")


STUDY = Years(
    "year-study", scenario_years, ignore=("hour", "scenario"), estimates=True, assumptions=OF_THE_MODEL
)
_OUTPUTS: dict[str, Outputs] = {
    "headline": Output("year-headline", "children"),
    "subtitle": Output("year-subtitle", "children"),
    "style": Output("year-bars", "style"),
    "charts": [output for id in _CHARTS for output in chart_outputs(id)],
    "key": Output("year-key", "children"),
    "warnings": Output("year-warnings", "children"),
    "totals": Output("year-totals", "children"),
}


def layout(view: View) -> html.Div:
    charts = [chart(id) for id in _CHARTS]
    return STUDY.layout(
        lead(page="year"),
        html.Div(id="year-warnings"),
        html.Div(charts, id="year-bars", className="year-bars"),
        html.P(id="year-key", className="note"),
        html.Div(id="year-totals", className="section"),
        buttons.layout(),
    )


def study_choice(view: View) -> html.Div:
    return field(term("scope", "Study"), choice("scope", "Study", _STUDIES), className="year-choice")


def register(app: Dash, services: Services) -> None:
    buttons.register(app, services, STUDY)

    @lru_cache(maxsize=100)
    def as_sent(drawn: str, case: Case, assumptions: tuple[Assumption, ...]) -> dict[str, Any]:
        """A class asks for the same few studies, so each is kept as it is sent."""
        return json.loads(to_json_plotly(_drawing(STUDY.solved(services, json.loads(drawn)))))

    def draw(solved: Solved) -> dict[str, Any]:
        url = solved.view.url
        query = {name: value for name, value in url["query"].items() if name not in STUDY.ignore}
        drawn = solved.drawn | {"url": Url(path=url["path"], query=query)}
        return as_sent(json.dumps(drawn, sort_keys=True), solved.view.case, tuple(solved.varied))

    replace(STUDY, draw=draw, outputs=_OUTPUTS).register(app, services)


def _drawing(solved: Solved) -> dict[str, Any]:
    results, view = solved.years, solved.view
    exact = all(len(year.rows) == len(view.case.times) for year in results.values())
    early = None if exact else estimate(results)
    if not exact and early is None:
        raise PreventUpdate
    totals, margin = (early.table, early.margin) if early else (Study(results).table, None)
    if early:
        savings = {name: replace(each, exact=False) for name, each in savings_in(totals).items()}
    else:
        savings = savings_of(Study(results), solved.varied)
    headline, subtitle = study_words.opening(savings, view.case, early)
    if early and any(year.at_price_limit.any() for year in results.values()):
        subtitle = [*ranges.doubt("Hours at a price limit may drive this."), *subtitle]
    return {
        "headline": headline,
        "subtitle": subtitle,
        "style": {"--bars": len(totals) - 1},
        "charts": [part for parts in bars(totals, savings, margin).values() for part in parts],
        "key": study_words.subtitle(view),
        "warnings": scenario_caveats(results.values()) if exact else None,
        "totals": totals_table(totals, savings, view) if exact else None,
    }
