"""The front page: one hour on the map, explained.

`hour.js` asks for each drawing, and plays. A step is one request. Its figures go through Dash, and
its words travel as escaped HTML for the script to put in place, which costs far less than components do.
"""

from __future__ import annotations

from typing import Any

import pandas as pd
from dash import Dash, Input, Output, dcc, html, set_props

from dashboard.components import Watch, chart, table, tabs
from dashboard.components.links import attributes
from dashboard.figures.map import Item
from dashboard.page import Page
from dashboard.pages.hour import drawing, shortcuts, story
from dashboard.pages.hour.days import Days
from dashboard.services import Services
from dashboard.state import Parameter, View, choice_parameter, one_of

ZONE = Parameter[str | None]("zone", lambda text, case: one_of(text, case.market_zones), lambda case: None)
LINE = Parameter[str | None]("line", lambda text, case: one_of(text, case.lines.index), lambda case: None)
LISTS = {"prices": "Prices", "flows": "Flows"}
LIST = choice_parameter("list", LISTS)

ADDRESS = Watch("hour-url")


def layout(view: View, services: Services) -> html.Div:
    overview = [
        html.Div(id="hour-figures"),
        tabs(LIST.name, "List", LISTS),
        *(
            table(f"hour-{name}", f"{words} in this hour", None, pd.DataFrame(), [])
            for name, words in LISTS.items()
        ),
    ]
    detail = [
        html.Div(id="hour-words"),
        chart("hour-chart"),
        *(html.Div(id=f"hour-{id}") for id in ("numbers", "remarks")),
    ]
    side = [
        html.Div([chart("hour-day"), html.I(id="hour-cursor")], className="hour-day"),
        shortcuts.layout(view),
        html.Div(overview, className="hour-overview"),
        html.Div(detail, className="hour-chosen"),
    ]
    return html.Div(
        [
            chart("hour-map", "Clearing the market…", className="lead hour-map", note=story.note(view.case)),
            html.Aside(side, id="hour-side", className="hour-side", **attributes("aria", label="Details")),
            ADDRESS.layout(),
            *(dcc.Store(id=f"hour-{name}") for name in ("request", "answered")),
        ],
        className="hour",
    )


def toolbar(view: View) -> html.Button:
    return html.Button(
        "Play",
        id="hour-play",
        className="button hour-play",
        title="Play or pause (space bar)",
        disabled=len(view.case.times) == 1,
    )


def register(app: Dash, services: Services) -> None:
    days = Days(services.engine)
    ADDRESS.register(app)
    shortcuts.register(app, services)
    app.clientside_callback("(url) => { if (url) nordloss.hour.show(url); }", ADDRESS.input)
    app.clientside_callback(
        "(answer) => { nordloss.hour.answered(answer); }",
        Input("hour-answered", "data"),
        prevent_initial_call=True,
    )

    @app.callback(
        *(Output(f"hour-{name}", "figure") for name in ("map", "day", "chart")),
        Input("hour-request", "data"),
        prevent_initial_call=True,
    )
    def draw(request: drawing.Request) -> tuple[Any, Any, Any]:
        # Set first, so that the browser hears of a failure too.
        set_props("hour-answered", {"data": {"ticket": request["ticket"]}})
        view = services.view(request["url"])
        day, chosen = days.around(view.case, view.settings, view.hour), _chosen(view)
        results = day.results() if day.done else services.engine.clear(view.case, view.settings, [view.hour])
        drawn = drawing.draw(request, view, results, day, chosen, view[LIST])
        answer: dict[str, Any] = {"html": drawn.html, "shown": drawn.shown, "cursor": drawn.cursor}
        answer |= {"panel": "detail" if chosen else view[LIST], "again": not (drawn.cursor or day.error)}
        set_props("hour-answered", {"data": {"ticket": request["ticket"], "drawn": answer}})
        return drawn.map, drawn.strip, drawn.chart


def _chosen(view: View) -> Item | None:
    if line := view[LINE]:
        return Item("line", line)
    return Item("zone", zone) if (zone := view[ZONE]) else None


PAGE = Page("/", "Map", layout, register, parameters=(ZONE, LINE, LIST), toolbar=toolbar)
