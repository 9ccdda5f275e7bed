"""A study by line, by limit, by zone and by month, and the losses that the market did not buy."""

from __future__ import annotations

from collections.abc import Callable

import pandas as pd

from model.results.comparison import alike
from model.results.price_limits import PriceLimits
from model.results.results import Results
from model.results.study import CHANGES, Study

_MONTHLY = ["hvdc_loss_gwh", "ac_loss_gwh", "settled_cost_meur", "settled_saving_meur"]
_MONTHLY += ["balanced_saving_meur", "cost_meur", "saving_meur"]
_LEAST_SHADOW_PRICE = 1e-5  # €/MWh; less is the solver's noise


def by_line(study: Study) -> pd.DataFrame:
    def table(results: Results) -> pd.DataFrame:
        of = results.with_cables
        flow = of("flow")
        return results.case.lines.loc[flow.columns, ["kind", "from", "to"]].assign(
            forward_gwh=_gwh(flow.clip(lower=0), results),
            backward_gwh=_gwh((-flow).clip(lower=0), results),
            loss_gwh=_gwh(of("physical_loss"), results),
            market_loss_gwh=_gwh(of("market_loss"), results),
            rent_meur=of("rent").sum() / 1e6,
            congested_hours=of("congested").sum() * results.case.step_hours,
        )

    return _stacked(study, table, "line")


def by_limit(study: Study) -> pd.DataFrame:
    """`worth_eur_per_mw` is what one MW more, in every step in which the limit is in force, would save."""

    def table(results: Results) -> pd.DataFrame:
        limits, hours = results.limits, results.case.step_hours
        price = limits["shadow_price"].where(limits["shadow_price"] > _LEAST_SHADOW_PRICE)
        prices = price.groupby(limits["limit"], sort=False, observed=True)
        columns = {
            "in_force_hours": prices.size() * hours,
            "binding_hours": prices.count() * hours,
            "mean_shadow_price": prices.mean(),
            "worth_eur_per_mw": prices.sum() * hours,
        }
        return pd.DataFrame(columns).sort_values("worth_eur_per_mw", ascending=False, kind="stable")

    return _stacked(study, table, "limit")


def by_zone(study: Study) -> pd.DataFrame:
    def table(results: Results) -> pd.DataFrame:
        price = results.price
        names: tuple[str, ...] = ("load", "generation", "wind", "solar", "net_export", "shed", "curtailed")
        names = names if results.case.kind.has_plants else ("net_export",)
        energies = {f"{name}_gwh": _gwh(getattr(results, name), results) for name in names}
        prices = {"mean_price": price.mean(), "lowest_price": price.min(), "highest_price": price.max()}
        return pd.DataFrame(prices | energies)

    return _stacked(study, table, "zone")


def by_month(study: Study) -> pd.DataFrame:
    """Months are those of the case's time zone, as 2017-01. Savings are against the reference."""
    table = _stacked(study, lambda results: months_of(results, study.reference)[_MONTHLY], "month")
    return table.rename(index=lambda month: f"{month:%Y-%m}", level="month")


def months_of(results: Results, reference: Results, rows: slice = slice(None)) -> pd.DataFrame:
    """The whole market by each month's first day. The ordinary saving leaves out steps at a price limit."""
    before, after = (each.by_step for each in alike(reference, results))
    hours, hit = results.case.step_hours, PriceLimits.of(results, reference).hit
    changes = {name: sign * (after[of] - before[of]) + 0.0 for name, (of, sign) in CHANGES.items()}
    steps = pd.DataFrame(results.by_step | changes).assign(
        hours=hours,
        at_price_limit=hit * hours,
        load_gwh=results.load.to_numpy().sum(axis=1) * hours / 1e3,
        ordinary_saving_meur=changes["balanced_saving_meur"] * ~hit,
    )
    local = results.times[rows].tz_convert(results.case.timezone).tz_localize(None)
    return steps.iloc[rows].groupby(local.to_numpy().astype("datetime64[M]")).sum()


def unbought_by_line(results: Results) -> pd.DataFrame:
    """For each counted line: the GWh lost and bought, and the M€ that settle the difference."""
    of = results.with_cables
    counted = of("in_cost").to_numpy(bool) * results.case.step_hours / 1e3
    lost, bought = ((of(table).to_numpy() * counted).sum(0) for table in ("physical_loss", "market_loss"))
    sums = {"lost_gwh": lost, "bought_gwh": bought, "unbought_gwh": lost - bought}
    table = pd.DataFrame(sums, of("flow").columns).assign(unbought_meur=of("unbought_cost").sum() / 1e6)
    return table.loc[results.counted + results.cables.names]


def unbought_by_scenario(study: Study) -> pd.DataFrame:
    """`Study.table` with those sums. The gap equals a scenario's `unbought_meur` less the reference's."""
    sums = pd.DataFrame({name: unbought_by_line(results).sum() for name, results in study.results.items()}).T
    return study.table.join(sums).assign(gap_meur=lambda it: it["saving_meur"] - it["settled_saving_meur"])


def _gwh(power: pd.DataFrame, results: Results) -> pd.Series:
    return power.sum() * results.case.step_hours / 1e3


def _stacked(study: Study, table: Callable[[Results], pd.DataFrame], item: str) -> pd.DataFrame:
    """With a row for each scenario and item."""
    return pd.concat({name: table(each) for name, each in study.results.items()}, names=["scenario", item])
