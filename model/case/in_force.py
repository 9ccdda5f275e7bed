"""The loss factors that the exchange really applied, and from when.

They are proportional: received = (1 - x) × sent. Capacities and published flows are at the sending end,
and the market buys no stand-by loss.
"""

from __future__ import annotations

from typing import TypeVar

import numpy as np
import pandas as pd

from model.arrays import Floats
from model.case import nordic
from model.case.case import Case

Share = TypeVar("Share", float, Floats)


def mid_line(sending_share: Share) -> Share:
    """The linear factor `α` that loses as much as a share `x` of what is sent."""
    return sending_share / (1 - sending_share / 2)


def at_sending_end(alpha: Share) -> Share:
    return alpha / (1 + alpha / 2)


def known_factors(case: Case) -> pd.DataFrame:
    """`line`, `time` and `factor`, by time: the case's own table, or else what is known of Nordic lines."""
    table = case.factors_in_force
    if table is None:
        lines, since, factors = zip(*nordic.FACTORS_IN_FORCE, strict=True)
        table = pd.DataFrame({"line": lines, "time": pd.to_datetime(since, utc=True), "factor": factors})
    return table[table["line"].isin(case.market_lines)].sort_values("time", kind="stable")


def real_factors(case: Case) -> dict[str, float]:
    """Each line's latest real factor, whether or not it was in force in the case's period."""
    latest = dict(known_factors(case)[["line", "factor"]].itertuples(index=False))
    return {line: factor for line, factor in latest.items() if factor > 0}


def shares_in_force(case: Case, lines: list[str]) -> Floats:
    """Steps by `lines`: the factor that the case's own table gives, or zero."""
    shares = np.zeros((len(case.times), len(lines)))
    if case.factors_in_force is not None:
        for line, since, factor in known_factors(case)[["line", "time", "factor"]].itertuples(index=False):
            if line in lines:
                shares[case.times >= since, lines.index(line)] = factor
    return shares
