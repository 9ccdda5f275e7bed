"""A saving as a range, the same under other assumptions, and which of several is best. Amounts are in M€."""

from __future__ import annotations

from collections.abc import Mapping
from dataclasses import dataclass, field, replace
from enum import StrEnum
from typing import TypeVar

import numpy as np
import pandas as pd
from numpy.typing import NDArray

from model.results.assumptions import ORDINARY, SLOPES, Assumption
from model.results.comparison import alike
from model.results.price_limits import PriceLimits
from model.results.results import Results
from model.results.study import Study

K = TypeVar("K")

# The results under each assumption, by the same names as the results that they vary.
Varied = Mapping[Assumption, Mapping[str, Results]]

_NIL_MEUR = 0.5e-6  # less than this reads as 0 €


class Verdict(StrEnum):
    SAVES = "saves"  # under every assumption, by both measures
    COSTS = "costs"
    CHANGES_SIGN = "changes sign"
    NEVER_COSTS = "never costs"  # but somewhere it makes no difference
    NEVER_SAVES = "never saves"
    NOTHING = "nothing"


@dataclass(frozen=True)
class Saving:
    """The settled and the balanced saving are the two ends of its range."""

    settled: float
    balanced: float
    limits: PriceLimits | None = None
    others: Mapping[Assumption, Saving] = field(default_factory=dict)
    proviso: str = ""  # that of its kind of case
    exact: bool = True  # or scaled up from a sample of days

    @classmethod
    def of(cls, years: Mapping[str, Results], a: str, b: str, varied: Varied | None = None) -> Saving:
        """What `years[b]` saves against `years[a]`. `varied` may hold only a sample of their steps."""
        saving, steps = cls.between(years[a], years[b]), len(years[a].rows)
        return saving.under({how: cls.between(x[a], x[b], steps) for how, x in (varied or {}).items()})

    @classmethod
    def between(cls, before: Results, after: Results, steps: int | None = None) -> Saving:
        """If the results are a sample of `steps`, this is the estimate for all of those."""
        limits, steps = PriceLimits.of(before, after), steps or len(before.rows)
        scale, exact = steps / len(before.rows), steps == len(before.rows)
        before, after = alike(before, after)
        falls = [before.by_step[x] - after.by_step[x] for x in ("settled_cost_meur", "balanced_cost_meur")]

        def over(rows: NDArray[np.bool_] | slice) -> Saving:
            settled, balanced = (scale * float(fall[rows].sum()) for fall in falls)
            return cls(settled, balanced, exact=exact)

        return replace(
            over(slice(None)),
            limits=limits.scaled_to(steps),
            others={ORDINARY: over(~limits.hit)} if limits.partial else {},
            proviso=before.case.kind.proviso,
        )

    def under(self, others: Mapping[Assumption, Saving]) -> Saving:
        """With what it is under more assumptions."""
        return replace(self, others={**others, **self.others})

    @property
    def low(self) -> float:
        return min(self.settled, self.balanced)

    @property
    def high(self) -> float:
        return max(self.settled, self.balanced)

    @property
    def score(self) -> float:
        """What every ranking goes by: the balanced saving, less the solver's rounding."""
        return round(self.balanced, 6)

    @property
    def sign(self) -> int:
        """1 if it saves by both measures, and -1 if it costs by both."""
        return int(self.low > _NIL_MEUR) - int(self.high < -_NIL_MEUR)

    @property
    def ordinary(self) -> Saving:
        return self.others.get(ORDINARY, self)

    @property
    def has_both_slopes(self) -> bool:
        """Whether it is known at both ends of the assumed slopes' range."""
        return all(each in self.others for each in SLOPES)

    @property
    def driven(self) -> bool:
        """Whether steps at a price limit drive it."""
        ordinary = self.ordinary
        pairs = ((self.settled, ordinary.settled), (self.balanced, ordinary.balanced))
        return self.limits is not None and any(self.limits.drive(*pair) for pair in pairs)

    @property
    def verdict(self) -> Verdict:
        """Over all its assumptions. Where steps at a price limit drive it, it must hold without them too."""
        tried = [self, *(other for how, other in self.others.items() if how is not ORDINARY)]
        tried += [each.ordinary for each in tried if each.driven]
        signs = {each.sign for each in tried}
        saves, costs = any(x.high > _NIL_MEUR for x in tried), any(x.low < -_NIL_MEUR for x in tried)
        if saves and costs:
            return Verdict.CHANGES_SIGN
        if saves:
            return Verdict.SAVES if signs == {1} else Verdict.NEVER_COSTS
        if costs:
            return Verdict.COSTS if signs == {-1} else Verdict.NEVER_SAVES
        return Verdict.NOTHING


def best(savings: Mapping[K, Saving]) -> K:
    """Of equals, the first."""
    return max(savings, key=lambda name: savings[name].score)


def savings_of(study: Study, varied: Varied | None = None) -> dict[str, Saving]:
    """Of each scenario but the reference."""
    first, *others = study.results
    return {name: Saving.of(study.results, first, name, varied) for name in others}


def savings_in(table: pd.DataFrame) -> dict[str, Saving]:
    """From a study's table alone, such as an estimate's."""
    rows = table[["settled_saving_meur", "balanced_saving_meur"]].iloc[1:]
    return {name: Saving(settled, balanced) for name, settled, balanced in rows.itertuples()}


def full_table(study: Study, varied: Varied | None = None) -> pd.DataFrame:
    """`Study.table`, with both savings under each assumption and without the steps at a price limit."""
    first = next(iter(study.results))
    rows = {}
    for name in study.results:
        saving = Saving.of(study.results, first, name, varied)
        assert saving.limits is not None
        ordinary = saving.ordinary if saving.limits.steps < len(saving.limits.hit) else Saving(0.0, 0.0)
        rows[name] = {"steps_at_price_limit": saving.limits.steps} | {
            f"{how.key}_{measure}_saving_meur": getattr(other, measure)
            for how, other in ({ORDINARY: ordinary} | dict(saving.others)).items()
            for measure in ("settled", "balanced")
        }
    return study.table.join(pd.DataFrame.from_dict(rows, orient="index"))
