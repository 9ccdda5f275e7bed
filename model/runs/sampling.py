"""The days on which a figure is estimated. They are the year's first blocks, so no day is solved twice."""

from __future__ import annotations

from enum import IntEnum

import numpy as np

from model.arrays import Ints
from model.case.case import Case
from model.runs.blocks import day_of, year_blocks

_SAMPLE_DAYS = 48
_SHORT_DAYS = 62  # a sample of a shorter period would spare little


class Depth(IntEnum):
    """On how many days. In a short period, each may be all of them."""

    GLANCE = 0
    SAMPLE = 1
    WHOLE = 2


def days_of(case: Case, rows: Ints | None = None) -> int:
    return len(np.unique(day_of(case, np.arange(len(case.times)) if rows is None else rows)))


def sample_rows(case: Case, rows: Ints | None = None) -> Ints:
    """Whole days, spread over `rows` or the case: about 48, and at most half of them."""
    wanted = np.arange(len(case.times)) if rows is None else rows
    days, day = np.unique(day_of(case, wanted), return_inverse=True)
    blocks = year_blocks(case)
    if rows is None and (count := len(blocks) * _SAMPLE_DAYS / len(days)) <= len(blocks) / 3:
        return np.sort(np.concatenate(blocks[: max(round(count), 1)]))
    every = max(2, round(len(days) / _SAMPLE_DAYS))
    return wanted[day % (every + (every % 7 == 0)) == 0]


def rows_at(case: Case, depth: Depth, rows: Ints | None = None) -> Ints | None:
    """Those of `rows` to clear. None stands for the whole case."""
    rows = None if rows is None or len(rows) == len(case.times) else rows
    if depth is Depth.GLANCE and rows is None and len(blocks := year_blocks(case)) > 1:
        return blocks[0]
    return sample_rows(case, rows) if depth is Depth.SAMPLE and days_of(case, rows) > _SHORT_DAYS else rows
