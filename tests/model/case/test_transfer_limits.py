"""What-ifs that limit several lines together, or a zone's import or export."""

from dataclasses import replace

import pandas as pd
import pytest
from pytest import approx

from model import InfeasibleError, NordlossError, change, clear
from model.case.changes import without_effect
from model.case.scenario import Settings
from tests.markets import market


def hub():
    """B imports in the first hour and exports in the second. Its lines are drawn in opposite directions."""
    lines = [("AB", "A", "B", 300), ("BC", "B", "C", 300), ("BX", "B", "X", 100)]
    offers = [("A", 500, 10), ("C", 500, 12), ("B", 900, 50), ("A", 900, 90), ("C", 900, 90)]
    load = {"A": [0, 900], "B": [700, 0], "C": [0, 900]}
    return market(offers, load, lines, neighbours=["X"], exchanges={"BX": [-40, 40]})


def export_of_b(*changes):
    return clear(change(hub(), *changes)).net_export["B"].tolist()


def test_a_joint_limit_holds_both_ways_however_its_lines_are_drawn():
    assert export_of_b() == approx([-640, 640])
    assert export_of_b("limit:BC:AB=200") == approx([-240, 240])
    case = change(hub(), "limit:bc:ab=200")
    assert case.changes[0].text == "limit:AB:BC=200"
    assert case.changes[0].label == "AB (A → B) + BC (C → B) at most 200 MW, either way"
    binding = clear(case).limits.query("shadow_price > 0")
    assert binding["limit"].tolist() == ["AB + BC to B", "AB + BC from B"]


def test_lines_that_share_no_zone_count_from_one_country_to_the_other():
    case = market([], {"DK1": 0}, [("East", "DK2", "SE4", 9), ("West", "SE3", "DK1", 9)])
    assert (
        change(case, "limit:East:West=5").changes[0].label.startswith("East (DK2 → SE4) + West (DK1 → SE3)")
    )


def test_a_zones_limit_counts_its_neighbours_and_a_cable_that_is_built_later():
    assert export_of_b("import:B=100") == approx([-100, 640])
    assert export_of_b("export:B=100", "line:A:B=500", "cut:BC")[1] == approx(100)


def test_a_later_limit_replaces_one_of_its_name_and_leaves_the_others():
    own = {"limit": ["Import to B", "Own"], "max": [50, 150], "time": [hub().times[0], pd.NaT], "B": [-1, 1]}
    case = change(replace(hub(), limits=pd.DataFrame(own)), "import:B=100", "import:B=300")
    assert clear(case).net_export["B"].tolist() == approx([-300, 150])
    assert len(case.unchanged.limits) == len(case.limits) == 2


def test_a_limit_that_a_fixed_exchange_breaks_is_named():
    with pytest.raises(InfeasibleError, match="BX"):
        export_of_b("limit:BX=10")


@pytest.mark.parametrize(
    ("text", "idle"),
    [
        ("limit:AB:BC=599", None),
        ("limit:AB:BC=600", "at most 600 MW"),
        ("import:B=639", None),
        ("import:B=640", "at most 640 MW"),
        ("import:B=640,trade", None),
        ("export:A=300,line:A:C=1", None),
        ("limit:BX=50", "fixed exchanges"),
    ],
)
def test_a_limit_above_what_the_lines_can_carry_is_without_effect(text, idle):
    case = change(hub(), text)
    reason = without_effect(case, Settings("none")).get(case.changes[0])
    assert idle in reason if idle else reason is None


@pytest.mark.parametrize(
    ("text", "words"),
    [
        ("limit=5", "Write it as limit:LINE:LINE"),
        ("limit:AB:ab=5", "named twice"),
        ("limit:AB:BD=5", "no line 'BD'"),
        ("limit:AB:BC=x2", "Write it as"),
        ("import:X=5", "neighbour"),
        ("export:B=-5", "from 0"),
    ],
)
def test_a_wrong_limit_says_how_to_write_it(text, words):
    with pytest.raises(NordlossError, match=words):
        change(hub(), text)
