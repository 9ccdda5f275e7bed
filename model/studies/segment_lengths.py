"""What a segment length buys and costs: the error of its fit, and the time to clear an hour with it."""

from __future__ import annotations

import logging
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
from model.errors import BusyError, NordlossError, SolverError
from model.explain.notable import busiest
from model.results.results import Results
from model.results.statistics.profiles import lines_in
from model.results.study import Study
from model.runs.engine import Engine
from model.solver.inputs import physical_curve

Length = float | None  # of a segment in MW; None is the linear factor

LENGTHS: tuple[Length, ...] = (None, 600.0, 300.0, 150.0, 60.0, 5.0)
LP_STEPS = 96
_ATTEMPTS = 3
_NOISY_S = 1.0
_STOPPING_S = 5.0
_KEPT = 200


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
    """A row for each length, in € and MWh, with the linear factor at NaN. Unsolved years are blank."""
    columns = {
        "settled_saving": ("settled_saving_meur", 1e6),
        "balanced_saving": ("balanced_saving_meur", 1e6),
        "saving": ("saving_meur", 1e6),
        "hvdc_change_mwh": ("hvdc_change_gwh", 1e3),
        "ac_change_mwh": ("ac_change_gwh", 1e3),
    }
    rows = np.full((len(years), len(columns)), np.nan)
    for place, year in enumerate(years.values()):
        if reference and year:
            totals = Study({"reference": reference, "year": year}).table.loc["year"]
            rows[place] = [totals[key] * factor for key, factor in columns.values()]
    return pd.DataFrame(rows, pd.Index(list(years), float, name="segment_mw"), list(columns))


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
class Trial:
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


def measure(trial: Trial) -> Iterator[Timing]:
    """Time the LP at each length, then the binary form, on a warmed engine of its own with no cache."""
    # Scope `none` makes it one clearing for each step, as in the paper.
    base = Settings(scope=Scope.NONE, coupling=trial.coupling, time_limit_s=trial.limit_s)
    with Engine(workers=1, cache=False) as engine:
        for length in LENGTHS:
            settings = replace(with_length(base, trial.lines, length), relaxed=True)
            engine.clear(trial.case, settings, [trial.hour])  # starts the worker, and derives blank factors
            seconds = _best_time(engine, trial.case, settings, trial.run, math.inf)
            yield Timing(length, False, seconds / len(trial.run))
        for length in LENGTHS:
            settings = replace(with_length(base, trial.lines, length), exact=True)
            # A run that was stopped took its worker with it, and the next must not pay for the new one.
            engine.clear(
                trial.case,
                replace(settings, exact=False, relaxed=True, time_limit_s=2 * trial.limit_s),
                [trial.hour],
            )
            seconds = _best_time(engine, trial.case, settings, [trial.hour], trial.limit_s)
            yield Timing(length, True, min(seconds, trial.limit_s), hit_limit=seconds >= trial.limit_s)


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


@dataclass
class Measurement:
    """The timings so far."""

    timings: tuple[Timing, ...] = ()
    running: bool = True
    error: NordlossError | None = None

    @property
    def progress(self) -> float:
        return len(self.timings) / (2 * len(LENGTHS))


class Stopwatch:
    """Measures in the background, one trial at a time so that none slows another, and keeps the latest."""

    def __init__(self) -> None:
        self._lock = threading.Lock()
        self._kept: dict[Hashable, Measurement] = {}

    @property
    def busy(self) -> bool:
        with self._lock:
            return any(measurement.running for measurement in self._kept.values())

    def get(self, trial: Trial) -> Measurement | None:
        return self._kept.get(trial.key)

    def start(self, trial: Trial) -> None:
        """Measure `trial` anew, unless it is under way."""
        with self._lock:
            running = [each for each, measurement in self._kept.items() if measurement.running]
            if trial.key in running:
                return
            if running:
                raise BusyError("Another measurement is running. Yours can start when it ends.")
            self._kept.pop(trial.key, None)
            self._kept[trial.key] = measurement = Measurement()
            for old in list(self._kept)[:-_KEPT]:
                del self._kept[old]
        threading.Thread(target=_record, args=(trial, measurement), name="stopwatch", daemon=True).start()


def _record(trial: Trial, measurement: Measurement) -> None:
    try:
        for timing in measure(trial):
            measurement.timings += (timing,)
    except NordlossError as error:
        measurement.error = error
    except Exception:
        logging.getLogger("nordloss").exception("A measurement failed.")
        measurement.error = SolverError("The measurement failed. The server's terminal has the details.")
    finally:
        measurement.running = False
