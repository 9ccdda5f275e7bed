"""The variables of the problem as arrays, so that many hours' bounds and results take one step.

In order: the generators; for each zone its curtailed wind, other curtailment and shedding; the offers that
change from step to step; each line's segments. Curtailment and buying count as negative output, so they are
offers like any other.
"""

from __future__ import annotations

import math
from itertools import pairwise

import numpy as np

from model.arrays import Floats
from model.case.losses import Fit
from model.solver.block import Hours, Market, Step


class Columns:
    def __init__(self, market: Market, hours: Hours) -> None:
        self.market = market
        zones = market.zone_count
        self.generators = slice(0, len(market.offer_cost))
        self.curtail_and_shed = slice(self.generators.stop, self.generators.stop + 3 * zones)
        self.shedding = slice(self.curtail_and_shed.stop - zones, self.curtail_and_shed.stop)
        self.book = hours.steps[0, Step.BOOK].astype(np.intp)
        self.steps = slice(self.curtail_and_shed.stop, self.curtail_and_shed.stop + len(self.book))
        self.offers = slice(0, self.steps.stop)
        self.zone = np.concatenate(
            [market.offer_zone, np.tile(np.arange(zones), 3), market.book_zone[self.book]]
        )
        self.of_zone = [np.flatnonzero(self.zone == zone).tolist() for zone in range(zones)]
        self.of_neighbour = [
            (self.steps.start + np.flatnonzero(self.book == book)).tolist()
            for book in range(market.own_books, len(market.book_zone))
        ]

        reach = zip(market.fits, market.free, hours.upper.max(0), -hours.lower.min(0), strict=True)
        parts = [np.zeros((5, self.offers.stop)), *(_segments(*line) for line in reach)]
        self.sign, self.slope, self._start, self._floor, self._width = np.hstack(parts)
        edges = np.cumsum([part.shape[1] for part in parts])
        self.of_line = [slice(start, stop) for start, stop in pairwise(edges.tolist())]
        self.count = int(edges[-1])
        self.segments = slice(self.offers.stop, self.count)
        self.line = np.repeat(np.arange(len(self.of_line)), np.diff(edges))  # of each segment
        self._firsts = edges[:-1] - self.offers.stop

        self.cost = np.zeros(self.count)  # but for the steps
        self.cost[self.generators] = market.offer_cost
        self.cost[self.curtail_and_shed] = np.repeat(
            [market.wind_offer, market.price_floor, market.price_cap], zones
        )

    def offer_costs(self, hours: Hours) -> Floats:
        """Hours by offers."""
        fixed = np.broadcast_to(self.cost[: self.steps.start], (len(hours), self.steps.start))
        return np.hstack([fixed, hours.steps[:, Step.PRICE]]) if len(self.book) else fixed

    def objective(self, hour: Hours) -> Floats:
        """Every variable's cost in one hour."""
        cost = self.cost.copy()
        cost[self.steps] = hour.steps[0, Step.PRICE]
        return cost

    def curtail_and_shed_bounds(self, hours: Hours, bids: Floats) -> tuple[Floats, Floats]:
        """How much can be curtailed and shed. `bids` are the losses that are bought at any price."""
        spare = np.maximum(hours.solar, 0) + np.maximum(-hours.load, 0)
        needs = hours.consumption + bids
        none = np.zeros_like(spare)
        return np.hstack([-np.maximum(hours.wind, 0), -spare, none]), np.hstack([none, none, needs])

    def offer_bounds(self, hours: Hours, bids: Floats) -> tuple[Floats, Floats]:
        """Hours by offers."""
        least, most = self.curtail_and_shed_bounds(hours, bids)
        shape, market = (len(hours), self.generators.stop), self.market
        lower = np.hstack([np.broadcast_to(market.offer_minimum, shape), least, hours.steps[:, Step.LOWER]])
        return lower, np.hstack(
            [np.broadcast_to(market.offer_capacity, shape), most, hours.steps[:, Step.UPPER]]
        )

    def bounds(self, hour: Hours, bids: Floats) -> tuple[Floats, Floats]:
        """Every variable's bounds in one hour. Those on its segments hold a line within its capacity."""
        (lower,), (upper,) = self.offer_bounds(hour, bids)
        part, back, ahead = self.segments, hour.lower[0][self.line], hour.upper[0][self.line]
        reach = np.where(self.sign[part] > 0, (back, ahead), (-ahead, -back)) - self._start[part]
        least, most = np.minimum(np.maximum(reach, self._floor[part]), self._width[part])
        return np.concatenate([lower, least]), np.concatenate([upper, most])

    def by_line(self, values: Floats, weights: Floats) -> Floats:
        """Flows, with `sign` as the weights, or losses above β, with `slope`."""
        return np.add.reduceat(values[..., self.segments] * weights[self.segments], self._firsts, axis=-1)

    def limited(self, values: Floats) -> Floats:
        """What limits weigh: each line's flow, then what each neighbour sells beyond its fixed exchange."""
        return np.append(self.by_line(values, self.sign), [values[each].sum() for each in self.of_neighbour])

    def burnt(self, values: Floats) -> Floats:
        """How much more the LP loses on each line than its fit says, to be rid of power."""
        on_curve = self.market.fit.loss(self.by_line(values, self.sign)) - self.market.fit.idle
        return self.by_line(values, self.slope) - on_curve

    def by_zone(self, values: Floats) -> tuple[Floats, Floats, Floats]:
        """Generation, shedding and curtailment."""
        generation = values[:, self.generators] @ np.eye(self.market.zone_count)[self.market.offer_zone]
        wind, other, shed = np.split(values[:, self.curtail_and_shed], 3, axis=1)
        return generation, shed, -wind - other

    def by_book(self, values: Floats, hours: Hours) -> Floats:
        """Hours by `Trade` by books. Sellers and buyers at one price trade as much as they can."""
        _, price, lower, upper = hours.steps.swapaxes(0, 1)
        net = values[:, self.steps]
        sold = np.minimum(upper, net - lower)
        trades = np.stack([sold, sold - net, price * sold, price * (sold - net)], 1)
        return trades @ np.eye(len(self.market.book_zone))[self.book]


def _segments(fit: Fit, free: bool, forward: float, backward: float) -> Floats:
    """The sign, slope, start, least value and width of each of a line's variables."""
    if free:
        return np.array([[1], [0], [0], [-math.inf], [math.inf]], float)
    counts = max(fit.count(forward), 1), max(fit.count(backward), 1)
    k = np.concatenate([np.arange(count) for count in counts])
    start = k * (fit.segment_mw if fit.slope_step else 0.0)
    return np.array([np.repeat([1, -1], counts), fit.slope(k), start, 0 * k, np.full(len(k), fit.segment_mw)])
