"""The case nordic-demo: the real Nordic grid, with a synthetic year drawn from the figures in data/demo."""

from __future__ import annotations

from functools import cache
from importlib.resources import files

import pandas as pd

from model.case import Case
from model.demo import year
from model.demo.chance import Floats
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
    load, wind, solar = _weather("load", drivers), _weather("wind", drivers), year.solar(_figures("solar"))
    exchanges = _weather("exchanges", drivers | {"danish_wind": year.danish_wind(wind)})
    forward, backward = year.capacities(_figures("capacities"), drivers["season"])
    return Case(
        name="nordic-demo",
        description=DESCRIPTION,
        credit=CREDIT,
        synthetic=True,
        zones=zones,
        lines=lines.drop(columns=["reactance", "limit"]),
        generators=invent_units(_figures("supply")),
        load=load,
        wind=wind,
        solar=solar,
        forward=forward,
        backward=backward,
        exchanges=year.with_room_in_denmark(exchanges, wind + solar - load, forward, lines),
        ptdf=ptdf_of(lines, slack="SE4"),
    )


def _weather(kind: str, drivers: dict[str, Floats]) -> pd.DataFrame:
    return year.weather_series(kind, _figures(kind), _figures(f"{kind}_correlation"), drivers)


def _figures(name: str) -> pd.DataFrame:
    with (files("model") / "data" / "demo" / f"{name}.csv").open("rb") as file:
        return pd.read_csv(file, index_col=0)
