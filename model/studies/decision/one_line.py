"""A factor on one line alone, as the exchange applies it: its best size, how sure that is, and who gains."""

from __future__ import annotations

from collections.abc import Callable
from dataclasses import dataclass, replace
from typing import ClassVar

from model.results.assumptions import BASE, OtherCase
from model.runs.sampling import Depth
from model.studies.decision.analysis import Analysis
from model.studies.decision.evaluation import Evaluator
from model.studies.decision.robustness import Evidence, confirm, evaluate_under, stress_test
from model.studies.decision.shares import Shares, shares_of
from model.studies.decision.sizes import HowLarge, Sizes


@dataclass(frozen=True)
class Proposal:
    line: str
    size: float  # in per cent of what is sent
    sizes: Sizes
    evidence: Evidence  # of one design, which goes by the line's name
    shares: Shares


@dataclass(frozen=True)
class OneLine(Analysis[Proposal]):
    """The size that saves most on the sample, unless that can cost money and another cannot."""

    line: str
    replays: tuple[OtherCase, ...] = ()

    priorities: ClassVar = {Depth.GLANCE: 0.0, Depth.SAMPLE: 1.0, Depth.WHOLE: 2.0}

    def answer(self, evaluator: Evaluator, depth: Depth, draft: Callable[[Proposal], None]) -> Proposal:
        line, sampled = self.line, min(depth, Depth.SAMPLE)
        sizes = HowLarge(line).answer(evaluator, sampled, None)

        def proposal(size: float, tested_at: Depth) -> Proposal:
            scenario = sizes.curve[size].scenario
            shares = shares_of(evaluator, line, scenario, depth)
            evidence = stress_test({line: scenario}, evaluator, tested_at, self.replays, line=line)
            if tested_at is Depth.WHOLE:
                confirm(evidence, line, evaluator, every_sign=True)
            return Proposal(line, size, sizes, evidence, shares)

        best = proposal(sizes.ranked[0], sampled)
        if depth is not Depth.WHOLE:
            return best
        draft(best)
        best = proposal(best.size, depth)
        safer = self._safer(best, evaluator)
        other = None if safer is None else proposal(safer, depth)
        return other if other and other.evidence.safe(line) else best

    def _safer(self, best: Proposal, evaluator: Evaluator) -> float | None:
        """The next size that saves on the sample, also under the assumption that is worst for `best`."""
        evidence, sizes = best.evidence, best.sizes
        worst = min(evidence.rows, key=lambda how: evidence.rows[how][self.line].saving.low)
        if evidence.safe(self.line) or worst is BASE:
            return None
        paying = [size for size in sizes.ranked[1:] if sizes.curve[size].most_exact.saving.sign > 0]
        designs = {str(size): sizes.curve[size].scenario for size in paying}
        tried = evaluate_under([worst], designs, evaluator, Depth.SAMPLE)
        return next((size for size in paying if tried.safe(str(size))), None)

    def latest(self, value: Proposal) -> Proposal:
        return replace(value, evidence=value.evidence.latest())
