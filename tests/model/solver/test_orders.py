"""Order books, by hand, against the market of plants and load that they spell out, and on Italy's."""

from dataclasses import replace

import numpy as np
import pandas as pd
import pytest
from hypothesis import given, settings
from hypothesis import strategies as st
from pytest import approx

from model import Case, change, clear, gains, study
from model.case.replay import replay_of
from model.case.scenario import PRESETS
from tests import manual_tables, needs
from tests.markets import cleared, market, order_market, random_market
from tests.needs import outside_data

SELLERS = [(0, "A", "sell", 10, 50), (0, "A", "sell", 30, 50)]


@pytest.mark.parametrize(
    ("buyers", "price", "volume", "welfare"),
    [
        ([(40, 70)], 30, 70, 50 * 30 + 20 * 10),
        ([(20, 70)], 20, 50, 50 * 10),
        ([(30, 70)], 30, 70, 50 * 20),  # sellers and buyers at one price trade as much as they can
        ([(5, 70)], 10, 0, 0),
        ([(90, 70), (60, 70)], 60, 100, 70 * 90 + 30 * 60 - 2000),
    ],
)
def test_the_price_is_where_the_curves_cross(buyers, price, volume, welfare):
    r = clear(order_market(SELLERS + [(0, "A", "buy", *each) for each in buyers]))
    assert (r.price["A"].item(), r.generation["A"].item(), r.load["A"].item()) == (price, volume, volume)
    assert r.cost.item() == -welfare


def test_coupling_gives_buyers_and_sellers_their_surplus():
    orders = [*SELLERS, (0, "B", "buy", 80, 70), (0, "B", "sell", 60, 100)]
    apart, coupled = (clear(order_market(orders, [("L", "A", "B", mw)])) for mw in (0, 500))
    table = gains(apart, coupled)
    assert table.loc["B", "consumers"] == 70 * (60 - 30)
    assert table.loc["A", "generators"] == 50 * (30 - 10)
    assert table["total"].sum() == (apart.cost - coupled.cost).item()


def test_orders_clear_beside_plants_and_load():
    case = market([("A", 100, 20)], {"A": [60, 60]})
    orders = order_market([(0, "A", "sell", 5, 10), (1, "A", "buy", 25, 90)]).orders
    r = clear(replace(case, orders=orders))
    assert (r.price["A"].tolist(), r.load["A"].tolist()) == ([20, 25], [60, 100])
    assert [r.dispatch(row).item() for row in (0, 1)] == [50, 100]


def test_an_order_book_has_no_generator_to_dispatch():
    assert clear(order_market([(0, "A", "sell", 5, 10), (0, "A", "buy", 25, 90)])).dispatch(0).empty


def as_orders(case):
    rows = []
    for row, time in enumerate(case.times):
        rows += [(time, g.zone, "sell", g.cost, g.capacity) for g in case.generators.itertuples()]
        rows += [(time, zone, "buy", case.price_cap, mw) for zone, mw in case.load.iloc[row].items()]
        rows += [(time, zone, "sell", case.price_floor, mw) for zone, mw in case.wind.iloc[row].items()]
    orders = pd.DataFrame(rows, columns=["time", "zone", "side", "price", "quantity"])
    return Case(name="orders", zones=case.zones, lines=case.lines, forward=case.forward, orders=orders)


@settings(max_examples=needs.examples(20))
@given(st.integers(0, 10**6), st.sampled_from(PRESETS), st.booleans())
def test_plants_and_load_written_as_orders_clear_alike(seed, scenario, negative):
    plants = random_market(seed, negative, hours=3)
    plants = replace(plants, lines=plants.lines.assign(c=0.0))
    books = as_orders(plants)
    a, b = (cleared(case, scenario, scope="none") for case in (plants, books))
    offset = 3000 * plants.load.sum(axis=1) + 500 * plants.wind.sum(axis=1)
    assert (b.cost + offset).tolist() == approx(a.cost.tolist(), abs=0.01)
    by_lp = (a.method == "lp") & (b.method == "lp")
    assert b.price[by_lp].to_numpy() == approx(a.price[by_lp].to_numpy(), abs=1e-4)
    assert (b.generation + b.shed).to_numpy() == approx((b.load + b.net_export + b.loss).to_numpy(), abs=1e-5)

    # Neither the order of the rows nor the other hours of its block have a say in an hour.
    shuffled = replace(books, orders=books.orders.sample(frac=1, random_state=seed))
    alone = cleared(shuffled, scenario, scope="none", rows=[1])
    for name in ("price", "generation", "load"):
        if by_lp.iloc[1]:
            assert getattr(alone, name).iloc[0].tolist() == approx(
                getattr(b, name).iloc[1].tolist(), abs=1e-4
            )


@pytest.fixture(scope="module")
def italy():
    tables = {
        path.name.split(".")[0]: pd.read_csv(path)
        for path in outside_data("order-books/italy-2025-04").glob("*.csv.gz")
    }
    for table in tables.values():
        table["time"] = pd.to_datetime(table["timestamp"], utc=True)
    orders = tables["bid-curves"].rename(columns={"price_eur_per_mwh": "price", "quantity_mwh": "quantity"})
    orders = orders.assign(side=orders["side"].map({"supply": "sell", "demand": "buy"}))
    inside, limits = sorted(set(orders["zone"])), tables["transfer-capacities"]
    limits = limits[limits["from_zone"].isin(inside) | limits["to_zone"].isin(inside)]
    lines = limits.groupby("id")[["from_zone", "to_zone"]].first().set_axis(["from", "to"], axis=1)
    case = Case(
        name="italy",
        zones=pd.DataFrame({"zone": sorted({*lines["from"], *lines["to"]})}),
        lines=lines.assign(kind="ac", forward=0.0),
        orders=orders[["time", "zone", "side", "price", "quantity"]],
        forward=limits.pivot(index="time", columns="id", values="max_flow_mwh"),
        backward=-limits.pivot(index="time", columns="id", values="min_flow_mwh"),
        price_cap=4000,
    )
    prices = tables["published-prices"].pivot(index="time", columns="zone", values="price_eur_per_mwh")
    return case, inside, prices, tables["published-exchanges"]


def test_italy_clears_at_its_published_prices_with_open_borders(italy):
    case, inside, prices, _ = italy
    abroad = prices[sorted(set(case.zones.index) - set(inside))].stack().rename("price").reset_index()
    free = [abroad.assign(side=side, quantity=1e5) for side in ("sell", "buy")]
    cleared = clear(replace(case, orders=pd.concat([case.orders, *free])))
    assert cleared.price[inside].to_numpy() == approx(prices[inside].to_numpy(), abs=0.005)


@pytest.fixture(scope="module")
def borders_held(italy):
    case, inside, _, exchanges = italy
    export = exchanges.pivot_table("exchange_mwh", "time", "zone", "sum").reindex(
        columns=inside, fill_value=0
    )
    lines = case.lines[case.lines[["from", "to"]].isin(inside).all(axis=1)]
    limits = {way: getattr(case, way)[lines.index] for way in ("forward", "backward")}
    return replace(case, zones=case.zones.loc[inside], lines=lines, load=export, **limits)


def test_italys_published_prices_lie_within_a_megawatt_with_its_borders_held(italy, borders_held):
    (_, inside, prices, _), home = italy, borders_held
    less, same, more = (clear(replace(home, load=home.load + mw)).price.to_numpy() for mw in (-1, 0, 1))
    published = prices[inside].to_numpy()
    assert ((less - 0.005 <= published) & (published <= more + 0.005)).all()
    assert np.isclose(same, published, atol=0.005).mean() > 0.8


def test_the_true_saving_of_italys_order_books_lies_within_a_replays_range(borders_held):
    full = np.maximum(borders_held.forward.max(), borders_held.backward.max())
    books = replace(borders_held, lines=borders_held.lines.assign(a=0.03 / full))  # 3% lost when full
    scenarios = ["none", "all-piecewise", "all-linear"]
    true = study(books, scenarios)
    replay = replay_of(books, true.reference.price.round(2), true.reference.flow, name="replayed")
    studies = [true, *(study(change(replay, f"slope=x{times}"), scenarios) for times in (1, 4, 0.25))]
    for scenario in scenarios[1:]:
        savings_keur = [1e3 * each.table.loc[scenario, "balanced_saving_meur"] for each in studies]
        assert savings_keur == manual_tables.row("explanation/replay-method.md", f"`{scenario}`")
        really, _, steep, flat = savings_keur
        assert steep < really < flat
