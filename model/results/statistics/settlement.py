"""What a saving depends on: the losses that the market did not buy, and the routing rule."""

from __future__ import annotations

from collections.abc import Collection

import pandas as pd

from model.case.scenario import Routing
from model.results.results import Results
from model.results.study import Study


def by_line(results: Results) -> pd.DataFrame:
    """For each counted line: the MWh lost and bought, and the € that settle the difference."""
    of = results.with_cables
    counted = of("in_cost").to_numpy(bool) * results.case.step_hours
    lost, bought = ((of(table).to_numpy() * counted).sum(0) for table in ("physical_loss", "market_loss"))
    sums = {"lost_mwh": lost, "bought_mwh": bought, "unbought_mwh": lost - bought}
    table = pd.DataFrame(sums, of("flow").columns).assign(unbought_cost=of("unbought_cost").to_numpy().sum(0))
    return table.loc[results.counted + results.cables.names]


def by_scenario(study: Study) -> pd.DataFrame:
    """Those sums for each scenario, with its savings and the `gap` from market to settled, in €.

    The gap equals a scenario's `unbought_cost` less the reference's.
    """
    table = pd.DataFrame({name: by_line(results).sum() for name, results in study.results.items()}).T
    saving, settled = study.table["saving_meur"] * 1e6, study.table["settled_saving_meur"] * 1e6
    table = table.assign(saving=saving, settled_saving=settled, gap=saving - settled)
    return table.assign(balanced_saving=study.table["balanced_saving_meur"] * 1e6).rename_axis("scenario")


def by_routing(years: Collection[Results]) -> pd.DataFrame:
    """Scenarios down; across, each measure under each rule, in MWh and €. A rule's first is its reference."""
    tables = {
        rule: Study(
            {str(year.settings.scenario): year for year in years if year.settings.routing is rule}
        ).table
        for rule in Routing
    }
    measures = {
        "hvdc_loss_mwh": ("hvdc_loss_gwh", 1e3),
        "ac_loss_mwh": ("ac_loss_gwh", 1e3),
        "settled_saving": ("settled_saving_meur", 1e6),
        "balanced_saving": ("balanced_saving_meur", 1e6),
    }
    return pd.DataFrame(
        {
            (name, str(rule)): table[key] * factor
            for name, (key, factor) in measures.items()
            for rule, table in tables.items()
        }
    )
