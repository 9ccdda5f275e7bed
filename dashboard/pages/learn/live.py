"""A lesson in a class's room: the host's screen takes the vote, and shows the hand-ins.

Without a room, nothing here shows.
"""

from __future__ import annotations

from collections import Counter
from typing import Any

from dash import Dash, Input, Output, html
from dash.exceptions import PreventUpdate

from dashboard import room as visitor
from dashboard.components import sets
from dashboard.components.links import attributes
from dashboard.pages.learn import address
from dashboard.pages.learn.address import NONE, WORKED
from dashboard.pages.learn.course import Course, path_of
from dashboard.services import Services
from dashboard.state import Url
from model.teaching.classroom.records import ClassPoll
from model.teaching.classroom.rooms import Room
from model.teaching.lessons.cleared import ClearedLesson
from model.teaching.lessons.lesson import Lesson
from model.words import count

ASKED = Input("learn-asked", "data")  # the URL, once the card has put its question to the room


def exercise_key(lesson: Lesson, exercise: object) -> str:
    return f"{lesson.name} {exercise}"


def put(asked: ClearedLesson, services: Services, *, revealed: bool) -> list[int]:
    """Makes the phones follow the host's screen. It gives the votes, once the answer is revealed."""
    room, lesson = visitor.hosted(services), asked.lesson
    if room is None:
        return []
    question = lesson.question
    choices = tuple(asked.said(each.text) for each in question.choices)
    room.ask(ClassPoll(lesson.name, lesson.title, asked.said(question.text), choices, path_of(lesson)))
    if not revealed:
        return []
    room.reveal(lesson.name, asked.right_choice(question), asked.said(question.answer))
    return room.tally(lesson.name)


def is_voting(lesson: Lesson, services: Services) -> bool:
    """Whether this is a student whose class is voting on the lesson, so that a click would only spoil it."""
    seat = None if visitor.hosted(services) else visitor.seat()
    return seat is not None and seat.room.is_voting(lesson.name)


def put_exercise(lesson: Lesson, exercise: str, services: Services) -> None:
    if room := visitor.hosted(services):
        room.set_exercise(f"{path_of(lesson)}?exercise={exercise}")


def note_shown(key: str, services: Services, *, found: bool = False) -> None:
    """An answer is on this screen. All see the projector's. One that a student `found` does not count."""
    if room := visitor.hosted(services):
        room.note_shown(key)
    elif not found and (seat := visitor.seat()):
        seat.note_shown(key)


def badge(services: Services) -> html.Div | None:
    room = visitor.hosted(services)
    return html.Div([visitor.badge(services, room), html.Div(id="learn-hand-ins")]) if room else None


def register(course: Course, app: Dash, services: Services) -> None:
    @app.callback(Output("learn-room", "children"), ASKED, visitor.PULSE)
    def follow(url: Url | None, _: Any) -> Any:
        if url is None or (lesson := course.at(url["path"])) is None:
            raise PreventUpdate
        view = services.view(url)
        exercise, revealed = view[address.exercise(lesson)], view[address.guess(lesson)] != NONE
        if room := visitor.hosted(services):
            return _turnout(room, lesson, exercise, revealed=revealed)
        if seat := visitor.seat():
            voting = exercise == NONE and not revealed and is_voting(lesson, services)
            words = "Vote with your class" if voting else f"Back to room {seat.code}"
            return html.A(words, href=f"{visitor.JOIN}?room={seat.code}")
        return None

    @app.callback(Output("learn-hand-ins", "children"), ASKED, visitor.PULSE)
    def project(url: Url | None, _: Any) -> Any:
        if url is None or (lesson := course.at(url["path"])) is None:
            raise PreventUpdate
        view, room = services.view(url), visitor.hosted(services)
        exercise = view[address.exercise(lesson)]
        if room is None or exercise == NONE or view[address.hand_ins(lesson)] != exercise:
            return None
        return _hand_ins(room, exercise_key(lesson, exercise), marked=view[WORKED] == "yes")


def _hand_ins(room: Room, key: str, *, marked: bool) -> html.Section:
    """It names nobody. The marks wait for the worked answer, since some may still be at work."""
    handed = room.hand_ins(key)
    right = [each.answer for each in handed if marked and each.correct]
    headline = f"{len(handed)} of {len(room.players())} handed in"
    if marked and handed:
        headline += f", and {len(right)} had it right"
    buttons = [
        html.A("Save with names", href=f"{visitor.HOME}/hand-ins.csv?room={room.code}"),
        html.Button("Close", className="button", **sets(**{"hand-ins": None})),
    ]
    answers = [
        html.Li(
            [html.Span(answer + " ✓" * (answer in right)), html.B(str(times))],
            style={"--share": f"{times / len(handed):.0%}"},
        )
        for answer, times in Counter(each.answer for each in handed).most_common()
    ]
    sentences = [html.Li([each.sentence, html.Small(each.answer)]) for each in handed if each.sentence]
    return html.Section(
        [
            html.Header([html.H2(headline), *buttons]),
            html.P(handed[0].question if handed else "Hand-ins appear here as they come, without names."),
            html.Ul(answers, className="room-answers", **attributes("aria", label="Answers")),
            html.Ul(sentences, className="room-sentences", **attributes("aria", label="Sentences")),
        ],
        className="room-hand-ins",
    )


def _turnout(room: Room, lesson: Lesson, exercise: str, *, revealed: bool) -> Any:
    """Before the reveal it gives only the number, so that no vote follows the crowd."""
    players = len(room.players())
    if exercise != NONE:
        handed = room.handed_in().get(exercise_key(lesson, exercise), 0)
        return html.A(f"{handed} of {players} handed in", **sets(**{"hand-ins": exercise}))
    votes, asked = sum(room.tally(lesson.name)), room.question()
    if revealed or asked is None or asked.key != lesson.name or asked.right is None:
        return html.B(f"{votes} of {players} voted")
    question = f"Delete {count(votes, 'vote')} and ask the class again? This cannot be undone."
    again = visitor.action("Vote afresh", "reopen", "", id="learn-reopen", key=lesson.name, confirm=question)
    return ["The vote has closed. ", again]
