"""Python runs one thread at a time, so work that nobody is waiting on takes turns, and clicks go ahead."""

from __future__ import annotations

import threading

from flask import Flask, g, request

_UNASKED = ("-poll.n_intervals", "-ready.data")  # a progress bar's tick, and the drawing that it leads to
_PATIENCE_S = 3.0  # so that one slow drawing cannot hold up all the others


def take_turns(server: Flask) -> None:
    turn = threading.Lock()

    @server.before_request
    def wait_for_turn() -> None:
        body = request.get_json(silent=True) if request.path == "/_dash-update-component" else None
        causes = body.get("changedPropIds") if isinstance(body, dict) else None
        if isinstance(causes, list) and causes and all(str(cause).endswith(_UNASKED) for cause in causes):
            g.has_turn = turn.acquire(timeout=_PATIENCE_S)

    @server.teardown_request
    def give_up_turn(_: BaseException | None) -> None:
        if g.pop("has_turn", False):
            turn.release()
