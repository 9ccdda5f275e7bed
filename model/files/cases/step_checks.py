"""Checks that the load runs in equal steps, and that every other series keeps to them."""

from __future__ import annotations

import numpy as np
import pandas as pd

from model.arrays import Floats
from model.files.cases.schema import LAYOUTS
from model.files.cases.tables import Table, Tables

HOUR = 3600


def check_timeline(series: Tables) -> None:
    seconds = {name: _seconds(table) for name, table in series.items()}
    for name, table in series.items():
        derived = name == "load" and any(table.file == series[other].file for other in series.keys() - {name})
        if not len(table.rows) and not derived and name not in ("factors_in_force", "limits"):
            table.fault("The table has no rows.", "Add a row for each time step.")
        if not LAYOUTS[name].long:
            message = "The times overlap: {time:%Y-%m-%d %H:%M %Z} is already in row {first}."
            table.refuse_repeats(["time"], "time", message, "Correct it, or delete one of the rows.")
    # Where a time is unreadable its step would look absent too, so gaps wait until it is mended.
    whole = {name for name, times in seconds.items() if len(times) and not np.isnan(times).any()}
    if "load" not in whole:
        return
    load = seconds["load"]
    gaps = _steps(series["load"], load)
    remedy = f"Keep to the steps of the load, from {_show(load.min())} to {_show(load.max())}."
    for name in series.keys() - {"load", "factors_in_force"}:
        times = seconds[name]
        in_gap = np.zeros(len(times), bool)
        for start, end in gaps:
            in_gap |= (start < times) & (times < end)
        stray = ~np.isin(times, load) & ~np.isnan(times) & ~in_gap
        series[name].refuse_rows("time", stray, "The load has no row for {time:%Y-%m-%d %H:%M %Z}.", remedy)
        if name in whole and not (LAYOUTS[name].gaps or LAYOUTS[name].long):
            _absences(series[name], times, np.unique(load))


def _seconds(table: Table) -> Floats:
    return (table.frame["time"] - pd.Timestamp(0, tz="UTC")).dt.total_seconds().to_numpy()


def _show(seconds: float) -> str:
    return pd.Timestamp(int(seconds), unit="s").strftime("%Y-%m-%d %H:%M UTC")


def _length(seconds: float) -> str:
    return f"{seconds / HOUR:g} h" if seconds % HOUR == 0 else f"{seconds / 60:g} min"


def _steps(table: Table, times: Floats) -> list[tuple[float, float]]:
    """Report uneven steps, and return the times on either side of each gap."""
    since = np.diff(times, prepend=np.nan)
    if (since < 0).any():
        table.refuse("time", since < 0, "This time is before the one above.", "Sort the rows by time.")
        return []
    lengths, counts = np.unique(since[since > 0], return_counts=True)
    if not len(lengths):
        return []
    step = lengths[counts.argmax()]
    if lengths[0] > HOUR:
        message = f"There is a gap between all rows: they are {_length(step)} apart."
        remedy = "Give a row for every hour, or for every shorter step."
        table.fault(message, remedy, table.rows[1], "time")
        return []
    step = min(step, HOUR)
    table.refuse(
        "time",
        since > step,
        lambda i: f"There is a gap in time between {_show(times[i - 1])} and {_show(times[i])}.",
        f"Add the missing rows, one every {_length(step)}.",
    )
    table.refuse(
        "time",
        (since > 0) & (since < step),
        lambda i: f"The times overlap: this step begins {_length(since[i])} after the one before.",
        f"Keep to one step length; the other rows are {_length(step)} apart.",
    )
    return [(times[i - 1], times[i]) for i in np.flatnonzero(since > step)]


def _absences(table: Table, times: Floats, load: Floats) -> None:
    """Report each run of missing steps at the row that follows it, or at the last row."""
    absent = load[~np.isin(load, times)]
    at = np.searchsorted(times, absent).clip(max=len(times) - 1)

    def message(i: int) -> str:
        run = absent[at == i]
        if len(run) == 1:
            return f"There is a gap in time: no row for {_show(run[0])}."
        return f"There is a gap in time: no rows from {_show(run[0])} to {_show(run[-1])}."

    table.refuse("time", np.isin(np.arange(len(times)), at), message, "Add a row for each step of the load.")
