"""`case.toml`: what a case says about itself."""

from __future__ import annotations

import math
import re
from collections.abc import Callable
from contextlib import suppress
from dataclasses import MISSING, fields
from typing import Any
from zoneinfo import ZoneInfo, available_timezones

import tomli_w

from model.case.case import LONG_TABLES, Case
from model.errors import CaseError, Problem, suggest
from model.files.cases.schema import FORMAT, LAYOUTS, SETTINGS_FILE
from model.files.sheets.problems import DATE_ORDERS, DECIMALS, Hints, Report
from model.files.sheets.sheet import Records
from model.files.sheets.text import folded, plain, unfenced
from model.files.sheets.workbook import Number
from model.files.toml_values import format_fault, line_of, quotes_hint, read_toml

Settings = dict[str, Any]
RowOf = Callable[[str], int | None]

# These say how to read the files, and are no part of the case.
HINTS = {"decimal": DECIMALS, "date_order": DATE_ORDERS, "encoding": ("windows-1252", "windows-1257")}

_TYPES = {"str": str, "float": float, "float | None": float, "bool": bool}
_KINDS = {each.name: _TYPES[str(each.type)] for each in fields(Case) if each.type in _TYPES}
_SINCE_FORMAT_2 = ("replay", "left_out", "trade")
_WANTED = {str: "text in quotation marks", float: "a finite number", bool: "true or false"}
_TRUTHS = {"true": True, "yes": True, "1": True, "false": False, "no": False, "0": False}
DEFAULTS = {f.name: f.default for f in fields(Case) if f.name in _KINDS and f.default is not MISSING}


def settings_of(case: Case) -> Settings:
    values = {key: getattr(case, key) for key in _KINDS if key not in _SINCE_FORMAT_2 or getattr(case, key)}
    return {key: value for key, value in values.items() if value is not None}


def format_of(case: Case) -> int:
    """The earliest format that can hold the case, so that earlier versions open it if they can."""
    if case.limits is not None:
        return 3
    tables = any(getattr(case, name) is not None for name in LONG_TABLES)
    slopes = "slope" in case.zones and case.zones["slope"].notna().any()
    return 2 if tables or slopes or any(getattr(case, key) for key in _SINCE_FORMAT_2) else 1


def write_settings(case: Case) -> str:
    return tomli_w.dumps(
        {"format": format_of(case)} | {k: _KINDS[k](v) for k, v in settings_of(case).items()}
    )


def read_settings(text: str, report: Report) -> Settings:
    """The settings that are sound. Raises for a newer format, whose tables we cannot judge."""
    text = unfenced(re.sub(r"\r\n?", "\n", plain(text)))
    written: Settings = {}
    with report.collecting():
        remedy = 'Write one setting on each line, such as name = "my-case" or price_cap = 3000.5.'
        written = read_toml(SETTINGS_FILE, text, remedy)
    return _versioned(written, report, SETTINGS_FILE, lambda key: line_of(text, [key]))


def read_settings_sheet(place: str, records: Records, report: Report) -> Settings:
    """The same from rows of a setting and its value. A blank value leaves the default."""
    written: Settings = {}
    rows: dict[str, int] = {}
    for row, (key, *values) in _pairs(records):
        key, _, table = folded(key).partition(".")
        if not values and (key in _KINDS or key in HINTS):
            continue
        if len(values) > 1 or (key in rows and not (table and isinstance(written[key], dict))):
            report.add(Problem(place, f"{key} has more than one value.", "Keep one of them.", row))
            continue
        value = _typed(key, values[0] if values else "")
        rows[key], written[key] = row, written.get(key, {}) | {table: value} if table else value
    return _versioned(written, report, place, rows.get)


def _pairs(records: Records) -> list[tuple[int, list[str]]]:
    """The filled cells of each row: those under `setting` and `value`, if the sheet has these headings."""
    rows = list(records)
    for at, (_, cells) in enumerate(rows):
        if {"setting", "value"} <= set(titles := [folded(cell) for cell in cells]):
            key, value = titles.index("setting"), titles.index("value")
            rows = [(row, [cells[key], cells[value]]) for row, cells in rows[at + 1 :]]
            break
    return [(row, [cell for cell in cells if cell]) for row, cells in rows if any(cells)]


def _typed(key: str, cell: str) -> Any:
    with suppress(ValueError, KeyError):
        if key == "format":
            return int(cell)
        if _KINDS.get(key) is bool:
            return _TRUTHS[cell.lower()]
        if _KINDS.get(key) is float and (type(cell) is Number or not re.search(r"\.\d{3}$", cell)):
            return float(cell)
    return str(cell)


def _versioned(written: Settings, report: Report, place: str, row_of: RowOf) -> Settings:
    written = {key.lower() if key.lower() not in written else key: value for key, value in written.items()}
    version = written.pop("format", FORMAT)
    if type(version) is not int or not 1 <= version <= FORMAT:
        problem = Problem(place, *format_fault(version, FORMAT), row_of("format"))
        if type(version) is int and version > FORMAT:  # its other settings would only look wrong
            raise CaseError([problem])
        report.add(problem)
    return check_settings(written, report, place, row_of)


def hints_for(table: str, settings: Settings, place: str) -> Hints:
    """`decimal = ","` speaks of every table, and `decimal.load = ","` of one."""

    def how(key: str, value: str) -> str:
        key = f"{key}.{table}" if key in HINTS else key
        if place == SETTINGS_FILE:
            return f'write {key} = "{value}" in {place}'
        return f"set {key} to “{value}” in {place}"

    return Hints(**{key: settings[key].get(table) for key in HINTS if key in settings}, how=how)


def _hint(key: str, value: Any, fault: Callable[[str, str, str], None]) -> dict[str, str]:
    sound = {}
    for table, choice in (value if isinstance(value, dict) else dict.fromkeys(LAYOUTS, value)).items():
        if table not in LAYOUTS:
            fault(key, f"There is no table {table}.", suggest(table, LAYOUTS))
        elif choice in HINTS[key] or (key == "encoding" and _takes("a".encode, choice)):
            sound[table] = choice
        else:
            choices = " or ".join(f'"{choice}"' for choice in HINTS[key])
            fault(key, f"{key} cannot be {choice!r}.", f"Make it {choices}.")
            break
    return sound


def check_settings(
    written: Settings, report: Report, place: str = SETTINGS_FILE, row_of: RowOf = lambda _: None
) -> Settings:
    def fault(key: str, message: str, remedy: str) -> None:
        report.add(Problem(place, message, remedy, row_of(key)))

    sound: Settings = {}
    for key, value in written.items():
        if key in HINTS:
            sound[key] = _hint(key, value, fault)
        elif key not in _KINDS:
            fault(key, f"There is no setting {key}.", suggest(key, ["format", *_KINDS, *HINTS]))
        elif not _is(value, _KINDS[key]):
            remedy = f"Make it {_WANTED[_KINDS[key]]}{quotes_hint(value, _KINDS[key])}."
            fault(key, f"{key} cannot be {value!r}.", remedy)
        elif key == "name" and not value.strip():
            fault(key, "The name is blank.", "Give the case a name.")
        elif key == "timezone" and not _takes(ZoneInfo, value):
            remedy = suggest(value, ["UTC", "CET", *sorted(available_timezones(), key=_europe_first)])
            fault(key, f"There is no time zone “{value}”.", remedy)
        else:
            sound[key] = _KINDS[key](value)
    floor, cap = ((DEFAULTS | sound)[key] for key in ("price_floor", "price_cap"))
    if floor >= cap:
        key = "price_floor" if "price_floor" in sound else "price_cap"
        fault(key, f"price_floor ({floor:g}) is not below price_cap ({cap:g}).", "Move them apart.")
    elif not floor <= sound.get("wind_offer", floor) <= cap:
        fault("wind_offer", "wind_offer is outside the price limits.", f"Keep it from {floor:g} to {cap:g}.")
    return sound


def _is(value: Any, kind: type) -> bool:
    if kind is not float:
        return isinstance(value, kind)
    return not isinstance(value, bool) and _takes(math.isfinite, value) and math.isfinite(value)


def _takes(function: Callable[[Any], object], value: Any) -> bool:
    with suppress(LookupError, TypeError, ValueError, OverflowError, OSError):
        function(value)
        return True
    return False


def _europe_first(name: str) -> tuple[bool, str]:
    return not name.startswith("Europe/"), name
