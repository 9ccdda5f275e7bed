"""How a case's hours are cut into blocks.

A block holds whole days spread over the case, so any few finished blocks are a fair sample of the year.
"""

from __future__ import annotations

import math
from functools import lru_cache

import numpy as np

from model.arrays import Ints
from model.case.case import Case

ROWS_PER_BLOCK = 288


def day_of(case: Case, rows: Ints) -> Ints:
    """Which run of 24 hours each row belongs to."""
    return rows // _rows_in_a_day(case)


def _rows_in_a_day(case: Case) -> int:
    return max(1, round(24 / case.step_hours))


def year_blocks(case: Case) -> list[Ints]:
    """The rows of each block, in the order of solving."""
    return _blocks(len(case.times), _rows_in_a_day(case))


@lru_cache(maxsize=8)
def _blocks(length: int, rows_in_a_day: int) -> list[Ints]:
    day = np.arange(length) // rows_in_a_day
    count = min(math.ceil(len(day) / ROWS_PER_BLOCK), int(day[-1]) + 1)
    if count % 7 == 0 and count <= day[-1]:
        count += 1  # or each block would hold one day of the week
    block = day % count
    rows = np.split(np.argsort(block, kind="stable"), np.cumsum(np.bincount(block))[:-1])
    # Steps of the golden ratio leave the finished blocks evenly spread at every moment.
    return [rows[i] for i in np.argsort(np.arange(count) * (math.sqrt(5) - 1) / 2 % 1)]
