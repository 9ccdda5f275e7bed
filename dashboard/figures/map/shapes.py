"""Plane geometry. A point is a complex number of pixels, with y upwards."""

from __future__ import annotations

from collections.abc import Iterable
from dataclasses import dataclass
from functools import cached_property, lru_cache

import numpy as np
from numpy.typing import ArrayLike, NDArray

Points = NDArray[np.complex128]

HAIRLINE = 2.0
WALL = 3.0  # the thickness of the bar that marks a limit
_QUARTER = np.exp(1j * np.linspace(0, np.pi / 2, 4))


@dataclass(frozen=True)
class Box:
    centre: complex
    width: float
    height: float

    def ring(self, radius: float = 0.0) -> Points:
        """The outline, with rounded corners."""
        x, y = self.width / 2 - radius, self.height / 2 - radius
        corners = np.array([x + 1j * y, -x + 1j * y, -x - 1j * y, x - 1j * y])
        return (self.centre + corners[:, None] + radius * np.outer([1, 1j, -1, -1j], _QUARTER)).ravel()

    def holds(self, points: Points, margin: float = 0.0) -> NDArray[np.bool_]:
        offset = points - self.centre
        return (abs(offset.real) < self.width / 2 + margin) & (abs(offset.imag) < self.height / 2 + margin)


@dataclass(frozen=True)
class Route:
    """A gentle curve: the parabola through three points."""

    start: complex
    middle: complex
    end: complex

    @classmethod
    def through(cls, points: ArrayLike) -> Route:
        """From two points or three."""
        stops = np.asarray(points).tolist()
        return cls(stops[0], stops[1] if len(stops) == 3 else (stops[0] + stops[1]) / 2, stops[-1])

    @cached_property
    def length(self) -> float:
        return max(abs(self.middle - self.start) + abs(self.end - self.middle), 1e-6)

    def reversed(self) -> Route:
        return Route(self.end, self.middle, self.start)

    @lru_cache(maxsize=1000)  # noqa: B019 (a route is three numbers)
    def shortened(self, pixels: float) -> Route:
        last = max(1 - pixels / self.length, 0.5)
        return Route.through(self.at([0, last / 2, last]))

    def at(self, share: ArrayLike) -> Points:
        t = np.asarray(share)
        return self.start + t * (self.end - self.start) + 4 * t * (1 - t) * self._bulge

    def left(self, share: ArrayLike) -> Points:
        """The unit vector to the left of the direction of travel."""
        return 1j * np.exp(1j * np.angle(self.end - self.start + (4 - 8 * np.asarray(share)) * self._bulge))

    def every(self, pixels: float) -> Points:
        return self.at(np.linspace(0, 1, max(2, round(self.length / pixels) + 1)))

    @property
    def _bulge(self) -> complex:
        return self.middle - (self.start + self.end) / 2


_SHAFT = np.linspace(0, 1, 7)


def head_width(width: float) -> float:
    return 1.35 * width + 6.5


@lru_cache(maxsize=4000)
def arrow(route: Route, width: float) -> Points:
    """The outline of an arrow. Its first point is the tip. Most recur: the key's, and those of full lines."""
    head = min((0.65 * width + 6.5) / route.length, 0.6)
    shares = _SHAFT * (1 - head)
    spine, left = route.at(shares), route.left(shares)
    side, barb = left * width / 2, left[-1] * head_width(width) / 2
    return np.concatenate(
        [[route.end, spine[-1] - barb], (spine - side)[::-1], spine + side, [spine[-1] + barb]]
    )


def band(route: Route, width: float) -> Points:
    """The outline of a ribbon along a route."""
    spine, side = route.at(_SHAFT), route.left(_SHAFT) * width / 2
    return np.concatenate([spine - side, (spine + side)[::-1], (spine - side)[:2]])


@lru_cache(maxsize=1000)
def stop_bar(route: Route, width: float) -> Points:
    """A wall across the end of a route."""
    left = complex(route.left(1.0))
    across, ahead = left * (head_width(width) / 2 + 1.5), -1j * WALL * left
    return route.end + np.array([across, across + ahead, ahead - across, -across])


def path(rings: Iterable[Points]) -> dict[str, list[float | None]]:
    """Plotly's `x` and `y`, with a gap after each ring."""
    x: list[float | None] = []
    y: list[float | None] = []
    for ring in rings:
        rounded = ring.round(1)
        x += [*rounded.real.tolist(), None]
        y += [*rounded.imag.tolist(), None]
    return {"x": x, "y": y}


def bounds(points: Points) -> Box:
    low, high = complex(points.real.min(), points.imag.min()), complex(points.real.max(), points.imag.max())
    return Box((low + high) / 2, (high - low).real, (high - low).imag)
