"""Scenarios of one case beside each other."""

from __future__ import annotations

from collections.abc import Mapping
from dataclasses import dataclass
from functools import cached_property

import pandas as pd

from model.case.case import Case
from model.case.scenario import PRESETS, Scope, reference_of
from model.results.comparison import alike
from model.results.display import study_html
from model.results.results import Results

# Each change from the reference: the total that it compares, and its sign.
CHANGES = {
    "hvdc_change_gwh": ("hvdc_loss_gwh", 1),
    "ac_change_gwh": ("ac_loss_gwh", 1),
    "saving_meur": ("cost_meur", -1),
    "settled_saving_meur": ("settled_cost_meur", -1),
    "balanced_saving_meur": ("balanced_cost_meur", -1),
}


def scenarios_of(scope: Scope | str, case: Case) -> tuple[str, ...]:
    """The scenarios that the paper compares, after the case's reference. Its first study has no AC losses."""
    return tuple(dict.fromkeys([reference_of(case).name, *(PRESETS[:3] if scope == Scope.HVDC else PRESETS)]))


@dataclass(frozen=True, eq=False, repr=False)
class Study:
    """What `study` gives: one case under several scenarios, of which the first is the reference.

    `results` maps each scenario's name to its `Results`. `table` has a row for each, with its totals and its
    change from the reference: `hvdc_change_gwh`, `ac_change_gwh`, `saving_meur`, `settled_saving_meur` and
    `balanced_saving_meur`. Totals count the loss of each cable to a neighbour that any scenario names. A
    change counts only those that its two scenarios name, so it does not depend on what else is in the study.
    """

    results: Mapping[str, Results]

    def __post_init__(self) -> None:
        counted = dict(zip(self.results, alike(*self.results.values()), strict=True))
        object.__setattr__(self, "results", counted)

    def __repr__(self) -> str:
        return f"Study of {self.reference.case.name}\n{self.table.round(2).to_string()}"

    def _repr_html_(self) -> str:
        return study_html(self.results, self.table)

    @property
    def reference(self) -> Results:
        return next(iter(self.results.values()))

    @cached_property
    def table(self) -> pd.DataFrame:
        """A row for each scenario: its totals, and how they differ from the reference's."""
        totals = pd.DataFrame([results.totals for results in self.results.values()], index=list(self.results))
        pairs = [alike(self.reference, results) for results in self.results.values()]
        changes = {
            name: [sign * (b.totals[of] - a.totals[of]) + 0.0 for a, b in pairs]
            for name, (of, sign) in CHANGES.items()
        }
        return totals.rename_axis("scenario").assign(**changes)
