"""`case.toml`: what a case says about itself."""

from __future__ import annotations

import math
import re
import tomllib
from dataclasses import MISSING, fields
from typing import Any
from zoneinfo import ZoneInfo, ZoneInfoNotFoundError, available_timezones

import tomli_w

from model.case import Case
from model.errors import CaseError, Problem, suggest
from model.io.report import Report
from model.io.schema import FORMAT, SETTINGS_FILE

Settings = dict[str, Any]

_KINDS = {
    "name": str,
    "description": str,
    "credit": str,
    "timezone": str,
    "price_cap": float,
    "price_floor": float,
    "wind_offer": float,
    "synthetic": bool,
}
_WANTED = {str: "text in quotation marks", float: "a finite number", bool: "true or false"}
DEFAULTS = {f.name: f.default for f in fields(Case) if f.name in _KINDS and f.default is not MISSING}


def settings_of(case: Case) -> Settings:
    return {key: getattr(case, key) for key in _KINDS if getattr(case, key) is not None}


def write_settings(case: Case) -> str:
    return tomli_w.dumps({"format": FORMAT} | {k: _KINDS[k](v) for k, v in settings_of(case).items()})


def read_settings(text: str, report: Report) -> Settings:
    """The settings that are sound. Raises for a newer format, whose tables we cannot judge."""
    try:
        written = tomllib.loads(text)
    except tomllib.TOMLDecodeError as error:
        line = re.search(r"at line (\d+)", str(error))
        remedy = 'Write one setting on each line, such as name = "my-case".'
        row = int(line[1]) if line else len(text.splitlines())
        report.add(Problem(SETTINGS_FILE, f"This is not valid TOML: {error}.", remedy, row))
        return {}
    version = written.pop("format", FORMAT)
    if type(version) is int and version > FORMAT:
        message = f"The case is in format {version}, and this nordloss reads format {FORMAT}."
        raise CaseError([Problem(SETTINGS_FILE, message, "Upgrade nordloss.", _row(text, "format"))])
    if type(version) is not int or version != FORMAT:
        message = f"There is no format {version!r}."
        report.add(Problem(SETTINGS_FILE, message, f"Write format = {FORMAT}.", _row(text, "format")))
    return check_settings(written, report, text)


def check_settings(written: Settings, report: Report, text: str = "") -> Settings:
    def fault(key: str, message: str, remedy: str) -> None:
        report.add(Problem(SETTINGS_FILE, message, remedy, _row(text, key)))

    sound = {}
    for key, value in written.items():
        if key not in _KINDS:
            fault(key, f"There is no setting {key}.", suggest(key, ["format", *_KINDS]))
        elif not _is(value, _KINDS[key]):
            fault(key, f"{key} cannot be {value!r}.", f"Make it {_WANTED[_KINDS[key]]}.")
        elif key == "name" and not value.strip():
            fault(key, "The name is blank.", "Give the case a name.")
        elif key == "timezone" and not _is_timezone(value):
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
    try:
        return not isinstance(value, bool) and math.isfinite(value)
    except (TypeError, OverflowError):
        return False


def _is_timezone(name: str) -> bool:
    try:
        ZoneInfo(name)
    except (ZoneInfoNotFoundError, ValueError, OSError):
        return False
    return True


def _europe_first(name: str) -> tuple[bool, str]:
    return not name.startswith("Europe/"), name


def _row(text: str, key: str) -> int | None:
    start = re.compile(rf"[\s\[\"']*{re.escape(key)}[\s\"']*[=.\]]")
    return next((row for row, line in enumerate(text.split("\n"), 1) if start.match(line)), None)
