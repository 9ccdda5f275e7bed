"""The sentences around the annual bars. Each is made from a study's table."""

from __future__ import annotations

from collections.abc import Mapping
from typing import Any

import pandas as pd

from dashboard.components import link, ranges, term
from dashboard.figures.annual import Footnote, energy_unit
from dashboard.figures.theme import number, scenario_label
from dashboard.state import View
from model.case.case import Case
from model.case.hours import period
from model.case.scenario import PRESETS, Coupling
from model.explain import saving_words
from model.explain.saving_words import saves
from model.results import paper
from model.results.assumptions import BASE, ORDINARY, SLOPES, Assumption, routing_matters
from model.results.caveats import against, titled
from model.results.savings import Saving, best
from model.runs.estimates import Estimate
from model.words import Unit, listed

_SCOPES = {"all": "all losses", "hvdc": "the HVDC losses", "none": "no losses"}


def factors(scenario: str) -> str:
    """`Piecewise on HVDC` as the subject of a sentence."""
    if scenario == "none":
        return "Lines without factors"
    label = scenario_label(scenario)
    return label.replace(" on ", " factors on ", 1) if scenario in PRESETS else f"The factors “{label}”"


def headline(savings: Mapping[str, Saving], table: pd.DataFrame, view: View) -> str:
    name, money, energy = best(savings), ranges.unit_of(*savings.values()), energy_unit(table)
    saving, when = savings[name], period(view.case)
    if not any(saves(each, money) for each in savings.values()):
        return _no_saving(savings)
    sentence = f"{factors(name)} save {ranges.amount(saving, money, when)}"
    if name != "none" and "none" in savings and saves(savings["none"], money):
        alone = saving_words.amount(savings["none"], money)
        return f"{sentence}. Just dropping the factors then in force saves {alone}"
    change = table.at[name, "hvdc_change_gwh"] + table.at[name, "ac_change_gwh"]
    if not sentence.endswith(when) or energy.is_nil(change):  # one proviso is enough for a headline
        return sentence
    return f"{sentence} {'and cut' if change < 0 else 'but raise'} losses by {energy.amount(abs(change))}"


def _no_saving(savings: Mapping[str, Saving]) -> str:
    ordinary = {name: saving.ordinary for name, saving in savings.items()}
    name, money = best(ordinary), ranges.unit_of(*ordinary.values())
    if saves(ordinary[name], money) and (limits := savings[name].limits):
        gain = saving_words.amount(ordinary[name], money)
        return f"No loss factor saves money, for {saving_words.at_limits(limits)} undo a saving of {gain}"
    money = ranges.unit_of(*savings.values())
    doubtful = any(each.high > 0 and not money.is_nil(each.high) for each in savings.values())
    proviso = savings[name].proviso or "with these settings"
    return f"No loss factor {'is sure to save' if doubtful else 'saves'} money {proviso}"


def subtitle(view: View) -> list[Any]:
    settings = view.settings
    rules = [f"{settings.segment_mw:g} MW segments"]
    rules += [f"{settings.routing} routing"] * routing_matters(view.case)
    rules += ["flow-based coupling"] * (settings.coupling is Coupling.FLOW_BASED)
    return [
        "Each scenario against a market with ",
        term("loss factor", against(view.case)),
        f", on {titled(view.case, view.case_name)}, with {listed(rules)}. The ",
        term("TSO", "TSOs"),
        f" buy {_SCOPES[settings.scope]}{'' if settings.scope == 'none' else ' that no factor covers'}.",
    ]


def sample(early: Estimate) -> str:
    return (
        f"From {early.days:,} of {early.all_days:,} days, spread over the whole period. "
        "Whiskers and ± give a 95% interval, which narrows until the figures are exact."
    )


def savings_caption(savings: Mapping[str, Saving], view: View, margin: pd.DataFrame | None = None) -> str:
    """With `margin` the savings are estimates, and one whose interval holds zero is not yet a saving."""
    money, routing = ranges.unit_of(*savings.values()), view.settings.routing
    if margin is not None and any(
        abs(each.low) < margin.at[name, "settled_saving_meur"] for name, each in savings.items()
    ):
        ends = [end for each in savings.values() for end in (each.low, each.high)]
        return f"Savings of about {saving_words.span(min(ends), max(ends), money)}"

    def savers(other: Assumption = BASE) -> set[str]:
        return {name for name, each in savings.items() if saves(each.others.get(other, each), money)}

    def share(names: set[str]) -> str:
        return f"{len(names) or 'none'} of {len(savings)}"

    title = f"{share(savers()).capitalize()} scenarios {'saves' if len(savers()) < 2 else 'save'}"
    if len(savers()) == len(savings):
        title = "Every scenario saves"
    if driven := [each.limits for each in savings.values() if each.limits and _driven(each, money)]:
        same = savers(ORDINARY) == savers()
        hours = f"{driven[0].noun}s at the price {driven[0].where}"
        return (
            f"{title}, by amounts that {hours} drive"
            if same
            else f"{title}; {share(savers(ORDINARY))} without {hours}"
        )
    if all(each.over_slopes for each in savings.values()):
        always = savers().intersection(*map(savers, SLOPES))
        if always != savers():
            return f"{title} at the assumed slopes; {share(always)} at every slope tried"
        if not routing_matters(view.case):
            return f"{title} at every slope tried"
    if not routing_matters(view.case):
        return f"{title} {view.case.kind.proviso or 'money'}"
    if (other := _rerouted(savings)) is None:
        return f"{title} with {routing} routing"
    if savers(other) == savers():
        return f"{title}, with either routing"
    return f"{title} with {routing} routing, but {share(savers(other))} with {other.routing}"


def _rerouted(savings: Mapping[str, Saving]) -> Assumption | None:
    return next((how for each in savings.values() for how in each.others if how.routing), None)


def _driven(saving: Saving, money: Unit) -> bool:
    return ORDINARY in saving.others and bool(saving_words.saving_clause(saving, money))


def footnotes(savings: Mapping[str, Saving]) -> dict[str, Footnote]:
    """For each bar, the assumption that it turns on most."""
    money, notes = ranges.unit_of(*savings.values()), {}
    how = ORDINARY if any(_driven(each, money) for each in savings.values()) else _rerouted(savings) or BASE
    for name, saving in savings.items():
        other = saving.others.get(how)
        if tried := saving.over_slopes:
            words = f"{saving_words.SLOPES_TRIED}: {saving_words.amount(tried, money, named=False)}"
            notes[name] = words, tried.low, tried.high
        elif other and saving_words.amount(other, money) != saving_words.amount(saving, money):
            words = f"{how.phrase}: {saving_words.amount(other, money, named=False)}"
            notes[name] = words, other.low, other.high
    return notes


def _reference(table: pd.DataFrame) -> str:
    return "no factors" if table.index[0] == "none" else "the factors then in force"


def loss_caption(table: pd.DataFrame, kind: str) -> tuple[str, list[Any]]:
    energy, name = energy_unit(table), kind.upper()
    reference = table[f"{kind}_loss_gwh"].iloc[0]
    changes = [change for change in table[f"{kind}_change_gwh"].iloc[1:] if not energy.is_nil(change)]
    detail = ["From ", energy.amount(reference), " on ", term(name), f" with {_reference(table)}"]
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
        "◆ The paper's published figure; its savings are market savings. It gives neither its ",
        term("routing"),
        " rule nor its AC linear factors, and nothing here is tuned to match it.",
    ]
    if len(marks) < len(paper.STUDIES[view.settings.scope]):
        key += [" Its piecewise figures show with ", link("60 MW segments", segment=None), "."]
    return key
