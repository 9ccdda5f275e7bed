"""Buttons to notable hours. Two follow from the case, and the widest spread needs its whole year."""

from __future__ import annotations

from functools import lru_cache
from typing import Any

from dash import Dash, Input, Output, dcc, html, set_props

from dashboard.components import notice, sets
from dashboard.components.markup import markup
from dashboard.figures.theme import number
from dashboard.services import Services
from dashboard.state import Url, View
from model.case.case import Case
from model.errors import NordlossError
from model.explain.notable import busiest, highest, widest_spread


def layout(view: View) -> html.Div:
    tip = "The hour with the largest gap between two zones’ prices. This clears every hour first."
    widest = html.Button("Widest spread", id="hour-widest", title=tip, hidden=len(view.case.market_zones) < 2)
    stores = [dcc.Store(id="hour-search"), dcc.Store(id="hour-found")]
    return html.Div(
        [html.Span("Go to"), html.Span(id="hour-peaks"), widest, *stores],
        className="hour-shortcuts",
        hidden=len(view.case.times) == 1,
    )


@lru_cache(maxsize=16)
def peaks(case: Case) -> str:
    found = {"Peak load": highest(case, "load"), "Most wind": highest(case, "wind")}
    hours = {words: (row, f"{number(mw)} MW, at") for words, (row, mw) in found.items() if mw > 0}
    if case.kind.busiest_hour:
        hours[case.kind.busiest_hour] = busiest(case), "At"
    return markup(
        [
            html.Button(words, title=f"{amount} {case.local_times[row]:%Y-%m-%d %H:%M}", **sets(hour=row))
            for words, (row, amount) in hours.items()
        ]
    )


def register(app: Dash, services: Services) -> None:
    app.clientside_callback(
        "(found) => { nordloss.hourSearch.heard(found); }",
        Input("hour-found", "data"),
        prevent_initial_call=True,
    )

    @app.callback(Output("hour-found", "data"), Input("hour-search", "data"), prevent_initial_call=True)
    def search(request: dict[str, Any]) -> dict[str, Any]:
        return {"ticket": request["ticket"]} | _search(services, request["url"])


def _search(services: Services, url: Url) -> dict[str, Any]:
    view = services.view(url)
    try:
        job = services.engine.request(view.case, view.settings)
        return {"hour": widest_spread(job.results())} if job.wait(0.1) else {"progress": job.progress}
    except NordlossError as error:
        set_props("failure", {"children": notice(str(error), "error")})
        return {}
