"""Checks that the load runs in equal steps, and that every other series keeps to them."""

from __future__ import annotations

import numpy as np
import pandas as pd
from numpy.typing import NDArray

from model.errors import Problem
from model.files.cases.schema import LAYOUTS
from model.files.cases.tables import Table, Tables
from model.files.sheets.problems import Report

HOUR = 3600

Seconds = NDArray[np.float64]


def check_timeline(series: Tables, report: Report) -> None:
    seconds = {name: _seconds(table) for name, table in series.items()}
    for name, table in series.items():
        derived = name == "load" and any(table.file == series[other].file for other in series.keys() - {name})
        if not len(table.rows) and not derived and name not in ("factors_in_force", "limits"):
            report.add(Problem(table.file, "The table has no rows.", "Add a row for each time step."))
        if not LAYOUTS[name].long:
            message = "The times overlap: {time:%Y-%m-%d %H:%M} UTC is already in row {first}."
            table.refuse_repeats(["time"], "time", message, "Correct it, or delete one of the rows.", report)
    # Where a time is unreadable its step would look absent too, so gaps wait until it is mended.
    whole = {name for name, times in seconds.items() if len(times) and not np.isnan(times).any()}
    if "load" not in whole:
        return
    load = seconds["load"]
    gaps = _steps(series["load"], load, report)
    for name in series.keys() - {"load", "factors_in_force"}:
        times = seconds[name]
        in_gap = np.zeros(len(times), bool)
        for start, end in gaps:
            in_gap |= (start < times) & (times < end)
        _strays(series[name], times, ~np.isin(times, load) & ~np.isnan(times) & ~in_gap, load, report)
        if name in whole and not (LAYOUTS[name].gaps or LAYOUTS[name].long):
            _absences(series[name], times, np.unique(load), report)


def _seconds(table: Table) -> Seconds:
    return (table.frame["time"] - pd.Timestamp(0, tz="UTC")).dt.total_seconds().to_numpy()


def _show(seconds: float) -> str:
    return pd.Timestamp(int(seconds), unit="s").strftime("%Y-%m-%d %H:%M UTC")


def _length(seconds: float) -> str:
    return f"{seconds / HOUR:g} h" if seconds % HOUR == 0 else f"{seconds / 60:g} min"


def _steps(table: Table, times: Seconds, report: Report) -> list[tuple[float, float]]:
    """Report uneven steps, and return the times on either side of each gap."""
    since = np.diff(times, prepend=np.nan)
    if (since < 0).any():
        report.cells(table, "time", since < 0, "This time is before the one above.", "Sort the rows by time.")
        return []
    lengths, counts = np.unique(since[since > 0], return_counts=True)
    if not len(lengths):
        return []
    step = lengths[counts.argmax()]
    if lengths[0] > HOUR:
        message = f"There is a gap between all rows: they are {_length(step)} apart."
        remedy = "Give a row for every hour, or for every shorter step."
        report.add(Problem(table.file, message, remedy, int(table.rows[1]), "time"))
        return []
    step = min(step, HOUR)
    report.cells(
        table,
        "time",
        since > step,
        lambda i: f"There is a gap in time between {_show(times[i - 1])} and {_show(times[i])}.",
        f"Add the missing rows, one every {_length(step)}.",
    )
    report.cells(
        table,
        "time",
        (since > 0) & (since < step),
        lambda i: f"The times overlap: this step begins {_length(since[i])} after the one before.",
        f"Keep to one step length; the other rows are {_length(step)} apart.",
    )
    return [(times[i - 1], times[i]) for i in np.flatnonzero(since > step)]


def _strays(table: Table, times: Seconds, stray: NDArray[np.bool_], load: Seconds, report: Report) -> None:
    remedy = f"Keep to the steps of the load, from {_show(load.min())} to {_show(load.max())}."
    report.cells(table, "time", stray, lambda i: f"The load has no row for {_show(times[i])}.", remedy)


def _absences(table: Table, times: Seconds, load: Seconds, report: Report) -> None:
    """Report each run of missing steps at the row that follows it, or at the last row."""
    absent = load[~np.isin(load, times)]
    at = np.searchsorted(times, absent).clip(max=len(times) - 1)

    def message(i: int) -> str:
        run = absent[at == i]
        if len(run) == 1:
            return f"There is a gap in time: no row for {_show(run[0])}."
        return f"There is a gap in time: no rows from {_show(run[0])} to {_show(run[-1])}."

    report.cells(
        table, "time", np.isin(np.arange(len(times)), at), message, "Add a row for each step of the load."
    )
