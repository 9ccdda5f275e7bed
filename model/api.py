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
from model.studies.design import Design, Search

if TYPE_CHECKING:
    import mip

AnyScenario = Scenario | str | Mapping[str, str]
_ANSWERS = ("column", "zone", "timezone", "dates", "decimal", "unit", "rate", "sign", "doubts")


def load_case(name_or_path: str | PathLike[str]) -> Case:
    """Open an installed case by name, or the case in a folder, ZIP or workbook. A name wins over a path."""
    return library.load_case(name_or_path).copy(deep=True)


def change(case: Case, *texts: str) -> Case:
    """Copy a case with what-if changes such as `"wind=x3"` or `"cut:Skagerrak"`, made in order.

    One text may hold several, with commas between. The copy lists them in `changes`, each with its `text` and
    `label`. It keeps the linear factors of the unchanged case, which is its `origin`.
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
    """Clear the market under one scenario, to get its prices, flows, losses and costs.

    Args:
        case: A case, or its name or path.
        scenario: Which lines have which loss factor, as `Scenario.of` reads it. The default is no factors,
            so pass `"in-force"` to get the observed market of a replay.
        hours: By default all. Give a number from 0, a list, range or slice, text such as `"0:168"` or
            `"2017-01-05"`, or a mask such as `case.load["FI"] > 12000`. A Series is read by its times, and
            any other mask needs a value for each step.
        segment_mw: The length of a piecewise factor's segments.
        scope: Whose losses the TSOs buy where there is no factor: `"all"`, `"hvdc"` or `"none"`.
        routing: How to choose among equally cheap flows: `"even"` or `"least-loss"`.
        coupling: `"atc"` or `"flow-based"`.
        exact: Whether to use binary variables in every hour, and not only in those that need them.
        time_limit_s: The time allowed for each clearing with binary variables.
        workers: How many processes to solve on. By default, one for each core.
        cache: Whether to reuse and keep solved hours.
        progress: A function that is called with the share that is done.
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
    """Build one hour's problem as a python-mip model with readable names, to inspect, extend and solve.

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
    """Clear a case under several scenarios and compare them. The options are those of `clear`.

    By default the scenarios are the paper's five, after `"in-force"` in a replay that has it. The first of a
    list is the reference. One `Scenario` or one dict of lines is set beside the case's own reference, and one
    text is cleared alone.
    """
    case = _opened(case)
    settings = _settings(segment_mw, scope, routing, coupling, time_limit_s, exact)
    chosen = [Scenario.of(each).on(case) for each in _listed(case, scenarios)]
    if not chosen:
        raise NordlossError("A study needs at least one scenario.")
    rows = None if hours is None else select(case, hours)

    with open_engine(workers, cache) as engine:
        cleared = engine.clear_each(case, (replace(settings, scenario=x) for x in chosen), rows, progress)
    own = case.copy()
    return Study({each.name: results.detached(own) for each, results in zip(chosen, cleared, strict=True)})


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
    """Search for the linear factors on `"hvdc"` or `"all"` lines that give the largest balanced saving.

    The result is the best that was found, and no proven optimum. The options are those of `clear`.
    """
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
    """Make a case that replays downloaded prices and flows, on the zones and lines of `case`.

    Nothing is installed. `form` is the path of a form of your own, or a list of them. `answers` settle what
    the files leave open, as the command's flags do: `rate=7.46`. A warning names whatever is not used.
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
