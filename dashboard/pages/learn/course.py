"""The lessons in order, and the row of controls that moves between them."""

from __future__ import annotations

from dataclasses import dataclass
from typing import Any

from dash import html

from dashboard import room
from dashboard.components import sets
from dashboard.components.links import attributes
from dashboard.state import View, choice_parameter
from model.teaching.lessons.lesson import Lesson

HOME, GLOSSARY, EQUATIONS, SANDBOX = "/learn", "/learn/glossary", "/learn/equations", "/learn/sandbox"

PRESENT = choice_parameter("present", ("no", "yes"))


def path_of(lesson: Lesson) -> str:
    return f"{HOME}/{lesson.name}"


def goes(view: View, path: str) -> dict[str, Any]:
    """The attributes of a link within the course, which keeps a presentation going."""
    current = attributes("aria", current="page" if path == view.url["path"] else None)
    return (sets(path, present="yes") if view[PRESENT] == "yes" else sets(path)) | current


def then(selector: str) -> dict[str, Any]:
    """For a control that its own click takes away: where `learn.js` puts the focus next."""
    return attributes(then=selector)


@dataclass(frozen=True)
class Course:
    lessons: tuple[Lesson, ...]

    def at(self, path: str) -> Lesson | None:
        return next((lesson for lesson in self.lessons if path_of(lesson) == path), None)

    def toolbar(self, view: View) -> html.Nav:
        paths = [HOME, *map(path_of, self.lessons), GLOSSARY, EQUATIONS]
        here = paths.index(view.url["path"])

        def step(by: int, label: str, style: str) -> html.A | html.Button:
            named: dict[str, Any] = {"id": f"learn-{style}", "className": f"icon-button step-{style}"}
            arrow = named | attributes("aria", label=label)
            if not 0 <= here + by < len(paths):
                return html.Button(disabled=True, **arrow)
            return html.A(**arrow, **goes(view, paths[here + by]))

        numbers = [
            html.A(str(number), title=lesson.title, **goes(view, path_of(lesson)))
            for number, lesson in enumerate(self.lessons, start=1)
        ]
        if view[PRESENT] == "yes":
            keys = html.Span(
                "→ reveals and moves on, E exercises, F full screen", className="unit learn-keys"
            )
            mode = [keys, html.Button("Leave", className="button", title="Esc", **sets(present=None))]
        else:
            mode = [html.Button("Present", className="button", **sets(present="yes"))]
        return html.Nav(
            [
                html.A("Lessons", className="learn-entry", **goes(view, HOME)),
                step(-1, "Previous", "back"),
                html.Div(numbers, className="learn-numbers"),
                step(1, "Next", "on"),
                html.A("Glossary", className="learn-entry", **goes(view, GLOSSARY)),
                html.A("Equations", className="learn-entry", **goes(view, EQUATIONS)),
                html.A("Sandbox", className="learn-entry", **sets(SANDBOX)),
                html.A("Class", className="learn-entry", **sets(room.HOME)),
                html.Div(mode, className="learn-mode"),
            ],
            className="learn-nav",
            **attributes("aria", label="Lessons"),
        )
