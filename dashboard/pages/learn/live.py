"""A lesson in a class's room: the host's screen takes the vote, and a seated student hands in exercises.

Without a room, nothing here shows.
"""

from __future__ import annotations

from typing import Any
from urllib.parse import urlencode

from dash import ALL, Dash, Input, Output, State, ctx, dcc, html
from dash.exceptions import PreventUpdate

from dashboard import room as visitor
from dashboard.components import link
from dashboard.pages.learn import address
from dashboard.pages.learn.address import ANSWER, NONE, WORKED
from dashboard.pages.learn.course import Course, path_of
from dashboard.services import Services
from dashboard.state import Url, View
from model.errors import NordlossError
from model.teaching.classroom.limits import LONGEST_SENTENCE
from model.teaching.classroom.records import Question
from model.teaching.classroom.rooms import Room, Seat
from model.teaching.lessons.lesson import Lesson
from model.teaching.lessons.marking import mark
from model.teaching.lessons.trial import Trial
from model.words import count

ASKED = Input("learn-asked", "data")  # the URL, once the card has put its question to the room

_SENTENCES = {"learn-sentence": ALL}


def _key(lesson: Lesson, exercise: object) -> str:
    return f"{lesson.name} {exercise}"


def put(asked: Trial, services: Services, *, revealed: bool) -> list[int]:
    """Makes the phones follow the host's screen. It gives the votes, once the answer is revealed."""
    room, lesson = visitor.hosted(services), asked.lesson
    if room is None:
        return []
    question = lesson.question
    choices = tuple(asked.said(each.text) for each in question.choices)
    room.ask(Question(lesson.name, lesson.title, asked.said(question.text), choices, path_of(lesson)))
    if not revealed:
        return []
    room.reveal(lesson.name, asked.right_choice(question), asked.said(question.answer))
    return room.tally(lesson.name)


def is_voting(lesson: Lesson, services: Services) -> bool:
    """Whether this is a student whose class is voting on the lesson, so that a click would only spoil it."""
    seat = None if visitor.hosted(services) else visitor.seat()
    asked = seat and seat.room.question()
    return bool(asked and asked.key == lesson.name and asked.right is None)


def badge(services: Services) -> html.Div | None:
    room = visitor.hosted(services)
    return visitor.badge(services, room) if room else None


def form(lesson: Lesson) -> html.Div | None:
    """Each exercise has its own box, so that a sentence outlasts a look at another."""
    seat = visitor.seat()
    if seat is None or not lesson.exercises:
        return None
    handed = seat.hand_ins()

    def box(number: int) -> html.Label:
        before = handed.get(_key(lesson, number))
        sentence = dcc.Textarea(
            id={"learn-sentence": number},
            value=before.sentence if before else "",
            maxLength=LONGEST_SENTENCE,
            rows=2,
        )
        return html.Label(["Why? Say it in a sentence.", sentence], id={"learn-why": number}, hidden=True)

    button = html.Button("Hand in", id="learn-hand-in", className="button primary")
    status = html.Span(id="learn-handed", role="status")
    boxes = map(box, range(1, len(lesson.exercises) + 1))
    return html.Div([*boxes, html.P([button, status])], className="learn-form")


def register(course: Course, app: Dash, services: Services) -> None:
    def opened(url: Url | None) -> tuple[View, Lesson, str]:
        if url is None or (lesson := course.at(url["path"])) is None:
            raise PreventUpdate
        view = services.view(url)
        return view, lesson, view[address.exercise(lesson)]

    @app.callback(
        Output("learn-room", "children"),
        ASKED,
        visitor.PULSE,
        Input("learn-reopen", "n_clicks", allow_optional=True),
    )
    def follow(url: Url | None, _: Any, clicks: int | None) -> Any:
        view, lesson, exercise = opened(url)
        revealed = view[address.guess(lesson)] != NONE
        if room := visitor.hosted(services):
            if clicks and "learn-reopen.n_clicks" in ctx.triggered_prop_ids:
                room.reopen(lesson.name)
            return _turnout(room, lesson, exercise, revealed=revealed)
        if seat := visitor.seat():
            voting = exercise == NONE and not revealed and is_voting(lesson, services)
            words = "Vote with your class" if voting else f"Back to room {seat.code}"
            return html.A(words, href=f"{visitor.JOIN}?room={seat.code}")
        return None

    @app.callback(
        Output("learn-handed", "children"),
        Output({"learn-why": ALL}, "hidden"),
        ASKED,
        Input("learn-hand-in", "n_clicks"),
        State(_SENTENCES, "value"),
        State("url", "data"),
    )
    def hand_in(_: Any, clicks: int | None, sentences: list[str | None], url: Url) -> tuple[Any, list[bool]]:
        view, lesson, exercise = opened(url)
        hidden = [str(number) != exercise for number in range(1, len(sentences) + 1)]
        if exercise == NONE:
            return None, hidden
        try:
            if (seat := visitor.seat()) is None:
                raise NordlossError("You are no longer in a room. Copy your sentence, and join again.")
            if clicks and "learn-hand-in.n_clicks" in ctx.triggered_prop_ids:
                _hand_in(seat, lesson, int(exercise), sentences[int(exercise) - 1] or "", view, services)
        except NordlossError as error:
            return html.Span(f"Not handed in. {error}", className="learn-refused"), hidden
        handed = seat.hand_ins().get(_key(lesson, exercise))
        return f"{seat.name} has handed in: {handed.answer}" if handed else f"as {seat.name}", hidden


def _turnout(room: Room, lesson: Lesson, exercise: str, *, revealed: bool) -> Any:
    """Before the reveal it gives only the number, so that no vote follows the crowd."""
    players = len(room.players())
    if exercise != NONE:
        handed = room.handed_in().get(_key(lesson, exercise), 0)
        return link(f"{handed} of {players} handed in", visitor.HOME, room=room.code, show="players")
    votes, asked = sum(room.tally(lesson.name)), room.question()
    if revealed or asked is None or asked.key != lesson.name or asked.right is None:
        return html.B(f"{votes} of {players} voted")
    forgets = f"This forgets {count(votes, 'vote')}"
    return ["The vote has closed. ", html.Button("Vote afresh", id="learn-reopen", title=forgets)]


def _hand_in(seat: Seat, lesson: Lesson, number: int, sentence: str, view: View, services: Services) -> None:
    """The server marks it, and writes the link from the values that it has checked."""
    exercise, position = lesson.exercises[number - 1], address.position(lesson, view)
    now = Trial(services.engine, lesson, position)
    marked = mark(exercise, view[ANSWER], now)
    moved = address.moving(lesson, {name: at for name, at in position.items() if at != lesson.start[name]})
    query = {"exercise": number, **moved, ANSWER.name: "sliders" if exercise.goal else view[ANSWER]}
    query[WORKED.name] = "yes" if view[WORKED] == "yes" else None
    path = f"{path_of(lesson)}?{urlencode({name: each for name, each in query.items() if each is not None})}"
    question = now.at(exercise.move).said(exercise.text)
    seat.hand_in(
        _key(lesson, number), question, marked.given, marked.right, sentence, services.site.address(path)
    )
