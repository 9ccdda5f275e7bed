"""Who gains from a design, by country."""

from __future__ import annotations

from dataclasses import dataclass, replace
from typing import ClassVar

import pandas as pd

from model.case.scenario import Scenario
from model.results.accounts import gains, net_gains, priced_places
from model.results.caveats import merged
from model.results.price_limits import PriceLimits
from model.results.results import Results
from model.results.savings import best
from model.runs.sampling import Depth, days_of, rows_at
from model.studies.decision.analysis import Analysis
from model.studies.decision.evaluation import Evaluation, Evaluator
from model.studies.decision.robustness import CABLES, FOUND, designs_of, presets_of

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

    @property
    def outdated(self) -> bool:
        """Whether the saving that these gains add up to has since been measured on more days."""
        return self.evaluation.most_exact is not self.evaluation


@dataclass(frozen=True)
class WhoGains(Analysis[Shares]):
    """From `design`, or if the case has no such design, from the one that saves most."""

    design: str | None = None
    found: Scenario | None = None

    # Each depth goes just before the recommendation's next, whose design it clears first.
    priorities: ClassVar = {Depth.GLANCE: 0.05, Depth.SAMPLE: 0.95, Depth.WHOLE: 1.9}

    def answer(self, evaluator: Evaluator, depth: Depth, draft: object) -> Shares:
        designs = {name: Scenario(name) for name in presets_of(evaluator.case)}
        if self.design == CABLES:
            designs = designs_of(evaluator, depth)
        designs |= {} if self.found is None else {FOUND: self.found}
        asked = (name for name in (self.design, _SAME_AS.get(self.design or "")) if name in designs)
        if name := next(asked, None):
            return shares_of(evaluator, name, designs[name], depth)
        tried = zip(designs, evaluator.at_least(list(designs.values()), depth), strict=True)
        name = best({name: each.saving for name, each in tried})
        return replace(shares_of(evaluator, name, designs[name], depth), as_asked=self.design is None)


def shares_of(evaluator: Evaluator, design: str, scenario: Scenario, depth: Depth) -> Shares:
    """At `depth`, or on more days if the saving is known on more."""
    (evaluation,) = evaluator.at_least([scenario], depth)
    depth = next(
        x for x in reversed(Depth) if days_of(evaluator.case, rows_at(evaluator.case, x)) == evaluation.days
    )
    a, b = evaluator.results([scenario], depth)
    case, limits = evaluator.case, PriceLimits.of(a, b)
    scale = len(case.times) / len(a.rows) / 1e6
    accounts = gains(a, b, "country") * scale
    ordinary = gains(limits.ordinary(a), limits.ordinary(b), "country") * scale
    warnings = merged({"Before the change": a.warnings, "After the change": b.warnings}, "Before and after")
    return Shares(
        design,
        evaluation,
        _by_bearer(accounts, a),
        _by_bearer(ordinary, a),
        limits.scaled_to(len(case.times)),
        float(accounts["tsos"].sum()),
        warnings if evaluation.exact else [],
    )


def _by_bearer(accounts: pd.DataFrame, results: Results) -> pd.DataFrame:
    net, priced = net_gains(accounts), priced_places(results.case, "country")
    rows, others = net.loc[priced].sort_values("total", ascending=False), net.drop(priced)
    return pd.concat([rows, others.sum().to_frame(NEIGHBOURS).T]) if len(others) else rows
