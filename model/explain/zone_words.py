"""Who sets a zone's price, in words."""

from __future__ import annotations

from collections.abc import Iterable, Mapping
from itertools import groupby
from math import isnan, prod

from model.case.coupling import ptdf_source
from model.case.replay import HALF_CENT
from model.explain.binding import Gap, binding_sentences, the_limits
from model.explain.grid import Spread
from model.explain.hour import SAME_MW, SAME_PRICE
from model.explain.numbers import figure, megawatts
from model.explain.offers import Offer, OfferKind
from model.explain.replayed import replayed_sentences
from model.explain.zones import Link, ZoneFacts
from model.words import few, listed

_MOST_TERMS = 4


def zone_sentences(facts: ZoneFacts) -> list[str]:
    case, zone = facts.hour.case, facts.zone
    if case.kind.from_observed:
        return replayed_sentences(facts.hour, zone) + _other_limits(facts)
    return _traced(facts) + _other_limits(facts) + below_the_floor({zone: facts.price}, case.price_floor)


def _other_limits(facts: ZoneFacts) -> list[str]:
    """Those that the path has not told of."""
    told = {each.name for step in facts.path for each in step.binding if each.is_limit}
    names = [name for name in facts.hour.limits_on(facts.zone) if name not in told]
    if not names or isnan(facts.price):
        return []
    binds = f"{'also ' * bool(told)}bind{'s' * (len(names) == 1)}"
    return [f"On {facts.zone}’s lines {the_limits(names)} {binds}, so prices can part where no line is full."]


def price_headline(prices: Mapping[str, float]) -> str:
    """The lowest and the highest price, and where they are."""
    shown = {zone: round(price, 2) for zone, price in prices.items() if not isnan(price)}
    low, high = min(shown.values()), max(shown.values())
    if low == high:
        where = few(list(shown), "zone") if len(shown) < 3 else f"all {len(shown)} zones"
        return f"Power costs {figure(low)} €/MWh in {where}"
    ends = [[zone for zone in shown if shown[zone] == end] for end in (low, high)]
    cheap, dear = (few(zones, "zone", 3 if sum(map(len, ends)) < 5 else 2) for zones in ends)  # on one line
    return f"Prices run from {figure(low)} €/MWh in {cheap} to {figure(high)} in {dear}"


def below_the_floor(prices: dict[str, float], floor: float) -> list[str]:
    """A remark if some are. No price passes the cap, since one more MW of load can always be shed."""
    if zones := [zone for zone, price in prices.items() if price < floor - HALF_CENT]:
        return [
            f"The price in {listed(zones)} is below the floor of {figure(floor)} €/MWh. The floor limits "
            "offers, and loss factors or a flow-based grid can carry a price past it."
        ]
    return []


def _traced(facts: ZoneFacts) -> list[str]:
    price, setter = f"{facts.zone}’s price of {figure(facts.price)} €/MWh", facts.setter
    if setter is None:
        return [f"No single offer sets {price}.", _untraced(facts)]
    if facts.blend:
        limited = not facts.crosses_grid or any(each.is_limit for step in facts.path for each in step.binding)
        cause = "a limit binds, so" if limited else "under flow-based coupling"
        sentences = [
            f"No single offer sets {price}: {cause} it is a blend of several.",
            f"One of the offers at the margin is {_offer(setter)}.",
        ]
    else:
        sentences = [f"{price} is set by {_offer(setter)}.", _use(setter)]
    prices = facts.hour["price"] | (
        {setter.name: setter.cost} if setter.source is OfferKind.NEIGHBOUR else {}
    )
    for _, group in groupby(facts.path, type):
        steps = list(group)
        if links := [step for step in steps if isinstance(step, Link)]:
            sentences += _along_lines(links, prices)
        for step in steps:
            sentences += _added_up(step, prices) if isinstance(step, Spread) else []
    return sentences + ([ptdf_source(facts.hour.case)] if facts.crosses_grid else [])


def _offer(offer: Offer) -> str:
    cost = figure(offer.cost)
    if offer.source is OfferKind.SHEDDING:
        return f"the shedding of load in {offer.zone}, at the price cap of {cost}"
    if offer.source is OfferKind.WIND:
        return f"wind in {offer.zone}, which gives way at {cost}"
    if offer.source is OfferKind.SOLAR:
        return f"the curtailing of solar or other surplus power in {offer.zone}, at the price floor of {cost}"
    if offer.source is OfferKind.SELLERS:
        return f"sellers in {offer.zone}, who ask {cost}"
    if offer.source is OfferKind.BUYERS:
        return f"buyers in {offer.zone}, who bid {cost}"
    if offer.source is OfferKind.NEIGHBOUR:
        return f"{offer.name}, whose trade with {offer.zone} over {offer.technology} answers to price"
    kind = "" if offer.technology == "Other" else f" ({offer.technology})"
    return f"“{offer.name}”{kind} in {offer.zone}, which offers at {cost}"


def _use(offer: Offer) -> str:
    if offer.source is OfferKind.NEIGHBOUR:
        way = "more" if offer.output > 0 else "less"
        return f"Along an assumed slope, it supplies {megawatts(abs(offer.output))} {way} than planned."
    if offer.source in (OfferKind.SELLERS, OfferKind.BUYERS):
        buying = offer.source is OfferKind.BUYERS
        taken = offer.capacity - offer.output if buying else offer.output
        return (
            f"They {'buy' if buying else 'sell'} {megawatts(taken)} of the {megawatts(offer.capacity)} "
            f"that they {'want' if buying else 'offer'} at that price. "
            f"All who {'bid more' if buying else 'ask less'} are accepted in full."
        )
    if offer.source is OfferKind.SHEDDING:
        if offer.output > SAME_MW:
            return (
                f"Supply there is {megawatts(offer.output)} short, so one more MW of load would be shed too."
            )
        return "Nothing is shed there, but one more MW of load could not be served for less."
    if offer.source is not OfferKind.GENERATOR and offer.has_room:
        return f"More load would use the {megawatts(offer.capacity - offer.output)} that is now curtailed."
    if offer.partly_used:
        return (
            f"It runs at {megawatts(offer.output)} of {megawatts(offer.capacity)}, "
            "so it is the one that follows a change in load."
        )
    if offer.has_room:
        state = f"runs at its minimum of {megawatts(offer.minimum)}" if offer.minimum else "stands idle"
        return f"It {state}, and is the next to be called on."
    return f"It gives its full {megawatts(offer.capacity)}, and would be the first to give way."


def _travels(over: Iterable[tuple[str, str]]) -> str:
    return "The price travels " + ", then ".join(f"over {line} to {zone}" for line, zone in over)


def _along_lines(links: list[Link], prices: dict[str, float]) -> list[str]:
    start, end = prices[links[0].source], prices[links[-1].sink]
    way = _travels([(link.line, link.sink) for link in links])
    if not any(link.factor for link in links):
        lines = "That line has" if len(links) == 1 else "These lines have"
        return [f"{way}.", f"{lines} no loss factor and nothing binds on the way, so it arrives unchanged."]
    digits = max(4, len(f"{abs(start):.0f}") + 3)
    ratios = " × ".join(figure(link.ratio, digits) if link.factor else "1" for link in links)
    scales = "The line’s loss factor scales" if len(links) == 1 else "Each line’s loss factor scales"
    # The cost is rounded too, so the product that a reader gets may be a cent off.
    exact = abs(round(start, 2) * prod(round(link.ratio, digits) for link in links) - round(end, 2)) < 0.005
    sentences = [f"{way}.", f"{scales} it: {figure(start)} × {ratios} {'=' if exact else '≈'} {figure(end)}."]
    if against := [link.line for link in links if link.factor < 0]:
        sentences.append(f"On {listed(against)} it goes against the flow: less is sent, and less is lost.")
    return sentences


def _added_up(spread: Spread, prices: dict[str, float]) -> list[str]:
    start, end = prices[spread.source], prices[spread.sink]
    shown = Gap.of(start, end, spread.loss, spread.held, spread.binding).in_cents()
    if spread.over:
        way, nothing = (
            _travels(spread.over),
            "What this power puts on a limit on the way, it takes off again.",
        )
    else:
        way = f"Power sent from {spread.source} to {spread.sink} spreads over the AC grid as the PTDF says"
        nothing = "No line that this power would cross is binding."
    sentences = [f"{way}.", *(binding_sentences(list(shown.parts.items())) or [nothing])]
    terms = [(part, f"for {each.label}") for each, part in shown.parts.items()]
    if len(terms) > _MOST_TERMS:
        terms = [(round(sum(shown.parts.values()), 2), f"for these {len(terms)}")]
    terms += [(shown.loss, "for losses")] if shown.loss or spread.loss else []
    terms += [(shown.held, "for flows held by binaries or prices at the cap")] if spread.held else []
    if not terms:
        return [*sentences, "So the price arrives unchanged."]
    added = " ".join(f"{'−' if part < 0 else '+'} {figure(abs(part))} {what}" for part, what in terms)
    return [*sentences, f"In all: {figure(start)} {added} = {figure(end)}."]


def _untraced(facts: ZoneFacts) -> str:
    if abs(facts.price) < SAME_PRICE and not facts.hour.limits_on(facts.zone):
        return (
            "There is a surplus here, and the lines’ losses use it up, "
            "so one more MW of load would cost nothing."
        )
    fixed = " with the binaries fixed" if facts.hour.binaries else ""
    return f"It is the solver’s value of one more MW here{fixed}, and no free line ties it to an offer."
