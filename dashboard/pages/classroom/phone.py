"""`/join`: a player's phone. It asks every second whether its screen has changed, which one row tells."""

from __future__ import annotations

import secrets
from functools import cache
from typing import Any

from flask import Blueprint, Response, jsonify, make_response, render_template, request

from dashboard import room as visitor
from dashboard.pages.classroom.wire import BURST, PER_SECOND, RefusedError, blueprint, given
from dashboard.services import Services
from model.errors import NordlossError
from model.home import bundled
from model.teaching.classroom import limits
from model.teaching.classroom.limits import Rate
from model.teaching.classroom.rooms import CODE_LENGTH, Seat, shared_rooms

JOINS_PER_SECOND, JOINS_BURST = 10, 400  # from all phones together, which may share one address


@cache
def _asset(name: str) -> str:
    return (bundled("assets") / "phone" / name).read_text("utf-8")


def routes(services: Services) -> Blueprint:
    phone, pace, joins = blueprint("phone"), Rate(PER_SECOND, BURST), Rate(JOINS_PER_SECOND, JOINS_BURST)
    run = secrets.token_hex(3)  # after a restart every phone draws afresh

    def screen(seat: Seat | None, code: str = "") -> dict[str, Any]:
        if seat is None:
            sizes = {"code_length": CODE_LENGTH, "name_length": limits.LONGEST_NAME}
            return {"html": render_template("join.html", code=code[:CODE_LENGTH].upper(), **sizes)}
        asked = seat.room.question()
        shown = {"seat": seat, "asked": asked, "voted": asked and seat.voted(asked.key)}
        return {
            "room": seat.code,
            "version": f"{run}.{seat.version}",
            "html": render_template("seat.html", **shown),
        }

    def own_seat() -> Seat:
        seat = visitor.seat(given("room", str))
        if seat is None:
            raise RefusedError("You are no longer in this room. Join it again.")
        pace.spend(seat.id)
        return seat

    def done(seat: Seat) -> Response:
        return jsonify(screen(visitor.seat(seat.code), seat.code))

    @phone.get(visitor.JOIN)
    def page() -> Response:
        code = request.args.get("room")
        try:
            first = screen(None if code == "" else visitor.seat(code or ""), code or "")
        except NordlossError as error:
            first = screen(None) | {"error": str(error)}
        response = make_response(render_template("phone.html", first=first, asset=_asset))
        # The token comes before the seat, so that a join which is sent twice is known for the same phone's.
        visitor.remember(
            response, visitor.TOKEN, request.cookies.get(visitor.TOKEN) or secrets.token_urlsafe(18)
        )
        return response

    @phone.get(f"{visitor.JOIN}/state")
    def state() -> Response:
        seat = visitor.seat(request.args.get("room", ""))
        if seat is None:
            return jsonify(
                screen(None) | {"error": "You are no longer in that room, or it has been deleted."}
            )
        pace.spend(seat.id)
        if request.args.get("version") == f"{run}.{seat.version}":
            return Response(status=204)
        return jsonify(screen(seat))

    @phone.post(f"{visitor.JOIN}/enter")
    def enter() -> Response:
        token = request.cookies.get(visitor.TOKEN)
        if not token:
            raise RefusedError("A cookie keeps your seat. Allow cookies for this page, then reload it.")
        pace.spend(hash(token))
        joins.spend(None)
        return done(shared_rooms().get(given("code", str)).join(token, given("name", str)))

    @phone.post(f"{visitor.JOIN}/vote")
    def vote() -> Response:
        seat = own_seat()
        seat.vote(given("key", str), given("choice", int))
        return done(seat)

    return phone
