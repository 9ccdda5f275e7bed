"""One lesson on one screen: its text and question beside its live market."""

from __future__ import annotations

from typing import Any

import numpy as np
from dash import Dash, Input, Output, State, dcc, html
from dash.exceptions import PreventUpdate

from dashboard.components import URL, chart, choice, slider
from dashboard.components.about import about, label_output, own_label
from dashboard.components.links import attributes
from dashboard.figures import lessons as pictures
from dashboard.figures.lessons.limits import VIEWS
from dashboard.figures.lessons.network import PanelSize
from dashboard.pages.learn import address, card, example, live, wording
from dashboard.pages.learn.address import NONE, PICTURE, READ
from dashboard.pages.learn.course import Course
from dashboard.services import Services
from dashboard.state import Url, View
from model.teaching.lessons.cleared import ClearedLesson
from model.teaching.lessons.lesson import Lesson, Slider

_SMALLEST_PX, _LARGEST_PX = (200, 250, 12), (4000, 4000, 48)  # a panel's width, height and type
_MID_LINE = "Flows are measured mid-line, before half of the loss."


def layout(lesson: Lesson, view: View, services: Services) -> html.Div:
    reading = choice(READ.name, "Read it in", {"words": "Words", "symbols": "Symbols"})
    story = [
        html.Header([html.H2(lesson.title), reading if lesson.equations else None]),
        html.Div(id="learn-text", className="learn-text"),
        html.A("Study the picture, then answer the question ↓", href="#learn-question", className="jump"),
        card.layout(lesson),
        live.badge(services),
    ]
    caption = [
        html.H2(id="learn-headline", className="headline"),
        html.P(id="learn-caption", className="subtitle"),
    ]
    widths = pictures.widths(lesson)
    market = [
        html.Div(caption, className="learn-caption"),
        choice(PICTURE.name, "Picture", VIEWS) if lesson.picture.kind == "domains" else None,
        html.Div(
            [chart(f"learn-panel-{place}", height="100%") for place in range(len(widths))],
            className="learn-panels",
            style={"--columns": " ".join(f"minmax(0, {width}fr)" for width in widths)},
        ),
        html.P(_MID_LINE, className="learn-note") if _has_losses(lesson) else None,
        html.Div([_slider(each) for each in lesson.sliders.values()], className="learn-sliders"),
        example.layout(view) if lesson.search else None,
    ]
    return html.Div(
        [
            dcc.Store(id="learn-size"),
            dcc.Store(id="learn-panels"),
            html.Div(story, className="learn-story"),
            html.Div(
                market, id="learn-market", className=_market_classes(_is_predicting(lesson, view, services))
            ),
        ],
        className=f"learn-lesson learn-{lesson.picture.kind}",
    )


def _has_losses(lesson: Lesson) -> bool:
    in_scope = any(market.settings.scope != "none" for market in lesson.markets.values())
    return in_scope and bool(lesson.case.lines[["a", "b", "c"]].to_numpy().any())


def _is_predicting(lesson: Lesson, view: View, services: Services) -> bool:
    """Whether the class is voting, or the visitor has yet to answer, leave the question or try a slider."""
    unanswered = view[address.guess(lesson)] == view[address.exercise(lesson)] == NONE
    untried = unanswered and address.position(lesson, view) == lesson.start
    return untried or live.is_voting(lesson, services)


def _market_classes(predicting: bool) -> str:
    return "learn-market" + " learn-predicting" * predicting


def _slider(each: Slider) -> html.Div:
    """`learn.js` writes the value, so that it follows the hand without waiting for the server."""
    name = address.slider(each).name
    unit = each.unit if each.unit == "%" else f" {each.unit}"
    return html.Div(
        [
            html.Span(each.label, className="field-label"),
            html.B(**attributes(shows=name, unit=unit)),
            slider(name, each.label, each.stops, each.start, rest_ms=80),
        ],
        className="learn-slider",
    )


def _about(url: Url, lesson: Lesson, position: dict[str, float]) -> str:
    """What a saved picture says of its market, which is not the loaded case."""
    sliders = (f"{each.label}: {position[name]:g} {each.unit}." for name, each in lesson.sliders.items())
    words = about(lesson.case, " ".join(sliders)) | {"name": f"the lesson “{lesson.title}”"}
    return own_label(url, words)


def register(course: Course, app: Dash, services: Services) -> None:
    card.register(course, app, services)
    example.register(course, app, services)
    app.clientside_callback(
        "(_, before) => nordloss.learn.size(before)",
        Output("learn-size", "data"),
        URL,
        State("learn-size", "data"),
    )
    app.clientside_callback("(panels) => { nordloss.learn.draw(panels); }", Input("learn-panels", "data"))

    @app.callback(
        output={
            **{part: Output(f"learn-{part}", "children") for part in ("text", "headline", "caption")},
            "panels": Output("learn-panels", "data"),
            "classes": Output("learn-market", "className"),
            "about": label_output("learn-market"),
        },
        inputs=[URL, Input("learn-size", "data")],
    )
    def draw(url: Url, measured: list[float] | None) -> dict[str, Any]:
        view, lesson = services.view(url), course.at(url["path"])
        if lesson is None or not measured:
            raise PreventUpdate
        position = address.position(lesson, view)
        predicting = _is_predicting(lesson, view, services)
        cleared = ClearedLesson(services.engine, lesson, position, predicting=predicting)
        symbols = view[READ] == "symbols" and lesson.equations
        size = PanelSize(*np.clip(measured, _SMALLEST_PX, _LARGEST_PX).tolist())
        panels = pictures.panels(cleared, size, view[PICTURE])
        return {
            "text": wording.equations(cleared) if symbols else html.P(wording.words(lesson.text, cleared)),
            "headline": wording.words(cleared.caption.headline, cleared),
            "caption": wording.words(cleared.caption.text, cleared),
            "panels": [{"title": each.title, "figure": each.figure(size.type_px)} for each in panels],
            "classes": _market_classes(predicting),
            "about": _about(url, lesson, position),
        }
