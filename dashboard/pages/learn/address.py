"""A lesson's URL parameters."""

from __future__ import annotations

from typing import Any

from dashboard.figures.lessons.limits import VIEWS
from dashboard.pages.learn.course import PRESENT
from dashboard.state import Parameter, View, choice_parameter, read_number
from model.errors import NordlossError
from model.teaching.lessons.lesson import Lesson, Position, Slider
from model.teaching.lessons.text import SLIDER

NONE, SHOWN = "none", "shown"
LONGEST_ANSWER = 40


def _answer(text: str) -> str:
    if len(text) > LONGEST_ANSWER:
        raise NordlossError(f"Give {LONGEST_ANSWER} characters at most.")
    return text.strip()


READ = choice_parameter("read", ("words", "symbols"))
PICTURE = choice_parameter("picture", tuple(VIEWS))
ANSWER = Parameter("answer", lambda text, _: _answer(text), lambda _: "")
WORKED = choice_parameter("worked", ("no", "yes"))


def guess(lesson: Lesson) -> Parameter[str]:
    return choice_parameter("guess", (NONE, SHOWN, *map(str, range(1, len(lesson.question.choices) + 1))))


def exercise(lesson: Lesson) -> Parameter[str]:
    return choice_parameter("exercise", (NONE, *map(str, range(1, len(lesson.exercises) + 1))))


def hand_ins(lesson: Lesson) -> Parameter[str]:
    """It names the exercise, so that the next one does not open with its hand-ins on the projector."""
    return choice_parameter("hand-ins", (NONE, *map(str, range(1, len(lesson.exercises) + 1))))


def slider(each: Slider) -> Parameter[float]:
    return Parameter(
        f"{SLIDER}.{each.name}", lambda text, _: each.stop(read_number(text)), lambda _: each.start
    )


def parameters(lesson: Lesson) -> tuple[Parameter[Any], ...]:
    asking = (guess(lesson), exercise(lesson), hand_ins(lesson), ANSWER, WORKED)
    return (PRESENT, READ, PICTURE, *asking, *map(slider, lesson.sliders.values()))


def position(lesson: Lesson, view: View) -> dict[str, float]:
    return {name: view[slider(each)] for name, each in lesson.sliders.items()}


def moving(lesson: Lesson, move: Position) -> dict[str, str | None]:
    """The changes that put these sliders there, and all others at their start."""
    return {f"{SLIDER}.{name}": f"{move[name]:g}" if name in move else None for name in lesson.sliders}
