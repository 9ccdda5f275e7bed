"""A warm LP that gets a limit's row only once a solution breaks it.

Few of an hour's limits bind, their weights may change every hour, and CBC cannot change a row's weights. An
optimum that breaks none of the absent rows is the optimum with all of them.
"""

from __future__ import annotations

import pickle
from collections.abc import Iterator
from contextlib import contextmanager
from dataclasses import dataclass, replace

import numpy as np

from model.arrays import Floats, Ints
from model.solver.block import TOLERANCE_MW, TOLERANCE_PRICE, Hours, Market
from model.solver.cbc import Handle, misfit
from model.solver.columns import Columns
from model.solver.formulation import MarketModel, add_flow_variables, build_market

_BROKEN_MW = 1e-9  # CBC's own tolerance
_EASED_MW = 1e-7  # well below the extra load that picks a price
_ADDED_AT_ONCE = 3
_KEPT_BYTES = 1_000_000  # of the keys in `_built`, whose LPs take about ten times as much
_built: dict[bytes, LimitedLP] = {}


def limit_sums(weights: Floats, hours: Hours, amounts: Floats) -> Floats:
    """Hours by limits: each hour's `amounts` times its own rows of `weights`."""
    if len(weights) <= 4 * hours.limits.shape[1]:  # the hours share most of their rows
        return np.take_along_axis(amounts @ weights.T, hours.limits, 1)
    return np.einsum("hlf,hf->hl", weights[hours.limits], amounts)


@dataclass
class _Row:
    limit: int  # its place among the hour's limits
    weights: int  # its place in `Market.limit_weights`
    max_mw: float
    dual: float = 0.0


class LimitedLP(Handle):
    """Callers see the problem's own variables, and its duals followed by one for each limit."""

    def __init__(self, problem: MarketModel, market: Market, other_rows: int = 0) -> None:
        own_columns, self._own_rows = problem.model.num_cols, problem.model.num_rows
        if self._own_rows != len(market.network) + other_rows:
            raise misfit("rows", self._own_rows, len(market.network) + other_rows)
        flows = add_flow_variables(problem, above=2) if market.limit_count else []
        terms = [(at, var.idx, sign) for at, flow in enumerate(flows) for var, sign in flow.expr.items()]
        self._flow, self._weighed, self._sign = np.array(terms, np.intp).reshape(-1, 3).T
        super().__init__(problem.model, hidden_columns=problem.model.num_cols - own_columns)
        self._first_row = problem.model.num_rows
        self.limit_by(market)

    def limit_by(self, market: Market) -> None:
        """Take the limits' weights from a block's market, before any has a row."""
        self._count = market.limit_count
        self._table = market.limit_weights.take(self._flow, 1) * self._sign  # by the variables in `_weighed`
        self._added: list[_Row] = []

    @property
    def binding(self) -> list[int]:
        return sorted(row.limit for row in self._added if row.dual)

    def set_limits(self, limits: Ints, max_mw: Floats, likely: list[int] | None = None) -> None:
        """An hour of `Hours.limits` and `Hours.limit_max`. Those `likely` to bind get their rows now."""
        self._limits, self._weights, self._max = limits, self._table.take(limits, 0), max_mw
        wanted = self.binding if likely is None else likely
        stale = []
        for place, row in enumerate(self._added):
            if row.weights != limits[row.limit] or row.limit not in wanted:  # every row slows every solve
                stale.append(place)
            elif row.max_mw != (most := max_mw[row.limit]):
                row.max_mw = most
                self.set_right_side(self._first_row + place, most)
        self._delete(stale)
        kept = [row.limit for row in self._added]
        for limit in wanted:
            if limit not in kept and max_mw[limit] < np.inf:
                self._add(limit)

    def solve(self) -> bool:
        while super().solve():
            if not self._count:
                return True
            self._sums = self._weights @ self.values_of(self._weighed)
            excess = self._sums - self._max
            for row, dual in zip(self._added, self.row_duals()[self._first_row :].tolist(), strict=True):
                excess[row.limit], row.dual = 0, dual
            if excess[excess.argmax()] <= _BROKEN_MW:
                return True
            worst = np.argsort(-excess)[:_ADDED_AT_ONCE]
            for limit in worst[excess[worst] > _BROKEN_MW].tolist():
                self._add(limit)
        return False

    def duals(self) -> Floats:
        return np.append(self.row_duals()[: self._own_rows], self.limit_duals())

    def limit_duals(self) -> Floats:
        duals = np.zeros(self._count)
        for row in self._added:
            duals[row.limit] = row.dual
        return duals

    def ease_limits(self) -> None:
        """So that a limit has no shadow price if it only repeats a capacity, or an earlier limit."""
        if self._count:
            tight = self._sums > self._max - TOLERANCE_MW
            self.set_limits(self._limits, self._max + _EASED_MW * np.cumsum(tight))

    @contextmanager
    def keeping_limits_tight(self) -> Iterator[None]:
        """Those with a shadow price, since a solution that leaves one of them costs more."""
        first, binding = len(self._added), [row.limit for row in self._added if row.dual < -TOLERANCE_PRICE]
        for limit in binding:
            self._add(limit, sign=-1)
        try:
            yield
        finally:
            self._delete(list(range(first, first + len(binding))))

    def _add(self, limit: int, sign: int = 1) -> None:
        (terms,) = self._weights[limit].nonzero()
        self.add_row(self._weighed[terms], sign * self._weights[limit, terms], sign * self._max[limit])
        self._added.append(_Row(limit, self._limits[limit], self._max[limit]))

    def _delete(self, places: list[int]) -> None:
        if places:
            self.delete_rows([self._first_row + place for place in places])
            self._added = [row for place, row in enumerate(self._added) if place not in places]


def market_lp(columns: Columns, hours: Hours, copies: int = 1) -> LimitedLP:
    """`build_market`, for callers that write every bound and cost. Most blocks of a year need the same one.

    Each gets a new copy, so that no result depends on what a worker solved before.
    """
    market = columns.market
    arrays = columns.line, columns.sign, columns.slope, market.network
    key = pickle.dumps((columns.of_zone, columns.of_neighbour, market.limit_count > 0, *arrays))
    if (built := _built.get(key)) is None:
        if sum(map(len, _built)) > _KEPT_BYTES:
            _built.clear()
        problem = build_market(columns, hours.take([0]), 0 * hours.load[:1])
        # What is kept holds neither python-mip's objects nor this block's weights.
        bare = replace(market, limit_weights=market.limit_weights[:0])
        built = _built[key] = LimitedLP(problem, bare).matrix_only()
    lp = built.side_by_side(copies)
    lp.limit_by(market)
    return lp
