"""The front page: one hour on the map. `assets/hour.js` asks for each drawing, and plays."""

from __future__ import annotations

from typing import Any, TypedDict

from dash import Dash, Input, Output, Patch, State, dcc, html, set_props

from dashboard.components import Watch, chart, chart_outputs, tabs
from dashboard.components.links import attributes
from dashboard.figures import map as zonal
from dashboard.figures.map.reading import Reading
from dashboard.pages import Page
from dashboard.pages.hour import panel, story
from dashboard.services import Services
from dashboard.state import Parameter, Url, View, choice_parameter, one_of
from model.case import Case

ZONE = Parameter[str | None]("zone", lambda text, case: one_of(text, case.market_zones), lambda case: None)
LINE = Parameter[str | None]("line", lambda text, case: one_of(text, case.lines.index), lambda case: None)
LIST = choice_parameter("list", ("prices", "flows"))

ADDRESS = Watch("hour-url")
SMALLEST_PX, LARGEST_PX = 240, 4000


class Request(TypedDict):
    url: Url
    size: tuple[int, int]  # of the map's box
    ticket: int


def layout(view: View, services: Services) -> html.Div:
    side = [
        html.Div(id="hour-figures"),
        html.Div(id="hour-detail"),
        tabs(LIST.name, "List", {"prices": "Prices", "flows": "Flows"}),
        html.Div(id="hour-list", className="hour-list"),
    ]
    stores = [dcc.Store(id=f"hour-{name}") for name in ("request", "answered", "geometry")]
    note = story.note(view.case)
    return html.Div(
        [
            chart("hour-map", "Clearing the market…", className="lead hour-map", note=note),
            html.Aside(side, className="hour-side", **attributes("aria", label="This hour in figures")),
            ADDRESS.layout(),
            *stores,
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
    ADDRESS.register(app)
    app.clientside_callback("(url) => { if (url) nordloss.hour.show(url); }", ADDRESS.input)
    app.clientside_callback(
        "(answer) => { nordloss.hour.answered(answer); }",
        Input("hour-answered", "data"),
        prevent_initial_call=True,
    )

    @app.callback(
        *chart_outputs("hour-map"),
        *(Output(f"hour-{part}", "children") for part in ("figures", "detail", "list")),
        Output("hour-geometry", "data"),
        Input("hour-request", "data"),
        State("hour-geometry", "data"),
        prevent_initial_call=True,
    )
    def draw(request: Request, on_screen: str | None) -> tuple[Any, ...]:
        # Set first, so that the browser hears of a failure too.
        set_props("hour-answered", {"data": {"ticket": request["ticket"], "drawn": False}})
        view = services.view(request["url"])
        results = services.engine.clear(view.case, view.settings, [view.hour])
        reading, chosen = Reading(results, view.hour), _chosen(view)
        picture = zonal.hour_picture(results, view.hour, highlight=_highlight(view.case, chosen))
        width, height = (min(max(int(pixels), SMALLEST_PX), LARGEST_PX) for pixels in request["size"])
        geometry = zonal.lay_out(view.case, width, height)
        key = f"{view.case.fingerprint} {width} {height}"
        parts = (
            story.headline(reading),
            story.subtitle(reading),
            _patch(picture, geometry) if key == on_screen else zonal.draw(picture, geometry),
            panel.figures(reading),
            panel.detail(reading, chosen) if chosen else None,
            panel.flows(reading, chosen) if view[LIST] == "flows" else panel.prices(picture, chosen),
            key,
        )
        set_props("hour-answered", {"data": {"ticket": request["ticket"], "drawn": True}})
        return parts


def _chosen(view: View) -> zonal.Item | None:
    if line := view[LINE]:
        return zonal.Item("line", line)
    return zonal.Item("zone", zone) if (zone := view[ZONE]) else None


def _highlight(case: Case, chosen: zonal.Item | None) -> list[zonal.Item]:
    """A line alone, or a zone with its lines."""
    if chosen is None or chosen.kind == "line":
        return [chosen] if chosen else []
    touching = case.lines.index[(case.lines["from"] == chosen.name) | (case.lines["to"] == chosen.name)]
    return [chosen, *(zonal.Item("line", line) for line in touching)]


def _patch(picture: zonal.Picture, geometry: zonal.Geometry) -> Patch:
    """The new hour without the outlines, which the browser already has."""
    patch = Patch()
    for index, properties in zonal.changes(picture, geometry).items():
        patch["data"][index].update(properties)
    return patch


PAGE = Page("/", "Map", layout, register, parameters=(ZONE, LINE, LIST), toolbar=toolbar)
