"""What-ifs on generators, and on the price at which wind gives way."""

from __future__ import annotations

from functools import partial

import pandas as pd

from model.case.case import Case, Change
from model.case.changes.kind import (
    ANY_NUMBER,
    Fields,
    Kind,
    MenuEntry,
    amount,
    number,
)
from model.case.scenario import Settings
from model.errors import NordlossError

_SHIFT = "Added to each of its offers, as a fuel or carbon price is. A negative number makes it cheaper."
_WIND = "Wind stops when the price falls below this. A subsidy makes it negative."


def _generators(case: Case, change: Change) -> pd.Series:
    table = case.generators
    if change.kind == "trip":
        return pd.Series(table.index == change.name, table.index)
    chosen = table["technology"].eq(change.name) if change.name else pd.Series(True, table.index)
    if change.name and not chosen.any():
        chosen = table["technology"].str.startswith(f"{change.name} ")
    if change.zone:
        zones = sorted(set(table["zone"][chosen]))
        if change.zone not in zones:
            raise NordlossError(f"{change.zone} has no {change.name}. It is found in {', '.join(zones)}.")
        chosen &= table["zone"].eq(change.zone)
    return chosen


def _scale_plants(case: Case, change: Change) -> Fields:
    """Those that are taken out have the value zero."""
    generators = case.generators.copy()
    generators.loc[_generators(case, change), ["capacity", "minimum"]] *= change.value
    return {"generators": generators}


def _shift_cost(case: Case, change: Change) -> Fields:
    chosen, generators = _generators(case, change), case.generators.copy()
    costs = generators["cost"][chosen]
    low, high = case.price_floor - costs.min(), case.price_cap - costs.max()
    if change.value < min(low, 0) or change.value > max(high, 0):
        raise NordlossError(
            f"Offers must stay within the price limits. Give a shift from {low:.6g} to {high:.6g}."
        )
    generators.loc[chosen, "cost"] = (costs + change.value).round(9)
    return {"generators": generators}


def _wind_offer(case: Case, change: Change) -> Fields:
    if not case.price_floor <= change.value <= case.price_cap:
        raise NordlossError(f"Give a price from {case.price_floor:g} to {case.price_cap:g} €/MWh.")
    return {"wind_offer": change.value}


def _named(change: Change, everyone: str = "every generator") -> str:
    return (change.name or everyone) + (f" in {change.zone}" if change.zone else "")


def _shift_label(case: Case, change: Change) -> str:
    way = "cheaper" if change.value < 0 else "dearer"
    return f"{_named(change, 'Every generator')} {number(abs(change.value))} €/MWh {way}"


def _why_idle(case: Case, change: Change, settings: Settings) -> str | None:
    return "The case has no generators, and orders stay as they are." if case.generators.empty else None


_kind = partial(Kind, nouns=("technology", "zone"), needs_plants=True, why_idle=_why_idle)
KINDS = [
    _kind(
        "out",
        "out:TECHNOLOGY or out:TECHNOLOGY:ZONE",
        _scale_plants,
        lambda case, change: f"{_named(change)} out of service",
        (MenuEntry("Take out a technology", "All of its generators stop, in every hour."),),
        required=1,
    ),
    _kind(
        "plants",
        "plants:TECHNOLOGY=x0.8",
        _scale_plants,
        lambda case, change: f"Capacity of {_named(change)} {amount(change)}",
        (
            MenuEntry.multiplying(
                "Scale a technology's capacity", "Each of its generators, in every hour.", "0.8"
            ),
        ),
        scales=True,
    ),
    _kind(
        "trip",
        "trip:GENERATOR",
        _scale_plants,
        lambda case, change: f"{change.name} out of service",
        (MenuEntry("Take out a generator", "It stops, in every hour."),),
        nouns=("generator",),
        required=1,
    ),
    _kind(
        "cost-shift",
        "cost-shift:TECHNOLOGY=20",
        _shift_cost,
        _shift_label,
        (MenuEntry("Shift a technology's cost", _SHIFT, "Add", "€/MWh", "20"),),
        bounds=ANY_NUMBER,
    ),
    _kind(
        "wind-offer",
        "wind-offer=-20",
        _wind_offer,
        lambda case, change: f"Wind offers at {number(change.value)} €/MWh",
        (MenuEntry("Set wind's offer", _WIND, "Price", "€/MWh", "-20"),),
        nouns=(),
        bounds=ANY_NUMBER,
        why_idle=lambda case, *_: None if case.wind.to_numpy().any() else "There is no wind to offer.",
    ),
]
