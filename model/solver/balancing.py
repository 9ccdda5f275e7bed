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
    market, offers = columns.market, values[:, columns.offers]
    lower, upper = np.minimum(offers, 0), np.maximum(offers, 0)
    lower[:, columns.generators], upper[:, columns.generators] = market.offer_minimum, market.offer_capacity
    # What neighbours offer is no part of a zone's own curve.
    own_step, steps = columns.book < market.own_books, offers[:, columns.steps]
    lower[:, columns.steps] = np.where(own_step, hours.steps[:, Step.LOWER], steps)
    upper[:, columns.steps] = np.where(own_step, hours.steps[:, Step.UPPER], steps)
    way = np.sign(missing)[:, columns.zone]
    room = np.where(way > 0, upper - offers, offers - lower)
    gap = np.maximum(way * (columns.offer_costs(hours) - price[:, columns.zone]), 0)

    total, rows = np.zeros(len(values)), np.arange(len(values))[:, None]
    for zone, own in enumerate(columns.of_zone):
        order = np.array(own)[np.argsort(gap[:, own])]
        width = room[rows, order]
        left = np.abs(missing[:, [zone]]) - (np.cumsum(width, axis=1) - width)
        total += (gap[rows, order] * np.minimum(np.maximum(left, 0), width)).sum(1)
    return total
