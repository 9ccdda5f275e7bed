"""Invented power stations that add up to each zone's supply by technology."""

from __future__ import annotations

import math

import numpy as np
import pandas as pd

from model.files.demo.chance import uniform

COST_PERCENTILES = [0, 10, 25, 50, 75, 90, 100]  # of a technology's capacity in a zone, cheapest first
UNIT_MW, REACTOR_MW = 250, 1000


def invent_units(supply: pd.DataFrame) -> pd.DataFrame:
    """Units of uneven size along each range of costs. No two cost the same, so that none tie."""
    units, taken = [], set[int]()
    for zone, row in supply.iterrows():
        technology = row["technology"]
        name = f"{zone} {technology.removeprefix('Fossil ').replace('Water ', '').lower()}"
        count = math.ceil(row["capacity"] / (REACTOR_MW if technology == "Nuclear" else UNIT_MW))
        weights = 0.7 + 0.6 * uniform(f"units/{name}", count)
        ends = np.round(row["capacity"] * np.cumsum(weights) / weights.sum())
        sizes = np.diff(ends, prepend=0)
        levels = [row[f"cost_p{percentile}"] for percentile in COST_PERCENTILES]
        costs = np.interp(100 * (ends - sizes / 2) / row["capacity"], COST_PERCENTILES, levels)
        costs += 0.1 * (uniform(f"costs/{name}", count) - 0.5)  # the figures are rounded to 0.1
        for number, (size, cost) in enumerate(zip(sizes, np.sort(costs), strict=True), 1):
            cents = round(100 * cost)
            while cents in taken:
                cents += 1
            taken.add(cents)
            units.append((f"{name} {number}", zone, size, cents / 100, technology))
    return pd.DataFrame(units, columns=["generator", "zone", "capacity", "cost", "technology"])
