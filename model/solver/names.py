"""What the problem's variables and constraints are called."""

from __future__ import annotations

from dataclasses import dataclass

from model.solver.columns import Columns


@dataclass(frozen=True)
class Names:
    variables: list[str]  # in the order of `Columns`
    zones: list[str]
    lines: list[str]
    neighbours: list[str]  # the lines to those that answer to price
    limits: list[str]

    @property
    def flows(self) -> list[str]:
        return [
            *(f"flow_{line}" for line in self.lines),
            *(f"extra_import_{line}" for line in self.neighbours),
        ]

    @classmethod
    def numbered(cls, columns: Columns) -> Names:
        """For the workers, which know a market only as arrays."""
        market = columns.market
        counts = market.zone_count, len(market.fits), len(columns.of_neighbour), market.limit_count
        return cls(*([f"n{number}" for number in range(count)] for count in (columns.count, *counts)))
