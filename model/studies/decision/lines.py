"""Which lines should get the case's linear factor: each alone, sets of cables, and one after another."""

from __future__ import annotations

from collections.abc import Iterable
from dataclasses import dataclass
from itertools import combinations
from typing import ClassVar

from model.studies.decision.inquiry import Question
from model.studies.decision.trials import Depth, Trial, Trials
from model.studies.design import lines_to_design

Lines = tuple[str, ...]

MOST_CABLES = 5  # of which every set is tried
_FINALISTS = 3  # sets that are measured on the whole period
_MOST_TRIALS = 200  # for an order. That is every choice at every step, for up to 19 lines


def cable_sets(trials: Trials, depth: Depth) -> dict[Lines, Trial]:
    """The sets that did best, and that of all cables. The best is first, and of equals the smallest."""
    cables = tuple(lines_to_design(trials.case, "hvdc"))
    if not cables:
        return {}
    if len(cables) <= MOST_CABLES:
        sets = [each for size in range(len(cables)) for each in combinations(cables, size + 1)]
    else:
        sets = _beginnings(best_order(trials, cables))
    finalists = [*list(_ranked(trials, sets, min(depth, Depth.SAMPLE)))[:_FINALISTS], cables]
    if depth is Depth.WHOLE:  # which each cable alone gets anyway
        finalists.append(next(iter(_ranked(trials, [(line,) for line in cables], depth))))
    return _ranked(trials, finalists, depth)


def _ranked(trials: Trials, sets: Iterable[Lines], depth: Depth) -> dict[Lines, Trial]:
    unique = list(dict.fromkeys(tuple(sorted(each)) for each in sets))
    tried = zip(unique, trials.run(map(trials.with_linear, unique), depth), strict=True)
    return dict(sorted(tried, key=lambda pair: (-pair[1].worth, len(pair[0]))))


def _beginnings(order: Lines) -> list[Lines]:
    return [order[: size + 1] for size in range(len(order))]


def best_order(trials: Trials, lines: Lines) -> Lines:
    """At each step, the line that adds most at a glance. Of very many, only the most promising are tried."""
    order: Lines = ()
    promise, worth = dict.fromkeys(lines, 0.0), 0.0
    every = len(lines) * (len(lines) + 1) / 2 <= _MOST_TRIALS
    while promise:
        tries = len(lines) if every or not order else max(2, _MOST_TRIALS // len(lines))
        some = sorted(promise, key=lambda line: -promise[line])[:tries]
        tried = trials.run((trials.with_linear([*order, line]) for line in some), Depth.GLANCE)
        promise |= {line: trial.worth - worth for line, trial in zip(some, tried, strict=True)}
        best = max(some, key=promise.__getitem__)
        order, worth = (*order, best), worth + promise.pop(best)
    return order


@dataclass(frozen=True)
class Ranking:
    alone: dict[str, Trial]  # the best first
    sets: dict[Lines, Trial]
    alphas: dict[str, float]


@dataclass(frozen=True)
class WhichLines(Question[Ranking]):
    """Only the cables are measured on the whole period."""

    turns: ClassVar = {Depth.GLANCE: 0.1, Depth.SAMPLE: 1.1, Depth.WHOLE: 2.1}
    leaves_estimates: ClassVar = True

    def answer(self, trials: Trials, depth: Depth, draft: object) -> Ranking:
        lines, cables = (lines_to_design(trials.case, kind) for kind in ("all", "hvdc"))
        alone = _ranked(trials, [(line,) for line in lines if line not in cables], min(depth, Depth.SAMPLE))
        alone |= _ranked(trials, [(line,) for line in cables], depth)
        if depth is Depth.WHOLE:
            alone = {line: trials.with_year(trial).firmest for line, trial in alone.items()}
        ranked = sorted(alone.items(), key=lambda pair: -pair[1].worth)
        return Ranking(
            {line: trial for (line,), trial in ranked}, cable_sets(trials, depth), trials.alphas(lines)
        )


@dataclass(frozen=True)
class InWhatOrder(Question[dict[str, Trial]]):
    """For each line in turn, what it saves together with those before it."""

    turns: ClassVar = {Depth.SAMPLE: 2.15}
    leaves_estimates: ClassVar = True

    def answer(self, trials: Trials, depth: Depth, draft: object) -> dict[str, Trial]:
        order = best_order(trials, tuple(lines_to_design(trials.case, "all")))
        tried = trials.run(map(trials.with_linear, _beginnings(order)), depth)
        return dict(zip(order, map(trials.with_year, tried), strict=True))
