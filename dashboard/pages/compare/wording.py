"""Sentences that several tabs share."""

from __future__ import annotations

from dataclasses import dataclass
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


@dataclass(frozen=True)
class Apart:
    """The same changes without the steps at a price limit."""

    limits: PriceLimits
    changes: pd.Series


def extremes(changes: pd.Series, unit: Unit, rising: str, falling: str, apart: Apart | None = None) -> str:
    """The largest rise and fall. `rising` and `falling` have places for `{name}` and `{amount}`.

    If steps at a price limit drive one of them, it stands alone and says so.
    """
    ends = pd.concat([changes[changes > 0].nlargest(1), changes[changes < 0].nsmallest(1)])
    parts = {
        name: (rising if change > 0 else falling).format(name=name, amount=unit.amount(abs(change)))
        for name, change in ends.items()
        if not unit.is_nil(change)
    }
    if apart is None:
        return ". ".join(parts.values())
    for name in sorted(parts, key=lambda name: -abs(ends[name])):
        whole, without = ends[name], apart.changes[name]
        verb = (rising if without > 0 else falling).partition("{name}")[2]
        then = "it" + verb.format(amount=unit.amount(abs(without)))
        if doubt := limit_doubt(apart.limits, whole, without, then, unit):
            return f"{parts[name]}. {doubt[:-1]}"
    return ". ".join(parts.values())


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
