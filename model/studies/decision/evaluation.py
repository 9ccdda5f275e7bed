"""What one scenario saves against the reference, on a few days or on all of them."""

from __future__ import annotations

import math
from collections.abc import Callable, Iterable, Sequence
from dataclasses import dataclass, replace
from enum import IntEnum

import numpy as np
import pandas as pd

from model.arrays import Ints
from model.case.case import Case
from model.case.changes import change
from model.case.scenario import Scenario, Settings, reference_of
from model.results import comparison
from model.results.price_limits import PriceLimits
from model.results.results import Results
from model.results.savings import Saving
from model.runs.blocks import day_of, year_blocks
from model.runs.engine import Engine
from model.runs.estimates import estimate
from model.runs.job import wait_for
from model.studies.design import sample_rows

NIL_MEUR = 0.5e-6  # less than this reads as 0 €

_SHORT_DAYS = 62  # a sample of a shorter case would spare little
_AT_ONCE = 8  # jobs, so that other visitors' years get their turn


class Depth(IntEnum):
    """On how many days. In a short case, each may be all of them."""

    GLANCE = 0
    SAMPLE = 1
    WHOLE = 2


def days_of(case: Case, rows: Ints | None = None) -> int:
    return len(np.unique(day_of(case, np.arange(len(case.times)) if rows is None else rows)))


def rows_at(case: Case, depth: Depth) -> Ints | None:
    """None stands for the whole case. Each is made of the year's own blocks, so no day is solved twice."""
    blocks = year_blocks(case)
    if depth is Depth.GLANCE and len(blocks) > 1:
        return blocks[0]
    return sample_rows(case) if depth is Depth.SAMPLE and days_of(case) > _SHORT_DAYS else None


def scaled_limits(limits: PriceLimits, case: Case) -> PriceLimits:
    """With as many steps at a limit as the whole case would have at that rate."""
    return replace(limits, hit=np.resize(limits.hit, len(case.times)))


def sign_of(saving: Saving) -> int:
    """1 if it saves by both measures, and -1 if it costs by both."""
    return int(saving.low > NIL_MEUR) - int(saving.high < -NIL_MEUR)


@dataclass(frozen=True, eq=False)
class Evaluation:
    """Amounts are scaled up to the whole period."""

    scenario: Scenario
    reference: Scenario
    saving: Saving
    margin_meur: float  # half the 95% interval of the balanced saving: zero if exact, endless if unknown
    days: int
    all_days: int
    exact: bool
    moved_gwh: pd.Series  # the change in each line's physical loss
    year: Evaluation | None = None  # beside an estimate: the same on the whole period, if that is solved

    @property
    def firmest(self) -> Evaluation:
        return self.year or self

    def beyond(self, other: Evaluation) -> Evaluation:
        """What it saves more than `other`. Only figures from the same days can be subtracted."""
        a, b = (other.year, self.year) if other.year and self.year else (other, self)
        saving = Saving(b.saving.settled - a.saving.settled, b.saving.balanced - a.saving.balanced)
        margin, moved = a.margin_meur + b.margin_meur, b.moved_gwh - a.moved_gwh
        return Evaluation(b.scenario, a.scenario, saving, margin, b.days, b.all_days, b.exact, moved)

    @property
    def worth(self) -> float:
        """The balanced saving, less the solver's rounding. Evaluations are ranked by it."""
        return round(self.saving.balanced, 6)

    @property
    def sign(self) -> int:
        return sign_of(self.saving)

    @property
    def doubtful(self) -> bool:
        """Whether the other days may well turn its sign."""
        return self.leaves_in_doubt(self.saving)

    def leaves_in_doubt(self, part: Saving) -> bool:
        return min(abs(part.settled), abs(part.balanced)) < self.margin_meur

    @classmethod
    def of(cls, reference: Results, results: Results) -> Evaluation:
        case, pair = results.case, {"a": reference, "b": results}
        saving, scale = Saving.of(pair, "a", "b"), len(case.times) / len(results.rows)
        exact, margin = scale == 1, 0.0
        if not exact:
            early = estimate(pair)
            margin = float(early.margin.at["b", "balanced_saving_meur"]) if early else math.inf
            saving = _scaled(saving, scale, case)
        moved = comparison.losses(reference, results)["change"] * scale
        scenarios = results.settings.scenario, reference.settings.scenario
        return cls(*scenarios, saving, margin, days_of(case, results.rows), days_of(case), exact, moved)


def _scaled(saving: Saving, scale: float, case: Case) -> Saving:
    return replace(
        saving,
        settled=saving.settled * scale,
        balanced=saving.balanced * scale,
        limits=saving.limits and scaled_limits(saving.limits, case),
        others={name: _scaled(other, scale, case) for name, other in saving.others.items()},
    )


class Evaluator:
    """The evaluations of one case under one setting, each made once. For one thread at a time.

    `heard` is told the share that is done of whatever is being waited for, and may raise to stop the wait.
    """

    def __init__(
        self, engine: Engine, case: Case, settings: Settings, heard: Callable[[float], None] = lambda _: None
    ) -> None:
        self.engine, self.case, self.settings, self.heard = engine, case, settings, heard
        self.reference = reference_of(case)
        self._made: dict[tuple[Scenario, int], Evaluation] = {}
        self._varied: dict[tuple[str, Settings, str], Evaluator] = {}

    def __len__(self) -> int:
        return len(self._made) + sum(map(len, list(self._varied.values())))

    def varied(self, case: Case, settings: Settings, what_if: str = "") -> Evaluator:
        """Those of another market."""
        if case is self.case and settings == self.settings and not what_if:
            return self
        key = (case.fingerprint, settings, what_if)
        if key not in self._varied:
            self._varied[key] = Evaluator(self.engine, change(case, what_if), settings, self.heard)
        return self._varied[key]

    def alphas(self, lines: Iterable[str]) -> dict[str, float]:
        return self.engine.alphas(self.case, lines)

    def with_linear(self, lines: Iterable[str]) -> Scenario:
        """The reference, with the case's linear factor on `lines`."""
        return self.reference.but(dict.fromkeys(lines, "linear"))

    def run(self, scenarios: Iterable[Scenario], depth: Depth) -> list[Evaluation]:
        wanted, rows = list(scenarios), rows_at(self.case, depth)
        size = len(self.case.times if rows is None else rows)
        new = [each for each in dict.fromkeys(wanted) if (each, size) not in self._made]
        for start in range(0, len(new), _AT_ONCE):
            some = new[start : start + _AT_ONCE]
            reference, *cleared = self._clear(some, rows, start / len(new), len(some) / len(new))
            for scenario, results in zip(some, cleared, strict=True):
                self._made[scenario, size] = Evaluation.of(reference, results)
        return [self._made[each, size] for each in wanted]

    def with_year(self, evaluation: Evaluation) -> Evaluation:
        """With its exact figure, if that takes no solving."""
        years = (replace(self.settings, scenario=each) for each in (evaluation.scenario, self.reference))
        known = (evaluation.scenario, len(self.case.times)) in self._made
        if evaluation.exact or not (known or all(self.engine.has_solved(self.case, each) for each in years)):
            return evaluation
        return replace(evaluation, year=self.run([evaluation.scenario], Depth.WHOLE)[0])

    def results(self, scenarios: Sequence[Scenario], depth: Depth) -> list[Results]:
        """Of the reference, and then of `scenarios`. They are large, so only the engine keeps them."""
        return self._clear(scenarios, rows_at(self.case, depth), 0, 1)

    def _clear(
        self, scenarios: Sequence[Scenario], rows: Ints | None, done: float, part: float
    ) -> list[Results]:
        self.heard(done)
        jobs = [
            self.engine.start(self.case, replace(self.settings, scenario=each), rows)
            for each in (self.reference, *scenarios)
        ]
        wait_for(jobs, lambda share: self.heard(done + part * share))
        return [job.results() for job in jobs]
