"""Sentences that several tabs share."""

from __future__ import annotations

from typing import Any

import pandas as pd

from dashboard.components.about import phrases
from dashboard.components.caveats import caveats, warnings_of
from dashboard.figures.annual import Unit
from dashboard.figures.theme import scenario_label
from model.explain.saving_words import limit_doubt
from model.results.price_limits import PriceLimits
from model.results.results import Results


def rules(side: Results) -> list[str]:
    """All but the scenario, in words."""
    return [*filter(None, phrases(side.case, side.settings).values()), *(x.label for x in side.case.changes)]


def title(side: Results, other: Results) -> str:
    """The scenario, and whatever else sets this side apart."""
    apart = [rule for rule in rules(side) if rule not in rules(other)]
    if other.case.changes and not side.case.changes:
        apart.append("unchanged case")
    between = "; " if set(apart) & {each.label for each in side.case.changes} else ", "  # labels hold commas
    return between.join([scenario_label(side.settings.scenario), *apart])


def against(a: Results, b: Results) -> str:
    return f"A: {title(a, b)}. B: {title(b, a)}."


def extremes(
    changes: pd.Series, unit: Unit, up: str, down: str, apart: tuple[PriceLimits, pd.Series] | None = None
) -> str:
    """The largest rise and fall, each as its name, the verb `up` or `down`, and its size.

    `apart` has the same changes without the steps at a price limit. If those drive one, it stands alone.
    """

    def does(change: float) -> str:
        return f"{up if change > 0 else down} {unit.amount(abs(change))}"

    ends = pd.concat([changes[changes > 0].nlargest(1), changes[changes < 0].nsmallest(1)])
    told = {name: change for name, change in ends.items() if not unit.is_nil(change)}
    if apart:
        limits, without = apart
        for name in sorted(told, key=lambda name: -abs(told[name])):
            if doubt := limit_doubt(limits, told[name], without[name], f"it {does(without[name])}", unit):
                return f"{name} {does(told[name])}. {doubt[:-1]}"
    return ". ".join(f"{name} {does(change)}" for name, change in told.items())


def cautions(a: Results, b: Results) -> Any:
    """What a reader must know before trusting the difference, or None."""
    sentences = warnings_of({"A": a, "B": b}, "A and B")
    if a.counted != b.counted:
        sentences.append(
            f"A pays for the losses of {len(a.counted)} of the {len(a.case.market_lines)} lines and B for "
            f"{len(b.counted)}, so their costs do not cover the same losses. For a fair comparison, count "
            "the losses on all lines under More."
        )
    if not a.case.load.equals(b.case.load):
        sentences.append("A and B have different loads. What the power is worth to its users is not counted.")
    return caveats(sentences)
