"""Reading and writing the URL from a layout. `url.js` is the other half."""

from __future__ import annotations

import json
from dataclasses import dataclass
from typing import Any

from dash import Dash, Input, Output, State, dcc, html, set_props

URL = Input("url", "data")


def attributes(prefix: str = "data", /, **values: object) -> dict[str, Any]:
    """`data-` or `aria-` attributes for an `html` component. What is not text goes as JSON."""
    return {
        f"{prefix}-{name}": value if isinstance(value, str) else json.dumps(value)
        for name, value in values.items()
        if value is not None
    }


def sets(path: str | None = None, /, **changes: object) -> dict[str, Any]:
    """Attributes that make a click on any element change these parameters, and go to `path` if given."""
    return attributes(set=_texts(changes), path=path)


def link(children: Any, path: str | None = None, /, *, className: str = "", **changes: object) -> html.A:
    """A link to the present view with `changes`. The browser keeps its address up to date."""
    return html.A(children, className=className, **sets(path, **changes))


def navigate(path: str | None = None, /, **changes: object) -> None:
    """From inside a server callback: follow such a link once the answer arrives, and rebuild the page."""
    set_props("redirect", {"data": {"path": path, "changes": _texts(changes)}})


def tell_script(app: Dash, call: str, source: Input) -> None:
    """Run `nordloss.CALL` in the browser each time that `source` changes. Its value there is `data`.

    A page that is built anew before Dash passes a change on has empty stores, and then nothing is run.
    """
    app.clientside_callback(f"(data) => {{ if (data) nordloss.{call}; }}", source, prevent_initial_call=True)


def _texts(changes: dict[str, object]) -> dict[str, str | None]:
    return {name: None if value is None else str(value) for name, value in changes.items()}


@dataclass(frozen=True)
class Watch:
    """The URL less the parameters in `ignore`, so that a callback rests while only those change."""

    id: str
    ignore: tuple[str, ...] = ()

    @property
    def input(self) -> Input:
        return Input(self.id, "data")

    def layout(self) -> dcc.Store:
        return dcc.Store(id=self.id)

    def register(self, app: Dash) -> None:
        app.clientside_callback(
            f"(url, before) => nordloss.url.without(url, {json.dumps(self.ignore)}, before)",
            Output(self.id, "data"),
            URL,
            State(self.id, "data"),
        )
