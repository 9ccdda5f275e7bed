"""Places for zones that have no outline, and routes between them."""

from __future__ import annotations

import numpy as np

from dashboard.figures.map.shapes import Box, Points, Route, bounds

LONGEST_LINE = 460.0  # px: two zones do not flee to the edges of a wide screen


def arrange(count: int, links: list[tuple[int, int]], room: Box) -> Points:
    """Centres within `room`, about as far apart as the number of lines between them."""
    if count == 1:
        return np.array([room.centre])
    hops = np.where(np.eye(count), 0, np.inf)
    for a, b in links:
        hops[a, b] = hops[b, a] = 1
    for via in range(count):
        hops = np.minimum(hops, hops[:, via, None] + hops[via])
    hops[np.isinf(hops)] = hops[np.isfinite(hops)].max() + 1
    points = _level(_embed(hops))
    if room.height > room.width:
        points = points * -1j
    extent = bounds(points)
    x = min(room.width / max(extent.width, 1e-6), LONGEST_LINE)
    y = min(room.height / max(extent.height, 1e-6), LONGEST_LINE)
    points = points - extent.centre
    return room.centre + points.real * min(x, 2 * y) + 1j * points.imag * min(y, 2 * x)


def pair_or_triangle(cards: list[complex], room: Box) -> list[complex]:
    """A pair lies flat unless it has more room upright. A triangle has its first zone on top."""
    x, y = min(room.width, LONGEST_LINE) / 2, room.height / 2
    if len(cards) == 3:
        x = min(x, 2 * y)
        return [room.centre + corner for corner in (complex(0, y), complex(x, -y), complex(-x, -y))]
    first = complex(0, y) if y / cards[0].imag > x / cards[0].real else -x
    return [room.centre + first, room.centre - first]


def _embed(hops: np.ndarray) -> Points:
    """Stress majorisation, started from classical scaling so that it needs no random numbers."""
    count = len(hops)
    centring = np.eye(count) - 1 / count
    values, vectors = np.linalg.eigh(-centring @ hops**2 @ centring / 2)
    start = vectors[:, -2:] * np.sqrt(np.maximum(values[-2:], 0))
    points = start[:, 1] + 1j * start[:, 0] + _spiral(count) * 0.01
    weights = np.divide(1, hops**2, out=np.zeros_like(hops), where=hops > 0)
    solve = np.linalg.pinv(np.diag(weights.sum(1)) - weights)
    for _ in range(150):
        gaps = points[:, None] - points
        points = solve @ (weights * hops * gaps / np.maximum(abs(gaps), 1e-9)).sum(1)
    return points


def _level(points: Points) -> Points:
    """Turn the layout to lie flat, with the first zone to the left and the last one low."""
    turns = np.exp(1j * np.radians(np.arange(0, 180, 0.25)))
    points = points * turns[np.argmin(np.ptp(np.outer(turns, points).imag, axis=1))]
    if points[0].real > points[-1].real:
        points = -points
    return points.conj() if points[0].imag < points.imag.mean() else points


def _spiral(count: int) -> Points:
    """Distinct directions, to part points that coincide."""
    return np.exp(2.4j * np.arange(count))


def separate(points: Points, fixed: Points, gap: complex, room: Box) -> Points:
    """Push `points` apart, and away from `fixed`, until each has an ellipse of `gap` to itself."""
    count = len(points)
    points = points + _spiral(count) * 0.01
    for _ in range(200):
        offsets = points[:, None] - np.concatenate([points, fixed])
        distance = np.hypot(offsets.real / gap.real, offsets.imag / gap.imag)
        np.fill_diagonal(distance, 1)
        push = (offsets * np.maximum(1 / np.maximum(distance, 1e-9) - 1, 0)).sum(1)
        if abs(push).max(initial=0) < 0.2:
            break
        moved = points + push * 0.4 - room.centre
        x, y = room.width / 2, room.height / 2
        points = room.centre + moved.real.clip(-x, x) + 1j * moved.imag.clip(-y, y)
    return points


def connect(start: Box, end: Box, offset: float, others: Points) -> Route:
    """A route from the edge of one card to the edge of another, which bends around `others`.

    `offset` moves it to the left, to keep parallel lines apart.
    """
    left = complex(Route.through([start.centre, end.centre]).left(0.5))
    shift = left * offset * 0.4
    middle = (start.centre + end.centre) / 2 + left * offset
    shares = np.linspace(0, 1, 81)
    reach = max(start.width, start.height) * 0.55
    bends = [0.0] if offset else [0.0, *(side * reach * far for far in (0.7, 1.3, 1.9) for side in (1, -1))]
    routes = [Route(start.centre + shift, middle + left * bend, end.centre + shift) for bend in bends]
    route = min(routes, key=lambda r: (abs(r.at(shares[::4])[:, None] - others) < reach).any(0).sum())
    points = route.at(shares)
    free = shares[~start.holds(points, 4) & ~end.holds(points, 6)]
    first, last = (free[0], free[-1]) if len(free) > 3 else (0.4, 0.6)
    return Route.through(route.at([first, (first + last) / 2, last]))
