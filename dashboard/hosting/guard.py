"""What stands before every page: who is answered, and what their browser may load."""

from __future__ import annotations

import mimetypes

from flask import Flask, Response, request

from dashboard.hosting.site import Site

# The browser itself then refuses any request to another host.
_POLICY = "default-src 'self' 'unsafe-inline' 'unsafe-eval' data: blob:"

# Python takes these from the Windows registry, where they may be wrong, and `nosniff` then blocks the file.
_TYPES = {
    ".css": "text/css",
    ".js": "text/javascript",
    ".svg": "image/svg+xml",
    ".woff2": "font/woff2",
    ".xlsx": "application/vnd.openxmlformats-officedocument.spreadsheetml.sheet",
    ".zip": "application/zip",
}


def guard(server: Flask, site: Site) -> None:
    """Refuse other Host headers: a web page could otherwise reach a local server under its own name."""
    for ending, kind in _TYPES.items():
        mimetypes.add_type(kind, ending)
    known = site.names
    refusal = (
        "This nordloss does not answer to that name. Start it with the right --public-url."
        if site.proxied
        else "This nordloss answers only on its own machine. Start it with --host 0.0.0.0 to share it, "
        "or with --public-url behind a proxy."
    )

    def refuse_foreign_hosts() -> tuple[str, int] | None:
        name, _, port = request.headers.get("Host", "").lower().rpartition(":")
        if not port.isdigit():
            name = request.headers.get("Host", "").lower()
        if known is None or name in known:
            return None
        return refusal, 400

    server.before_request_funcs.setdefault(None, []).insert(0, refuse_foreign_hosts)

    @server.after_request
    def stay_local(response: Response) -> Response:
        response.headers["Content-Security-Policy"] = _POLICY
        response.headers["X-Content-Type-Options"] = "nosniff"
        return response
