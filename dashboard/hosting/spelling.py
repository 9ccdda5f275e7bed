"""Addresses as people type them: `/join/` and `/Join` lead to `/join`."""

from __future__ import annotations

from flask import Flask, redirect, request
from werkzeug.wrappers import Response


def forgive_spelling(server: Flask) -> None:
    """Dash answers every path that has no route with its own page, so these would never be missed."""

    @server.before_request
    def respell() -> Response | None:
        path = request.path.rstrip("/").lower()
        if not path or path == request.path:
            return None
        routes = server.url_map.bind("")
        if not routes.test(path, request.method):
            return None
        rule, _ = routes.match(path, request.method, return_rule=True)
        if "<path:" in rule.rule:  # Dash's page, and files, whose names keep their capitals
            return None
        query = request.query_string.decode("latin-1")
        return redirect(f"{path}?{query}" if query else path, 307)
