"""A round's bids become a case of one hour, which the Engine clears as it does any other."""

from __future__ import annotations

from collections import defaultdict
from collections.abc import Iterable, Iterator
from concurrent.futures import ThreadPoolExecutor
from dataclasses import dataclass, replace
from functools import cached_property, lru_cache
from itertools import chain
from typing import NamedTuple

import numpy as np
import pandas as pd

from model.arrays import Floats
from model.case.case import Case
from model.case.coupling import ptdf_of
from model.case.scenario import Coupling, Scope, Settings
from model.explain.hour import SAME_MW, SAME_PRICE, Hour
from model.runs.engine import Engine
from model.teaching.game.bids import Bid, PlantOffer, at_cost
from model.teaching.game.game import Game, Plant

Bids = tuple[Bid, ...]  # by place
Offers = dict[str, tuple[str, float, float]]  # by name: the zone, the MW and the price

SLICES = 100  # equal bids in several zones take turns, a hundredth of each at a time

_CLEARLY = 0.001  # €/MWh
_HOUR = pd.DatetimeIndex(["2025-01-15 17:00"], tz="UTC")


@dataclass(frozen=True, eq=False)
class Auction:
    """All of a round but its bids. `case` has no generators yet."""

    game: Game
    case: Case
    settings: Settings
    plants: tuple[tuple[Plant, ...], ...]  # by place
    sites: tuple[tuple[str, ...], ...]  # the zone of each plant
    pay_as_bid: bool = False

    @cached_property
    def at_cost(self) -> Bids:
        return tuple(map(at_cost, self.plants))

    def in_zone(self, zone: str) -> list[Plant]:
        """The teams' plants there, and the price takers."""
        owned = zip(chain(*self.sites), chain(*self.plants), strict=True)
        return [*(plant for site, plant in owned if site == zone), *self.game.price_takers.get(zone, ())]


@lru_cache(maxsize=64)
def market_of(game: Game, places: int, number: int, rule: int) -> Auction:
    """The load and wind of round `number`, under the lines and the rules of round `rule`."""
    forecast, rules = game.round(number), game.round(rule)
    settings = replace(rules.settings, coupling=Coupling.ATC) if rules.apart else rules.settings
    lines = game.lines.assign(forward=pd.Series(rules.capacity, dtype=float) * (not rules.apart))
    ptdf = None
    if settings.coupling is Coupling.FLOW_BASED:
        ac = lines.assign(limit=pd.Series(rules.limit))[lines["kind"] == "ac"]
        ptdf = ptdf_of(ac, ac["from"].iloc[0])
    case = Case(
        name=game.title,
        zones=pd.DataFrame({"zone": game.zones}),
        lines=lines.drop(columns="reactance"),
        load=pd.DataFrame([forecast.load], _HOUR),
        wind=pd.DataFrame([forecast.wind], _HOUR),
        ptdf=ptdf,
        price_cap=game.price_cap,
        price_floor=0.0,
        synthetic=True,
    )
    sites = tuple(map(game.sites, range(places)))
    plants = tuple(game.plants(place, places) for place in range(places))
    return Auction(game, case, settings, plants, sites, rules.pay_as_bid)


@dataclass
class PriceLevel:
    """All that is offered at one price in one zone. Each bid in it sells the same share."""

    mw: float = 0.0
    cost: float = 0.0  # the true cost of all of it, in €
    bids: int = 0
    share: float = 0.0


Curves = dict[str, dict[float, PriceLevel]]  # by zone and rising price


class Accounts(NamedTuple):
    """Each party's gain in €, at the plants' true costs. They add up to the welfare."""

    buyers: float  # the load that was served is worth the price cap
    sellers: float  # wind and price takers included
    grid: float  # the rents, less what the TSOs pay for losses

    @property
    def welfare(self) -> float:
        return sum(self)

    def gain_over(self, other: Accounts) -> Accounts:
        """In whole € that add up to the change in welfare: the grid takes the rounding."""
        buyers, sellers = round(self.buyers - other.buyers), round(self.sellers - other.sellers)
        return Accounts(buyers, sellers, round(self.welfare - other.welfare) - buyers - sellers)


@dataclass(frozen=True, eq=False)
class Outcome:
    market: Auction
    bids: Bids
    curves: Curves
    hour: Hour

    @property
    def price(self) -> dict[str, float]:
        return self.hour["price"]

    def sold(self, place: int) -> list[float]:
        offers = zip(self.market.sites[place], self.bids[place], strict=True)
        return [mw * self.curves[zone][price].share if mw else 0.0 for zone, (price, mw) in offers]

    def paid(self, place: int) -> list[float]:
        """What each plant gets for a MWh: its zone's price, or under pay-as-bid its own."""
        if self.market.pay_as_bid:
            return [offer.price for offer in self.bids[place]]
        return [self.price[zone] for zone in self.market.sites[place]]

    def earnings(self, place: int) -> list[float]:
        """What each plant was paid, less what it cost to run."""
        sales = zip(self.sold(place), self.paid(place), self.market.plants[place], strict=True)
        return [mw * (paid - plant.cost) for mw, paid, plant in sales]

    def profit(self, place: int) -> float:
        return sum(self.earnings(place))

    def gain_over(self, other: Outcome, place: int) -> int:
        """In whole €, so that it is the difference of the profits as they are shown."""
        return round(self.profit(place)) - round(other.profit(place))

    def marginal(self, price: float) -> list[str]:
        """The zones that have this price, and bids at it."""
        zones = self.curves.items()
        return [
            zone for zone, curve in zones if price in curve and abs(self.price[zone] - price) < SAME_PRICE
        ]

    @cached_property
    def _served(self) -> dict[str, float]:
        return {zone: mw - self.hour["shed"][zone] for zone, mw in self.hour["load"].items()}

    @property
    def bill(self) -> float:
        """What buyers pay for the load that is served."""
        return sum(self.price[zone] * mw for zone, mw in self._served.items()) - self.unpaid

    @property
    def mean_price(self) -> float:
        """What they pay for a MWh, on average."""
        served = sum(self._served.values())
        return self.bill / served if served > 0.5 else max(self.price.values())

    @cached_property
    def unpaid(self) -> float:
        """What pay-as-bid saves the buyers: the teams' sales at their zones' prices, less at their bids."""
        return sum(
            mw * (self.price[zone] - paid)
            for place, sites in enumerate(self.market.sites)
            for zone, mw, paid in zip(sites, self.sold(place), self.paid(place), strict=True)
        )

    @property
    def rent(self) -> float:
        """What the lines earn by buying in one zone and selling in another."""
        return sum(self.hour["rent"].values())

    @property
    def loss_mw(self) -> float:
        return sum(self.hour["physical_loss"].values())

    @cached_property
    def balanced_cost(self) -> float:
        """As in `Results`, but the plants that the bids put to work count at their true costs."""
        shedding = self.market.game.price_cap * sum(self.hour["shed"].values())
        return shedding + sum(self._running_cost(zone, self._unbought[zone]) for zone in self.curves)

    @cached_property
    def accounts(self) -> Accounts:
        hour, price, market = self.hour, self.price, self.market
        buyers = market.game.price_cap * sum(self._served.values()) - self.bill
        wind = sum(price[zone] * (hour["wind"][zone] - hour["curtailed"][zone]) for zone in price)
        lines = market.settings.bought_by_tsos(market.case)
        bought = sum(hour["market_loss"][line] * hour["loss_price"][line] for line in lines)
        balancing = sum(self._running_cost(z, self._unbought[z]) - self._running_cost(z, 0) for z in price)
        steps = ((price[zone], step) for zone, curve in self.curves.items() for step in curve.values())
        sellers = wind + sum(step.share * (step.mw * paid - step.cost) for paid, step in steps)
        return Accounts(buyers, sellers - self.unpaid, self.rent - bought - balancing)

    @cached_property
    def _unbought(self) -> dict[str, float]:
        """Each zone's half of the loss that the market did not buy."""
        unbought = dict.fromkeys(self.curves, 0.0)
        for name, line in self.hour.lines.items():
            for zone in (line.start, line.end):
                unbought[zone] += (self.hour["physical_loss"][name] - self.hour["market_loss"][name]) / 2
        return unbought

    def _running_cost(self, zone: str, extra_mw: float) -> float:
        """Of the zone's output and `extra_mw`, in the order of the bids, and at its price past either end."""
        steps = self.curves[zone].values()
        mw, cost = np.cumsum([(0.0, 0.0), *((step.mw, step.cost) for step in steps)], axis=0).T
        output = self.hour["generation"][zone] + extra_mw
        return float(np.interp(output, mw, cost) + self.price[zone] * (output - np.clip(output, 0, mw[-1])))


def clear(engine: Engine, market: Auction, bids: Bids, like: Case | None = None) -> Outcome:
    """The solver sees only each zone's MW at each price, so who bid them cannot matter.

    It would run equal bids in order of zone. Where that decides, they are cleared again in slices.
    It is quicker with `like`, the case of other bids from the same zones, but then explains nothing.
    """
    sliced: set[float] = set()
    while True:
        curves = _curves(market, bids)
        offers = _offers(curves, sliced)
        if like:
            results = engine.clear_with_offers(like, market.settings, _in_merit_order(offers, like))
        else:
            case = market.case.sharing(generators=_generators(offers))
            results = engine.clear(case, market.settings, [0])  # as an hour, which crowds out no kept year
        outcome = Outcome(market, bids, curves, Hour(results, 0))
        for zone, curve in curves.items():
            left = outcome.hour["generation"][zone]
            for step in curve.values():
                step.share = 0.0 if left < SAME_MW else 1.0 if left > step.mw - SAME_MW else left / step.mw
                left -= step.mw
        prices = {round(price, 2) for price in outcome.price.values()} - sliced
        uneven = {p for p in prices if len({curves[zone][p].share for zone in outcome.marginal(p)}) > 1}
        if not uneven:
            return outcome
        sliced |= uneven


def gains_over_cost(engine: Engine, outcome: Outcome, places: Iterable[int]) -> Iterator[int]:
    """What each place gained by its bid, against bidding its costs while all others bid as they did.

    That takes a clearing, unless each plant would run just as it did. The TSOs' purchase of losses rests on a
    first clearing without it, so that must hold at those prices too.
    """
    market, bids = outcome.market, outcome.bids
    if market.pay_as_bid:  # a bid at cost earns nothing
        yield from (round(outcome.profit(place)) for place in places)
        return
    first = clear(engine, replace(market, settings=replace(market.settings, scope=Scope.NONE)), bids)

    def runs_alike(bid: PlantOffer, cost: PlantOffer, price: float) -> bool:
        if cost.price > price + _CLEARLY:
            return not bid.mw or bid.price > price + _CLEARLY
        return bid == cost or (bid.mw == cost.mw and max(bid.price, cost.price) < price - _CLEARLY)

    def gain(place: int) -> int:
        offers = zip(market.sites[place], bids[place], market.at_cost[place], strict=True)
        if all(runs_alike(bid, cost, each.price[z]) for z, bid, cost in offers for each in (first, outcome)):
            return 0
        like = outcome.hour.case if all(outcome.curves.values()) else None
        other = clear(engine, market, with_bid(bids, place, market.at_cost[place]), like)
        return outcome.gain_over(other, place)

    with ThreadPoolExecutor(3) as threads:  # one prepares while two wait for the workers
        yield from threads.map(gain, places)


def with_bid(bids: Bids, place: int, bid: Bid) -> Bids:
    return (*bids[:place], bid, *bids[place + 1 :])


def _curves(market: Auction, bids: Bids) -> Curves:
    curves: Curves = {zone: defaultdict(PriceLevel) for zone in market.game.zones}
    takers = [([zone] * len(own), own, at_cost(own)) for zone, own in market.game.price_takers.items()]
    for sites, plants, bid in chain(zip(market.sites, market.plants, bids, strict=True), takers):
        for zone, plant, (price, mw) in zip(sites, plants, bid, strict=True):
            if mw:
                step = curves[zone][price]
                step.mw, step.cost, step.bids = step.mw + mw, step.cost + mw * plant.cost, step.bids + 1
    return {zone: dict(sorted(curve.items())) for zone, curve in curves.items()}


def _offers(curves: Curves, sliced: set[float]) -> Offers:
    """Equal offers run in order of name. The zones' order turns round with each slice."""
    rows = {}
    for order, (zone, curve) in enumerate(curves.items()):
        for price, step in (
            curve or {0.0: PriceLevel()}
        ).items():  # the solver needs an offer, if only of nothing
            parts = SLICES if price in sliced else 1
            for part in range(parts):
                turn = len(curves) - order if part % 2 else order
                rows[f"{price} {part:03} {turn}"] = (zone, step.mw / parts, price)
    return rows


def _generators(offers: Offers) -> pd.DataFrame:
    names, columns = pd.Index(list(offers), name="generator"), ["zone", "capacity", "cost"]
    return pd.DataFrame(list(offers.values()), names, columns).assign(technology="Bid", minimum=0.0)


def _in_merit_order(offers: Offers, case: Case) -> Floats:
    ranked = sorted((cost, name, zone, mw) for name, (zone, mw, cost) in offers.items())
    return np.array([(case.market_zones.index(zone), cost, mw) for cost, _, zone, mw in ranked], float)
