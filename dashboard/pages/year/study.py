"""The paper's two studies: the annual bars, and the table behind them."""

from __future__ import annotations

import json
from dataclasses import replace
from functools import lru_cache
from typing import Any

from dash import Dash, html
from dash.exceptions import PreventUpdate
from plotly.io.json import to_json_plotly

from dashboard.components import Solved, Years, chart, choice, field, lead, ranges, study_words, term
from dashboard.components.caveats import scenario_caveats
from dashboard.components.study import bars, scenario_years, totals_table
from dashboard.report import buttons
from dashboard.services import Services
from dashboard.state import Url, View
from model.case.case import Case
from model.results.assumptions import OF_THE_MODEL, Assumption
from model.results.savings import savings_in, savings_of
from model.results.study import Study
from model.runs.estimates import estimate

_STUDIES = {"all": "All losses count", "hvdc": "Only HVDC losses count"}


def layout(view: View) -> html.Div:
    return STUDY.layout(buttons.layout())


def study_choice(view: View) -> html.Div:
    return field(term("scope", "Study"), choice("scope", "Study", _STUDIES), className="year-choice")


def register(app: Dash, services: Services) -> None:
    buttons.register(app, services, STUDY)

    @lru_cache(maxsize=100)
    def as_sent(drawn: str, case: Case, assumptions: tuple[Assumption, ...]) -> Any:
        """A class asks for the same few studies, so each is kept as it is sent."""
        return json.loads(to_json_plotly(_drawing(STUDY.solved(services, json.loads(drawn)))))

    def draw(solved: Solved) -> Any:
        url = solved.view.url
        query = {name: value for name, value in url["query"].items() if name not in STUDY.ignore}
        drawn = solved.drawn | {"url": Url(path=url["path"], query=query)}
        return as_sent(json.dumps(drawn, sort_keys=True), solved.view.case, tuple(solved.varied))

    replace(STUDY, draw=draw).register(app, services)


def _drawing(solved: Solved) -> list[Any]:
    results, view = solved.years, solved.view
    exact = all(len(year.rows) == len(view.case.times) for year in results.values())
    early = None if exact else estimate(results)
    if not exact and early is None:
        raise PreventUpdate
    if early:
        totals, margin = early.table, early.margin
        savings = {name: replace(each, exact=False) for name, each in savings_in(totals).items()}
    else:
        study = Study(results)
        totals, margin, savings = study.table, None, savings_of(study, solved.varied)
    headline, subtitle = study_words.opening(savings, view.case, early)
    if early and any(year.at_price_limit.any() for year in results.values()):
        subtitle = [*ranges.doubt("Hours at a price limit may drive this."), *subtitle]
    charts = [chart(f"year-{name}", *parts) for name, parts in bars(totals, savings, margin).items()]
    return [
        lead(headline, subtitle, "year"),
        scenario_caveats(results.values()) if exact else None,
        html.Div(charts, id="year-bars", className="year-bars", style={"--bars": len(totals) - 1}),
        html.P(study_words.subtitle(view), id="year-key", className="note"),
        html.Div(totals_table(totals, savings, view), className="section") if exact else None,
    ]


STUDY = Years(
    "year-study", scenario_years, _drawing, ("hour", "scenario"), estimates=True, assumptions=OF_THE_MODEL
)
