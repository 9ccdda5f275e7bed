"""What it costs to make up for the loss that the market did not buy, with the flows held."""

from __future__ import annotations

import numpy as np

from model.arrays import Floats
from model.solver.block import Hours, Step
from model.solver.columns import Columns


def premium(columns: Columns, hours: Hours, values: Floats, price: Floats, missing: Floats) -> Floats:
    """For each hour, what `missing` MW in each zone cost along its own supply curve, above its price.

    A negative amount is an excess, which goes back down the curve. The curve holds what was curtailed or
    shed, and no more of either: past its ends, power is worth the zone's price.
    """
    market = columns.market
    if not missing.any():
        return np.zeros(len(values))
    # Offers by hours from here on, so that a zone's rows lie together in memory.
    offers, costs = values[:, columns.offers].T.copy(), columns.offer_costs(hours).T
    lower, upper = np.minimum(offers, 0), np.maximum(offers, 0)
    lower[columns.generators] = market.offer_minimum[:, None]
    upper[columns.generators] = market.offer_capacity[:, None]
    # What neighbours offer is no part of a zone's own curve.
    own_step, steps = columns.book[:, None] < market.own_books, offers[columns.steps]
    lower[columns.steps] = np.where(own_step, hours.steps[:, Step.LOWER].T, steps)
    upper[columns.steps] = np.where(own_step, hours.steps[:, Step.UPPER].T, steps)

    total = np.zeros(len(values))
    for zone, own in enumerate(columns.of_zone):
        way = np.sign(missing[:, zone])
        room = np.abs(np.where(way > 0, upper[own], lower[own]) - offers[own])
        gap = np.maximum(way * (costs[own] - price[:, zone]), 0)
        total += _nearest_first(np.abs(missing[:, zone]), room, gap)
    return total


def _nearest_first(amount: Floats, room: Floats, gap: Floats) -> Floats:
    """Each hour's `amount` times the gaps of the offers that take it. The first one or two mostly do."""
    total, hour = np.zeros(len(amount)), np.arange(len(amount))
    gap[room <= 0] = np.inf
    while len(hour):
        offer = gap[:, hour].argmin(0)
        nearest, width = gap[offer, hour], room[offer, hour]
        found = nearest < np.inf
        total[hour] += np.where(found, nearest, 0) * np.minimum(amount[hour], width)
        amount[hour] -= width
        gap[offer, hour] = np.inf
        hour = hour[found & (amount[hour] > 0)]
    return total
