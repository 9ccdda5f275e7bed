"""What one scenario saves against the reference, on a few days or on all of them."""

from __future__ import annotations

import math
from collections.abc import Callable, Iterable, Sequence
from dataclasses import dataclass, field, replace

import pandas as pd

from model.case.case import Case
from model.case.scenario import Scenario, Settings, reference_of
from model.results import comparison
from model.results.assumptions import BASE, Assumption
from model.results.results import Results
from model.results.savings import Saving
from model.runs.engine import Engine
from model.runs.estimates import estimate
from model.runs.sampling import Depth, days_of, rows_at

_AT_ONCE = 8  # jobs, so that other visitors' years get their turn


@dataclass(frozen=True, eq=False)
class Evaluation:
    """Amounts are scaled up to the whole period."""

    scenario: Scenario
    reference: Scenario
    saving: Saving
    margin_meur: float  # half the 95% interval of the balanced saving: zero if exact, endless if unknown
    days: int
    all_days: int
    moved_gwh: pd.Series  # the change in each line's physical loss
    versions: dict[int, Evaluation] = field(default_factory=dict)  # all of its scenario, by their steps

    @property
    def exact(self) -> bool:
        return self.saving.exact

    @property
    def most_exact(self) -> Evaluation:
        """Also if that was made later, so that no two parts of a page give two figures for one thing."""
        return self.versions[max(self.versions)] if self.versions else self

    @property
    def decimals(self) -> int:
        """Of an amount in M€: as far as the first digit of its error, or of itself if that is unknown."""
        error = self.margin_meur if self.margin_meur < math.inf else abs(self.score)
        return -math.floor(math.log10(error)) if error > 0 else 9

    @property
    def as_told(self) -> tuple[Saving, float]:
        """The saving, rounded to its error, and that error, which is zero if it is not known."""
        saving = replace(self.saving, balanced=round(self.saving.balanced, self.decimals))
        return saving, self.margin_meur if self.margin_meur < math.inf else 0.0

    def beyond(self, other: Evaluation) -> Evaluation:
        """What it saves more than `other`. Only figures from the same days can be subtracted."""
        shared = max(self.versions.keys() & other.versions.keys(), default=0)
        a, b = (other.versions[shared], self.versions[shared]) if shared else (other, self)
        settled, balanced = b.saving.settled - a.saving.settled, b.saving.balanced - a.saving.balanced
        saving = Saving(settled, balanced, exact=b.exact)
        margin, moved = a.margin_meur + b.margin_meur, b.moved_gwh - a.moved_gwh
        return Evaluation(b.scenario, a.scenario, saving, margin, b.days, b.all_days, moved)

    @property
    def score(self) -> float:
        return self.saving.score

    @property
    def significant(self) -> bool:
        """Whether the other days are unlikely to turn its sign."""
        return self.beyond_margin(self.saving)

    def beyond_margin(self, part: Saving) -> bool:
        return min(abs(part.settled), abs(part.balanced)) >= self.margin_meur

    @classmethod
    def of(cls, reference: Results, results: Results) -> Evaluation:
        case, steps = results.case, len(results.case.times)
        saving, margin = Saving.between(reference, results, steps), 0.0
        if not saving.exact:
            early = estimate({"a": reference, "b": results})
            margin = float(early.margin.at["b", "balanced_saving_meur"]) if early else math.inf
        moved = comparison.losses(reference, results)["change"] * steps / len(results.rows)
        scenarios = results.settings.scenario, reference.settings.scenario
        return cls(*scenarios, saving, margin, days_of(case, results.rows), days_of(case), moved)


class Evaluator:
    """The evaluations of one case under one setting, each made once. For one thread at a time.

    `heard` is told the share that is done of whatever is being waited for, and may raise to stop the wait.
    """

    def __init__(
        self, engine: Engine, case: Case, settings: Settings, heard: Callable[[float], None] = lambda _: None
    ) -> None:
        self.engine, self.case, self.settings, self.heard = engine, case, settings, heard
        self.reference = reference_of(case)
        self._made: dict[Scenario, dict[int, Evaluation]] = {}
        self._varied: dict[Assumption, Evaluator] = {}

    def __len__(self) -> int:
        return sum(map(len, list(self._made.values()))) + sum(map(len, list(self._varied.values())))

    @property
    def refinements(self) -> int:
        """How often a scenario has been measured again, on other days."""
        own = sum(len(versions) - 1 for versions in list(self._made.values()) if versions)
        return own + sum(each.refinements for each in list(self._varied.values()))

    def under(self, assumption: Assumption) -> Evaluator:
        if assumption is not BASE and assumption not in self._varied:
            case, settings = assumption.apply(self.case, self.settings)
            self._varied[assumption] = Evaluator(self.engine, case, settings, self.heard)
        return self._varied.get(assumption, self)

    def alphas(self, lines: Iterable[str]) -> dict[str, float]:
        return self.engine.alphas(self.case, lines)

    def with_linear(self, lines: Iterable[str]) -> Scenario:
        """The reference, with the case's linear factor on `lines`."""
        return self.reference.but(dict.fromkeys(lines, "linear"))

    def run(self, scenarios: Iterable[Scenario], depth: Depth) -> list[Evaluation]:
        wanted, rows = list(scenarios), rows_at(self.case, depth)
        size = len(self.case.times if rows is None else rows)
        new = [each for each in dict.fromkeys(wanted) if size not in self._made.get(each, ())]
        for start in range(0, len(new), _AT_ONCE):
            some = new[start : start + _AT_ONCE]
            reference, *cleared = self.results(some, depth, start / len(new), len(some) / len(new))
            for scenario, results in zip(some, cleared, strict=True):
                versions = self._made.setdefault(scenario, {})
                versions[size] = replace(Evaluation.of(reference, results), versions=versions)
        return [self._made[each][size] for each in wanted]

    def use_solved_years(self, scenarios: Iterable[Scenario]) -> list[Scenario]:
        """Makes each one's `most_exact` the whole period's if that takes no solving. Gives the others."""
        solved = {each: self._is_solved(each) for each in scenarios}
        self.run((each for each in solved if solved[each]), Depth.WHOLE)
        return [each for each in solved if not solved[each]]

    def at_least(self, scenarios: Sequence[Scenario], depth: Depth) -> list[Evaluation]:
        """The most exact of each. Only those whose whole period is not solved are estimated at `depth`."""
        self.run(self.use_solved_years(scenarios), depth)
        return [self._made[each][max(self._made[each])] for each in scenarios]

    def _is_solved(self, scenario: Scenario) -> bool:
        years = (replace(self.settings, scenario=each) for each in (scenario, self.reference))
        known = len(self.case.times) in self._made.get(scenario, ())
        return known or all(self.engine.has_solved(self.case, each) for each in years)

    def results(
        self, scenarios: Sequence[Scenario], depth: Depth, done: float = 0, part: float = 1
    ) -> list[Results]:
        """Of the reference, and then of `scenarios`. They are large, so only the engine keeps them."""
        self.heard(done)
        rows = rows_at(self.case, depth)
        grid = (replace(self.settings, scenario=each) for each in (self.reference, *scenarios))
        return self.engine.clear_each(self.case, grid, rows, lambda share: self.heard(done + part * share))
