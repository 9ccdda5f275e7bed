"""The hour that a lesson links to shows what the lesson says, when cleared as the link asks."""

import time
from dataclasses import replace

import numpy as np
import pandas as pd
import pytest
from pytest import approx

from dashboard.components import ranges
from model import change
from model.case.replay import replay_of
from model.explain.hour import Hour
from model.explain.lines import explain_line
from model.files.demo import demo_case
from model.results.savings import Saving
from model.teaching.lessons.quantities import burned, rise
from model.teaching.lessons.search import SEARCHES, Pending, overall, search
from tests.markets import market


def found(engine, case, kind, ask=search):
    while True:
        try:
            return ask(engine, case, kind)
        except Pending:
            time.sleep(0.05)


@pytest.fixture(scope="module", params=["demo", "2017"])
def hour(request, engine):
    case = demo_case() if request.param == "demo" else request.getfixturevalue("nordic")

    def hour(kind):
        example = found(engine, case, kind)
        linked = change(case, example.change or "none")
        return example, *(engine.clear(linked, settings, [example.row]) for settings in example.settings)

    return hour


def gap(results, line):
    start, end = results.case.lines.loc[line, ["from", "to"]]
    return abs(results.price[start] - results.price[end]).item()


def shown(results, line):
    """The gap in the line's detail on the map."""
    return f"{explain_line(Hour(results, results.rows[0]), line).gap.in_cents().total:.2f} €/MWh"


def test_the_hours_of_one_line_or_zone_show_their_lessons(hour, engine):
    example, results = hour("one-price")
    assert f"{results.price[example.focus['zone']].item():.2f} €/MWh" in example.sentence
    example, results = hour("congestion")
    line = example.focus["line"]
    assert shown(results, line) in example.sentence
    assert results.congested[line].item() and f"{results.rent[line].item():,.0f} €" in example.sentence
    example, results = hour("unpaid-loss")
    line = example.focus["line"]
    assert gap(results, line) < 0.005 and results.physical_loss[line].item() > 10
    example, results = hour("idle-cable")
    line = example.focus["line"]
    assert results.flow[line].item() == approx(0) and gap(results, line) > 0.1
    assert shown(results, line) in example.sentence
    example, results = hour("turned-flow")
    line = example.focus["line"]
    before = engine.clear(results.case, results.settings, [example.row - 24])
    assert (
        before.flow[line].item() * rise(results)[line].item() < 0 and shown(results, line) in example.sentence
    )


def test_the_hours_to_compare_show_their_lessons(hour):
    example, linear, piecewise = hour("shared-flow")
    idle = example.sentence.partition("none on ")[2].partition(".")[0]
    assert linear.flow[idle].item() == approx(0) and abs(piecewise.flow[idle].item()) > 100
    example, before, after = hour("detour")
    assert all(f"{each.physical_loss.sum(axis=None):,.1f}" in example.sentence for each in (before, after))
    more = {name: after.totals[name] - before.totals[name] for name in ("hvdc_loss_gwh", "ac_loss_gwh")}
    assert more["ac_loss_gwh"] > -more["hvdc_loss_gwh"] > 0
    example, atc, flow_based = hour("flow-based")
    headline = ranges.verdict(Saving.of({"A": atc, "B": flow_based}, "A", "B"), "")
    assert headline.partition(" than")[0].removeprefix("B") in example.sentence and "less" in example.sentence


def test_a_chosen_hour_is_not_passed_off_as_the_year(engine):
    """In the first hour flow-based coupling lifts a tight ATC. In the second the ATC is the looser limit."""
    case = market([("A", 500, 10), ("B", 500, 30)], {"B": [150, 400]}, [("L", "A", "B", 100)])
    ptdf = pd.DataFrame({"limit": [150.0], "A": [1.0], "B": [0.0]}, pd.Index(["L"], name="line"))
    forward = pd.DataFrame({"L": [100, 400]}, case.times)
    case = replace(case, lines=case.lines.assign(kind="ac"), ptdf=ptdf, forward=forward)
    sentence = found(engine, case, "flow-based").sentence
    assert "1,000\u00a0€ less" in sentence
    assert sentence.endswith("different limits: L then carries 150 MW, where its ATC is 100.")
    assert found(engine, case, "flow-based", overall).startswith(
        "Over all 2 hours it costs about 4,000\u00a0€ more, as its limits are the PTDF’s and not the ATCs."
    )
    assert found(engine, case, "congestion", overall) is None


def test_negative_prices_take_a_stated_what_if(hour, engine):
    example, results = hour("burning")
    assert example.change and "wind tripled" in example.sentence
    assert results.method.item() == "milp" and results.price.min(axis=None) < 0
    assert burned(results).abs().max(axis=None) < 1e-4
    relaxed = engine.clear(results.case, replace(results.settings, relaxed=True), results.rows)
    assert f"{burned(relaxed).sum(axis=None):.1f} MW" in example.sentence


def test_an_example_outside_the_sample_is_found(engine):
    load = np.full(300, 50)
    load[1] = 150
    case = market([("A", 500, 10), ("B", 500, 30)], {"B": load}, [("L", "A", "B", 100)])
    assert found(engine, case, "congestion").row == 1


def test_a_bid_that_sets_a_price_is_found(engine):
    case = market([("A", 100, 10), ("A", 500, 90)], {"A": [20, 70, 120]})
    orders = pd.DataFrame({"time": case.times, "zone": "A", "side": "buy", "price": 40.0, "quantity": 50.0})
    example = found(engine, replace(case, orders=orders), "bid-price")
    assert example.row == 1 and "40.00 €/MWh" in example.sentence


def test_a_replay_is_searched_past_the_prices_that_it_lacks(engine):
    grid = market([], {"A": np.zeros(26)}, [("L", "A", "B", 100)])
    prices = pd.DataFrame({"A": [30.0] * 25 + [50], "B": [40.0] * 24 + [np.nan, 40]}, grid.times)
    flows = pd.DataFrame({"L": [100.0] * 25 + [-100]}, grid.times)
    example = found(engine, replay_of(grid, prices, flows, name="replay"), "turned-flow")
    assert example.row == 25 and "10.00 €/MWh" in example.sentence


def test_a_case_without_an_example_says_so(engine):
    case = market([("A", 500, 10)], {"A": 100})
    rows = {kind: found(engine, case, kind).row for kind in SEARCHES}
    assert rows == dict.fromkeys(SEARCHES) | {"one-price": 0}


def test_a_replay_is_searched_for_burning_where_its_prices_were_lowest(engine):
    times = pd.date_range("2020-07-05", periods=48, freq="h", tz="UTC")
    grid = market([], {"A": 0}, [("L", "A", "B", 200, {"alpha": 0.03})])

    def burning(lowest):
        prices = pd.DataFrame(30.0, times, ["A", "B"])
        prices.iloc[40] = lowest
        flows = pd.DataFrame({"L": np.resize([-200.0, 200, 0], 48)}, times)
        return found(engine, replay_of(grid, prices, flows, name="replay"), "burning")

    assert burning(-20).row == 40
    assert burning(5).sentence == "Its hours with the lowest prices burn no power."
