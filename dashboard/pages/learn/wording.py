"""A lesson's text as components, with its numbers filled in."""

from __future__ import annotations

from typing import Any

from dash import dcc, html

from dashboard.components import term
from model.teaching.lessons.cleared import ClearedLesson
from model.teaching.lessons.text import Reference, Term, Text


def words(text: Text, cleared: ClearedLesson) -> list[Any]:
    def shown(part: str | Term | Reference) -> Any:
        if isinstance(part, Term):
            return term(part.name, part.words)
        return part if isinstance(part, str) else html.B(str(cleared.value(part)))

    return [shown(part) for part in text]


def equations(cleared: ClearedLesson) -> list[html.Div]:
    """Dash carries its own MathJax, so they are typeset with no network."""
    return [
        html.Div(
            [
                dcc.Markdown(f"$$\n{' '.join(each.tex.replace('$', '').split())}\n$$", mathjax=True),
                html.P(words(each.text, cleared)),
            ],
            className="learn-equation",
        )
        for each in cleared.lesson.equations
    ]
