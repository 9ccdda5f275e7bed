"""The case nordic-demo: the real Nordic grid, with a synthetic year drawn from the figures in data/demo."""

from __future__ import annotations

from functools import cache
from importlib.resources import files

import pandas as pd

from model.case import Case
from model.demo import year
from model.demo.grid import ptdf_of
from model.demo.supply import invent_units
from model.io import nordic

DESCRIPTION = (
    "A synthetic year on the real Nordic zones, lines and loss coefficients. Its load, weather, power "
    "stations, capacities and exchanges are invented to resemble 2017: no hour of it happened."
)
CREDIT = (
    "Synthetic data, fitted to summary figures of the Nordic Market Model, © 2019 Andrea Tosatto, "
    f"MIT licence (github.com/{nordic.REPOSITORY}), which also gives the lines and loss coefficients."
)


@cache
def demo_case() -> Case:
    """The same year on every machine. Links to its hours rely on that."""
    zones = pd.DataFrame({"name": nordic.MARKET_ZONES | nordic.NEIGHBOURS, "role": "market"})
    zones.loc[list(nordic.NEIGHBOURS), "role"] = "neighbour"
    lines = _figures("lines")
    drivers = year.calendar_drivers(_figures("months"), _figures("days"))
    wind = year.weather_series("wind", _figures("wind"), _figures("wind_correlation"), drivers)
    drivers["danish_wind"] = year.danish_wind(wind)
    forward, backward = year.capacities(_figures("capacities"), drivers["season"])
    return Case(
        name="nordic-demo",
        description=DESCRIPTION,
        credit=CREDIT,
        synthetic=True,
        zones=zones,
        lines=lines.drop(columns=["reactance", "limit"]),
        generators=invent_units(_figures("supply")),
        load=year.weather_series("load", _figures("load"), _figures("load_correlation"), drivers),
        wind=wind,
        solar=year.solar(_figures("solar")),
        forward=forward,
        backward=backward,
        exchanges=year.weather_series(
            "exchanges", _figures("exchanges"), _figures("exchanges_correlation"), drivers
        ),
        ptdf=ptdf_of(lines, slack="SE4"),
    )


def _figures(name: str) -> pd.DataFrame:
    with (files("model") / "data" / "demo" / f"{name}.csv").open("rb") as file:
        return pd.read_csv(file, index_col=0, float_precision="round_trip")
