"""Rounds of the built-in game with bids of every kind, for the tests of its properties."""

import random
from operator import itemgetter
from pathlib import Path

from hypothesis import strategies as st

from model.teaching.game.bids import PlantOffer
from model.teaching.game.market import clear, market_of, with_bid
from model.teaching.game.reading import built_in, read_game

GAME = built_in()
ROUNDS = range(1, len(GAME.rounds) + 1)
# Each team has a zone of its own, and no round pays as bid.
ZONAL = read_game((Path(__file__).parent / "released/65df289/stored/game.toml").read_text("utf-8"))

HABITS = {
    "at cost": lambda plant, chance: PlantOffer(plant.cost, plant.mw),
    "a margin": lambda plant, chance: PlantOffer(round(plant.cost * chance.uniform(1, 1.3), 2), plant.mw),
    "near the price": lambda plant, chance: PlantOffer(round(chance.uniform(56, 68), 2), plant.mw),
    "round numbers": lambda plant, chance: PlantOffer(
        5.0 * round(plant.cost / 5 + chance.random()), plant.mw
    ),
    "all alike": lambda plant, chance: PlantOffer(60.0, plant.mw),
    "holds back": lambda plant, chance: PlantOffer(
        plant.cost, chance.choice([0, chance.randint(0, plant.mw)])
    ),
    "gives away": lambda plant, chance: PlantOffer(0.0, plant.mw),
    "at the cap": lambda plant, chance: PlantOffer(GAME.price_cap, plant.mw),
}


def bids_of(market, habits, seed=0):
    """`habits` holds a list for each group of places, from which each of their plants draws one."""
    chance = random.Random(seed)
    return tuple(
        tuple(HABITS[chance.choice(habits[place % len(habits)])](plant, chance) for plant in plants)
        for place, plants in enumerate(market.plants)
    )


@st.composite
def rounds(draw, number):
    market = market_of(GAME, GAME.places_for(draw(st.sampled_from([1, 23, 40]))), number, number)
    mix = st.lists(st.sampled_from(list(HABITS)), min_size=1, max_size=3)
    habits = draw(st.lists(mix, min_size=1, max_size=len(GAME.zones)))
    return market, bids_of(market, habits, draw(st.integers(0, 2**16)))


def best_gain(engine, market, place, rises=(1, 3, 8)):
    """The most that a search finds against rivals at cost. It raises one plant at a time past its price."""
    honest = clear(engine, market, market.at_cost)
    prices = [honest.price[zone] for zone in market.sites[place]]

    def gain(bid):
        tried = clear(engine, market, with_bid(market.at_cost, place, bid))
        return tried.gain_over(honest, place), bid, tried.sold(place)

    def asking(offer, price):
        return offer._replace(price=max(offer.price, round(price - 0.01, 2)))

    best = gain(tuple(map(asking, market.at_cost[place], prices)))
    for plant, price in enumerate(prices):
        bid = best[1]
        for rise in rises:
            tried = gain((*bid[:plant], asking(bid[plant], price + rise), *bid[plant + 1 :]))
            best = max(best, tried, key=itemgetter(0))
            if not tried[2][plant] or tried[0] < 0:  # it has priced itself out
                break
    return max(best[0], 0)
