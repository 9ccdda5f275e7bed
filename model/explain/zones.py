"""The offer that sets a zone's price, wherever it is, and the path from there."""

from __future__ import annotations

import heapq
import math
from collections import defaultdict
from collections.abc import Iterator
from dataclasses import dataclass
from itertools import count

from model.case.coupling import ptdf_source
from model.explain.grid import Grid, Spread
from model.explain.hour import SAME_PRICE, Hour
from model.explain.margins import margin
from model.explain.offers import Offer, answering_neighbour, bids_in, marginal_offer, offers_in
from model.explain.replayed import Replayed, replayed

# Of several true accounts the plainest is told. Each step counts 1, and these count more.
_BINDING = 100  # a gap that binding lines take part in
_NEIGHBOUR = 500  # a neighbour's curve, which may rest between two steps while an offer sets the price
_TIE = 1_000  # an offer or a line that is at the margin but on a bound
_BLOCKED = 10_000  # one that could only give way to less load, not serve more
_HELD = 100_000


@dataclass(frozen=True)
class Link:
    """A line that ties two prices together: the price at `sink` is `ratio` times that at `source`."""

    line: str
    source: str
    sink: str
    factor: float  # the loss on one more MW towards the sink; negative where that eases a flow the other way

    @property
    def ratio(self) -> float:
        """Each end bears half the loss."""
        return (2 + self.factor) / (2 - self.factor)


Step = Link | Spread


@dataclass(frozen=True)
class ZoneFacts:
    zone: str
    price: float
    offers: tuple[Offer, ...]
    setter: Offer | None  # None where no offer can be traced
    path: tuple[Step, ...]  # from the setter's zone to this one
    prices: dict[str, float]  # of all zones
    binaries: bool
    ptdf_source: str = ""  # where the path crosses a flow-based grid
    bids: tuple[Offer, ...] = ()
    replayed: Replayed | None = None  # a replay has this in place of offers
    price_floor: float = -math.inf

    @property
    def lines(self) -> list[str]:
        """Those that carry the price, or that bind on its way."""
        return [
            line
            for step in self.path
            for line in ([step.line] if isinstance(step, Link) else [each.line for each in step.binding])
        ]


def zone_facts(hour: Hour, zone: str) -> ZoneFacts:
    if hour.case.replay:
        prices = hour["price"]
        return ZoneFacts(
            zone, prices[zone], (), None, (), prices, hour.binaries, replayed=replayed(hour, zone)
        )
    setter, path = _trace(hour, zone)
    source = ptdf_source(hour.case) if any(isinstance(step, Spread) for step in path) else ""
    offers, bids, prices = tuple(offers_in(hour, zone)), tuple(bids_in(hour, zone)), hour["price"]
    floor = hour.case.price_floor
    return ZoneFacts(
        zone, prices[zone], offers, setter, path, prices, hour.binaries, source, bids, price_floor=floor
    )


def _trace(hour: Hour, zone: str) -> tuple[Offer | None, tuple[Step, ...]]:
    """Dijkstra's search, from the zone back to an offer."""
    grid, touching = Grid(hour), defaultdict(list)
    for line in hour.case.market_lines:
        if line not in grid.lines:
            touching[hour.lines[line].start].append(line)
            touching[hour.lines[line].end].append(line)
    order, seen = count(), set()
    queue: list[tuple[float, int, str | Offer, tuple[Step, ...]]] = [(0, next(order), zone, ())]
    while queue:
        length, _, place, path = heapq.heappop(queue)
        if isinstance(place, Offer):
            return place, path
        if place in seen:
            continue
        seen.add(place)
        if offer := marginal_offer(hour, place):
            extra = 0 if offer.partly_used else _TIE if offer.has_room else _BLOCKED
            heapq.heappush(queue, (length + extra, next(order), offer, path))
        if offer := answering_neighbour(hour, place):
            heapq.heappush(queue, (length + _NEIGHBOUR, next(order), offer, path))
        for weight, step in [*_links(hour, place, touching[place]), *_spreads(grid, place, seen)]:
            heapq.heappush(queue, (length + weight, next(order), step.source, (step, *path)))
    return None, ()


def _links(hour: Hour, sink: str, lines: list[str]) -> Iterator[tuple[float, Step]]:
    """The lines into `sink` on which a small change of flow costs just what it is worth."""
    for line in lines:
        _, start, end, _ = hour.lines[line]
        at = margin(hour, line, start if end == sink else end)
        gap = hour["price"][sink] - hour["price"][at.source]
        if not at.at_upper and abs(gap - at.above * at.loss_price) < SAME_PRICE:
            yield (_TIE if at.at_lower or at.kinked else 1), Link(line, at.source, sink, at.above)
        elif not at.at_lower and abs(gap - at.below * at.loss_price) < SAME_PRICE:
            yield _BLOCKED, Link(line, at.source, sink, at.below)


def _spreads(grid: Grid, sink: str, seen: set[str]) -> Iterator[tuple[float, Step]]:
    area = grid.area(sink)
    if seen.isdisjoint(area):  # one step crosses the whole grid
        for source in area:
            spread = grid.spread(source, sink)
            size = abs(spread.loss) + sum(abs(each.part) for each in spread.binding)
            yield 1 + size / (1 + size) + _BINDING * spread.blends + _HELD * bool(spread.held), spread
