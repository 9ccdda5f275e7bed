"""Who gains from a design, by country."""

from __future__ import annotations

from dataclasses import dataclass
from typing import ClassVar

import pandas as pd

from model.case.scenario import Scenario
from model.results.accounts import gains
from model.results.caveats import merged
from model.results.price_limits import PriceLimits
from model.results.results import Results
from model.results.savings import best
from model.results.statistics.parties import net_gains, priced_places
from model.runs.sampling import Depth
from model.studies.decision.analysis import Analysis
from model.studies.decision.evaluation import Evaluation, Evaluator
from model.studies.decision.robustness import CABLES, designs_of

NEIGHBOURS = "Neighbours"

# A design goes by another name if the best cables are all of them, or if only cables have losses.
_SAME_AS = {CABLES: "hvdc-linear", "all-linear": "hvdc-linear", "all-piecewise": "hvdc-piecewise"}


@dataclass(frozen=True, eq=False)
class Shares:
    """In M€, with countries down and parties across. Consumers are net of the TSOs' bill for losses."""

    design: str
    evaluation: Evaluation
    gains: pd.DataFrame  # the neighbours have no price of their own, and share the last row
    ordinary: pd.DataFrame  # the same without the steps at a price limit
    limits: PriceLimits
    tariffs_meur: float  # by how much the TSOs' bill falls
    warnings: list[str]  # of the whole period, so an estimate has none
    as_asked: bool = True


@dataclass(frozen=True)
class WhoGains(Analysis[Shares]):
    """From `design`, or if the case has no such design, from the one that saves most."""

    design: str | None = None
    found: Scenario | None = None

    priorities: ClassVar = {Depth.GLANCE: 0.3, Depth.SAMPLE: 1.3, Depth.WHOLE: 2.12}

    def answer(self, evaluator: Evaluator, depth: Depth, draft: object) -> Shares:
        designs = designs_of(evaluator, depth, self.found)
        tried = dict(zip(designs, evaluator.run(designs.values(), depth), strict=True))
        asked = (name for name in (self.design, _SAME_AS.get(self.design or "")) if name in designs)
        name = next(asked, None) or best({name: each.saving for name, each in tried.items()})
        a, b = evaluator.results([designs[name]], depth)
        case, limits = evaluator.case, PriceLimits.of(a, b)
        scale = len(case.times) / len(a.rows) / 1e6
        accounts = gains(a, b, "country") * scale
        ordinary = gains(limits.ordinary(a), limits.ordinary(b), "country") * scale
        return Shares(
            name,
            tried[name],
            _by_bearer(accounts, a),
            _by_bearer(ordinary, a),
            limits.scaled_to(len(case.times)),
            float(accounts["tsos"].sum()),
            merged({"Before": a.warnings, "After": b.warnings}, "Before and after")
            if tried[name].exact
            else [],
            self.design is None or name in (self.design, _SAME_AS.get(self.design)),
        )


def _by_bearer(accounts: pd.DataFrame, results: Results) -> pd.DataFrame:
    net, priced = net_gains(accounts), priced_places(results.case, "country")
    rows, others = net.loc[priced].sort_values("total", ascending=False), net.drop(priced)
    return pd.concat([rows, others.sum().to_frame(NEIGHBOURS).T]) if len(others) else rows
