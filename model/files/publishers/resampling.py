"""Moves values from one run of steps to another: to a longer or shorter step, or to another year.

Times here are whole seconds since 1970, in UTC.
"""

from __future__ import annotations

from dataclasses import dataclass

import numpy as np
import pandas as pd
from numpy.typing import NDArray

from model.arrays import Floats
from model.case.case import Case
from model.words import count

Seconds = NDArray[np.int64]

NEVER = -(2**40)  # a time that no file holds
_WEEK = pd.Timedelta(days=7)
_STEP_NAMES = {3600: "hour", 1800: "half-hour", 900: "quarter-hour"}


@dataclass(frozen=True)
class TimeSpan:
    start: int
    end: int
    step: int

    @classmethod
    def of(cls, case: Case) -> TimeSpan:
        step = round(case.step_hours * 3600)
        return cls(int(case.times.asi8[0]), int(case.times.asi8[-1]) + step, step)

    @property
    def starts(self) -> Seconds:
        return np.arange(self.start, self.end, self.step)

    @property
    def step_name(self) -> str:
        return _STEP_NAMES.get(self.step, f"{self.step / 60:g}-minute step")

    def overlap(self, other: TimeSpan) -> int:
        return max(0, min(self.end, other.end) - max(self.start, other.start))

    def dates(self, timezone: str) -> str:
        """A calendar year by its number, and anything else by its first and last day."""
        first, last, end = local(np.array([self.start, self.end - 1, self.end]), timezone)
        if first.year == last.year and all(f"{edge:%j %H%M}" == "001 0000" for edge in (first, end)):
            return str(first.year)
        until = f"{last.day} {last:%b %Y}"
        if first.date() == last.date():
            return until
        if first.year != last.year:
            return f"{first.day} {first:%b %Y} – {until}"
        return f"{first.day}–{until}" if first.month == last.month else f"{first.day} {first:%b} – {until}"

    def size(self) -> str:
        return count((self.end - self.start) // self.step, self.step_name)


def local(seconds: Seconds, timezone: str) -> pd.DatetimeIndex:
    return pd.DatetimeIndex(seconds.astype("datetime64[s]")).tz_localize("UTC").tz_convert(timezone)


def mean_over(start: Seconds, end: Seconds, values: Floats, steps: Seconds, length: int) -> Floats:
    """The mean over each step, so that energy is kept. A step that is not wholly covered is NaN.

    The intervals from `start` to `end` are in order and do not overlap. `steps` may be in any order.
    """
    wanted, back = np.unique(steps, return_inverse=True)
    edges = np.unique(np.concatenate([start, end, wanted, wanted + length]))
    left, share = edges[:-1], np.diff(edges) / length
    source = np.searchsorted(start, left, "right") - 1
    target = np.searchsorted(wanted, left, "right") - 1
    pieces = np.where((source >= 0) & (left < end[source]), values[source], np.nan)
    inside = (target >= 0) & (left < wanted[target] + length)
    return np.bincount(target[inside], (pieces * share)[inside], len(wanted)).astype(float)[back]


def counterparts(steps: Seconds, source: TimeSpan, timezone: str, match: str) -> Seconds:
    """For each step, the time in `source` with the same season and clock time, or NEVER.

    By date, 29 February repeats the 28th. By weekday, the days that fall off the end repeat a week.
    """
    wall = local(steps, timezone).tz_localize(None)
    first, last = local(np.array([source.start, source.end - 1]), timezone).year

    def instants(times: pd.DatetimeIndex) -> Seconds:
        summer = np.ones(len(times), bool)
        zoned = times.tz_localize(timezone, ambiguous=summer, nonexistent=pd.Timedelta(hours=1))
        return zoned.as_unit("s").asi8

    def held(times: Seconds) -> NDArray[np.bool_]:
        return (times >= source.start) & (times < source.end)

    def by(years: int) -> Seconds:
        dated = instants(wall - pd.DateOffset(years=years)) if years else steps
        if match == "date" or not years:
            return np.where(held(dated), dated, NEVER)
        shifted = wall - round(years * 365.2425 / 7) * _WEEK
        tries = [instants(shifted + weeks * _WEEK) for weeks in (0, -1, 1)]
        return np.select([held(dated) & held(times) for times in tries], tries, NEVER)

    shifts = sorted(range(wall.min().year - last, wall.max().year - first + 1), key=abs)
    found = np.full(len(steps), NEVER)
    for times in sorted(map(by, shifts), key=lambda times: -int((times != NEVER).sum())):
        found = np.where(found == NEVER, times, found)
    return found


def longest_gap(missing: NDArray[np.bool_]) -> int:
    edges = np.flatnonzero(np.diff(missing, prepend=False, append=False))
    return int(np.diff(edges)[::2].max(initial=0))
