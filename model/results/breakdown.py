"""A study by line, by limit, by zone and by month. Each table has a row for each scenario and item."""

from __future__ import annotations

from collections.abc import Callable

import pandas as pd

from model.results.comparison import alike
from model.results.results import Results
from model.results.study import Study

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
    reference = study.reference
    local = reference.times.tz_convert(reference.case.timezone)
    months = local.tz_localize(None).to_numpy().astype("datetime64[M]")

    def table(results: Results) -> pd.DataFrame:
        before, after = (each.by_step for each in alike(reference, results))
        own = results.by_step
        steps = {
            **{name: own[name] for name in ("hvdc_loss_gwh", "ac_loss_gwh", "settled_cost_meur")},
            "settled_saving_meur": before["settled_cost_meur"] - after["settled_cost_meur"],
            "balanced_saving_meur": before["balanced_cost_meur"] - after["balanced_cost_meur"],
            "cost_meur": own["cost_meur"],
            "saving_meur": before["cost_meur"] - after["cost_meur"],
        }
        return pd.DataFrame(steps).groupby(months).sum().rename(index=lambda month: f"{month:%Y-%m}")

    return _stacked(study, table, "month")


def _gwh(power: pd.DataFrame, results: Results) -> pd.Series:
    return power.sum() * results.case.step_hours / 1e3


def _stacked(study: Study, table: Callable[[Results], pd.DataFrame], item: str) -> pd.DataFrame:
    return pd.concat({name: table(each) for name, each in study.results.items()}, names=["scenario", item])
