"""The one way for a part of a page to wait for work in the background.

    PART = Waiting("my-part", ignore=("hour",))   # put PART.layout(PART.status(), ...) in the page

    @PART.polls(app, text=Output("my-text", "children"))
    def poll(asked: Poll) -> Update:
        job = services.engine.request(...)
        if not job.ended:
            return Update([job], progress_bar("Clearing", job.progress))
        return Update(draw=lambda: {"text": describe(job.results())})

The function is called again for as long as it names pending runs, which keeps them going. A NordlossError
that it raises is shown as the status, and after a BusyError it is called again.
"""

from __future__ import annotations

from collections.abc import Callable, Collection, Mapping
from dataclasses import dataclass
from typing import Any, Literal, TypedDict

from dash import Dash, Input, Output, State, ctx, dcc, html, no_update

from dashboard.components.blocks import notice
from dashboard.components.links import Watch
from dashboard.state import Url
from model.errors import BusyError, NordlossError
from model.runs.runner import Run

GRACE_S = 0.4  # long enough for work that is in the cache, which then shows without a flash of progress

Outputs = Output | list[Output]
# A drawing has no figure yet, is an estimate, is exact but still tried under other assumptions, or is final.
Stage = Literal["empty", "estimated", "varying", "ready"]


class Drawn(TypedDict):
    """What the browser shows, as it remembers it between polls."""

    url: Url
    stage: Stage
    sources: Any


@dataclass(frozen=True)
class Poll:
    url: Url
    anew: bool  # the visitor has asked for something, and it is not merely time to look again
    pressed: bool  # and did so through one of `starts`
    stopped: bool
    drawn: Drawn | None

    @property
    def grace_s(self) -> float:
        """How long it is worth waiting before the answer."""
        return GRACE_S if self.anew else 0.0


@dataclass(frozen=True)
class Update:
    """`draw` gives outputs by their names. It is called when the URL, `stage` or `sources` have changed."""

    pending: Collection[Run[Any]] = ()
    status: Any = None
    draw: Callable[[], Mapping[str, Any]] | None = None  # None leaves what is there
    stage: Stage = "ready"
    sources: Any = None  # whatever else the drawing is made from, as JSON
    busy: bool = False  # some work was refused, and is to be asked for again


@dataclass(frozen=True)
class Waiting:
    """Its element has the classes "working" while it polls, and "unfinished" also while it is stopped.

    It has the drawing's `Stage` too, or "stale" if the drawing is of another URL.
    """

    id: str
    ignore: tuple[str, ...] | None = None  # URL parameters that do not concern it; None stands for all
    className: str = ""
    has_status: bool = True  # without one, its drawing tells of progress and errors
    stoppable: bool = False
    every_ms: int = 500

    @property
    def drawn(self) -> Input:
        """A `Drawn`, each time that there is something new to draw."""
        return Input(f"{self.id}-ready", "data")

    def layout(self, *children: Any) -> html.Div:
        watch = [] if self.ignore is None else [self._watch.layout()]
        timer = dcc.Interval(id=f"{self.id}-poll", interval=self.every_ms, max_intervals=0)
        parts = [*children, *watch, dcc.Store(id=f"{self.id}-ready"), timer]
        return html.Div(parts, id=self.id, className=f"{self.className} empty" + " working" * bool(watch))

    def status(self, className: str = "") -> html.Div:
        """The progress or the error, with the button that stops the work. It can stand anywhere."""
        stop = html.Button("Stop", id=f"{self.id}-stop", className="button", n_clicks=0, hidden=True)
        parts = [html.Div(id=f"{self.id}-status"), stop if self.stoppable else None]
        return html.Div(parts, className=f"waiting-status {className}")

    def polls(
        self, app: Dash, *starts: Input | State, **outputs: Outputs
    ) -> Callable[[Callable[[Poll], Update]], None]:
        """The function is called when the URL or one of `starts` changes, and then until nothing is pending.

        A State among them is for `ctx.states`.
        """
        own = {
            "drawn": Output(f"{self.id}-ready", "data"),
            "classes": Output(self.id, "className"),
            "ticks": Output(f"{self.id}-poll", "max_intervals"),
        }
        inputs: dict[str, Any] = {
            "url": State("url", "data") if self.ignore is None else self._watch.input,
            "ticks": Input(f"{self.id}-poll", "n_intervals"),
            "drawn": State(f"{self.id}-ready", "data"),
        }
        if self.ignore is not None:
            self._watch.register(app)
        if starts:
            inputs["_starts"] = list(starts)
        if self.has_status:
            own["status"] = Output(f"{self.id}-status", "children")
        if self.stoppable:
            own |= {name: Output(f"{self.id}-stop", name) for name in ("children", "hidden", "n_clicks")}
            inputs["stops"] = Input(f"{self.id}-stop", "n_clicks")

        def register(poll: Callable[[Poll], Update]) -> None:
            @app.callback(
                output={"own": own, **outputs},
                inputs=inputs,
                prevent_initial_call=self.ignore is None and bool(starts),
            )
            def answer(url: Url, ticks: int | None, drawn: Drawn | None, stops: int = 0, **_: Any) -> Any:
                anew = not ctx.triggered or any(
                    id not in (f"{self.id}-poll", f"{self.id}-stop") for id in ctx.triggered_prop_ids.values()
                )
                pressed = any(each["value"] and each["prop_id"] in map(str, starts) for each in ctx.triggered)
                asked = Poll(url, anew, pressed, bool(stops % 2) and not anew, drawn)
                state, drawing = self._answer(poll, asked, ticks or 0)
                state["n_clicks"] = 0 if anew and stops else no_update
                return {"own": {name: state[name] for name in own}, **filled(outputs, drawing)}

        return register

    def _answer(
        self, poll: Callable[[Poll], Update], asked: Poll, ticks: int
    ) -> tuple[dict[str, Any], Mapping[str, Any]]:
        """The values of its own outputs, and of the drawing's."""
        drawn, drawing = asked.drawn, None
        try:
            update = poll(asked)
            new = Drawn(url=asked.url, stage=update.stage, sources=update.sources)
            if update.draw and new != drawn:
                drawn, drawing = new, update.draw()
        except BusyError as error:
            update = Update(status=html.P(str(error)), busy=True)
        except NordlossError as error:
            update, drawn = Update(status=notice(str(error), "error")), None
        unfinished = update.busy or bool(update.pending)
        stopped = unfinished and asked.stopped
        for run in update.pending if stopped else ():
            run.release()
        working = unfinished and not stopped
        shown = "empty" if drawn is None else drawn["stage"] if drawn["url"] == asked.url else "stale"
        return {
            "drawn": no_update if drawn == asked.drawn else drawn,
            "classes": f"{self.className} {shown}" + " working" * working + " unfinished" * unfinished,
            # Each answer allows one more tick, so polls never pile up, and they end with the work.
            "ticks": ticks + 1 if working else 0,
            "status": html.P("Stopped. What is solved is kept.") if stopped else update.status,
            "children": "Go on" if stopped else "Stop",
            "hidden": not unfinished,
        }, drawing or {}

    @property
    def _watch(self) -> Watch:
        return Watch(f"{self.id}-url", self.ignore or ())


def filled(outputs: Mapping[str, Outputs], drawing: Mapping[str, Any]) -> dict[str, Any]:
    """What Dash expects for `outputs`. Those that `drawing` does not name stay as they are."""
    return {
        name: [no_update] * len(output) if isinstance(output, list) else no_update
        for name, output in outputs.items()
    } | dict(drawing)
