"""The map's table, remarks and explanations say the same of one hour."""

import re
from dataclasses import replace

import pandas as pd
import pytest

from dashboard.components.markup import markup
from dashboard.figures.map import Item, hour_picture
from dashboard.figures.map.reading import Reading
from dashboard.figures.strip import day_strip
from dashboard.pages.hour import panel, story
from dashboard.pages.hour.detail import detail
from model.explain import why
from model.explain.factor_effect import factor_effect
from tests.markets import cleared, market

LOSSY = {"alpha": 0.04}


@pytest.mark.parametrize(("load", "state"), [(40, "free"), (50, "full"), (60, "congested"), (0, "idle")])
def test_a_line_has_one_state_in_the_table_and_in_its_explanation(load, state):
    offers = [("A", 100, 10), ("B", 100, 10 if state == "full" else 30)]
    case = market(offers, {"A": [20], "B": [load]}, [("AB", "A", "B", 50)])
    reading = Reading(cleared(case, "none"), 0)
    assert re.findall(r">(\w+)</span>", panel.flows(reading))[-1] == state
    assert why(reading.results, reading.row, line="AB").startswith(f"AB is {state}")


def test_the_map_says_what_factors_changed_and_where_the_losses_went():
    lines = [
        ("Cable", "A", "B", 500, LOSSY | {"a": 1e-4}),
        ("Land", "A", "B", 500, LOSSY | {"kind": "ac", "a": 1e-4}),
    ]
    case = market([("A", 1000, 10)], {"A": [0], "B": [400]}, lines)
    before, after = cleared(case, "none"), Reading(cleared(case, "hvdc-linear"), 0)
    effect = factor_effect(after, before)
    assert "The lines lose 8." in markup(story.subtitle(Reading(before, 0)))
    assert effect.loss_change == pytest.approx({"hvdc": -4, "ac": 12}, rel=0.05)
    assert re.match(r"Loss factors raise the lines’ losses from 8\.\d to 16\.", story.headline(after, effect))
    assert re.search("HVDC.* less, but .*AC.* more", markup(story.subtitle(after, effect)))


def test_where_factors_move_no_flow_the_map_tells_of_the_price():
    case = market([("A", 1000, 49)], {"A": [0], "B": [400]}, [("AB", "A", "B", 500, LOSSY | {"a": 1e-4})])
    after = Reading(cleared(case, "hvdc-linear"), 0)
    effect = factor_effect(after, cleared(case, "none"))
    assert story.headline(after, effect) == "Loss factors raise B’s price by 2.00 €/MWh in this hour"


def under_limits(*rows):
    case = market([("A", 100, 10), ("B", 100, 30)], {"A": [20], "B": [60]}, [("AB", "A", "B", 50)])
    return Reading(cleared(replace(case, limits=pd.DataFrame(rows)), "none"), 0)


def test_a_limit_that_binds_is_named_wherever_its_line_is_shown():
    name, escaped = "<i>Import</i>", "&lt;i&gt;Import&lt;/i&gt;"
    slack = [{"limit": f"Cut {i}", "max": 45 + i, "AB": 1} for i in range(100)]
    reading = under_limits(*slack, {"limit": name, "max": 40, "B": -1})
    assert story.remarks(reading) == [
        f"The limit “{name}” binds at 40 MW, with a shadow price of 20.00 €/MWh."
    ]
    assert re.findall(r">(\w+)</span>", panel.flows(reading))[-1] == "limited"
    assert re.findall(r">([^<>]+)</button>", panel.limits(reading).split("<tbody>")[1])[:2] == [
        escaped,
        "Cut 0",
    ]
    picture = hour_picture(reading.results, 0)
    assert picture.trail.lines == ("AB",) and "held by a limit" in picture.arrows["AB"].hover
    gap = re.findall(r">([^<>]+)<", markup(detail(reading, Item("line", "AB")).numbers[0]))
    assert gap[-4:] == [escaped, "+20.00", "B", "30.00"]

    about = detail(reading, Item("limit", name))
    assert about.highlight == [Item("zone", "B"), Item("line", "AB")]
    assert about.figure["data"][0]["x"] == [40]
    assert "<i>" not in markup([about.words, about.numbers])


def test_a_limit_that_weighs_on_most_of_a_large_grid_marks_no_line():
    lines = [(f"L{i}", "A", "B", 50) for i in range(7)]
    case = market([("A", 100, 10), ("B", 100, 30)], {"B": [60]}, lines)
    results = cleared(replace(case, limits=pd.DataFrame([{"limit": "Export", "max": 40, "A": 1}])), "none")
    assert Reading(results, 0).binding_limits and hour_picture(results, 0).trail is None


def test_a_limit_of_one_step_has_its_maximum_drawn_across_that_step_alone():
    case = market([("A", 100, 10), ("B", 100, 30)], {"B": [60, 60, 60]}, [("AB", "A", "B", 50)])
    row = {"limit": "Cut", "max": 40, "AB": 1, "time": case.times[1]}
    results, chosen = cleared(replace(case, limits=pd.DataFrame([row])), "none"), Item("limit", "Cut")
    (bound,) = (trace for trace in day_strip(results, chosen).figure["data"] if trace["name"] == "Bound")
    assert [x for x, y in zip(bound["x"], bound["y"], strict=True) if y == 40] == [0.5, 1.5]
    assert "is not in force in this step" in markup(detail(Reading(results, 0), chosen).words)


def test_a_price_that_a_loss_factor_carries_below_the_floor_is_remarked_on():
    case = market([("B", 100, 30)], {"A": [0], "B": [40]}, [("AB", "A", "B", 99, LOSSY)], wind={"A": [200]})
    results = cleared(case, "all-linear")
    reading, remark = Reading(results, 0), "The price in B is below the floor of −500.00 €/MWh."
    assert reading["price"]["B"] == pytest.approx(-500 * 2.04 / 1.96)
    assert remark in " ".join(story.remarks(reading)) and remark in why(reading.results, 0, zone="B")
    assert "below the floor" not in why(reading.results, 0, zone="A")
    assert re.fullmatch(r"The price is below the floor of -500 €/MWh, .*, in B\.", results.warnings[-1])
    assert "below the floor" not in " ".join(cleared(case, "none").warnings)
