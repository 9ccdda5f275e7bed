"""What a map shows, apart from where it is drawn."""

from __future__ import annotations

from dataclasses import dataclass
from typing import NamedTuple

from dashboard.figures.map.scales import ColourScale, WidthScale


class Item(NamedTuple):
    """Something that can be clicked or highlighted."""

    kind: str  # "zone", "line" or "limit"
    name: str


@dataclass(frozen=True)
class Zone:
    value: float
    label: str
    hover: str  # Plotly's HTML, with names escaped


@dataclass(frozen=True)
class Arrow:
    flow: float  # MW from the line's `from` to its `to`; zero draws it idle
    label: str
    hover: str
    congested: bool = False
    forced: bool = False  # held at a minimum flow, so the bar is drawn at the tail
    colour: str = ""  # in place of its kind's. It adds a trace, so it is not for a map that steps


@dataclass(frozen=True)
class Trail:
    """From the zone whose offer sets a price, over the lines that carry it or that bind."""

    origin: str | None
    lines: tuple[str, ...]
    label: str  # in the key


@dataclass(frozen=True)
class MapPicture:
    """Every market zone, and the lines to draw. With a `highlight`, the other lines fade."""

    zones: dict[str, Zone]
    arrows: dict[str, Arrow]
    colours: ColourScale
    widths: WidthScale
    highlight: frozenset[Item] = frozenset()
    trail: Trail | None = None
    of_changes: bool = False  # a difference of two results, which has no capacities or fixed exchanges
