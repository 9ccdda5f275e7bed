"""Straight supply curves as steps, which lie close together near the point that the curve passes through."""

from __future__ import annotations

from dataclasses import replace

import numpy as np

from model.arrays import Bools, Floats, Ints
from model.solver.block import TOLERANCE_MW, Curve, Hours, Market, Step

_EDGES_MW = np.array([0, *(4 * 1.5 ** np.arange(18))])  # the last step has no end
_HOLD_MW = 0.02  # a zone's middle step, which holds its price at the observed one
_NEAREST = 0.0052  # no other step is nearer in price, so the rounding of published prices moves no flow
_APART = 5e-8  # between the books' nearest steps, so that zones of one price do not tie


def as_steps(market: Market, hours: Hours, at: Curve = Curve.PRICE) -> Hours:
    """The hours with their curves among their steps, passing through the price `at`."""
    count = hours.curves.shape[2]
    if not count:
        return hours
    price, slope, position, least, most = (
        hours.curves[:, part, :, None] for part in (at, Curve.SLOPE, Curve.POSITION, Curve.LEAST, Curve.MOST)
    )
    book = _books(market, hours)[:, None]
    stretch, starts, ends, rise = _stairs(book, slope)
    hold = _HOLD_MW * stretch * _is_held(market, book)
    apart = _APART * (book + 1)
    beside = price + apart * (starts == 0)  # the nearest steps may be `_NEAREST` away in every book
    parts: list[tuple[Floats | float, ...]] = [
        (beside - rise, -(np.clip(-least, starts, ends) - starts), 0.0),
        (price + apart, position - hold, position + hold),
        (beside + rise, 0.0, np.clip(most, starts, ends) - starts),
    ]
    stairs = np.concatenate([np.stack(np.broadcast_arrays(book, *part), 1) for part in parts], -1)
    stairs[:, Step.PRICE] = stairs[:, Step.PRICE].clip(market.price_floor, market.price_cap)
    return replace(hours, steps=np.concatenate([hours.steps, stairs.reshape(len(hours), len(Step), -1)], -1))


def _stairs(book: Ints, slope: Floats) -> tuple[Floats, Floats, Floats, Floats]:
    """Each book's stretch, and where its steps start, end and lie in price, counted from its position."""
    stretch = 1 + 0.2 * (7 * np.sqrt(book + np.pi) % 1)  # so that no two sets of steps add up to the same
    starts = _EDGES_MW * stretch
    ends = np.column_stack([starts[:, 1:], np.full(len(book), np.inf)])
    middles = np.minimum((starts + ends) / 2, 1.25 * starts[:, -1:])
    rise = np.maximum(slope * middles, _NEAREST + 1e-5 * stretch * np.arange(len(_EDGES_MW)))
    return stretch, starts, ends, rise


def _is_held(market: Market, book: Ints) -> Bools:
    """Where a curve is all that its zone has: in a replay, and at the far end of a named cable."""
    return (book < market.own_books) | (market.book_zone[book] >= market.zone_count - market.far_ends)


def price_on_curve(curves: Floats, books: Ints, sold: Floats, near: Floats) -> Floats:
    """Hours by `books`: the price at which each sells `sold`. Between two steps, the nearest to `near`."""
    _, starts, _, rise = _stairs(books[:, None], curves[:, Curve.SLOPE, :, None])

    def at(amount: Floats) -> Floats:
        step = (np.abs(amount)[..., None] >= starts).sum(-1, keepdims=True) - 1
        away = np.take_along_axis(rise, step, -1)[..., 0] * (np.abs(amount) > _HOLD_MW)
        return curves[:, Curve.PRICE] + np.sign(amount) * away

    return near.clip(at(sold - TOLERANCE_MW), at(sold + TOLERANCE_MW))


def without_offsets(market: Market, hours: Hours, price: Floats) -> Floats:
    """Zonal prices, with those that a middle step sets given back as they were observed."""
    books = _books(market, hours)
    if not (held := _is_held(market, books)).any():
        return price
    zones, observed = market.book_zone[books[held]], hours.curves[:, Curve.PRICE, held]
    near = np.abs(price[:, zones] - observed) < _APART * (books[held].max() + 2)
    price = price.copy()
    price[:, zones] = np.where(near, observed, price[:, zones])
    return price


def observed_value(market: Market, hours: Hours) -> Floats:
    """Hours by books: what each curve's position is worth at its price. Costs are counted from there."""
    worth, book = np.zeros((len(hours), len(market.book_zone))), _books(market, hours)
    worth[:, book] = hours.curves[:, Curve.POSITION] * (hours.curves[:, Curve.PRICE] + _APART * (book + 1))
    return worth


def _books(market: Market, hours: Hours) -> Ints:
    return np.arange(len(market.book_zone) - hours.curves.shape[2], len(market.book_zone))
