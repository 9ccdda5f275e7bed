"""Files to and from the browser. They go by routes of their own, and never through a callback."""

from __future__ import annotations

import io
import threading
from functools import lru_cache
from typing import Any
from urllib.parse import urlencode

from dash import Dash, html
from flask import request, send_file
from werkzeug.exceptions import RequestEntityTooLarge

from dashboard.components import notice
from dashboard.components.controls import native_input
from dashboard.components.links import attributes
from dashboard.pages.data import address, uploads
from dashboard.services import Services
from model.case.case import Case
from model.errors import NordlossError
from model.files.cases.library import template
from model.files.cases.packing import workbook_of, zip_of

_FORMS = {"xlsx": ("Workbook", workbook_of), "zip": ("ZIP of CSV files", zip_of)}
_TOO_MUCH = f"An upload holds at most {uploads.MAX_BYTES / 1e6:.0f} MB in {uploads.MAX_FILES} files."
_packing = threading.Lock()  # a class that asks for one workbook waits for one packing


def catcher() -> html.Div:
    """While it is there, `data.js` takes files that are dropped anywhere on the page."""
    limits = {"bytes": uploads.MAX_BYTES, "files": uploads.MAX_FILES, "refusal": _TOO_MUCH}
    wiring = attributes(upload=limits, clears=address.UPLOAD_NAMES)
    return html.Div("Drop it anywhere", className="data-catcher", **wiring)


def drop_zone(services: Services) -> Any:
    if services.read_only:
        words = "This server is shared, so nothing can be uploaded, replaced or removed here."
        return notice(f"{words} Its host can allow that with --allow-changes.", "info")

    def picker(label: str, style: str, **native: str) -> html.Label:
        return html.Label([label, native_input({"type": "file", "multiple": "", **native})], className=style)

    return html.Div(
        [
            html.H2("Drop your own data here", className="headline"),
            html.P([html.B("A case"), " as a workbook, a ZIP or a folder."]),
            html.P([html.B("A download"), " from Nord Pool, ENTSO-E or a Nordic TSO, just as it came."]),
            html.P([html.B("Prices and flows"), " together, for a replay of the real market."]),
            html.Div(
                [
                    picker("Choose files", "button primary", id="data-files"),
                    picker("Choose a folder", "button", id="data-folder", webkitdirectory=""),
                ],
                className="data-buttons",
            ),
            html.P("You check it before anything is saved.", className="note"),
        ],
        className="data-drop",
    )


def download_links(case_name: str | None, className: str = "") -> list[html.A]:
    """Of a case, or else of the blank template."""
    query = {} if case_name is None else {"case": case_name}
    return [
        html.A(
            words,
            href=f"/data/download?{urlencode(query | {'form': form})}",
            download="",
            className=className,
        )
        for form, (words, _) in _FORMS.items()
    ]


@lru_cache(maxsize=4)
def _packed(case: Case, form: str) -> bytes:
    return _FORMS[form][1](case)


def _received() -> dict[str, bytes]:
    request.max_content_length = uploads.MAX_BYTES + 1000 * uploads.MAX_FILES
    request.max_form_parts = uploads.MAX_FILES
    files: dict[str, bytes] = {}
    for file in request.files.getlist("files"):
        name = (file.filename or "upload")[-200:]
        if name in files:
            raise NordlossError(f"Two of the files are called {name}. Rename one of them.")
        files[name] = file.read()
    if not files:
        raise NordlossError("No file arrived. Drop it again.")
    return files


def register(app: Dash, services: Services) -> None:
    @app.server.post("/data/upload")
    def upload() -> tuple[dict[str, str], int]:
        try:
            services.require_writable()
            # A form on another site cannot set a header, and so cannot fill the store.
            if "X-Nordloss" not in request.headers:
                raise NordlossError("Upload from the data page.")
            return {"token": uploads.waiting.add(_received())}, 200
        except RequestEntityTooLarge:
            return {"error": _TOO_MUCH}, 413
        except NordlossError as error:
            return {"error": str(error)}, 403 if services.read_only else 400

    @app.server.get("/data/download")
    def download() -> Any:
        name, form = request.args.get("case"), request.args.get("form", "zip")
        try:
            if form not in _FORMS:
                raise NordlossError(f"The form is {' or '.join(_FORMS)}.")
            case = template() if name is None else services.cases.open(name)
            with _packing:
                content = _packed(case, form)
        except NordlossError as error:
            return str(error), 404, {"Content-Type": "text/plain; charset=utf-8"}
        file = f"{' '.join((name or case.name).split())}.{form}"
        return send_file(io.BytesIO(content), as_attachment=True, download_name=file, max_age=0)
