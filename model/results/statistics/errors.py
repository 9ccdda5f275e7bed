"""The model against observed prices and flows. Steps without an observation are left out."""

from __future__ import annotations

import numpy as np
import pandas as pd

from model.arrays import Floats
from model.results.statistics.calendar import Period

_COLUMNS = ["steps", "model", "observed", "bias", "error", "rmse", "correlation", "flat_error"]


def paired(model: pd.DataFrame, observed: pd.DataFrame, name: str) -> tuple[Floats, Floats]:
    """One column of each, both blank wherever there is no observation."""
    seen = observed[name].to_numpy() if name in observed else np.full(len(model), np.nan)
    return np.where(np.isfinite(seen), model[name].to_numpy(), np.nan), seen


def errors(model: pd.DataFrame, observed: pd.DataFrame, period: Period) -> pd.DataFrame:
    """A row for each zone or line that is both modelled and observed in the period.

    `model` and `observed` are means, `bias` is their difference, and `error` is the mean absolute error.
    `flat_error` is a yardstick: the error of always guessing the observed mean.
    """
    rows = {}
    for name in model.columns:
        ours, seen = (values[period.rows] for values in paired(model, observed, name))
        ours, seen = ours[np.isfinite(seen)], seen[np.isfinite(seen)]
        if len(seen):
            miss, both_vary = ours - seen, min(np.ptp(ours), np.ptp(seen)) > 1e-6
            rows[name] = (
                len(seen),
                ours.mean(),
                seen.mean(),
                miss.mean(),
                np.abs(miss).mean(),
                np.sqrt(np.mean(miss**2)),
                np.corrcoef(ours, seen)[0, 1] if both_vary else np.nan,
                np.abs(seen - seen.mean()).mean(),
            )
    return pd.DataFrame(list(rows.values()), pd.Index(list(rows), name="name"), _COLUMNS, float)


def overall(table: pd.DataFrame, column: str = "error") -> float:
    """A mean over every observation behind a table of `errors`."""
    return float(np.average(table[column], weights=table["steps"]))
