"""What-ifs on load, wind and solar."""

from __future__ import annotations

from model.case.case import Case, Change
from model.case.changes.kind import (
    Fields,
    Kind,
    MenuEntry,
    amount,
    new_value,
    with_columns,
)
from model.case.scenario import Settings


def _scale(case: Case, change: Change) -> Fields:
    series = getattr(case, change.kind)
    zones = [zone for zone in series.columns if change.name in (None, zone)]
    return (
        {change.kind: with_columns(series, zones, new_value(case.values(change.kind, zones), change))}
        if zones
        else {}
    )


def _label(case: Case, change: Change) -> str:
    return (
        f"{change.kind.capitalize()} {amount(change)} {f'in {change.name}' if change.name else 'everywhere'}"
    )


def _why_idle(case: Case, change: Change, settings: Settings) -> str | None:
    there = case.unchanged.values(change.kind, [change.name] if change.name else case.market_zones).any()
    return None if there else f"There is no {change.kind} to scale there."


KINDS = [
    Kind(
        word,
        f"{word}=x{example} or {word}:ZONE=x{example}",
        _scale,
        _label,
        (MenuEntry.multiplying(f"Scale {word}", f"In every hour. {help}", start),),
        nouns=("zone",),
        scales=True,
        needs_plants=True,
        why_idle=_why_idle,
    )
    for word, example, start, help in (
        ("load", "1.1", "1.1", "1.1 is a tenth more, and 0.9 a tenth less."),
        ("wind", "3", "2", "2 doubles it, and 0 is a dead calm."),
        ("solar", "3", "2", "2 doubles it, and 0 takes it away."),
    )
]
