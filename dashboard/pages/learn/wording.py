"""A lesson's text as components, with its numbers filled in."""

from __future__ import annotations

from typing import Any

from dash import dcc, html

from dashboard.components import term
from model.teaching.lessons.text import Reference, Term, Text
from model.teaching.lessons.trial import Trial


def words(text: Text, trial: Trial) -> list[Any]:
    def shown(part: str | Term | Reference) -> Any:
        if isinstance(part, Term):
            return term(part.name, part.words)
        return part if isinstance(part, str) else html.B(str(trial.value(part)))

    return [shown(part) for part in text]


def equations(trial: Trial) -> list[html.Div]:
    """Dash carries its own MathJax, so they are typeset with no network."""
    return [
        html.Div(
            [
                dcc.Markdown(f"$$\n{' '.join(each.tex.replace('$', '').split())}\n$$", mathjax=True),
                html.P(words(each.text, trial)),
            ],
            className="learn-equation",
        )
        for each in trial.lesson.equations
    ]
