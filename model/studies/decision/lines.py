"""Which lines should get the case's linear factor: each alone, sets of cables, and one after another."""

from __future__ import annotations

from collections.abc import Iterable
from dataclasses import dataclass
from itertools import combinations
from typing import ClassVar

from model.runs.sampling import Depth
from model.studies.decision.analysis import Analysis
from model.studies.decision.evaluation import Evaluation, Evaluator
from model.studies.design import lines_to_design

Lines = tuple[str, ...]

MOST_CABLES = 5  # of which every set is tried
_FINALISTS = 3  # sets that are measured on the whole period
_MOST_TRIALS = 200  # for an order. That is every choice at every step, for up to 19 lines


def cable_sets(evaluator: Evaluator, depth: Depth) -> dict[Lines, Evaluation]:
    """The sets that did best, and that of all cables. The best is first, and of equals the smallest."""
    cables = tuple(lines_to_design(evaluator.case, "hvdc"))
    if not cables:
        return {}
    if len(cables) <= MOST_CABLES:
        sets = [each for size in range(len(cables)) for each in combinations(cables, size + 1)]
    else:
        sets = _beginnings(best_order(evaluator, cables))
    finalists = [*list(_ranked(evaluator, sets, min(depth, Depth.SAMPLE)))[:_FINALISTS], cables]
    if depth is Depth.WHOLE:  # which each cable alone gets anyway
        finalists.append(next(iter(_ranked(evaluator, [(line,) for line in cables], depth))))
    return _ranked(evaluator, finalists, depth)


def _ranked(evaluator: Evaluator, sets: Iterable[Lines], depth: Depth) -> dict[Lines, Evaluation]:
    unique = list(dict.fromkeys(tuple(sorted(each)) for each in sets))
    tried = zip(unique, evaluator.run(map(evaluator.with_linear, unique), depth), strict=True)
    return dict(sorted(tried, key=lambda pair: (-pair[1].score, len(pair[0]))))


def _beginnings(order: Lines) -> list[Lines]:
    return [order[: size + 1] for size in range(len(order))]


def best_order(evaluator: Evaluator, lines: Lines) -> Lines:
    """At each step, the line that adds most at a glance. Of very many, only the most promising are tried."""
    order: Lines = ()
    promise, score = dict.fromkeys(lines, 0.0), 0.0
    every = len(lines) * (len(lines) + 1) / 2 <= _MOST_TRIALS
    while promise:
        tries = len(lines) if every or not order else max(2, _MOST_TRIALS // len(lines))
        some = sorted(promise, key=lambda line: -promise[line])[:tries]
        tried = evaluator.run((evaluator.with_linear([*order, line]) for line in some), Depth.GLANCE)
        promise |= {line: each.score - score for line, each in zip(some, tried, strict=True)}
        best = max(some, key=promise.__getitem__)
        order, score = (*order, best), score + promise.pop(best)
    return order


@dataclass(frozen=True)
class Ranking:
    alone: dict[str, Evaluation]  # the best first
    sets: dict[Lines, Evaluation]


@dataclass(frozen=True)
class WhichLines(Analysis[Ranking]):
    """Only the cables are measured on the whole period."""

    priorities: ClassVar = {Depth.GLANCE: 0.1, Depth.SAMPLE: 1.1, Depth.WHOLE: 2.1}

    def answer(self, evaluator: Evaluator, depth: Depth, draft: object) -> Ranking:
        lines, cables = (lines_to_design(evaluator.case, kind) for kind in ("all", "hvdc"))
        alone = _ranked(
            evaluator, [(line,) for line in lines if line not in cables], min(depth, Depth.SAMPLE)
        )
        alone |= _ranked(evaluator, [(line,) for line in cables], depth)
        sets = cable_sets(evaluator, depth)
        evaluator.use_solved_years(each.scenario for each in (*alone.values(), *sets.values()))
        return self.latest(Ranking({line: each for (line,), each in alone.items()}, sets))

    def latest(self, value: Ranking) -> Ranking:
        alone = sorted(value.alone.items(), key=lambda pair: -pair[1].most_exact.score)
        sets = sorted(value.sets.items(), key=lambda pair: (-pair[1].most_exact.score, len(pair[0])))
        return Ranking({k: x.most_exact for k, x in alone}, {k: x.most_exact for k, x in sets})


@dataclass(frozen=True)
class InWhatOrder(Analysis[dict[str, Evaluation]]):
    """For each line in turn, what it saves together with those before it."""

    priorities: ClassVar = {Depth.SAMPLE: 2.15}

    def answer(self, evaluator: Evaluator, depth: Depth, draft: object) -> dict[str, Evaluation]:
        order = best_order(evaluator, tuple(lines_to_design(evaluator.case, "all")))
        tried = evaluator.run(map(evaluator.with_linear, _beginnings(order)), depth)
        evaluator.use_solved_years(each.scenario for each in tried)
        return dict(zip(order, tried, strict=True))
