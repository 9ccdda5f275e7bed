"""Replays on the page: one under review, one that is installed, and the offer of the demo's."""

from __future__ import annotations

from typing import Any

import pandas as pd
from dash import Dash, Input, Output, html
from dash.exceptions import PreventUpdate

from dashboard.components import Column, lead, link, notice, table
from dashboard.pages.data import address, contents
from dashboard.pages.data.uploads import Upload
from dashboard.services import Services
from dashboard.state import View
from model.case.case import Case
from model.case.replay import left_out, slopes
from model.errors import NordlossError
from model.files.cases import library
from model.files.cases.storage import CaseExistsError
from model.files.publishers.options import SeriesKind
from model.files.replays.plans import Part, ReplayPlan
from model.studies import demo_replay
from model.words import count

_MOST_FILES = 200


def understood(upload: Upload, found: ReplayPlan, problems: html.Figure | None) -> list[Any]:
    hint = [
        f"It starts from these prices and flows, on the lines of {found.case.name}. Or else take in only ",
        link("the prices", **{"as": SeriesKind.PRICES.value}),
        " or ",
        link("the flows", **{"as": SeriesKind.FLOWS.value}),
        " as observations.",
    ]
    parts = [_part(part, part in found.unused) for part in found.parts[:_MOST_FILES]]
    return [
        lead(f"{upload.title}, as a replay of the real market", hint),
        problems,
        *map(notice, found.warnings),
        contents.facts(found.facts, id="data-facts"),
        found.result and _prices(found.result),
        html.Div(parts, id="data-parts", className="data-parts"),
    ]


def _part(part: Part, unused: bool) -> html.Details:
    head = html.Summary([html.B(part.download.file), " ", html.Span(part.use)])
    facts = [("Left out", "\n".join(part.left_out)), *part.download.facts.items()]
    return html.Details([head, contents.facts(facts)], open=unused)


def _prices(case: Case) -> html.Figure | None:
    prices = case.observed_prices[case.market_zones].set_axis(case.local_times)
    return contents.preview(prices, "The prices that it starts from", "step", "€/MWh", "zones")


def overview(case: Case) -> list[Any]:
    zones, prices = case.market_zones, case.observed_prices[case.market_zones]
    columns = {"price": prices.mean(), "steps": prices.count(), "slope": slopes(case)[zones]}
    shown = [
        Column("zone", "Zone"),
        Column("price", "Mean price", "€/MWh", 2),
        Column("steps", "With a price", "steps"),
        Column("slope", "Assumed slope", "% for each GW"),
    ]
    headline = f"Supply in {count(len(zones), 'zone')} passes through the observed price, at an assumed slope"
    subtitle = "The slope is how far a zone's price moves when it exports more. The files cannot tell it."
    return [
        contents.facts([("Left out", "\n".join(left_out(case)))]),
        _prices(case),
        table("data-slopes", headline, subtitle, pd.DataFrame(columns), shown),
    ]


def offer(view: View, services: Services) -> html.Div | None:
    if services.read_only or view.stored.kind.from_observed:
        return None
    parts = [
        html.H3("No prices and flows at hand?"),
        html.P("See how a replay works on the demo's own results, which are synthetic."),
        html.Div(
            html.Button("Replay the demo", id="data-demo", className="button"), className="data-buttons"
        ),
        html.Div(id="data-demo-answer"),
    ]
    return html.Div(parts, className="data-about")


def register(app: Dash, services: Services) -> None:
    @app.callback(
        Output("data-demo-answer", "children"),
        Input("data-demo", "n_clicks"),
        running=[
            (Output("data-demo", "disabled"), True, False),
            (Output("data-demo", "children"), "Clearing the demo's year…", "Replay the demo"),
        ],
        prevent_initial_call=True,
    )
    def replay_the_demo(clicks: int | None) -> Any:
        if not clicks:
            raise PreventUpdate
        services.require_writable()
        try:
            case = demo_replay.demo_replay(services.engine)
            try:
                library.install(case)
            except CaseExistsError:
                library.install(case := library.renamed(case, library.free_name(case.name)))
        except NordlossError as error:
            return notice(str(error), "error")
        address.open_saved(case.name)
        return None
