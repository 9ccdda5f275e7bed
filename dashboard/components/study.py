"""The parts of a study that pages and the report share."""

from __future__ import annotations

from collections.abc import Mapping
from typing import Any

import pandas as pd
from dash import html

from dashboard.components import Column, chart, ranges, study_words, swatch, table, term
from dashboard.components.terms import TERMS
from dashboard.figures import annual, theme
from dashboard.state import Side, View
from model.case.case import Case
from model.case.provenance import is_authors_2017
from model.case.scenario import DEFAULT_SEGMENT_MW, Coupling
from model.explain.saving_words import telling, unit_of
from model.results import paper
from model.results.assumptions import routing_matters
from model.results.savings import Saving
from model.results.study import scenarios_of
from model.words import Unit, euros, upper_first

SCENARIO_COLUMN = Column(
    "scenario",
    "Scenario",
    show=lambda name: [swatch(theme.scenario_colour(name)), theme.scenario_label(name)],
)


def scenario_years(view: View) -> dict[str, Side]:
    return {str(name): view.side.but(scenario=name) for name in scenarios_of(view.settings.scope, view.case)}


def published(view: View) -> dict[str, paper.Published]:
    """The paper's figures for the scenarios that it solved with these inputs. It names no routing rule."""
    if not is_authors_2017(view.case) or view.settings.coupling is not Coupling.ATC:
        return {}
    same_segments = view.settings.segment_mw == DEFAULT_SEGMENT_MW
    study = paper.STUDIES.get(view.settings.scope, {})
    return {name: figures for name, figures in study.items() if same_segments or "piecewise" not in name}


def bars(
    totals: pd.DataFrame, savings: Mapping[str, Saving], margin: pd.DataFrame | None = None
) -> dict[str, tuple[str, list[Any], theme.Figure]]:
    """The headline, subtitle and figure of each annual chart. With `margin`, they are estimates."""
    key = study_words.whisker_key(savings)
    charts = {"savings": ("What each scenario saves", key, annual.savings_figure(savings, margin))} | {
        kind: (*study_words.loss_caption(totals, kind), annual.loss_figure(totals, kind, {}, margin))
        for kind in ("hvdc", "ac")
    }
    if margin is None:
        return charts
    estimated = ["Estimates. Whiskers: their 95% intervals"]
    return {name: (title, estimated, figure) for name, (title, _, figure) in charts.items()}


def paper_bars(totals: pd.DataFrame, marks: Mapping[str, paper.Published], prefix: str) -> list[html.Figure]:
    """Our annual figures as bars, with the paper's marked on them."""

    def furthest(key: str, field: str, what: str, unit: Unit) -> str:
        theirs = pd.Series({name: getattr(each, field) for name, each in marks.items()}, dtype=float).dropna()
        if theirs.empty:
            return f"The paper gives no {what} here"
        most = annual.brief((totals[key] - theirs).abs().max(), unit)
        return f"{upper_first(what)} differ by up to {most}"

    title = furthest("saving_meur", "saving_meur", "savings", euros(totals["saving_meur"]))
    key = [term("market saving", "As the market counts them"), ", as in the paper"]
    charts = [chart(f"{prefix}-market", title, key, annual.market_figure(totals, marks))]
    for kind in ("hvdc", "ac"):
        what, energy = f"{kind.upper()} losses", annual.energy_unit(totals)
        title = furthest(f"{kind}_change_gwh", f"{kind}_loss_gwh", what, energy)
        figure = annual.loss_figure(totals, kind, marks)
        charts.append(chart(f"{prefix}-{kind}", title, "The change from no loss factors", figure))
    return charts


def totals_columns(
    totals: pd.DataFrame, savings: Mapping[str, Saving], case: Case
) -> tuple[pd.DataFrame, list[Column]]:
    """For a table with a row for each scenario, the reference first: its losses, cost and savings."""
    money, energy, measure = unit_of(*savings.values()), annual.energy_unit(totals), case.kind.cost
    saved = pd.DataFrame(index=list(savings))
    saved["settled"] = [each.settled for each in savings.values()]
    saved["balanced"] = [each.balanced for each in savings.values()]
    columns = [
        Column("hvdc_loss_gwh", "HVDC losses", energy),
        Column("ac_loss_gwh", "AC losses", energy),
        Column("settled_cost_meur", term(measure.term, measure.label), money),
        Column("settled", term("settled saving", "Settled saving"), money),
        Column("balanced", term("balanced saving", "Balanced saving"), money),
    ]
    for how in dict.fromkeys(how for each in savings.values() for how in telling(each)):
        saved[how.key] = [each.others.get(how, each).balanced for each in savings.values()]
        columns.append(Column(how.key, f"Balanced, {how.phrase}", money))
    saved.loc[totals.index[0]] = 0.0
    return totals.join(saved).assign(settled_cost_meur=measure.sign * totals["settled_cost_meur"]), columns


def measures(case: Case) -> str:
    """The words in the headings of `totals_columns`."""
    return ranges.MEASURES + f" Routing is h{TERMS['routing'][1:]}" * routing_matters(case)


def totals_table(totals: pd.DataFrame, savings: Mapping[str, Saving], view: View) -> html.Figure:
    frame, columns = totals_columns(totals, savings, view.case)
    headline = study_words.totals_headline(totals, view.case)
    subtitle = "Physical losses on the lines between the market's zones. Lines to neighbours are left out"
    subtitle += ", unless a scenario names them." if view.case.trade else "."
    return table(
        "year-table", headline, subtitle, frame, [SCENARIO_COLUMN, *columns], note=measures(view.case)
    )
