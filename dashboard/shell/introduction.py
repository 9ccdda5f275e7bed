"""The introduction, above the map on a bare `/`: what this is for, what it finds, and three ways in."""

from __future__ import annotations

from typing import Any

from dash import Dash, Input, Output, State, dcc, html

from dashboard.components import Poll, Update, Waiting, link, term
from dashboard.components.about import in_words
from dashboard.components.links import attributes
from dashboard.services import Services
from dashboard.state import Side, View
from model.case.scenario import Settings
from model.studies.decision import recommendation
from model.studies.decision.analysis import analyses_of
from model.studies.decision.robustness import Recommendation, presets_of
from model.words import lower_first

_WAITING = Waiting("introduction-answer", has_status=False, every_ms=600)


def layout(view: View) -> html.Section | None:
    """Every link names its case, so an address with no more than that is bare."""
    if view.url["path"] != "/" or view.url["query"].keys() - {"case"} or view.rejected:
        return None
    purpose: list[Any] = ["A ", term("loss factor"), " makes the power market pay for a line’s losses. A "]
    purpose += [term("piecewise"), " one charges more as the line fills."]
    ways = [
        link("Read the answer", "/decide", className="button"),
        link("Take the lessons", "/learn", className="button"),
        html.Button("Explore the map", id="introduction-close", className="button"),
    ]
    return html.Section(
        [
            html.Div(
                [
                    html.P(purpose, className="introduction-purpose"),
                    _WAITING.layout(html.P("Working out the answer…", id="introduction-finding")),
                    html.P(_settings(view), id="introduction-settings", className="note", hidden=True),
                ]
            ),
            html.Div(
                [html.Div(ways), html.P("On the map, click a zone or a line to have it explained.")],
                className="introduction-ways",
            ),
            dcc.Store(id="introduction-map-ready"),
        ],
        id="introduction",
        className="introduction",
        **attributes("aria", label="What nordloss is for"),
    )


def _settings(view: View) -> str:
    """`introduction.js` shows this once a control departs from the settings of the finding."""
    words = in_words(Side(view.case, Settings()), scenario="")
    return f"Whatever is set below, this finding is for {words}"


def register(app: Dash, services: Services) -> None:
    app.clientside_callback(
        "() => { document.getElementById('page').focus(); return true; }",
        Output("introduction", "hidden"),
        Input("introduction-close", "n_clicks"),
        prevent_initial_call=True,
    )
    # Nothing is asked of the server until the map has had its first answer.
    app.clientside_callback(
        "(_, ready) => (ready ? dash_clientside.no_update : true)",
        Output("introduction-map-ready", "data"),
        Input("hour-answered", "data"),
        State("introduction-map-ready", "data"),
        prevent_initial_call=True,
    )

    @_WAITING.polls(
        app, Input("introduction-map-ready", "data"), words=Output("introduction-finding", "children")
    )
    def poll(asked: Poll) -> Update:
        """An estimate first, and then the figure that the other pages give."""
        view = services.view(asked.url)
        name, case = view.case_name, view.stored
        if not presets_of(case):
            return Update(draw=lambda: {"words": f"{recommendation.NO_LOSSES}."})
        known = asked.drawn and not asked.anew and asked.drawn["sources"]
        replays = known["replays"] if known else services.cases.replay_names(but=name)
        question = Recommendation(services.cases.replays(replays))
        reply = analyses_of(services.engine, case, Settings()).ask(question, anew=asked.anew)
        words: Any = str(reply.error or "Working out the answer…")
        if evidence := reply.value:
            headline = f"In {name}, {lower_first(recommendation.headline(evidence, case))}."
            words = [html.B(headline), " ", recommendation.main_caveat(evidence, case)]
        return Update(
            reply.pending,
            draw=lambda: {"words": words},
            sources={"replays": replays, "edition": reply.edition},
        )
