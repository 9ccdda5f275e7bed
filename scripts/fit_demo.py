"""Sum up the authors' 2017 data as the figures that nordic-demo is drawn from.

    python scripts/fit_demo.py AUTHORS_FOLDER_OR_ZIP [--out DIR]

It reads inputs only: nothing here clears the market.
"""

from __future__ import annotations

import argparse
from functools import cache
from pathlib import Path

import numpy as np
import pandas as pd

from model.arrays import Floats
from model.case import nordic
from model.case.case import Case
from model.case.losses import Quadratic
from model.files.authors.matlab import parse_m
from model.files.authors.repository import BRANCH_RATE_A, BUS_AREA, M_FILES, read_authors, read_files
from model.files.demo import year
from model.files.demo.chance import spectrum, standard
from model.files.demo.supply import COST_PERCENTILES

BRANCH_X = 3
LAGS_H = [1, 6, 24, 72]
WINTER_MONTHS = [11, 12, 1, 2, 3]


def summarise(source: Path) -> dict[str, pd.DataFrame]:
    """Each file's table, by name."""
    case = read_authors(source)
    tables = {"lines": lines(case, source), "supply": supply(case), **load_shapes(case)}
    drivers = year.calendar_drivers(tables["months"], tables["days"])
    tables |= weather("wind", case.wind.rename_axis(columns="zone"), {"season": drivers["season"]})
    tables |= weather("load", case.load.rename_axis(columns="zone"), drivers)
    drivers["danish_wind"] = year.danish_wind(case.wind)
    tables |= weather("exchanges", case.exchanges.rename_axis(columns="line"), drivers)
    solar = pd.DataFrame({"mean": case.solar.mean(), "peak": case.solar.max()})
    tables["solar"] = solar.round().rename_axis("zone")
    tables["capacities"] = capacities(case, drivers["season"])
    return tables


def lines(case: Case, source: Path) -> pd.DataFrame:
    table = case.lines[["from", "to", "kind", "forward", "backward", "a", "b", "c", "alpha"]].copy()
    for line, row in table[table["alpha"].isna()].iterrows():
        flow = case.exchanges[line].abs()
        alpha = Quadratic(row["a"], row["b"], row["c"]).secant(flow[flow > 0].median())
        table.loc[line, "alpha"] = round(alpha, 4)
    files = read_files(source)
    for group, names in nordic.AC_LINES.items():
        grid = parse_m(M_FILES[group], files[M_FILES[group]])
        zone_of = {bus[0]: nordic.AREAS[group][int(bus[BUS_AREA]) - 1] for bus in grid.table("bus")}
        for line in names:
            ends = set(line.split("-"))
            own = np.array(
                [row for row in grid.table("branch") if {zone_of[row[0]], zone_of[row[1]]} == ends]
            )
            table.loc[line, "reactance"] = float(f"{1 / np.sum(1 / own[:, BRANCH_X]):.4g}")
            table.loc[line, "limit"] = own[:, BRANCH_RATE_A].sum()
    return table


def supply(case: Case) -> pd.DataFrame:
    rows = []
    for (zone, technology), units in case.generators.groupby(["zone", "technology"]):
        if (total := units["capacity"].sum()) >= 10:
            costs = np.percentile(
                units["cost"], COST_PERCENTILES, weights=units["capacity"], method="inverted_cdf"
            )
            rows.append([zone, technology, round(total, -1), *costs.round(1)])
    columns = ["zone", "technology", "capacity", *(f"cost_p{p}" for p in COST_PERCENTILES)]
    return pd.DataFrame(rows, columns=columns).set_index("zone")


def load_shapes(case: Case) -> dict[str, pd.DataFrame]:
    """The Nordic load by month, against the year's mean, and by hour, against the mean of the week around."""
    total, local = case.load.sum(axis=1), year.LOCAL_TIMES
    months = (total.groupby(local.month).mean() / total.mean()).to_frame("load")
    relative = total / total.rolling(168, center=True, min_periods=1).mean()
    half = np.where(local.month.isin(WINTER_MONTHS), "winter", "summer")
    kind = np.char.add(half, np.where(year.day_off(), "_day_off", "_workday"))
    days = relative.groupby([local.hour, kind]).mean().unstack()
    return {"months": months.round(3).rename_axis("month"), "days": days.round(3).rename_axis("hour")}


def weather(kind: str, series: pd.DataFrame, drivers: dict[str, Floats]) -> dict[str, pd.DataFrame]:
    """Each column's percentiles, its regression on the drivers, and the nature of what they leave."""
    scores = (series - series.mean()) / series.std()
    known = np.column_stack(list(drivers.values()))
    weights = np.linalg.lstsq(known, scores.to_numpy())[0]
    rest = scores - known @ weights
    levels = np.percentile(series, year.PERCENTILES, axis=0).T.round()
    table = pd.DataFrame(levels, series.columns, [f"p{p:g}" for p in year.PERCENTILES])
    table[list(drivers)] = weights.T.round(2)
    table["noise"] = rest.std().round(2)
    table[["memory_h", "smoothness"]] = [persistence(rest[name]) for name in rest]
    return {kind: table + 0.0, f"{kind}_correlation": rest.corr().round(2) + 0.0}


def persistence(series: pd.Series) -> tuple[float, float]:
    """The memory and smoothness under which a series changes as much as this one over each lag."""
    change = np.log([1 - series.autocorr(lag) for lag in LAGS_H])
    return min(_changes().items(), key=lambda item: np.sum((item[1] - change) ** 2))[0]


@cache
def _changes() -> dict[tuple[float, float], Floats]:
    changes = {}
    for memory_h in np.unique(np.geomspace(2, 200, 40).round()):
        for smoothness in np.arange(30, 205, 5) / 100:
            covariance = np.fft.irfft(spectrum(year.HOURS, memory_h, smoothness))
            changes[memory_h, smoothness] = np.log(1 - covariance[LAGS_H] / covariance[0])
    return changes


def capacities(case: Case, season: Floats) -> pd.DataFrame:
    """A line whose limits nearly always meet has a forced flow. The rare ones on other lines are left out."""
    rows = []
    for line in case.market_lines:
        forward, backward = case.forward[line].to_numpy(), case.backward[line].to_numpy()
        limits = {"forward": forward.clip(0), "backward": backward.clip(0)}
        if np.mean(forward == -backward) > 0.9:
            limits = {"forced": forward}
        daily = np.median(np.reshape(list(limits.values()), (len(limits), -1, 24)), axis=2)
        changes = (np.abs(np.diff(daily)) > 0.05 * np.abs(daily).max()).any(axis=0).sum()
        for direction, limit in limits.items():
            levels = np.percentile(limit, list(year.CAPACITY_STEPS), method="nearest")
            follows = float(np.mean(standard(limit) * season)) if np.ptp(limit) else 0.0
            rows.append([line, direction, *levels, round(follows, 2) + 0.0, changes])
    columns = ["line", "direction", *(f"p{p}" for p in year.CAPACITY_STEPS), "season", "changes"]
    return pd.DataFrame(rows, columns=columns).set_index("line")


def main() -> None:
    parser = argparse.ArgumentParser(description="Write the summary figures of nordic-demo.")
    parser.add_argument("source", type=Path, help="the authors' repository, as a folder or ZIP")
    parser.add_argument("--out", type=Path, default=Path(__file__).parents[1] / "data" / "demo")
    arguments = parser.parse_args()
    arguments.out.mkdir(parents=True, exist_ok=True)
    for name, table in summarise(arguments.source).items():
        table.to_csv(arguments.out / f"{name}.csv", float_format="%.7g", lineterminator="\n")


if __name__ == "__main__":
    main()
