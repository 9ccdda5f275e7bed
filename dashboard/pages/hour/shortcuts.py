"""Buttons to notable hours. Two follow from the case, and the widest spread needs its whole year."""

from __future__ import annotations

from functools import lru_cache

from dash import Dash, Input, Output, ctx, dcc, html, set_props

from dashboard.components import Poll, Update, Waiting, notice, sets
from dashboard.components.links import tell_script
from dashboard.figures.theme import number
from dashboard.services import Services
from dashboard.state import View
from model.case.case import Case
from model.errors import NordlossError
from model.explain.notable import busiest, highest, widest_spread

_WIDEST = "Widest spread"
_SEARCH = Waiting("hour-search", has_status=False)


def layout(view: View) -> html.Div:
    tip = "The hour with the largest gap between two zones’ prices. This clears every hour first."
    widest = html.Button(_WIDEST, id="hour-widest", title=tip, hidden=len(view.case.market_zones) < 2)
    return html.Div(
        [html.Span("Go to"), *_peaks(view.case), _SEARCH.layout(widest, dcc.Store(id="hour-found"))],
        className="hour-shortcuts",
        hidden=len(view.case.times) == 1,
    )


@lru_cache(maxsize=16)
def _peaks(case: Case) -> list[html.Button]:
    found = {"Peak load": highest(case, "load"), "Most wind": highest(case, "wind")}
    hours = {words: (row, f"{number(mw)} MW, at") for words, (row, mw) in found.items() if mw > 0}
    if case.kind.busiest_hour:
        hours[case.kind.busiest_hour] = busiest(case), "At"
    return [
        html.Button(words, title=f"{amount} {case.local_times[row]:%Y-%m-%d %H:%M}", **sets(hour=row))
        for words, (row, amount) in hours.items()
    ]


def register(app: Dash, services: Services) -> None:
    tell_script(app, "url.set(data)", Input("hour-found", "data"))

    @_SEARCH.polls(
        app,
        Input("hour-widest", "n_clicks"),
        words=Output("hour-widest", "children"),
        pressed=Output("hour-widest", "aria-pressed"),
        found=Output("hour-found", "data"),
    )
    def search(asked: Poll) -> Update:
        """A second press ends the search, and so does a change to the case or its settings."""
        view, at_rest = services.view(asked.url), {"words": _WIDEST, "pressed": "false"}
        year = f"{view.case.fingerprint} {hash(view.settings)}"
        sought = asked.drawn and asked.drawn["sources"].get("year")
        if (sought == year) == asked.pressed:
            return Update(draw=lambda: at_rest, sources={})
        try:
            job = services.engine.request(view.case, view.settings)
            if job.wait(0.1):
                found = {"hour": widest_spread(job.results())}
                press = {"press": ctx.inputs["hour-widest.n_clicks"]}  # each is news, even with the same hour
                return Update(draw=lambda: at_rest | {"found": found}, sources=press)
        except NordlossError as error:
            set_props("failure", {"children": notice(str(error), "error")})
            return Update(draw=lambda: at_rest, sources={})
        shown = {"words": f"Searching {int(100 * job.progress)}%", "pressed": "true"}
        return Update([job], draw=lambda: shown, stage="empty", sources=shown | {"year": year})
