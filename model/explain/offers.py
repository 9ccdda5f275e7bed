"""A zone's merit order in one hour, and the offers that stand at its price."""

from __future__ import annotations

import math
from collections import defaultdict
from dataclasses import dataclass
from enum import StrEnum
from functools import lru_cache

import numpy as np

from model.arrays import Floats
from model.case.case import Case
from model.explain.hour import SAME_MW, SAME_PRICE, Hour
from model.solver.books import order_book
from model.solver.inputs import merit_order


class OfferKind(StrEnum):
    GENERATOR = "generator"
    WIND = "wind"
    SOLAR = "solar"  # and whatever else is curtailed at the floor, such as negative load
    SHEDDING = "shedding"
    SELLERS = "sellers"  # all orders to sell at one price
    BUYERS = "buyers"
    NEIGHBOUR = "neighbour"  # whose exchange answers to price


@dataclass(frozen=True)
class Offer:
    """Curtailing and shedding are offers too: wind and solar at their price, and lost load at the cap.

    So is a bid, whose buyers give way at its price: its `output` is what they go without.
    """

    source: OfferKind
    name: str
    technology: str
    zone: str
    cost: float
    capacity: float
    output: float
    minimum: float = 0.0

    @property
    def has_room(self) -> bool:
        return self.output < self.capacity - SAME_MW

    @property
    def partly_used(self) -> bool:
        return self.has_room and self.output > self.minimum + SAME_MW


def offers_in(hour: Hour, zone: str) -> list[Offer]:
    """Wind and solar, then the generators and the orders to sell, each in merit order."""
    case = hour.case
    wind, solar, curtailed = (max(hour[name][zone], 0.0) for name in ("wind", "solar", "curtailed"))
    solar += max(hour["bought"][zone] - hour["load"][zone], 0.0)
    wind_cut = min(curtailed, wind)  # its offer is never below the floor, so it gives way first
    solar = max(solar, curtailed - wind_cut)
    weather = [
        Offer(OfferKind.SOLAR, "Solar", "Solar", zone, case.price_floor, solar, solar - curtailed + wind_cut),
        Offer(OfferKind.WIND, "Wind", "Wind", zone, case.wind_price, wind, wind - wind_cut),
    ]
    offers = [offer for offer in weather if offer.capacity > SAME_MW]
    generators = _generators(case).get(zone, [])
    left = hour["generation"][zone] - hour["sold"][zone] - sum(minimum for *_, minimum in generators)
    for name, technology, cost, capacity, minimum in generators:
        taken = min(max(left, 0.0), capacity - minimum)
        left -= taken
        offers.append(
            Offer(OfferKind.GENERATOR, name, technology, zone, cost, capacity, minimum + taken, minimum)
        )
    sellers = _accepted(_orders(hour, zone, "sell"), hour["sold"][zone])
    return offers + [Offer(OfferKind.SELLERS, "Sellers", "Sellers", zone, *order) for order in sellers]


def bids_in(hour: Hour, zone: str) -> list[Offer]:
    """The orders to buy, from the highest price down."""
    buyers = _accepted(_orders(hour, zone, "buy")[::-1], hour["bought"][zone])
    return [
        Offer(OfferKind.BUYERS, "Buyers", "Buyers", zone, cost, mw, mw - taken) for cost, mw, taken in buyers
    ]


def _accepted(orders: Floats, total: float) -> list[list[float]]:
    """Each order's price, quantity and accepted part, when they are taken in turn up to `total`."""
    before = orders[:, 1].cumsum() - orders[:, 1]
    return np.column_stack([orders, (total - before).clip(0, orders[:, 1])]).tolist()


def _orders(hour: Hour, zone: str, side: str) -> Floats:
    """Rows of price and quantity, by price."""
    if hour.case.orders is None:
        return np.empty((0, 2))
    price, bought, sold = order_book(hour.case).orders(hour.row, hour.case.market_zones.index(zone)).T
    quantity = sold if side == "sell" else -bought
    return np.column_stack([price, quantity])[quantity > 0]


def answering_neighbour(hour: Hour, zone: str) -> Offer | None:
    """One whose exchange with the zone has moved, and is on no limit. Its curve then gives the price."""
    case, row = hour.case, np.array([hour.row])
    for line in case.fixed_lines if case.trade else ():
        _, start, end, _ = hour.lines[line]
        flow = hour["exchange"][line]
        fixed, forward, backward = (
            case.values(series, [line], row).item() for series in ("exchanges", "forward", "backward")
        )
        if (
            zone in (start, end)
            and line not in hour.fits
            and abs(flow - fixed) > SAME_MW
            and SAME_MW - backward < flow < forward - SAME_MW
        ):
            moved = (fixed - flow) * (1 if zone == start else -1)
            far = end if zone == start else start
            return Offer(
                OfferKind.NEIGHBOUR, far, line, zone, hour["price"][zone], math.inf, moved, -math.inf
            )
    return None


def far_end(hour: Hour, cable: str, zone: str) -> Offer:
    """The neighbour that a named cable joins to `zone`, at its own price."""
    price, supplied = hour["neighbour_price"][cable], hour["extra_supply"][cable]
    return Offer(
        OfferKind.NEIGHBOUR, hour.neighbour_on(cable), cable, zone, price, math.inf, supplied, -math.inf
    )


def marginal_offer(hour: Hour, zone: str) -> Offer | None:
    """The zone's own offer at its price: one that is partly used, else the next to run, else the last."""
    price, cap = hour["price"][zone], hour.case.price_cap
    offers = [
        offer
        for offer in (*offers_in(hour, zone), *bids_in(hour, zone))
        if abs(offer.cost - price) < SAME_PRICE and offer.capacity > offer.minimum
    ]
    if abs(cap - price) < SAME_PRICE:
        shed = hour["shed"][zone]
        offers.append(Offer(OfferKind.SHEDDING, "Shedding", "Shedding", zone, cap, float("inf"), shed))
    with_room = [offer for offer in offers if offer.has_room]
    return next(iter([offer for offer in offers if offer.partly_used] or with_room or offers[-1:]), None)


@lru_cache(maxsize=16)
def _generators(case: Case) -> dict[str, list[tuple[str, str, float, float, float]]]:
    by_zone = defaultdict(list)
    table = merit_order(case)[["zone", "technology", "cost", "capacity", "minimum"]]
    for name, zone, technology, cost, capacity, minimum in table.itertuples():
        if capacity > 0:
            by_zone[zone].append((name, technology, cost, capacity, minimum))
    return dict(by_zone)
