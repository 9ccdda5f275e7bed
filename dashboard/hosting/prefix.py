"""The app under a base path. Pages and routes are written for the root, and know nothing of it.

The base is taken off each request, and put on the root paths in each answer. In the browser, `url.js` does
the same for the address bar, and `connection.js` for `fetch`.
"""

from __future__ import annotations

import re
from collections.abc import Iterable
from typing import TYPE_CHECKING

from flask import Flask, Response, request

if TYPE_CHECKING:
    from wsgiref.types import StartResponse, WSGIEnvironment

# A component's property. Inside a text the quotes would be escaped, and Plotly's encoder escapes the slash.
_PROPERTY = re.compile(rb'"(?:href|src|action)": ?"(?=(?:/|\\u002f)(?!/|\\u002f))')
_LAYOUTS = ("/_dash-layout", "/_dash-update-component")
_INDEX = ("/", "/<path:path>")  # Dash's rules, whose page has the base already


def in_html(text: str, base: str) -> str:
    return re.sub(r'\b(?:href|src|action)="(?=/(?!/))', rf"\g<0>{base}", text)


def _is_plain_page(response: Response) -> bool:
    """HTML from a route of our own. A file to save is left as it is."""
    own = request.url_rule is not None and request.url_rule.rule not in _INDEX
    return own and response.mimetype == "text/html" and "Content-Disposition" not in response.headers


def mount(server: Flask, base: str) -> None:
    inner = server.wsgi_app

    def under_base(environ: WSGIEnvironment, start_response: StartResponse) -> Iterable[bytes]:
        path = environ["PATH_INFO"]
        if not f"{path}/".startswith(f"{base}/"):
            words = f"This nordloss is at {base}/. A proxy must pass that path on, and not cut it off."
            return Response(words, 404, mimetype="text/plain")(environ, start_response)
        return inner(environ | {"PATH_INFO": path.removeprefix(base) or "/"}, start_response)

    server.wsgi_app = under_base  # type: ignore[method-assign]

    @server.after_request  # these run last to first, so this comes before Dash's compression
    def with_base(response: Response) -> Response:
        if request.path in _LAYOUTS and response.is_json:
            response.set_data(_PROPERTY.sub(rb"\g<0>" + base.encode(), response.get_data()))
        elif _is_plain_page(response):
            response.set_data(in_html(response.get_data(as_text=True), base))
        target = response.headers.get("Location", "").removeprefix(request.host_url[:-1])
        if target.startswith("/") and not target.startswith("//"):
            response.headers["Location"] = base + target
        if cookies := response.headers.getlist("Set-Cookie"):
            moved = [re.sub(r"; Path=/(?=;|$)|; Path=(?=/)", f"; Path={base}", each) for each in cookies]
            response.headers.setlist("Set-Cookie", moved)
        return response
