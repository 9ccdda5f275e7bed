"""A case's steps on the local calendar, where a day may have 23 or 25 hours."""

from __future__ import annotations

import math
from dataclasses import dataclass
from datetime import date, timedelta
from typing import Literal

import numpy as np
import pandas as pd

from model.arrays import Ints
from model.case.case import Case
from model.errors import NordlossError

NO_STEP = -1
DayOrMonth = Literal["D", "M"]


@dataclass(frozen=True)
class Period:
    """Whole local days from `first` to `last`, and the case's rows on them."""

    first: date
    last: date
    rows: slice

    @classmethod
    def of(cls, case: Case, one: date | None = None, other: date | None = None) -> Period:
        """The days between two dates of the case, in either order. A missing one is the case's own end."""
        start, end = date_range(case)
        first, last = sorted((one or start, other or end))
        days = _wall_clock(case.local_times).astype("datetime64[D]")
        inside = np.flatnonzero((days >= np.datetime64(first)) & (days <= np.datetime64(last)))
        return cls(first, last, slice(int(inside[0]), int(inside[-1]) + 1))

    @property
    def days(self) -> int:
        return (self.last - self.first).days + 1


def date_range(case: Case) -> tuple[date, date]:
    return case.local_times[0].date(), case.local_times[-1].date()


def read_date(text: str, case: Case) -> date:
    first, last = date_range(case)
    try:
        day = date.fromisoformat(text)
    except ValueError:
        raise NordlossError(f"Write a date such as {first}.") from None
    if not first <= day <= last:
        raise NordlossError(f"Give a date from {first} to {last}.")
    return day


@dataclass(frozen=True)
class Repeat:
    """Where the clocks go back: the rows, in order, that share half as many slots from `slot` on."""

    day: date
    slot: int
    rows: Ints


@dataclass(frozen=True)
class DayGrid:
    """The case's row at each time of day (down) on each day (across). Every row is here or in `repeats`."""

    first: date
    rows: Ints  # NO_STEP where the clock skipped or repeated, and outside the case
    repeats: list[Repeat]
    slot_s: int
    start_s: int  # the first slot's time after midnight, in zones that are not whole steps from UTC


def day_grid(case: Case, period: Period) -> DayGrid:
    rows, slot_s = np.arange(len(case.times))[period.rows], round(case.step_hours * 3600)
    elapsed = _wall_clock(case.local_times[period.rows]) - np.datetime64(period.first, "s")
    day, second = np.divmod(elapsed.astype(int), 86400)
    slot = second // slot_s
    grid = np.full((math.ceil(86400 / slot_s), period.days), NO_STEP)
    cell = day * len(grid) + slot
    twice = np.bincount(cell)[cell] > 1
    grid[slot[~twice], day[~twice]] = rows[~twice]
    repeats = []
    for number in np.unique(day[twice]).tolist():
        shared = twice & (day == number)
        repeats.append(Repeat(period.first + timedelta(number), int(slot[shared].min()), rows[shared]))
    return DayGrid(period.first, grid, repeats, slot_s, int(second[0] % slot_s))


def clock_changes(case: Case, period: Period) -> list[int]:
    """The seconds by which the clocks jump in the period, each time that they do."""
    jumps = np.diff(_wall_clock(case.local_times[period.rows]).astype(int)) - round(case.step_hours * 3600)
    return jumps[jumps != 0].tolist()


def local_dates(case: Case, period: Period, unit: DayOrMonth) -> pd.Index:
    """The day of each of the period's steps, or the first day of its month."""
    return pd.Index(_wall_clock(case.local_times[period.rows]).astype(f"datetime64[{unit}]"))


def _wall_clock(times: pd.DatetimeIndex) -> np.ndarray:
    return times.tz_localize(None).to_numpy().astype("datetime64[s]")
