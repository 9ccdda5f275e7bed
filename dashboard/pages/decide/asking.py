"""From a view to its analyses, and to the replies that there are so far."""

from __future__ import annotations

from collections.abc import Iterable
from dataclasses import dataclass
from functools import partial
from typing import Any

from dashboard.services import Services
from dashboard.state import Parameter, View, choice_parameter, one_of
from model.case.case import Case
from model.case.scenario import PRESETS
from model.runs.runner import Run
from model.studies.decision.analysis import Analyses, Reply, analyses_of
from model.studies.decision.evaluation import Evaluation
from model.studies.decision.lines import InWhatOrder, Ranking, WhichLines
from model.studies.decision.one_line import OneLine, Proposal
from model.studies.decision.robustness import CABLES, FOUND, Evidence, Recommendation, Robustness, presets_of
from model.studies.decision.shares import Shares, WhoGains
from model.studies.decision.sizes import BestFactors, ByWhatRule, Found, HowLarge, Rules, Sizes
from model.studies.design import LINES, lines_to_design

BEST = "best"
SECTIONS = ("lines", "sizes", "sure", "gains")
BESIDE, NONE = "beside", "none"

LINE = Parameter[str | None](
    "line", lambda text, case: one_of(text, lines_to_design(case, "all")), lambda case: None
)
DESIGN = Parameter[str | None]("design", lambda text, _: one_of(text, LINES), lambda case: None)
GAINS = choice_parameter("gains", (BEST, CABLES, *PRESETS[1:], FOUND))
SHOW = Parameter[list[str] | None](
    "show",
    lambda text, _: [one_of(each, (*SECTIONS, BESIDE, NONE)) for each in text.split(",")],
    lambda case: None,
)


def opened(view: View) -> list[str]:
    """What is shown beyond the first screen. Without `show`, that is what the other parameters concern."""
    if (asked := view[SHOW]) is None:
        return ["sizes"] * bool(view[DESIGN]) + ["gains"] * (view[GAINS] != BEST)
    return [each for each in ((BESIDE,) if view[LINE] else SECTIONS) if each in asked]


def kinds_of(case: Case) -> list[str]:
    """Of "hvdc" and "all", those that differ in this case."""
    return list(dict.fromkeys(name.partition("-")[0] for name in presets_of(case)))


@dataclass(frozen=True)
class Replies:
    """None stands for what the view does not show, and so nobody works out."""

    analyses: Analyses
    lines: str  # that the rules and the search are for
    in_short: Reply[Evidence] | None = None
    payers: Reply[Shares] | None = None
    proposal: Reply[Proposal] | None = None
    beside: Reply[Sizes] | None = None
    ranking: Reply[Ranking] | None = None
    order: Reply[dict[str, Evaluation]] | None = None
    rules: Reply[Rules] | None = None
    found: Reply[Found] | None = None
    sure: Reply[Evidence] | None = None
    shares: Reply[Shares] | None = None

    @property
    def all(self) -> list[Reply[Any]]:
        return [each for each in vars(self).values() if isinstance(each, Reply)]

    @property
    def pending(self) -> list[Run[Any]]:
        return [run for reply in self.all for run in reply.pending]

    @property
    def progress(self) -> float:
        return sum(each.effort * each.progress for each in self.all) / sum(each.effort for each in self.all)


def replies_to(view: View, services: Services, replays: Iterable[str], *, anew: bool = False) -> Replies:
    case, kinds = view.case, kinds_of(view.case)
    analyses, names = analyses_of(services.engine, case, view.settings), lines_to_design(case, "all")
    ask: Any = partial(analyses.ask, anew=anew)
    lines = view[DESIGN] if view[DESIGN] in kinds else kinds[-1]
    assert lines
    others, shown = services.cases.replays(replays), opened(view)
    now: dict[str, Any] = {}
    if line := view[LINE]:
        now["proposal"] = ask(OneLine(line, others))
        now["beside"] = ask(HowLarge(line, beside=True)) if BESIDE in shown else None
    else:
        now["in_short"] = ask(Recommendation(others))
        evidence = now["in_short"].value
        now["payers"] = ask(WhoGains(evidence.recommended())) if evidence else None
    searched = (view[DESIGN] or view[GAINS] == FOUND) and {"sizes", "sure", "gains"} & set(shown)
    found = ask(BestFactors(lines)) if searched else None
    scenario = found.value.evaluation.scenario if found and found.value and found.value.evaluation else None
    if "lines" in shown:
        now |= {"ranking": ask(WhichLines()), "order": ask(InWhatOrder()) if len(names) > 1 else None}
    if "sizes" in shown:
        now["rules"] = ask(ByWhatRule(lines))
    if "sure" in shown:
        now["sure"] = ask(Robustness(others, scenario))
    if "gains" in shown and found and scenario is None and view[GAINS] == FOUND:
        now["shares"] = Reply[Shares](None, found.error, found.edition, found.pending)  # waits for the search
    elif "gains" in shown:
        now["shares"] = ask(WhoGains(None if view[GAINS] == BEST else view[GAINS], scenario))
    return Replies(analyses, lines, found=found, **now)
