"""The link from a lesson to an hour of the loaded case where the same thing happens."""

from __future__ import annotations

from functools import lru_cache
from typing import Any

from dash import Dash, Output, html
from dash.exceptions import PreventUpdate

from dashboard.components import Poll, Update, Waiting, link
from dashboard.pages.learn.course import Course
from dashboard.services import Services
from dashboard.state import PREFIXES, SHARED, View
from model.errors import BusyError, NordlossError
from model.runs.runner import mean_progress
from model.teaching.lessons.search import Example, Pending, overall, search

_WAITING = Waiting("learn-search", className="learn-example", has_status=False, every_ms=700)

_search = lru_cache(maxsize=32)(search)  # keeps findings, and lets Pending pass
_overall = lru_cache(maxsize=32)(overall)


def layout(view: View) -> html.Div:
    """The example would give the prediction away, so the style sheet holds it back until that is made."""
    later = html.P(f"After your prediction: the same thing in {view.case_name}.", className="learn-later")
    return _WAITING.layout(later, html.P(_searching(view), id="learn-example"))


def _searching(view: View, share: float = 0, *, found: bool = False) -> html.Span:
    doing = "Clearing all the other hours" if found else f"Looking for such an hour in {view.case_name}"
    return html.Span(f"{doing}…{f' {share:.0%}' if share else ''}", className="learn-searching")


def register(course: Course, app: Dash, services: Services) -> None:
    @_WAITING.polls(app, words=Output("learn-example", "children"))
    def poll(asked: Poll) -> Update:
        view, lesson = services.view(asked.url), course.at(asked.url["path"])
        if lesson is None or lesson.search is None:
            raise PreventUpdate
        said: list[Any] = []
        try:
            example = _search(services.engine, view.stored, lesson.search)
            said = _found(example, view)
            if example.row is not None and (verdict := _overall(services.engine, view.stored, lesson.search)):
                said += [verdict, " ", _link("See all hours", example, tab="year")]
        except (Pending, BusyError) as waiting:
            jobs = waiting.jobs if isinstance(waiting, Pending) else []
            share = mean_progress(jobs) if jobs else 0
            said.append(_searching(view, share, found=bool(said)))
            return Update(jobs, None, lambda: {"words": said}, "estimated", [len(said), share], busy=not jobs)
        except NordlossError as error:
            said.append(f"{view.case_name} cannot be searched{' further' * bool(said)}. {error}")
        return Update(draw=lambda: {"words": said})


def _found(example: Example, view: View) -> list[Any]:
    case = view.stored
    labels = ", ".join(["synthetic"] * case.synthetic + [f"a {case.kind.label}"] * bool(case.kind.label))
    opening = html.B(f"In {view.case_name}{labels and f' ({labels})'}: ")
    if example.row is None:
        return [opening, example.sentence]
    time = case.local_times[example.row]
    return [opening, example.sentence, " ", _link(f"See {time.day} {time:%B, %H:%M %Z}", example), ". "]


def _link(words: str, example: Example, **more: str) -> html.A:
    """It names every setting, so that none of the visitor's own changes the hour."""
    query: dict[str, Any] = {name: None for name in SHARED if name != "case"}
    query |= {"hour": example.row, "change": example.change, **example.focus, **more}
    path, prefixes = ("/compare", list(PREFIXES.values())) if len(example.settings) > 1 else ("/", [""])
    for prefix, settings in zip(prefixes, example.settings, strict=True):
        query[f"{prefix}scenario"] = settings.scenario
        query[f"{prefix}coupling"] = None if settings.coupling == "atc" else settings.coupling
    return link(words, path, **query)
