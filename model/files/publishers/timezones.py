"""Which time zone a download's clock readings are in."""

from __future__ import annotations

import re
from datetime import datetime
from zoneinfo import ZoneInfo, available_timezones

from model.errors import NordlossError, suggest
from model.files.publishers.options import Choice
from model.files.vocabulary import WORDS

_CET, _EET = "Europe/Copenhagen", "Europe/Helsinki"
_WORDS = {_CET: "CET with summer time", _EET: "EET (Finland) with summer time", "UTC": "UTC"}


def named_in(words: str) -> str:
    """The zone that a title names, if any."""
    if WORDS.cet.search(words):
        return _CET
    if WORDS.eet.search(words):
        return _EET
    if utc := WORDS.utc.search(words):
        return f"Etc/GMT{-int(utc[1]):+d}" if utc[1] and int(utc[1]) else "UTC"
    return ""


def parse(text: str) -> str:
    """As a person gives it: CET, EET, UTC, UTC+1, or a name such as Europe/Oslo."""
    if re.fullmatch(r"(?i)[ce]es?t|utc([+-](1[0-2]|0?\d))?", text):
        return named_in(text)
    if text not in available_timezones():
        remedy = suggest(text, ["CET", "EET", "UTC", "UTC+1", *sorted(available_timezones())])
        raise NordlossError(f"There is no time zone “{text}”. {remedy}")
    return text


def differ(zone: str, other: str) -> bool:
    days = [datetime(2020, month, 1) for month in (1, 7)]
    return any(ZoneInfo(zone).utcoffset(day) != ZoneInfo(other).utcoffset(day) for day in days)


def describe(zone: str) -> str:
    fixed = re.fullmatch(r"Etc/GMT([+-]\d+)", zone)
    return f"UTC{-int(fixed[1]):+d} all year" if fixed else _WORDS.get(zone, zone)


def ask(usual: str, chosen: str, question: str = "") -> Choice:
    short = {_CET: "CET", _EET: "EET", "UTC": "UTC", "Etc/GMT-1": "UTC+1", "Etc/GMT-2": "UTC+2"}
    answers = {short.get(zone, zone): describe(zone) for zone in (*short, usual, chosen) if zone}
    return Choice("timezone", "Time zone", answers, (short.get(chosen, chosen),) if chosen else (), question)
