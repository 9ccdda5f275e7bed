"""Time cells in ISO 8601, with or without an offset, as instants in UTC."""

from __future__ import annotations

from datetime import datetime
from itertools import groupby
from zoneinfo import ZoneInfo

import numpy as np
import pandas as pd

from model.io.report import Located, Report

ADD_OFFSET = "Add the offset from UTC, as in 2017-10-29T02:00+01:00."


def read_times(table: Located, cells: list[str], timezone: str, report: Report) -> pd.DatetimeIndex:
    """A time without an offset is local. What cannot be read is NaT."""
    zone = ZoneInfo(timezone)
    written = [_parse(cell) for cell in cells]
    unread = [bool(cell) and time is None for cell, time in zip(cells, written, strict=True)]
    remedy = "Write it as 2017-01-05T17:00, in local time or with an offset such as +01:00 or Z."
    report.cells(table, "time", unread, lambda i: f"“{cells[i][:40]}” is not a time.", remedy)

    early, late = (np.array([_instant(time, zone, fold) for time in written]) for fold in (0, 1))
    skipped = late < early
    message = f"did not exist in {timezone}: the clocks went forward."
    remedy = "Delete the row, or set timezone in case.toml if the times are in another zone, such as UTC."
    report.cells(table, "time", skipped, lambda i: f"{cells[i]} {message}", remedy)

    seconds = np.where(skipped, np.nan, early)
    order = list(range(len(cells)))
    if cells and early[0] > late[-1]:
        order.reverse()
    for doubled, group in groupby(order, lambda i: bool(early[i] < late[i])):
        run = list(group)
        if not doubled:
            continue
        # The second pass through the hour begins where the clock steps back.
        back = np.flatnonzero(np.diff(early[run]) <= 0)
        if len(back):
            second = run[back[0] + 1 :]
        elif len(run) == len(cells):
            report.cells(table, "time", early < late, lambda i: f"{cells[i]} came twice.", ADD_OFFSET)
            second = []
        else:
            second = run if run[0] == order[0] else []
        seconds[second] = late[second]
    return pd.DatetimeIndex(pd.to_datetime(seconds, unit="s", utc=True)).as_unit("s")


def _parse(cell: str) -> datetime | None:
    try:
        time = datetime.fromisoformat(cell)
    except ValueError:
        return None
    return time if 1900 <= time.year <= 2200 and not time.microsecond else None


def _instant(time: datetime | None, zone: ZoneInfo, fold: int) -> float:
    if time is None:
        return np.nan
    return (time if time.tzinfo else time.replace(tzinfo=zone, fold=fold)).timestamp()
