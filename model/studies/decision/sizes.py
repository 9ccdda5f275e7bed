"""How large a linear factor should be: one line's saving against its size, and rules for all of them."""

from __future__ import annotations

from collections.abc import Callable, Mapping
from dataclasses import dataclass
from enum import StrEnum
from typing import ClassVar

import numpy as np

from model.case import nordic
from model.case.case import Case
from model.case.in_force import at_sending_end, mid_line, real_factors
from model.case.losses import typical_flow
from model.case.scenario import MAX_FACTOR, Scenario
from model.results.results import Results
from model.runs.sampling import Depth
from model.solver.inputs import physical_curve
from model.studies.decision.analysis import Analysis
from model.studies.decision.evaluation import Evaluation, Evaluator
from model.studies.decision.robustness import presets_of
from model.studies.design import (
    Candidate,
    Search,
    energy_neutral,
    largest_factors,
    lines_to_design,
    scenario_of,
)

_POINTS = 8
_NEARLY = 0.95
_REACH = 1.6  # times the largest rule's factor


class Rule(StrEnum):
    PAPER = "paper"  # the secant through the median flow
    OWN = "own"  # the case's factor, where it is not known to follow the paper's rule
    NEUTRAL = "neutral"
    REAL = "real"


def rule_of_case(case: Case, lines: list[str]) -> Rule:
    """A blank factor is derived by the paper's rule, and the Nordic ones are known to follow it."""
    given = case.lines["alpha"][lines].dropna()
    return (
        Rule.PAPER
        if all(alpha == nordic.ALPHAS.get(str(line)) for line, alpha in given.items())
        else Rule.OWN
    )


def telling_line(case: Case) -> str | None:
    """One with a real factor, or else the cable, or the line, that loses most when it is full."""
    table = case.lines.loc[lines_to_design(case, "all")]
    full, real = table["a"] * table["forward"] ** 2 + table["b"] * table["forward"], real_factors(case)
    return max(table.index, key=lambda x: (x in real, table.at[x, "kind"] == "hvdc", full[x]), default=None)


def _neutral(reference: Results, lines: list[str]) -> dict[str, float]:
    return {
        line: min(round(alpha, 4), MAX_FACTOR) for line, alpha in energy_neutral(reference, lines).items()
    }


@dataclass(frozen=True)
class Sizes:
    """Sizes are in per cent of what is sent, as an exchange states them. Size zero is no factor."""

    line: str
    marks: dict[Rule, float]
    alone: dict[float, Evaluation]
    among: dict[float, Evaluation]  # with the case's factors on all other lines. Empty if there are none

    @staticmethod
    def best(curve: Mapping[float, Evaluation]) -> float:
        """Of equals, the smallest."""
        return max(curve, key=lambda size: curve[size].score)

    @classmethod
    def near_best(cls, curve: Mapping[float, Evaluation]) -> tuple[float, float]:
        """The ends of the run of sizes round the best that add nearly as much."""
        added, best = cls.added(curve), cls.best(curve)
        worse = [size for size, gain in added.items() if gain < _NEARLY * added[best]]
        below = max((size for size in worse if size < best), default=-1)
        above = min((size for size in worse if size > best), default=np.inf)
        run = [size for size in curve if below < size < above]
        return min(run), max(run)

    @staticmethod
    def added(curve: Mapping[float, Evaluation]) -> dict[float, float]:
        """The balanced saving that each size adds to that without a factor on the line."""
        return {size: each.score - curve[0].score for size, each in curve.items()}


@dataclass(frozen=True)
class HowLarge(Analysis[Sizes]):
    line: str

    priorities: ClassVar = {Depth.GLANCE: 0.2, Depth.SAMPLE: 1.2}
    leaves_estimates: ClassVar = True

    def answer(self, evaluator: Evaluator, depth: Depth, draft: object) -> Sizes:
        (reference,) = evaluator.results([], Depth.SAMPLE)
        marks = self._marks(evaluator, reference)
        reach = min(_REACH * max(marks.values()), largest_factors(reference, [self.line])[self.line])
        even = (round(float(alpha), 4) for alpha in np.linspace(0, reach, _POINTS))
        texts = {_percent(alpha): f"linear:{alpha}" for alpha in (*even, *marks.values())} | {0.0: "none"}
        if Rule.REAL in marks:  # which is proportional, and buys no stand-by loss
            texts[_percent(marks[Rule.REAL])] = f"{_percent(marks[Rule.REAL])}%"
        sizes = sorted(texts)

        def curve(others: Scenario) -> dict[float, Evaluation]:
            tried = evaluator.run((others.but({self.line: texts[size]}) for size in sizes), depth)
            return dict(
                zip(sizes, map(evaluator.with_year, tried) if depth > Depth.GLANCE else tried, strict=True)
            )

        among = curve(Scenario("all-linear")) if len(lines_to_design(evaluator.case, "all")) > 1 else {}
        return Sizes(
            self.line, {rule: _percent(x) for rule, x in marks.items()}, curve(evaluator.reference), among
        )

    def _marks(self, evaluator: Evaluator, reference: Results) -> dict[Rule, float]:
        case, line = evaluator.case, self.line
        marks = {rule_of_case(case, [line]): evaluator.alphas([line])[line]}
        if Rule.PAPER not in marks:
            typical = typical_flow(reference.flow[line], case.lines.at[line, "forward"])
            marks[Rule.PAPER] = physical_curve(case, line).secant(typical)
        marks[Rule.NEUTRAL] = _neutral(reference, [line])[line]
        if real := real_factors(case).get(line):
            marks[Rule.REAL] = mid_line(real)
        return {rule: min(alpha, MAX_FACTOR) for rule, alpha in marks.items()}


def _percent(alpha: float) -> float:
    return round(100 * at_sending_end(alpha), 2)


@dataclass(frozen=True)
class Rules:
    percent: dict[Rule, dict[str, float]]  # each line's factor at the sending end
    linear: dict[Rule, Evaluation]
    piecewise: Evaluation  # on every line: the ceiling


@dataclass(frozen=True)
class ByWhatRule(Analysis[Rules]):
    """The case's factors and the energy-neutral ones on `lines`, "hvdc" or "all", under their ceiling."""

    lines: str

    priorities: ClassVar = {Depth.GLANCE: 0.25, Depth.SAMPLE: 1.25, Depth.WHOLE: 2.2}

    def answer(self, evaluator: Evaluator, depth: Depth, draft: object) -> Rules:
        names = lines_to_design(evaluator.case, self.lines)
        neutral = _neutral(evaluator.results([], Depth.SAMPLE)[0], names)
        factors = {rule_of_case(evaluator.case, names): evaluator.alphas(names), Rule.NEUTRAL: neutral}
        own, ceiling = Scenario(f"{self.lines}-linear"), Scenario(presets_of(evaluator.case)[-1])
        *linear, piecewise = evaluator.run([own, scenario_of(neutral), ceiling], depth)
        percent = {rule: {line: _percent(x) for line, x in each.items()} for rule, each in factors.items()}
        return Rules(percent, dict(zip(factors, linear, strict=True)), piecewise)


@dataclass(frozen=True)
class Found:
    """During the search, `best` is the best so far, and `evaluation` is None. Then it is a `Design`."""

    best: Candidate
    trials: int
    evaluation: Evaluation | None = None


@dataclass(frozen=True)
class BestFactors(Analysis[Found]):
    """The search. Somebody pressed a button for it, so it waits only for first glances."""

    lines: str

    priorities: ClassVar = {Depth.WHOLE: 0.9}

    def answer(self, evaluator: Evaluator, depth: Depth, draft: Callable[[Found], None]) -> Found:
        search, told = Search(evaluator.engine, evaluator.case, evaluator.settings, self.lines), None

        def heard(share: float) -> None:
            nonlocal told
            evaluator.heard(share)
            if search.best is not None and search.best is not told:
                draft(Found(told := search.best, search.trials))

        design = search.run(heard)
        return Found(design, design.trials, *evaluator.run([design.scenario], depth))
