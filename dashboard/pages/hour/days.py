"""The days that people are looking at, shared by all. A step within one needs no solver and no pandas."""

from __future__ import annotations

import threading
from collections import OrderedDict
from typing import TYPE_CHECKING

import numpy as np
import pandas as pd

from model.arrays import Ints
from model.case.case import Case
from model.case.scenario import Settings
from model.errors import CancelledError, SolverError

if TYPE_CHECKING:
    from model.runs.engine import Engine
    from model.runs.job import Job

_KEPT = 300  # each student of a large class has a day or two of their own
_PATIENCE_S = 0.6  # a day that needs binaries can take many seconds, and the map does not wait for that


class Days:
    def __init__(self, engine: Engine) -> None:
        self._engine = engine
        self._lock = threading.Lock()
        self._jobs: OrderedDict[tuple[str, Settings, int], Job] = OrderedDict()

    def around(self, case: Case, settings: Settings, row: int) -> Job:
        """The job for the local day that holds `row`. It may still be running, or have failed."""
        rows = day_rows(case, row)
        key = (case.fingerprint, settings, int(rows[0]))
        with self._lock:
            job = self._jobs.get(key)
            fresh = job is None or isinstance(job.error, CancelledError | SolverError)
            if job is None or fresh:
                job = self._jobs[key] = self._engine.start(case, settings, rows)
            self._jobs.move_to_end(key)
            if len(self._jobs) > _KEPT:
                self._jobs.popitem(last=False)
        job.wait(_PATIENCE_S if fresh else _PATIENCE_S / 4)
        return job


def day_rows(case: Case, row: int) -> Ints:
    reach = int(26 / case.step_hours) + 1
    first = max(row - reach, 0)
    wall = pd.DatetimeIndex(case.local_times[first : row + reach]).tz_localize(None)
    dates = wall.to_numpy().astype("datetime64[D]")
    return first + np.flatnonzero(dates == dates[row - first])
