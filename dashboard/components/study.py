"""The parts of a study that pages and the report share."""

from __future__ import annotations

from collections.abc import Mapping
from dataclasses import replace
from typing import Any

import pandas as pd
from dash import html

from dashboard.components import (
    Column,
    notice,
    study_words,
    swatch,
    table,
    term,
)
from dashboard.figures import annual, theme
from dashboard.figures.annual import Unit
from dashboard.state import Side, View
from model.case.provenance import is_authors_2017
from model.case.scenario import DEFAULT_SEGMENT_MW, Coupling, Scenario
from model.results import paper
from model.results.results import Results
from model.results.study import scenarios_of

SCENARIO_COLUMN = Column(
    "scenario",
    "Scenario",
    show=lambda name: [swatch(theme.scenario_colour(name)), theme.scenario_label(name)],
)


def scenario_years(view: View) -> dict[str, Side]:
    return {
        str(name): Side(view.case, replace(view.settings, scenario=Scenario.of(name)))
        for name in scenarios_of(view.settings.scope)
    }


def is_the_papers_case(view: View) -> bool:
    return is_authors_2017(view.case) and view.settings.coupling is Coupling.ATC


def published(view: View) -> dict[str, paper.Published]:
    """The paper's figures for the scenarios that it solved with these inputs. It names no routing rule."""
    if not is_the_papers_case(view):
        return {}
    same_segments = view.settings.segment_mw == DEFAULT_SEGMENT_MW
    study = paper.STUDIES.get(view.settings.scope, {})
    return {name: figures for name, figures in study.items() if same_segments or "piecewise" not in name}


def totals_table(totals: pd.DataFrame, view: View) -> html.Figure:
    money, energy = annual.money_unit(totals), annual.energy_unit(totals)

    def column(key: str, label: Any, unit: annual.Unit) -> Column:
        return Column(key, label, unit.name, show=unit.number)

    columns = [
        SCENARIO_COLUMN,
        column("hvdc_loss_gwh", "HVDC losses", energy),
        column("ac_loss_gwh", "AC losses", energy),
        column("settled_cost_meur", "Settled cost", money),
        column("settled_saving_meur", term("settled saving", "Settled saving"), money),
        column("cost_meur", "Market cost", money),
        column("saving_meur", term("market saving", "Market saving"), money),
    ]
    frame = totals.rename_axis("scenario").reset_index()
    subtitle = "Physical losses on the lines between the market's zones. Lines to neighbours are left out."
    return table("year-table", study_words.totals_headline(totals, view.case), subtitle, frame, columns)


def shown(unit: Unit, *, signed: bool = False) -> dict[str, Any]:
    """The arguments of a `Column` in this unit."""
    return {"unit": unit.name, "show": lambda value: unit.number(value, signed=signed)}


def warnings(years: Mapping[str, Results]) -> html.Div | None:
    """Shedding, curtailment and time limits in any of the years behind a tab."""
    found: dict[str, list[str]] = {}
    for results in years.values():
        texts = found.setdefault(str(results.settings.scenario), [])
        texts += [text for text in results.warnings if text not in texts]
    sentences = study_words.warnings(found)
    if len(found) == 1:
        sentences = next(iter(found.values()))
    text = "\n".join(["In the whole case:", *sentences])
    return html.Div(notice(text), className="year-warnings") if sentences else None
