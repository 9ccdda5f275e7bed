"""`/class`: the host's rooms and the projector. `/join` is the phones' own light page.

lobby      the way in, a room's door, its players      parts      parameters and the host's buttons
host       the host's routes                           phone      the phones' routes, with `templates/`
wire       what both kinds of route share
"""

from __future__ import annotations

from typing import Any

from dash import Dash, Output, State, html
from dash.exceptions import PreventUpdate

from dashboard import room as visitor
from dashboard.page import Page
from dashboard.pages.classroom import host, lobby, phone
from dashboard.pages.classroom.parts import ROOM, SHOW
from dashboard.services import Services
from dashboard.state import Url, View
from model.teaching.classroom.rooms import Room, shared_rooms


def _room(view: View, services: Services) -> Room | None:
    return shared_rooms().find(view[ROOM]) if view[ROOM] and visitor.is_host(services) else None


def layout(view: View, services: Services) -> html.Div:
    room, problem = _room(view, services), html.Div(id="class-problem", role="alert")
    if room is None:
        return html.Div([problem, lobby.start(services, view[ROOM])])
    body = lobby.door(services, room) if view[SHOW] == "door" else html.Div(id="class-live")
    return html.Div(
        [lobby.bar(services, room, view[SHOW]), problem, body, *visitor.pulse(room)], className="class-room"
    )


def register(app: Dash, services: Services) -> None:
    app.server.register_blueprint(host.routes(services))
    app.server.register_blueprint(phone.routes(services))

    @app.callback(Output("class-live", "children"), visitor.PULSE, State("url", "data"))
    def live(_: Any, url: Url) -> Any:
        view = services.view(url)
        if url["path"] != visitor.HOME or (room := _room(view, services)) is None:
            raise PreventUpdate
        return lobby.arrivals(room) if view[SHOW] == "door" else lobby.players(room)


PAGE = Page(
    visitor.HOME,
    "Class",
    layout,
    register,
    parameters=(ROOM, SHOW),
    controls=(),
    rebuild_on=("case", ROOM.name, SHOW.name),
    under="/learn",
)
