"""The demo's hourly series, in whole MW, which also hides how machines differ in their last digits."""

from __future__ import annotations

import numpy as np
import pandas as pd
from numpy.typing import NDArray

from model.arrays import Floats
from model.case.case import DEFAULT_TIMEZONE
from model.files.demo.chance import normal, percentile_ranks, persistent, standard, uniform

TIMES = pd.date_range("2016-12-31T23:00Z", periods=8760, freq="h")
LOCAL_TIMES = TIMES.tz_convert(DEFAULT_TIMEZONE)
HOURS = len(TIMES)
DAYS = HOURS // 24

# Month and day of the weekdays in 2017 that most of the four countries took off.
HOLIDAYS = [414, 417, 501, 525, 1225, 1226]

# The percentiles that describe a series, and those that describe a capacity with the share of hours up to
# which each one holds.
PERCENTILES = [0.1, 2, 10, 25, 50, 75, 90, 98, 99.9]
CAPACITY_STEPS = {1: 2, 6: 10, 20: 30, 40: 50, 60: 70, 80: 90, 95: 100}

SOLAR_LONGITUDE, SOLAR_LATITUDE = 10.5, 56.0  # all the solar power is Danish

# For each line from Denmark to Germany, the lines that take its zone's surplus north.
NORTHWARD_OUTLETS = {"DK1-DE": ["Skagerrak", "Konti-Skan"], "Kontek": ["DK2-SE4"]}
SPARE_MW = 100


def day_off() -> NDArray[np.bool_]:
    return (LOCAL_TIMES.day_of_week >= 5) | np.isin(100 * LOCAL_TIMES.month + LOCAL_TIMES.day, HOLIDAYS)


def calendar_drivers(months: pd.DataFrame, days: pd.DataFrame) -> dict[str, Floats]:
    """How the Nordic load follows the season, and the hour of a working day or a day off."""
    middles = (np.arange(12) + 0.5) * HOURS / 12
    season = np.interp(np.arange(HOURS), middles, months["load"], period=HOURS)
    winter = (season - season.min()) / np.ptp(season)
    hour, off = LOCAL_TIMES.hour.to_numpy(), day_off().astype(int)
    cold, warm = (days[[f"{half}_workday", f"{half}_day_off"]].to_numpy() for half in ("winter", "summer"))
    day = winter * cold[hour, off] + (1 - winter) * warm[hour, off]
    return {"season": standard(season), "time_of_day": standard(day)}


def danish_wind(wind: pd.DataFrame) -> Floats:
    """It stands for the wind on the continent too, which moves the exchanges."""
    return standard((wind["DK1"] + wind["DK2"]).to_numpy())


def weather_series(
    kind: str, figures: pd.DataFrame, correlation: pd.DataFrame, drivers: dict[str, Floats]
) -> pd.DataFrame:
    """For each row of `figures`: its drivers plus persistent noise, stretched to its percentiles."""
    white = np.array([normal(f"{kind}/{name}", HOURS) for name in figures.index])
    correlated = np.linalg.cholesky(correlation.loc[figures.index, figures.index].to_numpy()) @ white
    series = {}
    for (name, row), noise in zip(figures.iterrows(), correlated, strict=True):
        score = row["noise"] * persistent(noise, row["memory_h"], row["smoothness"])
        score += sum(row[driver] * values for driver, values in drivers.items() if driver in row)
        levels = [row[f"p{percentile:g}"] for percentile in PERCENTILES]
        series[name] = np.interp(percentile_ranks(score), PERCENTILES, levels)
    return _whole_mw(series)


def solar(figures: pd.DataFrame) -> pd.DataFrame:
    """The height of the sun under passing clouds, scaled to each zone's mean and held to its peak."""
    utc = np.arange(HOURS) - 0.5  # the middle of each hour, counted from New Year in UTC
    declination = np.radians(-23.44) * np.cos(2 * np.pi * (utc / 24 + 10) / DAYS)
    hour_angle = np.radians(15 * (utc - 12) + SOLAR_LONGITUDE)
    latitude = np.radians(SOLAR_LATITUDE)
    height = np.sin(latitude) * np.sin(declination)
    height += np.cos(latitude) * np.cos(declination) * np.cos(hour_angle)
    series = {}
    for zone, row in figures.iterrows():
        clouds = persistent(2 * normal("clouds", HOURS) + normal(f"clouds/{zone}", HOURS), 12, 1.3)
        light = np.maximum(height, 0) ** 1.3 * np.interp(percentile_ranks(clouds), [0, 100], [0.25, 1])
        series[zone] = np.minimum(light * row["mean"] / light.mean(), row["peak"])
    return _whole_mw(series)


def capacities(figures: pd.DataFrame, season: Floats) -> tuple[pd.DataFrame, pd.DataFrame]:
    """Forward and backward limits that hold for spells of days. An outage lowers both directions."""
    limits: dict[str, dict[str, Floats]] = {"forward": {}, "backward": {}}
    day = LOCAL_TIMES.day_of_year.to_numpy() - 1
    for line, row in figures.iterrows():
        changes = uniform(f"changes/{line}", DAYS) < row["changes"] / DAYS
        first_day = np.maximum.accumulate(np.where(changes, np.arange(DAYS), 0))
        score = row["season"] * season[24 * first_day]
        score += np.sqrt(1 - row["season"] ** 2) * normal(f"capacity/{line}", DAYS)[first_day]
        step = np.searchsorted(list(CAPACITY_STEPS.values()), percentile_ranks(score))
        limit = np.array([row[f"p{percentile}"] for percentile in CAPACITY_STEPS])[step][day]
        if row["direction"] == "forced":
            limits["forward"][line], limits["backward"][line] = limit, -limit
        else:
            limits[row["direction"]][line] = limit
    return _whole_mw(limits["forward"]), _whole_mw(limits["backward"])


def with_room_in_denmark(
    exchanges: pd.DataFrame, surplus: pd.DataFrame, forward: pd.DataFrame, lines: pd.DataFrame
) -> pd.DataFrame:
    """Real exchanges come out of a market, so Germany never sends Denmark power that has nowhere to go."""
    exchanges = exchanges.copy()
    for line, outlets in NORTHWARD_OUTLETS.items():
        stranded = surplus[lines.at[line, "from"]] - forward[outlets].sum(axis=1) + SPARE_MW
        exchanges[line] = exchanges[line].clip(lower=stranded).clip(upper=lines.at[line, "forward"])
    return exchanges


def _whole_mw(series: dict[str, Floats]) -> pd.DataFrame:
    return pd.DataFrame(series, TIMES).round() + 0.0  # adding zero turns -0 into 0
