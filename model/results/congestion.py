"""What a line's capacity is worth, and when that counts as congestion."""

from __future__ import annotations

import numpy as np

from model.arrays import Bools, Floats
from model.solver.block import TOLERANCE_MW


def capacity_price(flow: Floats, lower: Floats, upper: Floats, last: Floats, following: Floats) -> Floats:
    """`last` and `following` are the worth of the MW just below `flow` and just above it, net of its loss."""
    forward = np.maximum(following, 0) * (flow >= upper - 20 * TOLERANCE_MW)
    backward = np.minimum(last, 0) * (flow <= lower + 20 * TOLERANCE_MW)
    return np.where(forward > -backward, forward, backward).round(7) + 0.0


def is_congested(shadow_price: Floats, lower: Floats, upper: Floats) -> Bools:
    return ((shadow_price > 0) & (upper >= 0)) | ((shadow_price < 0) & (lower <= 0))
