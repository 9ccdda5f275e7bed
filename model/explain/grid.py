"""A price gap under flow-based coupling. Power sent between two zones spreads over the whole AC grid, so
the gap is the sum, over all lines, of each line's share of that power times the line's own margin,
and the parts of the limits that bind.
"""

from __future__ import annotations

from dataclasses import dataclass
from functools import cached_property, lru_cache

import numpy as np

from model.arrays import Floats
from model.case.case import Case
from model.case.coupling import governed_lines, loop_equations
from model.case.scenario import Coupling
from model.explain.binding import Binding, binding_limits, netted
from model.explain.hour import SAME_PRICE, Hour
from model.explain.margins import Margin, margin


@dataclass(frozen=True)
class Spread:
    """The price of `sink` less that of `source` is `loss + held` and the parts of all that is `binding`."""

    source: str
    sink: str
    loss: float
    binding: tuple[Binding, ...]  # largest part first
    held: float = 0.0
    resting: bool = False  # a line on the way rests on a breakpoint, where it acts as if it were full
    over: tuple[tuple[str, str], ...] = ()  # each line and the zone it leads to; none across the AC grid


class Grid:
    """The lines that follow the PTDF in this hour. Under ATC there are none."""

    def __init__(self, hour: Hour) -> None:
        self._hour = hour
        flow_based = hour.results.settings.coupling is Coupling.FLOW_BASED
        self.lines, self._shares, self._areas = _ptdf(hour.case) if flow_based else ([], {}, {})

    def area(self, zone: str) -> list[str]:
        """The other zones on the same AC grid."""
        return self._areas.get(zone, [])

    @cached_property
    def _margins(self) -> list[Margin]:
        return [margin(self._hour, line, self._hour.lines[line].start) for line in self.lines]

    def spread(self, source: str, sink: str) -> Spread:
        shares = (self._shares[source] - self._shares[sink]).tolist()
        loss = sum(share * each.loss for share, each in zip(shares, self._margins, strict=True))
        full = [
            Binding(line, share if each.congestion > 0 else -share, abs(each.congestion))
            for line, share, each in zip(self.lines, shares, self._margins, strict=True)
            if each.congestion
        ]
        binding = netted([*full, *binding_limits(self._hour, dict(zip(self.lines, shares, strict=True)))])
        price = self._hour["price"]
        held = price[sink] - price[source] - loss - sum(each.part for each in binding)
        held = held if abs(held) > 10 * SAME_PRICE else 0.0
        resting = any(
            each.kinked and abs(share) > 1e-9 for share, each in zip(shares, self._margins, strict=True)
        )
        return Spread(source, sink, loss, binding, held, resting)


@lru_cache(maxsize=16)
def _ptdf(case: Case) -> tuple[list[str], dict[str, Floats], dict[str, list[str]]]:
    """The PTDF as the market imposes it, which is the case's own but for its rounding."""
    lines, zones = governed_lines(case), case.market_zones
    if not lines:
        return [], {}, {}
    incidence = case.incidence(lines)
    loops = loop_equations(case)[:, np.searchsorted(case.market_lines, lines)]
    shares = np.linalg.pinv(np.vstack([incidence, loops]))[:, : len(zones)]
    joined = np.abs(incidence @ shares) > 1e-6
    areas = {
        zone: [other for other, same in zip(zones, row, strict=True) if same and other != zone]
        for zone, row in zip(zones, joined, strict=True)
    }
    return lines, dict(zip(zones, shares.T, strict=True)), areas
