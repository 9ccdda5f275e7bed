"""A week of real flow-based domains of Central Western Europe, against the vertices that RTE computed."""

import numpy as np
import pandas as pd
import pytest

from model import clear, load_case
from tests import needs

ZONES = ["BE", "DE", "FR", "NL"]
LOAD = 50_000  # far above any net position, so that each zone's one offer always sets its price
PRICES = [(40, 25, 33, 51), (20, 47, 61, 35), (55, 42, 18, 29), (-8, 30, 12, -21)]


def times_of(table, day_first):
    days = pd.to_datetime(table["Date"], dayfirst=day_first).dt.tz_localize("Europe/Paris")
    return (days + pd.to_timedelta(table["Period"] - 1, unit="h")).dt.tz_convert("UTC")


@pytest.fixture(scope="module")
def week():
    folder = needs.outside_data("flow-based-domains")
    rows = pd.read_csv(folder / "cwe-2016-08-limits.csv", sep=";")
    vertices = pd.read_csv(folder / "cwe-2016-08-vertices.txt", sep="\t")
    limits = rows[ZONES].assign(time=times_of(rows, True), max=rows["RAM"])
    limits["limit"] = "Row " + (limits.groupby("time").cumcount() + 1).astype(str)
    vertices["NL"] = -vertices[ZONES[:3]].sum(axis=1)
    return limits, vertices.set_index(times_of(vertices, False))[ZONES]


@pytest.mark.parametrize("prices", PRICES)
def test_every_hour_lands_on_the_cheapest_of_rtes_vertices(week, prices, tmp_path):
    limits, vertices = week
    ring = {"line": ["BE-FR", "FR-DE", "DE-NL", "NL-BE"], "kind": "ac", "forward": LOAD}
    tables = {
        "zones": {"zone": ZONES},
        "lines": ring | {"from": ["BE", "FR", "DE", "NL"], "to": ["FR", "DE", "NL", "BE"]},
        "generators": {"generator": ZONES, "zone": ZONES, "capacity": 2 * LOAD, "cost": prices},
        "load": {"time": limits["time"].unique()} | dict.fromkeys(ZONES, LOAD),
        "limits": limits,
    }
    for name, table in tables.items():
        pd.DataFrame(table).to_csv(tmp_path / f"{name}.csv", index=False)
    found = clear(load_case(tmp_path)).net_export[ZONES]
    assert len(found) == 168
    for time, position in found.iterrows():
        corners = vertices.loc[time].to_numpy()
        cheapest = corners[(corners @ prices).argmin()]
        assert np.abs(position - cheapest).max() < 0.01, time
