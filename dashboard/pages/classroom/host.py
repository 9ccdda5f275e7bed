"""The host's routes: the link that makes a browser the host, what it can do, and what it can save."""

from __future__ import annotations

from io import BytesIO
from typing import Any

from flask import Blueprint, Response, abort, jsonify, make_response, redirect, request, send_file

from dashboard import room as visitor
from dashboard.pages.classroom.wire import BURST, PER_SECOND, RefusedError, blueprint, given
from dashboard.services import Services
from model.teaching.classroom.limits import Rate
from model.teaching.classroom.rooms import Room, shared_rooms
from model.teaching.classroom.sheets import hand_ins_csv, votes_csv

HOSTS_ONLY = "Only the host can do that. Open the host’s link, which the server prints as it starts."

_SHEETS = {"hand-ins": hand_ins_csv, "votes": votes_csv}


def routes(services: Services) -> Blueprint:
    host, pace = blueprint("host"), Rate(4 * PER_SECOND, 4 * BURST)

    @host.before_request
    def check() -> None:
        if request.endpoint != "host.link":
            if not visitor.is_host(services):
                raise RefusedError(HOSTS_ONLY)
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
        room = shared_rooms().get(request.args.get("room", ""))
        status = room.status()
        response = jsonify(version=status.version, stage=status.stage, players=len(room.players()))
        visitor.remember(response, visitor.HOSTED, room.code)
        return response

    @host.post(f"{visitor.HOME}/do")
    def act() -> Response:
        """The answer holds the parameters that the page should change."""
        action = given("do", str)
        if action == "open":
            return jsonify(room=shared_rooms().open().code)
        return jsonify(_act(action, shared_rooms().get(given("room", str))))

    @host.get(f"{visitor.HOME}/<any({', '.join(map(repr, _SHEETS))}):sheet>.csv")
    def save(sheet: str) -> Response:
        room = shared_rooms().get(request.args.get("room", ""))
        return send_file(BytesIO(_SHEETS[sheet](room)), "text/csv", True, f"{room.code}-{sheet}.csv")

    return host


def _act(action: str, room: Room) -> dict[str, Any]:
    match action:
        case "delete":
            room.delete()
            return {"room": None, "show": None}
        case "lock":
            room.lock(given("locked", bool))
        case "rename":
            room.rename(given("seat", int), given("text", str))
        case "remove":
            room.remove(given("seat", int))
        case "withdraw":
            room.withdraw()
        case _:
            abort(400)
    return {}
