"""One hour: the maps of A and B, the map of their difference, and what moved."""

from __future__ import annotations

from collections.abc import Iterable
from dataclasses import replace
from typing import Any

import pandas as pd
from dash import Dash, Input, Output, State, dcc, html, no_update, set_props
from dash.exceptions import PreventUpdate

from dashboard.components import (
    Column,
    Watch,
    Years,
    chart,
    chart_outputs,
    fields,
    lead,
    link,
    notice,
    ranges,
    sets,
    table,
    term,
)
from dashboard.components.about import hour_of, label_output
from dashboard.components.blocks import patch_traces
from dashboard.components.links import tell_script
from dashboard.components.waiting import Drawn
from dashboard.figures import map as zonal
from dashboard.figures.compare import NO_LABEL, hour_pictures
from dashboard.figures.map.reading import SMALLEST_MW
from dashboard.figures.map.traces import next_frame
from dashboard.figures.year import PRICE
from dashboard.pages.compare import sides, wording
from dashboard.report import memo
from dashboard.services import Services
from dashboard.state import Parameter, Side, Url, View, one_of
from model.case.case import Case
from model.case.kinds import SETTLED_COST
from model.results import comparison
from model.results.assumptions import SLOPES
from model.results.price_limits import PriceLimits
from model.results.results import Results
from model.results.savings import Saving, Varied
from model.studies.sensitivity import vary
from model.words import Unit, number

FIND = Parameter[str | None]("find", lambda text, _: one_of(text, comparison.MEASURES), lambda _: None)

_ADDRESS = Watch("compare-hour-url", ignore=(FIND.name,))
_SEARCH = Years("compare-search", lambda view: sides.both(view) if view[FIND] else {})
_MAPS = {name: f"compare-map-{name}" for name in ("a", "b", "change")}
_SMALLEST_PX, _LARGEST_PX = 240, 4000
_MOST_ZONES_ABREAST = 24  # more need the page's whole width for each map
_SMALLEST_PRICE = 0.005
_PATIENCE_S = 5.0  # for each side's sample of hours, which binaries can make slow
_FLOW = Unit("MW", 1, 1)


def tools(view: View) -> list[Any]:
    find = html.Button("Show me an hour where these differ most", className="button", **sets(find="flows"))
    return [fields.hour_field(), find] if len(view.case.times) > 1 else []


def layout(view: View) -> html.Div:
    flows, prices, cost = (link(measure, find=measure) for measure in comparison.MEASURES)
    finders: list[Any] = ["Find the hour with the largest change in ", flows, ", ", prices, " or ", cost, "."]
    note: list[Any] = [
        "A and B share their scales. On the third map an arrow is the flow that B adds to A’s, so one that "
        "points against the flow means less of it. ",
        html.Span(finders, className="off-memo"),
    ]
    crowded = len(view.case.zones) > _MOST_ZONES_ABREAST
    drawing = [
        html.Div(lead("Clearing the market…", "\N{NO-BREAK SPACE}", "compare"), id="compare-hour-lead"),
        html.Div(id="compare-no-difference"),
        html.Div([*map(chart, _MAPS.values())], className="compare-maps" + " stacked" * crowded),
        html.P(note, className="note compare-wide"),
        html.Div(id="compare-moved", className="section columns"),
    ]
    stores = [dcc.Store(id=f"compare-{name}") for name in ("size", "geometry", "found", "start")]
    return html.Div([_ADDRESS.layout(), *stores, _SEARCH.layout(), html.Div(drawing, id="compare-hour")])


def register(app: Dash, services: Services) -> None:
    _ADDRESS.register(app)
    _SEARCH.register(app, services)
    app.clientside_callback("() => { nordloss.compare.measure(); }", _ADDRESS.input)
    tell_script(app, "compare.jump(data)", Input("compare-found", "data"))
    tell_script(app, "compare.start(data)", Input("compare-start", "data"))

    @app.callback(
        output={
            **{name: chart_outputs(id) for name, id in _MAPS.items()},
            "lead": Output("compare-hour-lead", "children"),
            "moved": Output("compare-moved", "children"),
            "size": Output("compare-geometry", "data"),
            "about": label_output("compare-hour"),
        },
        inputs=[_ADDRESS.input, Input("compare-size", "data"), State("compare-geometry", "data")],
    )
    def draw(url: Url, size: list[int] | None, on_screen: list[int] | None) -> dict[str, Any]:
        if size is None:
            raise PreventUpdate
        view = services.view(url)
        pair, row = sides.both(view).values(), view.hour
        if "hour" not in url["query"] and (telling := _telling_hour(services, pair)) is not None:
            row = telling
            set_props("compare-start", {"data": {"hour": row}})
        a, b = (services.engine.clear(side.case, side.settings, [row]) for side in pair)
        width, height = (min(max(int(pixels), _SMALLEST_PX), _LARGEST_PX) for pixels in size)
        geometry = zonal.lay_out(_with_most_lines(view.stored, b.case), width, height)
        first, second, change = (
            patch_traces(next_frame(each, geometry)) if size == on_screen else zonal.draw(each, geometry)
            for each in map(_uncrowded, hour_pictures(a, b))
        )
        prices, flows = comparison.mean_prices(a, b), comparison.mean_flows(a, b)
        moved_prices, moved_flows = _moved(prices, _SMALLEST_PRICE), _moved(flows, SMALLEST_MW)
        counts = f"{len(moved_prices)} of {len(prices)} prices and {len(moved_flows)} of {len(flows)} flows"
        one, other = comparison.alike(a, b)
        return {
            "a": [*_caption(view, "A", one, other), first],
            "b": [*_caption(view, "B", other, one), second],
            "change": [*_change_caption(one, other, counts), change],
            "lead": _lead(a, b, vary(services.engine, {"A": a, "B": b}, SLOPES)),
            "moved": [_price_table(moved_prices), _flow_table(moved_flows)],
            "size": size,
            "about": memo.label_of_sides(view, _ADDRESS.ignore, hour_of(replace(view, hour=row))),
        }

    @app.callback(
        Output("compare-found", "data"), Output("compare-no-difference", "children"), _SEARCH.waiting.drawn
    )
    def find(drawn: Drawn) -> tuple[Any, Any]:
        years, url = _SEARCH.solved(services, drawn).years, drawn["url"]
        if not years:
            return no_update, None
        row = comparison.most_different(years["A"], years["B"], url["query"][FIND.name])
        if row is None:
            return no_update, notice("A and B have the same flows, prices and cost in every hour.", "info")
        return {"hour": row, "query": url["query"]}, None


def _telling_hour(services: Services, pair: Iterable[Side]) -> int | None:
    """Of a few hours spread over the case, the one whose flows differ most with no price at a limit."""
    first, second = pair
    rows = comparison.spread_rows(len(first.case.times))
    jobs = [services.engine.start(side.case, side.settings, rows) for side in (first, second)]
    if len(rows) < 2 or not all(job.wait(_PATIENCE_S) and not job.error for job in jobs):
        return None
    a, b = (job.results() for job in jobs)
    limits = PriceLimits.of(a, b)
    return comparison.most_different(limits.ordinary(a), limits.ordinary(b))


def _uncrowded(picture: zonal.MapPicture) -> zonal.MapPicture:
    """Three maps abreast are small. With many lines, A and B print only the flows of those that are full."""
    if picture.of_changes or len(picture.arrows) < 12:
        return picture
    arrows = {line: x if x.congested else replace(x, label=NO_LABEL) for line, x in picture.arrows.items()}
    return replace(picture, arrows=arrows)


def _with_most_lines(stored: Case, changed: Case) -> Case:
    """The stored case's layout is the one that every what-if shares, unless one adds a line or `trade`."""
    return changed if len(changed.lines) > len(stored.lines) or changed.trade else stored


def _lead(a: Results, b: Results, varied: Varied) -> list[Any]:
    time = a.case.local_times[a.rows[0]]
    period = "in this hour" if a.case.step_hours == 1 else f"in these {a.case.step_hours * 60:g} minutes"
    when = f"{time:%A} {time.day} {time:%B %Y, %H:%M %Z}"
    if a.price.isna().all(axis=None):
        return [
            lead("No price was observed in this step, so the replay leaves it out", f"{when}.", "compare")
        ]
    saving = Saving.of({"A": a, "B": b}, "A", "B", varied)
    key = [*ranges.verdict_doubt(saving), f"{when}, with ", term("balanced cost", "losses paid"), "."]
    key += [" One hour can mislead: ", link("see all hours", tab="year")] * (len(a.case.times) > 1)
    return [lead(ranges.verdict(saving, period), key, "compare"), wording.cautions(a, b)]


def _cost(side: Results) -> str:
    measure = side.case.kind.cost
    name = "Cost" if measure is SETTLED_COST else measure.label
    return f"{name} {number(measure.sign * side.balanced_cost.iloc[0])} €"


def _lost(side: Results) -> float:
    return round(side.with_cables("physical_loss").to_numpy().sum(), 1)


def _change_caption(a: Results, b: Results, counts: str) -> tuple[Any, Any]:
    """On a narrow screen this map comes first, so it repeats the costs."""
    more = _lost(b) - _lost(a)
    losses = f"From A to B, losses {'rise' if more > 0 else 'fall'} by {_FLOW.amount(abs(more))}"
    costs = html.Span(f" A: {_cost(a)}. B: {_cost(b)}.", className="compare-narrow off-memo")
    return losses if abs(more) > 0 else "The change from A to B", [f"{counts} move.", costs]


def _caption(view: View, letter: str, side: Results, other: Results) -> tuple[Any, Any]:
    figures = f"{_cost(side)}, losses {number(_lost(side), 1)} MW. "
    explain = link("Explain", "/", **sides.as_shared(view, letter))
    return [sides.badge(letter), " ", wording.title(side, other)], [figures, explain]


def _moved(table: pd.DataFrame, smallest: float) -> pd.DataFrame:
    return table[table["change"].abs() >= smallest].sort_values("change", key=abs, ascending=False)


def _price_table(moved: pd.DataFrame) -> html.Figure:
    headline = wording.extremes(moved["change"], PRICE, "rises by", "falls by") or "No price moves"
    subtitle = "The prices that differ between A and B. Click a heading to sort."
    return table("compare-prices", headline, subtitle, moved, [Column("zone", "Zone"), *sides.columns(PRICE)])


def _flow_table(moved: pd.DataFrame) -> html.Figure:
    largest = [f"{line} moves most, by {_FLOW.amount(abs(mw))}" for line, mw in moved["change"][:1].items()]
    subtitle = "The flows that differ between A and B. A negative flow runs the other way."
    frame = moved.assign(way=moved["source"] + " to " + moved["sink"])
    columns = [Column("line", "Line"), Column("way", "Direction"), *sides.columns(_FLOW)]
    return table("compare-flows", largest[0] if largest else "No flow moves", subtitle, frame, columns)
