"""The sentences around the annual bars. Each is made from a study's table."""

from __future__ import annotations

from collections.abc import Mapping
from typing import Any

import pandas as pd

from dashboard.components import link, term
from dashboard.figures.annual import energy_unit, money_unit
from dashboard.figures.theme import number, scenario_label
from dashboard.state import View
from model.case.case import Case
from model.case.hours import period
from model.results import paper
from model.runs.estimates import Estimate

_SCOPES = {"all": "all losses", "hvdc": "the HVDC losses", "none": "no losses"}
_ROUTINGS = {"even": "even routing", "least-loss": "least-loss routing"}


def factors(scenario: str) -> str:
    """`Piecewise on HVDC` as the subject of a sentence."""
    return scenario_label(scenario).replace(" on ", " factors on ", 1)


def headline(table: pd.DataFrame, case: Case) -> str:
    money, energy = money_unit(table), energy_unit(table)
    best = table["settled_saving_meur"].iloc[1:].idxmax()
    saving = table.at[best, "settled_saving_meur"]
    if saving < 0 or money.is_nil(saving):
        return "No loss factor saves money with these settings"
    change = table.at[best, "hvdc_change_gwh"] + table.at[best, "ac_change_gwh"]
    sentence = f"{factors(best)} save {money.amount(saving)} {period(case)}"
    if energy.is_nil(change):
        return sentence
    return f"{sentence} {'and cut' if change < 0 else 'but raise'} losses by {energy.amount(abs(change))}"


def subtitle(view: View) -> list[Any]:
    settings, synthetic = view.settings, " (synthetic)" if view.case.synthetic else ""
    return [
        "Each scenario against a market with no ",
        term("loss factor", "loss factors"),
        f", on {view.case_name}{synthetic}, with {settings.segment_mw:g} MW segments and "
        f"{_ROUTINGS[settings.routing]}. The ",
        term("TSO", "TSOs"),
        f" buy {_SCOPES[settings.scope]}{'' if settings.scope == 'none' else ' that no factor covers'}.",
    ]


def sample(early: Estimate) -> str:
    return (
        f"From {early.days:,} of {early.all_days:,} days, spread over the whole period. "
        "Whiskers and ± give a 95% interval, which narrows until the figures are exact."
    )


def savings_caption(table: pd.DataFrame, margin: pd.DataFrame | None = None) -> tuple[str, list[Any]]:
    """With `margin` the table is an estimate, and a saving whose interval holds zero is not yet one."""
    money, savings = money_unit(table), table["settled_saving_meur"].iloc[1:]
    count = sum(saving > 0 and not money.is_nil(saving) for saving in savings)
    span = _span(money.number(savings.min()), money.amount(savings.max()))
    if margin is not None and (savings.abs() < margin.loc[savings.index, savings.name]).any():
        title = f"Savings of about {span}"
    elif count == len(savings):
        title = f"Every scenario saves: {span}"
    else:
        title = f"{count or 'None'} of {len(savings)} scenarios {'saves' if count < 2 else 'save'} money"
    return title, [term("settled saving", "Settled saving"), " solid, ", term("market saving"), " hatched"]


def loss_caption(table: pd.DataFrame, kind: str) -> tuple[str, list[Any]]:
    energy, name = energy_unit(table), kind.upper()
    reference = table[f"{kind}_loss_gwh"].iloc[0]
    changes = [change for change in table[f"{kind}_change_gwh"].iloc[1:] if not energy.is_nil(change)]
    detail = ["From ", energy.amount(reference), " on ", term(name), " with no factors"]
    if not changes:
        return f"{name} losses do not change", detail

    def size(change: float) -> str:
        share = 100 * abs(change) / reference if reference > 0 else 0
        return f"{number(share, 1 if share < 0.95 else 0)}%" if share >= 0.1 else energy.amount(abs(change))

    low, high = min(changes), max(changes)
    if low < 0 < high:
        return f"{name} losses change by −{size(low)} to +{size(high)}", detail
    verb, furthest = ("fall", low) if low < 0 else ("rise", high)
    return f"{name} losses {verb} by up to {size(furthest)}", detail


def _span(low: str, high: str) -> str:
    return high if high.split()[0] == low else f"{low} to {high}"


def totals_headline(table: pd.DataFrame, case: Case) -> str:
    lost = table["hvdc_loss_gwh"].iloc[0] + table["ac_loss_gwh"].iloc[0]
    return f"With no factors the lines lose {energy_unit(table).amount(lost)} {period(case)}"


def paper_key(view: View, marks: Mapping[str, paper.Published]) -> list[Any]:
    if not marks:
        return ["The paper has no study with these settings, so its figures are not shown."]
    key: list[Any] = [
        "◆ The paper's published figure; its savings are market savings. It gives neither its ",
        term("routing"),
        " rule nor its AC linear factors, and nothing here is tuned to match it.",
    ]
    if len(marks) < len(paper.STUDIES[view.settings.scope]):
        key += [" Its piecewise figures show with ", link("60 MW segments", segment=None), "."]
    return key


def warnings(by_scenario: Mapping[str, list[str]]) -> list[str]:
    """Each warning once, with the scenarios that gave it."""
    sources: dict[str, list[str]] = {}
    for name, texts in by_scenario.items():
        for text in texts:
            sources.setdefault(text, []).append(scenario_label(name))
    return [
        f"{'Every scenario' if len(names) == len(by_scenario) else ', '.join(names)}: {text}"
        for text, names in sources.items()
    ]
