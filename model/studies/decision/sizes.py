"""How large a linear factor should be: one line's saving against its size, and rules for all of them."""

from __future__ import annotations

from collections.abc import Callable, Iterable
from dataclasses import dataclass
from enum import StrEnum
from typing import ClassVar

import numpy as np

from model.case import nordic
from model.case.case import Case
from model.case.in_force import at_sending_end, mid_line, real_factors
from model.case.losses import typical_flow
from model.case.scenario import MAX_FACTOR, Scenario, Treatment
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
_REACH = 1.6  # times the largest rule's factor


class Rule(StrEnum):
    PAPER = "The paper’s rule"  # the secant through the median flow
    OWN = "The case’s own"  # where it is not known to follow the paper's rule
    NEUTRAL = "Energy-neutral"
    REAL = "The exchange’s factor"


def rule_of_case(case: Case, lines: list[str]) -> Rule:
    """A blank factor is derived by the paper's rule, and the Nordic ones are known to follow it."""
    given = case.lines["alpha"][lines].dropna()
    return (
        Rule.PAPER
        if all(alpha == nordic.ALPHAS.get(str(line)) for line, alpha in given.items())
        else Rule.OWN
    )


def _neutral(reference: Results, lines: list[str]) -> dict[str, float]:
    return {
        line: min(round(alpha, 4), MAX_FACTOR) for line, alpha in energy_neutral(reference, lines).items()
    }


@dataclass(frozen=True)
class Sizes:
    """Proportional factors on one line, in per cent of what is sent. Size zero is no factor."""

    marks: dict[Rule, float]
    curve: dict[float, Evaluation]  # all on the same days
    ranked: list[float]  # those that change anything: the best first, and of equals the smallest

    def savings(self, anchor: float) -> dict[float, float]:
        """The balanced saving of each size: its own if exact, or else by how much it differs from `anchor`.

        A sample errs alike for all sizes, so it tells their differences far better than their level.
        """
        level = self.curve[anchor].most_exact.score
        return {
            size: each.most_exact.score
            if each.most_exact.exact
            else level + each.beyond(self.curve[anchor]).score
            for size, each in self.curve.items()
        } | {size: 0.0 for size in self.curve if size not in self.ranked}


@dataclass(frozen=True)
class HowLarge(Analysis[Sizes]):
    """Alone, or `beside` the case's linear factors on all other lines."""

    line: str
    beside: bool = False

    priorities: ClassVar = {Depth.GLANCE: 0.2, Depth.SAMPLE: 1.2}

    def answer(self, evaluator: Evaluator, depth: Depth, draft: object) -> Sizes:
        (reference,) = evaluator.results([], Depth.SAMPLE)
        alphas, line = self._marks(evaluator, reference), self.line
        largest = _percent(largest_factors(reference, [line])[line])
        reach = min(_percent(_REACH * max(alphas.values())), largest)
        digits = 1 if reach >= 1 else 2
        marks = {rule: round(_percent(x), 2 if rule is Rule.REAL else digits) for rule, x in alphas.items()}
        others = Scenario("all-linear") if self.beside else evaluator.reference
        has_factor = others.treatments(evaluator.case)[line] is not Treatment.NONE

        def scenario(size: float) -> Scenario:
            return others.but({line: f"{size}%" if size else "none"}) if size or has_factor else others

        def tried(sizes: Iterable[float]) -> Sizes:
            unique = sorted({0.0, *sizes})
            curve = dict(zip(unique, evaluator.run(map(scenario, unique), depth), strict=True))
            ranked = sorted(unique[not has_factor :], key=lambda size: -curve[size].score)
            return Sizes(marks, curve, ranked)

        even = np.linspace(0, max(reach, 10**-digits), _POINTS)
        coarse = tried([*(round(float(size), digits) for size in even), *marks.values()])
        if max(coarse.curve) in coarse.ranked[:2] and largest > reach:  # the best may lie further out
            coarse = tried(
                [*coarse.curve, *(round(float(x), digits) for x in np.linspace(reach, largest, 5))]
            )
        sizes = list(coarse.curve)
        place = sizes.index(best := coarse.ranked[0])
        nearer = (round((best + size) / 2, digits) for size in sizes[max(place - 1, 0) : place + 2])
        fine = tried([*sizes, *nearer])
        evaluator.use_solved_years(each.scenario for each in fine.curve.values())
        return fine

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
    leaves_estimates: ClassVar = False

    def answer(self, evaluator: Evaluator, depth: Depth, draft: object) -> Rules:
        names = lines_to_design(evaluator.case, self.lines)
        neutral = _neutral(evaluator.results([], Depth.SAMPLE)[0], names)
        factors = {rule_of_case(evaluator.case, names): evaluator.alphas(names), Rule.NEUTRAL: neutral}
        own, ceiling = Scenario(f"{self.lines}-linear"), Scenario(presets_of(evaluator.case)[-1])
        *linear, piecewise = evaluator.at_least([own, scenario_of(neutral), ceiling], depth)
        percent = {rule: {line: _percent(x) for line, x in each.items()} for rule, each in factors.items()}
        return Rules(percent, dict(zip(factors, linear, strict=True)), piecewise)

    def latest(self, value: Rules) -> Rules:
        linear = {rule: each.most_exact for rule, each in value.linear.items()}
        return Rules(value.percent, linear, value.piecewise.most_exact)


@dataclass(frozen=True)
class BestSizes:
    """During the search, `best` is the best so far, and `evaluation` is None. Then it is a `Design`."""

    best: Candidate
    evaluation: Evaluation | None = None


@dataclass(frozen=True)
class BestFactors(Analysis[BestSizes]):
    """The search. Somebody pressed a button for it, so it waits only for first glances."""

    lines: str

    priorities: ClassVar = {Depth.WHOLE: 0.9}
    leaves_estimates: ClassVar = False

    def answer(self, evaluator: Evaluator, depth: Depth, draft: Callable[[BestSizes], None]) -> BestSizes:
        search = Search(evaluator.engine, evaluator.case, evaluator.settings, self.lines)
        design = search.run(evaluator.heard, lambda best: draft(BestSizes(best)))
        return BestSizes(design, *evaluator.run([design.scenario], depth))
