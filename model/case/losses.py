"""A line's physical loss, and the linear and piecewise-linear fits that a market uses in its place."""

from __future__ import annotations

import math
from dataclasses import dataclass

import numpy as np
from numpy.typing import ArrayLike

from model.arrays import Floats

ENDLESS_SEGMENT_MW = 1e30  # stands for infinity where that would be multiplied by zero


def typical_flow(flow: ArrayLike, capacity: float) -> float:
    """Where a linear factor is exact: the median non-zero flow, or half the capacity if there is none."""
    size = np.abs(np.asarray(flow, float))
    moving = size[size > 1e-4]  # leaves out blanks, and the solver's rounding
    return float(np.median(moving)) if len(moving) else max(float(capacity), 0.0) / 2


@dataclass(frozen=True)
class Quadratic:
    """The physical loss `a f² + b |f| + c`, in MW."""

    a: float
    b: float
    c: float

    def loss(self, flow: ArrayLike) -> Floats:
        size = np.abs(np.asarray(flow, float))
        return self.a * size**2 + self.b * size + self.c

    def secant(self, flow: float) -> float:
        """The linear factor that is exact at zero and at `flow`."""
        return self.a * abs(flow) + self.b

    def linear(self, alpha: float) -> Fit:
        """The paper's (2d): `α |f| + c`."""
        return Fit(idle=self.c, first_slope=alpha)

    def piecewise(self, segment_mw: float, capacity: float = math.inf) -> Fit:
        """The least-squares line on each segment, which is its chord lowered by `a S²/6`.

        A line shorter than a segment is fitted over its own `capacity`. A first segment that would start
        below zero starts at zero, and ends where it did.
        """
        length = min(segment_mw, capacity)
        if self.a == 0 or length <= 0:
            return self.linear(self.b)
        idle = self.c - self.a * length**2 / 6
        kink = max(-idle, 0.0) / length
        return Fit(max(idle, 0.0), self.secant(length) - kink, 2 * self.a * length, length, kink)

    def rmse(self, fit: Fit, capacity: float) -> float:
        """The root mean square error of `fit` over flows from zero to `capacity`."""
        if capacity <= 0:
            return abs(fit.idle - self.c)
        # The squared error is a quartic on each segment, which three Gauss points integrate exactly.
        nodes, weights = np.polynomial.legendre.leggauss(3)
        points = fit.breakpoints(capacity)
        half = np.diff(points)[:, None] / 2
        flows = points[:-1, None] + half * (nodes + 1)
        return math.sqrt(np.sum((fit.loss(flows) - self.loss(flows)) ** 2 * weights * half) / capacity)


@dataclass(frozen=True)
class Fit:
    """A convex loss curve of equal segments from zero, the same in both directions.

    A linear factor is one endless segment, and `Fit()` is a line without a factor.
    """

    idle: float = 0.0  # the loss at zero flow: the paper's β, or β₁
    first_slope: float = 0.0
    slope_step: float = 0.0
    segment_mw: float = math.inf
    kink: float = 0.0  # how much more than `slope_step` the slope rises at the first breakpoint

    def slope(self, segment: ArrayLike) -> Floats:
        """The paper's `α_k`, with segments counted from 0."""
        k = np.asarray(segment, float)
        return self.first_slope + self.slope_step * k + self.kink * (k > 0)

    def segment(self, flow: ArrayLike) -> Floats:
        """The segment that holds `flow`; on a breakpoint, the outer one."""
        return np.floor(np.abs(np.asarray(flow, float)) / self.segment_mw)

    def marginal_loss(self, flow: Floats | float) -> Floats:
        """What one more MW forward adds to the loss. It is negative where that eases a backward flow."""
        return np.sign(flow) * self.slope(self.segment(flow))

    def loss(self, flow: ArrayLike) -> Floats:
        size = np.abs(np.asarray(flow, float))
        k = self.segment(size)
        below = self.slope_step * k * (k + 1) / 2 + self.kink * (k > 0)
        return self.idle + self.slope(k) * size - below * np.minimum(self.segment_mw, ENDLESS_SEGMENT_MW)

    def count(self, capacity: float) -> int:
        """How many segments it takes to reach `capacity`."""
        return max(1, math.ceil(capacity / self.segment_mw)) if capacity > 0 else 0

    def breakpoints(self, capacity: float) -> Floats:
        """Zero, each breakpoint below `capacity`, and `capacity`."""
        inner = np.arange(1, self.count(capacity)) * self.segment_mw
        return np.concatenate([[0.0], inner, [capacity] if capacity > 0 else []])
