"""The charts beside the map, on awkward markets."""

import json
import re
from dataclasses import replace

import plotly.graph_objects as go
import pytest
from pytest import approx

import model
from dashboard.components.markup import markup
from dashboard.figures.canvas import Canvas
from dashboard.figures.map import Item
from dashboard.figures.map.reading import Reading
from dashboard.figures.strip import day_strip
from dashboard.figures.supply_demand import PriceStep, step_curve
from dashboard.pages.hour.days import day_rows
from dashboard.pages.hour.detail import detail
from model.files.demo import demo_case
from tests.markets import market, random_market

CASES = [
    market([("A", 100, 20)], {"A": 50}),
    market([("<i>A", 10, 20)], {"<i>A": 50, "B": 5}, [("<i>L", "<i>A", "B", 1e9)]),
    *(random_market(seed, negative=True, hours=2) for seed in range(4)),
]


@pytest.mark.parametrize("case", CASES)
def test_every_detail_draws_and_its_balance_closes(case):
    results = model.clear(case, "all-piecewise", cache=False)
    items = [Item("zone", zone) for zone in case.market_zones] + [
        Item("line", each) for each in case.lines.index
    ]
    go.Figure(day_strip(results, None).figure)
    for item in items:
        about, strip = detail(Reading(results, 0), item), day_strip(results, item)
        assert "<i>" not in markup([about.words, about.numbers]) + json.dumps([about.figure, strip.figure])
        if item in (items[0], items[-1]):
            go.Figure(about.figure), go.Figure(strip.figure)  # Plotly refuses any unknown property
        if item.kind == "zone":
            sides = [re.findall("<dd>(.*?)</dd>", markup(side).replace("−", "-")) for side in about.numbers]
            (*coming, total), (*going, again) = ([int(mw.replace(",", "")) for mw in side] for side in sides)
            assert sum(coming) == total == again == sum(going)


def test_the_clearing_point_is_where_accepted_offers_end():
    case = market([("A", 100, 10), ("A", 100, 30), ("A", 100, 50)], {"A": 190}, wind={"A": 40})
    case = replace(
        case, generators=case.generators.assign(minimum=[0, 0, 20.0], technology=["Hydro", "Coal", "Gas"])
    )
    data = detail(Reading(model.clear(case), 0), Item("zone", "A")).figure["data"]
    bars = {bar["name"]: list(zip(bar["width"], bar["marker"]["opacity"], strict=True)) for bar in data[:4]}
    solid = {name: sum(mw for mw, opacity in parts if opacity == 1) for name, parts in bars.items()}
    assert solid == approx({"Wind": 40, "Gas": 20, "Hydro": 100, "Coal": 30})
    assert (data[-1]["x"], data[-1]["y"]) == ([approx(190)], [approx(30)])


def test_imports_shift_a_supply_curve_and_the_sellers_surplus_with_it():
    canvas, offers = Canvas(), [PriceStep(10, 100, accepted=100), PriceStep(30, 100, accepted=40)]
    step_curve(canvas, offers, "#000000", "Supply", start_mw=50, shaded_to=30)
    surplus, curve = canvas.data
    assert (curve["x"], curve["y"]) == ([50, 150, 150, 250], [10, 10, 30, 30])
    assert (min(surplus["x"]), max(surplus["x"])) == (50, 190)


def test_a_day_follows_the_local_clock():
    case = demo_case()
    assert [len(day_rows(case, row)) for row in (0, 2020, 7230, 8759)] == [24, 23, 25, 24]
