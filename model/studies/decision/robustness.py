"""How sure a saving is: the same designs under other assumptions, and on replays of the real market."""

from __future__ import annotations

from collections.abc import Iterable, Mapping
from dataclasses import dataclass, field, replace
from enum import StrEnum
from typing import ClassVar

from model.case.case import Case
from model.case.changes import change
from model.case.hours import period
from model.case.scenario import IN_FORCE, Coupling, Scenario, Settings, Treatment
from model.errors import CancelledError, NordlossError
from model.results.variants import SLOPE_WORDS, SLOPES, other_routing, routing_matters
from model.studies.decision.evaluation import NIL_MEUR, Depth, Evaluation, Evaluator, sign_of
from model.studies.decision.inquiry import Question
from model.studies.decision.lines import cable_sets
from model.studies.design import lines_to_design

# Designs go by a preset's name, or by one of these.
CABLES, FOUND = "cables", "found"

MORE_WIND, DEARER_HYDRO = "wind=x1.5", "cost-shift:Hydro=15"
_WHAT_IFS = {MORE_WIND: "50% more wind", DEARER_HYDRO: "Hydro 15 €/MWh dearer"}
_SLOPES = {SLOPES[variant]: words for variant, words in SLOPE_WORDS.items()}


class Verdict(StrEnum):
    SAVES = "saves"  # under every assumption, by both measures
    COSTS = "costs"
    CHANGES_SIGN = "changes sign"
    NEVER_COSTS = "never costs"  # but somewhere it makes no difference
    NEVER_SAVES = "never saves"
    NOTHING = "nothing"


@dataclass(frozen=True)
class Assumption:
    label: str
    settings: Settings
    what_if: str = ""
    replay: str | None = None  # the name of another case


@dataclass(frozen=True)
class Replay:
    """Another case, under the name that opens it."""

    name: str
    fingerprint: str
    case: Case = field(compare=False)


@dataclass(frozen=True)
class Evidence:
    """An evaluation of each design under each assumption. The first assumption is the market as it stands."""

    rows: dict[Assumption, dict[str, Evaluation]]
    left_out: list[str]

    @property
    def own(self) -> dict[str, Evaluation]:
        return next(iter(self.rows.values()))

    def best(self, among: Iterable[str] | None = None) -> str | None:
        """Of equals, the first."""
        known = [name for name in (self.own if among is None else among) if name in self.own]
        return max(known, key=lambda name: self.own[name].worth, default=None)

    def verdict(self, design: str) -> Verdict:
        """Where steps at a price limit drive a saving, it must hold without them too."""
        savings = [row[design].saving for row in self.rows.values()]
        savings += [each.ordinary for each in savings if each.driven]
        signs = {sign_of(each) for each in savings}
        saves, costs = any(x.high > NIL_MEUR for x in savings), any(x.low < -NIL_MEUR for x in savings)
        if saves and costs:
            return Verdict.CHANGES_SIGN
        if saves:
            return Verdict.SAVES if signs == {1} else Verdict.NEVER_COSTS
        if costs:
            return Verdict.COSTS if signs == {-1} else Verdict.NEVER_SAVES
        return Verdict.NOTHING


def presets_of(case: Case) -> list[str]:
    """Those that differ in this case."""
    cables, lines = (lines_to_design(case, kind) for kind in ("hvdc", "all"))
    kinds = ["hvdc"] * bool(cables) + ["all"] * (lines != cables)
    return [f"{kind}-{form}" for kind in kinds for form in ("linear", "piecewise")]


def designs_of(evaluator: Evaluator, depth: Depth, found: Scenario | None = None) -> dict[str, Scenario]:
    """The best set of cables, unless that is all of them; the presets; and what a search has found."""
    sets, cables = cable_sets(evaluator, depth), lines_to_design(evaluator.case, "hvdc")
    best = next(iter(sets), ())
    designs = {CABLES: sets[best].scenario} if len(best) < len(cables) else {}
    designs |= {name: Scenario(name) for name in presets_of(evaluator.case)}
    return designs | ({} if found is None else {FOUND: found})


def _own_assumptions(case: Case, settings: Settings) -> list[Assumption]:
    """What the model must assume in order to clear this market at all."""
    found = [Assumption("As it stands", settings)]
    if routing_matters(case):
        routing = other_routing(settings.routing)
        found.append(Assumption(f"{routing.capitalize()} routing", replace(settings, routing=routing)))
    if case.replay or (case.trade and case.fixed_lines):
        found += [Assumption(words.capitalize(), settings, text) for text, words in _SLOPES.items()]
    return found


def _applies(case: Case, what_if: str) -> bool:
    try:
        change(case, what_if)
    except NordlossError:
        return False
    return what_if != MORE_WIND or bool(case.wind.to_numpy().any())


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


def _weigh(
    evaluator: Evaluator,
    designs: Mapping[str, Scenario],
    assumptions: Iterable[Assumption],
    depth: Depth,
    replays: Mapping[str, Case] | None = None,
) -> Evidence:
    """The market as it stands is measured at `depth`, and the others on a sample, unless they are solved."""
    evidence = Evidence({}, [])
    markets: dict[Assumption, Evaluator] = {}
    for each in assumptions:
        try:
            case = replays[each.replay] if replays and each.replay else evaluator.case
            market = markets[each] = evaluator.varied(case, each.settings, each.what_if)
            scenarios = [_carried(x, evaluator, market) if each.replay else x for x in designs.values()]
            tried = market.run(scenarios, depth if market is evaluator else min(depth, Depth.SAMPLE))
            if depth is Depth.WHOLE:
                tried = [market.with_year(each).firmest for each in tried]
            evidence.rows[each] = dict(zip(designs, tried, strict=True))
        except NordlossError as error:
            if not evidence.rows or isinstance(error, CancelledError):
                raise
            evidence.left_out.append(f"“{each.label}” is left out. {error}")
    if depth is Depth.WHOLE:
        for design in designs:
            _settle_doubts(evidence, design, markets)
    return evidence


def _settle_doubts(evidence: Evidence, design: str, markets: Mapping[Assumption, Evaluator]) -> None:
    """Estimates are made exact, the lowest first, for as long as the design's verdict hangs on one."""
    for each in sorted(evidence.rows, key=lambda each: evidence.rows[each][design].worth):
        firm = {key: row for key, row in evidence.rows.items() if not row[design].doubtful}
        if Evidence(firm, []).verdict(design) is Verdict.CHANGES_SIGN:
            return
        if each not in firm:
            row = evidence.rows[each]
            try:
                (row[design],) = markets[each].run([row[design].scenario], Depth.WHOLE)
            except NordlossError as error:
                if isinstance(error, CancelledError):
                    raise
                evidence.left_out.append(f"“{each.label}” stays an estimate. {error}")


@dataclass(frozen=True)
class InShort(Question[Evidence]):
    """The presets, under the assumptions that the model itself makes."""

    priorities: ClassVar = {Depth.GLANCE: 0.0, Depth.SAMPLE: 1.0, Depth.WHOLE: 2.0}
    leaves_estimates: ClassVar = True

    def answer(self, evaluator: Evaluator, depth: Depth, draft: object) -> Evidence:
        designs = {name: Scenario(name) for name in presets_of(evaluator.case)}
        return _weigh(evaluator, designs, _own_assumptions(evaluator.case, evaluator.settings), depth)


@dataclass(frozen=True)
class HowSure(Question[Evidence]):
    replays: tuple[Replay, ...] = ()
    found: Scenario | None = None

    priorities: ClassVar = {Depth.GLANCE: 0.4, Depth.SAMPLE: 1.4, Depth.WHOLE: 2.4}
    leaves_estimates: ClassVar = True

    def answer(self, evaluator: Evaluator, depth: Depth, draft: object) -> Evidence:
        case, settings = evaluator.case, evaluator.settings
        assumptions, strangers = _own_assumptions(case, settings), []
        assumptions += [Assumption(words, settings, x) for x, words in _WHAT_IFS.items() if _applies(case, x)]
        plain = Settings(segment_mw=settings.segment_mw, coupling=Coupling.ATC)
        for each in self.replays:
            if set(each.case.market_lines).isdisjoint(lines_to_design(case, "all")):
                strangers.append(f"{each.name} is left out, since it has none of these lines.")
                continue
            name = each.name + " (synthetic)" * each.case.synthetic
            name += f", {period(each.case)}" * (period(each.case) != period(case))
            assumptions.append(Assumption(name, plain, "", each.name))
            assumptions += [Assumption(f"{name}, {x}", plain, text, each.name) for text, x in _SLOPES.items()]
        replays = {each.name: each.case for each in self.replays}
        evidence = _weigh(evaluator, designs_of(evaluator, depth, self.found), assumptions, depth, replays)
        for own, row in InShort().answer(evaluator, depth, draft).rows.items():
            if own in evidence.rows:  # what was made exact for the headline reads the same here
                evidence.rows[own] |= {design: each for design, each in row.items() if each.exact}
        return replace(evidence, left_out=[*evidence.left_out, *strangers])
