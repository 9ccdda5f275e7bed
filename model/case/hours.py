"""Which hours are meant: numbers from 0, dates and times, a range that leaves out its end, or a mask."""

from __future__ import annotations

import re
from collections.abc import Iterable, Iterator
from datetime import datetime, timedelta
from numbers import Integral
from typing import Any
from zoneinfo import ZoneInfo

import numpy as np
import pandas as pd
from pandas.api.types import infer_dtype, is_integer_dtype

from model.arrays import Ints
from model.case.case import Case
from model.errors import NordlossError

Selection = int | str | slice | Iterable[int | str] | None

_POINT = r"\d{4}-\d\d-\d\d(?:[T ]\d\d(?::\d\d){0,2}(?:Z|[+-]\d\d:?\d\d)?)?|\d{1,12}"
_RANGE = re.compile(rf"({_POINT})?\s*(?::|\.\.|/)\s*({_POINT})?")
_FORMS = "Write 113, 0:168, 2017-01-05, 2017-01-05T17:00 or 2017-01-01:2017-02-01."
_LEAST_MASK = 4  # in a case of fewer steps, a list of only 0 and 1 may well be hours


def select(case: Case, hours: Selection) -> Ints:
    """The row numbers that `hours` names, in order. Times without an offset are in the case's time zone."""
    count = len(case.times)
    if hours is None:
        return np.arange(count)
    hours = list(hours) if isinstance(hours, Iterator) else hours
    if isinstance(hours, slice):
        rows = np.arange(count)[hours]
    elif (masked := rows_of_mask(case, hours)) is not None:
        rows = masked
    else:
        parts = (
            hours.split(",") if isinstance(hours, str) else hours if isinstance(hours, Iterable) else [hours]
        )
        spans = [_span(case, part) for part in parts]
        if any(start < 0 or stop > count for start, stop in spans):
            raise _outside(case, hours)
        rows = np.concatenate([np.arange(*span) for span in spans] or [np.arange(0)])
    if not len(rows):
        raise NordlossError(f"The hours '{hours}' are empty. A range leaves out its end, so 0:24 is one day.")
    return np.unique(rows)


def select_one(case: Case, hour: Selection) -> int:
    rows = select(case, hour)
    if len(rows) > 1:
        named = f"'{hour}'" if isinstance(hour, str) else "That"
        raise NordlossError(f"{named} is {len(rows)} steps. Name one, such as 113 or 2017-01-05T17:00.")
    return int(rows[0])


def rows_of_mask(case: Case, mask: Any, among: Ints | None = None) -> Ints | None:
    """The rows at which `mask` is true, or None if it is no mask. A missing value counts as false.

    A Series with times is read by them, so it may cover a part of the case. Any other mask has a value for
    each of the rows `among`, or for each of the case's.
    """
    if getattr(mask, "ndim", 1) > 1:
        raise NordlossError("A table cannot name hours. Give one column, or reduce it with .any(axis=1).")
    if not pd.api.types.is_list_like(mask) or isinstance(mask, range):
        return None
    rows = np.arange(len(case.times)) if among is None else among
    values = mask if isinstance(mask, pd.Series) else pd.Series(list(mask))
    if infer_dtype(values, skipna=True) != "boolean":
        if len(values) == len(case.times) >= _LEAST_MASK and values.isin([0, 1]).all():
            raise NordlossError("These hours are all 0 or 1. If they are a mask, add .astype(bool).")
        return None
    if is_integer_dtype(values.index):
        values = values.sort_index(kind="stable")
    chosen = values.to_numpy(bool, na_value=False)
    if isinstance(values.index, pd.DatetimeIndex) and values.index.tz is not None:
        times = values.index[chosen]
        found = case.times.get_indexer(times)
        if (found < 0).any():
            raise NordlossError(
                f"The mask is true at {times[found < 0][0]}, which is no step of {case.name}."
            )
        _require_same_step(case, values.index)
    elif len(chosen) == len(rows):
        found = rows[chosen]
    else:
        raise NordlossError(
            f"The mask has {len(chosen):,} values, and there are {len(rows):,} steps. "
            "Give one for each step, or a Series with the case's times as its index."
        )
    if not len(found):
        raise NordlossError("The mask is true in no hour. Loosen its condition.")
    return np.unique(found)


def _require_same_step(case: Case, times: pd.DatetimeIndex) -> None:
    """A mask of daily means would pick each day's first hour alone."""
    if times.freqstr and len(times) > 1 and abs(times[1] - times[0]) != timedelta(hours=case.step_hours):
        raise NordlossError(
            f"The mask's steps are not those of {case.name}. Give it the case's times, "
            "as with mask.reindex(case.times, method='ffill')."
        )


def _span(case: Case, part: object) -> tuple[int, int]:
    if isinstance(part, bool | np.bool_):
        raise NordlossError(f"{part} is no hour. A mask has True or False for each step, and nothing else.")
    if isinstance(part, Integral):
        return int(part), int(part) + 1
    text = str(part).strip()
    if text.isascii() and text.isdigit():
        return int(text), int(text) + 1
    if re.fullmatch(_POINT, text):
        moment = _moment(case, text)
        if len(text) == len("2017-01-05"):
            start, stop = _row(case, moment), _row(case, moment + timedelta(days=1))
        else:
            stop = int(case.times.searchsorted(moment, side="right"))
            start = stop - 1 if moment < case.times[-1] + timedelta(hours=case.step_hours) else stop
        if not 0 <= start < stop:
            raise _outside(case, text)
        return start, stop
    if ends := _RANGE.fullmatch(text):
        start, stop = (
            default if end is None else int(end) if end.isdigit() else _row(case, _moment(case, end))
            for end, default in zip(ends.groups(), (0, len(case.times)), strict=True)
        )
        if start >= len(case.times) or (stop == 0 and not (ends[2] or "").isdigit()):
            raise _outside(case, text)
        return start, stop
    raise NordlossError(f"Cannot read the hours '{text}'. {_FORMS}")


def _row(case: Case, moment: datetime) -> int:
    return int(case.times.searchsorted(moment))


def _moment(case: Case, text: str) -> datetime:
    try:
        moment = datetime.fromisoformat(text)
    except ValueError:
        raise NordlossError(f"There is no such date or time as '{text}'. {_FORMS}") from None
    if not 1900 < moment.year < 2200:
        raise _outside(case, text)
    if moment.tzinfo:
        return moment
    first, second = (moment.replace(tzinfo=ZoneInfo(case.timezone), fold=fold) for fold in (0, 1))
    shift = (first.utcoffset() or timedelta()) - (second.utcoffset() or timedelta())
    if shift and len(text) > len("2017-01-05"):
        if shift < timedelta():
            raise NordlossError(
                f"The clocks skipped {text} in {case.timezone}. Choose the hour before or after."
            )
        both = " or ".join(each.isoformat(timespec="minutes") for each in (first, second))
        raise NordlossError(f"{text} came twice in {case.timezone}. Write {both}.")
    return first


def _outside(case: Case, hours: object) -> NordlossError:
    first, last = (f"{case.local_times[i]:%Y-%m-%d %H:%M %Z}" for i in (0, -1))
    return NordlossError(
        f"The hours '{hours}' lie outside {case.name}, which runs from hour 0 ({first}) "
        f"to hour {len(case.times) - 1} ({last})."
    )


def period(case: Case) -> str:
    """What follows an amount: `a year`, or `in 24 hours`."""
    hours = len(case.times) * case.step_hours
    if hours in (8760, 8784):
        return "a year"
    return "in one hour" if hours == 1 else f"in {hours:,g} hours"
