"""The offer that sets a zone's price, wherever it is, and the path from there."""

from __future__ import annotations

import heapq
from collections import defaultdict
from collections.abc import Iterator
from dataclasses import dataclass, replace
from itertools import count, groupby

from model.explain.binding import Binding, binding_limits, netted
from model.explain.grid import Grid, Spread
from model.explain.hour import SAME_PRICE, Hour
from model.explain.margins import margin, price_ratio
from model.explain.offers import (
    Offer,
    answering_neighbour,
    bids_in,
    far_end,
    marginal_offer,
    offers_in,
)

# Of several true accounts the plainest is told. Each step counts 1, and these count more.
_BLEND = 100  # a path on which other offers take part in the price
_BINDING = 20  # a step on which a line or a limit binds, though a later step may undo that
_NEIGHBOUR = 500  # a neighbour's curve, which may rest between two steps while an offer sets the price
_TIE = 1_000  # an offer or a line that is at the margin but on a bound
_BLOCKED = 10_000  # one that could only give way to less load, not serve more
_HELD = 100_000


@dataclass(frozen=True)
class Link:
    """A line that ties two prices together: the price at `sink` is `ratio` times that at `source`.

    Where limits are `binding` on it, their parts come on top, and the path has a `Spread` in its place.
    """

    line: str
    source: str
    sink: str
    factor: float  # the loss on one more MW towards the sink; negative where that eases a flow the other way
    loss: float = 0.0  # what that loss costs
    binding: tuple[Binding, ...] = ()

    @property
    def ratio(self) -> float:
        return price_ratio(self.factor)


Step = Link | Spread


@dataclass(frozen=True)
class ZoneFacts:
    """In a replay, which has no offers, `replayed` explains the price."""

    hour: Hour
    zone: str
    price: float
    offers: tuple[Offer, ...] = ()
    bids: tuple[Offer, ...] = ()
    setter: Offer | None = None  # None where no offer can be traced
    path: tuple[Step, ...] = ()  # from the setter's zone to this one
    blend: bool = False  # the setter is one of several offers that make the price

    @property
    def crosses_grid(self) -> bool:
        return any(isinstance(step, Spread) and not step.over for step in self.path)

    @property
    def lines(self) -> list[str]:
        """Those that carry the price, or that bind on its way."""
        lines = []
        for step in self.path:
            lines += [step.line] if isinstance(step, Link) else [line for line, _ in step.over]
            lines += [each.name for each in step.binding if not each.is_limit]
        return lines


def _blends(path: tuple[Step, ...]) -> bool:
    """Whether more load at the end of a path would move other offers than the one at its start.

    Power that passes through a limited zone takes off the limit what it put on, unless some is lost.
    """
    binding = [each for step in path for each in step.binding]
    if netted(binding) or (binding and any(step.loss for step in path)):
        return True
    return any(isinstance(step, Spread) and (step.held or step.resting) for step in path)


def explain_zone(hour: Hour, zone: str) -> ZoneFacts:
    price = hour["price"][zone]
    if hour.case.kind.from_observed:
        return ZoneFacts(hour, zone, price)
    offers, bids = tuple(offers_in(hour, zone)), tuple(bids_in(hour, zone))
    setter, path = _trace(hour, zone)
    return ZoneFacts(hour, zone, price, offers, bids, setter, _with_limits_summed(path), _blends(path))


def _with_limits_summed(path: tuple[Step, ...]) -> tuple[Step, ...]:
    """A limit adds to a price where a loss scales it, so a run of lines that has one is told as one sum."""
    steps: list[Step] = []
    for _, group in groupby(path, type):
        run = list(group)
        links = [step for step in run if isinstance(step, Link)]
        if any(link.binding for link in links):
            loss, over = sum(link.loss for link in links), tuple((link.line, link.sink) for link in links)
            binding = netted(each for link in links for each in link.binding)
            run = [Spread(links[0].source, links[-1].sink, loss, binding, over=over)]
        steps += run
    return tuple(steps)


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
            heapq.heappush(queue, (length + extra + _BLEND * _blends(path), next(order), offer, path))
        if offer := answering_neighbour(hour, place):
            offer, longer = _from_neighbour(hour, offer, path)
            heapq.heappush(
                queue, (length + _NEIGHBOUR + _BLEND * _blends(longer), next(order), offer, longer)
            )
        cables = [line for line in hour.results.cables.named if place in hour.prices_on(line)]
        for weight, link in _links(hour, place, cables):
            longer = (link, *path)
            weight += _NEIGHBOUR + _BLEND * _blends(longer)
            heapq.heappush(queue, (length + weight, next(order), far_end(hour, link.line, place), longer))
        for weight, step in [*_links(hour, place, touching[place]), *_spreads(grid, place, seen)]:
            weight += _BINDING * bool(step.binding)
            heapq.heappush(queue, (length + weight, next(order), step.source, (step, *path)))
    return None, ()


def _from_neighbour(hour: Hour, offer: Offer, path: tuple[Step, ...]) -> tuple[Offer, tuple[Step, ...]]:
    """Where limits bind on a neighbour's line, its power costs the zone's price less their parts."""
    line = offer.technology
    limits = binding_limits(hour, {line: 1 if hour.lines[line].end == offer.zone else -1})
    if not limits:
        return offer, path
    cost = offer.cost - sum(each.part for each in limits)
    return replace(offer, cost=cost), (Link(line, offer.name, offer.zone, 0.0, binding=limits), *path)


def _links(hour: Hour, sink: str, lines: list[str]) -> Iterator[tuple[float, Link]]:
    """The lines into `sink` on which a small change of flow costs just what it is worth."""
    for line in lines:
        _, start, end, _ = hour.lines[line]
        at = margin(hour, line, start if end == sink else end)
        price = hour.prices_on(line)
        gap = price[sink] - price[at.source] - sum(each.part for each in at.limits)
        more, less = (
            Link(line, at.source, sink, factor, factor * at.loss_price, at.limits)
            for factor in (at.above, at.below)
        )
        if not at.at_upper and abs(gap - more.loss) < SAME_PRICE:
            yield (_TIE if at.at_lower or at.kinked else 1), more
        elif not at.at_lower and abs(gap - less.loss) < SAME_PRICE:
            yield _BLOCKED, less


def _spreads(grid: Grid, sink: str, seen: set[str]) -> Iterator[tuple[float, Step]]:
    area = grid.area(sink)
    if seen.isdisjoint(area):  # one step crosses the whole grid
        for source in area:
            spread = grid.spread(source, sink)
            size = abs(spread.loss) + sum(abs(each.part) for each in spread.binding)
            yield 1 + size / (1 + size) + _BINDING * spread.resting + _HELD * bool(spread.held), spread
