"""The hour that a lesson links to shows what the lesson says, when cleared as the link asks."""

import time
from dataclasses import replace

import numpy as np
import pytest
from pytest import approx

from model import change
from model.files.demo import demo_case
from model.teaching.lessons.quantities import burned
from model.teaching.lessons.search import SEARCHES, Pending, search
from tests.markets import market


def found(engine, case, kind):
    while True:
        try:
            return search(engine, case, kind)
        except Pending:
            time.sleep(0.05)


@pytest.fixture(scope="module", params=["demo", "2017"])
def hour(request, engine):
    case = demo_case() if request.param == "demo" else request.getfixturevalue("nordic")

    def hour(kind):
        finding = found(engine, case, kind)
        linked = change(case, finding.change or "none")
        return finding, *(engine.clear(linked, settings, [finding.row]) for settings in finding.settings)

    return hour


def gap(results, line):
    start, end = results.case.lines.loc[line, ["from", "to"]]
    return abs(results.price[start] - results.price[end]).item()


def test_the_hours_of_one_line_or_zone_show_their_lessons(hour):
    finding, results = hour("one-price")
    assert f"{results.price[finding.focus['zone']].item():.2f} €/MWh" in finding.sentence
    finding, results = hour("congestion")
    line = finding.focus["line"]
    assert results.congested[line].item() and f"{results.rent[line].item():,.0f} €" in finding.sentence
    finding, results = hour("unpaid-loss")
    line = finding.focus["line"]
    assert gap(results, line) < 0.005 and results.physical_loss[line].item() > 10
    finding, results = hour("idle-cable")
    line = finding.focus["line"]
    assert results.flow[line].item() == approx(0) and gap(results, line) > 0.1


def test_the_hours_to_compare_show_their_lessons(hour):
    finding, linear, piecewise = hour("shared-flow")
    idle = finding.sentence.partition("none on ")[2].partition(".")[0]
    assert linear.flow[idle].item() == approx(0) and abs(piecewise.flow[idle].item()) > 100
    _, before, after = hour("detour")
    more = {name: after.totals[name] - before.totals[name] for name in ("hvdc_loss_gwh", "ac_loss_gwh")}
    assert more["ac_loss_gwh"] > -more["hvdc_loss_gwh"] > 0
    finding, atc, flow_based = hour("flow-based")
    assert f"{(atc.cost - flow_based.cost).item():,.0f} € less" in finding.sentence


def test_negative_prices_take_a_stated_what_if(hour, engine):
    finding, results = hour("burning")
    assert finding.change and "wind tripled" in finding.sentence
    assert results.method.item() == "milp" and results.price.min(axis=None) < 0
    assert burned(results).abs().max(axis=None) < 1e-4
    relaxed = engine.clear(results.case, replace(results.settings, relaxed=True), results.rows)
    assert f"{burned(relaxed).sum(axis=None):.1f} MW" in finding.sentence


def test_an_example_outside_the_sample_is_found(engine):
    load = np.full(300, 50)
    load[1] = 150
    case = market([("A", 500, 10), ("B", 500, 30)], {"B": load}, [("L", "A", "B", 100)])
    assert found(engine, case, "congestion").row == 1


def test_a_case_without_an_example_says_so(engine):
    case = market([("A", 500, 10)], {"A": 100})
    rows = {kind: found(engine, case, kind).row for kind in SEARCHES}
    assert rows == dict.fromkeys(SEARCHES) | {"one-price": 0}
