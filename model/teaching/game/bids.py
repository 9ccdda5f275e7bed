"""A team's bid: as it is typed, at cost, and as a simple bidder makes it."""

from __future__ import annotations

import random
import re
from collections.abc import Sequence
from typing import NamedTuple

from model.errors import NordlossError
from model.teaching.game.game import Plant
from model.words import number_or_nan


class PlantOffer(NamedTuple):
    price: float  # €/MWh, in whole cents
    mw: int


Bid = tuple[PlantOffer, ...]  # an offer for each of a team's plants


def at_cost(plants: Sequence[Plant]) -> Bid:
    return tuple(PlantOffer(plant.cost, plant.mw) for plant in plants)


def read_bid(plants: Sequence[Plant], typed: Sequence[tuple[str, str]], cap: float) -> Bid:
    """From each plant's price and MW as text, in which a comma is a decimal point."""
    offers = []
    for plant, texts in zip(plants, typed, strict=True):
        price, mw = (number_or_nan("".join(text.split()).replace(",", ".")) for text in texts)
        if not 0 <= price <= cap:
            raise NordlossError(f"{plant.name}: give a price from 0 to {cap:g} €/MWh.")
        if not 0 <= mw <= plant.mw or mw % 1:
            raise NordlossError(f"{plant.name}: give a whole number of MW from 0 to {plant.mw}.")
        offers.append(PlantOffer(round(price, 2) + 0.0, int(mw)))
    return tuple(offers)


def bid_as_read(plants: Sequence[Plant], typed: Sequence[tuple[str, str]], bid: Bid) -> str:
    """In words, the offers that may differ from what was meant: 30.555 is rounded, and 1,000 MW is 1."""
    return " ".join(
        f"{plant.name} offers {offer.mw} MW at {offer.price:.2f} €/MWh."
        for plant, (price, mw), offer in zip(plants, typed, bid, strict=True)
        if not (re.fullmatch(r"[0-9]*[.,]?[0-9]{0,2}", price.strip()) and re.fullmatch("[0-9]+", mw.strip()))
    )


def simple_bid(
    plants: Sequence[Plant], forecasts: Sequence[float], cap: float, place: int, number: int, pay_as_bid: bool
) -> Bid:
    """A place keeps one of four habits, and varies it a little from round to round.

    `forecasts` holds the price that it expects for each of its plants.
    """
    chance = random.Random(1000 * number + place)
    habit = (place + place // 4) % 4

    def price(cost: float, forecast: float) -> float:
        if pay_as_bid:  # all guess at the price, and some more boldly
            return max(cost, forecast + chance.uniform(-4, habit))
        if habit == 0:  # a small margin on all
            return cost * chance.uniform(1, 1.06)
        if habit == 1:  # a large one
            return cost * chance.uniform(1.1, 1.25)
        if habit == 2:  # aims at the forecast, as if it were paid as bid
            return max(cost, forecast + chance.uniform(-3, 1.5))
        return cost + chance.uniform(3, 9) * (abs(cost - forecast) < 6)  # pushes up what is near the margin

    return tuple(
        PlantOffer(min(round(price(plant.cost, each), 1), cap), plant.mw)
        for plant, each in zip(plants, forecasts, strict=True)
    )
