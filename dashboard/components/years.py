"""A part of a page that needs whole years, and waits for them with a progress bar."""

from __future__ import annotations

import math
import time
from collections.abc import Callable, Mapping
from contextlib import suppress
from dataclasses import dataclass
from typing import Any

from dash import Dash, Input, Output, State, ctx, dcc, html, no_update
from dash.exceptions import PreventUpdate

from dashboard.components.about import label, label_output
from dashboard.components.blocks import notice, progress_bar
from dashboard.components.links import Watch
from dashboard.services import Services
from dashboard.state import Side, Url, View
from model.errors import BusyError, NordlossError
from model.results.assumptions import Assumption, assumptions_for
from model.results.results import Results
from model.runs.estimates import FEWEST_DAYS, common_days, seconds_left
from model.runs.job import Job, wait_for

_POLL_MS = 300
_GRACE_S = 0.4  # long enough for years in the cache, which then show without a flash of progress


@dataclass(frozen=True)
class Years:
    """Put `layout(children)` in the page and call `register`. Then draw, each time that they are `ready`:

        @STUDY.draws(app, services, Output(...))
        def draw(url):
            results = STUDY.results(services, url)

    The children are hidden until the first years are in, and dimmed while others are being solved.
    With `estimates`, `ready` also fires as the solved days grow, and `so_far` gives them.
    Those of `assumptions` that apply are solved after the years are drawn. `ready` then fires once more, and
    `varied` gives them.
    """

    id: str
    needs: Callable[[View], Mapping[str, Side]]  # the years to solve, under names of the caller's choice
    ignore: tuple[str, ...] = ("hour",)  # parameters that change neither the years nor what is drawn
    estimates: bool = False
    assumptions: tuple[Assumption, ...] = ()

    @property
    def ready(self) -> Input:
        """The URL, each time that its years are all solved."""
        return Input(f"{self.id}-ready", "data")

    def draws(
        self,
        app: Dash,
        services: Services,
        *outputs: Output,
        label: Callable[[View, tuple[str, ...]], str] = label,
    ) -> Callable[[Callable[[Url], Any]], None]:
        """As `app.callback` on `ready`. The drawing's label, made of its view and `ignore`, goes with it."""

        def register(draw: Callable[[Url], Any]) -> None:
            @app.callback(*outputs, label_output(f"{self.id}-drawing"), self.ready)
            def labelled(url: Url) -> tuple[Any, ...]:
                drawn = draw(url)
                return *(drawn if len(outputs) > 1 else [drawn]), label(services.view(url), self.ignore)

        return register

    def results(self, services: Services, url: Url | None) -> dict[str, Results]:
        """A year that has made way for others since it was ready comes back from the cache."""
        if url is None:
            raise PreventUpdate
        return _solved(services, self.needs(services.view(url)))

    def varied(self, services: Services, url: Url | None) -> dict[Assumption, dict[str, Results]]:
        """Empty until all are solved. One that cannot be solved is left out."""
        solved = {}
        for how, sides in (
            self._under_assumptions(services.view(url)).items() if url and "varied" in url else ()
        ):
            with suppress(NordlossError):
                solved[how] = _solved(services, sides)
        return solved

    def so_far(self, services: Services, url: Url) -> dict[str, Results]:
        if "sample" not in url:
            return self.results(services, url)
        try:
            partial = {name: job.partial() for name, job in self._request(services, url).items()}
        except BusyError:  # an estimate can be skipped, and the status says why
            raise PreventUpdate from None
        if None in partial.values():
            raise PreventUpdate
        return {name: results for name, results in partial.items() if results}

    def layout(self, *children: Any) -> html.Div:
        stop = html.Button("Stop", id=f"{self.id}-stop", className="button years-stop", n_clicks=0)
        return html.Div(
            [
                self._watch.layout(),
                dcc.Store(id=f"{self.id}-ready"),
                dcc.Interval(id=f"{self.id}-poll", interval=_POLL_MS, max_intervals=0),
                html.Div([html.Div(id=f"{self.id}-status"), stop], className="years-status"),
                html.Div(list(children), id=f"{self.id}-drawing", className="years-body"),
            ],
            id=self.id,
            className="years empty",
        )

    def register(self, app: Dash, services: Services) -> None:
        self._watch.register(app)

        # Each answer allows one more tick, so polls never pile up, and they end with the work.
        @app.callback(
            Output(f"{self.id}-ready", "data"),
            Output(self.id, "className"),
            Output(f"{self.id}-status", "children"),
            Output(f"{self.id}-poll", "max_intervals"),
            Output(f"{self.id}-stop", "children"),
            Output(f"{self.id}-stop", "n_clicks"),
            self._watch.input,
            Input(f"{self.id}-poll", "n_intervals"),
            Input(f"{self.id}-stop", "n_clicks"),
            State(f"{self.id}-ready", "data"),
        )
        def poll(url: Url, ticks: int | None, clicks: int, drawn: dict[str, Any] | None) -> tuple[Any, ...]:
            anew = ctx.triggered_id not in (f"{self.id}-poll", f"{self.id}-stop")
            if clicks % 2 and not anew:
                view = services.view(url)
                for sides in (self.needs(view), *self._under_assumptions(view).values()):
                    for side in sides.values():
                        services.engine.release(side.case, side.settings)
                stopped = html.P("Stopped. The hours that are solved are kept.")
                return no_update, f"years working {self._waiting(url, drawn)}", stopped, 0, "Go on", no_update
            ready, look, status, again = self._advance(services, url, drawn, _GRACE_S if anew else 0)
            ticks = (ticks or 0) + 1 if again else 0
            return ready, f"years {look}", status, ticks, "Stop", 0 if anew and clicks else no_update

    def _advance(
        self, services: Services, url: Url, drawn: dict[str, Any] | None, grace_s: float
    ) -> tuple[Any, str, Any, bool]:
        """What to draw, the look of the part, its status, and whether to ask again."""
        waiting = self._waiting(url, drawn)
        try:
            jobs = list(self._request(services, url).values())
        except BusyError as error:
            return no_update, f"working {waiting}", html.P(str(error)), True
        except NordlossError as error:
            return no_update, "empty", notice(str(error), "error"), False
        deadline = time.monotonic() + grace_s
        for job in jobs:
            job.wait(max(0.0, deadline - time.monotonic()))
        if failure := next((job.error for job in jobs if job.error), None):
            return no_update, "empty", notice(str(failure), "error"), False
        if all(job.done for job in jobs):
            return self._vary(services, url, drawn, deadline)

        label = "Clearing every hour" + (f" of {len(jobs)} scenarios" if len(jobs) > 1 else "")
        status = [
            progress_bar(label, sum(job.progress for job in jobs) / len(jobs), seconds_left(jobs)),
            html.P("The other pages work meanwhile, and what is solved is kept.", className="note"),
        ]
        # An estimate is drawn anew each time that its sample has doubled, at the same sizes for all visitors.
        shown = drawn.get("sample", 0) if drawn and waiting == "estimated" else 0
        if self.estimates and (days := common_days(jobs)) >= max(2 * shown, FEWEST_DAYS):
            sample = FEWEST_DAYS * 2 ** int(math.log2(days / FEWEST_DAYS))
            return {**url, "sample": sample}, "working estimated", status, True
        return no_update, f"working {waiting}", status, True

    def _vary(
        self, services: Services, url: Url, drawn: dict[str, Any] | None, deadline: float
    ) -> tuple[Any, str, Any, bool]:
        """As `_advance`, once the years themselves are solved."""
        first = no_update if drawn == url else url
        varied = [
            side for sides in self._under_assumptions(services.view(url)).values() for side in sides.values()
        ]
        try:
            jobs = [services.engine.request(side.case, side.settings) for side in varied]
        except BusyError as error:
            return first, "working varying", html.P(str(error)), True
        for job in jobs:
            job.wait(max(0.0, deadline - time.monotonic()))
        if all(job.done or job.error for job in jobs):
            failure = next((job.error for job in jobs if job.error), None)
            status = notice(f"Other assumptions could not be tried. {failure}") if failure else None
            return {**url, "varied": True}, "ready", status, False
        share = sum(job.progress for job in jobs) / len(jobs)
        bar = progress_bar("Trying other assumptions", share, seconds_left(jobs))
        return first, "working varying", bar, True

    @staticmethod
    def _waiting(url: Url, drawn: dict[str, Any] | None) -> str:
        if not drawn:
            return "empty"
        if drawn == url:
            return "varying"
        return "estimated" if "sample" in drawn and drawn["query"] == url["query"] else "stale"

    @property
    def _watch(self) -> Watch:
        return Watch(f"{self.id}-url", self.ignore)

    def _request(self, services: Services, url: Url) -> dict[str, Job]:
        sides = self.needs(services.view(url))
        return {name: services.engine.request(side.case, side.settings) for name, side in sides.items()}

    def _under_assumptions(self, view: View) -> dict[Assumption, dict[str, Side]]:
        sides = self.needs(view)
        return {
            how: {name: Side(*how.apply(side.case, side.settings)) for name, side in sides.items()}
            for how in assumptions_for(sides.values(), self.assumptions)
        }


def _solved(services: Services, sides: Mapping[str, Side]) -> dict[str, Results]:
    jobs = {name: services.engine.start(side.case, side.settings) for name, side in sides.items()}
    wait_for(jobs.values())
    return {name: job.results() for name, job in jobs.items()}
