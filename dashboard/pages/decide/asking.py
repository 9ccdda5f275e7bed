"""From a view to its analyses, and to the replies that there are so far."""

from __future__ import annotations

from collections.abc import Iterable
from contextlib import suppress
from dataclasses import dataclass
from functools import partial
from typing import Any

from dashboard.services import Services
from dashboard.state import Parameter, View, choice_parameter, one_of
from model.case.case import Case
from model.case.scenario import PRESETS
from model.errors import NordlossError
from model.results.assumptions import OtherCase
from model.runs.runner import Run
from model.studies.decision.analysis import Analyses, Reply, analyses_of
from model.studies.decision.evaluation import Evaluation
from model.studies.decision.lines import InWhatOrder, Ranking, WhichLines
from model.studies.decision.robustness import CABLES, FOUND, Evidence, Recommendation, Robustness, presets_of
from model.studies.decision.shares import Shares, WhoGains
from model.studies.decision.sizes import BestFactors, ByWhatRule, Found, HowLarge, Rules, Sizes, telling_line
from model.studies.design import LINES, lines_to_design

BEST = "best"

LINE = Parameter[str | None](
    "line", lambda text, case: one_of(text, lines_to_design(case, "all")), lambda case: None
)
DESIGN = Parameter[str | None]("design", lambda text, _: one_of(text, LINES), lambda case: None)
GAINS = choice_parameter("gains", (BEST, CABLES, *PRESETS[1:], FOUND))


def kinds_of(case: Case) -> list[str]:
    """Of "hvdc" and "all", those that differ in this case."""
    return list(dict.fromkeys(name.partition("-")[0] for name in presets_of(case)))


def replay_names(view: View, services: Services) -> list[str]:
    """The other cases on offer that are replays."""
    return [each.name for each in _replays(services, set(services.cases.names()) - {view.case_name})]


def _replays(services: Services, names: Iterable[str]) -> tuple[OtherCase, ...]:
    found = []
    for name in sorted(names):
        with suppress(NordlossError):  # the page Data tells of a case that does not open
            if (case := services.cases.open(name)).kind.from_observed:
                found.append(OtherCase(name, case.fingerprint, case))
    return tuple(found)


@dataclass(frozen=True)
class Replies:
    analyses: Analyses
    lines: str  # that the rules and the search are for
    in_short: Reply[Evidence]
    ranking: Reply[Ranking]
    order: Reply[dict[str, Evaluation]] | None
    sizes: Reply[Sizes]
    rules: Reply[Rules]
    found: Reply[Found] | None
    sure: Reply[Evidence]
    shares: Reply[Shares]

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
    line = view[LINE] or telling_line(case)
    assert lines and line
    in_short = ask(Recommendation())
    found = ask(BestFactors(lines)) if view[DESIGN] or view[GAINS] == FOUND else None
    scenario = found.value.evaluation.scenario if found and found.value and found.value.evaluation else None
    if found and scenario is None and view[GAINS] == FOUND:  # it waits for the search, and fails with it
        shares = Reply[Shares](None, found.error, found.edition, found.pending)
    else:
        shares = ask(WhoGains(None if view[GAINS] == BEST else view[GAINS], scenario))
    return Replies(
        analyses,
        lines,
        in_short,
        ask(WhichLines()),
        ask(InWhatOrder()) if len(names) > 1 else None,
        ask(HowLarge(line)),
        ask(ByWhatRule(lines)),
        found,
        ask(Robustness(_replays(services, replays), scenario)),
        shares,
    )
