"""Linear loss factors from observed flows, by the paper's rule: the secant through the median flow."""

from __future__ import annotations

from dataclasses import replace

import pandas as pd

from model.case.case import Case
from model.case.losses import Quadratic, typical_flow
from model.errors import NordlossError
from model.words import listed


def observed_factors(case: Case) -> pd.DataFrame:
    """For each lossy line that was seen to flow: `steps`, `median_mw`, its `alpha` and the `derived` one."""
    rows = []
    for line in case.lines.index.intersection(case.observed_flows.columns):
        flow = case.observed_flows[line]
        a, b, c, alpha = case.lines.loc[line, ["a", "b", "c", "alpha"]]
        if (a or b) and (median := typical_flow(flow, capacity=0)):
            rows.append((line, int(flow.count()), median, alpha, Quadratic(a, b, c).secant(median)))
    return pd.DataFrame(rows, columns=["line", "steps", "median_mw", "alpha", "derived"]).set_index("line")


def with_observed_factors(case: Case) -> Case:
    """The case with those factors as its `alpha`. Lines that were not observed keep theirs."""
    derived = observed_factors(case)["derived"]
    if derived.empty:
        raise NordlossError(
            f"{case.name} has no observed flows on a line with losses. Add a file of them first."
        )
    lines = case.lines.assign(alpha=derived.reindex(case.lines.index).fillna(case.lines["alpha"]))
    note = f"Linear factors from observed flows: {listed(list(derived.index))}."
    return replace(case, lines=lines, description=f"{case.description}\n{note}".strip())
