"""CBC's settings, and bulk access to a python-mip model.

python-mip reads and writes one variable at a time, which takes longer than a warm-started solve. `Handle`
reads and writes CBC's own arrays whole. This is the only file that reaches below python-mip's interface.
"""

from __future__ import annotations

import signal
import threading
from collections import deque
from collections.abc import Callable, Iterator
from copy import copy
from functools import cached_property
from itertools import repeat
from typing import Any, Self, TypeVar

import mip
import numpy as np
from mip.cbc import cbc_set_parameter, cbclib, ffi

from model.arrays import Floats, Ints
from model.errors import SolverError

T = TypeVar("T")

_OPTIMAL, _INFEASIBLE = 0, 2
_NO_PERTURBATION = b"100"  # which guards long solves against stalling, and adds a sixth to a short one
_DANTZIG = 1  # the simplest choice of pivots, which is the quickest where a solve takes only a few
_INPUTS = cbclib.Cbc_getColLower, cbclib.Cbc_getColUpper, cbclib.Cbc_getObjCoefficients
_OUTPUTS = cbclib.Cbc_getColSolution, cbclib.Cbc_getReducedCost, cbclib.Cbc_getRowPrice

# Two calls of CBC's C interface that python-mip does not declare.
ffi.cdef(
    "void Cbc_loadProblem(void *, int, int, int *, int *, double *, double *, double *, double *, double *, "
    "double *); void Cbc_setDualPivot(void *, int);",
    override=True,
)


def new_problem() -> mip.Model:
    model = mip.Model(solver_name=mip.CBC)
    model.verbose = 0
    model.lp_method = mip.LP_Method.DUAL
    return model


def search(model: mip.Model, seconds: float) -> mip.OptimizationStatus:
    """Branch and bound."""
    tighten(model)
    return _guarded(lambda: model.optimize(max_seconds=seconds))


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


def _guarded(first_solve: Callable[[], T]) -> T:
    """There CBC sets a crash handler that allocates memory, and so hangs after an abort in `malloc`."""
    try:
        return first_solve()
    finally:
        if threading.current_thread() is threading.main_thread():
            for crash in (signal.SIGABRT, signal.SIGSEGV, signal.SIGFPE):
                signal.signal(crash, signal.SIG_DFL)


def _doubles(array: Floats) -> Any:
    return ffi.from_buffer("double[]", array)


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
        self._model: mip.Model | None = model  # owns the C model
        self._c = model.solver._model
        self._all_columns, self._rows = model.num_cols, model.num_rows
        self._columns = self._all_columns - hidden_columns

    def start(self) -> Self:
        """Solve it once as it stands, for a first basis."""
        cbclib.Cbc_setPrimalTolerance(self._c, 1e-9)
        cbclib.Cbc_setDualTolerance(self._c, 1e-9)
        cbclib.Cbc_storeNameIndexes(self._c, b"\0")  # or each row that is added and deleted leaves its name
        cbclib.Cbc_setParam(self._c, b"reoptPertValue", _NO_PERTURBATION)
        cbclib.Cbc_setLPmethod(self._c, cbclib.LPM_Dual)
        cbclib.Cbc_setLogLevel(self._c, 0)
        _guarded(lambda: Handle.solve(self))
        return self

    def matrix_only(self) -> Self:
        """Let go of the model. What is left serves `side_by_side`."""
        self.matrix, self._model, self._c = self.matrix, None, None
        return self

    @cached_property
    def matrix(self) -> tuple[Ints, Ints, Floats]:
        """The column, row and weight of each entry as it was built, column by column."""
        c, columns = self._c, range(self._all_columns)
        counts = [cbclib.Cbc_getColNz(c, each) for each in columns]
        rows, weights = (
            [entry for each in columns for entry in ffi.unpack(getter(c, each), counts[each])]
            for getter in (cbclib.Cbc_getColIndices, cbclib.Cbc_getColCoeffs)
        )
        return np.repeat(columns, counts), np.array(rows, np.intp), np.array(weights)

    def side_by_side(self, copies: int) -> Self:
        """A new LP of so many unconnected copies of this matrix, whose rows are all held at zero."""
        (column, row, weight), lp, shift = self.matrix, copy(self), np.arange(copies)[:, None]
        lp._columns, lp._all_columns = copies * self._columns, copies * self._all_columns
        lp._rows, lp._c = copies * self._rows, ffi.gc(cbclib.Cbc_newModel(), cbclib.Cbc_deleteModel)
        starts = np.searchsorted((column + shift * self._all_columns).ravel(), np.arange(lp._all_columns + 1))
        places = [ffi.from_buffer("int[]", at.astype(np.intc)) for at in (starts, row + shift * self._rows)]
        most = np.where(np.arange(self._all_columns) < self._columns, 0.0, mip.INF)
        numbers = weight, -most, most, np.zeros(len(most)), *np.zeros((2, self._rows))
        tiled = [_doubles(np.tile(each, copies)) for each in numbers]
        cbclib.Cbc_loadProblem(lp._c, lp._all_columns, lp._rows, *places, *tiled)
        if copies > 1:
            cbclib.Cbc_setDualPivot(lp._c, _DANTZIG)
        return lp.start()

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

    def load(self, lower: Floats | None, upper: Floats | None, cost: Floats | None = None) -> None:
        """Each column's bounds and cost. CBC shows where it keeps them, and reads them at every solve."""
        for new, getter in zip((lower, upper, cost), _INPUTS, strict=True):
            if new is not None:
                self._by_column(getter, new)[:] = new

    def each_solve(
        self, numbers: Floats, columns: range, weights: Floats, answers: list[Floats]
    ) -> Iterator[slice]:
        """Write an hour's numbers to each copy, wait while the caller solves, and read their `answers`.

        `numbers` are lower bounds, upper bounds and costs, each as hours by columns, and `weights` are for
        the `matrix` in `columns`. `answers` are values, reduced costs and the duals of the first rows.
        """
        c, move, (hours, size), count = self._c, ffi.memmove, numbers.shape[1:], weights.shape[1]
        copies, per_copy = self._columns // size, len(self.matrix[0])
        shapes = [each.shape for each in (*numbers, *answers[:2])]
        if self._columns % size or hours % copies or {*shapes} != {(len(weights), size)}:
            raise misfit("columns", self._columns, shapes)
        self._require_rows(copies * answers[2].shape[1])
        new, weight = list(zip(_INPUTS, map(_doubles, numbers), strict=True)), _doubles(weights)
        outputs = [(get, _doubles(each), each.shape[1]) for get, each in zip(_OUTPUTS, answers, strict=True)]
        for hour in range(0, hours, copies):
            for getter, values in new:
                move(getter(c), values + hour * size, 8 * self._columns)
            if columns:
                first, last = cbclib.Cbc_getColCoeffs(c, columns[0]), columns[-1] + (copies - 1) * size
                found = cbclib.Cbc_getColCoeffs(c, last) + cbclib.Cbc_getColNz(c, last) - first
                if found != count + (copies - 1) * per_copy:
                    raise misfit("entries", found, count)
                for each in range(copies):
                    move(first + each * per_copy, weight + (hour + each) * count, 8 * count)
            yield slice(hour, hour + copies)
            for getter, values, width in outputs:
                if found := getter(c):  # an infeasible LP has no duals
                    move(values + hour * width, found, 8 * copies * width)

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
