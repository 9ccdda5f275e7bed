"""What a page gives the app. `dashboard.pages` tells how to write one."""

from collections.abc import Callable
from dataclasses import dataclass
from typing import Any

from dash import Dash

from dashboard.services import Services
from dashboard.state import Parameter, Side, View


@dataclass(frozen=True)
class Page:
    path: str
    title: str  # in the menu and the browser's tab
    layout: Callable[[View, Services], Any]
    register: Callable[[Dash, Services], None]
    parameters: tuple[Parameter[Any], ...] = ()
    controls: tuple[str, ...] = ("scenario", "segment", "hour", "scope", "routing")  # those that it shows
    toolbar: Callable[[View], Any] | None = None  # goes in the row of controls, after the hour
    sides: tuple[str, ...] = ()  # prefixes: "b_" reads b_scenario, b_segment... into view.sides["b_"]
    side_default: Callable[[str, Side], Side] = lambda prefix, main: main  # what a side starts from
    rebuild_on: tuple[str, ...] = ("case",)
    own_market: bool = False  # it shows markets of its own, which the case and its what-ifs leave alone
    names_case: bool = True  # in the header's menu and the footer. Not where the case plays no part at all
    under: str | None = None  # the path of the menu entry that it belongs to, if it has none of its own
