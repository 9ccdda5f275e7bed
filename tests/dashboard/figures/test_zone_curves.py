"""The sandbox's supply and demand curves."""

import numpy as np
import pytest

from dashboard.figures.zone_curves import zone_curves
from dashboard.pages.sandbox.markets import STARTS, rows_of
from model.teaching.sandbox import FIELDS, build
from tests.markets import cleared

MARKETS = {name: {table: getattr(start, table) for table in FIELDS} for name, start in STARTS.items()}
MARKETS["short"] = MARKETS["buyers"] | {"zones": "North:300,South:3000"}
MARKETS["twelve"] = {
    "zones": ",".join(f"Z{n}:{40 * n}" for n in range(12)),
    "lines": ",".join(f"L{n}:Z{n}:Z{n + 1}:hvdc:300:0.0001:1:3" for n in range(11)),
    "offers": ",".join(f"Plant:Z{n}:900:{10 + 5 * n}" for n in range(0, 12, 2)),
    "bids": "",
}


@pytest.mark.parametrize("scenario", ["none", "all-piecewise"])
@pytest.mark.parametrize("name", MARKETS)
def test_each_zones_curves_cross_at_its_price(name, scenario):
    results = cleared(build({table: rows_of(table, text) for table, text in MARKETS[name].items()}), scenario)
    ((figure, _),) = zone_curves([results], 600)
    supplies, demands, points = (
        [trace for trace in figure["data"] if trace["name"] == kind]
        for kind in ("Supply", "Demand", "Cleared")
    )
    prices = results.price.iloc[0][results.case.zones.index]
    for price, supply, demand, point in zip(prices, supplies, demands, points, strict=True):
        assert point["y"] == [pytest.approx(price)]
        for curve in (supply, demand):
            x, y = (np.column_stack([curve[axis][:-1], curve[axis][1:]]) for axis in "xy")
            across = (x.min(1) - 0.01 <= point["x"][0]) & (point["x"][0] <= x.max(1) + 0.01)
            assert (across & (y.min(1) - 1e-4 <= price) & (price <= y.max(1) + 1e-4)).any()
