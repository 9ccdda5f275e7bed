"""Where everything goes, in pixels, for one case at one size."""

from __future__ import annotations

from collections import defaultdict
from collections.abc import Callable
from dataclasses import dataclass, field
from functools import lru_cache
from itertools import product

import numpy as np

from dashboard.figures.map import labels, nordic, schematic
from dashboard.figures.map.scales import WidthScale
from dashboard.figures.map.shapes import HAIRLINE, Box, Points, Route, bounds
from dashboard.figures.theme import number, text_width
from model.case.case import Case

MARGIN = 8.0
LONGEST_NAME = 14
TURNS = np.radians(np.arange(-10, 31, 5))  # clockwise: the Nordics lean over to fill a wide screen
STRETCHES = (0.92, 1.0, 1.08)  # a small map may be a little wider or taller than true
LEGEND_EMS = 13.4 + 14.4j


@dataclass
class Geometry:
    """Built by `lay_out`, and shared between requests: treat it as read-only."""

    case: Case
    frame: Box
    font: float  # px, of a flow's label; other type is in proportion
    widest: float  # px, of an arrow at the top of the width scale
    legend: Box | None
    north: complex | None = None  # the way north, where the map is in the Nordic projection
    land: list[Points] = field(default_factory=list)
    shapes: dict[str, list[Points]] = field(default_factory=dict)  # an outline or a card
    cards: set[str] = field(default_factory=set)  # the zones without an outline
    boxes: dict[str, Box] = field(default_factory=dict)  # the room for each zone's label
    names: dict[str, str] = field(default_factory=dict)  # as printed; empty where there is no room
    routes: dict[str, Route] = field(default_factory=dict)
    labels: dict[str, complex] = field(default_factory=dict)
    hvdc: set[str] = field(default_factory=set)

    def width(self, share: float) -> float:
        return HAIRLINE + (self.widest - HAIRLINE) * share


@lru_cache(maxsize=32)
def lay_out(
    case: Case,
    width: int,
    height: int,
    *,
    legend: bool = True,
    geographic: bool = True,
    type_px: float = 0,
    unit: str = "",
) -> Geometry:
    """Nordic zones get their outlines, others go by their coordinates, and the rest are arranged.

    Without `geographic`, all are arranged. An inset in another figure takes that figure's `type_px`. It shows
    the market's zones alone, in the case's order, on tight cards with room for a `unit` after the value.
    """
    known = nordic.known_zones(case) if geographic else []
    located = case.zones[["lon", "lat"]].dropna().itertuples() if geographic else ()
    places = {zone: (lon, lat) for zone, lon, lat in located if zone not in known}
    # A wide map leans over, and grows.
    nordic_room = min(min(width, height) / 37, (width * height) ** 0.5 / 46)
    room = nordic_room if known else (width * height / len(case.zones)) ** 0.5 / 12
    font = type_px or float(np.clip(round(2 * room) / 2, 11, 15 if known or len(case.zones) > 6 else 19))
    widest = font * (1.35 if known else min(room / 12, 1.2))
    frame, corner = Box(complex(width, height) / 2, width, height), LEGEND_EMS * min(font, 13)
    key = Box(complex(corner.real / 2, height - corner.imag / 2), corner.real, corner.imag)
    geometry = Geometry(case, frame, font, max(widest, 2 * HAIRLINE), key if legend else None)
    geometry.hvdc = set(case.lines.index[case.lines["kind"] == "hvdc"])
    sizes = _name_zones(geometry, known, unit, inset=bool(type_px))
    if known:
        centres = _draw_nordic(geometry, known, places, sizes)
    elif type_px and len(sizes) in (2, 3):
        spots = schematic.pair_or_triangle(list(sizes.values()), _room(geometry, sizes))
        centres = dict(zip(sizes, spots, strict=True))
    else:
        centres = _by_coordinates(places, _room(geometry, sizes)) if len(places) > 1 else {}
    _add_cards(geometry, centres, sizes)
    _add_routes(geometry)
    _add_labels(geometry)
    return geometry


def _name_zones(geometry: Geometry, known: list[str], unit: str, *, inset: bool) -> dict[str, complex]:
    """Choose the printed names, and return the size of each zone's label or card."""
    case, font, frame = geometry.case, geometry.font, geometry.frame
    titles, sizes = nordic.zone_titles(case), {}
    own = [zone for zone in case.zones.index if zone in case.market_zones]
    for zone in own if inset else sorted(case.zones.index):
        market = zone in case.market_zones
        name = zone if market or frame.width < 600 else titles[zone]
        geometry.names[zone] = name = name if len(name) <= LONGEST_NAME else name[: LONGEST_NAME - 1] + "…"
        value = text_width("00.00", font * 1.25) + text_width(unit, font * 0.9)
        width = max(text_width(name, font), value if market else 0)
        padding = (
            0 if zone in known else font * (1.1 + 0.7j) * (2 if len(case.zones) <= 6 and not inset else 1)
        )
        sizes[zone] = complex(width, font * (2.4 if market else 1.2)) + padding
    if (
        not (known or inset)
        and sum(size.real * size.imag for size in sizes.values()) > 0.45 * frame.width * frame.height
    ):
        geometry.names = dict.fromkeys(sizes, "")
        return dict.fromkeys(sizes, 12 + 12j)
    return sizes


def _room(geometry: Geometry, sizes: dict[str, complex]) -> Box:
    """Where the centres of cards may go: clear of the edges, and beside or below the legend."""
    frame, key = geometry.frame, geometry.legend
    width = frame.width - max(size.real for size in sizes.values()) - 2 * MARGIN
    height = frame.height - max(size.imag for size in sizes.values()) - 2 * MARGIN
    if key is None:
        return Box(frame.centre, width, height)
    if frame.width > frame.height:
        return Box(frame.centre + key.width / 2, max(width - key.width, 1), height)
    return Box(frame.centre - 0.5j * key.height, width, max(height - key.height, 1))


def _draw_nordic(
    geometry: Geometry, known: list[str], places: dict[str, nordic.Place], sizes: dict[str, complex]
) -> dict[str, complex]:
    """Add outlines and the chosen routes, and return the centres of the zones that have a place."""
    case = geometry.case
    outlines, land = nordic.outlines()
    drawn = [zone for zone in known if zone in outlines and zone in case.market_zones]
    places = places | {zone: nordic.ANCHORS[zone] for zone in known}
    anchors = nordic.magnify(list(places.values()))
    coasts = [ring for zone in drawn for ring in outlines[zone]]
    halves = [np.zeros(len(ring)) for ring in coasts] + [np.array([sizes[zone] / 2 for zone in places])]
    to_pixels, turn = _fit(geometry, np.concatenate([*coasts, anchors]), np.concatenate(halves))
    geometry.north = 1j * turn
    absent = [ring for zone, rings in outlines.items() if zone not in drawn for ring in rings]
    geometry.land = [to_pixels(ring) for ring in land + absent]
    geometry.shapes = {zone: [to_pixels(ring) for ring in outlines[zone]] for zone in drawn}
    centres = dict(zip(places, to_pixels(anchors).tolist(), strict=True))
    for zone in known:
        if zone in drawn or zone not in case.market_zones:
            geometry.boxes[zone] = Box(centres[zone], sizes[zone].real, sizes[zone].imag)
    for (a, b), lines in _corridors(geometry).items():
        stops = nordic.ROUTES.get((a, b)) or nordic.ROUTES.get((b, a), ())[::-1]
        if stops and a in geometry.boxes and b in geometry.boxes:
            points = to_pixels(nordic.magnify(stops))
            left = Route.through(points).left(0.5)
            for line, offset in _lanes(lines, geometry.widest):
                geometry.routes[line] = _clear_of_labels(
                    Route.through(points + left * offset), geometry, a, b
                )
    return centres


def _fit(geometry: Geometry, points: Points, halves: Points) -> tuple[Callable[[Points], Points], complex]:
    """The view that shows `points` largest, with `halves` of room around each, clear of the legend."""
    frame, key = geometry.frame, geometry.legend
    inner = Box(frame.centre, frame.width - 2 * MARGIN, frame.height - 2 * MARGIN)
    fits = []
    for turn, stretch in product(np.exp(-1j * TURNS), STRETCHES if geometry.font < 15 else [1.0]):
        turned = _stretched(points * turn, stretch)
        extent = bounds(turned)
        scale = min(inner.width / max(extent.width, 200), inner.height / max(extent.height, 200))
        for _ in range(100):
            box = bounds(np.concatenate([turned * scale - halves, turned * scale + halves]))
            spare = complex(inner.width - box.width, box.height - inner.height) / 2
            shifts = [inner.centre - box.centre + spare * share for share in (0, 0.5, 1)]
            clear = [s for s in shifts if key is None or not key.holds(turned * scale + s, 14).any()]
            if clear and spare.real >= 0 >= spare.imag:
                break
            scale *= 0.985
        fits.append((scale * (1 - 0.05 * abs(np.angle(turn))), scale, turn, stretch, (clear or shifts)[0]))
    _, scale, turn, stretch, shift = max(fits, key=lambda fit: fit[0])
    return lambda ring: _stretched(ring * turn, stretch) * scale + shift, complex(turn)


def _stretched(points: Points, factor: float) -> Points:
    return np.asarray(points.real * factor + 1j * points.imag / factor, complex)


def _clear_of_labels(route: Route, geometry: Geometry, a: str, b: str) -> Route:
    """On a small map the zones' labels reach further, so the arrow stops short of them."""
    shares = np.linspace(0, 1, 21)
    points = route.at(shares)
    free = shares[~geometry.boxes[a].holds(points, 2) & ~geometry.boxes[b].holds(points, 2)]
    if len(free) < 8:
        return route
    return Route.through(route.at([free[0], (free[0] + free[-1]) / 2, free[-1]]))


def _by_coordinates(places: dict[str, nordic.Place], room: Box) -> dict[str, complex]:
    lon, lat = np.array(list(places.values())).T
    middle = float(np.angle(np.exp(1j * np.radians(lon)).sum(), deg=True)), float(lat.mean())
    points = nordic.project(list(places.values()), middle)
    extent = bounds(points)
    scale = min(room.width / max(extent.width, 1e-3), room.height / max(extent.height, 1e-3))
    return dict(zip(places, (room.centre + (points - extent.centre) * scale).tolist(), strict=True))


def _add_cards(geometry: Geometry, centres: dict[str, complex], sizes: dict[str, complex]) -> None:
    """Give a card to each zone that is not yet on the map."""
    zones = [zone for zone in sizes if zone not in geometry.boxes]
    if not zones:
        return
    room, pairs = _room(geometry, sizes), _corridors(geometry)
    if not centres:
        links = [(zones.index(a), zones.index(b)) for a, b in pairs]
        centres = dict(zip(zones, schematic.arrange(len(zones), links, room).tolist(), strict=True))
    middle = np.mean(list(centres.values()))
    for zone in zones:
        if zone not in centres:  # just outside the zones that it is joined to
            joined = [centres[other] for pair in pairs if zone in pair for other in pair if other in centres]
            near = np.mean(joined) if joined else room.centre - room.width / 2
            centres[zone] = complex(near + 90 * np.exp(1j * np.angle(near - middle)))
    card = complex(max(sizes[zone].real for zone in zones), max(sizes[zone].imag for zone in zones))
    slack = np.sqrt(room.width * room.height / (len(sizes) * card.real * card.imag))
    fixed = np.array([box.centre for box in geometry.boxes.values()], complex)
    inner = Box(geometry.frame.centre, geometry.frame.width - card.real, geometry.frame.height - card.imag)
    start = np.array([centres[zone] for zone in zones])
    points = schematic.separate(start, fixed, card * np.clip(slack, 1.42, 2.2), inner if len(fixed) else room)
    for zone, centre in zip(zones, points.tolist(), strict=True):
        geometry.boxes[zone] = box = Box(centre, sizes[zone].real, sizes[zone].imag)
        geometry.shapes[zone] = [box.ring(min(8, box.height / 2))]
        geometry.cards.add(zone)


def _add_routes(geometry: Geometry) -> None:
    """Join the zones that have no chosen route, and turn every route to run from `from` to `to`."""
    case, boxes = geometry.case, geometry.boxes
    for (a, b), lines in _corridors(geometry).items():
        others = np.array([box.centre for zone, box in boxes.items() if zone not in (a, b)], complex)
        for line, offset in _lanes(lines, geometry.widest + 2.6 * geometry.font):
            route = geometry.routes.get(line) or schematic.connect(boxes[a], boxes[b], offset, others)
            geometry.routes[line] = route if case.lines.at[line, "from"] == a else route.reversed()


def _add_labels(geometry: Geometry) -> None:
    case, font = geometry.case, geometry.font
    scale = WidthScale.of_case(case)
    capacities = case.lines[["forward", "backward"]].abs().max(axis=1).to_dict()
    for table in (case.forward, case.backward, case.exchanges):
        for line, peak in table.abs().max().items():
            capacities[line] = max(capacities[line], peak)
    widths = {line: geometry.width(scale.share(mw)) for line, mw in capacities.items()}
    sizes = {
        line: complex(text_width(number(np.clip(mw, 100, 99_999)), font) + 0.45 * font, 1.25 * font)
        for line, mw in capacities.items()
    }
    taken = [*geometry.boxes.values(), *([geometry.legend] if geometry.legend else [])]
    if any(geometry.names.values()):
        geometry.labels = labels.place(geometry.routes, widths, sizes, taken, geometry.frame)


def _corridors(geometry: Geometry) -> dict[tuple[str, str], list[str]]:
    """The lines between each pair of zones on the map."""
    corridors, lines = defaultdict(list), geometry.case.lines
    for line, a, b in sorted(zip(lines.index, lines["from"], lines["to"], strict=True)):
        if a in geometry.names and b in geometry.names:
            corridors[min(a, b), max(a, b)].append(line)
    return corridors


def _lanes(lines: list[str], spacing: float) -> list[tuple[str, float]]:
    return [(line, (i - (len(lines) - 1) / 2) * spacing) for i, line in enumerate(lines)]
