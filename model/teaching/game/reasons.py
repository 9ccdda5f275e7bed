"""Why an offer won or failed: against its own zone's price, and against the zone where it looks otherwise."""

from __future__ import annotations

from collections.abc import Iterator
from dataclasses import dataclass
from enum import StrEnum
from functools import lru_cache
from typing import NamedTuple

from model.explain.binding import Binding
from model.explain.grid import Grid
from model.explain.hour import SAME_MW, SAME_PRICE, Hour
from model.explain.margins import margin, price_ratio
from model.explain.numbers import ROUNDS_AWAY
from model.teaching.game.bids import PlantOffer
from model.teaching.game.market import Outcome
from model.words import count, listed, number


class BidVerdict(StrEnum):
    SOLD = "sold"
    PARTLY = "partly"
    UNSOLD = "unsold"
    WITHHELD = "withheld"


class Hop(NamedTuple):
    """One more MW over a line with room, or without a `line`, through the flow-based grid."""

    source: str
    sink: str
    line: str = ""
    sent: float = 1.0  # MW for each MW that arrives
    gap: float = 0.0  # in the grid: what its losses and its full lines add, in €/MWh
    binding: tuple[Binding, ...] = ()


@dataclass(frozen=True)
class Way:
    """The cheapest way between two zones. Without hops there is none, and the `full` lines bar it."""

    source: str
    sink: str
    hops: tuple[Hop, ...]
    full: tuple[str, ...] = ()

    def arrives_at(self, price: float) -> float:
        for hop in self.hops:
            price = price * hop.sent + hop.gap
        return price


@dataclass(frozen=True)
class Reason:
    verdict: BidVerdict
    text: str
    elsewhere: str = ""  # on a zone that paid more than the offer asked, or one that paid less
    loss_factor: str = ""  # on the part that one had in the zone's price


def reason(outcome: Outcome, place: int, plant: int) -> Reason:
    zone, offer = outcome.market.sites[place][plant], outcome.bids[place][plant]
    own, sold = outcome.market.plants[place][plant], outcome.sold(place)[plant]
    factor = _factor(outcome.hour, zone)
    if not offer.mw:
        return Reason(
            BidVerdict.WITHHELD, "You offered none of it, so it could not sell.", loss_factor=factor
        )
    verdict = BidVerdict.UNSOLD if not sold else BidVerdict.SOLD if sold == offer.mw else BidVerdict.PARTLY
    text = _at_home(outcome, zone, offer, verdict)
    if sold and (paid := outcome.paid(place)[plant]) < own.cost - ROUNDS_AWAY:
        text += f" It sold below its cost of {own.cost:.2f}, and lost {own.cost - paid:.2f} on each MWh."
    if held := own.mw - offer.mw:
        text += f" You held back {number(held)} MW."
    return Reason(verdict, text, _elsewhere(outcome, zone, offer.price, verdict), factor)


def _elsewhere(outcome: Outcome, zone: str, asked: float, verdict: BidVerdict) -> str:
    prices = outcome.price
    others = [other for other in prices if other != zone]
    cheapest, dearest = (pick(others, key=prices.__getitem__, default=None) for pick in (min, max))
    if verdict is BidVerdict.SOLD and cheapest and prices[cheapest] < asked - ROUNDS_AWAY:
        return _not_undercut(_way(outcome.hour, cheapest, zone), prices[cheapest], asked)
    if verdict is not BidVerdict.SOLD and dearest and prices[dearest] > asked + ROUNDS_AWAY:
        return _not_exported(_way(outcome.hour, zone, dearest), asked, prices[dearest])
    return ""


@lru_cache(maxsize=256)
def _factor(hour: Hour, zone: str) -> str:
    """What a loss factor put between the zone's price and a neighbour's, on an import before an export."""
    hops, price, found = {(hop.source, hop.sink, hop.line): hop for hop in _hops(hour)}, hour["price"], []
    for name, line in hour.lines.items():
        flow = hour["flow"][name]
        source, sink = (line.start, line.end) if flow > 0 else (line.end, line.start)
        hop = hops.get((source, sink, name)) or hops.get((source, sink, ""))
        if hop and zone in (source, sink) and abs(flow) > SAME_MW:
            gap = round(price[sink], 2) - round(price[source], 2) - sum(each.part for each in hop.binding)
            if gap > 0.015:  # more than the rounding of two prices
                found.append((zone == sink, not hop.binding, gap, hop))
    if not found:
        return ""
    imports, has_room, gap, hop = max(found, key=lambda each: each[:3])
    other, side = (hop.source, "above") if imports else (hop.sink, "below")
    if not has_room:
        verb = "raised" if imports else "lowered"
        return f"Loss factors on the AC grid {verb} {zone}’s price by {gap:.2f} against {other}’s."
    return (
        f"The loss factor on {hop.line or 'the AC grid'}, which had room, set {zone}’s price "
        f"{gap:.2f} {side} {other}’s {number(price[other], 2)}."
    )


def _at_home(outcome: Outcome, zone: str, offer: PlantOffer, verdict: BidVerdict) -> str:
    tied = outcome.marginal(offer.price)
    asked, paid = _told_apart(offer.price, outcome.price[zone])
    if zone not in tied:
        if verdict is BidVerdict.SOLD:
            got = "your bid" if outcome.market.pay_as_bid else "that price"
            return f"Your {asked} was below {zone}’s price of {paid}, so it sold and was paid {got}."
        return f"Your {asked} was above {zone}’s price of {paid}: cheaper power met the load."
    step = outcome.curves[zone][offer.price]
    if verdict is BidVerdict.UNSOLD:
        return f"Your {asked} equalled {zone}’s price, but the load was met without it. It was next in line."
    if verdict is BidVerdict.SOLD:
        return f"Your {asked} equalled {zone}’s price, and all of it was needed."
    needed = _told_apart(step.share * step.mw, step.mw, 0, 0.0)[0]
    if step.bids == 1:
        text = (
            f"Your {asked} set {zone}’s price. The market needed only {needed} of your {number(step.mw)} MW."
        )
    else:
        text = (
            f"Your {asked} set {zone}’s price, with {count(step.bids - 1, 'equal bid')} there. "
            f"The market needed {needed} of those {number(step.mw)} MW, and each sold the same share."
        )
    if others := [other for other in tied if other != zone and outcome.curves[other][offer.price].share]:
        text += f" Equal bids in {listed(others)} shared too, as far as the lines allowed."
    return text


def _not_exported(way: Way, asked: float, paid: float) -> str:
    if not way.hops:
        return f"{way.sink} paid {_told_apart(paid, asked)[0]}, but {_barred(way, 'on the way there')}."
    arrives = way.arrives_at(asked)
    if arrives < paid - 10 * SAME_PRICE:  # a binary holds a line, at prices below zero
        return ""
    there, price = _told_apart(arrives, paid)
    return (
        f"Your {number(asked, 2)} was {there} by the time it reached {way.sink}, whose price was {price}. "
        f"{_causes(way, asked)}"
    )


def _not_undercut(way: Way, cheap: float, asked: float) -> str:
    opening = f"Power in {way.source} cost only {_told_apart(cheap, asked)[0]}, but"
    if not way.hops:
        return f"{opening} {_barred(way, 'on the way here')}."
    arrives = way.arrives_at(cheap)
    if arrives < asked - 10 * SAME_PRICE:
        return ""
    here = _told_apart(arrives, asked)[0]
    return f"{opening} it was {here} by the time it reached {way.sink}. {_causes(way, cheap)}"


def _barred(way: Way, where: str) -> str:
    if not way.full:
        return f"no line was open between {way.source} and {way.sink}"
    return f"{listed(way.full)} {'was' if len(way.full) == 1 else 'were'} full {where}"


def _causes(way: Way, price: float) -> str:
    """What was added on the way. The losses take the rounding, so that the figures add up as shown."""
    sentences, losses = [], round(way.arrives_at(price), 2) - round(price, 2)
    for hop in way.hops:
        for each in hop.binding:
            load = f"puts {each.share:.2f} MW on" if each.share > 0 else f"takes {-each.share:.2f} MW off"
            sentences.append(
                f"Each MW from {hop.source} to {hop.sink} {load} {each.name}, which was full: "
                f"that {'adds' if each.part > 0 else 'saves'} {abs(each.part):.2f}."
            )
            losses -= round(each.part, 2)
    lossy = [
        hop.line or "the AC grid"
        for hop in way.hops
        if hop.sent != 1 or abs(hop.gap - sum(each.part for each in hop.binding)) > 10 * SAME_PRICE
    ]
    if lossy:
        sentences.append(
            f"Losses on {listed(lossy)} {'add' if losses > -ROUNDS_AWAY else 'save'} {abs(losses):.2f}."
        )
    return " ".join(sentences)


def _told_apart(value: float, other: float, digits: int = 2, *more: float) -> tuple[str, str]:
    """Two numbers, with as many decimals as it takes for `value` to look unlike any that it differs from."""
    unlike = [each for each in (other, *more) if abs(value - each) >= SAME_PRICE]
    while any(number(value, digits) == number(each, digits) for each in unlike):
        digits += 1
    return number(value, digits), number(other, digits)


@lru_cache(maxsize=256)
def _way(hour: Hour, source: str, sink: str) -> Way:
    hops, paths = _hops(hour), list[tuple[Hop, ...]]()

    def walk(path: tuple[Hop, ...], seen: tuple[str, ...]) -> Iterator[str]:
        yield seen[-1]
        if seen[-1] == sink:
            paths.append(path)
            return
        for hop in hops:
            if hop.source == seen[-1] and hop.sink not in seen and (hop.line or not path or path[-1].line):
                yield from walk((*path, hop), (*seen, hop.sink))

    reached = set(walk((), (source,)))
    if paths:
        ways = (Way(source, sink, path) for path in paths)
        return min(ways, key=lambda way: (round(way.arrives_at(hour["price"][source]), 6), len(way.hops)))
    open_lines = {
        name: {line.start, line.end} for name, line in hour.lines.items() if hour["forward"][name] > 0
    }
    beyond = {sink}
    for _ in hour["price"]:
        beyond = beyond.union(*(ends for ends in open_lines.values() if ends & beyond and not ends & reached))
    return Way(
        source, sink, (), tuple(name for name, ends in open_lines.items() if ends & reached and ends & beyond)
    )


def _hops(hour: Hour) -> list[Hop]:
    grid, price, hops = Grid(hour), hour["price"], []
    for name, line in hour.lines.items():
        for source in () if name in grid.lines else (line.start, line.end):
            last = margin(hour, name, source)
            if not last.at_upper:
                hops.append(Hop(source, last.sink, name, price_ratio(last.above)))
    for source in price:
        for sink in grid.area(source):
            binding = grid.spread(source, sink).binding
            hops.append(Hop(source, sink, gap=price[sink] - price[source], binding=binding))
    return hops
