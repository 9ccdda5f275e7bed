"""The side panel: the hour's figures, the chosen zone or line, and the lists of prices and flows."""

from __future__ import annotations

from typing import Any

from dash import html

from dashboard.components import notice, sets, term
from dashboard.components.links import attributes
from dashboard.figures.map import Item, Picture
from dashboard.figures.map.nordic import zone_titles
from dashboard.figures.map.reading import STATE_WORDS, Reading, line_facts, megawatts, zone_facts
from dashboard.figures.theme import number
from dashboard.pages.hour import story


def figures(reading: Reading) -> list[Any]:
    """Cost and losses. `reading` is of results that hold this one step."""
    totals, hours = reading.results.totals, reading.results.case.step_hours
    period = "the hour" if hours == 1 else f"{hours * 60:g} minutes"

    def figure(label: Any, value: str) -> html.Div:
        return html.Div([html.Dt(label), html.Dd(value)])

    def loss(kind: str) -> html.Div:
        megawatt = totals[f"{kind.lower()}_loss_gwh"] * 1000 / hours
        return figure(["Lost on ", term(kind), " lines"], f"{number(megawatt, 1)} MW")

    cells = [
        figure(term("market cost", f"Cost of {period}"), f"{number(totals['cost_meur'] * 1e6)} €"),
        figure(term("settled cost", "Settled cost"), f"{number(totals['settled_cost_meur'] * 1e6)} €"),
        loss("HVDC"),
        loss("AC"),
    ]
    return [html.Dl(cells, className="hour-figures"), *map(notice, story.remarks(reading))]


def detail(reading: Reading, chosen: Item) -> html.Section:
    if chosen.kind == "zone":
        title = zone_titles(reading.results.case)[chosen.name]
        about, facts = "" if title == chosen.name else title, zone_facts(reading, chosen.name)
    else:
        transfer = reading.transfers[chosen.name]
        about = f"{transfer.kind.upper()}, {STATE_WORDS[transfer.state]}"
        facts = line_facts(reading, chosen.name)
    close = html.Button("Close", className="dismiss", **sets(zone=None, line=None))
    rows = [cell for words, value in facts.items() for cell in (html.Dt(words), html.Dd(value))]
    return html.Section(
        [html.Header([html.H3(chosen.name), html.Span(about), close]), html.Dl(rows)], className="hour-detail"
    )


def prices(picture: Picture, chosen: Item | None) -> html.Table:
    """Dearest first, with bars from zero in the map's colours."""
    values = {zone: shown.value for zone, shown in picture.zones.items()}
    low, high = min(0, *values.values()), max(0, *values.values())
    rows = []
    for zone in sorted(values, key=lambda zone: -round(values[zone], 2)):
        start, end = (100 * (edge - low) / (high - low or 1) for edge in sorted((0, values[zone])))
        colour = picture.colours.colour(values[zone])
        bar = f"linear-gradient(90deg, #0000 {start:.1f}%, {colour} 0 {end:.1f}%, #0000 0)"
        cells = [
            html.Td(className="hour-bar", style={"backgroundImage": bar}),
            html.Td(number(values[zone], 2)),
        ]
        rows.append(_row(Item("zone", zone), chosen, cells))
    return _table("hour-prices", ["Zone", "", "€/MWh"], rows)


def flows(reading: Reading, chosen: Item | None) -> html.Table:
    """Each line in the direction of its flow, with the limit in that direction."""
    rows = []
    for line, transfer in reading.transfers.items():
        cells = [
            html.Td(f"{transfer.source} {'→' if transfer.flow else '–'} {transfer.sink}"),
            html.Td(
                megawatts(abs(transfer.flow)), className=transfer.state, title=STATE_WORDS[transfer.state]
            ),
            html.Td("fixed" if transfer.limit is None else megawatts(transfer.limit)),
        ]
        rows.append(_row(Item("line", line), chosen, cells))
    return _table("hour-flows", ["Line", "Direction", "MW", "Limit"], rows)


def _row(item: Item, chosen: Item | None, cells: list[html.Td]) -> html.Tr:
    choice = {"zone": None, "line": None} | ({} if item == chosen else {item.kind: item.name})
    button = html.Button(item.name, **attributes("aria", pressed=item == chosen))
    return html.Tr([html.Th(button, scope="row"), *cells], **sets(**choice))


def _table(id: str, titles: list[str], rows: list[html.Tr]) -> html.Table:
    head = html.Thead(html.Tr([html.Th(title, scope="col") for title in titles]))
    return html.Table([head, html.Tbody(rows)], id=id)
