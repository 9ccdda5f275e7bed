"""The card under a lesson's text: its prediction, or one of its exercises."""

from __future__ import annotations

from collections.abc import Callable, Sequence
from typing import Any

from dash import Dash, Output, dcc, html
from dash.exceptions import PreventUpdate

from dashboard.components import URL, input_box, sets
from dashboard.components.links import attributes
from dashboard.pages.learn import address, hand_in, live, wording
from dashboard.pages.learn.address import ANSWER, NONE, SHOWN, WORKED
from dashboard.pages.learn.course import Course, then
from dashboard.services import Services
from dashboard.state import Url, View
from model.errors import NordlossError
from model.teaching.lessons.cleared import ClearedLesson
from model.teaching.lessons.lesson import Exercise, Lesson, QuizQuestion
from model.teaching.lessons.marking import Mark, mark
from model.words import count

_TO_THE_ANSWER = then("#learn-answer")

Parts = tuple[list[Any], list[Any], Any]  # what is asked, the verdict, and the button at the foot


def layout(lesson: Lesson) -> html.Div:
    """What is typed in stays in place, since the rest is drawn anew as the sliders move."""
    box = {"placeholder": "Your answer", "autocomplete": "off", "maxlength": address.LONGEST_ANSWER}
    amount = [
        input_box("text", ANSWER.name, "Your answer", "", **box),
        html.Span(id="learn-unit", className="unit"),
        html.Button("Check", id="learn-check", className="button"),
    ]
    return html.Div(
        [
            dcc.Store(id="learn-asked"),
            dcc.Store(id="learn-stored"),
            html.Div(id="learn-question"),
            html.Div(amount, className="learn-amount"),
            html.Div(id="learn-verdict", **attributes("aria", live="polite")),
            hand_in.form(lesson),
            html.Div(
                [html.Span(id="learn-room", role="status"), html.Span(id="learn-action")],
                className="learn-foot",
            ),
        ],
        className="learn-question",
    )


def register(course: Course, app: Dash, services: Services) -> None:
    live.register(course, app, services)
    hand_in.register(course, app, services)

    @app.callback(
        output={
            **{
                part: Output(f"learn-{part}", "children")
                for part in ("question", "verdict", "action", "unit")
            },
            "asked": Output("learn-asked", "data"),
        },
        inputs=[URL, hand_in.STORED],
    )
    def draw(url: Url, _: Any) -> dict[str, Any]:
        view, lesson = services.view(url), course.at(url["path"])
        if lesson is None:
            raise PreventUpdate
        now = ClearedLesson(services.engine, lesson, address.position(lesson, view))
        number = view[address.exercise(lesson)]
        unit = None
        if number == NONE:
            asking, verdict, action = _prediction(now.at(lesson.asked), view[address.guess(lesson)], services)
        else:
            exercise = lesson.exercises[int(number) - 1]
            live.put_exercise(lesson, number, services)
            asking, verdict, action = _exercise(exercise, now, view, services)
            unit = exercise.asks and now.value(exercise.asks).unit
        question = [_tabs(lesson, number), *asking]
        return {"question": question, "verdict": verdict, "action": action, "unit": unit, "asked": url}


def _tabs(lesson: Lesson, chosen: str) -> html.Div | html.H3:
    """Each begins from the sliders' start."""
    if not lesson.exercises:
        return html.H3("Predict")
    afresh = address.moving(lesson, {}) | dict.fromkeys(("guess", ANSWER.name, WORKED.name))
    names = {NONE: "Predict"} | {str(i): f"Exercise {i}" for i in range(1, len(lesson.exercises) + 1)}
    buttons = [
        html.Button(
            name,
            **sets(exercise=None if number == NONE else number, **afresh),
            **attributes("aria", pressed=number == chosen),
        )
        for number, name in names.items()
    ]
    return html.Div(buttons, className="learn-tabs", role="group", **attributes("aria", label="Questions"))


def _choices(
    question: QuizQuestion, asked: ClearedLesson, style: Callable[[int], Any], votes: Sequence[int] = ()
) -> html.Div:
    buttons = []
    for number, each in enumerate(question.choices, start=1):
        parts = [html.Span(str(number), className="learn-key"), html.Span(wording.words(each.text, asked))]
        more = style(number)
        if sum(votes):
            parts.append(html.Span(count(votes[number - 1], "vote"), className="learn-votes"))
            more["style"] = {"--share": f"{votes[number - 1] / sum(votes):.0%}"}
        buttons.append(html.Button(parts, **more))
    return html.Div(buttons, className="learn-choices")


def _verdict(opening: str, words: list[Any]) -> list[Any]:
    return [html.P([html.B(opening), *words], id="learn-answer", tabIndex=-1)]


def _prediction(asked: ClearedLesson, guess: str, services: Services) -> Parts:
    """Any answer moves the sliders to where the question has them, and the picture shows the outcome."""
    lesson, question = asked.lesson, asked.lesson.question
    if waiting := live.is_voting(lesson, services):
        guess = NONE
    votes = live.put(asked, services, revealed=guess != NONE)
    moved, right = address.moving(lesson, question.move), asked.right_choice(question)

    def style(number: int) -> dict[str, Any]:
        if waiting:
            return {"className": "learn-waiting", "disabled": True}
        if guess == NONE:
            return sets(guess=number, **moved) | _TO_THE_ANSWER
        kind = "right" if number == right else "wrong" if str(number) == guess else "other"
        return {"className": f"learn-{kind}", "disabled": True}

    asking = [html.P(wording.words(question.text, asked)), _choices(question, asked, style, votes)]
    if guess == NONE:
        reveal = sets(guess=SHOWN, **moved) | _TO_THE_ANSWER
        return asking, [], None if waiting else html.Button("Show the answer", id="learn-reveal", **reveal)
    live.note_shown(lesson.name, services)
    again = sets(guess=None, **address.moving(lesson, {})) | then(".learn-choices button:enabled")
    opening = "" if guess == SHOWN else "Right. " if guess == str(right) else "Not quite. "
    verdict = _verdict(opening, wording.words(question.answer, asked))
    return asking, verdict, html.Button("Ask again", id="learn-again", **again)


def _exercise(exercise: Exercise, now: ClearedLesson, view: View, services: Services) -> Parts:
    """A wrong answer gets a hint and another try. The worked answer follows a right one, or a request.

    In a room it also waits for the student's own sentence, which would otherwise be a copy of it.
    """
    key = live.exercise_key(now.lesson, view[address.exercise(now.lesson)])
    waiting = live.is_voting(now.lesson, services)  # a worked answer could give the vote away
    asked, answer, worked = now.at(exercise.move), view[ANSWER], view[WORKED] == "yes" and not waiting
    marked: Mark | None = None
    verdict: list[Any] = []
    try:
        marked = mark(exercise, answer, now) if answer else None
    except NordlossError as error:
        verdict = _verdict("", [str(error)])
    right = marked is not None and marked.right
    own_first = right and not worked and hand_in.owes_sentence(key, services)
    if own_first:
        verdict = _verdict("Right. ", ["Hand in your own reason, and you will see the model’s."])
    elif right or worked:
        shown = now if right and exercise.goal else asked
        verdict = _verdict("Right. " * right, [] if waiting else wording.words(exercise.answer, shown))
        live.note_shown(key, services, found=right)
    elif marked:
        verdict = _verdict("Not yet. " if exercise.goal else "Not quite. ", [marked.hint or "Try again."])

    def style(number: int) -> dict[str, Any]:
        kind = "wrong" if str(number) == answer else "open"
        if (right or worked) and number == asked.right_choice(exercise):
            kind = "right"
        return {"className": f"learn-{kind}", **sets(answer=number)}

    asking: list[Any] = [html.P(wording.words(exercise.text, asked), className="learn-exercise")]
    if exercise.choices:
        asking.append(_choices(exercise, asked, style))
    elif exercise.goal and not answer and not worked:
        check = sets(answer="sliders") | _TO_THE_ANSWER
        asking.append(html.Button("Check my sliders", className="button", **check))
    if worked:
        again = sets(worked=None, answer=None, **address.moving(now.lesson, {})) | then("#learn-reveal")
        return asking, verdict, html.Button("Try again", id="learn-again", **again)
    if waiting or own_first or (right and exercise.goal):
        return asking, verdict, None
    # The sliders that this moves are no longer the student's answer.
    reveal = sets(
        worked="yes",
        answer=None if exercise.goal else answer or None,
        **address.moving(now.lesson, exercise.move),
    )
    words = "Show it in the picture" if right else "Show the answer"
    return asking, verdict, html.Button(words, id="learn-reveal", **reveal, **_TO_THE_ANSWER)
