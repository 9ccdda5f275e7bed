"""What the settled cost amounts to, which depends on the kind of case."""

from __future__ import annotations

from dataclasses import dataclass

from dash import html

from dashboard.components.terms import term
from model.case.case import Case


@dataclass(frozen=True)
class Measure:
    label: str
    explained_by: str
    sign: int = 1  # of the settled cost

    @property
    def term(self) -> html.Span:
        return term(self.explained_by, self.label)


SETTLED = Measure("Settled cost", "settled cost")


def cost_measure(case: Case) -> Measure:
    if case.replay:
        return Measure("Cost above the observed", "replay")
    if case.orders is None:
        return SETTLED
    return (
        Measure("Cost, less bids", "welfare")
        if case.load.to_numpy().any()
        else Measure("Welfare", "welfare", -1)
    )
