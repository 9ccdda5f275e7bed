"""One lesson on one screen: its text and question beside its live market."""

from __future__ import annotations

from typing import Any

from dash import Dash, Input, Output, State, dcc, html
from dash.exceptions import PreventUpdate

from dashboard.components import URL, chart, choice, sets, slider
from dashboard.components.about import about
from dashboard.components.links import attributes
from dashboard.figures import lessons as pictures
from dashboard.pages.learn import example, wording
from dashboard.pages.learn.course import PRESENT, Course, then
from dashboard.services import Services
from dashboard.state import Parameter, Url, View, choice_parameter, read_number
from model.teaching.lessons.lesson import Lesson, Slider
from model.teaching.lessons.text import SLIDER
from model.teaching.lessons.trial import Trial

READ = choice_parameter("read", ("words", "symbols"))

_UNANSWERED, _SHOWN = "none", "shown"
_TYPE_PX = (12, 48)


def _guess(lesson: Lesson) -> Parameter[str]:
    numbers = range(1, len(lesson.question.choices) + 1)
    return choice_parameter("guess", (_UNANSWERED, _SHOWN, *map(str, numbers)))


def _parameter(each: Slider) -> Parameter[float]:
    return Parameter(
        f"{SLIDER}.{each.name}", lambda text, _: each.stop(read_number(text)), lambda _: each.start
    )


def parameters(lesson: Lesson) -> tuple[Parameter[Any], ...]:
    return (PRESENT, READ, _guess(lesson), *map(_parameter, lesson.sliders.values()))


def layout(lesson: Lesson, view: View, services: Services) -> html.Div:
    reading = choice(READ.name, "Read it in", {"words": "Words", "symbols": "Symbols"})
    story = [
        html.Header([html.H2(lesson.title), reading if lesson.equations else None]),
        html.Div(id="learn-text", className="learn-text"),
        html.Div(id="learn-question", className="learn-question", **attributes("aria", live="polite")),
    ]
    caption = [
        html.H2(id="learn-headline", className="headline"),
        html.P(id="learn-caption", className="subtitle"),
    ]
    widths = pictures.widths(lesson)
    market = [
        html.Div(caption, className="learn-caption"),
        html.Div(
            [chart(f"learn-panel-{place}", height="100%") for place in range(len(widths))],
            className="learn-panels",
            style={"--columns": " ".join(f"minmax(0, {width}fr)" for width in widths)},
        ),
        html.Div([_slider(each) for each in lesson.sliders.values()], className="learn-sliders"),
        example.layout(view) if lesson.search else None,
    ]
    return html.Div(
        [
            dcc.Store(id="learn-type"),
            dcc.Store(id="learn-panels"),
            html.Div(story, className="learn-story"),
            html.Div(market, id="learn-market", className="learn-market"),
        ],
        className=f"learn-lesson learn-{lesson.picture.kind}",
    )


def _slider(each: Slider) -> html.Div:
    """`learn.js` writes the value, so that it follows the hand without waiting for the server."""
    name = _parameter(each).name
    unit = each.unit if each.unit == "%" else f" {each.unit}"
    return html.Div(
        [
            html.Span(each.label, className="field-label"),
            html.B(**attributes(shows=name, unit=unit)),
            slider(name, each.label, each.stops, each.start, rest_ms=80),
        ],
        className="learn-slider",
    )


def _about(lesson: Lesson, position: dict[str, float]) -> str:
    """What a saved picture says of its market, which is not the loaded case."""
    sliders = (f"{each.label}: {position[name]:g} {each.unit}." for name, each in lesson.sliders.items())
    words = about(lesson.case, " ".join(sliders)) | {"name": f"the lesson “{lesson.title}”"}
    return str(attributes(about=words)["data-about"])


def question(asked: Trial, guess: str) -> list[Any]:
    """Any answer moves the sliders to where the question has them, and the picture shows the outcome."""
    lesson = asked.lesson
    start = {_parameter(each).name: None for each in lesson.sliders.values()}
    moved = start | {f"{SLIDER}.{name}": f"{value:g}" for name, value in lesson.question.move.items()}
    revealed = guess != _UNANSWERED

    def option(number: int, words: list[Any]) -> html.Button:
        words = [html.Span(str(number), className="learn-key"), html.Span(words)]
        if not revealed:
            return html.Button(words, **sets(guess=number, **moved), **then("#learn-answer"))
        mark = "right" if number == asked.right_choice else "wrong" if str(number) == guess else "other"
        return html.Button(words, className=f"learn-{mark}", disabled=True)

    choices = enumerate(lesson.question.choices, start=1)
    if revealed:
        again = sets(guess=None, **start) | then(".learn-choices button:enabled")
        action = html.Button("Ask again", id="learn-again", **again)
    else:
        reveal = sets(guess=_SHOWN, **moved) | then("#learn-answer")
        action = html.Button("Show the answer", id="learn-reveal", **reveal)
    parts = [
        html.Header([html.H3("Predict"), action]),
        html.P(wording.words(lesson.question.text, asked)),
        html.Div(
            [option(i, wording.words(each.text, asked)) for i, each in choices], className="learn-choices"
        ),
    ]
    if revealed:
        verdict = "" if guess == _SHOWN else "Right. " if guess == str(asked.right_choice) else "Not quite. "
        answer = [html.B(verdict), *wording.words(lesson.question.answer, asked)]
        parts.append(html.P(answer, id="learn-answer", tabIndex=-1))
    return parts


def register(course: Course, app: Dash, services: Services) -> None:
    example.register(course, app, services)
    app.clientside_callback(
        "(_, before) => nordloss.learn.type(before)",
        Output("learn-type", "data"),
        URL,
        State("learn-type", "data"),
    )
    app.clientside_callback("(panels) => { nordloss.learn.draw(panels); }", Input("learn-panels", "data"))

    @app.callback(
        Output("learn-text", "children"),
        Output("learn-question", "children"),
        Output("learn-headline", "children"),
        Output("learn-caption", "children"),
        Output("learn-panels", "data"),
        Output("learn-market", "data-about"),
        URL,
        Input("learn-type", "data"),
    )
    def draw(url: Url, type_px: float | None) -> tuple[Any, ...]:
        view, lesson = services.view(url), course.at(url["path"])
        if lesson is None:
            raise PreventUpdate
        position = {name: view[_parameter(each)] for name, each in lesson.sliders.items()}
        trial = Trial(services.engine, lesson, position)
        symbols = view[READ] == "symbols" and lesson.equations
        size = min(max(type_px or 16, _TYPE_PX[0]), _TYPE_PX[1])
        return (
            wording.equations(trial) if symbols else html.P(wording.words(lesson.text, trial)),
            question(Trial(services.engine, lesson, lesson.asked), view[_guess(lesson)]),
            wording.words(trial.caption.headline, trial),
            wording.words(trial.caption.text, trial),
            [{"title": each.title, "figure": each.figure(size)} for each in pictures.panels(trial)],
            _about(lesson, position),
        )
