"""The way in to a class, a room's join screen on the projector, and its list of players."""

from __future__ import annotations

from datetime import datetime
from typing import Any
from urllib.parse import urlencode

from dash import html

from dashboard import room as visitor
from dashboard.components import link, notice, sets
from dashboard.components.blocks import lead
from dashboard.components.links import attributes
from dashboard.pages.classroom.parts import plan
from dashboard.room import action
from dashboard.services import Services
from model.teaching.classroom import limits
from model.teaching.classroom.rooms import Room, shared_rooms
from model.teaching.game.reading import built_in
from model.words import count

_ALONE = ["No phone can reach this server. Start it with ", html.Code("nordloss serve --host 0.0.0.0")]


def _card(title: str, text: Any, way_in: Any) -> html.Section:
    return html.Section([html.H3(title), html.P(text), way_in])


def start(services: Services, missing: str = "") -> html.Div:
    is_host = visitor.is_host(services)
    join = html.A(
        "Join a room", href=f"{visitor.JOIN}?room=", className="button" + " primary" * (not is_host)
    )
    cards = [_card("Take part", "All you need is the code on the lecturer’s screen, and a nickname.", join)]
    if is_host:
        text = "The projector shows a code. Students join from their phones, with no account."
        cards.insert(
            0, _card("Teach a class", text, action("Open a room", "open", "button primary", id="class-open"))
        )
        text = "Play the market game against simple bidders, with a phone beside the projector’s picture."
        cards.insert(1, _card("Rehearse", text, action("Play alone", "rehearse", id="class-rehearse")))
    else:
        text = (
            "This server is shared, so only its host can open a room. It prints the host’s link as it starts."
        )
        cards.append(_card("Teach a class", text, None))
    about = [
        "They vote on the predictions in ",
        link("the lessons", "/learn"),
        ", hand in exercises, and bid power plants in a market game with losses.",
    ]
    rooms = [_listed(room) for room in shared_rooms().all()] if is_host else []
    gone = f"There is no room “{missing[:20]}”. It may have been deleted."
    return html.Div(
        [
            notice(gone) if missing and is_host else None,
            lead("Let the class take part", about),
            html.Div(cards, className="class-cards"),
            _section("Your rooms", html.Ul(rooms, className="class-rooms")) if rooms else None,
            _section("Each round of the game changes one rule", plan(built_in())),
        ],
        className="class-start",
    )


def _section(headline: str, body: Any) -> html.Section:
    return html.Section([html.H2(headline, className="headline"), body], className="section")


def _listed(room: Room) -> html.Li:
    status = room.status()
    opened = datetime.fromtimestamp(status.opened)
    what = "A rehearsal" if status.rehearsal else count(len(room.players()), "player")
    way_in = link(room.code, room=room.code, show="game" if status.rehearsal else None, className="room-code")
    return html.Li([way_in, html.Span(f"{what}, opened {opened.day} {opened:%B %Y, %H:%M}"), _delete(room)])


def _delete(room: Room) -> html.Button:
    question = f"Delete room {room.code} with its players, votes, hand-ins and bids? This cannot be undone."
    return action("Delete the room", "delete", "class-quiet class-danger", room=room.code, confirm=question)


def join_screen(services: Services, room: Room) -> html.Div:
    steps = [
        html.H2(["Scan the code, or go to ", html.B(visitor.typed_address(services))]),
        html.P(room.code, id="class-code", className="room-code"),
        None if services.site.shared else notice(_ALONE, "info"),
        html.Div(id="class-live"),
    ]
    return html.Div([visitor.qr_code(services, room), html.Div(steps)], className="class-join-screen")


def arrivals(room: Room) -> list[Any]:
    players = room.players()
    state = f"{count(len(players), 'player')} here" if players else "Nobody is here yet"
    names = html.Ul([html.Li(each.name) for each in reversed(players)], className="class-names")
    return [html.P(state + ", and the room is locked" * room.status().locked, className="class-count"), names]


def players(room: Room) -> list[Any]:
    seats, locked, games = room.players(), room.status().locked, room.games()

    def entry(seat: int, name: str) -> html.Li:
        question = f"Remove {name}, with their votes and hand-ins?"
        rename = action(
            "Rename", "rename", "class-quiet", seat=seat, prompt=f"A new nickname for {name}", text=name
        )
        remove = action("Remove", "remove", "class-quiet class-danger", seat=seat, confirm=question)
        return html.Li([html.B(name), rename, remove])

    def sheet(name: str, label: str, **more: int) -> html.A:
        query = urlencode({"room": room.code, **more})
        return html.A(label, href=f"{visitor.HOME}/{name}.csv?{query}", className="button with-icon")

    tools = [
        sheet("hand-ins", f"Hand-ins ({sum(room.handed_in().values())})"),
        sheet("votes", "Votes"),
        *(
            sheet("bids", f"Bids of game {n}" if games[1:] else "Bids", game=id)
            for n, id in enumerate(games, 1)
        ),
        action("Unlock the room" if locked else "Lock the room", "lock", locked=not locked),
        _delete(room),
    ]
    about = (
        "The room is locked, so nobody else can join."
        if locked
        else f"It has seats for {limits.MOST_PLAYERS}."
    )
    return [
        lead(
            f"{count(len(seats), 'player')} in room {room.code}", f"{about} The buttons save its work as CSV."
        ),
        html.Div(tools, className="class-tools"),
        html.Ul([entry(each.id, each.name) for each in seats], className="class-players"),
    ]


def bar(services: Services, room: Room, shown: str) -> html.Nav:
    def entry(name: str, label: str) -> html.A:
        current = attributes("aria", current="page" if name == shown else None)
        return html.A(label, id=f"class-show-{name}", **sets(show=name, round=None, rule=None), **current)

    join = html.Span([f"{visitor.typed_address(services)} ", html.B(room.code, className="room-code")])
    # The lessons put their questions to the class's room, so a rehearsal does not lead to them.
    alone = room.status().rehearsal
    return html.Nav(
        [
            html.A("All rooms", **sets(room=None, show=None, round=None, rule=None)),
            *([] if alone else [entry("door", "Join"), html.A("Lessons", **sets("/learn"))]),
            entry("game", "Game"),
            entry("debrief", "Debrief"),
            entry("players", "Players"),
            html.P("A rehearsal" if alone else [join, html.Span(className="room-count")]),
        ],
        className="class-bar",
        **attributes("aria", label="This room"),
    )
