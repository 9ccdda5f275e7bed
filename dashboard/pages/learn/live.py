"""A lesson in a class's room: the host's screen takes the vote, and counts the hand-ins.

Without a room, nothing here shows.
"""

from __future__ import annotations

from typing import Any

from dash import Dash, Input, Output, html
from dash.exceptions import PreventUpdate

from dashboard import room as visitor
from dashboard.components import link
from dashboard.pages.learn import address
from dashboard.pages.learn.address import NONE
from dashboard.pages.learn.course import Course, path_of
from dashboard.services import Services
from dashboard.state import Url
from model.teaching.classroom.records import Poll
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
    room.ask(Poll(lesson.name, lesson.title, asked.said(question.text), choices, path_of(lesson)))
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


def _turnout(room: Room, lesson: Lesson, exercise: str, *, revealed: bool) -> Any:
    """Before the reveal it gives only the number, so that no vote follows the crowd."""
    players = len(room.players())
    if exercise != NONE:
        handed = room.handed_in().get(exercise_key(lesson, exercise), 0)
        return link(f"{handed} of {players} handed in", visitor.HOME, room=room.code, show="players")
    votes, asked = sum(room.tally(lesson.name)), room.question()
    if revealed or asked is None or asked.key != lesson.name or asked.right is None:
        return html.B(f"{votes} of {players} voted")
    question = f"Delete {count(votes, 'vote')} and ask the class again? This cannot be undone."
    again = visitor.action("Vote afresh", "reopen", "", id="learn-reopen", key=lesson.name, confirm=question)
    return ["The vote has closed. ", again]
