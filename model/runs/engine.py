"""All clearing goes through the engine. It shares equal jobs, and puts hours before years."""

from __future__ import annotations

import atexit
import math
import os
import time
from collections.abc import Hashable, Iterable, Sequence
from contextlib import AbstractContextManager, nullcontext
from dataclasses import replace
from functools import lru_cache, partial
from pathlib import Path

import numpy as np
from numpy.typing import ArrayLike

from model.arrays import Floats, Ints
from model.case.case import Case
from model.case.hours import rows_of_mask
from model.case.scenario import Settings
from model.errors import NordlossError, SolverError
from model.home import cache_folder
from model.results.results import Results
from model.runs.blocks import year_blocks
from model.runs.cache import BlockCache
from model.runs.job import Job
from model.runs.machine import cores
from model.runs.pool import Pool, Workers
from model.runs.runner import Progress, Runner, wait_for
from model.solver.preparation import Preparation

MAX_YEARS_RUNNING = 60
_FEW_ROWS = 100  # up to a day of quarter-hours goes to the workers that never take years
_HOUR_WORKERS = 6  # most are spares, so that days with binaries hold up no hour
_KEPT_BYTES = 120_000_000  # of finished jobs; their tables take about twice as much again
_KEPT_JOBS = 400

_Key = tuple[str, Settings, bytes | None]


class Engine:
    """Safe to use from many threads. `workers` is a number of local processes, or somewhere else to solve.

    With `niceness`, the operating system serves everything else before the workers that solve years.
    """

    def __init__(
        self, workers: int | Workers | None = None, cache: bool | Path = True, niceness: int = 0
    ) -> None:
        if isinstance(workers, int) and workers < 1:
            raise NordlossError(f"{workers} workers cannot solve anything. Give 1 or more.")
        self.year_workers: Workers
        self.hour_workers: Workers
        if workers is None or isinstance(workers, int):
            self.year_workers = Pool(workers or cores(), niceness)
            size = min(workers or _HOUR_WORKERS, _HOUR_WORKERS)
            self.hour_workers = Pool(size, spare=max(size - 2, 0))
        else:
            self.year_workers = self.hour_workers = workers
        self.cache = BlockCache(cache_folder() if cache is True else cache) if cache else None
        self._jobs, self._last_asked = _JobRunner(), time.monotonic()
        self._preparation = Preparation(self._clear_first)
        self._inputs = lru_cache(maxsize=100)(self._preparation.inputs)  # a class uses about as many

    def __enter__(self) -> Engine:
        return self

    def __exit__(self, *_: object) -> None:
        self.close()

    def warm(self) -> None:
        """Start the workers now, so that they are ready by the first request."""
        self.hour_workers.warm(1)
        self.year_workers.warm(self.year_workers.size)

    @property
    def quiet_s(self) -> float:
        """How long it has had nothing to do."""
        return 0.0 if self._jobs.unfinished() else time.monotonic() - self._last_asked

    def rest(self) -> None:
        """Let go of finished jobs, which come back from the cache, and of all workers but one for hours."""
        for key in self._jobs.runs():
            self._jobs.forget(key)
        self._inputs.cache_clear()
        for workers, kept in ((self.year_workers, 0), (self.hour_workers, 1)):
            if isinstance(workers, Pool):
                workers.shrink(kept)

    def close(self) -> None:
        for job in self._jobs.unfinished():
            job.cancel()
        self.hour_workers.close()
        self.year_workers.close()
        if self.cache:
            self.cache.close()

    def clear(self, case: Case, settings: Settings, rows: ArrayLike | None = None) -> Results:
        """Clear `rows`, or the whole case, and wait for the result."""
        year = self._jobs.get((case.fingerprint, settings, None))
        if rows is not None and year and year.done:
            return year.results().take(_checked(case, rows))
        return self.start(case, settings, rows).results()

    def clear_each(
        self, case: Case, grid: Iterable[Settings], rows: Ints | None, progress: Progress | None
    ) -> list[Results]:
        """`clear` under several settings at once."""
        jobs = [self.start(case, settings, rows) for settings in grid]
        wait_for(jobs, progress)
        return [job.results() for job in jobs]

    def clear_with_offers(self, case: Case, settings: Settings, offers: Floats) -> Results:
        """The first hour with `offers` for the generators: rows of zone number, cost and MW, in merit order.

        It spares making another case, which takes longer than clearing it. So the results hold the old one.
        """
        inputs, (zone, cost, mw) = self._inputs(case, settings), offers.T.copy()
        new = {"offer_zone": zone.astype(np.intp), "offer_cost": cost, "offer_capacity": mw}
        inputs = replace(inputs, markets=[replace(inputs.markets[0], offer_minimum=0 * mw, **new)])
        make = partial(Job, lambda: inputs, np.array([0]), self.hour_workers, None)
        return self._jobs.request((case.fingerprint, settings, offers.tobytes()), make, retry=True).results()

    def start(self, case: Case, settings: Settings, rows: ArrayLike | None = None) -> Job:
        """The job for `rows`, however many others are running. One that failed is tried again."""
        return self._job(case, settings, None if rows is None else _checked(case, rows), polling=False)

    def request(self, case: Case, settings: Settings) -> Job:
        """The job for the whole case. It never waits, and is meant to be called again until the job ends."""
        return self._job(case, settings, None, polling=True)

    def count_asker(self, jobs: Sequence[Job]) -> None:
        """One more visitor has come for these."""
        for job in self._jobs.unfinished():
            job.askers += job in jobs

    def years_ahead_of(self, jobs: Sequence[Job]) -> int:
        """How many other years go first, because more visitors have asked for them."""
        running = self._jobs.unfinished()
        least = min((job.demand for job in running if job in jobs), default=math.inf)
        return sum(job.demand > least for job in running if job not in jobs)

    def solved_years(self) -> frozenset[Hashable]:
        """A key for each whole case that is solved and in memory."""
        return frozenset(key for key, job in self._jobs.runs().items() if job.done and key[2] is None)

    def has_solved(self, case: Case, settings: Settings) -> bool:
        """Whether the whole case is in memory or in the cache."""
        if (job := self._jobs.get((case.fingerprint, settings, None))) and job.done:
            return True
        if self.cache is None:
            return False
        inputs = self._inputs(case, settings)
        # The last block is in no sample, so it most often settles the question.
        blocks = (rows for block in reversed(year_blocks(case)) for rows in inputs.by_era(block))
        return all(self.cache.get(inputs.block(rows)) is not None for rows in blocks)

    def alphas(self, case: Case, lines: Iterable[str] | None = None) -> dict[str, float]:
        """The linear factor of each of `lines`, or of all. Deriving a blank one takes a year's clearing."""
        return self._preparation.alphas(case, lines)

    def _clear_first(self, case: Case, all_settings: Sequence[Settings]) -> list[Results]:
        """Years that another job's inputs come from. They go ahead, so as not to hold that job up."""
        jobs = [self.start(case, settings) for settings in all_settings]
        for job in jobs:
            job.urgent = True
        wait_for(jobs)
        return [job.results() for job in jobs]

    def _job(self, case: Case, settings: Settings, rows: Ints | None, polling: bool) -> Job:
        key = (case.fingerprint, settings, None if rows is None else rows.tobytes())
        self._last_asked = time.monotonic()
        few = len(case.times if rows is None else rows) <= _FEW_ROWS
        workers = self.hour_workers if few else self.year_workers
        job = self._jobs.request(
            key,
            lambda: Job(partial(self._inputs, case, settings), rows, workers, self.cache),
            retry=not polling,
            limit=MAX_YEARS_RUNNING if polling and not few else None,
            busy="Many years are being solved just now. Please try again in a moment.",
        )
        if isinstance(job.error, SolverError):
            self._jobs.forget(key)  # told once; the cause may have passed by the next request
        return job


class _JobRunner(Runner[_Key, Job]):
    def _surplus(self) -> list[_Key]:
        """Finished years and finished hours each make way for their own kind."""
        ended = {key: job for key, job in self.runs().items() if job.ended}
        surplus = [key for key, job in ended.items() if job.stopped]
        years = [key for key in ended if key[2] is None and key not in surplus]
        parts = [key for key in ended if key[2] is not None and key not in surplus]
        size = sum(ended[key].size_bytes for key in years)
        # A study stays with its variants, however large the case.
        while len(years) > _KEPT_JOBS or (size > _KEPT_BYTES and len(years) > 21):
            surplus.append(years.pop(0))
            size -= ended[surplus[-1]].size_bytes
        return surplus + parts[:-8]


def _checked(case: Case, rows: ArrayLike) -> Ints:
    masked = rows_of_mask(case, rows)
    numbers = np.unique(np.asarray(rows, np.intp)) if masked is None else masked
    if not len(numbers) or numbers[0] < 0 or numbers[-1] >= len(case.times):
        raise NordlossError(
            f"The hours of {case.name} run from 0 to {len(case.times) - 1}. Choose among those."
        )
    return numbers


_shared: dict[Path | bool, Engine] = {}


def shared_engine(cache: bool = True) -> Engine:
    """The engine that a process uses unless told otherwise."""
    place = cache and cache_folder()
    if place not in _shared:
        _shared[place] = Engine(cache=place)
    return _shared[place]


def open_engine(workers: int | None, cache: bool) -> AbstractContextManager[Engine]:
    """The shared one, or one with `workers` of its own, which closes afterwards."""
    return nullcontext(shared_engine(cache)) if workers is None else Engine(workers, cache)


@atexit.register
def _close_shared() -> None:
    for engine in _shared.values():
        engine.close()


if hasattr(os, "register_at_fork"):
    os.register_at_fork(after_in_child=_shared.clear)  # a forked child has none of the jobs' threads
