"""Python runs one thread at a time, so work that nobody is waiting on takes turns, and clicks go ahead."""

from __future__ import annotations

import threading

from flask import Flask, g, request

_UNASKED = ("-poll.n_intervals", "-ready.data")  # a progress bar's tick, and the drawing that it leads to
_PATIENCE_S = 8.0  # well within a job's lease, so that a year whose polls wait is not given up
_MOST_WAITING = 40  # of the server's threads; the rest stay free for clicks
_FEW_CLICKS = 3  # no queue yet: that many may only be waiting for a worker


def take_turns(server: Flask) -> None:
    changed, running = threading.Condition(), {"click": 0, "poll": 0}
    places = threading.Semaphore(_MOST_WAITING)

    def is_free() -> bool:
        return not running["poll"] and running["click"] <= _FEW_CLICKS

    @server.before_request
    def wait_for_turn() -> None:
        body = request.get_json(silent=True) if request.path == "/_dash-update-component" else None
        causes = body.get("changedPropIds") if isinstance(body, dict) else None
        if not (isinstance(causes, list) and causes):
            return
        kind = "poll" if all(str(cause).endswith(_UNASKED) for cause in causes) else "click"
        with changed:
            if kind == "poll" and places.acquire(blocking=False):
                changed.wait_for(is_free, _PATIENCE_S)
                places.release()
            running[kind] += 1
            g.turn = kind

    @server.teardown_request
    def end_turn(_: BaseException | None) -> None:
        if kind := g.pop("turn", None):
            with changed:
                running[kind] -= 1
                if is_free():
                    changed.notify()
