"""`/domain`: the net positions that the grid allows two zones in the map's hour, under each coupling."""

from __future__ import annotations

from typing import Any

import numpy as np
import pandas as pd
from dash import Dash, Input, Output, dcc, html

from dashboard.components import URL, Column, chart, chart_outputs, field, lead, link, select, sets, table
from dashboard.components.about import Subject, hour_of, label, label_output
from dashboard.figures.canvas import Canvas
from dashboard.figures.domain import COLOURS, Shape, domain_figure, key_px
from dashboard.page import Page
from dashboard.pages.domain import wording
from dashboard.services import Services
from dashboard.state import Parameter, View, one_of
from model.case.case import Case
from model.case.scenario import Coupling
from model.errors import NordlossError
from model.results.domain import Domain, Plane, domain, plane_of
from model.results.results import Results

_MENUS = {"x": "Across", "y": "Up", "balance": "Takes up the difference"}
ZONES = tuple(
    Parameter[str | None](name, lambda text, case: one_of(text, case.market_zones), lambda case: None)
    for name in _MENUS
)

# Labels are placed for the size of a chart. Its height is what the window has left below the text.
_MEASURE = """(url) => url && {
    url,
    size: [document.getElementById("domain-atc-part")?.clientWidth || 560, innerHeight - 385],
}"""
_SMALLEST_PX, _LARGEST_PX = (280, 335), (2000, 640)


def _couplings(case: Case) -> list[Coupling]:
    return [Coupling.ATC] if case.ptdf is None else [Coupling.ATC, Coupling.FLOW_BASED]


def layout(view: View, services: Services) -> html.Div:
    if len(view.case.market_zones) < 2:
        return lead("This market has one zone, so it has no domain", "A domain needs two zones that trade.")
    shown = _couplings(view.case)
    charts = [
        html.Div(
            [chart(f"domain-{coupling}"), html.Div(id=f"domain-{coupling}-more")],
            id=f"domain-{coupling}-part",
            hidden=coupling not in shown,
        )
        for coupling in Coupling
    ]
    return html.Div(
        [
            dcc.Store(id="domain-request"),
            lead("Clearing the market…", page="domain"),
            html.Div(_menus(view, _plane(view)), className="domain-menus"),
            html.Div(charts, className="domain-charts" + " alone" * (len(shown) == 1)),
            html.Div(id="domain-notes"),
        ],
        className="domain",
    )


def _plane(view: View) -> Plane:
    return plane_of(view.case, *(view[zone] for zone in ZONES))


def _menus(view: View, plane: Plane) -> list[Any]:
    zones = {zone: zone for zone in view.case.market_zones}
    menus = [
        field(words, select(name, words, zones, zone))
        for (name, words), zone in zip(_MENUS.items(), plane.zones, strict=False)
    ]
    swap = sets(x=plane.up, y=plane.across, balance=plane.balancing)
    back = link("Back to the map", "/", className="domain-back")
    return [*menus, html.Button("Swap the axes", className="button", **swap), back]


def register(app: Dash, services: Services) -> None:
    app.clientside_callback(_MEASURE, Output("domain-request", "data"), URL)

    def panel(id: str) -> dict[str, Any]:
        return {
            "chart": chart_outputs(id),
            "style": Output(id, "style"),
            "sides": Output(f"{id}-more", "children"),
            "about": label_output(f"{id}-part"),
        }

    @app.callback(
        {
            **{part: Output(f"domain-{part}", "children") for part in ("headline", "subtitle", "notes")},
            "panels": {coupling: panel(f"domain-{coupling}") for coupling in Coupling},
        },
        {"request": Input("domain-request", "data")},
        prevent_initial_call=True,
    )
    def draw(request: dict[str, Any]) -> dict[str, Any]:
        view = services.view(request["url"])
        plane, (cleared, faults) = _plane(view), _clear(services, view)
        domains = {coupling: domain(results, view.hour, plane) for coupling, results in cleared.items()}
        told = view.settings.coupling if view.settings.coupling in domains else next(iter(domains))
        width, height = np.clip(request["size"], _SMALLEST_PX, _LARGEST_PX).tolist()
        subjects = Subject("Zones", f"{plane.across} and {plane.up}"), hour_of(view)

        def drawn(coupling: Coupling) -> dict[str, Any]:
            about = label(view, (), *subjects, side=view.side.but(coupling=coupling))
            if coupling not in domains:
                headline = f"{wording.NAMES[coupling]}: this hour cannot be cleared"
                fault = [headline, faults.get(coupling), Canvas("").figure()]
                return {"chart": fault, "style": {"height": height}, "sides": None, "about": about}
            own, results = domains[coupling], cleared[coupling]
            canvas = _figure(coupling, domains, (width, height))
            return {
                "chart": [wording.position(own, results), wording.point(own, results), canvas.figure()],
                "style": {"height": height + key_px(canvas)},
                "sides": _sides(own, results),
                "about": about,
            }

        return {
            "headline": wording.headline(domains[told]),
            "subtitle": wording.subtitle(view, told),
            "notes": html.P(wording.notes(view.case, domains), className="note"),
            "panels": {coupling: drawn(coupling) for coupling in Coupling},
        }


def _clear(services: Services, view: View) -> tuple[dict[Coupling, Results], dict[Coupling, str]]:
    """An hour that one coupling cannot clear still has a domain under the other."""
    cleared, faults = {}, {}
    for coupling in _couplings(view.case):
        try:
            settings = view.side.but(coupling=coupling).settings
            cleared[coupling] = services.engine.clear(view.case, settings, [view.hour])
        except NordlossError as error:
            faults[coupling] = str(error)
            if len(faults) == len(_couplings(view.case)):
                raise
    return cleared, faults


def _figure(front: Coupling, domains: dict[Coupling, Domain], size: tuple[float, float]) -> Canvas:
    shapes = [Shape(domains[front], "The market’s result", COLOURS[front])]
    shapes += [
        Shape(other, wording.NAMES[coupling], COLOURS[coupling], with_point=False)
        for coupling, other in domains.items()
        if coupling is not front
    ]
    return domain_figure("", shapes, size)


def _sides(own: Domain, results: Results) -> html.Figure | None:
    """Every name in full, and the corners as numbers."""
    if not own.sides:
        return None
    frame = pd.DataFrame(
        [(" + ".join(side.names), *side.start) for side in own.sides], columns=["names", "x", "y"]
    )
    columns = [
        Column("names", "Set by"),
        Column("x", own.plane.across, "MW"),
        Column("y", own.plane.up, "MW"),
    ]
    return table(f"domain-{results.settings.coupling}-sides", *wording.sides(own, results), frame, columns)


PAGE = Page(
    "/domain",
    "Domain",
    layout,
    register,
    parameters=ZONES,
    controls=("scenario", "hour", "segment", "scope"),
    rebuild_on=("case", *_MENUS),
    under="/",
)
