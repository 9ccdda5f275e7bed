"""Worker processes that take blocks by priority. A crash in CBC ends one worker, and its block is retried.

`multiprocessing` is not used: it would re-run the caller's script in each worker, and cannot stop one task.
"""

from __future__ import annotations

import contextlib
import itertools
import logging
import math
import os
import threading
import time
from concurrent.futures import Future
from dataclasses import dataclass, field
from functools import partial
from typing import Protocol
from weakref import WeakSet

from model.errors import CancelledError, SolverError
from model.runs.process import Ended, Process
from model.solver.block import Block, Cleared

log = logging.getLogger("nordloss")

_ATTEMPTS = 3
_LONG_S = 0.5  # a day takes a twentieth of this, unless it needs binaries


@dataclass(eq=False)
class Task:
    block: Block
    priority: tuple[float, ...] = ()  # the lowest goes first
    future: Future[Cleared] = field(default_factory=Future)
    progress: float = 0.0
    stopped: bool = False
    taken_at: float = math.inf  # by a local worker

    @property
    def is_long(self) -> bool:
        return time.monotonic() - self.taken_at > _LONG_S


class Workers(Protocol):
    """Somewhere to send blocks."""

    size: int

    def warm(self, count: int) -> None: ...
    def submit(self, task: Task) -> None: ...
    def stop(self, task: Task) -> None: ...
    def close(self) -> None: ...


class Pool:
    """Up to `size` local workers, started when first needed.

    Of these, the `spare` ones start only when long tasks hold up all the others. A queue of short tasks is
    over before a new worker is ready, and starting one takes a second from those that are at work.
    """

    def __init__(self, size: int, niceness: int = 0, spare: int = 0) -> None:
        self.size, self._niceness, self._spare = size, niceness, spare
        self._closed = False
        self._empty()
        _pools.add(self)

    def _empty(self) -> None:
        self._changed = threading.Condition()
        self._waiting: dict[Task, int] = {}
        self._arrivals = itertools.count()
        self._workers: list[_Worker] = []
        self._watching = False

    @property
    def process_ids(self) -> list[int]:
        return [worker.process.pid for worker in self._workers if worker.process]

    def warm(self, count: int) -> None:
        with self._changed:
            while len(self._workers) < min(count, self.size) and not self._closed:
                self._workers.append(_Worker(self._niceness))
                threading.Thread(target=self._serve, args=(self._workers[-1],), daemon=True).start()

    def shrink(self, count: int) -> None:
        """End all but `count` of the idle workers. Others start when they are needed."""
        with self._changed:
            for worker in [each for each in self._workers if not each.task][count:]:
                self._workers.remove(worker)
            self._changed.notify_all()

    def submit(self, task: Task) -> None:
        with self._changed:
            if self._closed:
                raise CancelledError("The run was stopped.")
            self._waiting[task] = next(self._arrivals)
            wanted = len(self._waiting) + sum(worker.task is not None for worker in self._workers)
            self.warm(min(wanted, self.size - self._spare))
            if len(self._workers) < min(wanted, self.size) and not self._watching:
                self._watching = True
                threading.Thread(target=self._add_spares, daemon=True).start()
            self._changed.notify()

    def _add_spares(self) -> None:
        while True:
            time.sleep(0.05)
            with self._changed:
                if not self._waiting or len(self._workers) == self.size:
                    self._watching = False
                    return
                if all(each.task and each.task.is_long for each in self._workers):
                    self.warm(len(self._workers) + 1)

    def stop(self, task: Task) -> None:
        """Drop a task that waits, or end the worker that runs it."""
        with self._changed:
            task.stopped = True
            if self._waiting.pop(task, None) is not None:
                task.future.set_exception(CancelledError("The run was stopped."))
            for worker in self._workers:
                if worker.task is task and worker.process:
                    worker.process.kill()

    def close(self) -> None:
        with self._changed:
            self._closed = True
            for task in [*self._waiting, *(worker.task for worker in self._workers if worker.task)]:
                self.stop(task)
            self._changed.notify_all()

    def _serve(self, worker: _Worker) -> None:
        with contextlib.suppress(SolverError):  # the first task tries again, and hears why
            worker.start()
        while task := self._next(worker):
            try:
                outcome: Cleared | Exception = worker.run(task)
            except Exception as error:
                outcome = error
            with self._changed:
                worker.task = None
            if isinstance(outcome, Exception):
                task.future.set_exception(outcome)
            else:
                task.future.set_result(outcome)
        worker.end()

    def _next(self, worker: _Worker) -> Task | None:
        with self._changed:
            self._changed.wait_for(lambda: self._waiting or self._closed or worker not in self._workers)
            if self._waiting and worker in self._workers:
                worker.task = min(self._waiting, key=lambda task: (task.priority, self._waiting[task]))
                del self._waiting[worker.task]
                worker.task.taken_at = time.monotonic()
            return worker.task


class _Worker:
    def __init__(self, niceness: int) -> None:
        self._niceness = niceness
        self.process: Process | None = None
        self.task: Task | None = None

    def start(self) -> Process:
        self.process = self.process or Process(self._niceness)
        return self.process

    def end(self) -> None:
        if self.process:
            self.process.close()
            self.process = None

    def run(self, task: Task) -> Cleared | Exception:
        for _ in range(_ATTEMPTS):
            process = self.start()
            if task.stopped:
                break
            try:
                return process.clear(task.block, partial(setattr, task, "progress"))
            except (Ended, SolverError) as error:
                self.end()
                if task.stopped:
                    break
                if isinstance(error, SolverError):
                    raise
                how = str(error)
                log.warning("Warning: a worker process ended unexpectedly. Its hours are solved again.")
        else:
            return SolverError(f"A worker process ended {_ATTEMPTS} times on the same hours. {how}")
        return CancelledError("The run was stopped.")


_pools: WeakSet[Pool] = WeakSet()
_inherited: list[Process] = []  # never freed: a thread of the parent may have held their pipes' locks


def _leave_to_parent() -> None:
    """A forked child has none of the threads that serve the workers, so its pools start their own."""
    for pool in _pools:
        for process in filter(None, (worker.process for worker in pool._workers)):
            process.disown()
            _inherited.append(process)
        pool._empty()


if hasattr(os, "register_at_fork"):
    os.register_at_fork(after_in_child=_leave_to_parent)
