"""What each kind of change does to a case. Every function returns new tables and alters none."""

from __future__ import annotations

from collections.abc import Callable, Sequence
from dataclasses import asdict, replace
from typing import Any

import numpy as np
import pandas as pd

from model.arrays import Floats
from model.case.case import Case, Change
from model.case.changes.transfer_limits import LIMIT_KINDS, limited
from model.case.coupling import ptdf_without
from model.case.losses import Quadratic
from model.case.replay import slopes
from model.errors import NordlossError

Fields = dict[str, Any]

# A new cable's losses as shares of its capacity, about those of the Nordic ones.
_FULL_LOSS, _STAND_BY = 0.02, 0.003


def changed_fields(case: Case, changes: Sequence[Change]) -> Fields:
    """The fields of `case` that `changes` replace. Cuts come last, so that a cut line stays cut."""
    cuts = [each for each in (*case.changes, *changes) if each.kind == "cut"]
    fields: Fields = {}
    for each in [*(each for each in changes if each.kind != "cut"), *cuts]:
        try:
            fields |= _MAKERS[each.kind](case.sharing(**fields), each)
        except NordlossError as error:
            raise NordlossError(f"The change '{each}' cannot be made. {error}") from None
    return fields


def _new(old: Any, change: Change) -> Any:
    return old * change.value + 0.0 if change.scales else np.full(np.shape(old), change.value)


def _with(series: pd.DataFrame, columns: list[str], values: Floats) -> pd.DataFrame:
    """As one block of numbers, which `Case.values` reads without a copy."""
    names = pd.Index(list(dict.fromkeys([*series.columns, *columns])))
    block = series.reindex(columns=names).to_numpy(float, copy=True)
    block[:, names.get_indexer(pd.Index(columns))] = values
    return pd.DataFrame(block, series.index, names, copy=False)


def _lines(case: Case, change: Change) -> list[str]:
    return [change.name] if change.name else case.market_lines


def _scale(case: Case, change: Change) -> Fields:
    series = getattr(case, change.kind)
    zones = [zone for zone in series.columns if change.name in (None, zone)]
    return {change.kind: _with(series, zones, _new(case.values(change.kind, zones), change))} if zones else {}


def _limits(forward: Floats, backward: Floats, change: Change) -> tuple[Floats, Floats]:
    """Where one way is changed, the other yields as far as it must to leave some flow possible."""
    if change.kind == "forward":
        forward = _new(forward, change)
        return forward, np.maximum(backward, 0.0 - forward)
    if change.kind == "backward":
        backward = _new(backward, change)
        return np.maximum(forward, 0.0 - backward), backward
    return _new(forward, change), _new(backward, change)


def _capacity(case: Case, change: Change) -> Fields:
    names, lines = _lines(case, change), case.lines.copy()
    usual = _limits(lines["forward"][names].to_numpy(), lines["backward"][names].to_numpy(), change)
    lines.loc[names, "forward"], lines.loc[names, "backward"] = usual
    fields: Fields = {"lines": lines}
    if hourly := [name for name in names if name in case.forward or name in case.backward]:
        forward, backward = _limits(case.values("forward", hourly), case.values("backward", hourly), change)
        fields["forward"] = _with(case.forward, hourly, forward)
        fields["backward"] = _with(case.backward, hourly, backward)
    if change.name in case.fixed_lines:
        fields["exchanges"] = _with(case.exchanges, names, _exchange(case, names, change))
    if case.ptdf is not None and change.kind == "capacity":
        ptdf, rows = case.ptdf.astype(float), case.ptdf.index.isin(names)
        ptdf.loc[rows, "limit"] = _new(ptdf.loc[rows, "limit"].to_numpy(), change)
        fields["ptdf"] = ptdf
    return fields


def _exchange(case: Case, names: list[str], change: Change) -> Floats:
    """A fixed exchange is held within the new limits. More capacity does not make it grow."""
    flow = case.values("exchanges", names)
    # Recorded exchanges sometimes exceed the recorded capacity, which is no reason to trim them.
    forward, backward = case.values("forward", names), case.values("backward", names)
    forward, backward = _limits(np.maximum(forward, flow), np.maximum(backward, -flow), change)
    return np.clip(flow, 0.0 - backward, forward)


def _cut(case: Case, change: Change) -> Fields:
    """A line that is switched off carries nothing and loses nothing, and the grid's flows go round it."""
    assert change.name is not None
    fields = _capacity(case, replace(change, kind="capacity", value=0.0, scales=False))
    fields["lines"].loc[change.name, ["a", "b", "c"]] = 0.0
    if case.ptdf is not None:
        fields["ptdf"] = ptdf_without(case.sharing(**fields), change.name)
    return fields


def _loss(case: Case, change: Change) -> Fields:
    column = "alpha" if change.kind == "factor" else change.kind.removeprefix("loss-")
    names, lines = _lines(case, change), case.lines.copy()
    lines.loc[names, column] = _new(lines.loc[names, column].to_numpy(), change)
    return {"lines": lines}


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


def _slope(case: Case, change: Change) -> Fields:
    if change.value <= 0:
        raise NordlossError("A slope is above zero.")
    slope = slopes(case).copy()
    zones = [change.name] if change.name else slope.index
    slope[zones] = _new(slope[zones].to_numpy(), change)
    return {"zones": case.zones.assign(slope=slope)}


_MAKERS: dict[str, Callable[[Case, Change], Fields]] = {
    **dict.fromkeys(("load", "wind", "solar"), _scale),
    **dict.fromkeys(("capacity", "forward", "backward"), _capacity),
    **dict.fromkeys(("factor", "loss-a", "loss-b", "loss-c"), _loss),
    **dict.fromkeys(("out", "trip", "plants"), _scale_plants),
    **dict.fromkeys(LIMIT_KINDS, lambda case, change: {"limits": limited(case, change)}),
    "line": _add_line,
    "trade": lambda case, change: {"trade": True},
    "slope": _slope,
    "cut": _cut,
    "cost-shift": _shift_cost,
    "wind-offer": _wind_offer,
}
