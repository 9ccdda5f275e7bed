"""Small markets for tests."""

from dataclasses import replace

import numpy as np
import pandas as pd

from model.case.case import SERIES, Case
from model.case.replay import replay_of
from model.case.scenario import Settings
from model.runs.engine import shared_engine


def market(offers, load, lines=(), *, step="h", **more):
    """`offers` are (zone, capacity, cost); `lines` are (name, from, to, forward) and a dict of the rest."""
    series = {"load": load} | {
        name: more.pop(name) for name in ("wind", "solar", "forward", "backward", "exchanges") if name in more
    }
    length = max(np.size(values) for table in series.values() for values in table.values())
    times = pd.date_range("2024-01-01", periods=length, freq=step, tz="UTC")
    rows = [
        {"line": name, "from": a, "to": b, "kind": "hvdc", "forward": forward} | (rest[0] if rest else {})
        for name, a, b, forward, *rest in lines
    ]
    neighbours = more.pop("neighbours", ())
    zones = sorted({*load, *(offer[0] for offer in offers), *(end for line in lines for end in line[1:3])})
    generators = [(f"g{i:02}", *offer) for i, offer in enumerate(offers)]
    return Case(
        name="small",
        zones=pd.DataFrame(
            {"zone": zones, "role": ["neighbour" if z in neighbours else "market" for z in zones]}
        ),
        lines=pd.DataFrame(rows, columns=None if rows else ["line", "from", "to", "kind", "forward"]),
        generators=pd.DataFrame(generators, columns=["generator", "zone", "capacity", "cost"]),
        **{name: pd.DataFrame(table, index=times) for name, table in series.items()},
        **more,
    )


def order_market(orders, lines=(), **more):
    """`orders` are (hour, zone, side, price, quantity), and `lines` are as for `market`."""
    table = pd.DataFrame(orders, columns=["time", "zone", "side", "price", "quantity"])
    table["time"] = pd.Timestamp("2024-01-01", tz="UTC") + pd.to_timedelta(table["time"], unit="h")
    grid = market([], dict.fromkeys(table["zone"], 0), lines)
    return Case(name="orders", zones=grid.zones, lines=grid.lines, orders=table, **more)


def replayed_pair():
    """DK1 and NO2 on the day before Skagerrak's real factor and on its first. DK1 has no price in hour 5."""
    times = pd.date_range("2021-02-16 23:00", periods=48, freq="h", tz="UTC")
    prices = pd.DataFrame({"DK1": 40.0, "NO2": np.repeat([40, 41.19], 24)}, times)
    prices.iloc[5, 0] = np.nan
    flows = pd.DataFrame({"Skagerrak": np.tile([1000.0, 1000, 1000, 1600, 300, 0], 8)}, times)
    flows.iloc[30] = 1000
    grid = market([], {"DK1": 0}, [("Skagerrak", "DK1", "NO2", 1700, {"a": 2e-5, "c": 8, "alpha": 0.016})])
    return replay_of(grid, prices, flows, name="pair")


def random_market(seed, negative=False, hours=6):
    """Round numbers and repeated values, so that ties are the rule."""
    rng = np.random.default_rng(seed)
    zones = list("ABCDE"[: rng.integers(2, 6)])
    costs = [-20, -20, -5, 0, 10, 30] if negative else [10, 10, 20, 30, 30, 45]
    offers = [
        (rng.choice(zones), rng.choice([50, 100, 300]), rng.choice(costs)) for _ in range(rng.integers(2, 9))
    ]
    lines = []
    for i in range(rng.integers(1, 7)):
        a, b = rng.choice(zones, 2, replace=False)
        rest = {
            "kind": rng.choice(["ac", "hvdc"]),
            "backward": rng.choice([0, 60, 150]),
            "a": rng.choice([0, 1e-4, 1e-4, 3e-4]),
            "b": rng.choice([0, 0, 0.005]),
            "c": rng.choice([0, 0, 1.0]),
            "alpha": rng.choice([0.01, 0.03, 0.03]),
        }
        lines.append((f"L{i}", a, b, rng.choice([60, 100, 200]), rest))
    return market(
        offers,
        {zone: rng.choice([0, 20, 50, 100, 150], hours) for zone in zones},
        lines,
        wind={zones[0]: rng.choice([0, 50, 400] if negative else [0, 10], hours)},
        forward={"L0": rng.choice([0, 45, 120], hours)},
    )


def with_random_limits(case, seed, round_numbers=True, least=0):
    """A few limits on lines and zones: timeless, replaced in some steps, or only in some steps."""
    rng, rows = np.random.default_rng(seed), []
    names = [*case.lines.index, *case.market_zones]
    for number in range(rng.integers(1, 5)):
        times = [time for time in case.times if rng.random() < rng.choice([0, 0.5])]
        for time in [pd.NaT] * (number == 0 or rng.random() < 0.6) + times:
            chosen = rng.choice(names, rng.integers(1, 4), replace=False)
            if round_numbers:
                weights, most = (
                    rng.choice([-1, -0.5, 0.5, 1, 1], len(chosen)),
                    rng.choice([least, 20, 60, 100]),
                )
            else:
                weights, most = rng.uniform(-1, 1, len(chosen)), rng.uniform(least, 60)
            row = {"limit": f"limit {number}", "max": most, "time": time}
            rows.append(row | dict(zip(chosen.tolist(), weights, strict=True)))
    return replace(case, limits=pd.DataFrame(rows).sample(frac=1, random_state=seed))


def odd_market(seed):
    """Tiny, idle and dead lines, and zones with no load or no supply."""
    rng, case = np.random.default_rng(seed), random_market(seed, hours=4)
    lines, count = case.lines, len(case.lines)
    return replace(
        case,
        lines=lines.assign(
            forward=rng.choice([0, 0.2, 7, 200], count),
            backward=rng.choice([0, 0.2, 200], count),
            c=rng.choice([0, 0.01, 2], count),
        ),
        load=case.load * rng.choice([0, 0.001, 1], case.load.shape[1]),
        wind=case.wind * rng.integers(2),
        forward=case.forward * rng.choice([0, 0.01, 1]),
    )


def cleared(case, scenario, rows=None, **rules):
    """As `model.clear`, less the cache and the check of the case, which costs more than a small clearing."""
    return shared_engine(cache=False).clear(case, Settings(scenario, **rules), rows)


def first_days(case, days):
    """The start of a case, for tests that need several blocks but not a year."""
    return replace(case, **{name: getattr(case, name).iloc[: 24 * days] for name in SERIES})
