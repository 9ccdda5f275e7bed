"""A small market of one hour, from four tables of text as a student types them."""

from __future__ import annotations

import math
import re
from collections.abc import Mapping, Sequence
from contextlib import suppress
from dataclasses import dataclass
from typing import Any

import numpy as np
import pandas as pd

from model.case.case import Case
from model.case.coupling import ptdf_of
from model.case.names import spelt_as_in
from model.errors import CaseError, NordlossError, Problem, suggest
from model.files.cases.checks import CONTROL, RESERVED, validate
from model.words import number_or_nan

Rows = Sequence[Sequence[str]]

LONGEST_CELL = 24
MOST_ROWS = {"zones": 12, "lines": 24, "offers": 40, "bids": 20}
_MOST_MW = 20_000


@dataclass(frozen=True)
class Field:
    """A column. It holds a number if it has `bounds`, and may be left empty if it has a `blank`."""

    key: str
    label: str
    unit: str = ""
    bounds: tuple[float, float] | None = None
    blank: float | None = None


FIELDS = {
    "zones": (Field("zone", "Zone"), Field("load", "Load", "MW", (0, _MOST_MW))),
    "lines": (
        Field("line", "Line"),
        Field("from", "From"),
        Field("to", "To"),
        Field("kind", "Kind"),
        Field("forward", "Capacity", "MW", (0, _MOST_MW)),
        Field("a", "Loss a", "per MW", (0, 0.1)),
        Field("c", "Loss c", "MW", (0, 100)),
        Field("alpha", "Factor", "%", (0, 50), math.nan),
    ),
    "offers": (
        Field("technology", "Offer"),
        Field("zone", "Zone"),
        Field("capacity", "Capacity", "MW", (0, _MOST_MW)),
        Field("cost", "Cost", "€/MWh", (Case.price_floor, Case.price_cap)),
    ),
    "bids": (
        Field("name", "Bid"),
        Field("zone", "Zone"),
        Field("quantity", "Quantity", "MW", (0, _MOST_MW)),
        Field("price", "Up to", "€/MWh", (Case.price_floor, Case.price_cap)),
    ),
}


class _BadCellError(Exception):
    """Its arguments are what is wrong and the remedy."""


def build(tables: Mapping[str, Rows]) -> Case:
    """The case, or a CaseError that names each bad cell by its table, its row from 1 and its column's label.

    Offers and bids keep their order. For flow-based coupling all AC lines have the same reactance.
    """
    zone_names = [row[0].strip() for row in tables["zones"] if row[0].strip()]
    problems: list[Problem] = []
    zones, lines, offers, bids = (_read(name, tables[name], zone_names, problems) for name in FIELDS)
    for name, remedy in (
        ("zones", "Add a zone."),
        ("offers", "Add an offer, so that there is power to buy."),
    ):
        if not tables[name]:
            problems.append(Problem(name.capitalize(), "The table is empty.", remedy))
    if problems:
        raise CaseError(problems)
    names = [f"{name} in {zone}" for name, zone in zip(offers["technology"], offers["zone"], strict=True)]
    unique = [f"{name} ({row})" if names.count(name) > 1 else name for row, name in enumerate(names, 1)]
    lines = lines.assign(alpha=(lines["alpha"].astype(float) / 100).round(12)).set_index("line")
    hour = pd.DatetimeIndex(["2025-01-01 11:00"], tz="UTC")
    orders = bids.assign(time=hour[0], side="buy")[["time", "zone", "side", "price", "quantity"]]
    return validate(
        Case(
            name="sandbox",
            description="One hour of a small market, made in the sandbox.",
            zones=zones[["zone"]],
            lines=lines,
            generators=offers.assign(generator=unique),
            load=pd.DataFrame([zones["load"].tolist()], hour, zones["zone"].tolist()),
            orders=orders if len(orders) else None,
            ptdf=_ptdf(lines),
        )
    )


def _read(table: str, rows: Rows, zones: list[str], problems: list[Problem]) -> pd.DataFrame:
    records: list[dict[str, Any]] = []
    for number, row in enumerate(rows, 1):
        record: dict[str, Any] = {}
        for field, text in zip(FIELDS[table], row, strict=True):
            try:
                if field.bounds:
                    record[field.key] = _number(text.strip(), field, record)
                else:
                    earlier = [other.get(field.key) for other in records]
                    record[field.key] = _name(text.strip(), table, field, record, earlier, zones)
            except _BadCellError as error:
                message, remedy = error.args
                problems.append(Problem(table.capitalize(), message, remedy, number, field.label))
        records.append(record)
    return pd.DataFrame(records, columns=[field.key for field in FIELDS[table]])


def _name(
    text: str, table: str, field: Field, row: dict[str, Any], earlier: list[Any], zones: list[str]
) -> str:
    if field.key == "kind":
        if text.lower() not in ("ac", "hvdc"):
            raise _BadCellError(f"There is no kind “{text}”.", "Choose AC or HVDC.")
        return text.lower()
    if field is not FIELDS[table][0]:
        with suppress(NordlossError):
            text = spelt_as_in(filter(None, zones), text)
        if text not in zones:
            raise _BadCellError(f"There is no zone “{text}”." if text else "No zone.", suggest(text, zones))
        if field.key == "to" and text == row.get("from"):
            raise _BadCellError(f"Both ends are in {text}.", "Choose another zone.")
    elif not text:
        raise _BadCellError("It has no name.", "Give it one.")
    elif re.search(CONTROL, text):
        raise _BadCellError("The name holds a control character.", "Type it again.")
    elif table in ("zones", "lines") and text.casefold() in (name.casefold() for name in earlier if name):
        raise _BadCellError(f"The name {text} is taken.", "Give it another.")
    elif table in ("zones", "lines") and text.lower() in RESERVED:
        raise _BadCellError(f"“{text}” is a word of the case format.", "Give it another name.")
    return text


def _number(text: str, field: Field, row: dict[str, Any]) -> float:
    assert field.bounds is not None
    if not text:
        if field.blank is None:
            raise _BadCellError("The cell is blank.", "Fill it in; write 0 if you mean zero.")
        return field.blank
    plain = re.sub(r"\s", "", text.removesuffix(field.unit)).replace("−", "-")
    if re.fullmatch(r"-?[1-9]\d{0,2},\d{3}", plain):
        readings = f"Write {plain.replace(',', '')} or {plain.replace(',', '.')}."
        raise _BadCellError(f"“{text}” can be read in two ways.", readings)
    value = number_or_nan(plain.replace(",", "."))
    low, high = field.bounds
    remedy = f"Write a number from {low:g} to {high:g}."
    if not math.isfinite(value):
        raise _BadCellError(f"“{text}” is not a number.", remedy)
    if field.key == "a" and value * row.get("forward", 0) > 0.5:
        usual = np.format_float_positional(0.03 / row["forward"], 2, fractional=False, trim="-")
        raise _BadCellError("A full line would lose over half its flow.", f"For a loss of 3%, write {usual}.")
    if not low <= value <= high:
        raise _BadCellError(f"{text} is too {'low' if value < low else 'high'}.", remedy)
    return value + 0.0


def _ptdf(lines: pd.DataFrame) -> pd.DataFrame | None:
    """One block for each island of AC lines."""
    left = lines.assign(reactance=1.0, limit=lines["forward"])[lines["kind"] == "ac"]
    islands = []
    while len(left):
        islands.append(ptdf_of(left, slack=left["from"].iloc[0]))
        left = left.drop(islands[-1].index)
    return pd.concat(islands).fillna(0.0) if islands else None
