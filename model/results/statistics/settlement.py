"""The losses that the market did not buy, which part the market saving from the settled one."""

from __future__ import annotations

import pandas as pd

from model.results.results import Results
from model.results.study import Study


def by_line(results: Results) -> pd.DataFrame:
    """For each counted line: the GWh lost and bought, and the M€ that settle the difference."""
    of = results.with_cables
    counted = of("in_cost").to_numpy(bool) * results.case.step_hours / 1e3
    lost, bought = ((of(table).to_numpy() * counted).sum(0) for table in ("physical_loss", "market_loss"))
    sums = {"lost_gwh": lost, "bought_gwh": bought, "unbought_gwh": lost - bought}
    table = pd.DataFrame(sums, of("flow").columns).assign(unbought_meur=of("unbought_cost").sum() / 1e6)
    return table.loc[results.counted + results.cables.names]


def by_scenario(study: Study) -> pd.DataFrame:
    """`Study.table` with those sums. The gap equals a scenario's `unbought_meur` less the reference's."""
    sums = pd.DataFrame({name: by_line(results).sum() for name, results in study.results.items()}).T
    return study.table.join(sums).assign(gap_meur=lambda it: it["saving_meur"] - it["settled_saving_meur"])
