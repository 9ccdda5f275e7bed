"""Some hours of one case under one setting, cleared in the background."""

from __future__ import annotations

import time
from collections.abc import Callable
from concurrent import futures
from dataclasses import replace
from itertools import chain

import numpy as np

from model.arrays import Ints
from model.case.scenario import Settings
from model.results.results import Results
from model.runs.blocks import ROWS_PER_BLOCK, day_of, year_blocks
from model.runs.cache import BlockCache
from model.runs.pool import Task, Workers
from model.runs.runner import Run, wait_for
from model.solver.block import CannotClear, Cleared
from model.solver.inputs import Inputs

_PAUSE_S = 2.0  # for each asker. Unasked for longer, a job sends no more blocks: a slider has moved on
_SAMPLE_BLOCKS = 2  # a new job's first blocks go ahead of older jobs, for an early estimate
_JOINED_BLOCKS = 3  # later ones are solved together, which saves a fifth of the time
_LARGE_ROW_BYTES = 3000  # as in an order book. Such blocks would take memory, and save nothing


class Job(Run[Results]):
    """`rows` are sorted row numbers, or None for the whole case."""

    def __init__(
        self, prepare: Callable[[], Inputs], rows: Ints | None, workers: Workers, cache: BlockCache | None
    ) -> None:
        super().__init__(Job._clear)
        self.days: set[int] = set()  # those that are cleared, by `day_of`
        self.solved_rows = 0  # those that were not in the cache
        self.askers = 0  # the visitors who have come for it
        self.urgent = False  # other jobs cannot start before it is done
        self._prepare, self._wanted, self._workers, self._cache = prepare, rows, workers, cache
        self._started = time.monotonic()
        self._pace_from = (self._started, 0.0)  # when solving began, and the share that was in the cache
        self._running: dict[Task, list[Ints]] = {}  # with the rows of each of its blocks
        self._finished = np.zeros(1, bool)

    @property
    def progress(self) -> float:
        under_way = sum(task.progress * len(task.block.hours) for task in self._running.copy())
        return min(1.0, float(self._finished.sum() + under_way) / len(self._finished))

    @property
    def is_slow(self) -> bool:
        """In the solver, and not merely waiting for its turn."""
        return any(task.is_long for task in self._running.copy())

    @property
    def demand(self) -> int:
        """After their first blocks, jobs are solved in order of this. It is 0 for one that has paused."""
        askers = max(self.askers, 1)
        return askers * (self.lease_left_s > max(self.lease_s - _PAUSE_S * askers, 0))

    @property
    def pace(self) -> tuple[float, float]:
        """The share that was solved here, not taken from the cache, and the moment at which that began."""
        since, cached = self._pace_from
        return self.progress - cached, since

    @property
    def size_bytes(self) -> int:
        return sum(array.nbytes for array in self._cleared.arrays()) if hasattr(self, "_cleared") else 0

    def results(self, settings: Settings | None = None) -> Results:
        """Waits for the end, and raises the job's error if it had one.

        They are labelled with `settings`, if the job was started with those `for_sharing`.
        """
        if not self.done:
            wait_for([self])
        assert self.value is not None
        if settings is None or settings == self.value.settings:
            return self.value
        return Results(replace(self._inputs, settings=settings), self._rows, self._cleared)

    def partial(self) -> Results | None:
        """The hours that are cleared so far, if any."""
        at = np.flatnonzero(self._finished)
        if self.value or not len(at):
            return self.value
        return Results(self._inputs, self._rows[at], self._cleared.take(at))

    def _clear(self) -> Results:
        self._inputs = inputs = self._prepare()
        self._rows = np.arange(len(inputs.hours)) if self._wanted is None else self._wanted
        self._cleared = Cleared.empty(inputs.cables.joined_to(inputs.markets[0]), len(self._rows))
        self._finished = np.zeros(len(self._rows), bool)
        try:
            self._solve(self._missing())
        finally:
            for task in self._running:
                self._workers.stop(task)
            self._running = {}
        return Results(inputs, self._rows, self._cleared)

    def _missing(self) -> list[Ints]:
        """Take what the cache has, and return the blocks that are left."""
        wanted = np.zeros(len(self._inputs.hours), bool)
        wanted[self._rows] = True
        whole, loose = [], np.zeros_like(wanted)
        touched = (rows for rows in year_blocks(self._inputs.case) if wanted[rows].any())
        for rows in chain.from_iterable(map(self._inputs.by_era, touched)):
            keep = wanted[rows]
            if not keep.any():
                continue
            if cached := self._cached(rows):
                self._keep(rows[keep], cached.take(np.flatnonzero(keep)))
            elif keep.all():
                whole.append(rows)
                self._workers.warm(len(whole))  # they start while the rest is looked up
            else:
                loose[rows[keep]] = True
        # Hours that are only part of their block make blocks of their own.
        rests = self._inputs.by_era(np.flatnonzero(loose))
        for rows in (
            rest[i : i + ROWS_PER_BLOCK] for rest in rests for i in range(0, len(rest), ROWS_PER_BLOCK)
        ):
            if cached := self._cached(rows):
                self._keep(rows, cached)
            else:
                whole.append(rows)
        return whole

    def _solve(self, blocks: list[Ints]) -> None:
        sent, large, self._pace_from = 0, False, (time.monotonic(), self.progress)
        cached = int(self._finished.sum()) // ROWS_PER_BLOCK
        while blocks or self._running:
            self.report()
            for task in self._running:
                task.priority = (*task.priority[:2], -self.demand, task.priority[3])
            while self.demand and blocks and len(self._running) <= self._workers.size:
                # A single hour goes first. Jobs that start together, as a study's do, advance together.
                turn = 0 if self.urgent else min(cached + sent, _SAMPLE_BLOCKS)
                priority = (len(self._rows) > 1, turn, -self.demand, self._started + 0.25 * sent)
                # Hours with binaries are slow, and would keep a worker from more pressing jobs.
                alone = sent < _SAMPLE_BLOCKS or large or self._cleared.milp.any()
                parts = self._of_one_era(blocks, 1 if alone else _JOINED_BLOCKS)
                task = Task(self._inputs.block(np.sort(np.concatenate(parts))), priority)
                self._running[task] = parts
                self._workers.submit(task)
                sent, large = sent + len(parts), task.block.row_bytes > _LARGE_ROW_BYTES
            if not self._running:
                time.sleep(0.2)
            futures.wait([task.future for task in self._running], 0.2, futures.FIRST_COMPLETED)
            for task in [task for task in self._running if task.future.done()]:
                self._finish(task)

    def _of_one_era(self, blocks: list[Ints], count: int) -> list[Ints]:
        """Take the first of `blocks`, and the next ones that have its factors, up to `count`."""
        eras = self._inputs.era[[rows[0] for rows in blocks]]
        return [blocks.pop(place) for place in np.flatnonzero(eras == eras[0])[:count][::-1]]

    def _finish(self, task: Task) -> None:
        parts = self._running[task]
        joined = np.sort(np.concatenate(parts))
        try:
            cleared = task.future.result()
        except CannotClear as fault:
            raise self._inputs.explain(fault, joined) from None
        if self._cache:
            for rows in parts:
                self._cache.put(self._inputs.block(rows), cleared.take(np.searchsorted(joined, rows)))
        del self._running[task]
        self._keep(joined, cleared)
        self.solved_rows += len(joined)

    def _cached(self, rows: Ints) -> Cleared | None:
        return self._cache.get(self._inputs.block(rows)) if self._cache else None

    def _keep(self, rows: Ints, cleared: Cleared) -> None:
        at = np.searchsorted(self._rows, rows)
        self._cleared.put(at, cleared)
        self._finished[at] = True
        self.days = self.days.union(np.unique(day_of(self._inputs.case, rows)).tolist())
