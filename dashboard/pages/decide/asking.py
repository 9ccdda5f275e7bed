"""From a view to its analyses, and from their replies to the parts of the page."""

from __future__ import annotations

from collections.abc import Callable
from dataclasses import dataclass, field
from typing import Any, TypeVar

from dashboard.components import notice
from dashboard.pages.decide.rows import waiting
from dashboard.state import Parameter, View, choice_parameter, one_of
from model.case.case import Case
from model.case.scenario import PRESETS
from model.runs.runner import Run
from model.studies.decision.analysis import Analyses, Analysis, Reply
from model.studies.decision.robustness import CABLES, FOUND, presets_of
from model.studies.design import LINES, lines_to_design

T = TypeVar("T")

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


def designed_lines(view: View) -> str:
    """Those that the rules and the search are for."""
    kinds = kinds_of(view.case)
    return str(view[DESIGN]) if view[DESIGN] in kinds else kinds[-1]


def kinds_of(case: Case) -> list[str]:
    """Of "hvdc" and "all", those that differ in this case."""
    return list(dict.fromkeys(name.partition("-")[0] for name in presets_of(case)))


@dataclass
class Parts:
    """The page at one poll. Only what the view shows is asked for, and so nobody works out the rest."""

    view: View
    analyses: Analyses
    anew: bool
    stopped: bool
    replies: list[Reply[Any]] = field(default_factory=list)  # the first is the headline's
    sources: dict[str, list[Any]] = field(default_factory=dict)  # all that each part is drawn from
    drawings: dict[str, Callable[[], Any]] = field(default_factory=dict)
    design: str = ""  # that the table of gains is of

    def ask(self, analysis: Analysis[T]) -> Reply[T]:
        self.replies.append(reply := self.analyses.ask(analysis, anew=self.anew))
        return reply

    def add(self, name: str, draw: Callable[[], Any], *sources: Any) -> None:
        self.drawings[name], self.sources[name] = draw, list(sources)

    def show(
        self, name: str, reply: Reply[T], draw: Callable[[View, T], Any], words: str = "", *more: Any
    ) -> None:
        """Of the parts that share a reply, only the one with `words` tells of waiting or of a failure."""

        def drawn() -> Any:
            if reply.value is not None:
                return draw(self.view, reply.value)
            if not words:
                return None
            if reply.error:
                return notice(str(reply.error), "error")
            return waiting("Stopped before this was worked out." if self.stopped else words)

        # A figure that another analysis has refined is drawn anew, wherever it stands.
        refinements = self.analyses.evaluator.refinements
        self.add(name, drawn, reply.edition, refinements, self.stopped and not reply.value, *more)

    @property
    def pending(self) -> list[Run[Any]]:
        return [run for reply in self.replies for run in reply.pending]

    @property
    def progress(self) -> float:
        return sum(x.effort * x.progress for x in self.replies) / sum(x.effort for x in self.replies)
