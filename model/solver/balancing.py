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
    costs, total = columns.offer_costs(hours).T, np.zeros(len(values))
    for zone, own in enumerate(map(np.array, columns.of_zone)):
        way, offers = np.sign(missing[:, zone]), values.T[own]  # offers by hours, as are all that follow
        plants, steps = own < columns.generators.stop, own >= columns.steps.start
        least, most = (each[own[plants], None] for each in (market.offer_minimum, market.offer_capacity))
        end = np.empty_like(offers)
        end[plants] = np.where(way > 0, most, least)
        end[~plants] = way * np.maximum(way * offers[~plants], 0)
        # What neighbours offer is no part of a zone's own curve.
        step = own[steps] - columns.steps.start
        bound = np.where(way > 0, hours.steps[:, Step.UPPER, step].T, hours.steps[:, Step.LOWER, step].T)
        end[steps] = np.where(columns.book[step, None] < market.own_books, bound, offers[steps])
        gap = np.maximum(way * (costs[own] - price[:, zone]), 0)
        total += _nearest_first(np.abs(missing[:, zone]), np.abs(end - offers), gap)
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
