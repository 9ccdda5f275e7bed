"""How sure a saving is: the same designs under other assumptions, and on replays of the real market."""

from __future__ import annotations

from collections.abc import Callable, Collection, Iterable, Mapping
from concurrent.futures import ThreadPoolExecutor
from dataclasses import dataclass, replace
from typing import ClassVar

from model.case.case import Case
from model.case.hours import period
from model.case.scenario import IN_FORCE, Scenario, Treatment
from model.errors import CancelledError, NordlossError
from model.results.assumptions import (
    BASE,
    OF_THE_MODEL,
    OF_THE_YEAR,
    Assumption,
    OtherCase,
    assumptions_for,
    in_replay,
)
from model.results.savings import Saving, Verdict, best
from model.runs.sampling import Depth
from model.studies.decision.analysis import Analysis
from model.studies.decision.evaluation import Evaluation, Evaluator
from model.studies.decision.lines import cable_sets
from model.studies.design import lines_to_design

# Designs go by a preset's name, or by one of these.
CABLES, FOUND = "cables", "found"


@dataclass(frozen=True)
class Evidence:
    """An evaluation of each design under each assumption."""

    rows: dict[Assumption, dict[str, Evaluation]]
    left_out: list[str]
    tested: bool = True  # or the other assumptions are still to come

    @property
    def own(self) -> dict[str, Evaluation]:
        return self.rows[BASE]

    def saving(self, design: str) -> Saving:
        """As it stands, with what it is under each other assumption."""
        others = {how: row[design].saving for how, row in self.rows.items() if how is not BASE}
        return self.own[design].saving.under(others)

    def safe(self, design: str) -> bool:
        return self.saving(design).verdict in (Verdict.SAVES, Verdict.NEVER_COSTS)

    def recommended(self, among: Collection[str] = ()) -> str:
        """The best of those that never cost money, or else the best."""
        names = among or self.own
        return best({name: self.own[name].saving for name in list(filter(self.safe, names)) or names})

    def firm(self, design: str) -> bool:
        """Whether the days that were not cleared are unlikely to change its verdict."""
        known = [row[design].saving for row in self.rows.values() if row[design].significant]
        verdicts = {each.verdict for each in known}
        turns = Verdict.CHANGES_SIGN in verdicts or {Verdict.SAVES, Verdict.COSTS} <= verdicts
        return self.tested and (turns or len(known) == len(self.rows))

    def latest(self) -> Evidence:
        rows = {how: {name: each.most_exact for name, each in row.items()} for how, row in self.rows.items()}
        return replace(self, rows=rows)


def presets_of(case: Case) -> list[str]:
    """Those that differ in this case."""
    cables, lines = (lines_to_design(case, kind) for kind in ("hvdc", "all"))
    kinds = ["hvdc"] * bool(cables) + ["all"] * (lines != cables)
    return [f"{kind}-{form}" for kind in kinds for form in ("linear", "piecewise")]


def designs_of(evaluator: Evaluator, depth: Depth, found: Scenario | None = None) -> dict[str, Scenario]:
    """The best set of cables, unless that is all of them; the presets; and what a search has found."""
    sets, cables = cable_sets(evaluator, depth), lines_to_design(evaluator.case, "hvdc")
    first = next(iter(sets), ())
    designs = {CABLES: sets[first].scenario} if len(first) < len(cables) else {}
    designs |= {name: Scenario(name) for name in presets_of(evaluator.case)}
    return designs | ({} if found is None else {FOUND: found})


def _carried(scenario: Scenario, home: Evaluator, away: Evaluator) -> Scenario:
    """The same factors on those lines that another case has too, and none on its other lines."""
    here, there = scenario.treatments(home.case), away.case.market_lines
    carried = Scenario(scenario.preset).but({k: how for k, how in scenario.departures.items() if k in there})
    if scenario.preset == IN_FORCE and away.reference.preset != IN_FORCE:
        carried = Scenario().but(carried.departures)
    given = carried.treatments(away.case)
    linear = [
        line for line in there if here.get(line) is Treatment.LINEAR and line not in dict(carried.factors)
    ]
    ours, theirs = home.alphas(linear), away.alphas(linear)
    return carried.but(
        {line: "none" for line in there if line not in here and given[line] is not Treatment.NONE}
        | {line: f"linear:{ours[line]}" for line in linear if ours[line] != theirs[line]}
    )


def evaluate_under(
    assumptions: Iterable[Assumption],
    designs: Mapping[str, Scenario],
    evaluator: Evaluator,
    depth: Depth,
    in_full: Collection[Assumption] = (),
) -> Evidence:
    """The market as it stands is measured at `depth`, and so are the presets under those `in_full`.

    The rest is estimated on the sample, unless its year is solved or a verdict hangs on it.
    """

    def row(each: Assumption) -> dict[str, Evaluation]:
        market = evaluator.under(each)
        scenarios = [_carried(x, evaluator, market) if each.other_case else x for x in designs.values()]
        market.run([x for x in scenarios if each in in_full and not x.departures], depth)
        tried = market.at_least(scenarios, depth if each is BASE else min(depth, Depth.SAMPLE))
        return dict(zip(designs, tried, strict=True))

    evidence = Evidence({BASE: row(BASE)}, [])
    # Two at a time, so that the workers clear one assumption while the last is added up.
    with ThreadPoolExecutor(2, "assumption") as threads:
        rows = {each: threads.submit(row, each) for each in assumptions}
    for each, future in rows.items():
        try:
            evidence.rows[each] = future.result()
        except CancelledError:
            raise
        except NordlossError as error:
            evidence.left_out.append(f"“{each.label}” is left out. {error}")
    if depth is Depth.WHOLE:
        for design in designs:
            confirm(evidence, design, evaluator)
    return evidence


def confirm(evidence: Evidence, design: str, evaluator: Evaluator, *, every_sign: bool = False) -> None:
    """Estimates are made exact, the lowest first, for as long as the verdict or `every_sign` hangs on one."""
    for each, row in sorted(evidence.rows.items(), key=lambda pair: pair[1][design].score):
        if not row[design].significant and (every_sign or not evidence.firm(design)):
            try:
                (row[design],) = evaluator.under(each).run([row[design].scenario], Depth.WHOLE)
            except CancelledError:
                raise
            except NordlossError as error:
                if (words := f"“{each.label}” stays an estimate. {error}") not in evidence.left_out:
                    evidence.left_out.append(words)


def stress_test(
    designs: Mapping[str, Scenario],
    evaluator: Evaluator,
    depth: Depth,
    replays: Iterable[OtherCase],
    *,
    line: str | None = None,
    in_full: Collection[Assumption] = (),
) -> Evidence:
    """Under every assumption, and on each of `replays` that has `line`, or any of the case's lines."""
    case, strangers = evaluator.case, []
    assumptions = assumptions_for([evaluator], (*OF_THE_MODEL, *OF_THE_YEAR))
    for each in replays:
        if set(each.case.market_lines).isdisjoint([line] if line else lines_to_design(case, "all")):
            lacks = f"lacks {line}" if line else "has none of these lines"
            strangers.append(f"{each.name} is left out, since it {lacks}.")
            continue
        name = each.name + " (synthetic)" * each.case.synthetic
        name += f", {period(each.case)}" * (period(each.case) != period(case))
        assumptions += in_replay(each, name)
    evidence = evaluate_under(assumptions, designs, evaluator, depth, in_full)
    return replace(evidence, left_out=[*evidence.left_out, *strangers])


@dataclass(frozen=True)
class Recommendation(Analysis[Evidence]):
    """The presets. Beyond their own years, it clears only those that a verdict hangs on."""

    replays: tuple[OtherCase, ...] = ()

    priorities: ClassVar = {Depth.GLANCE: 0.0, Depth.SAMPLE: 1.0, Depth.WHOLE: 2.0}

    def answer(self, evaluator: Evaluator, depth: Depth, draft: Callable[[Evidence], None]) -> Evidence:
        designs = {name: Scenario(name) for name in presets_of(evaluator.case)}
        if depth is Depth.GLANCE:  # a first figure need not wait for its test
            draft(replace(evaluate_under((), designs, evaluator, depth), tested=False))
        if depth is Depth.WHOLE:  # nor the exact one for the years that confirm a verdict
            evaluator.run(designs.values(), depth)
            draft(stress_test(designs, evaluator, Depth.SAMPLE, self.replays))
        return stress_test(designs, evaluator, depth, self.replays)

    def latest(self, value: Evidence) -> Evidence:
        return value.latest()


@dataclass(frozen=True)
class Robustness(Recommendation):
    """Also the best set of cables, and what a search has found."""

    found: Scenario | None = None

    priorities: ClassVar = {Depth.GLANCE: 0.4, Depth.SAMPLE: 1.4, Depth.WHOLE: 2.4}

    def answer(self, evaluator: Evaluator, depth: Depth, draft: object) -> Evidence:
        # The year's page and reports clear these in full, and must not show other figures than this one.
        designs = designs_of(evaluator, depth, self.found)
        return stress_test(designs, evaluator, depth, self.replays, in_full=OF_THE_MODEL)
