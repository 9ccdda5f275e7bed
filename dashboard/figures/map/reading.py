"""One hour of a result, read the way a person reads a map: each flow in its own direction."""

from __future__ import annotations

import math
from dataclasses import dataclass
from functools import cached_property

from dashboard.figures.theme import number
from model.case.case import Case
from model.explain.hour import Hour
from model.explain.lines import State, line_state
from model.explain.replayed import is_left_out, observed_price

SMALLEST_MW = 0.05  # less than a label can show


@dataclass(frozen=True)
class Transfer:
    """What a line carries. An idle line keeps its own `from` and `to`."""

    kind: str
    flow: float  # signed, as in the results
    source: str
    sink: str
    state: State
    capacity: float | None = None  # from source to sink
    opposite: float | None = None  # the capacity the other way


class Reading(Hour):
    """An hour with its transfers."""

    @cached_property
    def transfers(self) -> dict[str, Transfer]:
        """The market's lines, then those to neighbours."""
        names = self.case.market_lines + self.case.fixed_lines
        return {line: self._transfer(line, *self.lines[line][:3]) for line in names}

    def _transfer(self, line: str, kind: str, start: str, end: str) -> Transfer:
        fixed = line not in self.fits
        flow = self["exchange" if fixed else "flow"][line]
        flow = flow if abs(flow) >= SMALLEST_MW else 0.0
        ends = (end, start) if flow < 0 else (start, end)
        if is_left_out(self, line):
            return Transfer(kind, 0.0, start, end, State.ABSENT)
        if fixed:
            return Transfer(kind, flow, *ends, State.FIXED)
        capacity, opposite = self["forward"][line], self["backward"][line]
        if flow < 0:
            capacity, opposite = opposite, capacity
        return Transfer(kind, flow, *ends, line_state(self, line), capacity, opposite)


def megawatts(value: float) -> str:
    """Whole MW, with a decimal where that would hide a small amount."""
    return number(value, 1 if SMALLEST_MW <= abs(value) < 0.95 else 0)


def parties(case: Case) -> dict[str, str]:
    """What a zone's `load` and `generation` are called."""
    return {"load": case.kind.demand, "generation": case.kind.supply}


def zone_facts(reading: Reading, zone: str) -> dict[str, str]:
    """A zone's price and balance, for hover and for the side panel."""
    export, case = reading["net_export"][zone], reading.case
    if math.isnan(reading["price"][zone]):
        return {"Price": "not observed, so the zone is left out"}
    facts = {"Price": f"{number(reading['price'][zone], 2)} €/MWh"}
    if case.kind.from_observed:
        facts["Observed"] = f"{number(observed_price(reading, zone), 2)} €/MWh"
    parts = parties(case) | {"wind": "Wind", "solar": "Solar"} if case.kind.has_plants else {}
    parts |= {"curtailed": "Curtailed", "shed": "Load shed", "loss": "Its share of line losses"}
    for table, words in parts.items():
        if table in ("load", "generation") or abs(reading[table][zone]) >= SMALLEST_MW:
            facts[words] = f"{megawatts(reading[table][zone])} MW"
    return facts | {"Net import" if export < 0 else "Net export": f"{megawatts(abs(export))} MW"}


def line_facts(reading: Reading, line: str) -> dict[str, str]:
    """A line's flow, capacity, loss and rent. Names in it are not escaped."""
    transfer = reading.transfers[line]
    way, back = f"{transfer.source} to {transfer.sink}", f"{transfer.sink} to {transfer.source}"
    facts = {f"Flow, {way}" if transfer.flow else "Flow": f"{megawatts(abs(transfer.flow))} MW"}
    if transfer.capacity is None or transfer.opposite is None:
        return facts
    facts["Capacity" if transfer.flow else f"Capacity, {way}"] = f"{megawatts(transfer.capacity)} MW"
    if transfer.opposite < 0:
        facts["Minimum"] = f"{megawatts(-transfer.opposite)} MW"
    elif not transfer.flow:
        facts[f"Capacity, {back}"] = f"{megawatts(transfer.opposite)} MW"
    facts["Physical loss"] = f"{number(reading['physical_loss'][line], 1)} MW"
    facts["Loss bought"] = f"{number(reading['market_loss'][line], 1)} MW"
    return facts | {"Rent": f"{number(reading['rent'][line])} €"}
