"""What-ifs that resize, cut or build a line."""

from __future__ import annotations

from dataclasses import asdict, replace

import numpy as np
import pandas as pd

from model.arrays import Floats
from model.case.case import Case, Change
from model.case.changes.kind import (
    MAX_MW,
    Fields,
    Kind,
    MenuEntry,
    amount,
    named_lines,
    new_value,
    number,
    with_columns,
)
from model.case.coupling import governed_under, ptdf_without
from model.case.losses import Quadratic
from model.case.scenario import Settings
from model.errors import NordlossError

# A new cable's losses as shares of its capacity, about those of the Nordic ones.
_FULL_LOSS, _STAND_BY = 0.02, 0.003
_ONE_WAY = "One way only, in every hour. A negative number forces that much to flow the other way."
_NEW_LINE = (
    "HVDC, with the same capacity both ways. It is assumed to lose 2% when full, and 0.3% on stand-by."
)


def _capacities(forward: Floats, backward: Floats, change: Change) -> tuple[Floats, Floats]:
    """Where one way is changed, the other yields as far as it must to leave some flow possible."""
    if change.kind == "forward":
        forward = new_value(forward, change)
        return forward, np.maximum(backward, 0.0 - forward)
    if change.kind == "backward":
        backward = new_value(backward, change)
        return np.maximum(forward, 0.0 - backward), backward
    return new_value(forward, change), new_value(backward, change)


def _capacity(case: Case, change: Change) -> Fields:
    names, lines = named_lines(case, change), case.lines.copy()
    usual = _capacities(lines["forward"][names].to_numpy(), lines["backward"][names].to_numpy(), change)
    lines.loc[names, "forward"], lines.loc[names, "backward"] = usual
    fields: Fields = {"lines": lines}
    if hourly := [name for name in names if name in case.forward or name in case.backward]:
        forward, backward = _capacities(
            case.values("forward", hourly), case.values("backward", hourly), change
        )
        fields["forward"] = with_columns(case.forward, hourly, forward)
        fields["backward"] = with_columns(case.backward, hourly, backward)
    if change.name in case.fixed_lines:
        fields["exchanges"] = with_columns(case.exchanges, names, _exchange(case, names, change))
    if case.ptdf is not None and change.kind == "capacity":
        ptdf, rows = case.ptdf.astype(float), case.ptdf.index.isin(names)
        ptdf.loc[rows, "limit"] = new_value(ptdf.loc[rows, "limit"].to_numpy(), change)
        fields["ptdf"] = ptdf
    return fields


def _exchange(case: Case, names: list[str], change: Change) -> Floats:
    """A fixed exchange is held within the new capacities. More capacity does not make it grow."""
    flow = case.values("exchanges", names)
    # Recorded exchanges sometimes exceed the recorded capacity, which is no reason to trim them.
    forward, backward = case.values("forward", names), case.values("backward", names)
    forward, backward = _capacities(np.maximum(forward, flow), np.maximum(backward, -flow), change)
    return np.clip(flow, 0.0 - backward, forward)


def _cut(case: Case, change: Change) -> Fields:
    """A line that is switched off carries nothing and loses nothing, and the grid's flows go round it."""
    assert change.name is not None
    fields = _capacity(case, replace(change, kind="capacity", value=0.0, scales=False))
    fields["lines"].loc[change.name, ["a", "b", "c"]] = 0.0
    if case.ptdf is not None:
        fields["ptdf"] = ptdf_without(case.sharing(**fields), change.name)
    return fields


def new_line(change: Change) -> str:
    """The name of the line that a change adds."""
    return f"New {change.name}-{change.zone}"


def _add_line(case: Case, change: Change) -> Fields:
    name, size = new_line(change), change.value
    if change.name == change.zone:
        raise NordlossError("Join two different zones.")
    if not {change.name, change.zone} & set(case.market_zones):
        raise NordlossError("Both are neighbours. Put at least one end in the market.")
    if name in case.lines.index:
        raise NordlossError(f"There is a line {name} already. Change its capacity instead.")
    curve = Quadratic(_FULL_LOSS / size if size else 0.0, 0.0, _STAND_BY * size)
    line = {"from": change.name, "to": change.zone, "kind": "hvdc", "forward": size, "backward": size}
    row = pd.DataFrame(
        [line | asdict(curve) | {"alpha": curve.secant(size / 2)}], pd.Index([name], name="line")
    )
    return {"lines": pd.concat([case.lines, row])}


def _one_way_label(case: Case, change: Change) -> str:
    start, end = case.lines.loc[change.name, ["from", "to"] if change.kind == "forward" else ["to", "from"]]
    if change.value < 0:
        return f"At least {number(-change.value)} MW forced from {end} to {start} on {change.name}"
    return f"Capacity of {change.name} from {start} to {end} {amount(change, ' MW')}"


def _why_one_way_is_idle(case: Case, change: Change, settings: Settings) -> str | None:
    if change.name in governed_under(case, settings.coupling):
        return "Flow-based coupling has one limit for both ways. Change the capacity instead."
    return None


def _why_new_line_is_idle(case: Case, change: Change, settings: Settings) -> str | None:
    if new_line(change) in case.fixed_lines and not case.trade:
        return "A new line to a neighbour has no fixed exchange to carry. Add trade."
    return None


KINDS = [
    Kind(
        "cut",
        "cut:LINE",
        _cut,
        lambda case, change: f"{change.name} cut",
        (MenuEntry("Cut a line", "It carries nothing and loses nothing. A neighbour's exchange stops."),),
        nouns=("line",),
        required=1,
    ),
    Kind(
        "capacity",
        "capacity:LINE=700 or capacity:LINE=x0.5",
        _capacity,
        lambda case, change: f"Capacity of {change.name or 'every line'} {amount(change, ' MW')}",
        (
            MenuEntry("Set a line's capacity", "Both ways, in every hour.", "Capacity", "MW", "500"),
            MenuEntry.multiplying(
                "Scale a line's capacity", "Both ways. Each hour keeps its own outages.", "0.5"
            ),
        ),
        nouns=("line",),
        scales=True,
        bounds=(0, MAX_MW),
    ),
    *(
        Kind(
            way,
            f"{way}:LINE=700 or {way}:LINE=x0.5",
            _capacity,
            _one_way_label,
            (MenuEntry(f"Set the {way} capacity", _ONE_WAY, "Capacity", "MW", "500"),),
            nouns=("line",),
            required=1,
            scales=True,
            bounds=(-MAX_MW, MAX_MW),
            why_idle=_why_one_way_is_idle,
        )
        for way in ("forward", "backward")
    ),
    Kind(
        "line",
        "line:ZONE:ZONE=700",
        _add_line,
        lambda case, new: (
            f"A new {number(new.value)} MW cable from {new.name} to {new.zone}, with typical losses"
        ),
        (MenuEntry("Build a new cable", _NEW_LINE, "Capacity", "MW", "700"),),
        nouns=("zone or neighbour", "zone or neighbour"),
        required=2,
        bounds=(0, MAX_MW),
        offered=lambda case: len(case.zones) > 1,
        why_idle=_why_new_line_is_idle,
    ),
]
