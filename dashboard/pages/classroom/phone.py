"""`/join`: a player's phone. It keeps asking whether its screen has changed, which one row tells."""

from __future__ import annotations

import secrets
from functools import cache
from typing import Any

from flask import Blueprint, Response, jsonify, make_response, request

from dashboard import room as visitor
from dashboard.hosting.wire import UNREADABLE, RefusedError, blueprint, given
from dashboard.pages.classroom import debrief, team
from dashboard.pages.classroom.parts import linked_play, render
from dashboard.services import Services
from model.errors import NordlossError
from model.home import bundled
from model.teaching.classroom import limits
from model.teaching.classroom.limits import Rate
from model.teaching.classroom.records import Asked
from model.teaching.classroom.rooms import CODE_LENGTH, Seat, shared_rooms
from model.teaching.game.bids import Bid, bid_as_read, read_bid
from model.teaching.game.play import Play

_GONE = "You are no longer in that room, or it has been deleted."


@cache
def _asset(name: str) -> str:
    return (bundled("assets") / "phone" / name).read_text("utf-8")


def _join_form(code: str = "") -> dict[str, Any]:
    sizes = {"code_length": CODE_LENGTH, "name_length": limits.LONGEST_NAME}
    return {"html": render("join", code=code[:CODE_LENGTH].upper(), **sizes)}


def _cue(asked: Asked | None, exercise: str | None, play: Play | None) -> dict[str, Any]:
    """The cue changes whenever the projector moves on, which calls back a phone that has wandered off."""
    if asked:
        cue = f"vote {asked.key} {asked.right}"
    else:
        cue = exercise or (f"game {play.id} {play.number} {play.closed} {play.ended}" if play else "room")
    return {"cue": cue, "exercise": exercise}


def _typed_bid(play: Play, number: int, place: int) -> tuple[Bid, str]:
    """The request's bid, and what to say if it was not taken just as typed."""
    plants = play.market(number).plants[place]
    typed = [(given(f"price-{n}", str), given(f"mw-{n}", str)) for n in range(1, len(plants) + 1)]
    bid = read_bid(plants, typed, play.game.price_cap)
    return bid, bid_as_read(plants, typed, bid)


def _boxes(bid: Bid) -> dict[str, str]:
    """What the form's boxes should show of it."""
    prices = {f"price-{n}": f"{offer.price:.2f}" for n, offer in enumerate(bid, 1)}
    return prices | {f"mw-{n}": str(offer.mw) for n, offer in enumerate(bid, 1)}


def routes(services: Services) -> Blueprint:
    phone, engine = blueprint("phone"), services.engine
    pace, joins, trials = Rate(*limits.PHONE_RATE), Rate(*limits.JOIN_RATE), Rate(*limits.TRIAL_RATE)
    run = secrets.token_hex(3)  # after a restart every phone draws afresh

    def screen(seat: Seat, as_read: str = "") -> dict[str, Any]:
        """What the projector shows: a lesson's question or exercise, or else the game."""
        asked, exercise, play = seat.room.question(), seat.room.exercise(), Play.of(seat.room, engine)
        state = {"room": seat.code, "version": f"{run}.{seat.version}"} | _cue(asked, exercise, play)
        shown: dict[str, Any] = {"seat": seat, "asked": asked, "play": play, "as_read": as_read}
        shown |= {"exercise": exercise, "voted": asked and seat.voted(asked.key)}
        if play and not asked and not exercise:
            shown |= {"open": play.bidding and team.bidding(play, seat), "last": team.result(play, seat)}
            state["left"] = play.seconds_left()
        return state | {"html": render("seat", **shown)}

    def own_seat() -> Seat:
        seat = visitor.seat(given("room", str) if request.method == "POST" else request.args.get("room", ""))
        if seat is None:
            raise RefusedError(_GONE)
        pace.spend(seat.id)
        return seat

    def afresh(seat: Seat, as_read: str = "", **more: Any) -> Response:
        now = visitor.seat(seat.code)
        return jsonify(screen(now, as_read) | more if now else _join_form() | {"error": _GONE})

    @phone.get(visitor.JOIN)
    def page() -> Response:
        code = request.args.get("room")
        try:
            seat = None if code == "" else visitor.seat(code or "")
            if seat:
                pace.spend(seat.id)
            first = screen(seat) if seat else _join_form(code or "")
        except NordlossError as error:
            first = _join_form(code or "") | {"error": str(error)}
        response = make_response(render("phone", first=first, asset=_asset))
        # The token comes before the seat, so that a join which is sent twice is known for the same phone's.
        visitor.remember(response, visitor.TOKEN, visitor.token())
        return response

    @phone.get(f"{visitor.JOIN}/state")
    def state() -> Response:
        seat = visitor.seat(request.args.get("room", ""))
        if seat is None:
            return jsonify(_join_form() | {"error": _GONE})
        pace.spend(seat.id)
        if request.args.get("version") == f"{run}.{seat.version}":
            return Response(status=204)
        return jsonify(screen(seat))

    @phone.get(f"{visitor.JOIN}/cue")
    def cue() -> Response:
        room = own_seat().room
        return jsonify(_cue(room.question(), room.exercise(), Play.of(room, engine)))

    @phone.get(f"{visitor.JOIN}/debrief.html")
    def take_home() -> Response:
        seat = own_seat()
        return debrief.saved(linked_play(seat.room, engine), seat)

    @phone.post(f"{visitor.JOIN}/enter")
    def enter() -> Response:
        token = request.cookies.get(visitor.TOKEN)
        if not token:
            raise RefusedError("A cookie keeps your seat. Allow cookies for this page, then reload it.")
        pace.spend(("phone", hash(token)))
        joins.spend(None)
        room = shared_rooms().get(given("code", str))
        with room.store.change():
            seat = room.join(token, given("name", str))
            if play := Play.of(room, engine):
                play.deal()
        return afresh(seat)

    @phone.post(f"{visitor.JOIN}/vote")
    def vote() -> Response:
        seat = own_seat()
        seat.vote(given("key", str), given("choice", int))
        return afresh(seat)

    @phone.post(f"{visitor.JOIN}/bid")
    def bid() -> Response:
        seat, number = own_seat(), given("round", int)
        play = Play.latest(seat.room, engine, given("game", int))
        place = play.place(seat)
        if place is None or not 1 <= number <= play.number or place >= play.places[number - 1]:
            raise NordlossError("You have no plants in that round, or the host has dropped it.")
        offers, as_read = _typed_bid(play, number, place)
        play.bid(seat, number, offers)
        return afresh(seat, as_read, boxes=_boxes(offers))

    @phone.post(f"{visitor.JOIN}/try")
    def attempt() -> Response:
        seat, number = own_seat(), given("round", int)
        play = Play.latest(seat.room, engine, given("game", int))
        played, entry = play.outcome(number), play.entry(seat, number)
        if entry is None:
            raise NordlossError(UNREADABLE)
        other, as_read = _typed_bid(play, number, entry.place)
        trials.spend(seat.id)
        tried = play.attempt(number, entry.place, other)
        change = tried.gain_over(played, entry.place)
        trial = render("trial", sale=team.sales(tried, entry.place), change=change, as_read=as_read)
        return jsonify(trial=trial, boxes=_boxes(other))

    return phone
