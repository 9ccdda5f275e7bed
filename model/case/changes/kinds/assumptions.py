"""What-ifs on how neighbours and a replay's zones answer to price."""

from __future__ import annotations

from model.case.case import Case, Change
from model.case.changes.kind import (
    Fields,
    Kind,
    MenuEntry,
    amount,
    new_value,
)
from model.case.replay import DEFAULT_SLOPE, slopes
from model.case.scenario import Settings
from model.errors import NordlossError

_TRADE = (
    "Each neighbour buys more as the price falls and sells more as it rises, within its line's capacity. "
    f"Its price is assumed to move by {DEFAULT_SLOPE:g}% for each GW."
)
_SLOPE = "How far a price moves for each GW, in a replay's zones and in neighbours that answer to price."


def _slope(case: Case, change: Change) -> Fields:
    if change.value <= 0:
        raise NordlossError("A slope is above zero.")
    slope = slopes(case).copy()
    zones = [change.name] if change.name else slope.index
    slope[zones] = new_value(slope[zones].to_numpy(), change)
    return {"zones": case.zones.assign(slope=slope)}


def _slope_label(case: Case, change: Change) -> str:
    return f"Assumed slope {f'of {change.name} ' if change.name else ''}{amount(change, '% for each GW')}"


def _why_slope_is_idle(case: Case, change: Change, settings: Settings) -> str | None:
    of_zones = case.kind.slope_range and change.name in (None, *case.market_zones)
    of_neighbours = case.trade and change.name not in case.market_zones
    if of_zones or of_neighbours:
        return None
    return "A slope counts only for a replay's zones, and for neighbours under trade."


KINDS = [
    Kind(
        "trade",
        "trade",
        lambda case, change: {"trade": True},
        lambda case, change: "Neighbours answer to price, by an assumed slope",
        (MenuEntry("Let neighbours answer to price", _TRADE),),
        offered=lambda case: case.fixed_lines,
        why_idle=lambda case, *_: None if case.fixed_lines else "The case has no lines to neighbours.",
    ),
    Kind(
        "slope",
        "slope=x4, slope:ZONE=x4 or slope:ZONE=30",
        _slope,
        _slope_label,
        (MenuEntry.multiplying("Scale the assumed slope", _SLOPE, "4"),),
        nouns=("zone or neighbour",),
        scales=True,
        bounds=(0, 10_000),
        offered=lambda case: case.fixed_lines or case.kind.slope_range,
        why_idle=_why_slope_is_idle,
    ),
]
