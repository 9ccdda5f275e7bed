"""The case nordic-demo: the real Nordic grid, with a synthetic year drawn from the figures in data/demo."""

from __future__ import annotations

from functools import cache

import pandas as pd

from model.arrays import Floats
from model.case import nordic
from model.case.case import Case
from model.case.coupling import ptdf_of
from model.files.demo import year
from model.files.demo.supply import invent_units
from model.home import bundled

DESCRIPTION = (
    "A synthetic year on the real Nordic zones, lines and loss coefficients. Its load, weather, power "
    "stations, capacities and exchanges are invented to resemble 2017: no hour of it happened."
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
        credit=nordic.DEMO_CREDIT,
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
    return pd.read_csv(bundled("data") / "demo" / f"{name}.csv", index_col=0)
