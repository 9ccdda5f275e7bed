"""The frame that stays while pages come and go, and the callbacks that fill it."""

from __future__ import annotations

import logging
from collections.abc import Mapping
from typing import Any
from uuid import uuid4

from dash import Dash, Input, Output, dcc, html, set_props

from dashboard.components import lead, link, notice
from dashboard.components.about import about
from dashboard.components.links import attributes, tell_script
from dashboard.figures.theme import scenario_label
from dashboard.page import Page
from dashboard.services import Services
from dashboard.shell import bars, download, introduction, whatif
from dashboard.state import SHARED, Url, View
from model.errors import NordlossError

_BUILT = ("header", "entrance", "controls", "changes", "page", "footer")  # anew for each page
_STORES = (
    "url",  # the address, for the pages
    "route",  # the address, when the page must be built anew
    "frame",  # what the scripts need to know about the page that was built
    "unchecked",  # the address, when it may hold a wrong value
    "checked",  # what the server made of it
    "redirect",  # where a callback sends the visitor
    "whatif-request",  # what the editor asks of the server
    "whatif-answer",
)


def _missing(view: View, services: Services) -> html.Div:
    return lead(f"There is no page at {view.url['path']}", link("Go to the map", "/"))


_NOT_FOUND = Page("", "No such page", _missing, lambda app, services: None, controls=())


def _fresh_id() -> str:
    """Makes the browser build a part anew, and reuse nothing of the page before."""
    return f"built-{uuid4().hex}"


def layout() -> html.Div:
    messages = [html.Div(id="notices"), html.Div(id="failure"), download.layout()]
    notes = [
        html.Div(id="changes"),
        html.Div(id="coupling-note", className="coupling-note"),
        html.Div(messages, className="messages"),
    ]
    return html.Div(
        [
            *(dcc.Store(id=name) for name in _STORES),
            html.A("Skip to the page", href="#page", className="skip"),
            html.Header(id="header", className="header"),
            html.Div(id="entrance"),
            html.Section(id="controls", className="controls-bar", **attributes("aria", label="Settings")),
            html.Section(notes, **attributes("aria", label="Notes on this view")),
            html.Main(id="page", className="page", tabIndex=-1),
            html.Footer(id="footer", className="footer"),
        ],
        id="app",
        className="app",
    )


def register(app: Dash, services: Services, pages: Mapping[str, Page]) -> None:
    introduction.register(app, services)
    download.register(app, services)
    whatif.register(app, services)
    app.clientside_callback("() => nordloss.url.current()", Output("route", "data"), Input("app", "id"))
    for store, script in (("frame", "built"), ("checked", "checked"), ("redirect", "redirect")):
        tell_script(app, f"url.{script}(data)", Input(store, "data"))

    # The page and its `url` arrive together, so no callback sees another page's parameters.
    @app.callback(
        output={part: Output(part, "children") for part in _BUILT}
        | {store: Output(store, "data") for store in ("url", "unchecked", "frame")},
        inputs=[Input("route", "data")],
    )
    def build(url: Url) -> dict[str, Any]:
        view = services.view(url)
        page = pages.get(url["path"], _NOT_FOUND)
        try:
            body = page.layout(view, services)
        except NordlossError as error:
            body = notice(str(error), "error")
        frame = {
            "url": url,
            "title": f"{page.title} · nordloss",
            "case": view.case_name,
            "defaultCase": services.cases.default_name(),
            "shared": SHARED,
            "rebuildOn": [*page.rebuild_on, *(f"{prefix}change" for prefix in view.all_sides)],
            "clock": bars.clock(view.stored),
        }
        # A page with sides shows each one's chips itself.
        changes = None if page.sides or page.own_market else whatif.bar(view)
        return {
            "header": bars.header(view, services, pages),
            "entrance": html.Div(introduction.layout(view), id=_fresh_id()),
            "controls": html.Div(bars.controls(page, view), id=_fresh_id(), className="controls"),
            "changes": [changes, bars.case_notes(page, view)],
            "page": html.Div(
                [html.H1(page.title, className="unseen"), html.Div(body)],
                id=_fresh_id(),
                **attributes(about=about(view.stored)),  # for blocks that get no label of their own
            ),
            "footer": bars.footer(page, view),
            "url": url,
            "unchecked": url,
            "frame": frame,
        }

    @app.callback(
        Output("notices", "children"),
        Output("coupling-note", "children"),
        Output("checked", "data"),
        Input("unchecked", "data"),
    )
    def check(url: Url) -> tuple[Any, Any, dict[str, Any]]:
        view = services.view(url)
        page, sides = pages.get(url["path"], _NOT_FOUND), view.all_sides.items()
        checked = {
            "query": url["query"],
            "rejected": list(view.rejected),
            "repairs": view.repairs,
            "hour": view.hour,
            "labels": {f"{prefix}scenario": scenario_label(side.settings.scenario) for prefix, side in sides},
            "changes": {prefix: whatif.chips(side, page) for prefix, side in sides},
        }
        if own := view.values.get("scenario"):  # on a page with a market of its own
            checked["labels"] = {"scenario": scenario_label(own)}
        coupling = bars.coupling_note(page, view)
        if not view.rejected:
            return None, coupling, checked
        mended = {name: view.repairs.get(name) for name in view.rejected}
        dismiss = html.Button("Dismiss", className="dismiss", **attributes(set=mended))
        faults = html.Div([html.P(text) for text in view.rejected.values()])
        return notice([faults, dismiss]), coupling, checked


def show_failure(error: Exception) -> None:
    """Any callback's exception ends here. The notice goes when the URL next changes."""
    if isinstance(error, NordlossError):
        text = str(error)
    else:
        logging.getLogger(__name__).error("A callback failed", exc_info=error)
        text = "Something went wrong inside nordloss. The terminal that runs it has the details."
    set_props("failure", {"children": notice(text, "error")})
