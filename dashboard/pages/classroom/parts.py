"""The page's parameters and templates, the game that a link names, and a game's plan."""

from __future__ import annotations

from typing import Any

from dash import html
from flask import request
from jinja2 import Environment, PackageLoader

from dashboard.pages.classroom import wording
from dashboard.state import Parameter, choice_parameter, number_parameter
from model import words
from model.errors import NordlossError
from model.runs.engine import Engine
from model.teaching.classroom.rooms import Room
from model.teaching.game.game import Game
from model.teaching.game.play import Play

ROOM = Parameter("room", lambda text, _: text, lambda _: "")
SHOW = choice_parameter("show", ("door", "game", "debrief", "players"))
ROUND = number_parameter("round", 0, 0, 99)
RULE = number_parameter("rule", 0, 0, 99)

_templates = Environment(
    loader=PackageLoader(__package__ or ""),
    autoescape=True,
    auto_reload=False,
    trim_blocks=True,
    lstrip_blocks=True,
)
_templates.filters |= {"number": words.number, "euros": wording.euros, "ordinal": wording.ordinal}


def render(name: str, **values: Any) -> str:
    return _templates.get_template(f"{name}.html").render(values)


def linked_play(room: Room, engine: Engine) -> Play:
    """The game that a link's `game` names, or else the room's latest."""
    id = request.args.get("game", type=int)
    if (id is None or id in room.games()) and (play := Play.of(room, engine, id)):
        return play
    raise NordlossError("This room has played no such game." if id else "This room has played no game yet.")


def plan(game: Game) -> html.Ol:
    cards = [
        html.Li([html.B(str(number)), html.H3(each.title), html.P(each.text)])
        for number, each in enumerate(game.rounds, 1)
    ]
    return html.Ol(cards, className="class-plan")
