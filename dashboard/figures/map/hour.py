"""The picture of one cleared hour: prices, flows, and the words that appear on hover."""

from __future__ import annotations

from collections.abc import Iterable

from dashboard.figures.map.nordic import zone_titles
from dashboard.figures.map.picture import Arrow, Item, MapPicture, Trail, Zone
from dashboard.figures.map.reading import Reading, line_facts, megawatts, zone_facts
from dashboard.figures.map.scales import ColourScale, WidthScale
from dashboard.figures.theme import number, plain
from model.explain.lines import STATE_WORDS, State
from model.results.results import Results

_FEW_LINES = 6


def hour_picture(
    results: Results,
    row: int,
    *,
    colours: ColourScale | None = None,
    widths: WidthScale | None = None,
    highlight: Iterable[Item] = (),
    trail: Trail | None = None,
    reading: Reading | None = None,
) -> MapPicture:
    """Hour number `row` of the case, which `results` must hold. A `reading` of it spares another."""
    case, reading = results.case, reading or Reading(results, row)
    titles, chosen = zone_titles(case), frozenset(highlight)
    return MapPicture(
        zones={zone: _zone(reading, zone, titles[zone]) for zone in case.market_zones},
        arrows={line: _arrow(reading, line) for line in reading.transfers},
        colours=colours or ColourScale.of_prices(list(reading["price"].values()), case.price_cap),
        widths=widths or WidthScale.of_case(case),
        highlight=chosen,
        trail=trail if trail or chosen else _under_limits(reading),
    )


def _under_limits(reading: Reading) -> Trail | None:
    """A flow-based domain's limits weigh on nearly every line, and to mark them all would tell nothing."""
    weighed = {line for limit in reading.binding_limits for line in limit.weights}
    lines = tuple(line for line in reading.case.market_lines if line in weighed)
    telling = 0 < len(lines) <= max(_FEW_LINES, len(reading.case.market_lines) / 2)
    return Trail(None, lines, "Under a binding limit") if telling else None


def _zone(reading: Reading, zone: str, title: str) -> Zone:
    price = reading["price"][zone]
    label = number(price, 2 if -9.995 < price < 99.995 else 1 if -99.95 < price < 999.95 else 0)
    return Zone(price, label, hover_text(zone, "" if title == zone else title, zone_facts(reading, zone)))


def _arrow(reading: Reading, line: str) -> Arrow:
    transfer = reading.transfers[line]
    about = f"{transfer.kind.upper()}, {STATE_WORDS[transfer.state]}"
    congested, forced = transfer.state is State.CONGESTED, transfer.state is State.FORCED
    label = "–" if transfer.state is State.ABSENT else megawatts(abs(transfer.flow))
    return Arrow(transfer.flow, label, hover_text(line, about, line_facts(reading, line)), congested, forced)


def hover_text(name: str, about: str, facts: dict[str, str]) -> str:
    title = f"<b>{plain(name)}</b>" + (f" · {plain(about)}" if about else "")
    return "<br>".join([title, *(f"{plain(words)}: <b>{value}</b>" for words, value in facts.items())])
