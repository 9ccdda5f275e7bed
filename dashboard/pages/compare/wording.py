"""Sentences that several tabs share."""

from __future__ import annotations

from typing import Any

import pandas as pd

from dashboard.components import notice, swatch
from dashboard.figures.annual import Unit, euros
from dashboard.figures.theme import scenario_colour, scenario_label
from model.results import comparison
from model.results.results import Results
from model.words import COUPLING_PHRASES, SCOPE_PHRASES


def rules(side: Results) -> list[str]:
    """All but the scenario, in words."""
    settings = side.settings
    return [
        f"{settings.segment_mw:g} MW segments",
        SCOPE_PHRASES[settings.scope],
        f"{settings.routing} routing",
        COUPLING_PHRASES[settings.coupling],
        *(each.label for each in side.case.changes),
    ]


def title(side: Results, other: Results) -> str:
    """The scenario, and whatever else sets this side apart."""
    apart = [rule for rule in rules(side) if rule not in rules(other)]
    if other.case.changes and not side.case.changes:
        apart.append("unchanged case")
    return ", ".join([scenario_label(side.settings.scenario), *apart])


def against(a: Results, b: Results) -> str:
    return f"A: {title(a, b)}. B: {title(b, a)}."


def named(scenario: str) -> list[Any]:
    return [swatch(scenario_colour(scenario)), scenario_label(scenario)]


def verdict(a: Results, b: Results, period: str) -> str:
    saving = comparison.settled_saving(a, b) / 1e6
    money, period = euros(saving), "over the year" if period == "a year" else period
    if money.is_nil(saving):
        return f"A and B cost the same {period}"
    return f"B costs {money.amount(abs(saving))} {'less' if saving > 0 else 'more'} than A {period}"


def extremes(changes: pd.Series, unit: Unit, rising: str, falling: str) -> str:
    """The largest rise and fall. `rising` and `falling` have places for `{name}` and `{amount}`."""
    ends = ((rising, changes[changes > 0].nlargest(1)), (falling, changes[changes < 0].nsmallest(1)))
    parts = [
        words.format(name=name, amount=unit.amount(abs(change)))
        for words, end in ends
        for name, change in end.items()
        if not unit.is_nil(change)
    ]
    return ". ".join(parts)


def cautions(a: Results, b: Results) -> Any:
    """What a reader must know before trusting the difference, or None."""
    sentences = [f"{letter}: {text}" for letter, each in (("A", a), ("B", b)) for text in each.warnings]
    if a.counted != b.counted:
        sentences.append(
            f"A pays for the losses of {len(a.counted)} of the {len(a.case.market_lines)} lines and B for "
            f"{len(b.counted)}, so their costs do not cover the same losses. For a fair comparison, count "
            "the losses on all lines under More."
        )
    if not a.load.equals(b.load):
        sentences.append("A and B have different loads. What the power is worth to its users is not counted.")
    return notice("\n".join(sentences)) if sentences else None
