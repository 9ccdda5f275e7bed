"""Stored cases that use all that format 2 added. Their figures can be worked out by hand."""

import pytest
from pytest import approx

import model


def test_an_order_book_opens_whole_and_clears_as_it_did(stored):
    case = model.load_case(stored / "format-2/orders")
    assert (len(case.orders), case.price_cap) == (6, 4000)
    results = model.clear(case)
    assert results.price.to_numpy().tolist() == [[10, 10], [20.5, 60]]
    assert results.load["B"].tolist() == [70, 120]


@pytest.mark.parametrize("name", ["replay.zip", "replay.xlsx"])
def test_a_replay_opens_whole_and_gives_back_what_was_observed(stored, name):
    case = model.load_case(stored / "format-2" / name)
    assert (case.replay, case.zones["slope"].tolist()) == (True, [45, 7])
    assert case.left_out.startswith("DK2 had no price")
    reference = model.study(case).results["in-force"]
    assert reference.price["DK1"].tolist() == approx([30, 29.13], abs=0.01)
    assert reference.lines["scheduled_flow"].tolist() == approx([900, 700], abs=0.5)
    assert reference.market_loss["Skagerrak"].tolist() == approx([2e-5 * 900**2 + 8, 0.029 * 700], abs=0.05)
