"""The front page: one hour on the map, explained.

`hour.js` asks for each drawing, and plays. A step is one request. Its figures go through Dash, and
its words travel as escaped HTML for the script to put in place, which costs far less than components do.
After a step the script fetches the next one ahead, and draws it without Dash.
"""

from __future__ import annotations

import threading
from contextlib import suppress
from typing import Any

import flask
from dash import Dash, Input, Output, dcc, html, no_update, set_props
from plotly.io.json import to_json_plotly

from dashboard.components import Watch, chart, link, sets, table, tabs
from dashboard.components.about import Subject, hour_of, label
from dashboard.components.blocks import patch_traces
from dashboard.components.links import attributes, tell_script
from dashboard.figures.map import Item
from dashboard.page import Page
from dashboard.pages.hour import drawing, shortcuts, story
from dashboard.pages.hour.days import Days
from dashboard.services import Services
from dashboard.state import Parameter, View, one_of
from model.case.case import Case
from model.case.limits import limits_of
from model.errors import NordlossError

ZONE = Parameter[str | None]("zone", lambda text, case: one_of(text, case.market_zones), lambda case: None)
LINE = Parameter[str | None]("line", lambda text, case: one_of(text, case.lines.index), lambda case: None)
LIMIT = Parameter[str | None]("limit", lambda text, case: one_of(text, _limit_names(case)), lambda case: None)
LISTS = {"prices": "Prices", "flows": "Flows", "limits": "Limits"}
LIST = Parameter[str]("list", lambda text, case: one_of(text, _lists(case)), lambda case: "prices")

ADDRESS = Watch("hour-url")
_GRAPHS = ("hour-map", "hour-day", "hour-chart")


def _limit_names(case: Case) -> list[str]:
    if limits_of(case).table.empty:
        raise NordlossError("This case has no limits.")
    return limits_of(case).names.categories.tolist()


def _lists(case: Case) -> dict[str, str]:
    lists = {name: words for name, words in LISTS.items() if name != "limits" or len(limits_of(case).table)}
    return lists | {"totals": "Totals"}


def layout(view: View, services: Services) -> html.Div:
    overview = [
        tabs(LIST.name, "List", _lists(view.case)),
        html.Div(id="hour-figures"),
        *(table(f"hour-{name}", f"{words} in this hour", None, [], []) for name, words in LISTS.items()),
    ]
    detail = [
        html.Div(id="hour-words"),
        chart("hour-chart"),
        html.Div(id="hour-numbers"),
    ]
    to_domain = link("See the domain: what the grid lets two zones trade", "/domain")
    side = [
        html.Div([chart("hour-day"), html.I(id="hour-cursor")], className="hour-day"),
        shortcuts.layout(view),
        html.P(to_domain, className="domain-link", hidden=len(view.case.market_zones) < 2),
        html.Div(id="hour-remarks"),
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


def toolbar(view: View) -> list[html.Button]:
    play = html.Button(
        "Play",
        id="hour-play",
        className="button hour-play",
        title="Play or pause (space bar)",
        disabled=len(view.case.times) == 1,
    )
    factors = html.Button(
        "Switch on loss factors",
        className="button primary hour-factors",
        title="Make the market pay for the losses on every line",
        **sets(scenario="all-piecewise"),
    )
    return [play, factors] if view.case.market_lines else [play]


def register(app: Dash, services: Services) -> None:
    days = Days(services.engine)
    ADDRESS.register(app)
    shortcuts.register(app, services)
    app.clientside_callback("(url) => { if (url) nordloss.hour.show(url); }", ADDRESS.input)
    tell_script(app, "hour.answered(data)", Input("hour-answered", "data"))

    under_way: set[object] = set()
    easel = threading.Lock()  # threads that draw at once would all finish as late as the last

    def drawing_for(request: drawing.HourRequest) -> tuple[drawing.Drawing, dict[str, Any]]:
        under_way.add(token := object())
        try:
            view = services.view(request["url"])
            case, settings, chosen = view.case, view.settings, _chosen(view)
            day, reference = days.around(case, settings, view.hour)
            results = day.results() if day.done else services.engine.clear(case, settings, [view.hour])
            before = reference.results() if reference and reference.done else None
            with easel:
                drawn = drawing.draw(request, view, results, day, chosen, view[LIST], before)
        finally:
            under_way.discard(token)
        answer: dict[str, Any] = {"html": drawn.html, "shown": drawn.shown, "cursor": drawn.cursor}
        answer["about"] = _label(view, chosen)
        again = not (drawn.cursor or day.error) or bool(reference and not (before or reference.error))
        answer |= {"panel": "detail" if chosen else view[LIST], "again": again}
        return drawn, answer

    @app.callback(
        [Output(id, "figure") for id in _GRAPHS], Input("hour-request", "data"), prevent_initial_call=True
    )
    def draw(request: drawing.HourRequest) -> list[Any]:
        # Set first, so that the browser hears of a failure too.
        set_props("hour-answered", {"data": {"ticket": request["ticket"]}})
        drawn, answer = drawing_for(request)
        set_props("hour-answered", {"data": {"ticket": request["ticket"], "drawn": answer}})
        if drawn.frame:
            drawn.figures["hour-map"] = patch_traces(drawn.frame)
        return [drawn.figures.get(id, no_update) for id in _GRAPHS]

    @app.server.post("/hour/ahead")
    def ahead() -> flask.Response:
        """The likely next step. A busy server declines, and a fault shows when it is taken."""
        with suppress(NordlossError, LookupError, TypeError, ValueError):
            drawn, answer = (None, {}) if under_way else drawing_for(flask.request.get_json())
            if drawn and drawn.frame and drawn.cursor and not answer["again"]:
                whole = {"frame": drawn.frame, "figures": drawn.figures, "drawn": answer}
                return flask.Response(to_json_plotly(whole), mimetype="application/json")
        return flask.Response(status=204)


def _label(view: View, chosen: Item | None) -> str:
    day = view.case.local_times[view.hour]
    when = [
        hour_of(view, ("hour-map", "hour-chart", *(f"hour-{name}" for name in LISTS))),
        Subject("Day", f"{day.day} {day:%B %Y}", ("hour-day",), f"{day:%Y-%m-%d}"),
    ]
    what = [Subject(chosen.kind.capitalize(), chosen.name)] if chosen else []
    return label(view, (), *what, *when)


def _chosen(view: View) -> Item | None:
    if line := view[LINE]:
        return Item("line", line)
    if zone := view[ZONE]:
        return Item("zone", zone)
    return Item("limit", limit) if (limit := view[LIMIT]) else None


PAGE = Page("/", "Map", layout, register, parameters=(ZONE, LINE, LIMIT, LIST), toolbar=toolbar)
