"""The sentences around the annual bars. Each is made from a study's table."""

from __future__ import annotations

from collections.abc import Mapping
from typing import Any

import pandas as pd

from dashboard.components import link, ranges, term
from dashboard.figures.annual import brief, energy_unit, has_whiskers
from dashboard.figures.theme import number, scenario_label
from dashboard.state import View
from model.case.case import Case
from model.case.hours import period
from model.case.scenario import Coupling, Routing, reference_of
from model.explain import saving_words, study_summary
from model.results import paper
from model.results.assumptions import ORDINARY, SLOPES, routing_matters
from model.results.caveats import against, titled
from model.results.savings import Saving, best
from model.runs.estimates import Estimate
from model.words import listed

_SCOPES = {"all": "all losses", "hvdc": "the HVDC losses", "none": "no losses"}


_FACTORS = (
    "A loss factor makes the market buy a line’s losses: at one rate (linear), "
    "or at a rate that rises with the flow (piecewise)."
)


def opening(
    savings: Mapping[str, Saving], case: Case, early: Estimate | None = None
) -> tuple[str, list[Any]]:
    """The headline and what stands under it. With `early`, the savings are its estimates."""
    error = early.margin.at[best(savings), "balanced_saving_meur"] if early else 0.0
    doubt = (
        f"Only {early.days:,} of {early.all_days:,} days are cleared so far, so these figures will move."
        if early
        else study_summary.doubt(savings, scenario_label)
    )
    headline = study_summary.answer(savings, period(case), scenario_label, error)
    in_force = f"Savings are against {against(case)}. " * (reference_of(case).name != "none")
    return headline, [*ranges.doubt(doubt), in_force + _FACTORS]


def subtitle(view: View) -> list[Any]:
    settings = view.settings
    rules = [f"{settings.segment_mw:g} MW segments"]
    if routing_matters(view.case) and settings.routing is Routing.LEAST_LOSS:
        rules += ["power on the paths of least loss"]
    rules += ["flow-based coupling"] * (settings.coupling is Coupling.FLOW_BASED)
    return [
        "Each scenario against a market with ",
        term("loss factor", against(view.case)),
        f", on {titled(view.case, view.case_name)}, with {listed(rules)}. The ",
        term("TSO", "grid operators"),
        f" buy {_SCOPES[settings.scope]}{'' if settings.scope == 'none' else ' that no factor covers'}.",
    ]


def whisker_key(savings: Mapping[str, Saving]) -> list[Any]:
    """What the whiskers on the savings stand for."""
    if not has_whiskers(savings):
        return ["The fall in cost, with ", term("balanced saving", "the losses paid for")]
    tried = {how for each in savings.values() for how in saving_words.telling(each)}
    parts: list[Any] = [term("routing", "paths for the power")] * any(how.routing for how in tried)
    parts += [term("slope", "slopes of supply")] * any(how in SLOPES for how in tried)
    parts += [term("settled saving", "prices for the losses")]
    key = ["Whiskers: the range with other ", *(x for part in parts for x in (part, " or "))][:-1]
    return key + [", or without the hours at a price limit"] * (ORDINARY in tried)


def _reference(table: pd.DataFrame) -> str:
    return "no factors" if table.index[0] == "none" else "the factors then in force"


def loss_caption(table: pd.DataFrame, kind: str) -> tuple[str, list[Any]]:
    energy, name = energy_unit(table), kind.upper()
    reference = table[f"{kind}_loss_gwh"].iloc[0]
    changes = [change for change in table[f"{kind}_change_gwh"].iloc[1:] if not energy.is_nil(change)]
    lines = term(name, "direct-current links" if kind == "hvdc" else "the ordinary grid")
    detail = ["On ", lines, f", from {brief(reference, energy)} with {_reference(table)}"]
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


def totals_headline(table: pd.DataFrame, case: Case) -> str:
    lost = table["hvdc_loss_gwh"].iloc[0] + table["ac_loss_gwh"].iloc[0]
    return f"With {_reference(table)} the lines lose {energy_unit(table).amount(lost)} {period(case)}"


def paper_key(view: View, marks: Mapping[str, paper.Published]) -> list[Any]:
    key: list[Any] = [
        "◆ The paper's published figure. It gives neither ",
        term("routing", "the paths that its power takes"),
        " nor its AC linear factors, and nothing here is tuned to match it.",
    ]
    if len(marks) < len(paper.STUDIES[view.settings.scope]):
        key += [" Its piecewise figures show with ", link("60 MW segments", segment=None), "."]
    return key
