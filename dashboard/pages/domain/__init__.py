"""`/domain`: the net positions that the grid allows two zones in the map's hour, under each coupling."""

from __future__ import annotations

from typing import Any

import numpy as np
from dash import Dash, Input, Output, dcc, html

from dashboard.components import (
    URL,
    Column,
    chart,
    chart_outputs,
    choice,
    field,
    lead,
    link,
    notice,
    ranges,
    select,
    sets,
    table,
    term,
)
from dashboard.components.about import Subject, hour_of, label, label_output
from dashboard.figures.domain import Shape, domain_figure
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

_MEASURE = """(url) => {
    const box = document.getElementById("domain-chart");
    return url && {url, size: [box?.clientWidth || 560, box?.clientHeight || 400]};
}"""
_SMALLEST_PX, _LARGEST_PX = 280, 2000


def _couplings(case: Case) -> list[Coupling]:
    return [Coupling.ATC] if case.ptdf is None else [Coupling.ATC, Coupling.FLOW_BASED]


def layout(view: View, services: Services) -> html.Div:
    if len(view.case.market_zones) < 2:
        return lead("This market has one zone, so it has no domain", "A domain needs two zones that trade.")
    parts = [
        dcc.Store(id="domain-request"),  # labels are placed for the size of the chart
        chart("domain-chart", "Clearing the market…", className="lead"),
        html.Div(_menus(view, _plane(view)), className="domain-menus"),
        html.Div(id="domain-more"),
    ]
    return html.Div(parts, id="domain", className="domain")


def _plane(view: View) -> Plane:
    return plane_of(view.case, *(view[zone] for zone in ZONES))


def _menus(view: View, plane: Plane) -> list[Any]:
    zones = {zone: zone for zone in view.case.market_zones}
    menus = [
        field(words, select(name, words, zones, zone))
        for (name, words), zone in zip(_MENUS.items(), plane.zones, strict=False)
    ]
    swap = sets(x=plane.up, y=plane.across, balance=plane.balancing)
    rules = choice("coupling", "Coupling", {str(each): name for each, name in wording.NAMES.items()})
    coupling = [field(term("coupling", "Coupling"), rules)] * (view.case.ptdf is not None)
    return [
        *coupling,
        *menus,
        html.Button("Swap the axes", className="button", **swap),
        link("Back to the map", "/"),
    ]


def register(app: Dash, services: Services) -> None:
    app.clientside_callback(_MEASURE, Output("domain-request", "data"), URL)

    @app.callback(
        {
            "chart": chart_outputs("domain-chart"),
            "more": Output("domain-more", "children"),
            "about": label_output("domain"),
        },
        {"request": Input("domain-request", "data")},
        prevent_initial_call=True,
    )
    def draw(request: dict[str, Any]) -> dict[str, Any]:
        view = services.view(request["url"])
        plane, (cleared, faults) = _plane(view), _clear(services, view)
        told = view.settings.coupling if view.settings.coupling in cleared else next(iter(cleared))
        results, others = cleared.pop(told), list(cleared.values())
        own = domain(results, view.hour, plane)
        shapes = [Shape(results, own, "The market’s result")]
        shapes += [
            Shape(x, domain(x, view.hour, plane), wording.NAMES[x.settings.coupling], False) for x in others
        ]
        width, height = np.clip(request["size"], _SMALLEST_PX, _LARGEST_PX).tolist()
        headline, doubt = wording.opening(own, results, others)
        subtitle = [*ranges.doubt(doubt), *wording.key(own, results)]
        subjects = Subject("Zones", f"{plane.across} and {plane.up}"), hour_of(view)
        notes = html.P(wording.notes(own, results), className="note")
        return {
            "chart": [headline, subtitle, domain_figure("", shapes, (width, height)).figure()],
            "more": [*map(notice, faults), _sides(own), notes],
            "about": label(view, (), *subjects, side=view.side.but(coupling=told)),
        }


def _clear(services: Services, view: View) -> tuple[dict[Coupling, Results], list[str]]:
    """An hour that one coupling cannot clear still has a domain under the other."""
    cleared, faults = {}, []
    for coupling in _couplings(view.case):
        try:
            settings = view.side.but(coupling=coupling).settings
            cleared[coupling] = services.engine.clear(view.case, settings, [view.hour])
        except NordlossError as error:
            faults.append(f"{wording.NAMES[coupling]} coupling cannot clear this hour. {error}")
            if len(faults) == len(_couplings(view.case)):
                raise
    return cleared, faults


def _sides(own: Domain) -> html.Figure | None:
    """Every name in full, and the corners as numbers."""
    if not own.sides:
        return None
    rows = [(" + ".join(side.names), *side.start) for side in own.sides]
    corner = Column("x", own.plane.across, "MW"), Column("y", own.plane.up, "MW")
    return table("domain-sides", *wording.sides(own), rows, [Column("names", "Set by"), *corner])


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
