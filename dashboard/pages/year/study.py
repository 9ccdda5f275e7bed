"""The paper's two studies: the annual bars, and the table behind them."""

from __future__ import annotations

from dataclasses import replace
from typing import Any

import pandas as pd
from dash import Dash, Output, html
from dash.exceptions import PreventUpdate

from dashboard.components import (
    Column,
    Years,
    chart,
    chart_outputs,
    choice,
    field,
    notice,
    swatch,
    table,
    takeaway,
    term,
)
from dashboard.figures import annual, theme
from dashboard.pages.year import wording
from dashboard.services import Services
from dashboard.state import Side, Url, View
from model import paper
from model.estimates import estimate
from model.io.provenance import is_authors_2017
from model.scenario import DEFAULT_SEGMENT_MW, Coupling, Scenario
from model.studies import Study, scenarios_of

_STUDIES = {"all": "All losses count", "hvdc": "Only HVDC losses count"}


def scenario_years(view: View) -> dict[str, Side]:
    return {
        str(name): Side(view.case, replace(view.settings, scenario=Scenario.of(name)))
        for name in scenarios_of(view.settings.scope)
    }


STUDY = Years("year-study", scenario_years, ignore=("hour", "scenario"), estimates=True)


def is_the_papers_case(view: View) -> bool:
    return is_authors_2017(view.case) and view.settings.coupling is Coupling.ATC


def published(view: View) -> dict[str, paper.Published]:
    """The paper's figures for the scenarios that it solved with these inputs. It names no routing rule."""
    if not is_the_papers_case(view):
        return {}
    same_segments = view.settings.segment_mw == DEFAULT_SEGMENT_MW
    study = paper.STUDIES.get(view.settings.scope, {})
    return {name: figures for name, figures in study.items() if same_segments or "piecewise" not in name}


def layout() -> html.Div:
    lead = html.Div(
        [html.H2(id="year-headline", className="headline"), html.P(id="year-subtitle", className="subtitle")],
        className="lead",
    )
    bars = [chart("year-savings"), chart("year-hvdc"), chart("year-ac")]
    return STUDY.layout(
        lead,
        html.Div(bars, id="year-bars", className="year-bars"),
        html.P(id="year-key", className="note"),
        html.Div(id="year-warnings", className="year-warnings"),
        html.Div(id="year-totals", className="section"),
        takeaway.layout(),
    )


def study_choice(view: View) -> html.Div:
    return field(term("scope", "Study"), choice("scope", "Study", _STUDIES), className="year-choice")


def register(app: Dash, services: Services) -> None:
    STUDY.register(app, services)
    takeaway.register(app, services, STUDY)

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
        warnings = wording.warnings({name: year.warnings for name, year in results.items()} if exact else {})
        about = "Estimate: " if early else ""
        savings, hvdc, ac = (
            wording.savings_caption(totals, margin),
            *(wording.loss_caption(totals, k) for k in ("hvdc", "ac")),
        )
        return (
            about + wording.headline(totals, view.case),
            wording.sample(early) if early else wording.subtitle(view),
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
            wording.paper_key(view, marks) if is_the_papers_case(view) else None,
            notice("\n".join(warnings)) if warnings else None,
            totals_table(totals, view) if exact else None,
        )


def totals_table(totals: pd.DataFrame, view: View) -> html.Figure:
    money, energy = annual.money_unit(totals), annual.energy_unit(totals)

    def column(key: str, label: Any, unit: annual.Unit) -> Column:
        return Column(key, label, unit.name, show=unit.number)

    def named(name: str) -> list[Any]:
        return [swatch(theme.scenario_colour(name)), theme.scenario_label(name)]

    columns = [
        Column("scenario", "Scenario", show=named),
        column("hvdc_loss_gwh", "HVDC losses", energy),
        column("ac_loss_gwh", "AC losses", energy),
        column("settled_cost_meur", "Settled cost", money),
        column("settled_saving_meur", term("settled saving", "Settled saving"), money),
        column("cost_meur", "Market cost", money),
        column("saving_meur", term("market saving", "Market saving"), money),
    ]
    frame = totals.rename_axis("scenario").reset_index()
    subtitle = "Physical losses on the lines between the market's zones. Lines to neighbours are left out."
    return table("year-table", wording.totals_headline(totals, view.case), subtitle, frame, columns)
