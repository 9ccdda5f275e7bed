"""A part of a page that needs whole years, and waits for them with a progress bar."""

from __future__ import annotations

import time
from collections.abc import Callable, Mapping
from dataclasses import dataclass
from typing import TYPE_CHECKING, Any

from dash import Dash, Input, Output, State, ctx, dcc, html, no_update
from dash.exceptions import PreventUpdate

from dashboard.components.blocks import notice, progress_bar
from dashboard.components.links import Watch
from dashboard.state import Side, Url, View
from model.errors import BusyError, NordlossError

if TYPE_CHECKING:
    from dashboard.services import Services
    from model.results import Results
    from model.runs.job import Job

_POLL_MS = 300
_GRACE_S = 0.4  # long enough for years in the cache, which then show without a flash of progress


@dataclass(frozen=True)
class Years:
    """Put `layout(children)` in the page and call `register`. Then draw in a callback on `ready`:

        @app.callback(Output(...), STUDY.ready)
        def draw(url):
            results = STUDY.results(services, url)

    The children are hidden until the first years are in, and dimmed while others are being solved.
    """

    id: str
    needs: Callable[[View], Mapping[str, Side]]  # the years to solve, under names of the caller's choice
    ignore: tuple[str, ...] = ("hour",)  # parameters that change neither the years nor what is drawn

    @property
    def ready(self) -> Input:
        """The URL, each time that its years are all solved."""
        return Input(f"{self.id}-ready", "data")

    def results(self, services: Services, url: Url | None) -> dict[str, Results]:
        if url is None:
            raise PreventUpdate
        return {name: job.results() for name, job in self._request(services, url).items()}

    def layout(self, *children: Any) -> html.Div:
        return html.Div(
            [
                self._watch.layout(),
                dcc.Store(id=f"{self.id}-ready"),
                dcc.Interval(id=f"{self.id}-poll", interval=_POLL_MS, max_intervals=0),
                html.Div(id=f"{self.id}-status", className="years-status"),
                html.Div(list(children), className="years-body"),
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
            self._watch.input,
            Input(f"{self.id}-poll", "n_intervals"),
            State(f"{self.id}-ready", "data"),
        )
        def poll(url: Url, ticks: int | None, drawn: Url | None) -> tuple[Any, str, Any, int]:
            waiting, again = "years stale" if drawn else "years empty", (ticks or 0) + 1
            try:
                jobs = list(self._request(services, url).values())
            except BusyError as error:
                return no_update, waiting, notice(str(error), "info"), again
            except NordlossError as error:
                return no_update, "years empty", notice(str(error), "error"), 0
            if ctx.triggered_id != f"{self.id}-poll":
                deadline = time.monotonic() + _GRACE_S
                for job in jobs:
                    job.wait(max(0.0, deadline - time.monotonic()))
            if failure := next((job.error for job in jobs if job.error), None):
                return no_update, "years empty", notice(str(failure), "error"), 0
            if all(job.done for job in jobs):
                return url, "years ready", None, 0
            label = "Clearing every hour" + (f" of {len(jobs)} scenarios" if len(jobs) > 1 else "")
            status = [
                progress_bar(label, sum(job.progress for job in jobs) / len(jobs)),
                html.P("The other pages work meanwhile, and what is solved is kept.", className="note"),
            ]
            return no_update, waiting, html.Div(status, className="years-card"), again

    @property
    def _watch(self) -> Watch:
        return Watch(f"{self.id}-url", self.ignore)

    def _request(self, services: Services, url: Url) -> dict[str, Job]:
        sides = self.needs(services.view(url))
        return {name: services.engine.request(side.case, side.settings) for name, side in sides.items()}
