"""A warm LP that gets a limit's row only once a solution breaks it.

Few of an hour's limits bind, their weights may change every hour, and CBC cannot change a row's weights. An
optimum that breaks none of the absent rows is the optimum with all of them.
"""

from __future__ import annotations

from collections.abc import Iterator
from contextlib import contextmanager

import numpy as np

from model.arrays import Floats
from model.solver.block import TOLERANCE_MW, TOLERANCE_PRICE
from model.solver.cbc import Handle, misfit
from model.solver.formulation import Problem, add_flow_variables

_BROKEN_MW = 1e-9  # CBC's own tolerance
_EASED_MW = 1e-7  # well below the extra load that picks a price
_ADDED_AT_ONCE = 4


class LimitedLP(Handle):
    """Callers see the problem's own variables, and its duals followed by one for each limit."""

    def __init__(self, problem: Problem, count: int) -> None:
        self._own_columns, self._own_rows = problem.model.num_cols, problem.model.num_rows
        flows = add_flow_variables(problem) if count else []
        super().__init__(problem.model, hidden_columns=len(flows))
        self._first_row = problem.model.num_rows
        self._weights, self._max = np.zeros((count, len(flows))), np.full(count, np.inf)
        self._held: list[int] = []  # the limit in each added row
        self._flows, self._duals = np.zeros(len(flows)), np.zeros(count)

    def set_limits(self, weights: Floats, max_mw: Floats) -> None:
        """The limits of the next hour. One that bound will probably bind again, so it keeps a row."""
        held, before = self._held, (self._weights, self._max)
        self._weights, self._max = weights, max_mw
        if not held:
            return
        stale = ((weights[held] != before[0][held]).any(1) | (max_mw[held] == np.inf)).tolist()
        if any(stale):
            self.delete_rows([self._first_row + row for row, gone in enumerate(stale) if gone])
            self._held = [limit for limit, gone in zip(held, stale, strict=True) if not gone]
        for row in np.flatnonzero((max_mw != before[1])[self._held]).tolist():
            self.set_right_side(self._first_row + row, max_mw[self._held[row]])
        for limit, gone in zip(held, stale, strict=True):
            if gone and self._duals[limit] and max_mw[limit] < np.inf:
                self._hold(limit)

    def solve(self) -> bool:
        if not len(self._max):
            return super().solve()
        while super().solve():
            self._flows = self.hidden_values()
            excess = self._weights @ self._flows - self._max
            excess[self._held] = 0
            if excess.max() <= _BROKEN_MW:
                self._duals[:] = 0
                self._duals[self._held] = self.row_duals()[self._first_row :]
                return True
            worst = np.argsort(-excess)[:_ADDED_AT_ONCE]
            for limit in worst[excess[worst] > _BROKEN_MW].tolist():
                self._hold(limit)
        return False

    def duals(self) -> Floats:
        return np.concatenate([self.row_duals()[: self._own_rows], self._duals])

    def read_into(self, values: Floats, duals: Floats) -> None:
        if self._own_rows + len(self._duals) != len(duals):
            raise misfit("rows", self._own_rows + len(self._duals), len(duals))
        values[:] = self.values_like(values)
        duals[: self._own_rows], duals[self._own_rows :] = self.row_duals()[: self._own_rows], self._duals

    def ease_limits(self) -> None:
        """So that a limit has no shadow price if it only repeats a capacity, or an earlier limit."""
        if len(self._max):
            tight = self._weights @ self._flows > self._max - TOLERANCE_MW
            self.set_limits(self._weights, self._max + _EASED_MW * np.cumsum(tight))

    @contextmanager
    def keeping_limits_tight(self) -> Iterator[None]:
        """Those with a shadow price, since a solution that leaves one of them costs more."""
        binding = np.flatnonzero(self._duals < -TOLERANCE_PRICE)
        weights, max_mw, duals = self._weights, self._max, self._duals
        self._weights, self._max = (
            np.vstack([weights, -weights[binding]]),
            np.append(max_mw, -max_mw[binding]),
        )
        self._duals = np.zeros(len(self._max))
        try:
            yield
        finally:
            reversed_rows = [row for row, limit in enumerate(self._held) if limit >= len(max_mw)]
            self.delete_rows([self._first_row + row for row in reversed_rows])
            self._held = [limit for limit in self._held if limit < len(max_mw)]
            self._weights, self._max, self._duals = weights, max_mw, duals

    def _hold(self, limit: int) -> None:
        (flows,) = self._weights[limit].nonzero()
        self.add_row(flows + self._own_columns, self._weights[limit, flows], self._max[limit])
        self._held.append(limit)
