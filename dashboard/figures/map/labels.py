"""Find a place beside each arrow for its label. The places hold for every hour, so labels stay still."""

from __future__ import annotations

import numpy as np
from numpy.typing import NDArray

from dashboard.figures.map.shapes import Box, Points, Route

SHARES = np.array([0.5, 0.35, 0.65, 0.2, 0.8, 0.0, 1.0])
GAPS = np.array([1.5, 6.0, 12.0, 19.0])
COLLISION = 1e4


def place(
    routes: dict[str, Route],
    widths: dict[str, float],
    sizes: dict[str, complex],
    taken: list[Box],
    frame: Box,
) -> dict[str, complex]:
    """The centre of each label. One that would cover another label is left out; hover still shows it."""
    names = list(routes)
    if not names:
        return {}
    dots = [routes[name].every(5) for name in names]
    owner = np.repeat(np.arange(len(names)), [len(points) for points in dots])
    drawn, reach = np.concatenate(dots), np.array([widths[name] / 2 + 2 for name in names])[owner]
    fixed = np.array([box.centre for box in taken])
    fixed_sizes = np.array([complex(box.width, box.height) for box in taken])
    size = np.array([sizes[name] for name in names])

    spots, costs = [], []
    for i, name in enumerate(names):
        centres, cost = _candidates(routes[name], widths[name] / 2 + 2, size[i])
        near = abs(drawn - routes[name].middle) < routes[name].length + 100
        clearance = _distance(centres, size[i], drawn[near]) - reach[near]
        foreign = owner[near] != i
        cost += 6 * np.maximum(-clearance, 0).sum(1)
        cost += 1.5 * np.maximum(9 - clearance[:, foreign].min(1, initial=9), 0)  # whose label is it?
        cost += COLLISION * _overlaps(centres, size[i], fixed, fixed_sizes)
        cost += 7 * _overlaps(centres, size[i] + (12 + 6j), fixed, fixed_sizes)  # lest it read as a price
        inner = Box(frame.centre, frame.width - size[i].real, frame.height - size[i].imag)
        spots.append(centres)
        costs.append(cost + COLLISION * ~inner.holds(centres))

    # The most hemmed in choose first. Later rounds let the others make way for one that found no room.
    order = sorted(range(len(names)), key=lambda i: (costs[i] < 25).sum())
    chosen = np.full(len(names), complex(-1e6))
    for _ in range(3):
        for i in order:
            chosen[i] = -1e6
            crowding = _overlaps(spots[i], size[i], chosen, size) * COLLISION
            chosen[i] = spots[i][np.argmin(costs[i] + crowding)]
    for i in reversed(order):
        spot, chosen[i] = chosen[i], -1e6
        if (
            costs[i][spots[i] == spot][0] < COLLISION
            and not _overlaps(np.array([spot]), size[i], chosen, size)[0]
        ):
            chosen[i] = spot
    return {name: complex(spot) for name, spot in zip(names, chosen, strict=True) if spot.real > -1e6}


def _candidates(route: Route, reach: float, size: complex) -> tuple[Points, NDArray[np.float64]]:
    """Places on both sides of a route, and how much each is disliked."""
    share, gap, side = (grid.ravel() for grid in np.meshgrid(SHARES, GAPS, [1, -1]))
    away = route.left(share) * side
    half = (abs(away.real) * size.real + abs(away.imag) * size.imag) / 2
    return route.at(share) + away * (reach + gap + 0.88 * half), 14 * abs(share - 0.5) + 1.6 * gap


def _distance(centres: Points, size: complex, points: Points) -> NDArray[np.float64]:
    """From the edge of each box to each point."""
    offset = centres[:, None] - points
    x, y = abs(offset.real) - size.real / 2, abs(offset.imag) - size.imag / 2
    return np.hypot(np.maximum(x, 0), np.maximum(y, 0))


def _overlaps(centres: Points, size: complex, others: Points, sizes: Points) -> NDArray[np.intp]:
    offset, room = centres[:, None] - others, (size + sizes) / 2 + (1 + 1j)
    return ((abs(offset.real) < room.real) & (abs(offset.imag) < room.imag)).sum(1)
