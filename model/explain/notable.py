"""Hours worth a look, as row numbers. Of equal hours the first is taken."""

from __future__ import annotations

from typing import TYPE_CHECKING

import numpy as np

from model.case.case import Case

if TYPE_CHECKING:
    from model.results.results import Results


def highest(case: Case, series: str) -> tuple[int, float]:
    """The row with the most load or wind in the market's zones, and those MW."""
    total = case.values(series, case.market_zones).sum(axis=1)
    return int(total.argmax()), float(total.max())


def widest_spread(results: Results) -> int:
    """The row in which the dearest zone is furthest above the cheapest."""
    return int(results.rows[np.ptp(results.price.to_numpy(), axis=1).round(6).argmax()])
