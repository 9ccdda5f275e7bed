"""CBC's settings, and bulk access to a python-mip model.

python-mip reads and writes one variable at a time, which takes longer than a warm-started solve. `Handle`
makes the same C calls on whole arrays. This is the only file that reaches below python-mip's interface.
"""

from __future__ import annotations

from collections import deque
from collections.abc import Callable, Iterable
from itertools import repeat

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
    return model.optimize(max_seconds=seconds)


class Handle:
    """A built LP whose numbers change between warm-started solves."""

    def __init__(self, model: mip.Model) -> None:
        self._model = model  # owns the C model
        self._c = model.solver._model
        self._column_bytes, self._row_bytes = 8 * model.num_cols, 8 * model.num_rows
        cbclib.Cbc_setPrimalTolerance(self._c, 1e-9)
        cbclib.Cbc_setDualTolerance(self._c, 1e-9)
        model.optimize(relax=True)

    def _set(self, setter: Callable[..., None], places: Iterable[int], values: Iterable[float]) -> None:
        deque(map(setter, repeat(self._c), places, values), maxlen=0)

    def set_demand(self, values: list[float]) -> None:
        self._set(cbclib.Cbc_setRowRHS, range(len(values)), values)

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
                changed = (self._view(getter(self._c)) != new).nonzero()[0]
                setter(changed.tolist(), new[changed].tolist())

    def solve(self) -> bool:
        """Whether the LP is feasible."""
        status = cbclib.Cbc_resolve(self._c)
        if status not in (_OPTIMAL, _INFEASIBLE):
            raise SolverError(f"CBC stopped with status {status}. Look for extreme numbers in the case.")
        return status == _OPTIMAL

    def values(self) -> Floats:
        return self._view(cbclib.Cbc_getColSolution(self._c)).copy()

    def reduced_costs(self) -> Floats:
        return self._view(cbclib.Cbc_getReducedCost(self._c)).copy()

    def duals(self) -> Floats:
        return np.frombuffer(ffi.buffer(cbclib.Cbc_getRowPrice(self._c), self._row_bytes)).copy()

    def read_into(self, values: Floats, duals: Floats) -> None:
        ffi.memmove(values, cbclib.Cbc_getColSolution(self._c), self._column_bytes)
        ffi.memmove(duals, cbclib.Cbc_getRowPrice(self._c), self._row_bytes)

    def _view(self, columns: object) -> Floats:
        return np.frombuffer(ffi.buffer(columns, self._column_bytes))
