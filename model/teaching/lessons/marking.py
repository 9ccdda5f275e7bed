"""A student's answer to an exercise, against the model."""

from __future__ import annotations

import re
from dataclasses import dataclass

from model.errors import NordlossError
from model.teaching.lessons.cleared import ClearedLesson, Value
from model.teaching.lessons.lesson import Exercise
from model.teaching.lessons.text import SLIDER, read_reference

_TYPED = re.compile(r"(?:about|[~≈])?(€?)([+-]?[\d.,]*\d)\.?(.*)", re.IGNORECASE)
_SIZES = ("flow", "physical_flow", "gap")  # pictures draw them with a sign, which only tells the direction


@dataclass(frozen=True)
class Mark:
    right: bool
    given: str  # the answer in words
    hint: str = ""


def mark(exercise: Exercise, answer: str, now: ClearedLesson) -> Mark:
    """`answer` is a choice's number or a typed amount. A goal is answered by the sliders of `now`.

    What is no answer at all raises a NordlossError that says what to give.
    """
    if exercise.goal:
        return _sliders(exercise, now)
    asked = now.at(exercise.move)
    if exercise.asks:
        is_size = exercise.asks.quantity in _SIZES and not exercise.asks.less
        return _amount(answer, asked.value(exercise.asks), exercise.within, is_size=is_size)
    choices = {str(number): each for number, each in enumerate(exercise.choices, start=1)}
    if answer not in choices:
        raise NordlossError("Pick one of the choices.")
    return Mark(int(answer) == now.right_choice(exercise), asked.said(choices[answer].text))


def _sliders(exercise: Exercise, now: ClearedLesson) -> Mark:
    def shown(cleared: ClearedLesson, name: str) -> str:
        return f"{now.lesson.sliders[name].label}: {cleared.value(read_reference(f'{SLIDER}.{name}'))}"

    moved = [name for name, start in now.lesson.start.items() if now.position[name] != start]
    given = "; ".join(shown(now, name) for name in dict.fromkeys([*exercise.move, *moved]))
    if stray := [shown(now.at({}), name) for name in moved if name not in exercise.move]:
        return Mark(False, given, f"Put the other sliders back. {'; '.join(stray)}.")
    return Mark(now.holds(exercise.goal), given, "Go on moving the sliders.")


def _amount(answer: str, true: Value, within: float | None, *, is_size: bool) -> Mark:
    """It may miss by `within`, or else by one in the last digit. The figure that the page prints is right."""
    amount, margin = float(true.amount), (10.0**-true.digits if within is None else within) + 1e-9
    typed = _TYPED.fullmatch(re.sub(r"\s", "", answer).replace("−", "-").replace("–", "-"))
    readings = _readings(typed[2]) if typed else []
    unit = (typed[1] + typed[3]).casefold().replace("eur", "€") if typed else ""
    if not readings or unit not in ("", true.unit.casefold(), true.unit.casefold().partition("/")[0]):
        raise NordlossError(f"Write one number, in {true.unit}.")
    nearest = min((abs(each) if is_size else each for each in readings), key=lambda each: abs(each - amount))
    given = f"{nearest:.10g} {true.unit}"
    printed = float(re.sub(r"[^\d.-]", "", str(true).replace("−", "-")))
    if abs(nearest - amount) <= margin or nearest == printed:
        return Mark(True, given)
    if abs(nearest + amount) <= margin:
        return Mark(False, given, "Look at the sign.")
    return Mark(False, given, "That is too high." if nearest > amount else "That is too low.")


def _readings(digits: str) -> list[float]:
    """With a decimal point and with a decimal comma, as Oslo and London read 49,500 differently."""
    return [
        float(digits.replace(group, "").replace(point, "."))
        for group, point in (",.", ".,")
        if re.fullmatch(rf"[+-]?(\d*|[1-9]\d{{0,2}}([{group}]\d{{3}})+)([{point}]\d+)?", digits)
    ]
