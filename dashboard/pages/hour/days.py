"""The days that people are looking at, shared by all. A step within one needs no solver and no pandas."""

from __future__ import annotations

import threading
import time
from collections import OrderedDict
from dataclasses import replace
from functools import lru_cache

import numpy as np
from numpy.typing import NDArray

from model.arrays import Ints
from model.case.case import Case
from model.case.scenario import Settings, reference_of
from model.errors import CancelledError, SolverError
from model.results.statistics.calendar import Period, local_dates
from model.runs.engine import Engine
from model.runs.job import Job

_KEPT = 300  # each student of a large class has a day or two of their own
_PATIENCE_S = 3.0


class Days:
    def __init__(self, engine: Engine) -> None:
        self._engine = engine
        self._lock = threading.Lock()
        self._jobs: OrderedDict[tuple[str, Settings, int], Job] = OrderedDict()

    def around(self, case: Case, settings: Settings, row: int) -> tuple[Job, Job | None]:
        """The job for the local day that holds `row`, and that for the case's reference if it is another.

        They may still be running, or have failed.
        """
        rows, scenario = day_rows(case, row), reference_of(case)
        day, reference = self._job(case, settings, rows), None
        if settings.scenario != scenario:
            plain = replace(settings, scenario=scenario)
            reference = self._job(case, plain, rows)
        # The map does not wait for a day that needs binaries. One that is only in a queue is worth waiting
        # for: its single hour would take the solver nearly as long, and lengthen the queue.
        end = time.monotonic() + _PATIENCE_S
        for job in filter(None, (day, reference)):
            while not (job.wait(0.1) or job.is_slow or time.monotonic() > end):
                pass
        if reference and reference.done and not reference.is_slow:
            # So that a step into the next day, or the one before, waits for one clearing and not two.
            for beside in (row - 1, row + 1):
                if 0 <= beside < len(case.times):
                    self._job(case, plain, day_rows(case, beside))
        return day, reference

    def _job(self, case: Case, settings: Settings, rows: Ints) -> Job:
        settings = settings.for_sharing()
        key = (case.fingerprint, settings, int(rows[0]))
        with self._lock:
            job = self._jobs.get(key)
            if job is None or isinstance(job.error, CancelledError | SolverError):
                job = self._jobs[key] = self._engine.start(case, settings, rows)
            self._jobs.move_to_end(key)
            if len(self._jobs) > _KEPT:
                self._jobs.popitem(last=False)
        return job


def day_rows(case: Case, row: int) -> Ints:
    dates = _dates(case)
    return np.flatnonzero(dates == dates[row])


@lru_cache(maxsize=8)
def _dates(case: Case) -> NDArray[np.int64]:
    return local_dates(case, Period.of(case), "D").to_numpy().view(np.int64)
