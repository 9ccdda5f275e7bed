"""One quantity through a period: its duration curve, and its sums and means by month."""

from __future__ import annotations

import numpy as np
import pandas as pd
from pandas.api.typing import SeriesGroupBy

from model.arrays import Floats
from model.case.case import Case
from model.results.results import Results
from model.results.statistics.calendar import DayOrMonth, Period, local_dates

LINE_GROUPS = ("all", "hvdc", "ac")
IDLE_MW = 0.5  # a flow that is written as 0


def lines_in(case: Case, name: str) -> list[str]:
    """The market line of that name, or the lines in one of `LINE_GROUPS`."""
    if name in case.market_lines:
        return [name]
    kinds = case.lines["kind"].to_dict()
    return [line for line in case.market_lines if name in ("all", kinds[line])]


def loss_on(results: Results, name: str) -> Floats:
    """In MW in each step: the physical loss of `lines_in`. A group includes the cables whose losses count."""
    kinds, loss = results.case.lines["kind"], results.with_cables("physical_loss")
    lines = lines_in(results.case, name)
    if name not in results.case.market_lines:
        lines += [line for line in results.cables.names if name in ("all", kinds[line])]
    return loss.to_numpy() @ loss.columns.isin(lines)


def energy_gwh(case: Case, power: Floats, period: Period) -> float:
    return float(power[period.rows].sum() * case.step_hours / 1e3)


def direction_shares(flow: Floats, period: Period) -> tuple[float, float]:
    """The shares of the time in which a line flows forward and backward."""
    part = flow[period.rows]
    return float(np.mean(part >= IDLE_MW)), float(np.mean(part <= -IDLE_MW))


def duration_curve(values: Floats, period: Period, points: int = 500) -> pd.DataFrame:
    """The steps from the highest value to the lowest, thinned to `points` with both ends kept.

    `share` is the part of the time that ranks higher, and `row` is the step in the case. Blanks are left out.
    """
    rows = np.arange(len(values))[period.rows]
    rows = rows[np.isfinite(values[rows])]
    rows = rows[np.argsort(-values[rows], kind="stable")]
    ranks = np.linspace(0, len(rows) - 1, min(points, len(rows))).round().astype(int)
    return pd.DataFrame(
        {"share": ranks / max(len(rows) - 1, 1), "value": values[rows[ranks]], "row": rows[ranks]}
    )


def by_date(case: Case, values: Floats, period: Period, unit: DayOrMonth) -> SeriesGroupBy:
    return pd.Series(values[period.rows]).groupby(local_dates(case, period, unit))


def monthly_energy(case: Case, power: Floats, period: Period) -> pd.Series:
    """GWh in each month."""
    return by_date(case, power, period, "M").sum() * case.step_hours / 1e3
