"""Time cells as instants in UTC, through both changes of the clocks."""

from __future__ import annotations

from dataclasses import replace
from datetime import datetime
from itertools import groupby
from zoneinfo import ZoneInfo

import numpy as np
import pandas as pd

from model.arrays import Floats
from model.files.sheets.clock_readings import Clocks, read_clocks
from model.files.sheets.problems import Located

ADD_OFFSET = "Add the offset from UTC, as in 2017-10-29T02:00+01:00."


def read_repeated_times(table: Located, cells: list[str], timezone: str) -> pd.DatetimeIndex:
    """For rows that share times, as orders do. A fault in a time is named at its first row alone.

    Such rows come in any order, so their order cannot tell the two autumn hours apart.
    """
    numbers: dict[str, int] = {}
    codes = [numbers.setdefault(cell, len(numbers)) for cell in cells]
    firsts = replace(table, rows=table.rows[np.unique(codes, return_index=True)[1]])
    clocks = read_clocks(firsts, list(numbers))
    early, late = _both_ways(clocks, timezone)
    # An hour that is written in two ways, such as with and without its offset, is told apart.
    untold = (early < late) & ~pd.Index(late).duplicated(keep=False)

    def remedy(i: int) -> str:
        zone = clock.tzinfo if (clock := clocks[i]) and clock.tzinfo else ZoneInfo(timezone)
        first, second = (
            datetime.fromtimestamp(at[i], zone).isoformat("T", "minutes") for at in (early, late)
        )
        return f"In each row with this time, write {first} for the first and {second} for the second."

    message = "came twice, as the clocks went back, and these rows do not say which is meant."
    firsts.refuse("time", untold, lambda i: f"{clocks[i]:%Y-%m-%d %H:%M} {message}", remedy)
    times = instants(firsts, clocks, timezone).where(~untold)[codes]
    table.excuse("time", times.isna() & np.array(list(map(bool, numbers)), bool)[codes])
    return times


def times_shown(clocks: Clocks, timezone: str) -> Floats:
    """How often the clocks showed each reading: 0 in the hour they skip, and 2 in the one they repeat."""
    early, late = _both_ways(clocks, timezone)
    return 1 + np.sign(late - early)


def instants(table: Located, clocks: Clocks, timezone: str, column: str = "time") -> pd.DatetimeIndex:
    """One series' readings, oldest or newest first, whose order tells the two autumn hours apart."""

    def shown(i: int) -> str:
        return f"{clocks[i]:%Y-%m-%d %H:%M}"

    early, late = _both_ways(clocks, timezone)
    skipped = late < early
    message = f"did not exist in {timezone}: the clocks went forward."
    remedy = f"Delete the row, or name the zone that the times are in: {table.hints.how('timezone', 'UTC')}."
    table.refuse(column, skipped, lambda i: f"{shown(i)} {message}", remedy)

    seconds = np.where(skipped, np.nan, early)
    order = list(range(len(clocks)))
    if clocks and (early[0] > late[-1] or (early[0] > early[-1] and (np.diff(early) <= 0).all())):
        order.reverse()
    for doubled, group in groupby(order, lambda i: bool(early[i] < late[i])):
        run = list(group)
        if not doubled:
            continue
        # The second pass through the hour begins where the clock steps back.
        back = np.flatnonzero(np.diff(early[run]) <= 0)
        if len(back):
            second = run[back[0] + 1 :]
        elif len(run) == len(clocks):
            table.refuse(column, early < late, lambda i: f"{shown(i)} came twice.", ADD_OFFSET)
            second = []
        else:
            second = run if run[0] == order[0] else []
        seconds[second] = late[second]
    # Sorted by their clock alone, the two hours' quarters alternate. Of each pair, the older is the first.
    repeated = pd.Series(early, dtype=float)[[i for i in order if early[i] < late[i]]]
    pairs = repeated[repeated.map(repeated.value_counts()) == 2]
    seconds[pairs.index] = np.where(pairs.duplicated(), late[pairs.index], pairs)
    return pd.DatetimeIndex(pd.to_datetime(seconds, unit="s", utc=True)).as_unit("s")


def _both_ways(clocks: Clocks, timezone: str) -> tuple[Floats, Floats]:
    """Seconds since 1970 by the offset before a change of the clocks, and by the one after it."""
    zone = ZoneInfo(timezone)
    early, late = np.full((2, len(clocks)), np.nan)
    for i, clock in enumerate(clocks):
        if clock is None:
            continue
        if clock.tzinfo is None or isinstance(clock.tzinfo, ZoneInfo):
            local = clock.replace(tzinfo=clock.tzinfo or zone)
            early[i], late[i] = local.timestamp(), local.replace(fold=1).timestamp()
        else:
            early[i] = late[i] = clock.timestamp()
    return early, late
