"""CBC's settings, and bulk access to a python-mip model.

python-mip reads and writes one variable at a time, which takes longer than a warm-started solve. `Handle`
makes the same C calls on whole arrays. This is the only file that reaches below python-mip's interface.
"""

from __future__ import annotations

import signal
import threading
from collections import deque
from collections.abc import Callable, Iterator
from itertools import repeat
from typing import Any

import mip
import numpy as np
from mip.cbc import cbc_set_parameter, cbclib, ffi

from model.arrays import Floats, Ints
from model.errors import SolverError

_OPTIMAL, _INFEASIBLE = 0, 2
_NO_PERTURBATION = 100  # which guards long solves against stalling, and adds a sixth to a short one


def new_problem() -> mip.Model:
    model = mip.Model(solver_name=mip.CBC)
    model.verbose = 0
    model.lp_method = mip.LP_Method.DUAL
    return model


def search(model: mip.Model, seconds: float) -> mip.OptimizationStatus:
    """Branch and bound."""
    tighten(model)
    return _optimize(model, max_seconds=seconds)


def tighten(model: mip.Model) -> None:
    """Settings under which branch and bound finds the true optimum."""
    # The default gap, 1e-4, is about the size of the effect under study.
    model.max_mip_gap, model.max_mip_gap_abs = 1e-12, 1e-8
    cbc_set_parameter(model.solver, "increment", "1e-8")  # fine enough to tell the nudges apart
    model.opt_tol = 1e-9
    model.cuts = model.preprocess = 0  # with so few binaries they cost more than they save
    # Bounds passed to and fro along a lossy line shrink slowly, which CBC takes for proof of infeasibility.
    for name in ("boundPropLevel", "nodeBoundProp"):
        cbc_set_parameter(model.solver, name, "off")


def _optimize(model: mip.Model, **options: Any) -> mip.OptimizationStatus:
    """Each time, CBC sets a crash handler that allocates memory, and so hangs after an abort in `malloc`."""
    try:
        return model.optimize(**options)
    finally:
        if threading.current_thread() is threading.main_thread():
            for crash in (signal.SIGABRT, signal.SIGSEGV, signal.SIGFPE):
                signal.signal(crash, signal.SIG_DFL)


def misfit(what: str, expected: int, given: object) -> SolverError:
    return SolverError(
        f"The LP has {expected} {what}, but the code that reads it counts {given}. Routing and ties would "
        "not know of what was added in formulation.py. State the rule as a limit, in model/case/limits.py."
    )


class Handle:
    """A built LP whose numbers change between warm-started solves. C checks no size, so this does.

    The last `hidden_columns` keep their bounds and costs, and only `values_of` reads them.
    """

    def __init__(self, model: mip.Model, hidden_columns: int = 0) -> None:
        self._model = model  # owns the C model
        self._c = model.solver._model
        self._all_columns, self._rows = model.num_cols, model.num_rows
        self._columns = self._all_columns - hidden_columns
        cbclib.Cbc_setPrimalTolerance(self._c, 1e-9)
        cbclib.Cbc_setDualTolerance(self._c, 1e-9)
        cbclib.Cbc_storeNameIndexes(self._c, b"\0")  # or each row that is added and deleted leaves its name
        model.lp_reopt_perturbation = _NO_PERTURBATION
        _optimize(model, relax=True)

    def _set(self, setter: Callable[..., None], columns: list[int], values: list[float]) -> None:
        if len(columns) != len(values) or (columns and not 0 <= min(columns) <= max(columns) < self._columns):
            raise misfit("columns", self._columns, f"{len(values)} values for the columns {columns[:5]}")
        deque(map(setter, repeat(self._c), columns, values), maxlen=0)

    def set_demand(self, values: list[float]) -> None:
        """The right sides of the first rows, which are the zones' balances."""
        self._require_rows(len(values))
        deque(map(cbclib.Cbc_setRowRHS, repeat(self._c), range(len(values)), values), maxlen=0)

    def set_right_side(self, row: int, value: float) -> None:
        self._require_rows(row + 1)
        cbclib.Cbc_setRowRHS(self._c, row, value)

    def add_row(self, columns: Ints, weights: Floats, most: float) -> None:
        """Σ weights × columns ≤ `most`, as the last row."""
        places = columns.tolist()
        if len(places) != len(weights) or max(places, default=0) >= self._all_columns:
            raise misfit("columns", self._all_columns, f"{len(weights)} weights for the columns {places[:5]}")
        # CBC would drop a row with no entries.
        cbclib.Cbc_addRow(self._c, b"", len(places) or 1, places or [0], weights.tolist() or [0], b"L", most)
        self._rows += 1

    def delete_rows(self, rows: list[int]) -> None:
        self._require_rows(max(rows) + 1)
        cbclib.Cbc_deleteRows(self._c, len(rows), rows)
        self._rows -= len(rows)

    def _require_rows(self, count: int) -> None:
        if count > self._rows:
            raise misfit("rows", self._rows, count)

    def set_cost(self, columns: list[int], values: list[float]) -> None:
        self._set(cbclib.Cbc_setObjCoeff, columns, values)

    def load(self, lower: Floats, upper: Floats, cost: Floats | None = None) -> None:
        """Every column's bounds, and its cost. Only what differs is written."""
        for new, getter, setter in (
            (lower, cbclib.Cbc_getColLower, cbclib.Cbc_setColLower),
            (upper, cbclib.Cbc_getColUpper, cbclib.Cbc_setColUpper),
            (cost, cbclib.Cbc_getObjCoefficients, cbclib.Cbc_setObjCoeff),
        ):
            if new is not None:
                changed = (self._by_column(getter, new) != new).nonzero()[0]
                self._set(setter, changed.tolist(), new[changed].tolist())

    def each_hour(self, numbers: Floats, columns: range, weights: Floats, answers: Floats) -> Iterator[int]:
        """Write an hour's numbers, wait while the caller solves, and read its `answers`.

        `numbers` are hours by lower bounds, upper bounds and costs, and `weights` are for `entries(columns)`.
        CBC has no call to change these, but it shows where it keeps them, and reads them anew at each solve.
        A row of `answers` is the values, the reduced costs and the duals of the first rows.
        """
        c, size, count, move = self._c, self._columns, weights.shape[1], ffi.memmove
        duals = answers.shape[1] - 2 * size
        if numbers.shape != (len(weights), 3, size) or len(answers) != len(weights) or duals < 0:
            raise misfit("columns", size, numbers.shape[-1])
        self._require_rows(duals)
        new, weight, answer = (ffi.from_buffer("double[]", each) + 0 for each in (numbers, weights, answers))
        inputs = cbclib.Cbc_getColLower, cbclib.Cbc_getColUpper, cbclib.Cbc_getObjCoefficients
        outputs = (
            (cbclib.Cbc_getColSolution, size),
            (cbclib.Cbc_getReducedCost, size),
            (cbclib.Cbc_getRowPrice, duals),
        )
        for hour in range(len(numbers)):
            for getter in inputs:
                move(getter(c), new, 8 * size)
                new += size
            if columns:
                first, last = cbclib.Cbc_getColCoeffs(c, columns[0]), cbclib.Cbc_getColCoeffs(c, columns[-1])
                if (found := last + cbclib.Cbc_getColNz(c, columns[-1]) - first) != count:
                    raise misfit("entries", found, count)
                move(first, weight + hour * count, 8 * count)
            yield hour
            for getter, length in outputs:
                if found := getter(c):  # an infeasible hour has no duals
                    move(answer, found, 8 * length)
                answer += length

    def entries(self, columns: range) -> tuple[Ints, Ints, Floats]:
        """The column, row and weight of each entry of the matrix in `columns`."""
        found = [
            (
                column,
                cbclib.Cbc_getColIndices(self._c, column)[i],
                cbclib.Cbc_getColCoeffs(self._c, column)[i],
            )
            for column in columns
            for i in range(cbclib.Cbc_getColNz(self._c, column))
        ]
        column, row, weight = np.array(found).reshape(-1, 3).T
        return column.astype(np.intp), row.astype(np.intp), weight

    def solve(self) -> bool:
        """Whether the LP is feasible."""
        status = cbclib.Cbc_resolve(self._c)
        if status not in (_OPTIMAL, _INFEASIBLE):
            raise SolverError(f"CBC stopped with status {status}. Look for extreme numbers in the case.")
        return status == _OPTIMAL

    def values(self) -> Floats:
        return self._by_column(cbclib.Cbc_getColSolution).copy()

    def values_of(self, columns: Ints) -> Floats:
        return self._view(cbclib.Cbc_getColSolution, self._all_columns)[columns]

    def reduced_costs(self) -> Floats:
        return self._by_column(cbclib.Cbc_getReducedCost).copy()

    def row_duals(self) -> Floats:
        """CBC's own array, which holds only until the next change."""
        return self._view(cbclib.Cbc_getRowPrice, self._rows)

    def _by_column(self, getter: Callable[..., object], like: Floats | None = None) -> Floats:
        if like is not None and like.shape != (self._columns,):
            raise misfit("columns", self._columns, " by ".join(map(str, like.shape)))
        return self._view(getter, self._columns)

    def _view(self, getter: Callable[..., object], count: int) -> Floats:
        return np.frombuffer(ffi.buffer(getter(self._c), 8 * count))
