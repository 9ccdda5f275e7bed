"""Controls that write a URL parameter and show its value. `controls.js` drives them all.

They are the browser's own elements, which work by keyboard and on phones. `default` is what a control
shows while the URL lacks its parameter.
"""

from __future__ import annotations

from collections.abc import Iterable, Mapping, Sequence
from typing import Any
from urllib.parse import unquote

from dash import html

from dashboard.components.links import attributes


def field(label: Any, *controls: Any, className: str = "") -> html.Div:
    """Controls under a visible label."""
    parts = [html.Span(label, className="field-label"), html.Div(list(controls), className="field-body")]
    return html.Div(parts, className=f"field {className}".strip())


def select(name: str, label: str, options: Mapping[str, str], default: str | None = None) -> html.Select:
    """A menu. `options` maps values to their words, and `label` is for screen readers."""
    return html.Select(
        [html.Option(words, value=value) for value, words in options.items()],
        **_writes(name, next(iter(options), "") if default is None else default),
        **attributes("aria", label=label),
    )


def slider(name: str, label: str, stops: Sequence[float], default: float, *, rest_ms: int = 250) -> html.Span:
    """A slider over evenly spaced `stops`. It writes when let go, or when held still for `rest_ms`."""
    steps = attributes(stops=list(stops), rest=rest_ms)
    return input_box("range", name, label, f"{default:g}", min=0, max=len(stops) - 1, **steps)


def input_box(kind: str, name: str, label: str, default: str = "", **native: object) -> html.Span:
    """An `<input>` of the type `kind`, such as "number" or "date". `native` are its further attributes."""
    return native_input({"type": kind, "aria-label": label, **native} | _writes(name, default))


def choice(name: str, label: str, options: Mapping[str, Any], default: str | None = None) -> html.Div:
    """A few buttons side by side, of which one is pressed."""
    return _buttons("choice", name, label, options, next(iter(options)) if default is None else default)


def tabs(name: str, label: str, options: Mapping[str, Any]) -> html.Div:
    """Tabs, of which the first is the default. Draw the open one in a callback, or use `rebuild_on`."""
    return _buttons("tabs", name, label, options, next(iter(options)))


def chips(name: str, label: str, options: Mapping[str, Any], default: Iterable[str]) -> html.Div:
    """Buttons of which any number are pressed. Read the parameter with `split_list`."""
    escaped = {join_list([value]): words for value, words in options.items()}
    return _buttons("chips", name, label, escaped, join_list(default), many="true")


def join_list(values: Iterable[str]) -> str:
    return ",".join(value.replace("%", "%25").replace(",", "%2C") for value in values)


def split_list(text: str) -> list[str]:
    return list(dict.fromkeys(unquote(part) for part in text.split(",") if part))


def native_input(native: Mapping[str, Any]) -> html.Span:
    """Dash has no plain `<input>`, so the script puts one with these attributes inside this span."""
    return html.Span(className=f"native native-{native['type']}", **attributes(input=native))


def _writes(name: str, default: str) -> dict[str, Any]:
    return attributes(param=name, default=default)


def _buttons(
    style: str, name: str, label: str, options: Mapping[str, Any], default: str, **data: str
) -> html.Div:
    return html.Div(
        [html.Button(words, **attributes(value=value)) for value, words in options.items()],
        className=style,
        role="group",
        **_writes(name, default),
        **attributes(**data),
        **attributes("aria", label=label),
    )
