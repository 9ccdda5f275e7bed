"""Winners and losers: what each party, country, zone and line's owner gains from A to B."""

from __future__ import annotations

from typing import Any

import pandas as pd
from dash import Dash, Output, html

from dashboard.components import Column, Years, chart, choice, field, table, term
from dashboard.figures import annual
from dashboard.figures import compare as figures
from dashboard.figures.annual import Unit
from dashboard.figures.theme import INK
from dashboard.pages.compare import blocks, sides, wording
from dashboard.services import Services
from dashboard.state import Url, View, choice_parameter
from model.case.hours import period
from model.results.accounts import gains
from model.results.results import Results

TITLE = "Winners and losers"
BY = choice_parameter("by", ("country", "zone"))

_YEARS = Years("compare-winners", sides.both)
_PARTIES = {
    "consumers": "Consumers",
    "generators": "Producers: plants",
    "wind_and_solar": "Producers: wind, solar",
    "line_owners": "Line owners",
    "tsos": "TSOs",
    "neighbours": "Neighbours",
    "shedding": "Loads that are shed",
    "curtailment": "Curtailed plants",
}
_ONLY_IF_ANY = ("wind_and_solar", "neighbours", "shedding", "curtailment")
_WHY = (
    " A loss factor moves the bill for losses from the TSOs into the prices."
    " Consumers pay the TSOs’ bill too, in grid tariffs that are not counted here."
)
_METHOD = (
    "Consumers pay their zone’s price. Producers earn it, less the cost of their offers. Line owners earn "
    "the rent, and TSOs pay for the losses that no factor covers: both fall half to each end of a line. "
    "Neighbours trade their fixed exchanges at the price of the zone that they are joined to. Shed load "
    "counts at the price cap, and curtailment at the price at which it gives way. What the TSOs save "
    "reaches consumers through grid tariffs, which are not modelled."
)


def tools(view: View) -> list[Any]:
    return [field("List by", choice(BY.name, "List by", {"country": "Country", "zone": "Zone"}))]


def layout(view: View) -> html.Div:
    return _YEARS.layout(html.Div(id="compare-winners-body"))


def register(app: Dash, services: Services) -> None:
    _YEARS.register(app, services)

    @app.callback(Output("compare-winners-body", "children"), _YEARS.ready)
    def draw(url: Url) -> list[Any]:
        years, by = _YEARS.results(services, url), services.view(url)[BY]
        a, b = years["A"], years["B"]
        places = gains(a, b, by) / 1e6
        unit = annual.euros([*places.sum(), *places["total"]])
        absent = [party for party in _ONLY_IF_ANY if places[party].abs().max() < 1e-9]
        places = places.drop(columns=absent)
        parties = places.drop(columns="total").sum()
        parties = parties.groupby(lambda party: _PARTIES[party].partition(":")[0], sort=False).sum()
        height = blocks.bars_height(max(len(places), len(parties) + 1))
        headline = wording.extremes(parties, unit, "{name} gain {amount}", "{name} lose {amount}")
        subtitle = wording.against(a, b) + (_WHY if a.settings.scenario != b.settings.scenario else "")
        charts = [_parties(a, b, parties, unit, height), _places(places["total"], by, unit, height)]
        return [
            blocks.lead(headline or "Nobody gains or loses", subtitle),
            wording.cautions(a, b),
            html.Div(charts, className="columns compare-charts"),
            _matrix(places, by, unit, wording.against(a, b)),
            _owners(a, b) if a.case.market_lines else None,
        ]


def _parties(a: Results, b: Results, parties: pd.Series, unit: Unit, height: str) -> html.Figure:
    rows = pd.concat([parties, pd.Series({"All together": parties.sum()})])
    return chart(
        "compare-parties",
        wording.verdict(a, b, period(a.case)),
        ["The parties’ gains and losses add up to that change in ", term("settled cost")],
        figures.change_bars(rows, unit, "Gain", [*figures.by_sign(parties), INK]),
        height=height,
    )


def _places(totals: pd.Series, by: str, unit: Unit, height: str) -> html.Figure:
    ranked = totals.sort_values(ascending=False)
    return chart(
        "compare-places",
        wording.extremes(ranked, unit, "{name} gains {amount}", "{name} loses {amount}")
        or f"No {by} gains or loses",
        f"All parties in each {by} together",
        figures.change_bars(ranked, unit, "Gain", figures.by_sign(ranked)),
        height=height,
    )


def _matrix(places: pd.DataFrame, by: str, unit: Unit, subtitle: str) -> html.Figure:
    frame = pd.concat([places, places.sum().to_frame("All together").T]) * unit.factor
    labels = _PARTIES | {"tsos": term("TSO", "TSOs"), "total": "Total"}
    return table(
        "compare-accounts",
        f"What each party gains in each {by}",
        f"{subtitle} A minus is a loss.",
        frame.rename_axis("place").reset_index(),
        [Column("place", by.title()), *(blocks.column(key, labels[key], unit, signed=True) for key in frame)],
        note=_METHOD,
        className="section",
    )


def _owners(a: Results, b: Results) -> html.Figure:
    lines = gains(a, b, "line").assign(a=a.rent.sum(), b=b.rent.sum()) / 1e6
    lines = lines.sort_values("line_owners", ascending=False)
    unit = annual.euros(lines[["line_owners", "tsos"]])
    headline = wording.extremes(
        lines["line_owners"], unit, "The owner of {name} gains {amount}", "The owner of {name} loses {amount}"
    )
    columns = [
        Column("line", "Line"),
        blocks.column("a", "Rent in A", unit),
        blocks.column("b", "Rent in B", unit),
        blocks.column("line_owners", "Owner’s gain", unit, signed=True),
        blocks.column("tsos", "TSOs’ gain", unit, signed=True),
        blocks.column("total", "Both", unit, signed=True),
    ]
    return table(
        "compare-owners",
        headline or "No line’s rent changes",
        [
            "Each line’s ",
            term("rent"),
            ", and what the TSOs save on its losses. Often they are the owners too.",
        ],
        (lines * unit.factor).reset_index(),
        columns,
        className="section",
    )
