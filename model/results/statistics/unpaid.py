"""The paper's Table I: how often a line's ends have one price, and what its losses cost in those hours."""

from __future__ import annotations

from collections.abc import Mapping

import numpy as np
import pandas as pd
from numpy.typing import NDArray

from model.arrays import Floats
from model.case.case import Case
from model.results.results import Results
from model.results.statistics.calendar import Period
from model.solver.inputs import physical_curve

# Exchanges publish prices to the cent, so a smaller gap is none.
SAME_PRICE = 0.005

_COLUMNS = ["hours", "share", "loss_gwh", "cost", "flow_hours"]


def modelled(results: Results, period: Period, only: NDArray[np.bool_] | bool = True) -> pd.DataFrame:
    """A row for each market line. `share` is of the period's `hours`, or `only` of some; `cost` is in M€."""
    prices = {zone: np.where(only, price, np.nan) for zone, price in _arrays(results.price).items()}
    return _table(results.case, prices, _arrays(results.flow), period)


def observed(case: Case, period: Period) -> pd.DataFrame:
    """The same from the observations, for each line whose ends both have observed prices.

    `hours` counts those with both prices. Losses need a flow too, observed or a fixed exchange: they cover
    the `flow_hours` that have all three, and are NaN if there are none.
    """
    flows = _arrays(case.exchanges) | _arrays(case.observed_flows)
    return _table(case, _arrays(case.observed_prices), flows, period)


def _arrays(table: pd.DataFrame) -> dict[str, Floats]:
    return dict(zip(table.columns, table.to_numpy().T, strict=True))


def _table(
    case: Case, prices: Mapping[str, Floats], flows: Mapping[str, Floats], period: Period
) -> pd.DataFrame:
    rows, step = {}, case.step_hours
    for line, start, end in case.lines[["from", "to"]].sort_index().itertuples():
        if start not in prices or end not in prices:
            continue
        here, there = prices[start][period.rows], prices[end][period.rows]
        priced, equal = np.isfinite(here - there), np.abs(here - there) < SAME_PRICE
        if not priced.any():
            continue
        flow = flows[line][period.rows] if line in flows else np.full(len(here), np.nan)
        known = priced & np.isfinite(flow)
        loss = physical_curve(case, line).loss(flow[equal & known]) * step / 1e3
        amounts = (
            (loss.sum(), loss @ (here + there)[equal & known] / 2e3) if known.any() else (np.nan, np.nan)
        )
        rows[line] = (priced.sum() * step, equal.sum() / priced.sum(), *amounts, known.sum() * step)
    return pd.DataFrame(list(rows.values()), pd.Index(list(rows), name="line"), _COLUMNS, float)
