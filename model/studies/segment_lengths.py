"""What a segment length buys and costs: the error of its fit, and the time to clear an hour with it."""

from __future__ import annotations

import math
import threading
import time
from collections.abc import Hashable, Iterator, Mapping, Sequence
from dataclasses import dataclass, replace
from statistics import fmean

import numpy as np
import pandas as pd

from model.case.case import Case
from model.case.scenario import Coupling, Scenario, Scope, Settings
from model.explain.notable import busiest
from model.results.results import Results
from model.results.statistics.profiles import lines_in
from model.results.study import CHANGES, Study
from model.runs.engine import Engine
from model.runs.runner import Run
from model.solver.inputs import physical_curve

Length = float | None  # of a segment in MW; None is the linear factor

LENGTHS: tuple[Length, ...] = (None, 600.0, 300.0, 150.0, 60.0, 5.0)
LP_STEPS = 96
_ATTEMPTS = 3
_NOISY_S = 1.0
_STOPPING_S = 5.0


def with_length(settings: Settings, lines: str, length: Length) -> Settings:
    """`settings` with factors of that length on `lines`, which is "all" or "hvdc"."""
    if length is None:
        return replace(settings, scenario=Scenario(f"{lines}-linear"), segment_mw=Settings().segment_mw)
    return replace(settings, scenario=Scenario(f"{lines}-piecewise"), segment_mw=length)


def fair_reference(settings: Settings, lines: str) -> Settings:
    """No factors, with every loss counted that the factors would cover. A saving means nothing otherwise."""
    scope = Scope.ALL if lines == "all" or settings.scope is Scope.ALL else Scope.HVDC
    return replace(settings, scenario=Scenario(), segment_mw=Settings().segment_mw, scope=scope)


def savings(reference: Results | None, years: Mapping[Length, Results | None]) -> pd.DataFrame:
    """A study's changes for each length, with the linear factor at NaN. Unsolved years are blank."""
    rows = pd.DataFrame(np.nan, pd.Index(list(years), float, name="segment_mw"), list(CHANGES))
    for place, year in enumerate(years.values()):
        if reference and year:
            rows.iloc[place] = Study({"reference": reference, "year": year}).table[list(CHANGES)].iloc[1]
    return rows


def mean_errors(engine: Engine, case: Case, lines: str) -> dict[Length, float]:
    """Each length's RMSE in MW from no flow to a line's highest capacity, as a mean over the lines."""
    names = lines_in(case, lines)
    alphas = engine.alphas(case, names)
    capacities = np.max([np.abs(case.values(way, names)).max(axis=0) for way in ("forward", "backward")], 0)
    curves = {line: physical_curve(case, line) for line in names}
    return {
        length: fmean(
            curve.rmse(
                curve.linear(alphas[line]) if length is None else curve.piecewise(length, capacity), capacity
            )
            for (line, curve), capacity in zip(curves.items(), capacities, strict=True)
        )
        for length in LENGTHS
    }


@dataclass(frozen=True)
class TimingSetup:
    """What to time."""

    case: Case
    lines: str
    coupling: Coupling
    limit_s: float

    @property
    def key(self) -> Hashable:
        return self.case.fingerprint, self.lines, self.coupling, self.limit_s

    @property
    def hour(self) -> int:
        """The binary form is timed on the step with the highest load."""
        return busiest(self.case)

    @property
    def run(self) -> range:
        """The LP is timed on the steps around it."""
        count = len(self.case.times)
        start = max(0, min(self.hour - LP_STEPS // 2, count - LP_STEPS))
        return range(start, min(start + LP_STEPS, count))


@dataclass(frozen=True)
class Timing:
    length: Length
    binary: bool
    seconds: float  # for one step; the limit itself if that was hit
    hit_limit: bool = False


def measure(setup: TimingSetup) -> Iterator[Timing]:
    """Time the LP at each length, then the binary form, on a warmed engine of its own with no cache."""
    # Scope `none` makes it one clearing for each step, as in the paper.
    base = Settings(scope=Scope.NONE, coupling=setup.coupling, time_limit_s=setup.limit_s)
    with Engine(workers=1, cache=False) as engine:
        for length in LENGTHS:
            settings = replace(with_length(base, setup.lines, length), relaxed=True)
            engine.clear(setup.case, settings, [setup.hour])  # starts the worker, and derives blank factors
            seconds = _best_time(engine, setup.case, settings, setup.run, math.inf)
            yield Timing(length, False, seconds / len(setup.run))
        for length in LENGTHS:
            settings = replace(with_length(base, setup.lines, length), exact=True)
            # A run that was stopped took its worker with it, and the next must not pay for the new one.
            engine.clear(
                setup.case,
                replace(settings, exact=False, relaxed=True, time_limit_s=2 * setup.limit_s),
                [setup.hour],
            )
            seconds = _best_time(engine, setup.case, settings, [setup.hour], setup.limit_s)
            yield Timing(length, True, min(seconds, setup.limit_s), hit_limit=seconds >= setup.limit_s)


def _best_time(engine: Engine, case: Case, settings: Settings, rows: Sequence[int], limit_s: float) -> float:
    """Infinite if the optimum was not proved within the limit. Short runs are noisy, so they are repeated."""
    best = math.inf
    for attempt in range(1, _ATTEMPTS + 1):
        # A hair more time makes it another job, which the engine cannot answer from memory.
        fresh = replace(settings, time_limit_s=settings.time_limit_s + attempt * 1e-6)
        started = time.perf_counter()
        job = engine.start(case, fresh, rows)
        with job.held():
            # CBC looks at its clock only between nodes, so the limit is kept here as well.
            ended = job.wait(min(limit_s, threading.TIMEOUT_MAX))
            seconds = time.perf_counter() - started
            if not ended:
                job.cancel()
                job.wait(_STOPPING_S)
        if seconds >= limit_s or not ended or job.results().gap.any():
            break
        best = min(best, seconds)
        if best >= _NOISY_S:
            break
    return best


def measurement(setup: TimingSetup) -> Run[tuple[Timing, ...]]:
    """`measure` for a `Runner`. It runs to its end, so that a visitor can come back for it."""

    def record(run: Run[tuple[Timing, ...]]) -> tuple[Timing, ...]:
        timings: tuple[Timing, ...] = ()
        for timing in measure(setup):
            run.publish(timings := (*timings, timing))
            run.report(len(timings) / (2 * len(LENGTHS)))
        return timings

    return Run(record, lease_s=math.inf)
