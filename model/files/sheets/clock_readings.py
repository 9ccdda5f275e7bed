"""A column of text as clock readings, with one order of day and month for a whole file."""

from __future__ import annotations

import re
from contextlib import suppress
from datetime import UTC, date, datetime, timedelta, timezone, tzinfo
from typing import NamedTuple
from zoneinfo import ZoneInfo

from model.files.sheets.problems import DATE_ORDERS, Hints, Located, quoting

DAY_FIRST, MONTH_FIRST = DATE_ORDERS
Clocks = list[datetime | None]

_MONTH_NAMES = "jan feb mar|mär apr may|maj|mai jun jul aug sep oct|okt nov dec|des|dez"
_MONTHS = {name: i for i, names in enumerate(_MONTH_NAMES.split(), 1) for name in names.split("|")}
# Publishers write CET all year for the clock that keeps summer time.
_ZONES = {"cet": "Europe/Brussels", "cest": "Europe/Brussels", "eet": "Europe/Helsinki"}
_ZONES |= {"eest": "Europe/Helsinki"}
_WRITTEN = re.compile(
    r"(?:(?:mon|tue|wed|thu|fri|sat|sun)[a-z]*,? )?"
    r"(?P<a>\d{1,4}|[a-zä]{3,9})(?:st|nd|rd|th)?(?P<mark>[-/. ]) ?(?P<b>\d{1,2}|[a-zä]{3,9})(?:st|nd|rd|th)?"
    r"[-/., ] ?(?P<c>\d{4}|\d{1,2})\.?"
    r"(?:(?:t|/|,? (?:kl[o.]? |at )?)(?P<hour>\d{1,2})"
    r"(?:[:.](?P<minute>\d\d)(?:[:.](?P<second>\d\d(?:[.,]\d+)?))?)?(?: ?(?P<half>[ap])\.?m\.?)?)?"
    r" ?\(?(?:(?P<zone>[ce]es?t)(?:/[ce]est)?|(?P<utc>z|utc|gmt)? ?(?P<offset>[+-]\d\d?(?::?\d\d)?)?)\)?",
    re.ASCII,
)
_CLEAN = re.compile(r"20\d\d-\d\d-\d\d[T ]\d\d:\d\d(?::00)?(?:Z|[+-]\d\d:\d\d)?")
_SERIAL = re.compile(r"[2-7]\d{4}(?:[.,]\d+)?", re.ASCII)
_UNIX = re.compile(r"1\d{9}(?:000|[.,]0+)?", re.ASCII)  # seconds or milliseconds since 1970
_DAY_ZERO, _DAY_ZERO_1904 = datetime(1899, 12, 30), datetime(1904, 1, 1)


class _Readings(NamedTuple):
    day_first: datetime | None
    month_first: datetime | None
    dotted: bool = False


def read_clocks(table: Located, cells: list[str], column: str = "time") -> Clocks:
    """Each cell's date and time, with a zone only if it names one. A date alone is its midnight.

    A blank is None, as is whatever is reported as wrong.
    """
    if all(map(_CLEAN.fullmatch, cells)):
        with suppress(ValueError):
            return list(map(datetime.fromisoformat, cells))
    day_zero = _DAY_ZERO_1904 if table.from_1904 else _DAY_ZERO
    readings = {cell: _read(cell, day_zero) for cell in dict.fromkeys(cells)}
    order = _order(list(readings.values()), len(cells), table.hints)
    if order is None:
        doubted = [readings[cell].day_first != readings[cell].month_first for cell in cells]
        at = doubted.index(True)
        one, other, _ = readings[cells[at]]
        message = (
            f"“{cells[at]}” may be {one:%d %B} or {other:%d %B}, and no other date in the file tells which."
        )
        day_first, month_first = (table.hints.how("date_order", each) for each in DATE_ORDERS)
        remedy = f"For {one:%d %B}, {day_first}; for {other:%d %B}, {month_first}."
        table.fault(message, remedy, table.rows[at], column)
        table.excuse(column, doubted)
    side = int(order == MONTH_FIRST)
    both = [readings[cell][:2] for cell in cells]
    clocks = [pair[side] if order or pair[0] == pair[1] else None for pair in both]
    unread = [bool(cell) and clock is None for cell, clock in zip(cells, clocks, strict=True)]
    misfit = quoting(cells, f"does not fit the file's other dates, which are {order}.")
    remedy = "Write it as 2017-01-05T17:00, in local time or with an offset such as +01:00 or Z."
    table.refuse(column, [not pair[side] and any(pair) for pair in both], misfit, remedy)
    table.refuse(column, unread, quoting(cells, "is not a time."), remedy)
    return clocks


def _order(readings: list[_Readings], rows: int, hints: Hints) -> str | None:
    differing = [reading for reading in readings if reading.day_first != reading.month_first]
    days, months = (sum(reading[1 - side] is None for reading in differing) for side in (0, 1))
    if days or months or not differing:
        return MONTH_FIRST if months > days else DAY_FIRST
    # Rows that run on from one day into the next would leap a month if read the other way.
    for side, order in enumerate(DATE_ORDERS):
        clocks = [clock for reading in readings if isinstance(clock := reading[side], datetime)]
        dates = {clock.date() for clock in clocks}
        within_days = len(dates) < rows or len({clock.time() for clock in clocks}) > 1
        if within_days and len(dates) > 1 and (max(dates) - min(dates)).days == len(dates) - 1:
            return order
    return hints.date_order or (DAY_FIRST if all(reading.dotted for reading in differing) else None)


def _read(cell: str, day_zero: datetime) -> _Readings:
    with suppress(ValueError, OverflowError):
        if cell[4:5] == "-" and "." not in cell[:16] and (len(cell) == 10 or cell[10:11] in "Tt "):
            clock = _sound(datetime.fromisoformat(cell))
            return _Readings(clock, clock)
    with suppress(ValueError, OverflowError, KeyError):
        if _SERIAL.fullmatch(cell):
            minutes = round(float(cell.replace(",", ".")) * 1440)
            clock = day_zero + timedelta(minutes=minutes)
        elif _UNIX.fullmatch(cell):
            clock = datetime.fromtimestamp(int(cell[:10]), UTC)
        elif match := _WRITTEN.fullmatch(" ".join(cell[:80].lower().split())):
            return _readings(match)
        else:
            clock = _sound(datetime.fromisoformat(cell))
        return _Readings(clock, clock)
    return _Readings(None, None)


def _readings(match: re.Match[str]) -> _Readings:
    a, b, c = match["a"], match["b"], match["c"]
    if len(a) == 4 and a.isdigit():
        year, orders = a, [(_month(b), int(c))] * 2
    elif a.isalpha():
        year, orders = c, [(_month(a), int(b))] * 2
    elif b.isalpha():
        year, orders = c, [(_month(b), int(a))] * 2
    elif len(c) == 2 and match["mark"] == "-":
        raise ValueError("17-01-05 has its year first in Sweden and last in Denmark")
    else:
        year, orders = c, [(int(b), int(a)), (int(a), int(b))]
    hour, minute = int(match["hour"] or 0), int(match["minute"] or 0)
    second = float((match["second"] or "0").replace(",", "."))
    if len(year) == 1 or minute > 59 or second >= 60 or (hour, minute, second) > (24, 0, 0):
        raise ValueError("no such time")
    if match["half"]:
        if not 1 <= hour <= 12:
            raise ValueError("no such time")
        hour = hour % 12 + 12 * (match["half"] == "p")
    full_year = int(year) + (0 if len(year) == 4 else 2000 if int(year) < 70 else 1900)
    since, zone = timedelta(hours=hour, minutes=minute, seconds=second), _zone(match)

    def on(month: int, day: int) -> datetime | None:
        try:
            return _sound(datetime.combine(date(full_year, month, day), datetime.min.time(), zone) + since)
        except ValueError:
            return None

    return _Readings(on(*orders[0]), on(*orders[1]), match["mark"] == ".")


def _month(text: str) -> int:
    return int(text) if text.isdigit() else _MONTHS[text[:3]]


def _zone(match: re.Match[str]) -> tzinfo | None:
    if match["zone"]:
        return ZoneInfo(_ZONES[match["zone"]])
    if offset := match["offset"]:
        digits = offset[1:].replace(":", "")
        hours, minutes = (digits, "0") if len(digits) <= 2 else (digits[:-2], digits[-2:])
        return timezone(int(offset[0] + "1") * timedelta(hours=int(hours), minutes=int(minutes)))
    return UTC if match["utc"] else None


def _sound(clock: datetime) -> datetime | None:
    """A spreadsheet that adds 1/24 row by row drifts off the minute by a fraction of a second."""
    if clock.microsecond or clock.second == 59:
        minute = (clock + timedelta(seconds=30)).replace(second=0, microsecond=0)
        if abs(clock - minute) <= timedelta(seconds=1):
            clock = minute
    return clock if 1900 <= clock.year <= 2200 and not clock.microsecond else None
