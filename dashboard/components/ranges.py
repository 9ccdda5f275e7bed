"""Savings as ranges, in headlines and in tables. `model.results.savings.Saving` holds the figures."""

from __future__ import annotations

from collections.abc import Mapping
from typing import Any

import pandas as pd

from dashboard.components.blocks import Column
from dashboard.components.terms import term
from model.explain import saving_words
from model.explain.saving_words import less_or_more, qualifiers
from model.explain.saving_words import unit_of as unit_of
from model.results.savings import Saving
from model.words import Unit


def amount(saving: Saving, unit: Unit, period: str = "") -> str:
    """`1.78 to 2.74 M€ a year`, and whatever that turns on. It ends a headline."""
    words = f"{saving_words.amount(saving, unit)} {period}".rstrip()
    return words + qualifiers(saving, unit, saving_words.amount)


def verdict(saving: Saving, period: str) -> str:
    """`B costs 1.78 to 2.74 M€ less than A`, and whatever that turns on."""
    unit, period = unit_of(saving), "over the year" if period == "a year" else period
    words = less_or_more(saving, unit)
    sentence = (
        f"A and B cost the same {period}" if words == "the same" else f"B costs {words} than A {period}"
    )
    return sentence + qualifiers(saving, unit, less_or_more)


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


def saving_columns(savings: Mapping[str, Saving], unit: Unit) -> tuple[pd.DataFrame, list[Column]]:
    """For a table with a row for each: both measures, then the balanced one under each other assumption."""
    labels: dict[str, Any] = {x: term(f"{x} saving", f"{x.title()} saving") for x in ("settled", "balanced")}
    frame = pd.DataFrame([(x.settled, x.balanced) for x in savings.values()], list(savings), list(labels))
    for how in dict.fromkeys(how for each in savings.values() for how in saving_words.telling(each)):
        labels[how.key] = f"Balanced, {how.phrase}"
        frame[how.key] = [each.others.get(how, each).balanced for each in savings.values()]
    return frame * unit.factor, [Column(key, label, unit.name, unit.digits) for key, label in labels.items()]
