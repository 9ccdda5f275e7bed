"""Requests take turns. Python runs one thread at a time, and dozens that try at once all finish late.

A request keeps its turn until it is answered or waits for a run. The others stand in a queue, where they cost
nothing, so a full server answers as many as ever.
"""

from __future__ import annotations

import heapq
import json
import threading
import time
from collections.abc import Callable, Hashable, Iterable
from contextvars import ContextVar
from dataclasses import dataclass, field
from typing import TYPE_CHECKING, Any

from waitress.channel import HTTPChannel
from waitress.parser import HTTPRequestParser

from model.runs.runner import before_waiting

if TYPE_CHECKING:
    from wsgiref.types import StartResponse, WSGIApplication, WSGIEnvironment

_TURN_S = 0.05  # a longer request goes on beside the next ones
# Files, phones and the map's steps go this far ahead of Dash's other calls. So when a whole class arrives, it
# is let in at the pace at which it can be served.
_HEAD_START_S = 30.0
_CROWD = 20  # with so many requests under way the workers have a queue, and those other calls stay back
_POLLS_APART_S = 0.05  # for all progress bars together, which would else take the time that years need
_LONGEST_HOLD_S = 4.0  # of a poll; well within a run's lease
_LARGEST_READ = 50_000  # bytes; a longer call is an upload
_STEP, _AHEAD = "hour-request.data", "/ahead"  # the map's next hour, and the route that prepares later ones
# Calls that these set off only draw, and Dash discards their answer once it has made the same call again.
_VIEWS = (_STEP, "route.data", "unchecked.data", "-url.data", "-ready.data")

_needless = ContextVar("needless", default=False)


@dataclass(eq=False)
class _Turn:
    """What waitress takes for a task."""

    channel: HTTPChannel
    due: float
    done: Callable[[_Turn], None]
    view: Hashable = None  # which part of which browser's page it draws
    number: int = 0  # of the request, as that page counts
    needless: bool = False
    over: threading.Event = field(default_factory=threading.Event)

    def __lt__(self, other: _Turn) -> bool:
        return self.due < other.due

    def service(self) -> None:
        _needless.set(self.needless)
        before_waiting.set(self.over.set)
        try:
            self.channel.service()
        finally:
            self.done(self)

    def cancel(self) -> None:
        self.channel.cancel()


class RequestQueue:
    """`start` gives a task to one of waitress's threads, whose app must be wrapped in `unless_needless`."""

    def __init__(self, start: Callable[[Any], None]) -> None:
        self._start, self._changed = start, threading.Condition()
        self._queue: list[_Turn] = []
        self._under_way, self._last_poll = 0, 0.0
        threading.Thread(target=self._give_turns, name="request queue", daemon=True).start()

    def add(self, channel: HTTPChannel) -> None:
        request, now = channel.requests[0], time.monotonic()
        turn, (causes, output) = _Turn(channel, now, self._done), _callback(request)
        page, _, number = request.headers.get("X_NORDLOSS_CALL", "").partition(" ")  # from connection.js
        with self._changed:
            if causes and all(cause.endswith(".n_intervals") for cause in causes):
                spaced = max(self._last_poll + _POLLS_APART_S, now)
                turn.due = self._last_poll = min(spaced, now + _LONGEST_HOLD_S)
            elif causes and number.isdecimal() and all(cause.endswith(_VIEWS) for cause in causes):
                turn.view, turn.number = (page, output), int(number[:15])
                for other in (each for each in self._queue if each.view == turn.view):
                    min(other, turn, key=lambda each: each.number).needless = True
            elif getattr(request, "path", "").endswith(_AHEAD):  # nobody has asked for it yet
                turn.needless = any(each.due <= now for each in self._queue)
            turn.due -= _HEAD_START_S * (not output or causes == [_STEP])
            heapq.heappush(self._queue, turn)
            self._changed.notify()

    def _give_turns(self) -> None:
        while True:
            with self._changed:
                while not self._queue or self._left_s() > 0:
                    self._changed.wait(self._left_s() if self._queue else None)
                turn = heapq.heappop(self._queue)
                self._under_way += 1
            self._start(turn)
            turn.over.wait(_TURN_S)

    def _left_s(self) -> float:
        return self._queue[0].due + _HEAD_START_S * (self._under_way >= _CROWD) - time.monotonic()

    def _done(self, turn: _Turn) -> None:
        with self._changed:
            self._under_way -= 1
            self._changed.notify()
        turn.over.set()


def unless_needless(app: WSGIApplication) -> WSGIApplication:
    def answer(environ: WSGIEnvironment, start_response: StartResponse) -> Iterable[bytes]:
        if not _needless.get():
            return app(environ, start_response)
        start_response("204 No Content", [])  # which to Dash means that nothing changes
        return []

    return answer


def _callback(request: HTTPRequestParser) -> tuple[list[str], str]:
    """What set off a call of Dash's, and what it writes to. Any other request has neither."""
    try:
        if not request.path.endswith("/_dash-update-component") or len(request.body_rcv) > _LARGEST_READ:
            return [], ""
        call = json.loads(request.body_rcv.getbuf().get())
        return [str(cause) for cause in call["changedPropIds"]], str(call["outputs"])
    except (AttributeError, LookupError, RecursionError, TypeError, ValueError):  # the app says what is wrong
        return [], ""
