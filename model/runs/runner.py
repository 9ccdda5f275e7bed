"""The one way to do work in the background: a `Runner` shares, orders and stops `Run`s.

    run = runner.request(key, lambda: Run(work))   # never waits; equal keys get the same run
    run.value, run.progress, run.error, run.ended  # what there is so far

`work(run)` gives the result. Meanwhile it calls `run.report(share)`, and may `run.publish` a partial result.
A run lasts for as long as somebody asks for it, so a page asks again until it has ended.
"""

from __future__ import annotations

import logging
import math
import threading
import time
from collections.abc import Callable, Collection, Hashable, Iterator
from contextlib import ExitStack, contextmanager
from contextvars import ContextVar
from itertools import count
from typing import Any, Generic, Self, TypeVar

from model.errors import BusyError, CancelledError, NordlossError, SolverError

K = TypeVar("K", bound=Hashable)
T = TypeVar("T")
R = TypeVar("R", bound="Run[Any]")
Progress = Callable[[float], None]  # hears the share that is done

LEASE_S = 15.0  # a run that nobody has asked for this long stops
RELEASE_S = 2.0  # or this long after a visitor has stopped it, which gives the others time to ask
_editions = count(1)

# Called when a thread is about to wait for a run, so that a server can take up another request meanwhile.
before_waiting = ContextVar[Callable[[], None]]("before_waiting", default=lambda: None)


class _Overtaken(Exception):
    """A more pressing run needs this one's place."""


class Run(Generic[T]):
    """One piece of work. The lowest `priority` goes first. With an endless `lease_s` it runs to its end."""

    def __init__(self, work: Callable[[Self], T], priority: float = 0, lease_s: float = LEASE_S) -> None:
        self.priority, self.lease_s = priority, lease_s
        self.value: T | None = None  # the best so far
        self.error: NordlossError | None = None
        self.edition = 0  # tells each value or error from all others, of any run
        self.outdated = False  # the next request does the work again, and shows `value` meanwhile
        self._work: Callable[[Any], T] = work
        self._share = 0.0
        self._expires = time.monotonic() + lease_s
        self._cancelled = self._overtaken = False
        self._holders: set[object] = set()
        self._ended = threading.Event()

    @property
    def ended(self) -> bool:
        """Well or not."""
        return self._ended.is_set()

    @property
    def done(self) -> bool:
        return self.ended and self.error is None

    @property
    def stopped(self) -> bool:
        return isinstance(self.error, CancelledError)

    @property
    def progress(self) -> float:
        return 1.0 if self.done else self._share

    @property
    def lease_left_s(self) -> float:
        if self._cancelled:
            return -math.inf
        return self.lease_s if self._holders else self._expires - time.monotonic()

    def report(self, share: float = 0.0) -> None:
        """For the work to call often. It raises if the work is to stop, or to begin again later."""
        if self.lease_left_s < 0:
            raise CancelledError("The run was stopped. The hours that were done are kept in the cache.")
        if self._overtaken:
            raise _Overtaken
        self._share = max(self._share, share)

    def publish(self, value: T) -> None:
        self.value, self.edition = value, next(_editions)

    def renew(self, seconds: float | None = None) -> None:
        """Keep running for a whole lease from now, or for `seconds`."""
        self._expires = time.monotonic() + (self.lease_s if seconds is None else seconds)

    def release(self) -> None:
        """Stop in a moment, unless somebody else asks by then."""
        self._expires = min(self._expires, time.monotonic() + RELEASE_S)

    def cancel(self) -> None:
        self._cancelled = True

    @contextmanager
    def held(self) -> Iterator[None]:
        """Keep running for a caller that waits. Afterwards the run stops, unless others ask for it."""
        self._holders.add(holder := object())
        try:
            yield
        finally:
            self.renew(RELEASE_S)
            self._holders.discard(holder)

    def wait(self, timeout_s: float) -> bool:
        """Whether the run has ended."""
        self.renew()
        if timeout_s and not self.ended:
            before_waiting.get()()
        return self._ended.wait(timeout_s)

    def _attempt(self) -> None:
        try:
            self.report()
            self.publish(self._work(self))
        except _Overtaken:
            return
        except NordlossError as error:
            self.error = error.with_traceback(None)  # whose frames would keep the work's arrays alive
        except Exception as error:
            logging.getLogger("nordloss").exception("A run failed.")
            self.error = SolverError(f"The run failed: {error!r}. Please report this, with the case.")
        if self.error and not self.stopped:
            self.edition = next(_editions)
        self._ended.set()


class Runner(Generic[K, R]):
    """Safe to use from many threads. Each run has a thread, and the last `kept` that ended are remembered.

    With `in_turn`, one runs at a time. It is broken off for a more pressing one, and begins again later.
    """

    def __init__(self, *, in_turn: bool = False, kept: int = 200) -> None:
        self._in_turn, self._kept = in_turn, kept
        self._lock = threading.RLock()
        self._runs: dict[K, R] = {}  # the one that was asked for last stands last
        self._active: set[R] = set()

    def request(
        self, key: K, make: Callable[[], R], *, retry: bool = False, limit: int | None = None, busy: str = ""
    ) -> R:
        """The run for `key`. One that was stopped starts anew, and with `retry` so does one that failed.

        Where `limit` runs are unfinished, a new one is refused with the message `busy`.
        """
        with self._lock:
            run = old = self._runs.get(key)
            if run is None or run.stopped or (retry and run.error) or (run.ended and run.outdated):
                if limit is not None and len(self.unfinished()) >= limit:
                    raise BusyError(busy)
                run = make()
                if old:
                    run.value, run.edition = old.value, old.edition
            run.renew()
            self._runs.pop(key, None)
            self._runs[key] = run
            if run is not old:
                for surplus in self._surplus():
                    del self._runs[surplus]
            if not run.ended:
                self._schedule()
            return run

    def get(self, key: K) -> R | None:
        """What there is, without asking for more."""
        with self._lock:
            return self._runs.get(key)

    def forget(self, key: K) -> None:
        """If its run has ended, so that the next request starts from nothing."""
        with self._lock:
            if (run := self._runs.get(key)) and run.ended:
                del self._runs[key]

    def runs(self) -> dict[K, R]:
        with self._lock:
            return dict(self._runs)

    def unfinished(self) -> list[R]:
        """The most pressing first."""
        return sorted((run for run in self.runs().values() if not run.ended), key=lambda run: run.priority)

    def _surplus(self) -> list[K]:
        """The runs to forget."""
        return [key for key, run in self._runs.items() if run.ended][: -self._kept]

    def _schedule(self) -> None:
        waiting = [run for run in self.unfinished() if run not in self._active]
        if self._in_turn and self._active:
            first = next((run.priority for run in waiting if run.lease_left_s > 0), math.inf)
            for run in self._active:
                run._overtaken = first < run.priority
            return
        for run in waiting[:1] if self._in_turn else waiting:
            run._overtaken = False
            self._active.add(run)
            threading.Thread(target=self._execute, args=(run,), name="run", daemon=True).start()

    def _execute(self, run: R) -> None:
        run._attempt()
        with self._lock:
            self._active.discard(run)
            self._schedule()


def wait_for(runs: Collection[Run[Any]], progress: Progress | None = None) -> None:
    """Until all are done, or one has failed."""
    with ExitStack() as stack:
        for run in runs:
            stack.enter_context(run.held())
        while True:
            running = [run for run in runs if not run.ended]
            if failure := next((run.error for run in runs if run.error), None):
                raise failure
            if progress and runs:
                progress(mean_progress(runs))
            if not running:
                return
            running[0].wait(0.1)  # in steps, since Windows does not interrupt a wait


def wait_briefly(runs: Collection[Run[Any]], timeout_s: float) -> bool:
    """Whether all have ended within that time."""
    deadline = time.monotonic() + timeout_s
    return all([run.wait(max(0.0, deadline - time.monotonic())) for run in runs])  # noqa: C419, renews each


def mean_progress(runs: Collection[Run[Any]]) -> float:
    return sum(run.progress for run in runs) / len(runs)
