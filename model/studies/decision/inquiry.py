"""The questions that visitors have about one market, answered in the background for as long as they ask."""

from __future__ import annotations

import logging
import threading
import time
from collections.abc import Callable, Collection, Hashable
from dataclasses import dataclass, field, replace
from itertools import count
from typing import Any, ClassVar, Generic, TypeVar

from model.case.case import Case
from model.case.scenario import Scenario, Scope, Settings
from model.errors import NordlossError, SolverError
from model.runs.engine import Engine
from model.runs.sampling import Depth
from model.studies.decision.evaluation import Evaluator

T = TypeVar("T")

LEASE_S = 4.0  # a question that nobody has asked for this long gets no more work
_KEPT_QUESTIONS = 200
_KEPT_IDLE = 12  # inquiries
_EFFORT = {Depth.GLANCE: 1, Depth.SAMPLE: 3, Depth.WHOLE: 5}  # roughly, for a progress bar
_editions = count(1)


class Question(Generic[T]):
    """A frozen dataclass, so that equal questions share their answers."""

    # At which depths it is answered, and how long each can wait. The lowest of all goes first.
    priorities: ClassVar[dict[Depth, float]]
    leaves_estimates: ClassVar[bool] = False  # in its last answer, which a year solved later may replace

    def answer(self, evaluator: Evaluator, depth: Depth, draft: Callable[[T], None]) -> T:
        """`draft` shows something meanwhile. The work may be broken off, and begun again later."""
        raise NotImplementedError


@dataclass
class Reply(Generic[T]):
    """The best answer so far."""

    depths: tuple[Depth, ...]
    value: T | None = None
    error: NordlossError | None = None
    steps: int = 0  # how many of `depths` are done
    share: float = 0.0  # of the next
    edition: int = 0  # tells each value or error from all others, of any question
    wanted: dict[Depth, float] = field(default_factory=dict)  # until when
    years: frozenset[Hashable] = frozenset()  # that the engine had solved at the last answer

    def reached(self, depth: Depth = Depth.WHOLE) -> bool:
        return self.error is not None or all(each > depth for each in self.depths[self.steps :])


def progress(replies: Collection[Reply[Any]]) -> float:
    done = total = 0.0
    for reply in replies:
        for step, depth in enumerate(reply.depths):
            total += _EFFORT[depth]
            done += _EFFORT[depth] * (1 if reply.reached(depth) else reply.share * (step == reply.steps))
    return done / total


class _Interrupted(Exception):
    """The question in hand is no longer the most pressing."""


class Inquiry:
    """Safe to use from many threads. Breaking off costs next to nothing, since every evaluation is kept."""

    def __init__(self, engine: Engine, case: Case, settings: Settings) -> None:
        self.evaluator = Evaluator(engine, case, settings, self._heard)
        self._lock = threading.Lock()
        self._replies: dict[Question[Any], Reply[Any]] = {}
        self._in_hand: Question[Any] | None = None
        self._thread: threading.Thread | None = None

    @property
    def working(self) -> bool:
        return self._thread is not None

    def ask(self, question: Question[T], depth: Depth = Depth.WHOLE, *, anew: bool = False) -> Reply[T]:
        """It never waits: call it again until `depth` is reached. `anew` retries and brings up to date."""
        with self._lock:
            reply = self._replies.pop(question, None) or Reply(tuple(question.priorities))
            self._replies[question] = reply
            while len(self._replies) > _KEPT_QUESTIONS:
                del self._replies[next(iter(self._replies))]
            if anew:
                reply.error = None
                self._reopen()
            reply.wanted |= {each: time.monotonic() + LEASE_S for each in reply.depths if each <= depth}
            if self._thread is None and not reply.reached(depth):
                self._thread = threading.Thread(target=self._work, name="inquiry", daemon=True)
                self._thread.start()
            return replace(reply)

    def peek(self, question: Question[T]) -> Reply[T]:
        """What there is, without asking for more."""
        with self._lock:
            return replace(self._replies.get(question) or Reply(tuple(question.priorities)))

    def release(self) -> None:
        """Let the work stop in a moment, but for what somebody else asks by then."""
        with self._lock:
            soon = time.monotonic() + LEASE_S / 3
            for reply in self._replies.values():
                reply.wanted = {depth: min(until, soon) for depth, until in reply.wanted.items()}

    def wait(self, timeout_s: float) -> None:
        """Until all that was asked is answered."""
        if thread := self._thread:
            thread.join(timeout_s)

    def _most_pressing(self) -> Question[Any] | None:
        """With the lock held. Of two that are equally pressing, the one in hand goes on."""
        now, priorities = time.monotonic(), {}
        for question, reply in self._replies.items():
            if not reply.reached() and reply.wanted.get(depth := reply.depths[reply.steps], 0) > now:
                priorities[question] = (question.priorities[depth], question != self._in_hand)
        return min(priorities, key=priorities.__getitem__, default=None)

    def _reopen(self) -> None:
        """With the lock held. Estimates are looked at again if more years have been solved since."""
        years = self.evaluator.engine.solved_years()
        for question, reply in self._replies.items():
            if question.leaves_estimates and reply.steps == len(reply.depths) and years - reply.years:
                reply.steps -= 1

    def _heard(self, share: float) -> None:
        with self._lock:
            if self._in_hand is None or self._most_pressing() != self._in_hand:
                raise _Interrupted
            reply = self._replies[self._in_hand]
            reply.share = max(reply.share, share)

    def _work(self) -> None:
        while True:
            with self._lock:
                self._in_hand = question = self._most_pressing()
                if question is None:
                    self._thread = None
                    return
                reply = self._replies[question]
            self._advance(question, reply)

    def _advance(self, question: Question[T], reply: Reply[T]) -> None:
        def tell(**news: Any) -> None:
            with self._lock:
                vars(reply).update(news, edition=next(_editions))
                if self._most_pressing() is None:
                    self._reopen()

        try:
            value = question.answer(
                self.evaluator, reply.depths[reply.steps], lambda draft: tell(value=draft)
            )
            tell(value=value, steps=reply.steps + 1, share=0.0, years=self.evaluator.engine.solved_years())
        except _Interrupted:
            pass
        except NordlossError as error:
            tell(error=error.with_traceback(None))
        except Exception as error:
            logging.getLogger("nordloss").exception("A question failed.")
            tell(error=SolverError(f"This part failed: {error!r}. Please report this, with the case."))


_shared: dict[tuple[Engine, str, Settings], Inquiry] = {}
_sharing = threading.Lock()


def inquiry_of(engine: Engine, case: Case, settings: Settings) -> Inquiry:
    """The one that all visitors share. It counts every line's losses, or savings could not be compared."""
    settings = replace(settings, scenario=Scenario(), scope=Scope.ALL)
    key = (engine, case.fingerprint, settings)
    with _sharing:
        inquiry = _shared.pop(key) if key in _shared else Inquiry(engine, case, settings)
        _shared[key] = inquiry
        for old in [old for old, each in _shared.items() if not each.working][:-_KEPT_IDLE]:
            del _shared[old]
        return inquiry
