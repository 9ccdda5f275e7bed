"""The model in one call.

Inside the model, cases and results are shared and never written to. Here they are copied on the way in and on
the way out, so that nothing a caller does to one changes another.
"""

from __future__ import annotations

import warnings
from collections.abc import Callable, Iterable, Mapping
from dataclasses import replace
from os import PathLike
from typing import TYPE_CHECKING, Any

from model.case import changes
from model.case.case import Case
from model.case.hours import Selection, select, select_one
from model.case.scenario import (
    DEFAULT_SEGMENT_MW,
    DEFAULT_TIME_LIMIT_S,
    Coupling,
    Routing,
    Scenario,
    Scope,
    Settings,
    choose,
    reference_of,
)
from model.errors import CaseError, NordlossError, suggest
from model.files.cases import library
from model.files.cases.checks import sound
from model.results.results import Results
from model.results.study import Study, scenarios_of
from model.runs.engine import open_engine
from model.runs.runner import wait_for
from model.studies.design import Design, Search

if TYPE_CHECKING:
    import mip

AnyScenario = Scenario | str | Mapping[str, str]
_ANSWERS = ("column", "zone", "timezone", "dates", "decimal", "unit", "rate", "sign", "doubts")


def load_case(name_or_path: str | PathLike[str]) -> Case:
    """An installed case by name, or the case in a folder, ZIP or workbook. A name wins over a path."""
    return library.load_case(name_or_path).copy(deep=True)


def change(case: Case, *texts: str) -> Case:
    """A copy of `case` with changes such as "wind=x3" or "cut:Skagerrak", made in order.

    One text may hold several, with commas between. The copy lists them in `changes`, and keeps the linear
    factors of the unchanged case, which is its `origin`.
    """
    return changes.change(case, *texts).copy()


def clear(
    case: Case | str | PathLike[str],
    scenario: AnyScenario = "none",
    *,
    hours: Selection = None,
    segment_mw: float = DEFAULT_SEGMENT_MW,
    scope: str = "all",
    routing: str = "even",
    coupling: str = "atc",
    exact: bool = False,
    time_limit_s: float = DEFAULT_TIME_LIMIT_S,
    workers: int | None = None,
    cache: bool = True,
    progress: Callable[[float], None] | None = None,
) -> Results:
    """Clear `hours` of a case, or all of them, under one scenario.

    `hours` is a number from 0, a list or range of them, text such as "0:168" or "2017-01-05", or a mask.
    `progress` is called with the share that is done. The default is no factors in any case, so it takes
    "in-force" to give back a replay of a time with real ones.
    """
    return study(
        case,
        [scenario],
        hours=hours,
        segment_mw=segment_mw,
        scope=scope,
        routing=routing,
        coupling=coupling,
        exact=exact,
        time_limit_s=time_limit_s,
        workers=workers,
        cache=cache,
        progress=progress,
    ).reference


def build(
    case: Case | str | PathLike[str], scenario: AnyScenario = "none", hour: int | str = 0, **options: Any
) -> mip.Model:
    """One hour's problem as a python-mip model with readable names, to inspect, extend and solve.

    `options` are those of `clear`. The hour is cleared first, since the TSOs' bids for losses are part of it.
    """
    case = _opened(case)
    row = select_one(case, hour)
    return clear(case, scenario, hours=row, **options).problem(row)


def study(
    case: Case | str | PathLike[str],
    scenarios: Iterable[AnyScenario] | AnyScenario | None = None,
    *,
    hours: Selection = None,
    segment_mw: float = DEFAULT_SEGMENT_MW,
    scope: str = "all",
    routing: str = "even",
    coupling: str = "atc",
    exact: bool = False,
    time_limit_s: float = DEFAULT_TIME_LIMIT_S,
    workers: int | None = None,
    cache: bool = True,
    progress: Callable[[float], None] | None = None,
) -> Study:
    """Clear a case under several scenarios: by default its reference and the paper's five.

    The first of a list is the reference. One `Scenario`, or one dict of lines, is set beside the case's own.
    """
    case = _opened(case)
    settings = _settings(segment_mw, scope, routing, coupling, time_limit_s, exact)
    chosen = [Scenario.of(each).on(case) for each in _listed(case, scenarios)]
    if not chosen:
        raise NordlossError("A study needs at least one scenario.")
    rows = None if hours is None else select(case, hours)

    with open_engine(workers, cache) as engine:
        jobs = {each.name: engine.start(case, replace(settings, scenario=each), rows) for each in chosen}
        wait_for(jobs.values(), progress)
        own = case.copy()
        return Study({name: job.results().detached(own) for name, job in jobs.items()})


def _listed(case: Case, scenarios: Iterable[AnyScenario] | AnyScenario | None) -> Iterable[AnyScenario]:
    if scenarios is None:
        return scenarios_of(Scope.ALL, case)
    if isinstance(scenarios, str):
        return [scenarios]
    if isinstance(scenarios, Mapping) and scenarios and all(_is_scenario(case, key) for key in scenarios):
        return list(scenarios)  # such as another study's `results`
    if isinstance(scenarios, Mapping) or not isinstance(scenarios, Iterable):
        return [reference_of(case), scenarios]
    return scenarios


def _is_scenario(case: Case, key: AnyScenario) -> bool:
    try:
        Scenario.of(key)
    except NordlossError:
        return False
    return key not in case.lines.index


def design(
    case: Case | str | PathLike[str],
    lines: str = "all",
    *,
    hours: Selection = None,
    segment_mw: float = DEFAULT_SEGMENT_MW,
    scope: str = "all",
    routing: str = "even",
    coupling: str = "atc",
    time_limit_s: float = DEFAULT_TIME_LIMIT_S,
    workers: int | None = None,
    cache: bool = True,
    progress: Callable[[float], None] | None = None,
) -> Design:
    """Search for the linear factors on "hvdc" or "all" lines with the largest balanced saving."""
    case = _opened(case)
    settings = _settings(segment_mw, scope, routing, coupling, time_limit_s)
    rows = None if hours is None else select(case, hours)
    with open_engine(workers, cache) as engine:
        found = Search(engine, case, settings, lines, rows).run(progress)
    return replace(found, results=found.results.detached(case.copy()))


def _opened(case: Case | str | PathLike[str]) -> Case:
    return sound(case if isinstance(case, Case) else library.load_case(case))


def _settings(
    segment_mw: float, scope: str, routing: str, coupling: str, time_limit_s: float, exact: bool = False
) -> Settings:
    """From here to the solver, this one object goes beside the case."""
    rules = choose(Scope, scope), choose(Routing, routing), choose(Coupling, coupling)
    return Settings(Scenario(), segment_mw, *rules, exact, time_limit_s)


def replay(
    files: Iterable[str | PathLike[str]] | str | PathLike[str],
    case: Case | str | PathLike[str] | None = None,
    *,
    name: str = "replay",
    form: Iterable[str | PathLike[str]] | str | PathLike[str] = (),
    **answers: Any,
) -> Case:
    """A replay of downloaded prices and flows, on the zones and lines of `case`. Nothing is installed.

    `answers` settle what the files leave open, as the command's flags do. What is not used is warned of.
    `form` is the path of a form of your own, or a list of them.
    """
    # The readers of downloads would add a tenth of a second to the start of every command.
    from model.files.publishers.downloads import sources_at
    from model.files.publishers.options import Options
    from model.files.replays.plans import plan_replay

    grid = _opened(case or library.default_case_name())
    for key in answers:
        if key not in _ANSWERS:
            raise NordlossError(f"A replay takes no answer named {key}. {suggest(key, _ANSWERS)}")
    for flag in ("column", "zone"):
        given = answers.pop(flag, ())
        answers[f"{flag}s"] = (given,) if isinstance(given, str) else tuple(given)
    if not (sources := sources_at([files] if isinstance(files, str | PathLike) else files)):
        raise NordlossError("A replay needs downloads of prices and flows.")
    sources += sources_at([form] if isinstance(form, str | PathLike) else form or (), forms=True)
    found = plan_replay(grid, sources, Options(**answers), name)
    if found.problems:
        raise CaseError(found.problems)
    if found.result is None:
        asked = [f"{each.question} Answer with {each.keyword}." for each in found.questions]
        raise NordlossError("\n".join(asked))
    unused = [f"{part.download.file} is not used. {' '.join(part.left_out)}" for part in found.unused]
    for sentence in (*unused, *found.warnings):
        warnings.warn(sentence, stacklevel=2)
    return found.result
