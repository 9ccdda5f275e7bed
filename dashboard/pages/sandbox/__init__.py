"""The sandbox: a small market in tables, cleared as it is typed. `sandbox.js` draws the tables."""

from __future__ import annotations

from contextlib import suppress
from dataclasses import asdict, replace
from typing import Any

from dash import Dash, Input, Output, State, dcc, html, no_update
from dash.exceptions import PreventUpdate

from dashboard.components import URL, Watch, chart, chart_outputs, field, lead, link, notice, select, sets
from dashboard.components.about import about, in_words, label_output, own_label
from dashboard.components.links import attributes, tell_script
from dashboard.components.waiting import Outputs, filled
from dashboard.figures import map as zonal
from dashboard.figures.compare import hour_pictures
from dashboard.figures.map.geometry import Geometry
from dashboard.figures.theme import SCENARIO_LABELS
from dashboard.figures.zone_curves import zone_curves
from dashboard.page import Page
from dashboard.pages.sandbox import outcome, pair
from dashboard.pages.sandbox.markets import START, STARTS, TABLES, market_of
from dashboard.services import Services
from dashboard.state import Parameter, Side, Url, View, choice_parameter, on_lines_of
from model.case.scenario import Coupling, Scenario, choose
from model.errors import CaseError, NordlossError
from model.explain.zone_words import price_headline
from model.files.cases.packing import zip_of
from model.results.results import Results
from model.runs.engine import Engine
from model.teaching.sandbox import FIELDS, LONGEST_CELL, MOST_ROWS
from model.words import count

# These two are about the sandbox's market, whatever case is loaded.
COUPLING = Parameter("coupling", lambda text, _: choose(Coupling, text), lambda _: Coupling.ATC)
SCENARIO = Parameter("scenario", lambda text, _: Scenario.of(text), lambda _: Scenario())
_BESIDE = {"nothing": "Nothing", **SCENARIO_LABELS, "coupling": "The other coupling"}
BESIDE = choice_parameter("beside", _BESIDE)

ADDRESS = Watch("sandbox-url")
SMALLEST_PX, LARGEST_PX = 140, 2000
_KEY = "Prices in €/MWh, flows in MW. Blue is HVDC, grey is AC, and red marks congestion."
_CURVES = ("curves", "other-curves")
_OUTPUTS: dict[str, Outputs] = {
    **{name: chart_outputs(f"sandbox-{name}") for name in ("map", "other", *_CURVES)},
    **{f"{name}-height": Output(f"sandbox-{name}", "style") for name in _CURVES},
    **{name: Output(f"sandbox-{name}", "children") for name in ("verdict", "totals", "lines")},
    "style": Output("sandbox-result", "className"),
    "about": label_output("sandbox-result"),
    "faulty": Output("sandbox-save", "disabled"),
    "marks": Output("sandbox-marks", "data"),
}
_CURVES_NOTE = (
    "Imports shift a zone’s supply to the right, and exports its demand. Demand includes the zone’s half of "
    "the losses that are bought on its lines. Where both curves are upright, a neighbour sets the price."
)


def layout(view: View, services: Services) -> html.Div:
    afresh = dict.fromkeys(FIELDS)
    starts = [html.Button(each.title, **sets(start=key, **afresh), value=key) for key, each in STARTS.items()]
    setup = {
        "fields": {
            name: [{"key": f.key, "label": f.label, "unit": f.unit, "number": bool(f.bounds)} for f in fields]
            for name, fields in FIELDS.items()
        },
        "most": MOST_ROWS,
        "longest": LONGEST_CELL,
        "starts": {key: asdict(start) for key, start in STARTS.items()},
    }
    top = [
        html.Span([link("Learn", "/learn"), " › Sandbox. Start from"], className="field-label"),
        html.Div(starts, id="sandbox-starts", className="chips", role="group"),
        html.Button("Download as a case", id="sandbox-save", className="button"),
        html.A("Change this sandbox’s zones, lines and offers ↓", href="#sandbox-tables", className="jump"),
    ]
    shown = [
        html.Div(id="sandbox-verdict"),
        chart("sandbox-map", "Clearing the market…", className="lead", note=_KEY),
        chart("sandbox-other"),
        html.Div(id="sandbox-totals"),
        chart("sandbox-curves", note=_CURVES_NOTE),
        chart("sandbox-other-curves"),
        html.Div(id="sandbox-lines"),
    ]
    return html.Div(
        [
            html.Div(top, className="sandbox-top"),
            html.Div(shown, id="sandbox-result", className="sandbox-result"),
            html.Div(id="sandbox-tables", className="sandbox-tables", **attributes(setup=setup)),
            *(dcc.Store(id=f"sandbox-{name}") for name in ("size", "marks")),
            ADDRESS.layout(),
            dcc.Download(id="sandbox-file"),
        ],
        className="sandbox",
    )


def toolbar(view: View) -> html.Div:
    return field("Beside it", select(BESIDE.name, "Beside it", _BESIDE))


def _sides(view: View) -> list[Side]:
    """Without AC lines the two couplings are the same. A scenario's lines count if the market has them."""
    case, scenario, beside = market_of(view), view[SCENARIO], view[BESIDE]
    with suppress(NordlossError):  # a name that leaves a doubt counts as absent
        scenario = scenario.spelt_as_in(case.lines.index)
    coupling = Coupling.ATC if case.ptdf is None else view[COUPLING]
    rules = [replace(view.settings, scenario=on_lines_of(case, scenario), coupling=coupling)]
    if beside in SCENARIO_LABELS:
        rules.append(replace(rules[0], scenario=Scenario(beside)))
    elif beside == "coupling":
        if case.ptdf is None:
            raise NordlossError(
                "The couplings differ only on AC lines. Add one, or put a scenario beside it."
            )
        rules.append(replace(rules[0], coupling=next(each for each in Coupling if each is not coupling)))
    return [Side(case, settings) for settings in rules]


def _one(results: Results, geometry: Geometry) -> dict[str, Any]:
    headline = price_headline(results.price.iloc[0].to_dict())
    return {
        "map": [headline, outcome.subtitle(results), zonal.draw(zonal.hour_picture(results, 0), geometry)],
        "verdict": None,
        "totals": None,
        "lines": [*map(notice, results.warnings), outcome.lines(results), html.P(outcome.costs(results))],
    }


def _two(a: Results, b: Results, geometry: Geometry) -> dict[str, Any]:
    titles, pictures = pair.titles(a, b), hour_pictures(a, b)
    return {
        "map": [titles[0], None, zonal.draw(pictures[0], geometry)],
        "other": [titles[1], None, zonal.draw(pictures[1], geometry)],
        "verdict": [lead(pair.headline(a, b), pair.subtitle(a, b)), *pair.cautions(a, b)],
        "totals": pair.totals(a, b),
        "lines": pair.lines(a, b),
    }


def _curves(cleared: list[Results], width: int) -> dict[str, Any]:
    """A chart for each rule, as high as its zones need."""
    drawn: dict[str, Any] = {}
    for name, letter, (figure, height) in zip(_CURVES, "AB", zone_curves(cleared, width), strict=False):
        title = f"{letter}: supply and demand" if cleared[1:] else "Each price is where supply meets demand"
        drawn |= {name: [title, None, figure], f"{name}-height": {"height": height}}
    return drawn


def _stale(title: str, why: str) -> dict[str, Any]:
    """The last maps stay, faded."""
    return {
        "map": [title, why, no_update],
        "other": [None, None, no_update],
        **dict.fromkeys(("verdict", "totals", "lines", "marks")),
        "style": "sandbox-result stale",
        "faulty": False,
    }


def _drawing(view: View, size: tuple[int, int], engine: Engine) -> dict[str, Any]:
    try:
        sides = _sides(view)
        cleared = [engine.clear(side.case, side.settings, [0]) for side in sides]
    except CaseError as error:
        title = f"Mend {count(len(error.problems), 'fault')} in the tables to clear the market"
        marks = {"problems": [asdict(problem) for problem in error.problems], "beside": []}
        return _stale(title, str(error.problems[0])) | {"faulty": True, "marks": marks}
    except NordlossError as error:
        return _stale("This market cannot clear", str(error))
    case, rules = sides[0].case, [in_words(side) for side in sides]
    width, height = (min(max(int(pixels), SMALLEST_PX), LARGEST_PX) for pixels in size)
    geometry = zonal.lay_out(case, width, height, legend=False, geographic=False)
    words = rules[0] if len(rules) == 1 else "A: {} B: {}".format(*rules)
    return {
        **(_two(cleared[0], cleared[1], geometry) if cleared[1:] else _one(cleared[0], geometry)),
        **_curves(cleared, width),
        "style": "sandbox-result",
        "about": own_label(view.url, about(case, words, [side.settings for side in sides])),
        "faulty": False,
        "marks": {"problems": [], "beside": [outcome.beside_rows(each) for each in cleared]},
    }


def register(app: Dash, services: Services) -> None:
    ADDRESS.register(app)
    app.clientside_callback("(url) => { if (url) nordloss.sandbox.start(); }", ADDRESS.input)
    tell_script(app, "sandbox.show(data)", Input("sandbox-marks", "data"))

    @app.callback(output=_OUTPUTS, inputs=[URL, Input("sandbox-size", "data")])
    def draw(url: Url, size: tuple[int, int] | None) -> dict[str, Any]:
        if size is None:
            raise PreventUpdate
        return filled(_OUTPUTS, _drawing(services.view(url), size, services.engine))

    @app.callback(
        Output("sandbox-file", "data"),
        Input("sandbox-save", "n_clicks"),
        State("url", "data"),
        prevent_initial_call=True,
    )
    def save(clicks: int | None, url: Url) -> Any:
        return dcc.send_bytes(zip_of(market_of(services.view(url))), "sandbox.zip") if clicks else no_update


PAGE = Page(
    "/learn/sandbox",
    "Sandbox",
    layout,
    register,
    parameters=(START, *TABLES, COUPLING, SCENARIO, BESIDE),
    controls=("scenario", "segment", "scope", "routing"),
    toolbar=toolbar,
    own_market=True,
    names_case=False,
    under="/learn",
)
