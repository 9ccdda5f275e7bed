"""A saving as a range, with what it turns on. Amounts are in M€."""

from __future__ import annotations

from collections.abc import Mapping
from dataclasses import dataclass, field

import numpy as np
import pandas as pd
from numpy.typing import NDArray

from model.results.comparison import alike
from model.results.price_limits import PriceLimits
from model.results.results import Results
from model.results.study import Study
from model.results.variants import SLOPES, Variant

# Each variant's results, under the same names as the results that they vary.
Varied = Mapping[Variant, Mapping[str, Results]]

ORDINARY = "ordinary"  # without the steps at a price limit


@dataclass(frozen=True)
class Saving:
    """The settled and the balanced saving are the two ends of its range."""

    settled: float
    balanced: float
    limits: PriceLimits | None = None
    others: Mapping[str, Saving] = field(default_factory=dict)  # by `Variant`, and `ORDINARY`
    replayed: bool = False

    @classmethod
    def of(cls, years: Mapping[str, Results], a: str, b: str, varied: Varied | None = None) -> Saving:
        """What `years[b]` saves against `years[a]`."""
        first, second = years[a], years[b]
        limits = PriceLimits.of(first, second)
        others: dict[str, Saving] = {
            name: cls(*_varied(first, second, each[a], each[b])) for name, each in (varied or {}).items()
        }
        if limits.partial:
            others[ORDINARY] = cls(*_fall(first, second, ~limits.hit))
        return cls(*_fall(first, second), limits, others, first.case.replay)

    @classmethod
    def between(cls, before: Results, after: Results) -> Saving:
        return cls.of({"before": before, "after": after}, "before", "after")

    @property
    def low(self) -> float:
        return min(self.settled, self.balanced)

    @property
    def high(self) -> float:
        return max(self.settled, self.balanced)

    @property
    def ordinary(self) -> Saving:
        return self.others.get(ORDINARY, self)

    @property
    def over_slopes(self) -> Saving | None:
        """The lowest and the highest saving by either measure at any slope, once those are known."""
        if not all(variant in self.others for variant in SLOPES):
            return None
        tried = [self, *(self.others[variant] for variant in SLOPES)]
        return Saving(min(each.low for each in tried), max(each.high for each in tried))

    @property
    def driven(self) -> bool:
        """Whether steps at a price limit drive it."""
        ordinary = self.ordinary
        pairs = ((self.settled, ordinary.settled), (self.balanced, ordinary.balanced))
        return self.limits is not None and any(self.limits.drive(*pair) for pair in pairs)


def _fall(a: Results, b: Results, steps: NDArray[np.bool_] | slice = slice(None)) -> tuple[float, float]:
    a, b = alike(a, b)
    settled, balanced = (
        float((a.by_step[cost] - b.by_step[cost])[steps].sum())
        for cost in ("settled_cost_meur", "balanced_cost_meur")
    )
    return settled, balanced


def _varied(a: Results, b: Results, other_a: Results, other_b: Results) -> tuple[float, float]:
    """A variant may hold only a sample of the steps. What it changes there is then scaled to all."""
    other, whole = np.array(_fall(other_a, other_b)), np.array(_fall(a, b))
    same_steps = np.array(_fall(a, b, np.isin(a.rows, other_a.rows)))
    settled, balanced = whole + (other - same_steps) * len(a.rows) / len(other_a.rows)
    return float(settled), float(balanced)


def savings_of(study: Study, varied: Varied | None = None) -> dict[str, Saving]:
    """Of each scenario but the reference."""
    first, *others = study.results
    return {name: Saving.of(study.results, first, name, varied) for name in others}


def savings_in(table: pd.DataFrame, *, replayed: bool = False) -> dict[str, Saving]:
    """From a study's table alone, such as an estimate's."""
    rows = table[["settled_saving_meur", "balanced_saving_meur"]].iloc[1:]
    return {
        name: Saving(settled, balanced, replayed=replayed) for name, settled, balanced in rows.itertuples()
    }


def full_table(study: Study, varied: Varied | None = None) -> pd.DataFrame:
    """`Study.table`, with both savings under each variant and without the steps at a price limit."""
    first = next(iter(study.results))
    rows = {}
    for name in study.results:
        saving = Saving.of(study.results, first, name, varied)
        assert saving.limits is not None
        ordinary = saving.ordinary if saving.limits.steps < len(saving.limits.hit) else Saving(0.0, 0.0)
        rows[name] = {"steps_at_price_limit": saving.limits.steps} | {
            f"{kind}_{measure}_saving_meur": getattr(other, measure)
            for kind, other in ({ORDINARY: ordinary} | dict(saving.others)).items()
            for measure in ("settled", "balanced")
        }
    return study.table.join(pd.DataFrame.from_dict(rows, orient="index"))
