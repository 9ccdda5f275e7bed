"""The host's routes: the link that makes a browser the host, what it can do, and what it can save."""

from __future__ import annotations

from io import BytesIO
from typing import Any

from flask import Blueprint, Response, abort, jsonify, make_response, redirect, request, send_file

from dashboard import room as visitor
from dashboard.hosting.wire import RefusedError, blueprint, given
from dashboard.pages.classroom import debrief
from dashboard.pages.classroom.parts import linked_play
from dashboard.services import Services
from model.runs.engine import Engine
from model.teaching.classroom.limits import HOST_RATE, Rate
from model.teaching.classroom.rooms import Room, shared_rooms
from model.teaching.classroom.sheets import hand_ins_csv, votes_csv
from model.teaching.game.play import Play
from model.teaching.game.reading import BUILT_IN, built_in, read_game

_HOSTS_ONLY = "Only the host can do that. Open the host’s link, which the server prints as it starts."
_LATEST = {"round": None, "rule": None}


def routes(services: Services) -> Blueprint:
    host, pace, engine = blueprint("host"), Rate(*HOST_RATE), services.engine

    def named_room() -> Room:
        return shared_rooms().get(request.args.get("room", ""))

    @host.before_request
    def check() -> None:
        if request.endpoint != "host.link":
            if not visitor.is_host(services):
                raise RefusedError(_HOSTS_ONLY)
            pace.spend(None)

    @host.get(f"{visitor.HOME}/host")
    def link() -> Response:
        """The key moves into a cookie, so that it is never on the projector."""
        key = request.args.get("key", "")
        if not visitor.is_key(key):
            text = "This is not the host’s link. Copy it again from what the server printed as it started."
            return Response(text, 403, mimetype="text/plain")
        response = make_response(redirect(visitor.HOME))
        visitor.remember(response, visitor.KEY, key)
        return response

    @host.get(f"{visitor.HOME}/pulse")
    def pulse() -> Response:
        room = named_room()
        status, play = room.status(), Play.of(room, engine)
        facts: dict[str, float] = {
            "version": status.version,
            "stage": status.stage,
            "players": len(room.players()),
        }
        if play and play.bidding:
            facts["bids"], facts["teams"] = play.progress()
            facts["left"] = play.seconds_left()
        response = jsonify(facts)
        if not status.rehearsal:
            visitor.remember(response, visitor.HOSTED, room.code)
        return response

    @host.post(f"{visitor.HOME}/do")
    def act() -> Response:
        """The answer holds the parameters that the page should change."""
        action = given("do", str)
        if action == "open":
            return jsonify(room=shared_rooms().open().code)
        if action == "rehearse":
            token = visitor.token()
            room = shared_rooms().rehearsal(token)
            Play.start(room, engine, built_in(), rehearsal=True)
            response = jsonify(room=room.code, show="game")
            visitor.remember(response, visitor.TOKEN, token)
            return response
        return jsonify(_act(action, shared_rooms().get(given("room", str)), engine))

    @host.get(f"{visitor.HOME}/<any('hand-ins', votes, bids):sheet>.csv")
    def save(sheet: str) -> Response:
        room = named_room()
        if sheet == "bids":
            content = linked_play(room, engine).csv()
        else:
            content = votes_csv(room) if sheet == "votes" else hand_ins_csv(room)
        return send_file(BytesIO(content), "text/csv", True, f"{room.code}-{sheet}.csv")

    @host.get(f"{visitor.HOME}/debrief")
    def project_debrief() -> str:
        return debrief.page(linked_play(named_room(), engine), projected=True)

    @host.get(f"{visitor.HOME}/debrief.html")
    def save_debrief() -> Response:
        return debrief.saved(linked_play(named_room(), engine))

    @host.get(f"{visitor.HOME}/game.toml")
    def game_file() -> Response:
        return send_file(BUILT_IN, "application/toml", True)

    return host


def _act(action: str, room: Room, engine: Engine) -> dict[str, Any]:
    match action:
        case "delete":
            room.delete()
            return {"room": None, "show": None} | _LATEST
        case "lock":
            room.lock(given("locked", bool))
        case "rename":
            room.rename(given("seat", int), given("text", str))
        case "remove":
            room.remove(given("seat", int))
        case "reopen":
            room.reopen(given("key", str))
        case "withdraw":
            room.withdraw()
        case "start":
            before, game = Play.of(room, engine), built_in()
            if "file" in request.get_json():
                game = read_game(given("text", str), given("file", str))
            elif before and "again" in request.get_json():
                game = before.game
            rehearsal = room.status().rehearsal or bool(before and before.rehearsal)
            Play.start(room, engine, game, rehearsal=rehearsal)
            return _LATEST
        case "close":
            Play.latest(room, engine, given("game", int)).close(given("round", int))
            return _LATEST
        case "advance":
            Play.latest(room, engine, given("game", int)).advance(given("round", int))
            return _LATEST
        case "end":
            Play.latest(room, engine, given("game", int)).end()
            return _LATEST
        case _:
            abort(400)
    return {}
