"""Prices explained from the observed one, from buyers and sellers, and from a neighbour's curve."""

import re

import numpy as np
import pytest
from pytest import approx

from dashboard.figures.supply_demand import orders_figure
from model import change, clear, why
from model.explain.hour import Hour
from model.explain.replayed import replayed
from model.explain.zones import explain_zone
from tests.markets import market, order_market, replayed_pair

BOOK = [
    *((0, "A", "sell", price, 100) for price in (10, 20, 60)),
    *((0, "A", "buy", price, 50) for price in (90, 5)),
    *((0, "B", "buy", price, 80) for price in (70, 40)),
]


def test_a_replayed_price_is_the_observed_one_and_what_its_slope_adds():
    case = replayed_pair()
    assert "by construction" in why(clear(case, "in-force"), 30, zone="DK1")
    results = clear(case, "hvdc-linear")
    facts = replayed(Hour(results, 2), "DK1")
    assert facts.price - 40 == approx(facts.slope * facts.moved_mw, rel=0.3)
    words = why(results, 2, zone="DK1")
    less = float(re.search(r"net export is (\S+) MW less over Skagerrak", words)[1])
    assert facts.moved_mw < -1 and less == approx(-facts.moved_mw, abs=5)
    assert (
        f"is the observed 40.00, less {40 - round(facts.price, 2):.2f}" in words
        and "45% for each GW" in words
    )
    assert "The observed flow was 1,000 MW" in why(results, 2, line="Skagerrak")


def test_what_a_what_if_made_is_not_called_observed():
    case = change(replayed_pair(), "capacity:Skagerrak=100", "line:DK1:NO2=50")
    results = clear(case, "in-force")
    assert "is congested" in (words := why(results, 30, line="Skagerrak")) and "capacity is read" not in words
    assert "observed" not in why(results, 30, line="New DK1-NO2")


def test_what_a_replay_left_out_and_the_sending_end_are_named():
    results = clear(replayed_pair(), "in-force")
    assert "no observed price" in why(results, 5, zone="DK1")
    assert "left out of this step" in why(results, 5, line="Skagerrak")
    assert "at the sending end, as 1,000 MW" in why(results, 30, line="Skagerrak")


@pytest.mark.parametrize(
    ("capacity", "zone", "words"),
    [
        (100, "A", "sellers in A, who ask 20.00. They sell 50 MW of the 100 MW"),
        (100, "B", "buyers in B, who bid 40.00. They buy 20 MW of the 80 MW"),
        (500, "A", "buyers in B, who bid 40.00. They buy 70 MW of the 80 MW"),
    ],
)
def test_buyers_and_sellers_set_prices_where_their_curves_cross(capacity, zone, words):
    results = clear(order_market(BOOK, [("AB", "A", "B", capacity)]))
    assert words in why(results, 0, zone=zone)
    hour = Hour(results, 0)
    facts = explain_zone(hour, zone)
    *curves, _, point = orders_figure(facts, 0, hour["net_export"][zone], (-500, 3000))["data"]
    for curve in curves:  # the price lies on each, or on its riser there
        left, right = np.searchsorted(curve["x"], point["x"][0] + np.array([-0.01, 0.01])) - 1
        ends = curve["y"][left], curve["y"][right]
        assert min(ends) - 1e-6 <= facts.price <= max(ends) + 1e-6


def test_a_neighbour_that_answers_to_price_can_set_it():
    lines = [("AN", "A", "N", 500)]
    case = market([("A", 300, 20)], {"A": 100}, lines, neighbours=["N"], exchanges={"AN": 150})
    results = clear(change(case, "trade,load=x2"))
    assert "is set by N, whose trade with A over AN answers to price" in why(results, 0, zone="A")
    assert "along an assumed slope, from 150 MW" in why(results, 0, line="AN")
