"""Finds a download's time columns, and reads when each row begins and how long it lasts."""

from __future__ import annotations

import re
from dataclasses import dataclass, replace
from datetime import UTC, datetime, timedelta
from zoneinfo import ZoneInfo

import numpy as np

from model.errors import CaseError
from model.files.groups import grouped
from model.files.publishers import timezones
from model.files.publishers.resampling import Seconds
from model.files.sheets.clock_readings import DAY_FIRST, Clocks, read_clocks
from model.files.sheets.problems import Hints, Report, quoting
from model.files.sheets.sheet import Sheet
from model.files.vocabulary import WORDS

_MIDNIGHT = re.compile(r"[ T]24[:.]00")
_ZONE_SUFFIX = re.compile(r"\s*\(?\b([CE]ES?T(?:/[CE]EST)?|UTC)\)?$", re.IGNORECASE)
_INTERVAL = re.compile(r"(.*\d\d[:.]\d\d.*?)(?:\s+[-–]\s+|(?<=Z)/)(.*\d.*)")
_ABSOLUTE = re.compile(r":\d\d(\.\d+)? ?(Z|UTC|[+-]\d\d:\d\d)$|^1\d{9}(000)?$")
_CLOCK = r"(\d\d?)(?:[:.](\d\d)(?:[:.]00)?)?"
_CLOCKS = re.compile(rf"{_CLOCK}(?:\s*[-–?\ufffd]+[\s?\ufffd-]*{_CLOCK})?")
_SAMPLE = 40
_HOUR = timedelta(hours=1)


@dataclass(frozen=True)
class TimeLayout:
    """Positions of columns. `clock` holds the time of day where `start` holds only the date."""

    start: int
    clock: int | None
    end: int | None
    others: list[int]  # times as well, and so no values
    ending: bool = False  # `start` and `clock` tell when each row ends, as the file has nothing else


@dataclass(frozen=True)
class Readings:
    clocks: Clocks  # None in a row without a time
    minutes: Seconds | None  # how long each row lasts, if the file says
    words: str
    ending: bool  # the clocks tell when each row ends


def find_layout(sheet: Sheet) -> TimeLayout | None:
    titles = dict(enumerate(sheet.header))
    samples = {i: _sample(sheet, i) for i in titles}
    dated = [i for i in titles if _mostly(_are_dates(sheet, samples[i], titles[i]))]
    timed = [i for i in titles if i not in dated and _mostly([_is_clock(c, titles[i]) for c in samples[i]])]
    ends = {i for i in titles if WORDS.end.search(titles[i])}
    starts = [i for i in dated if i not in ends and not WORDS.published.search(titles[i])]
    clock = next((i for i in timed if i not in ends), None)
    last = max((i for i in dated if i in ends), key=lambda i: _in_utc(titles[i]), default=None)
    if not starts and last is not None:
        whole = _has_clocks(sheet, samples[last])
        return TimeLayout(last, None if whole else next(iter(timed), None), None, dated + timed, ending=True)
    if not starts:  # each date has a row of its own, above its hours
        return None if clock is None else TimeLayout(clock, clock, None, timed)
    start = max(starts, key=lambda i: _in_utc(titles[i]) or all(map(_ABSOLUTE.search, samples[i])))
    if _has_clocks(sheet, samples[start]):
        clock = None
    elif clock is None and timed:
        return TimeLayout(start, timed[0], None, dated + timed, ending=True)
    elif clock is None and last is not None and len(set(samples[start])) < len(set(samples[last])):
        return TimeLayout(last, None, None, dated, ending=True)
    alike = [i for i in (dated if clock is None else timed) if i in ends]
    end = max(alike, key=lambda i: _in_utc(titles[i]) == _in_utc(titles[start]), default=None)
    said = end is None and any(WORDS.ending.search(cell) for row in sheet.titles.values() for cell in row)
    return TimeLayout(start, clock, end, dated + timed, said)


def _in_utc(title: str) -> bool:
    return "utc" in title.lower()


def _has_clocks(sheet: Sheet, cells: list[str]) -> bool:
    return any(time and (time.hour or time.minute) for time in trial_dates(sheet, cells))


def _sample(sheet: Sheet, position: int) -> list[str]:
    rows = sheet.cells[:_SAMPLE] + sheet.cells[-_SAMPLE:]
    return [row[position] for row in rows if position < len(row) and re.search(r"\d", row[position])]


def _mostly(flags: list[bool]) -> bool:
    return sum(flags) > len(flags) / 2


def trial_dates(sheet: Sheet, cells: list[str]) -> Clocks:
    """A trial reading, which reports nothing."""
    trial = replace(sheet, rows=np.arange(len(cells)), hints=Hints(date_order=DAY_FIRST), report=Report())
    return read_clocks(trial, [_halves(cell)[0] for cell in cells])


def _are_dates(sheet: Sheet, cells: list[str], title: str) -> list[bool]:
    # A spreadsheet's date is a number such as 42736, and so is Germany's load.
    numbers_count = bool(WORDS.date_as_number.search(title))
    return [
        time is not None and (numbers_count or not re.fullmatch(r"[\d]+([.,]\d+)?", cell))
        for cell, time in zip(cells, trial_dates(sheet, cells), strict=True)
    ]


def _is_clock(cell: str, title: str) -> bool:
    match = _CLOCKS.fullmatch(cell)
    named = WORDS.hour_as_number.search(title) or WORDS.ending.search(title)
    return bool(match and int(match[1]) <= 24 and (match[3] or ":" in cell or named))


def _halves(cell: str) -> tuple[str, str]:
    """A cell's start and end, without the names of time zones."""
    interval = _INTERVAL.fullmatch(cell)
    start, end = interval.groups() if interval else (cell, "")
    return _ZONE_SUFFIX.sub("", start), _ZONE_SUFFIX.sub("", end)


def zone_words(sheet: Sheet, layout: TimeLayout) -> str:
    """Where the times may name their zone."""
    titles = [sheet.header[i] for i in (layout.start, layout.clock) if i is not None]
    suffixes = [end[1] for cell in _sample(sheet, layout.start) if (end := _ZONE_SUFFIX.search(cell))]
    return " ".join(titles + suffixes[:1])


def read_rows(sheet: Sheet, layout: TimeLayout, zone: str) -> Readings:
    cells = [cell if re.search(r"\d", cell) else "" for cell in sheet.column(layout.start)]
    names = {i: f"“{title}”" if title else f"column {i + 1}" for i, title in enumerate(sheet.header)}
    title = sheet.header[layout.start] or str(layout.start + 1)
    ends = None if layout.end is None else [_halves(cell)[0] for cell in sheet.column(layout.end)]
    if layout.clock is None:
        split = {cell: _halves(cell) for cell in set(cells)}
        clocks = read_clocks(sheet, [split[cell][0] for cell in cells], title)
        spans = ends is None and any(end for _, end in split.values())
        ends = [split[cell][1] for cell in cells] if spans else ends
        ending = not ends and (layout.ending or any(map(_MIDNIGHT.search, split)))
        edges = "start and end are" if spans else "end is" if ending else "start is"
        words = f"Each row's {edges} in {names[layout.start]}"
    else:
        clocks, own_ends, from_one, ending = _date_and_clock(sheet, layout, layout.clock, cells, zone)
        ends = ends or (own_ends if any(own_ends) else None)
        where = "above its hours" if layout.start == layout.clock else f"in {names[layout.start]}"
        counted = ", which counts hours from 1 to 24" if from_one else ""
        words = f"The date is {where}, and the time of day in {names[layout.clock]}{counted}"
    if layout.end is not None:
        words += f", and its end in {names[layout.end]}"
    if first := next((clock for clock in clocks if clock), None):
        written = next(row for row, clock in zip(sheet.cells, clocks, strict=True) if clock)
        shown = " ".join(written[i] for i in dict.fromkeys([layout.start, layout.clock]) if i is not None)
        words += f". “{shown}” {'ends' if ending else 'begins'} on {first.day} {first:%B %Y at %H:%M}."
    return Readings(clocks, _minutes(sheet, clocks, ends) if ends else None, words, ending)


def _counted(day: datetime, hours: list[int], zone: str) -> Clocks:
    """Hours that are counted from 1 run to 23 or 25 when the clocks change, and so part from the clock."""
    local = ZoneInfo(zone)
    start, end = (each.replace(tzinfo=local).astimezone(UTC) for each in (day, day + 24 * _HOUR))
    length = (end - start) // _HOUR
    if (length == 25 and 25 in hours) or (length == 23 and set(hours) == set(range(1, 24))):
        return [(start + (hour - 1) * _HOUR).astimezone(local).replace(tzinfo=None) for hour in hours]
    return [None if hour == 25 else day + (hour - 1) * _HOUR for hour in hours]


def _date_and_clock(
    sheet: Sheet, layout: TimeLayout, clock_at: int, dates: list[str], zone: str
) -> tuple[Clocks, list[str], bool, bool]:
    """The readings, each row's own end, whether hours count from 1, and whether the readings are ends."""
    date_at, cells = layout.start, sheet.column(clock_at)
    matches = [_CLOCKS.fullmatch(cell) for cell in cells]
    above = [row[0] for row in sheet.titles.values() if 0 < len(row[0]) <= 10 and date_at == clock_at]
    date, carried = next(reversed(above), ""), []
    for own, match in zip(dates, matches, strict=True):  # a merged cell has its date in the first row alone
        date = own if own and not (match and date_at == clock_at) else date
        carried.append(date if match else "")
    if not any(carried):
        remedy = "Add a column with each row's date."
        raise CaseError.at(sheet.file, "The file has times of day, but no dates.", remedy, sheet.header_row)
    days = read_clocks(sheet, carried, sheet.header[date_at] or str(date_at + 1))
    hours = {int(match[1]) for match in matches if match}
    single = layout.end is None and not any(match[3] for match in matches if match)
    plain = not layout.ending and not any(match[2] or match[3] for match in matches if match)
    from_one = 24 in hours and 0 not in hours and plain
    wrong = [
        (int(match[1]) > 24 + from_one or int(match[2] or 0) > 59)
        if match
        else date_at != clock_at and bool(own and cell)
        for match, own, cell in zip(matches, dates, cells, strict=True)
    ]
    remedy = "Write it as 17:00 or 17 - 18."
    sheet.refuse(sheet.header[clock_at], wrong, quoting(cells, "is no time of day."), remedy)
    ending = single and (layout.ending or (24 in hours and not plain))  # no row begins at 24:00
    clocks = [
        day + timedelta(hours=int(match[1]), minutes=int(match[2] or 0)) if day and match else None
        for day, match in zip(days, matches, strict=True)
    ]
    if from_one:
        for day, rows in grouped((i for i, day in enumerate(days) if day), days.__getitem__).items():
            for row, clock in zip(rows, _counted(day, [int(cells[i]) for i in rows], zone), strict=True):
                clocks[row] = clock
        extra = [bool(day and not clock) for day, clock in zip(days, clocks, strict=True)]
        message = f"That day has no hour 25 in {timezones.describe(zone)}."
        remedy = "Give the file's time zone, or delete the row."
        sheet.refuse(sheet.header[clock_at], extra, message, remedy)
    ends = [f"{match[3]}:{match[4] or '00'}" if match and match[3] else "" for match in matches]
    for i in range(1, len(clocks)) if ending else ():  # a day's last row may end at 00:00, under its own date
        before, clock = clocks[i - 1], clocks[i]
        if before and clock and days[i] == days[i - 1] == clock and before.hour == 23:
            clocks[i] = clock + timedelta(days=1)
    return clocks, ends, from_one, ending


def _minutes(sheet: Sheet, starts: Clocks, ends: list[str]) -> Seconds | None:
    """By the clock's face alone, which is out by a whole hour when the clocks change."""
    distinct = list(set(ends))
    of_day = {
        cell: time.hour * 60 + time.minute
        for cell, time in zip(distinct, trial_dates(sheet, distinct), strict=True)
        if time
    }
    of_day |= {cell: int(m[1]) * 60 + int(m[2] or 0) for cell in distinct if (m := _CLOCKS.fullmatch(cell))}
    pairs = [(start, of_day.get(end)) for start, end in zip(starts, ends, strict=True)]
    if any(start and end is None for start, end in pairs):
        return None
    minutes = np.array(
        [((end or 0) - start.hour * 60 - start.minute) % 1440 if start else 0 for start, end in pairs]
    )
    minutes += np.isin(minutes, (14, 29, 59))  # some end a row at 00:59
    given = minutes[[start is not None for start in starts]]
    if not len(given) or not 0 < np.sort(given)[(len(given) - 1) // 2] <= 60:
        return None
    return (minutes - 1) % 60 + 1


def lengths_between(start: Seconds) -> Seconds:
    """Where a file gives only starts. A jump is missing rows, unless it repeats, as when the step changes."""
    jumps = np.diff(start)
    if not len(jumps):
        return np.array([3600])
    firsts = np.flatnonzero(np.diff(jumps, prepend=-1))
    sizes = np.diff(firsts, append=len(jumps))
    steady = (np.repeat(sizes, sizes) >= 3) & (jumps <= 3600) | (jumps == jumps.min())
    # Each row takes the last steady step at or before it, or else the first after it.
    latest = np.maximum.accumulate(np.where(steady, np.arange(len(jumps)), np.argmax(steady)))
    return np.append(np.minimum(jumps[latest], jumps), jumps[latest[-1]])
