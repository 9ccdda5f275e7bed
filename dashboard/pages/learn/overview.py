"""The pages around the lessons: their list, the glossary and the equations."""

from __future__ import annotations

from typing import Any

from dash import html

from dashboard import room
from dashboard.components import lead, sets
from dashboard.components.terms import TERMS
from dashboard.pages.learn import wording
from dashboard.pages.learn.course import SANDBOX, Course, goes, path_of
from dashboard.services import Services
from dashboard.state import View
from model.teaching.lessons.cleared import ClearedLesson
from model.words import upper_first


def contents(course: Course, view: View, services: Services) -> html.Div:
    def card(mark: str, title: str, summary: str, target: dict[str, Any]) -> html.A:
        return html.A([html.Span(mark), html.H3(title), html.P(summary)], **target)

    cards = [
        card(str(number), lesson.title, lesson.summary, goes(view, path_of(lesson)))
        for number, lesson in enumerate(course.lessons, start=1)
    ]
    cards.append(card("+", "The sandbox", "Build a market of your own, and watch it clear.", sets(SANDBOX)))
    cards.append(
        card("+", "A class", "Votes, hand-ins and a market game, from the students’ phones.", sets(room.HOME))
    )
    first = html.A(html.B("Start with lesson 1"), **goes(view, path_of(course.lessons[0])))
    top = lead(
        f"Market coupling and its losses, in {len(course.lessons)} lessons",
        ["Each is a small market: predict what will happen, then move its sliders. ", first],
    )
    return html.Div([top, html.Div(cards, className="learn-cards")])


def glossary(view: View, services: Services) -> html.Div:
    entries = [
        html.Div([html.Dt(upper_first(name)), html.Dd(TERMS[name])])
        for name in sorted(TERMS, key=str.casefold)
    ]
    top = lead("Glossary", "Wherever one of these words has a dotted line, point at it to see its meaning.")
    return html.Div([top, html.Dl(entries, className="learn-glossary")])


def equations(course: Course, view: View, services: Services) -> html.Div:
    sections = [
        html.Section(
            [
                html.H3(html.A(f"{number}. {lesson.title}", **goes(view, path_of(lesson)))),
                *wording.equations(ClearedLesson(services.engine, lesson, {})),
            ]
        )
        for number, lesson in enumerate(course.lessons, start=1)
        if lesson.equations
    ]
    top = lead(
        "The model, one lesson at a time",
        "Power is in MW and prices are in €/MWh. A flow is measured mid-line. N and S are North and South.",
    )
    return html.Div([top, html.Div(sections, className="learn-equations")])
