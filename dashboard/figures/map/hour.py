"""The picture of one cleared hour: prices, flows, and the words that appear on hover."""

from __future__ import annotations

from collections.abc import Iterable
from typing import TYPE_CHECKING, Any

from dashboard.figures.map.nordic import zone_titles
from dashboard.figures.map.picture import Arrow, Item, Picture, Zone
from dashboard.figures.map.scales import ColourScale, WidthScale
from dashboard.figures.theme import number, plain
from model.errors import NordlossError

if TYPE_CHECKING:
    from model.results import Results

IDLE_MW = 0.05  # less than the smallest flow that a label can show


def hour_picture(
    results: Results,
    row: int,
    *,
    colours: ColourScale | None = None,
    widths: WidthScale | None = None,
    highlight: Iterable[Item] = (),
) -> Picture:
    """Hour number `row` of the case, which `results` must hold."""
    case, hour = results.case, Hour(results, row)
    arrows = {}
    ends = zip(case.lines.index, case.lines["from"], case.lines["to"], case.lines["kind"], strict=True)
    for line, start, end, kind in ends:
        title = f"<b>{plain(line)}</b> · {kind.upper()}"
        build = _exchange if line in hour["exchange"] else _flow
        arrows[line] = build(hour, line, title, plain(start), plain(end))
    titles = zone_titles(case)
    return Picture(
        zones={zone: _zone(hour, zone, titles[zone]) for zone in case.market_zones},
        arrows=arrows,
        colours=colours or ColourScale.of_prices(list(hour["price"].values()), case.price_cap),
        widths=widths or WidthScale.of_case(case),
        highlight=frozenset(highlight),
    )


class Hour(dict[str, dict[str, Any]]):
    """One row of each wide table, as `hour["price"]["DK1"]`. Far quicker than `.loc`."""

    def __init__(self, results: Results, row: int) -> None:
        rows = list(results.rows)
        if row not in rows:
            raise NordlossError(f"These results do not hold hour {row}. Clear that hour first.")
        self.results, self.position = results, rows.index(row)

    def __missing__(self, name: str) -> dict[str, Any]:
        table = getattr(self.results, name)
        self[name] = dict(zip(table.columns.tolist(), table.to_numpy()[self.position].tolist(), strict=True))
        return self[name]


def megawatts(value: float) -> str:
    """Whole MW, with a decimal where that would hide a small flow."""
    return number(value, 1 if IDLE_MW <= abs(value) < 0.95 else 0)


def _zone(hour: Hour, zone: str, title: str) -> Zone:
    price, export = hour["price"][zone], hour["net_export"][zone]
    rows = [
        f"<b>{plain(zone)}</b>" + (f" · {plain(title)}" if title != zone else ""),
        f"<b>{number(price, 2)} €/MWh</b>",
        f"Load {megawatts(hour['load'][zone])} MW",
        f"Generators {megawatts(hour['generation'][zone])} MW",
    ]
    others = {"wind": "Wind", "solar": "Solar", "curtailed": "Curtailed", "shed": "Load shed"}
    rows += [
        f"{word} {megawatts(mw)} MW" for key, word in others.items() if (mw := hour[key][zone]) >= IDLE_MW
    ]
    rows.append(f"Net {'import' if export < 0 else 'export'} {megawatts(abs(export))} MW")
    return Zone(price, number(price, 2 if abs(price) < 100 else 0), "<br>".join(rows))


def _flow(hour: Hour, line: str, title: str, start: str, end: str) -> Arrow:
    flow, limit, opposite = hour["flow"][line], hour["forward"][line], hour["backward"][line]
    congested = bool(hour["congested"][line])
    loss = f"Loss {number(hour['physical_loss'][line], 1)} MW"
    if abs(flow) < IDLE_MW:
        limits = f"Limit {megawatts(limit)} MW to {end}, {megawatts(opposite)} MW to {start}"
        state = "Closed in this hour" if max(abs(limit), abs(opposite)) < IDLE_MW else "Idle"
        return Arrow(0.0, "0", "<br>".join([title, f"<b>{state}</b>", limits, loss]), congested)
    if flow < 0:
        start, end, limit, opposite = end, start, opposite, limit
    forced = opposite < 0 and abs(abs(flow) + opposite) < IDLE_MW
    rows = [title, f"<b>{megawatts(abs(flow))} MW</b> from {start} to {end}", f"Limit {megawatts(limit)} MW"]
    if forced:
        rows.append(f"Forced: it must carry at least {megawatts(-opposite)} MW")
    elif congested:
        rows[-1] += ": congested"
    rows += [loss, f"Rent {number(hour['rent'][line])} €"]
    return Arrow(flow, megawatts(abs(flow)), "<br>".join(rows), congested, forced)


def _exchange(hour: Hour, line: str, title: str, start: str, end: str) -> Arrow:
    flow, note = hour["exchange"][line], "A fixed exchange: given, not set by this market"
    if abs(flow) < IDLE_MW:
        return Arrow(0.0, "0", f"{title}<br><b>Idle</b> between {start} and {end}<br>{note}")
    if flow < 0:
        start, end = end, start
    size = megawatts(abs(flow))
    return Arrow(flow, size, f"{title}<br><b>{size} MW</b> from {start} to {end}<br>{note}")
