"""Steps with a price at the cap or the floor. A few of them can outweigh all the rest of a year."""

from __future__ import annotations

from dataclasses import dataclass

import numpy as np
from numpy.typing import NDArray

from model.arrays import Ints
from model.results.results import Results

DRIVING_SHARE = 0.1


@dataclass(frozen=True, eq=False)
class PriceLimits:
    """`hit` marks the steps in which any of some results has such a price."""

    hit: NDArray[np.bool_]
    where: str  # "cap", "floor" or "cap or floor"
    noun: str  # "hour" or "step"

    @classmethod
    def of(cls, *results: Results) -> PriceLimits:
        case = results[0].case
        hit = np.any([each.at_price_limit.to_numpy() for each in results], axis=0)
        prices = np.hstack([each.price.to_numpy()[hit] for each in results])
        cap = np.nanmax(prices, axis=1, initial=-np.inf) >= case.price_cap - 0.005
        floor = np.nanmin(prices, axis=1, initial=np.inf) <= case.price_floor + 0.005
        where = "cap" if not floor.any() else "cap or floor" if cap.any() else "floor"
        return cls(hit, where, case.step_noun)

    @property
    def steps(self) -> int:
        return int(self.hit.sum())

    @property
    def partial(self) -> bool:
        """Whether there are steps of both kinds."""
        return 0 < self.steps < len(self.hit)

    def within(self, rows: slice | Ints) -> PriceLimits:
        return PriceLimits(self.hit[rows], self.where, self.noun)

    def scaled_to(self, steps: int) -> PriceLimits:
        """With as many at a limit as `steps` would have at this rate."""
        return PriceLimits(np.resize(self.hit, steps), self.where, self.noun)

    def ordinary(self, results: Results) -> Results:
        """The other steps, or all of them if that would leave none."""
        return results.take(results.rows[~self.hit]) if self.partial else results

    def drive(self, whole: float, without: float) -> bool:
        """Whether these steps make a tenth or more of a figure, which is `without` in the others."""
        if not self.partial:
            return self.steps > 0
        return abs(whole - without) > DRIVING_SHARE * max(abs(whole), abs(without))
