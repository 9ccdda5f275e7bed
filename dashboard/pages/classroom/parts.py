"""The page's parameters, the buttons that act on a room, and a game's plan."""

from __future__ import annotations

from typing import Any

from dash import html

from dashboard.components.links import attributes
from dashboard.state import Parameter, choice_parameter, number_parameter
from model.teaching.game.game import Game

ROOM = Parameter("room", lambda text, _: text, lambda _: "")
SHOW = choice_parameter("show", ("door", "game", "players"))
ROUND = number_parameter("round", 0, 0, 99)
RULE = number_parameter("rule", 0, 0, 99)


def action(
    label: Any, do: str, style: str = "button", /, *, id: str | None = None, **values: Any
) -> html.Button:
    """`class.js` posts it to the host's route, after any `confirm`, `prompt` or `file` among the values."""
    named: dict[str, Any] = {"id": id} if id else {}
    return html.Button(label, className=style, **named, **attributes(act={"do": do, **values}))


def plan(game: Game) -> html.Ol:
    cards = [
        html.Li([html.B(str(number)), html.H3(each.title), html.P(each.text)])
        for number, each in enumerate(game.rounds, 1)
    ]
    return html.Ol(cards, className="class-plan")
