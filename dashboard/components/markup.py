"""Dash's `html` components as HTML text, for table cells and for the report. All text is escaped."""

from __future__ import annotations

import re
from html import escape
from typing import Any

from dash import dcc, html
from dash.development.base_component import Component
from plotly.io.json import to_json_plotly

_VOID = {"br", "hr", "img", "wbr"}
_ATTRIBUTES = {"className": "class", "htmlFor": "for"}
_DASH_ONLY = {"children", "key", "n_clicks", "disable_n_clicks"}


def markup(node: Any) -> str:
    if node is None:
        return ""
    if isinstance(node, list | tuple):
        return "".join(map(markup, node))
    if not isinstance(node, Component):
        return escape(str(node), quote=False)
    if isinstance(node, dcc.Graph):
        return markup(_still(node.to_plotly_json()["props"]))
    if node._namespace != html.Div._namespace:
        raise TypeError(f"Only html components can be written as text, not {node._type}.")
    tag = node._type.lower()
    props = {name: value for name, value in vars(node).items() if not name.startswith(("_", "available_"))}
    inside = props.pop("data-markup", None) or markup(props.get("children"))
    opening = tag + "".join(_attribute(*pair) for pair in props.items() if pair[0] not in _DASH_ONLY)
    return f"<{opening}>" if tag in _VOID else f"<{opening}>{inside}</{tag}>"


def _still(graph: dict[str, Any]) -> html.Div:
    """A box that holds a graph's figure, for a script to draw."""
    figure = graph["figure"] if isinstance(graph["figure"], dict) else graph["figure"].to_dict()
    held: dict[str, Any] = {"data-figure": to_json_plotly(figure | {"config": graph["config"]})}
    return html.Div(id=graph["id"], className=graph["className"], style=graph["style"], **held)


def _attribute(name: str, value: Any) -> str:
    if value is None or value is False:
        return ""
    if name == "style":
        value = ";".join(f"{_hyphenated(key)}:{each}" for key, each in value.items())
    return f' {_ATTRIBUTES.get(name, name.lower())}="{escape(str(value))}"'


def _hyphenated(name: str) -> str:
    return re.sub("[A-Z]", lambda capital: f"-{capital.group().lower()}", name)
