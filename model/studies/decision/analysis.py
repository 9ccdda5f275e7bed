"""The analyses of one market, worked out in the background on more and more days while visitors ask."""

from __future__ import annotations

import threading
from collections.abc import Callable, Hashable
from dataclasses import dataclass, replace
from functools import partial
from typing import Any, ClassVar, Generic, TypeVar

from model.case.case import Case
from model.case.scenario import Scenario, Scope, Settings
from model.errors import NordlossError
from model.runs.engine import Engine
from model.runs.runner import Run, Runner
from model.runs.sampling import Depth
from model.studies.decision.evaluation import Evaluator

T = TypeVar("T")

LEASE_S = 4.0  # shorter than a year's, since an analysis keeps many years going
_KEPT_RUNS = 600
_KEPT_IDLE = 12  # markets
_EFFORT = {Depth.GLANCE: 1, Depth.SAMPLE: 3, Depth.WHOLE: 5}  # roughly, for a progress bar


class Analysis(Generic[T]):
    """A frozen dataclass, so that equal analyses share their answers."""

    priorities: ClassVar[dict[Depth, float]]  # of each depth at which it is answered; the lowest goes first
    leaves_estimates: ClassVar[bool] = True  # in its last answer, which a year solved later may replace

    def answer(self, evaluator: Evaluator, depth: Depth, draft: Callable[[T], None]) -> T:
        """`draft` shows something meanwhile. The work may be broken off, and begun again later."""
        raise NotImplementedError

    def latest(self, value: T) -> T:
        """An answer with the more exact figures that any analysis has found since."""
        return value


@dataclass(frozen=True)
class Reply(Generic[T]):
    """The best answer so far. It is final when nothing is pending."""

    value: T | None = None
    error: NordlossError | None = None
    edition: int = 0  # tells each value or error from all others
    pending: tuple[Run[T], ...] = ()
    effort: float = 1.0
    progress: float = 0.0


class Analyses:
    """Those of one market take turns, since they share their evaluations. Safe to use from many threads."""

    def __init__(self, engine: Engine, case: Case, settings: Settings) -> None:
        self.evaluator = Evaluator(engine, case, settings, lambda share: self._in_hand.report(share))
        self.runner = Runner[tuple[Analysis[Any], Depth], Run[Any]](in_turn=True, kept=_KEPT_RUNS)
        self._estimates: dict[Run[Any], frozenset[Hashable]] = {}  # with the years that were solved by then

    def ask(self, analysis: Analysis[T], *, anew: bool = False) -> Reply[T]:
        """It never waits: call it again until the reply is final. `anew` retries and brings up to date."""
        if anew:
            self._outdate_estimates()
        runs = {
            depth: self.runner.request(
                (analysis, depth),
                partial(Run, partial(self._answer, analysis, depth), priority, LEASE_S),
                retry=anew,
            )
            for depth, priority in analysis.priorities.items()
        }
        pending = tuple(run for run in runs.values() if not run.ended or run.outdated or run.stopped)
        if failed := next((run for run in runs.values() if run.error and not run.stopped), None):
            return Reply(None, failed.error, failed.edition, progress=1)
        best = next((run for run in reversed(runs.values()) if run.edition), None)
        edition = best.edition if best else 0  # read first, so that a newer value is drawn once more
        effort = sum(_EFFORT[depth] for depth in runs)
        progress = sum(_EFFORT[depth] * run.progress for depth, run in runs.items()) / effort
        value = None if best is None or best.value is None else analysis.latest(best.value)
        return Reply(value, None, edition, pending, effort, progress)

    def _answer(self, analysis: Analysis[T], depth: Depth, run: Run[T]) -> T:
        self._in_hand: Run[Any] = run
        value = analysis.answer(self.evaluator, depth, run.publish)
        if analysis.leaves_estimates and depth == max(analysis.priorities):
            self._estimates[run] = self.evaluator.engine.solved_years()
        if not any(other is not run and other.lease_left_s > 0 for other in self.runner.unfinished()):
            self._outdate_estimates()
        return value

    def _outdate_estimates(self) -> None:
        """They are looked at again if more years have been solved since."""
        years = self.evaluator.engine.solved_years()
        for run, known in self._estimates.copy().items():
            if years - known:
                run.outdated = True
                self._estimates.pop(run, None)


_shared: dict[tuple[Engine, str, Settings], Analyses] = {}
_sharing = threading.Lock()


def analyses_of(engine: Engine, case: Case, settings: Settings) -> Analyses:
    """Those that all visitors share. They count every line's losses, or savings could not be compared."""
    settings = replace(settings, scenario=Scenario(), scope=Scope.ALL)
    key = (engine, case.fingerprint, settings)
    with _sharing:
        analyses = _shared[key] = _shared.pop(key) if key in _shared else Analyses(engine, case, settings)
        for old in [old for old, each in _shared.items() if not each.runner.unfinished()][:-_KEPT_IDLE]:
            del _shared[old]
        return analyses
