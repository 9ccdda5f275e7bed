"""The same study under both routing rules."""

from __future__ import annotations

from collections.abc import Iterable
from dataclasses import replace
from functools import partial
from typing import Any

import pandas as pd
from dash import html

from dashboard.components import Column, Solved, Years, link, ranges, table, term
from dashboard.components.about import label
from dashboard.components.caveats import scenario_caveats
from dashboard.components.study import SCENARIO_COLUMN, scenario_years
from dashboard.figures import theme
from dashboard.pages.year import choices
from dashboard.state import Side, View
from model.case.hours import period
from model.case.scenario import Routing
from model.explain.saving_words import limit_doubt, rounded
from model.results.caveats import against, titled
from model.results.price_limits import PriceLimits
from model.results.results import Results
from model.results.study import Study
from model.words import energy, euros, listed

_RULES = {Routing.EVEN: "Even", Routing.LEAST_LOSS: "Least-loss"}
_LEGEND = {Routing.EVEN: "Power spreads evenly", Routing.LEAST_LOSS: "It takes the paths of least loss"}


def both_routings(view: View) -> dict[str, Side]:
    years = scenario_years(view).items()
    return {f"{rule} {name}": side.but(routing=rule) for rule in _RULES for name, side in years}


def _totals(years: Iterable[Results]) -> pd.DataFrame:
    """Scenarios down, and across each of a study's columns under each rule."""
    studies: dict[str, dict[str, Results]] = {rule: {} for rule in _RULES}
    for year in years:
        studies[year.settings.routing][year.settings.scenario.name] = year
    return pd.concat({rule: Study(each).table for rule, each in studies.items()}, axis=1).swaplevel(axis=1)


def _draw(solved: Solved) -> list[Any]:
    years = solved.years
    view, totals = solved.view, _totals(years.values())
    savings = totals["balanced_saving_meur"].iloc[1:]
    shift = (savings[Routing.LEAST_LOSS] - savings[Routing.EVEN]).abs().max()
    limits = PriceLimits.of(*years.values())
    ordinary = _totals(map(limits.ordinary, years.values()))["balanced_saving_meur"]
    without = (ordinary[Routing.LEAST_LOSS] - ordinary[Routing.EVEN]).abs().max()
    headline = f"The choice of paths moves the savings by up to {rounded(shift)} {period(view.case)}"
    if euros(savings).is_nil(shift):
        headline = "The paths that power takes do not change the savings here"
    subtitle = [
        *ranges.doubt(limit_doubt(limits, shift, without) or _turned(savings)),
        "Where power already takes the paths of least loss, loss factors have less left to save. "
        f"Against {against(view.case)}, on {titled(view.case, view.case_name)}. ",
        link("See which choice holds under both", "/decide"),
    ]
    named = savings.rename(columns=_LEGEND)
    bars = choices.paired_savings("year-rules", headline, subtitle, named, _LEGEND[Routing.LEAST_LOSS])
    return [
        html.Div([bars, _explanation(totals)], className="tab-explained"),
        scenario_caveats(years.values()),
        html.Div(_table(totals), className="section"),
    ]


def _turned(savings: pd.DataFrame) -> str:
    clear = (savings.abs() * euros(savings).factor).round(euros(savings).digits).all(axis=1)
    names = [f"“{theme.scenario_label(name)}”" for name in savings.index[clear & (savings.prod(axis=1) < 0)]]
    return f"For {listed(names)} it decides between a saving and a loss." if names else ""


def _losses(totals: pd.DataFrame) -> pd.DataFrame:
    return totals["hvdc_loss_gwh"] + totals["ac_loss_gwh"]


def _explanation(totals: pd.DataFrame) -> html.Aside:
    even, least = _losses(totals).iloc[0][list(_RULES)]
    unit = energy(even)
    if unit.is_nil(even - least):
        effect = "Here both rules lose the same with no factors."
    else:
        effect = (
            f"With no factors the lines lose {unit.amount(even)} under even routing and "
            f"{unit.amount(least)} under least-loss. "
            "The less that is lost without factors, the less they have left to save."
        )
    return choices.aside(
        "Why a rule is needed",
        [
            "On lines without a ",
            term("loss factor"),
            " the market does not care which of two parallel paths the power takes. Even routing "
            "spreads it over both, and least-loss routing picks what loses least. The paper names no rule.",
        ],
        effect,
    )


def _table(totals: pd.DataFrame) -> html.Figure:
    gwh, meur = energy(_losses(totals)), euros(totals["settled_saving_meur"])
    measures = {
        "hvdc_loss_gwh": "HVDC losses",
        "ac_loss_gwh": "AC losses",
        "settled_saving_meur": "Settled saving",
        "balanced_saving_meur": "Balanced saving",
    }
    columns = [SCENARIO_COLUMN]
    for key, measure in measures.items():
        unit = meur if key.endswith("meur") else gwh
        columns += [
            Column(f"{key} {rule}", measure, replace(unit, name=f"{words.lower()}, {unit.name}"))
            for rule, words in _RULES.items()
        ]
    frame = totals.set_axis([f"{key} {rule}" for key, rule in totals.columns], axis=1)
    most = _losses(totals).diff(axis=1).abs().max().max()
    title = f"The two rules' losses differ by up to {gwh.amount(most)}"
    if gwh.is_nil(most):
        title = "Both rules lose the same"
    subtitle = "Where every line has a factor the market sets all flows, and only the reference changes."
    return table("year-rules-table", title, subtitle, frame, columns, note=ranges.MEASURES)


YEARS = Years(
    "year-routing",
    both_routings,
    _draw,
    ignore=("hour", "scenario", "routing"),
    label=partial(label, routing="both routing rules"),
)
