"""What it costs to make up for the loss that the market did not buy, with the flows held."""

from __future__ import annotations

import numpy as np

from model.arrays import Floats
from model.solver.columns import Columns


def premium(columns: Columns, values: Floats, price: Floats, missing: Floats) -> Floats:
    """For each hour, what `missing` MW in each zone cost along its own supply curve, above its price.

    A negative amount is an excess, which goes back down the curve. The curve holds what was curtailed or
    shed, and no more of either: past its ends, power is worth the zone's price.
    """
    market, offers = columns.market, values[:, columns.offers]
    lower, upper = np.minimum(offers, 0), np.maximum(offers, 0)
    lower[:, columns.generators], upper[:, columns.generators] = market.offer_minimum, market.offer_capacity
    way = np.sign(missing)[:, columns.zone]
    room = np.where(way > 0, upper - offers, offers - lower)
    gap = np.maximum(way * (columns.cost[columns.offers] - price[:, columns.zone]), 0)

    total, hours = np.zeros(len(values)), np.arange(len(values))[:, None]
    for zone, own in enumerate(columns.of_zone):
        order = np.array(own)[np.argsort(gap[:, own])]
        width = room[hours, order]
        left = np.abs(missing[:, [zone]]) - (np.cumsum(width, axis=1) - width)
        total += (gap[hours, order] * np.minimum(np.maximum(left, 0), width)).sum(1)
    return total
