"""Hours worth a look, as row numbers. Of equal hours the first is taken."""

from __future__ import annotations

from functools import lru_cache
from typing import TYPE_CHECKING

import numpy as np

from model.case.case import Case

if TYPE_CHECKING:
    from model.results.results import Results


def highest(case: Case, series: str) -> tuple[int, float]:
    """The row with the most load or wind in the market's zones, and those MW."""
    total = case.values(series, case.market_zones).sum(axis=1)
    return int(total.argmax()), float(total.max())


@lru_cache(maxsize=16)
def busiest(case: Case) -> int:
    """The row with the most load, with the bids to buy. Where load is unknown, the one with the most flow."""
    if not case.kind.has_plants:
        return int(np.nan_to_num(np.abs(case.observed("flows", case.market_lines))).sum(axis=1).argmax())
    demand = case.load.to_numpy().sum(axis=1)
    if case.orders is not None:
        bids = case.orders[case.orders["side"] == "buy"].groupby("time")["quantity"].sum()
        demand = demand + bids.reindex(case.times, fill_value=0).to_numpy(float)
    return int(demand.argmax())


def widest_spread(results: Results) -> int:
    """The row in which the dearest zone is furthest above the cheapest."""
    spread = results.price.max(axis=1) - results.price.min(axis=1)
    return int(results.rows[spread.fillna(0).round(6).to_numpy().argmax()])
