"""Limits on weighted sums of flows and net exports: Σ weight × flow + Σ weight × net export ≤ max.

Every such rule is a named row here, whether it comes from limits.csv, a what-if or `RULES`. The LP, the
binaries, routing, ties and the explanations all read `limits_of`, so a row that it gives holds everywhere.
"""

from __future__ import annotations

from collections.abc import Callable
from dataclasses import dataclass
from functools import lru_cache
from typing import Any

import numpy as np
import pandas as pd

from model.arrays import Floats, Ints
from model.case.case import LIMIT_COLUMNS, Case, complete_limits
from model.errors import CaseError

MAX_ROWS = 1_000_000  # a year of 100 an hour has 876,000
MAX_IN_FORCE = 4_000_000  # steps × the most limits in any step, which is what a result holds

Row = dict[str, Any]  # as in limits.csv
RULES: list[Callable[[Case], list[Row]]] = []  # for every case: see docs/how-to/extending.md


def with_rows(limits: pd.DataFrame | None, rows: list[Row]) -> pd.DataFrame:
    """A table as `Case.limits`, with more rows."""
    return complete_limits(pd.concat([limits, complete_limits(pd.DataFrame(rows))]))


@dataclass(frozen=True, eq=False)
class Limits:
    """A case's limits as arrays by row. Row −1 is an empty one, which allows everything."""

    table: pd.DataFrame  # as `Case.limits`
    names: pd.Categorical
    max_mw: Floats
    lines: list[str]  # the market's lines, then those to neighbours
    in_step: Ints  # steps by slots: the rows in force, in order of name
    _given: Floats  # rows by the table's lines and zones
    _onto_lines: Floats

    def weights(self, rows: Ints) -> Floats:
        """`rows` by lines. A zone's net export is the flow out over its lines, so its weight is theirs."""
        return (self._given[rows] * (rows >= 0)[..., None]) @ self._onto_lines + 0.0

    def values(self, steps: Ints, flow: Floats) -> Floats:
        """`steps` by slots: each limit's weighted sum, given the flow on each of `lines` in those steps."""
        weighed, values = flow @ self._onto_lines.T, np.zeros((len(steps), self.in_step.shape[1]))
        for slot, rows in enumerate(self.in_step[steps].T):
            values[:, slot] = (self._given[rows] * weighed).sum(1) * (rows >= 0)
        return values

    def on_lines(self, steps: Ints, amounts: Floats) -> Floats:
        """`steps` by lines: Σ amount × weight over the limits, for `amounts` by step and slot."""
        total, (step, slot) = np.zeros((len(steps), len(self._onto_lines))), np.nonzero(amounts)
        np.add.at(total, step, self._given[self.in_step[steps[step], slot]] * amounts[step, slot, None])
        return total @ self._onto_lines

    def at(self, step: int) -> pd.DataFrame:
        """The limits in force in one step, by name: `max`, and then the weight on each line."""
        rows = self.in_step[step][self.in_step[step] >= 0]
        numbers = np.column_stack([self.max_mw[rows], self.weights(rows)])
        return pd.DataFrame(numbers, pd.Index(self.names[rows], "str", name="limit"), ["max", *self.lines])


@lru_cache(maxsize=8)
def limits_of(case: Case) -> Limits:
    table = complete_limits(pd.DataFrame(columns=["limit", "max"])) if case.limits is None else case.limits
    if rows := [row for rule in RULES for row in rule(case)]:
        table = with_rows(table, rows)
    lines = [*case.market_lines, *case.fixed_lines]
    onto = dict(zip(case.market_zones, case.incidence(lines), strict=True))
    onto |= zip(lines, np.eye(len(lines)), strict=True)
    weighted = sorted(set(table.columns) - set(LIMIT_COLUMNS))
    names = pd.Categorical(table["limit"])
    return Limits(
        table,
        names,
        np.append(table["max"].to_numpy(float), np.inf),
        lines,
        _in_step(case, names.codes.astype(np.intp), pd.DatetimeIndex(table["time"])),
        table[weighted].to_numpy(float),
        np.array([onto[name] for name in weighted]).reshape(len(weighted), len(lines)),
    )


def _in_step(case: Case, name: Ints, time: pd.DatetimeIndex) -> Ints:
    """A row with a time replaces the timeless row of its name. One outside the case's steps never holds."""
    steps, timeless = len(case.times), np.flatnonzero(time.isna())
    timeless = timeless[np.argsort(name[timeless])]
    step = case.times.get_indexer(time)
    timed = np.flatnonzero(step >= 0)
    replaces = np.isin(name[timed], name[timeless])
    counts = len(timeless) + np.bincount(step[timed[~replaces]], minlength=steps)
    if steps * counts.max() > MAX_IN_FORCE:
        message = (
            f"Up to {counts.max():,} limits hold at once, in {steps:,} steps. "
            f"The two multiplied may be {MAX_IN_FORCE:,} at most."
        )
        raise CaseError.at("limits.csv", message, "Use a shorter period, or fewer limits.")
    standing = np.broadcast_to(timeless, (steps, len(timeless)))
    if not len(timed):
        return standing

    rows = np.full((steps, counts.max()), -1)
    rows[:, : len(timeless)] = standing
    changed, added = timed[replaces], timed[~replaces]
    rows[step[changed], np.searchsorted(name[timeless], name[changed])] = changed
    added = added[np.argsort(step[added], kind="stable")]
    place = np.arange(len(added)) - np.searchsorted(step[added], step[added])
    rows[step[added], len(timeless) + place] = added
    return np.take_along_axis(rows, np.argsort(np.append(name, len(name))[rows], axis=1), 1)
