"""CBC's settings, and bulk access to a python-mip model.

python-mip reads and writes one variable at a time, which takes longer than a warm-started solve. `Handle`
makes the same C calls on whole arrays. This is the only file that reaches below python-mip's interface.
"""

from __future__ import annotations

import signal
import threading
from collections import deque
from collections.abc import Callable
from itertools import repeat
from typing import Any

import mip
import numpy as np
from mip.cbc import cbc_set_parameter, cbclib, ffi

from model.arrays import Floats
from model.errors import SolverError

_OPTIMAL, _INFEASIBLE = 0, 2


def new_problem() -> mip.Model:
    model = mip.Model(solver_name=mip.CBC)
    model.verbose = 0
    model.lp_method = mip.LP_Method.DUAL
    return model


def search(model: mip.Model, seconds: float) -> mip.OptimizationStatus:
    """Branch and bound."""
    # The default gap, 1e-4, is about the size of the effect under study.
    model.max_mip_gap, model.max_mip_gap_abs = 1e-12, 1e-8
    cbc_set_parameter(model.solver, "increment", "1e-8")  # fine enough to tell the nudges apart
    model.opt_tol = 1e-9
    model.cuts = model.preprocess = 0  # with so few binaries they cost more than they save
    # Bounds passed to and fro along a lossy line shrink slowly, which CBC takes for proof of infeasibility.
    for name in ("boundPropLevel", "nodeBoundProp"):
        cbc_set_parameter(model.solver, name, "off")
    return _optimize(model, max_seconds=seconds)


def _optimize(model: mip.Model, **options: Any) -> mip.OptimizationStatus:
    """Each time, CBC sets a crash handler that allocates memory, and so hangs after an abort in `malloc`."""
    try:
        return model.optimize(**options)
    finally:
        if threading.current_thread() is threading.main_thread():
            for crash in (signal.SIGABRT, signal.SIGSEGV, signal.SIGFPE):
                signal.signal(crash, signal.SIG_DFL)


def _misfit(what: str, expected: int, given: object) -> SolverError:
    return SolverError(
        f"The LP has {expected} {what}, but the code that reads it counts {given}. "
        "A variable or constraint that is added in formulation.py must be counted there too."
    )


class Handle:
    """A built LP whose numbers change between warm-started solves. C checks no size, so this does."""

    def __init__(self, model: mip.Model) -> None:
        self._model = model  # owns the C model
        self._c = model.solver._model
        self._counts = {"columns": model.num_cols, "rows": model.num_rows}
        cbclib.Cbc_setPrimalTolerance(self._c, 1e-9)
        cbclib.Cbc_setDualTolerance(self._c, 1e-9)
        _optimize(model, relax=True)

    def _set(self, setter: Callable[..., None], columns: list[int], values: list[float]) -> None:
        count = self._counts["columns"]
        if len(columns) != len(values) or (columns and not 0 <= min(columns) <= max(columns) < count):
            raise _misfit("columns", count, f"{len(values)} values for the columns {columns[:5]}")
        deque(map(setter, repeat(self._c), columns, values), maxlen=0)

    def set_demand(self, values: list[float]) -> None:
        """The right sides of the first rows, which are the zones' balances."""
        if len(values) > self._counts["rows"]:
            raise _misfit("rows", self._counts["rows"], len(values))
        deque(map(cbclib.Cbc_setRowRHS, repeat(self._c), range(len(values)), values), maxlen=0)

    def set_lower(self, columns: list[int], values: list[float]) -> None:
        self._set(cbclib.Cbc_setColLower, columns, values)

    def set_upper(self, columns: list[int], values: list[float]) -> None:
        self._set(cbclib.Cbc_setColUpper, columns, values)

    def set_cost(self, columns: list[int], values: list[float]) -> None:
        self._set(cbclib.Cbc_setObjCoeff, columns, values)

    def load(self, lower: Floats, upper: Floats, cost: Floats | None = None) -> None:
        """Every column's bounds, and its cost. Only what differs is written."""
        for new, getter, setter in (
            (lower, cbclib.Cbc_getColLower, self.set_lower),
            (upper, cbclib.Cbc_getColUpper, self.set_upper),
            (cost, cbclib.Cbc_getObjCoefficients, self.set_cost),
        ):
            if new is not None:
                changed = (self._view(getter, "columns", new) != new).nonzero()[0]
                setter(changed.tolist(), new[changed].tolist())

    def solve(self) -> bool:
        """Whether the LP is feasible."""
        status = cbclib.Cbc_resolve(self._c)
        if status not in (_OPTIMAL, _INFEASIBLE):
            raise SolverError(f"CBC stopped with status {status}. Look for extreme numbers in the case.")
        return status == _OPTIMAL

    def values(self) -> Floats:
        return self._view(cbclib.Cbc_getColSolution, "columns").copy()

    def reduced_costs(self) -> Floats:
        return self._view(cbclib.Cbc_getReducedCost, "columns").copy()

    def duals(self) -> Floats:
        return self._view(cbclib.Cbc_getRowPrice, "rows").copy()

    def read_into(self, values: Floats, duals: Floats) -> None:
        values[:] = self._view(cbclib.Cbc_getColSolution, "columns", values)
        duals[:] = self._view(cbclib.Cbc_getRowPrice, "rows", duals)

    def _view(self, getter: Callable[..., object], what: str, like: Floats | None = None) -> Floats:
        """CBC's own array, with a number for each of the "rows" or "columns", as `like` must have too."""
        count = self._counts[what]
        if like is not None and like.shape != (count,):
            raise _misfit(what, count, " by ".join(map(str, like.shape)))
        return np.frombuffer(ffi.buffer(getter(self._c), 8 * count))
