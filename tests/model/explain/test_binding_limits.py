"""Prices and flows explained where the case's limits bind."""

import io
from dataclasses import replace

import pandas as pd
from pytest import approx

from model import change, clear, study, why
from model.explain.hour import Hour
from model.explain.limits import limit_sentences
from model.explain.zones import explain_zone
from model.files.exports.workbook import workbook
from tests.limited_markets import limited
from tests.markets import cleared, market, random_market, replayed_pair

OFFERS = [("A", 500, 20), ("B", 500, 50)]
LINK = [("AB", "A", "B", 300)]


def with_limits(case, *rows):
    return replace(case, limits=pd.DataFrame(rows))


def test_a_line_under_a_limit_is_held_by_it_and_its_gap_is_the_limit_s():
    results = clear(with_limits(market(OFFERS, {"B": 200}, LINK), {"limit": "Cut", "max": 40, "AB": 0.5}))
    words = why(results, 0, line="AB")
    assert words.startswith(
        "AB is held by the limit “Cut”: it carries 80 MW from A to B, within its capacity"
    )
    assert "0.00 for losses, 0.00 for congestion and 30.00 for the limit “Cut”" in words
    assert "shadow price of 60.00: each MW sent puts 0.5 MW on it, which adds 30.00" in words
    assert "the limit “Cut” binds" in why(results, 0, zone="B")


def test_a_line_under_a_limit_that_costs_nothing_is_not_called_free():
    case = market(OFFERS, {"B": 200}, [*LINK, ("Other", "A", "B", 300)])
    results = clear(with_limits(case, {"limit": "Cut", "max": 80, "AB": 1}))
    assert "held by the limit “Cut”: it carries 80 MW from A to B, and more would gain" in why(
        results, 0, line="AB"
    )
    assert "is reached, but does not bind" in limit_sentences(Hour(results, 0), "Cut")[0]


def test_a_price_between_two_offers_is_called_a_blend():
    case = market(OFFERS, {"C": 200}, [("AC", "A", "C", 300), ("BC", "B", "C", 300)])
    words = why(clear(with_limits(case, {"limit": "Cut", "max": 30, "A": 0.5, "B": -0.5})), 0, zone="C")
    assert words.startswith("No single offer sets C’s price of 35.00 €/MWh: a limit binds, so it is a blend")
    assert "20.00 + 15.00 for “Cut” = 35.00" in words


def test_a_price_passes_unchanged_through_a_zone_whose_import_is_limited():
    case = market(OFFERS, {"B": 200, "C": 50}, [*LINK, ("BC", "B", "C", 300)])
    words = why(clear(with_limits(case, {"limit": "Import", "max": 100, "B": -1})), 0, zone="C")
    assert words.startswith("C’s price of 20.00 €/MWh is set by “g00” in A") and "arrives unchanged" in words


def test_an_offer_that_is_said_to_set_a_price_is_the_only_one_that_serves_more_load():
    told = 0
    for seed in range(8):
        case = limited(random_market(seed, hours=2), seed)
        apart = pd.Series(range(len(case.generators)), case.generators.index) / 7  # so that no offers tie
        case = replace(case, generators=case.generators.assign(cost=case.generators["cost"] + apart))
        case = replace(case, load=case.load + 1.37)
        before = cleared(case, "none", [0], scope="none")
        for zone in case.market_zones:
            facts = explain_zone(Hour(before, 0), zone)
            if (
                facts.hour.limits_on(zone)
                and not facts.blend
                and facts.setter
                and facts.setter.name in case.generators.index
            ):
                more = replace(case, load=case.load.assign(**{zone: case.load[zone] + 0.01}))
                moved = cleared(more, "none", [0], scope="none").dispatch(0) - before.dispatch(0)
                assert moved[moved.abs() > 1e-5].to_dict() == approx({facts.setter.name: 0.01}, abs=1e-5)
                told += 1
    assert told > 3


def test_a_replay_s_gap_has_a_part_for_a_limit():
    case = with_limits(replayed_pair(), {"limit": "Cut", "max": 500, "Skagerrak": 1})
    results = clear(case, "in-force")
    for hour in (2, 30):
        gap = results.price.iloc[hour].round(2).diff().iloc[1]
        words = why(results, hour, line="Skagerrak")
        assert (
            "is held by the limit “Cut”" in words
            and f"a gap of {gap:.2f}" in words
            and "leaves" not in words.replace("leaves prices", "")
        )
        assert "the limit “Cut” binds" in why(results, hour, zone="DK1")
    assert "Cut" not in why(results, 5, zone="DK1")


def test_a_limit_on_a_neighbour_s_line_is_part_of_the_price_that_it_sets():
    lines = [("AN", "A", "N", 500), ("BM", "B", "M", 500)]
    more = {"neighbours": ["N", "M"], "exchanges": {"AN": 150, "BM": 150}}
    case = market([("A", 300, 20), ("B", 900, 20)], {"A": 100, "B": 100}, lines, **more)
    case = with_limits(case, {"limit": "Export", "max": -300, "AN": -1, "BM": -1})
    results = clear(change(case, "trade,load=x2"))
    assert "held by the limit “Export”" in why(results, 0, line="AN")
    words, shadow_price = why(results, 0, zone="A"), results.limits["shadow_price"].item()
    assert "it is a blend" in words and "N, whose trade with A" in words
    assert f"with a shadow price of {shadow_price:.2f}" in words and shadow_price > 0.1


def test_the_workbook_says_how_often_each_limit_binds_and_what_it_is_worth():
    case = market(OFFERS, {"B": [200, 50, 200, 200]}, LINK, step="15min")
    case = with_limits(case, {"limit": "Cut", "max": 80, "AB": 1}, {"limit": "=Loose", "max": 900, "B": -1})
    sheet = pd.read_excel(
        io.BytesIO(workbook(study(case, ["none"]))), "Limits", engine="calamine", index_col="Limit"
    )
    assert sheet.loc["Cut"].tolist()[1:] == approx([1, 0.75, 30, 22.5])
    assert sheet.loc["=Loose", ["Binding (h)", "Saved by one MW more (€)"]].tolist() == [0, 0]
    wider = with_limits(case, {"limit": "Cut", "max": 81, "AB": 1})
    assert clear(case).cost.sum() - clear(wider).cost.sum() == approx(22.5)
