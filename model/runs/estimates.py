"""A study's annual figures from the days that are solved so far."""

from __future__ import annotations

import time
from collections.abc import Collection, Iterable, Mapping
from dataclasses import dataclass
from functools import reduce

import numpy as np
import pandas as pd

from model.results.comparison import alike
from model.results.results import Results
from model.results.study import CHANGES, Study
from model.runs.blocks import day_of
from model.runs.job import Job

FEWEST_DAYS = 6


@dataclass(frozen=True, eq=False)
class Estimate:
    table: pd.DataFrame  # as `Study.table`, scaled up to the whole case
    margin: pd.DataFrame  # half the 95% confidence interval of each change from the reference
    days: int
    all_days: int


def common_days(jobs: Iterable[Job]) -> int:
    """How many days all of `jobs` have solved."""
    return len(set.intersection(*(job.days for job in jobs)))


def seconds_left(jobs: Collection[Job]) -> float | None:
    """At the pace that `jobs` have kept together. None until that can be told."""
    paces = [job.pace for job in jobs if not job.ended]
    if not paces or not all(solved > 0 for solved, _ in paces):
        return None
    since = min(moment for _, moment in paces)
    # Those that ran beside them have left the workers free, so their work counts towards the pace.
    solved = sum(share for share, moment in (job.pace for job in jobs) if moment > since - 1)
    return (time.monotonic() - since) * sum(1 - job.progress for job in jobs) / solved


def estimate(partial: Mapping[str, Results]) -> Estimate | None:
    """From the days that every scenario has, taken as a random sample. None while there are too few."""
    case = next(iter(partial.values())).case
    rows = reduce(np.intersect1d, (results.rows for results in partial.values()))
    numbers, day = np.unique(day_of(case, rows), return_inverse=True)
    days, all_days = len(numbers), int(day_of(case, np.array([len(case.times) - 1]))[0]) + 1
    if days < FEWEST_DAYS:
        return None
    study = Study({name: results.take(rows) for name, results in partial.items()})

    # Each day is compared with the same day in the reference, which takes the weather out of the spread.
    pairs = {name: alike(study.reference, results) for name, results in study.results.items()}
    spread = {
        name: [
            np.bincount(day, b.by_step[total] - a.by_step[total]).std(ddof=1) for total, _ in CHANGES.values()
        ]
        for name, (a, b) in pairs.items()
    }
    student = 1.96 + 2.4 / (days - 1) + 3 / (days - 1) ** 2  # the t quantile, to 0.01 from 6 days on
    factor = student * all_days * np.sqrt((1 - days / all_days) / days)
    margin = factor * pd.DataFrame.from_dict(spread, orient="index", columns=list(CHANGES))
    return Estimate(study.table * len(case.times) / len(rows), margin, days, all_days)
