"""The sandbox: a small market in tables, cleared as it is typed. `sandbox.js` draws the tables."""

from __future__ import annotations

from dataclasses import asdict, replace
from typing import Any

from dash import Dash, Input, Output, State, dcc, html, no_update
from dash.exceptions import PreventUpdate

from dashboard.components import URL, Watch, chart, chart_outputs, link, notice, sets
from dashboard.components.about import about, in_words
from dashboard.components.links import attributes
from dashboard.figures import map as zonal
from dashboard.page import Page
from dashboard.pages.sandbox import outcome
from dashboard.pages.sandbox.markets import START, STARTS, TABLES, market_of
from dashboard.services import Services
from dashboard.state import Parameter, Side, Url, View
from model.case.scenario import Coupling, Scenario, choose
from model.errors import CaseError, NordlossError
from model.files.cases.packing import zip_of
from model.teaching.sandbox import FIELDS, LONGEST_CELL, MOST_ROWS

# These two are about the sandbox's market, whatever case is loaded.
COUPLING = Parameter("coupling", lambda text, _: choose(Coupling, text), lambda _: Coupling.ATC)
SCENARIO = Parameter("scenario", lambda text, _: Scenario.of(text), lambda _: Scenario())

ADDRESS = Watch("sandbox-url")
SMALLEST_PX, LARGEST_PX = 200, 2000
_KEY = "Prices in €/MWh, flows in MW. Blue is HVDC, grey is AC, and red marks congestion."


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
    ]
    shown = [
        chart("sandbox-map", "Clearing the market…", className="lead", note=_KEY),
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


def _side(view: View) -> Side:
    """Without AC lines the two couplings are the same. A scenario's lines count if the market has them."""
    case, scenario = market_of(view), view[SCENARIO]
    scenario = Scenario(
        scenario.preset, tuple(item for item in scenario.lines if item[0] in case.lines.index)
    )
    coupling = Coupling.ATC if case.ptdf is None else view[COUPLING]
    return Side(case, replace(view.settings, scenario=scenario, coupling=coupling))


def register(app: Dash, services: Services) -> None:
    ADDRESS.register(app)
    app.clientside_callback("(url) => { if (url) nordloss.sandbox.start(); }", ADDRESS.input)
    app.clientside_callback(
        "(marks) => { nordloss.sandbox.show(marks); }",
        Input("sandbox-marks", "data"),
        prevent_initial_call=True,
    )

    @app.callback(
        *chart_outputs("sandbox-map"),
        Output("sandbox-lines", "children"),
        Output("sandbox-result", "className"),
        Output("sandbox-result", "data-about"),
        Output("sandbox-save", "disabled"),
        Output("sandbox-marks", "data"),
        URL,
        Input("sandbox-size", "data"),
    )
    def draw(url: Url, size: tuple[int, int] | None) -> tuple[Any, ...]:
        if size is None:
            raise PreventUpdate
        try:
            side = _side(services.view(url))
            results = services.engine.clear(side.case, side.settings, [0])
        except CaseError as error:
            count = len(error.problems)
            title = f"Mend {count} fault{'s' * (count > 1)} in the tables to clear the market"
            marks = {"problems": [asdict(problem) for problem in error.problems], "beside": {}}
            return (
                title,
                str(error.problems[0]),
                no_update,
                None,
                "sandbox-result stale",
                no_update,
                True,
                marks,
            )
        except NordlossError as error:
            title, why = "This market cannot clear", str(error)
            return title, why, no_update, None, "sandbox-result stale", no_update, False, None
        width, height = (min(max(int(pixels), SMALLEST_PX), LARGEST_PX) for pixels in size)
        geometry = zonal.lay_out(side.case, width, height, legend=False, geographic=False)
        return (
            outcome.headline(results),
            outcome.subtitle(results),
            zonal.draw(zonal.hour_picture(results, 0), geometry),
            [*map(notice, results.warnings), outcome.lines(results)],
            "sandbox-result",
            attributes(about=about(side.case, in_words(side)))["data-about"],
            False,
            {"problems": [], "beside": outcome.beside_rows(results)},
        )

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
    parameters=(START, *TABLES, COUPLING, SCENARIO),
    controls=("scenario", "segment", "scope", "routing"),
    under="/learn",
)
