"""The side panel for a chosen zone, line or limit: its explanation, its chart and its figures."""

from __future__ import annotations

import math
from collections.abc import Iterable
from dataclasses import dataclass
from typing import Any

from dash import html

from dashboard.components import link, sets
from dashboard.components.blocks import definitions
from dashboard.figures.limit_terms import terms_figure
from dashboard.figures.loss_curves import operating_figure
from dashboard.figures.map import Item, Trail
from dashboard.figures.map.nordic import zone_titles
from dashboard.figures.map.reading import SMALLEST_MW, Reading, line_facts, megawatts, parties
from dashboard.figures.supply_demand import merit_figure, orders_figure, replay_figure
from dashboard.figures.theme import number, scenario_colour
from model.explain.binding import Gap
from model.explain.limits import limit_sentences, limit_terms
from model.explain.line_words import line_sentences
from model.explain.lines import Buyer, LineFacts, State, explain_line
from model.explain.numbers import cents
from model.explain.replayed import replayed
from model.explain.zone_words import zone_sentences
from model.explain.zones import ZoneFacts, explain_zone

_NOTHING_CHOSEN: dict[str, Any] = {"zone": None, "line": None, "limit": None}


@dataclass(frozen=True)
class Detail:
    words: html.Section
    headline: str  # of the chart
    figure: dict[str, Any]
    numbers: list[html.Div]
    highlight: list[Item]
    trail: Trail | None


def detail(reading: Reading, chosen: Item) -> Detail:
    return {"zone": _zone, "line": _line, "limit": _limit}[chosen.kind](reading, chosen.name)


def _zone(reading: Reading, zone: str) -> Detail:
    facts, title = explain_zone(reading, zone), zone_titles(reading.case)[zone]
    lines = [name for name, line in reading.lines.items() if zone in (line.start, line.end)] + facts.lines
    trail = None
    if facts.setter:
        label = "Path of the price" if facts.path else "Sets its own price"
        if facts.crosses_grid:
            label = "Offer and binding lines" if facts.lines else "Offer at the margin"
        trail = Trail(facts.setter.zone, tuple(facts.lines), label)
    return Detail(
        _words(zone, "" if title == zone else title, zone_sentences(facts)),
        *_curves(reading, facts),
        _balance(reading, zone),
        [Item("zone", zone), *(Item("line", line) for line in lines)],
        trail,
    )


def _curves(reading: Reading, facts: ZoneFacts) -> tuple[str, dict[str, Any]]:
    """A zone's chart, under its headline."""
    zone, case = facts.zone, reading.case
    if case.kind.from_observed:
        supply = replayed(reading, zone)
        moved = round(supply.moved_mw)
        way = f"{number(abs(moved))} MW {'above' if moved > 0 else 'below'} the observed"
        headline = f"Net supply is {way if moved else 'as observed'}"
        return f"{zone} is left out" if math.isnan(facts.price) else headline, replay_figure(supply)
    accepted, offered = (
        sum(getattr(offer, part) for offer in facts.offers) for part in ("output", "capacity")
    )
    if case.kind.has_bids:
        load, outflow = reading["load"][zone], reading["net_export"][zone] + reading["loss"][zone]
        figure = orders_figure(
            facts, load - reading["bought"][zone], outflow, (case.price_floor, case.price_cap)
        )
        bought = load - reading["shed"][zone]
        return f"Sellers sell {megawatts(accepted)} MW, and buyers buy {megawatts(bought)}", figure
    headline = f"{megawatts(accepted)} of the {megawatts(offered)} MW on offer is accepted"
    return headline if facts.offers else f"Nothing is on offer in {zone}", merit_figure(
        facts, reading["load"][zone]
    )


def _balance(reading: Reading, zone: str) -> list[html.Div]:
    """What comes in beside what goes out, in whole MW that add up to the same total."""
    transfers = reading.transfers.values()
    names = parties(reading.case)
    supply = {names["generation"]: "generation", "Wind": "wind", "Solar": "solar", "Load shed": "shed"}
    use = {names["load"]: "load", "Curtailed": "curtailed", "Share of line losses": "loss"}
    coming, going = ({words: reading[name][zone] for words, name in side.items()} for side in (supply, use))
    coming["Imports"] = sum(abs(each.flow) for each in transfers if each.sink == zone)
    going["Exports"] = sum(abs(each.flow) for each in transfers if each.source == zone)
    total = round(sum(coming.values()))

    def side(title: str, parts: dict[str, float]) -> html.Div:
        kept = {words: mw for words, mw in parts.items() if abs(mw) >= SMALLEST_MW} or {"Nothing": 0.0}
        whole = cents([mw / 100 for mw in kept.values()], total / 100)
        rows = {words: number(100 * mw) for words, mw in zip(kept, whole, strict=True)}
        return _list(title, [*rows.items(), ("Total", number(total))], summed=True)

    return [side("In, MW", coming), side("Out, MW", going)]


def _line(reading: Reading, line: str) -> Detail:
    facts, lines = explain_line(reading, line), reading.case.lines
    binding = tuple(each.name for each in facts.spread.binding if not each.is_limit) if facts.spread else ()
    capacity = max(abs(lines.at[line, "forward"]), abs(lines.at[line, "backward"]))
    bought = "" if facts.buyer is Buyer.NOBODY else f", and {number(facts.market_loss, 1)} MW is bought"
    return Detail(
        _words(
            line, f"{reading.lines[line].kind.upper()}, {facts.source} to {facts.sink}", line_sentences(facts)
        ),
        f"{number(facts.physical_loss, 1)} MW is lost{bought}",
        operating_figure(facts, capacity, scenario_colour(reading.results.settings.scenario)),
        [
            *([_gap(facts, facts.gap.in_cents())] if facts.gap else []),
            _list("The line", line_facts(reading, line).items()),
        ],
        [Item("line", name) for name in (line, *binding)],
        Trail(None, binding, "Binding lines") if binding else None,
    )


def _gap(facts: LineFacts, gap: Gap) -> html.Div:
    parts: list[tuple[Any, float]] = [
        ("Loss part", gap.loss),
        ("Forced part" if facts.state is State.FORCED else "Congestion part", gap.congestion),
        *((_link("limit", name), part) for name, part in gap.limits.items()),
        *([("Rest", gap.held)] if gap.held else []),
    ]
    rows = [
        (_link("zone", facts.source), number(gap.source_price, 2)),
        *((words, number(part, 2, signed=True)) for words, part in parts),
        (_link("zone", facts.sink), number(gap.sink_price, 2)),
    ]
    return _list("Price, €/MWh", rows, summed=True)


def _limit(reading: Reading, name: str) -> Detail:
    limit, terms = reading.limits.get(name), limit_terms(reading, name)
    words, figure = _words(name, "", limit_sentences(reading, name)), terms_figure(terms, limit)
    if limit is None:
        return Detail(words, "Nothing counts against it in this step", figure, [], [], None)
    items = [Item("zone" if term.is_zone else "line", term.name) for term in terms]
    weights = [
        (_link(*item), f"{term.weight:.4g}".replace("-", "−"))
        for item, term in zip(items, terms, strict=True)
    ]
    figures = {
        "Value": f"{megawatts(limit.value)} MW",
        "Maximum": f"{megawatts(limit.max)} MW",
        "Shadow price": f"{number(limit.shadow_price, 2)} €/MWh",
    }
    return Detail(
        words,
        f"It stands at {megawatts(limit.value)} MW, and may reach {megawatts(limit.max)}",
        figure,
        [_list("Weights", weights), _list("The limit", figures.items())],
        [*items, *(Item("line", line) for line in limit.weights)],
        None,
    )


def _link(kind: str, name: str) -> html.A:
    return link(name, **(_NOTHING_CHOSEN | {kind: name}))


def _words(name: str, about: str, sentences: list[str]) -> html.Section:
    close = html.Button("Close", className="dismiss", **sets(**_NOTHING_CHOSEN))
    text = html.P([html.B(sentences[0]), " ", " ".join(sentences[1:])], id="hour-why")
    title = html.H2(name, id="hour-name", tabIndex=-1)
    return html.Section([html.Header([title, html.Span(about), close]), text], className="hour-detail")


def _list(title: str, rows: Iterable[tuple[Any, str]], *, summed: bool = False) -> html.Div:
    return html.Div([html.H3(title), definitions(rows, className="summed" if summed else None)])
