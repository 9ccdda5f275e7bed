"""What a case holds, in a few small tables."""

from __future__ import annotations

import re

import pandas as pd

from model.case.case import LIMIT_COLUMNS, SERIES, Case
from model.case.countries import country_of

# The rows of the paper's Table II, in its order, with the words of ENTSO-E's production types.
_TECHNOLOGIES = {
    "Biomass": "biomass",
    "Hydro": "hydro(?!gen)",
    "Solar": "solar",
    "Wind": "wind",
    "Gas": r"\bgas\b",
    "Hard coal": "hard coal",
    "Oil": r"\boil\b",
    "Peat": "peat",
    "Nuclear": "nuclear",
}
_MOST_TECHNOLOGIES = 16
SERIES_NAMES = {
    "load": "Load",
    "wind": "Wind",
    "solar": "Solar",
    "forward": "Capacities, forward",
    "backward": "Capacities, backward",
    "exchanges": "Exchanges",
    "observed_prices": "Observed prices",
    "observed_flows": "Observed flows",
}


def generation_mix(case: Case) -> pd.DataFrame:
    """MW by technology and country. Wind and solar count with each zone's highest output."""
    offers = case.generators
    parts = [
        *zip(offers["technology"].map(_technology), offers["zone"], offers["capacity"], strict=True),
        *(("Wind", zone, peak) for zone, peak in case.wind.max().items()),
        *(("Solar", zone, peak) for zone, peak in case.solar.max().items()),
    ]
    rows = pd.DataFrame(parts, columns=["technology", "zone", "mw"]).astype({"mw": float}).query("mw > 0")
    largest = rows.groupby("technology")["mw"].sum().nlargest(_MOST_TECHNOLOGIES).index
    rows["technology"] = rows["technology"].where(rows["technology"].isin(largest), "Other")
    mix = rows.groupby(["technology", rows["zone"].map(country_of)])["mw"].sum().unstack(fill_value=0.0)
    order = [*_TECHNOLOGIES, *sorted(set(mix.index) - {*_TECHNOLOGIES, "Other"}), "Other"]
    countries = dict.fromkeys(country_of(zone) for zone in case.zones.index if zone in case.market_zones)
    return mix.reindex([name for name in order if name in mix.index], columns=list(countries), fill_value=0.0)


def series_summary(case: Case) -> pd.DataFrame:
    """For each series held: its `columns`, their `low`, `mean` and `high`, and `blank` values."""
    rows = [
        (name, list(table), table.min(axis=None), table.mean(axis=None), table.max(axis=None), blank)
        for name in SERIES
        if (table := getattr(case, name)).size > (blank := int(table.isna().to_numpy().sum()))
    ]
    return pd.DataFrame(rows, columns=["series", "columns", "low", "mean", "high", "blank"])


def limits_summary(case: Case, most: int) -> pd.DataFrame:
    """For the first `most` limits: the `steps` in which each holds, its `low` and `high` max, and `weights`.

    Those are the weights that are not zero, by line or zone. One that changes from step to step is NaN.
    """
    assert case.limits is not None
    rows = []
    shown = case.limits[case.limits["limit"].isin(case.limits["limit"].unique()[:most])]
    for name, own in shown.groupby("limit", sort=False):
        weights = own.drop(columns=LIMIT_COLUMNS)
        steady = weights.iloc[0].where(weights.min() == weights.max())
        steps = len(case.times) if own["time"].isna().any() else len(own)
        rows.append((name, steady[weights.any()].to_dict(), steps, own["max"].min(), own["max"].max()))
    return pd.DataFrame(rows, columns=["limit", "weights", "steps", "low", "high"])


def _technology(label: str) -> str:
    return next((name for name, words in _TECHNOLOGIES.items() if re.search(words, label.lower())), label)
