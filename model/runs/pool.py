"""Worker processes that take blocks by priority. A crash in CBC ends one worker, and its block is retried.

`multiprocessing` is not used: it would re-run the caller's script in each worker, and cannot stop one task.
"""

from __future__ import annotations

import contextlib
import itertools
import logging
import os
import pickle
import subprocess
import sys
import threading
from concurrent.futures import Future
from dataclasses import dataclass, field
from typing import Protocol

from model.errors import CancelledError, SolverError
from model.solver.block import Block, Cleared

log = logging.getLogger("nordloss")

_ATTEMPTS = 3
_START = "import sys; sys.path[:] = sys.argv[2:]; from model.runs.worker import main; main(int(sys.argv[1]))"


def cores() -> int:
    return len(os.sched_getaffinity(0)) if hasattr(os, "sched_getaffinity") else os.cpu_count() or 1


@dataclass(eq=False)
class Task:
    block: Block
    priority: tuple[float, ...] = ()  # the lowest goes first
    future: Future[Cleared] = field(default_factory=Future)
    progress: float = 0.0
    stopped: bool = False


class Workers(Protocol):
    """Somewhere to send blocks."""

    size: int

    def warm(self, count: int) -> None: ...
    def submit(self, task: Task) -> None: ...
    def stop(self, task: Task) -> None: ...
    def close(self) -> None: ...


class Pool:
    """Up to `size` local workers, started when first needed."""

    def __init__(self, size: int, niceness: int = 0) -> None:
        self.size, self._niceness = size, niceness
        self._changed = threading.Condition()
        self._waiting: dict[Task, int] = {}
        self._arrivals = itertools.count()
        self._workers: list[_Worker] = []
        self._closed = False

    @property
    def process_ids(self) -> list[int]:
        return [worker.process.pid for worker in self._workers if worker.process]

    def warm(self, count: int) -> None:
        with self._changed:
            while len(self._workers) < min(count, self.size) and not self._closed:
                self._workers.append(_Worker(self._niceness))
                threading.Thread(target=self._serve, args=(self._workers[-1],), daemon=True).start()

    def submit(self, task: Task) -> None:
        with self._changed:
            if self._closed:
                raise CancelledError("The run was stopped.")
            self._waiting[task] = next(self._arrivals)
            self.warm(len(self._waiting) + sum(worker.task is not None for worker in self._workers))
            self._changed.notify()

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
        with contextlib.suppress(OSError):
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
            self._changed.wait_for(lambda: self._waiting or self._closed)
            if self._waiting:
                worker.task = min(self._waiting, key=lambda task: (task.priority, self._waiting[task]))
                del self._waiting[worker.task]
            return worker.task


class _Worker:
    def __init__(self, niceness: int) -> None:
        self._niceness = niceness
        self.process: subprocess.Popen[bytes] | None = None
        self.task: Task | None = None

    def start(self) -> subprocess.Popen[bytes]:
        if self.process is None:
            self.process = subprocess.Popen(
                [sys.executable, "-P", "-c", _START, str(self._niceness), *map(str, sys.path)],
                stdin=subprocess.PIPE,
                stdout=subprocess.PIPE,
                env=os.environ | {"OPENBLAS_NUM_THREADS": "1", "OMP_NUM_THREADS": "1"},
                # Ctrl-C is for the parent alone.
                process_group=0 if os.name == "posix" else None,
                creationflags=getattr(subprocess, "CREATE_NEW_PROCESS_GROUP", 0),
            )
        return self.process

    def end(self) -> None:
        if self.process:
            self.process.kill()
            with contextlib.suppress(OSError), self.process:  # closes the pipes and waits
                self.process = None

    def run(self, task: Task) -> Cleared | Exception:
        for _ in range(_ATTEMPTS):
            process = self.start()
            assert process.stdin and process.stdout
            if task.stopped:
                break
            try:
                pickle.dump(task.block, process.stdin, pickle.HIGHEST_PROTOCOL)
                process.stdin.flush()
                while isinstance(reply := pickle.load(process.stdout), float):
                    task.progress = reply
                return reply
            except (OSError, EOFError, pickle.UnpicklingError):
                self.end()
                if not task.stopped:
                    log.warning("Warning: a worker process ended unexpectedly. Its hours are solved again.")
        if task.stopped:
            return CancelledError("The run was stopped.")
        return SolverError(
            f"A worker process ended {_ATTEMPTS} times on the same hours. "
            "Free some memory, or use longer segments."
        )
