"""A seated student hands in exercises. `hand-in.js` posts them to a plain route, and again if need be."""

from __future__ import annotations

from urllib.parse import urlencode

from dash import Dash, Input, dcc, html
from flask import Response, jsonify

from dashboard import room as visitor
from dashboard.components.links import attributes
from dashboard.hosting.wire import UNREADABLE, RefusedError, blueprint, given
from dashboard.pages.learn import address
from dashboard.pages.learn.address import ANSWER, NONE, WORKED
from dashboard.pages.learn.course import HOME, Course, path_of
from dashboard.pages.learn.live import ASKED, exercise_key
from dashboard.services import Services
from dashboard.state import View
from model.errors import NordlossError
from model.teaching.classroom.limits import LONGEST_SENTENCE, PHONE_RATE, Rate
from model.teaching.classroom.records import HandIn
from model.teaching.classroom.rooms import Seat
from model.teaching.lessons.cleared import ClearedLesson
from model.teaching.lessons.lesson import Lesson
from model.teaching.lessons.marking import mark

STORED = Input("learn-stored", "data")  # `hand-in.js` sets it when the server has taken a hand-in


def owes_sentence(key: str, services: Services) -> bool:
    """Whether this is a student in a room who has not yet explained the exercise in their own words."""
    seat = None if visitor.hosted(services) else visitor.seat()
    if seat is None:
        return False
    handed = seat.hand_ins().get(key)
    return not (handed and handed.sentence)


def form(lesson: Lesson) -> html.Div | None:
    """Each exercise has its own box, so that a sentence outlasts a look at another."""
    seat = visitor.seat()
    if seat is None or not lesson.exercises:
        return None
    handed = seat.hand_ins()

    def box(number: int) -> html.Label:
        key = exercise_key(lesson, number)
        before = handed.get(key)
        sentence = before.sentence if before else ""
        typed = dcc.Textarea(
            id=f"learn-sentence-{number}",
            value=sentence,
            maxLength=LONGEST_SENTENCE,
            rows=2,
            persistence=f"{seat.id} {key}",  # the projector may call the phone away in mid-sentence
            persistence_type="session",
        )
        about = attributes(key=key, exercise=number, code=seat.code)
        stored = attributes(said=_status(seat, before), held="yes" if before else None, sentence=sentence)
        return html.Label(["Why? Say it in a sentence.", typed], hidden=True, **about, **stored)

    button = html.Button("Hand in", id="learn-hand-in", className="button primary")
    status = html.Span(id="learn-handed", role="status")
    boxes = map(box, range(1, len(lesson.exercises) + 1))
    return html.Div([*boxes, html.P([button, status])], className="learn-form")


def _status(seat: Seat, handed: HandIn | None) -> str:
    return f"{seat.name} has handed in: {handed.answer}" if handed else f"as {seat.name}"


def register(course: Course, app: Dash, services: Services) -> None:
    app.clientside_callback("(url) => { nordloss.handIn.show(url); }", ASKED)
    routes, pace = blueprint("hand_in"), Rate(*PHONE_RATE)

    @routes.post(f"{HOME}/hand-in")
    def receive() -> Response:
        seat = visitor.seat(given("room", str))
        if seat is None:
            raise RefusedError("You are no longer in a room. Copy your sentence, and join again.")
        pace.spend(seat.id)
        path, query = given("path", str), given("query", dict)
        lesson = course.at(path)
        if lesson is None or not all(isinstance(text, str) for text in query.values()):
            raise NordlossError(UNREADABLE)
        view = services.view({"path": path, "query": query})
        if (number := view[address.exercise(lesson)]) == NONE:
            raise NordlossError(UNREADABLE)
        _store(seat, lesson, int(number), given("sentence", str), view, services)
        return jsonify(said=_status(seat, seat.hand_ins().get(exercise_key(lesson, number))))

    app.server.register_blueprint(routes)


def _store(seat: Seat, lesson: Lesson, number: int, sentence: str, view: View, services: Services) -> None:
    """The server marks it, and writes the link from the values that it has checked."""
    exercise, position = lesson.exercises[number - 1], address.position(lesson, view)
    now = ClearedLesson(services.engine, lesson, position)
    marked = mark(exercise, view[ANSWER], now)
    moved = address.moving(lesson, {name: at for name, at in position.items() if at != lesson.start[name]})
    query = {"exercise": number, **moved, ANSWER.name: "sliders" if exercise.goal else view[ANSWER]}
    query[WORKED.name] = "yes" if view[WORKED] == "yes" else None
    path = f"{path_of(lesson)}?{urlencode({name: each for name, each in query.items() if each is not None})}"
    question = now.at(exercise.move).said(exercise.text)
    seat.hand_in(
        exercise_key(lesson, number),
        question,
        marked.given,
        marked.right,
        sentence,
        services.site.address(path),
    )
