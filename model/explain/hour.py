"""One hour of a result as plain numbers."""

from __future__ import annotations

from collections.abc import Mapping
from functools import cached_property, lru_cache
from typing import Any, NamedTuple

import numpy as np

from model.case.case import Case
from model.case.limits import limits_of
from model.case.losses import Quadratic
from model.errors import NordlossError
from model.results.lines import LineResults
from model.results.results import Results
from model.solver.block import TOLERANCE_MW

SAME_MW = 20 * TOLERANCE_MW  # as for the shadow prices
SAME_PRICE = 1e-5


class Line(NamedTuple):
    kind: str
    start: str
    end: str
    curve: Quadratic


class Limit(NamedTuple):
    """One of the case's limits, as it came out."""

    name: str
    value: float
    max: float
    shadow_price: float
    weights: dict[str, float]  # on the lines that have one, with the zones' weights folded in

    @property
    def binds(self) -> bool:
        return self.shadow_price > SAME_PRICE

    @property
    def reached(self) -> bool:
        return self.value >= self.max - SAME_MW

    def value_of(self, flows: Mapping[str, float]) -> float:
        return sum(self.weights.get(line, 0.0) * flow for line, flow in flows.items())


class Hour:
    """Hour number `row`, as `hour["price"]["DK1"]`. Far quicker than `.loc`.

    The tables by line include the cables to neighbours whose losses count.
    """

    def __init__(self, results: Results, row: int) -> None:
        results = results.in_era_of(row)
        self.results, self.case, self.row = results, results.case, row
        self.position = int(np.searchsorted(results.rows, row))
        if self.position == len(results.rows) or results.rows[self.position] != row:
            raise NordlossError(f"These results do not hold hour {row}. Clear that hour first.")
        self.lines, self.fits = _lines(results.case), results.fits | results.cables.fits
        self._tables: dict[str, dict[str, Any]] = {}

    def __getitem__(self, name: str) -> dict[str, Any]:
        if name not in self._tables:
            results = self.results
            if hasattr(LineResults, name):
                table = results.with_cables(name)
            else:
                table = getattr(results if hasattr(Results, name) else results.cables, name)
            values = table.to_numpy()[self.position].tolist()
            self._tables[name] = dict(zip(table.columns.tolist(), values, strict=True))
        return self._tables[name]

    def prices_on(self, line: str) -> dict[str, float]:
        """The prices at a line's two ends. Each cable to a neighbour has its own at the far end."""
        prices, (_, start, end, _) = self["price"], self.lines[line]
        return {
            zone: prices[zone] if zone in prices else self["neighbour_price"][line] for zone in (start, end)
        }

    def neighbour_on(self, line: str) -> str:
        """The end that lies outside the market, if any."""
        return next(
            (zone for zone in (self.lines[line].start, self.lines[line].end) if zone not in self["price"]), ""
        )

    @cached_property
    def limits(self) -> dict[str, Limit]:
        """Those in force: first the ones that bind, dearest first, and then the rest by their room."""
        if limits_of(self.case).table.empty:
            return {}
        table = self.results.limits_at(self.row)
        lines = table.columns[3:].tolist()
        limits = [
            Limit(name, value, most, shadow, {line: w for line, w in zip(lines, weights, strict=True) if w})
            for name, (value, shadow, most, *weights) in zip(
                table.index, table.to_numpy(float).tolist(), strict=True
            )
        ]
        limits.sort(key=lambda each: (-each.shadow_price * each.binds, round(each.max - each.value, 3)))
        return {limit.name: limit for limit in limits}

    @cached_property
    def binding_limits(self) -> list[Limit]:
        return [limit for limit in self.limits.values() if limit.binds]

    def limits_on(self, zone: str) -> list[str]:
        """The names of those that bind on the zone's lines."""
        own = {name for name, line in self.lines.items() if zone in (line.start, line.end)}
        return [limit.name for limit in self.binding_limits if not own.isdisjoint(limit.weights)]

    @property
    def binaries(self) -> bool:
        return bool(self.results.method.iloc[self.position] == "milp")


@lru_cache(maxsize=16)
def _lines(case: Case) -> dict[str, Line]:
    rows = case.lines[["kind", "from", "to", "a", "b", "c"]].itertuples()
    return {name: Line(kind, start, end, Quadratic(*curve)) for name, kind, start, end, *curve in rows}
