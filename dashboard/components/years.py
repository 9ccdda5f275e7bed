"""A part of a page that is drawn from whole years, and waits for them with a progress bar."""

from __future__ import annotations

import math
from collections.abc import Callable, Iterable, Mapping
from contextlib import suppress
from dataclasses import dataclass
from functools import cached_property
from typing import Any

from dash import Dash, Output, dcc, html
from dash.exceptions import PreventUpdate

from dashboard.components.about import label, label_output
from dashboard.components.blocks import notice, progress_bar
from dashboard.components.waiting import Drawn, Poll, Update, Waiting
from dashboard.services import Services
from dashboard.state import Side, View
from model.errors import BusyError, NordlossError
from model.results.assumptions import Assumption, assumptions_for
from model.results.results import Results
from model.runs.estimates import FEWEST_DAYS, common_days, seconds_left
from model.runs.job import Job
from model.runs.runner import mean_progress, wait_briefly, wait_for
from model.words import count


@dataclass(frozen=True)
class Years:
    """Put `layout()` in the page and call `register`. `draw` is called each time that there is news.

        STUDY = Years("my-study", scenario_years, lambda solved: describe(solved.years))

    The drawing and any children are hidden until the first years are in, and dimmed while others are being
    solved. With `estimates`, the years are also drawn as the solved days grow. Those of `assumptions` that
    apply are solved after the years are drawn, and then they are drawn once more.
    """

    id: str
    needs: Callable[[View], Mapping[str, Side]]  # the years to solve, under names of the caller's choice
    draw: Callable[[Solved], Any] | None = None
    ignore: tuple[str, ...] = ("hour",)  # parameters that change neither the years nor what is drawn
    estimates: bool = False
    assumptions: tuple[Assumption, ...] = ()
    label: Callable[[View, tuple[str, ...]], str] = label  # of the drawing, from its view and `ignore`

    @property
    def waiting(self) -> Waiting:
        return Waiting(self.id, self.ignore, "years", stoppable=True, every_ms=300)

    def layout(self, *children: Any) -> html.Div:
        unseen = dcc.Graph(style={"display": "none"})  # has Plotly load while the years are solved
        drawing = html.Div(unseen, id=f"{self.id}-body") if self.draw else None
        body = html.Div([drawing, *children], id=f"{self.id}-drawing", className="years-body")
        return self.waiting.layout(self.waiting.status("years-status"), body)

    def register(self, app: Dash, services: Services) -> None:
        self.waiting.polls(app)(lambda asked: self._poll(services, asked))
        if (draw := self.draw) is None:
            return

        @app.callback(
            Output(f"{self.id}-body", "children"), label_output(f"{self.id}-drawing"), self.waiting.drawn
        )
        def labelled(drawn: Drawn | None) -> tuple[Any, str]:
            solved = self.solved(services, drawn)
            return draw(solved), self.label(solved.view, self.ignore)

    def solved(self, services: Services, drawn: Drawn | None) -> Solved:
        """For a callback on `waiting.drawn`."""
        if drawn is None:
            raise PreventUpdate
        return Solved(self, services, services.view(drawn["url"]), drawn)

    def _poll(self, services: Services, asked: Poll) -> Update:
        view = services.view(asked.url)
        jobs = list(_requested(services, self.needs(view)).values())
        if asked.anew:
            services.engine.count_asker(jobs)
        ended = wait_briefly(jobs, asked.grace_s)
        if failure := next((job.error for job in jobs if job.error), None):
            raise failure
        if ended:
            return self._poll_assumptions(services, view, asked)
        doing = "Clearing every hour" + (f" of {len(jobs)} scenarios" if len(jobs) > 1 else "")
        note = html.P("The other pages work meanwhile, and what is solved is kept.", className="note")
        status = [_progress(services, doing, jobs), note]
        if self.estimates and (days := common_days(jobs)) >= FEWEST_DAYS:
            # An estimate is drawn anew each time that its sample has doubled, alike for all visitors.
            return Update(jobs, status, dict, "estimated", sources=int(math.log2(days / FEWEST_DAYS)))
        return Update(jobs, status)

    def _poll_assumptions(self, services: Services, view: View, asked: Poll) -> Update:
        wanted = varied_sides(self.needs(view), self.assumptions)
        try:
            varied = [_requested(services, sides) for sides in wanted.values()]
        except BusyError as error:
            return Update((), html.P(str(error)), dict, "varying", busy=True)
        jobs = [job for named in varied for job in named.values()]
        if not wait_briefly(jobs, asked.grace_s):
            return Update(jobs, _progress(services, "Trying other assumptions", jobs), dict, "varying")
        failure = next((job.error for job in jobs if job.error), None)
        return Update((), failure and notice(f"Other assumptions could not be tried. {failure}"), dict)


@dataclass(frozen=True)
class Solved:
    """What a `Years` has to draw. A year that has made way for others meanwhile comes back from the cache."""

    part: Years
    services: Services
    view: View
    drawn: Drawn

    @cached_property
    def years(self) -> dict[str, Results]:
        """For an estimate, they hold the days that are solved so far."""
        sides = self.part.needs(self.view)
        if self.drawn["stage"] != "estimated":
            return _results(self.services, sides)
        try:
            partial = {name: job.partial() for name, job in _requested(self.services, sides).items()}
        except BusyError:  # an estimate can be skipped, and the status says why
            raise PreventUpdate from None
        if None in partial.values():
            raise PreventUpdate
        return {name: results for name, results in partial.items() if results}

    @cached_property
    def varied(self) -> dict[Assumption, dict[str, Results]]:
        """Empty until all are solved. One that cannot be solved is left out."""
        solved = {}
        if self.drawn["stage"] == "ready":
            for how, sides in varied_sides(self.part.needs(self.view), self.part.assumptions).items():
                with suppress(NordlossError):
                    solved[how] = _results(self.services, sides)
        return solved


def varied_sides(sides: Mapping[str, Side], among: Iterable[Assumption]) -> dict[Assumption, dict[str, Side]]:
    return {
        how: {name: Side(*how.apply(side.case, side.settings)) for name, side in sides.items()}
        for how in assumptions_for(sides.values(), among)
    }


def _progress(services: Services, doing: str, jobs: list[Job]) -> html.Div:
    """Behind other years, the pace so far says nothing of the time left."""
    if ahead := services.engine.years_ahead_of(jobs):
        first = f"{count(ahead, 'scenario')} that more people have asked for"
        return progress_bar(f"{doing}, behind {first}", mean_progress(jobs))
    return progress_bar(doing, mean_progress(jobs), seconds_left(jobs))


def _requested(services: Services, sides: Mapping[str, Side]) -> dict[str, Job]:
    request = services.engine.request
    return {name: request(side.case, side.settings.for_sharing()) for name, side in sides.items()}


def _results(services: Services, sides: Mapping[str, Side]) -> dict[str, Results]:
    start = services.engine.start
    jobs = {name: start(side.case, side.settings.for_sharing()) for name, side in sides.items()}
    wait_for(jobs.values())
    return {name: job.results(sides[name].settings) for name, job in jobs.items()}
