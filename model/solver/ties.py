"""Finds the hours whose LP solution is the only one, and ranks the variables for those where it is not."""

from __future__ import annotations

from collections.abc import Callable
from dataclasses import dataclass
from functools import lru_cache

import numpy as np

from model.arrays import Bools, Floats, Ints
from model.solver.block import TOLERANCE_MW, TOLERANCE_PRICE, Hours, Market
from model.solver.columns import Columns
from model.solver.limited import limit_sums

LEAST_LOSS_PRICE = 1e-3  # below this, any of a line's segments may tie, not just the next one


def ranking(columns: Columns) -> Floats:
    """A small extra cost for each variable: equal offers by name, then equal factors by name.

    At one price, wind and solar run ahead of generators, then come orders by zone, and load is shed last.
    The square roots keep two different sets of lines from adding up to the same rank.
    """
    market, rank = columns.market, np.zeros(columns.count)
    offers = np.arange(columns.curtail_and_shed.stop)
    first_shed = len(offers) - market.zone_count
    turn = np.where(offers < columns.generators.stop, 1, np.where(offers < first_shed, 0, 2))
    order = np.lexsort((offers, turn, columns.cost[offers]))
    cost = columns.cost[order]
    rank[order] = 1e-2 * (1 + offers - np.searchsorted(cost, cost))
    if len(columns.book):
        rank[columns.steps] = rank.max() + 1e-2 * (1 + columns.book)
        rank[columns.shedding] += rank.max()
    if market.limit_count:  # weights can make a blend of some zones' offers cost the same as another's
        rank[columns.offers] += 1e-6 * np.sqrt(columns.zone + np.pi)
    for line, part in enumerate(columns.of_line):
        if not market.free[line]:
            rank[part] = 1e-4 * np.sqrt(line + np.pi) + 1e-2 * columns.slope[part]
    return rank


def nudges(market: Market) -> Floats:
    """A tiny cost for each MW on each line, which picks among optima that lie in different segments.

    Flows go forward, in order of name. The choice is then cleared at the true costs.
    """
    return np.where(market.free, 0, -1e-6 / np.sqrt(np.arange(len(market.fits)) + np.pi))


def marginal_offers(amount: Floats, reduced_cost: Floats, most: Floats) -> Ints:
    """Each hour's count of offers strictly between 0 and `most`, or -1 if one on a bound is at its price."""
    at_price = (np.abs(reduced_cost) < TOLERANCE_PRICE) & (most > 0)
    inside = at_price & (amount > TOLERANCE_MW) & (amount < most - TOLERANCE_MW)
    return np.where((at_price == inside).all(1), inside.sum(1), -1)


def is_unique(market: Market, hours: Hours, limited: Floats, duals: Floats, marginal: Ints) -> Bools:
    """The hours that have no tie, from `Columns.limited`, the duals and `marginal_offers`.

    Prices are unique when as many variables lie strictly within their bounds as there are balances, loops and
    tight limits. The dispatch is unique when no variable on a bound, and no tight limit, could leave it at no
    cost. Flows around loops of lines without a factor do not count, since routing settles them.
    """
    price, limits = duals[:, : market.zone_count], _LimitStates.of(market, hours, limited, duals)
    gain = duals[:, : len(market.network)] @ market.network + limits.gain[:, : len(market.fits)]
    inside, loose = _line_states(market, hours, limited[:, : len(market.fits)], price, gain)
    tied = (marginal < 0) | (loose & ~inside & ~market.free).any(1)
    tied |= _joins_areas(market, inside & market.free, loose & market.free, limits)
    return ~tied & (marginal + inside.sum(1) == len(market.network) + limits.tight.sum(1))


@dataclass(frozen=True)
class _LimitStates:
    rows: Ints  # hours by limits, as are `tight` and `priced`
    tight: Bools
    priced: Bools
    gain: Floats  # what the shadow prices add to the worth of each MW in `Columns.limited`

    @classmethod
    def of(cls, market: Market, hours: Hours, limited: Floats, duals: Floats) -> _LimitStates:
        weights, own = market.limit_weights, duals[:, len(market.network) :]
        sums = limit_sums(weights, hours, limited) if own.size else own
        priced, gain = own < -TOLERANCE_PRICE, np.zeros((len(hours), weights.shape[1]))
        np.add.at(
            gain,
            np.flatnonzero(priced) // max(own.shape[1], 1),
            weights[hours.limits[priced]] * own[priced, None],
        )
        return cls(hours.limits, sums > hours.limit_max - TOLERANCE_MW, priced, gain)


def _line_states(
    market: Market, hours: Hours, flow: Floats, price: Floats, gain: Floats
) -> tuple[Bools, Bools]:
    """The lines that are off every capacity and breakpoint, and those that could move at no cost."""
    loss_price = price @ market.loss_shares.T
    below, above = market.slopes(flow)
    can_fall, can_rise = flow > hours.lower + TOLERANCE_MW, flow < hours.upper - TOLERANCE_MW
    loose = can_fall & (np.abs(gain - below * loss_price) < TOLERANCE_PRICE)
    loose |= can_rise & (np.abs(gain - above * loss_price) < TOLERANCE_PRICE)
    return can_fall & can_rise & (below == above), loose


def _joins_areas(market: Market, inside: Bools, loose: Bools, limits: _LimitStates) -> Bools:
    """Where a full line without a factor, or a tight limit, has no price and no open path beside it."""
    rank = _ranks(market.network.tobytes(), market.network.shape)
    unpriced, priced = (limits.tight & ~limits.priced).sum(1), limits.priced.sum(1)
    counts, joins = inside.sum(1) - unpriced, (loose & ~inside).any(1) | (unpriced > 0)
    for count in np.unique(priced[joins]).tolist():
        hours = np.flatnonzero(joins & (priced == count))
        if count:
            weights = market.limit_weights[limits.rows[hours][limits.priced[hours]].reshape(-1, count)]
            network = np.broadcast_to(market.network, (len(hours), *market.network.shape))
            rows = np.hstack([network, weights[..., : len(market.fits)]])
            joins[hours] = np.linalg.matrix_rank(rows * loose[hours, None], tol=1e-9) != counts[hours]
        else:
            joins[hours] = [rank(each.tobytes()) for each in loose[hours]] != counts[hours]
    return joins


@lru_cache(maxsize=4)
def _ranks(network: bytes, shape: tuple[int, int]) -> Callable[[bytes], int]:
    """Gives the rank of a set of the network's columns. The same few hundred sets recur all year."""
    columns = np.frombuffer(network).reshape(shape)

    @lru_cache(maxsize=20_000)
    def rank(lines: bytes) -> int:
        return int(np.linalg.matrix_rank(columns[:, np.frombuffer(lines, bool)], tol=1e-9))

    return rank
