"""Savings as ranges, in headlines and in tables. `model.results.savings.Saving` holds the figures."""

from __future__ import annotations

from collections.abc import Mapping
from typing import Any

import pandas as pd

from dashboard.components.blocks import Column
from dashboard.components.terms import term
from model.case.scenario import Routing
from model.explain import saving_words
from model.results.savings import Saving
from model.words import Unit, euros


def unit_of(*savings: Saving) -> Unit:
    return euros([end for saving in savings for end in (saving.low, saving.high)])


def amount(saving: Saving, unit: Unit, routing: Routing, period: str = "") -> str:
    """`1.78 to 2.74 M€ a year`, and whatever that turns on. It ends a headline."""
    without = saving_words.amount(saving.ordinary, unit_of(saving.ordinary))
    return (
        f"{saving_words.amount(saving, unit)} {period}".rstrip()
        + saving_words.variant_clause(saving, unit, routing)
        + saving_words.saving_clause(saving, unit, without)
    )


def verdict(saving: Saving, period: str, routing: Routing) -> str:
    """`B costs 1.78 to 2.74 M€ less than A`, and whatever that turns on."""
    unit, period = unit_of(saving), "over the year" if period == "a year" else period
    words = saving_words.less_or_more(saving, unit)
    sentence = (
        f"A and B cost the same {period}" if words == "the same" else f"B costs {words} than A {period}"
    )
    without = saving_words.less_or_more(saving.ordinary, unit_of(saving.ordinary))
    return (
        sentence
        + saving_words.variant_clause(saving, unit, routing, costs=True)
        + saving_words.saving_clause(saving, unit, without)
    )


def is_range(*savings: Saving) -> bool:
    unit = unit_of(*savings)
    return any(len(set(map(unit.number, saving_words.ends(each)))) > 1 for each in savings)


def range_key(*savings: Saving) -> list[Any]:
    """The sentence that says what a range is, or only by which cost they are measured."""
    if not is_range(*savings):
        return ["By ", term("settled cost"), "."]
    return [
        "The range is from two ways to price the losses that the market did not buy: ",
        term("settled saving", "at its prices"),
        ", or ",
        term("balanced saving", "from the next offers"),
        ".",
    ]


def saving_columns(
    savings: Mapping[str, Saving], unit: Unit, routing: Routing
) -> tuple[pd.DataFrame, list[Column]]:
    """For a table with a row for each: both measures, then the balanced one under each other assumption."""
    frame = pd.DataFrame(
        [
            {"settled": each.settled, "balanced": each.balanced}
            | {str(name): other.balanced for name, other in saving_words.telling(each).items()}
            for each in savings.values()
        ],
        list(savings),
    )
    labels: dict[str, Any] = {
        name: term(f"{name} saving", f"{name.title()} saving") for name in frame.columns[:2]
    }
    for name in frame.columns[2:]:
        labels[name] = f"Balanced, {saving_words.assumption(name, routing)}"
        frame[name] = [each.others.get(name, each).balanced for each in savings.values()]
    return frame * unit.factor, [
        Column(name, label, unit.name, unit.digits) for name, label in labels.items()
    ]
