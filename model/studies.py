"""Scenarios of one case beside each other."""

from __future__ import annotations

from collections.abc import Mapping
from dataclasses import dataclass
from functools import cached_property

import pandas as pd

from model.results import Results
from model.scenario import PRESETS, Scope


def scenarios_of(scope: Scope | str) -> tuple[str, ...]:
    """The scenarios that the paper compares. Its first study leaves AC losses out."""
    return PRESETS[:3] if scope == Scope.HVDC else PRESETS


@dataclass(frozen=True, eq=False, repr=False)
class Study:
    """Each scenario's results by its name. The first is the reference."""

    results: Mapping[str, Results]

    def __repr__(self) -> str:
        return f"Study of {self.reference.case.name}\n{self.table.round(2).to_string()}"

    @property
    def reference(self) -> Results:
        return next(iter(self.results.values()))

    @cached_property
    def table(self) -> pd.DataFrame:
        """A row for each scenario: its totals, and how they differ from the reference's."""
        totals = pd.DataFrame([results.totals for results in self.results.values()], index=list(self.results))
        first = totals.iloc[0]
        return totals.rename_axis("scenario").assign(
            hvdc_change_gwh=totals["hvdc_loss_gwh"] - first["hvdc_loss_gwh"],
            ac_change_gwh=totals["ac_loss_gwh"] - first["ac_loss_gwh"],
            saving_meur=first["cost_meur"] - totals["cost_meur"],
            settled_saving_meur=first["settled_cost_meur"] - totals["settled_cost_meur"],
        )
