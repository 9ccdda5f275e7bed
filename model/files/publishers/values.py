"""Makes one series for each zone or line out of the columns in use, and fills its gaps if asked."""

from __future__ import annotations

from collections import defaultdict
from dataclasses import dataclass, replace

import numpy as np
import pandas as pd

from model.arrays import Floats
from model.case.case import Case
from model.files.publishers.alignment import Alignment
from model.files.publishers.options import Kind
from model.files.publishers.resampling import Period, mean_over
from model.files.publishers.roles import Role

Key = tuple[str, str]  # a series of the case, and a column of it


@dataclass(frozen=True)
class Values:
    series: dict[Key, Floats]  # on the case's steps, with NaN where the files have nothing
    clashes: int  # steps for which two files differ


def gather(roles: list[Role], kind: Kind, alignment: Alignment) -> Values:
    """Within a file, columns add up. Across files, a later one only adds what the earlier ones lack."""
    step = Period.of(alignment.case).step
    by_file: dict[tuple[str, str, str], Floats] = defaultdict(lambda: np.zeros(len(alignment.at)))
    for role in roles:
        column = role.column
        values = column.values * role.factor / ((column.end - column.start) / 3600 if role.energy else 1)
        by_file[column.file, role.target, role.way] += mean_over(
            column.start, column.end, values, alignment.at, step
        )
    merged: dict[tuple[str, str], Floats] = {}
    clashes = 0
    for (_, target, way), values in by_file.items():
        earlier = merged.get((target, way), values)
        clashes += int((np.abs(earlier - values) > 1e-6).sum())
        merged[target, way] = np.where(np.isnan(earlier), values, earlier)
    series: dict[Key, Floats] = {}
    for (target, way), values in merged.items():
        if kind is Kind.CAPACITIES:
            for each in ("forward", "backward") if way == "net" else (way,):
                series.setdefault((each, target), values)
        elif way == "net" or (target, "net") not in merged:
            key = (kind.value.replace("-", "_"), target)
            series[key] = series.get(key, 0.0) + (-values if way == "backward" else values)
    return Values(series, clashes)


def present(case: Case, key: Key) -> Floats:
    """What the case holds now: zero or the usual capacity without a column, and NaN if not observed."""
    series, name = key
    if series.startswith("observed") and name not in getattr(case, series):
        return np.full(len(case.times), np.nan)
    return case.values(series, [name])[:, 0]


def filled(values: Floats, how: str, own: Floats) -> Floats:
    missing = np.isnan(values)
    if how == "interpolate":
        known = np.flatnonzero(~missing)
        return np.interp(np.arange(len(values)), known, values[known])
    return np.where(missing, own if how == "keep" else 0.0, values)


def put(case: Case, series: dict[Key, Floats]) -> Case:
    tables: dict[str, pd.DataFrame] = {}
    for (name, column), values in series.items():
        tables.setdefault(name, getattr(case, name).copy())[column] = values
    return replace(case, **tables)
