"""`/class`: the host's rooms and the projector. `/join` is the phones' own light page.

lobby       the way in, the join screen, the players   parts     parameters, and what several share
projector   the game, with its `wording`               team      the game on a phone
host        the host's routes                          phone     the phones' routes, with `templates/`
debrief     the charts by round, to project and save
"""

from __future__ import annotations

from typing import Any

from dash import Dash, Input, Output, State, dcc, html
from dash.exceptions import PreventUpdate

from dashboard import room as visitor
from dashboard.components import URL, notice
from dashboard.page import Page
from dashboard.pages.classroom import host, lobby, phone, projector
from dashboard.pages.classroom.parts import ROOM, ROUND, RULE, SHOW
from dashboard.services import Services
from dashboard.state import Url, View
from model.errors import NordlossError
from model.teaching.classroom.rooms import Room, shared_rooms
from model.teaching.game.play import Play


def _room(view: View, services: Services) -> Room | None:
    return shared_rooms().find(view[ROOM]) if view[ROOM] and visitor.is_host(services) else None


def layout(view: View, services: Services) -> html.Div:
    room, problem = _room(view, services), html.Div(id="class-problem", role="alert")
    if room is None:
        return html.Div([problem, lobby.start(services, view[ROOM])])
    if view[SHOW] == "game":
        body = _game(room, services)
    elif view[SHOW] == "debrief":
        body = _debrief(room, services)
    else:
        body = lobby.join_screen(services, room) if view[SHOW] == "door" else html.Div(id="class-live")
    bar = lobby.bar(services, room, view[SHOW])
    return html.Div([bar, problem, body, *visitor.pulse(room)], className="class-room")


def _game(room: Room, services: Services) -> html.Div:
    """A host who rehearses has a phone of their own beside the projector's picture."""
    room.withdraw()  # so that the phones follow the projector back from a lesson
    parts: list[Any] = [dcc.Store(id="class-screen"), html.Div(id="class-stage")]
    play = Play.of(room, services.engine)
    if (room.status().rehearsal or (play and play.rehearsal)) and visitor.seat(room.code):
        parts.append(
            html.Iframe(src=f"{visitor.JOIN}?room={room.code}", title="Your phone", id="class-phone")
        )
    return html.Div(parts, className="class-game")


def _debrief(room: Room, services: Services) -> html.Div:
    """The projector shows the very page that the phones save."""
    room.withdraw()
    play = Play.of(room, services.engine)
    if play is None or not play.closed:
        return html.Div(notice("The debrief begins when the game’s first round has closed.", "info"))
    address = f"{visitor.HOME}/debrief?room={room.code}&game={play.id}"
    save = html.A("Save these charts", href=address.replace("?", ".html?"), className="class-quiet")
    when = "Each phone can now" if play.ended else "Once the game has ended, each phone can"
    foot = html.P([f"{when} save this page with its own bids and results. ", save])
    return html.Div([html.Iframe(src=address, title="The debrief"), foot], className="class-debrief")


def register(app: Dash, services: Services) -> None:
    app.server.register_blueprint(host.routes(services))
    app.server.register_blueprint(phone.routes(services))

    def hosted(url: Url) -> tuple[View, Room]:
        view = services.view(url)
        if url["path"] != visitor.HOME or (room := _room(view, services)) is None:
            raise PreventUpdate
        return view, room

    @app.callback(Output("class-live", "children"), visitor.PULSE, State("url", "data"))
    def live(_: Any, url: Url) -> Any:
        view, room = hosted(url)
        if view[SHOW] == "door":
            return lobby.arrivals(room)
        return lobby.players(room)

    @app.callback(Output("class-stage", "children"), Input("class-screen", "data"), URL)
    def stage(size: dict[str, float] | None, url: Url) -> Any:
        view, room = hosted(url)
        if size is None:
            raise PreventUpdate
        width, height = (min(max(size[name], 200), 8000) for name in ("width", "height"))
        screen = projector.Screen(width, height, min(max(size["rem"], 10), 80))
        try:
            return projector.scene(Play.of(room, services.engine), screen, int(view[ROUND]), int(view[RULE]))
        except NordlossError as error:
            return notice(f"{error} Reload the page to try again.", "error")


PAGE = Page(
    visitor.HOME,
    "Class",
    layout,
    register,
    parameters=(ROOM, SHOW, ROUND, RULE),
    controls=(),
    rebuild_on=("case", ROOM.name, SHOW.name),
    own_market=True,
    under="/learn",
)
