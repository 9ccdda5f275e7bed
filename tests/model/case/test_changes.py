"""What-if changes: their text, and what they do to a market."""

import re
import shlex
from dataclasses import replace
from pathlib import Path

import pytest
from hypothesis import given, settings
from hypothesis import strategies as st
from pytest import approx

from model import NordlossError, clear, load_case
from model.case.changes import change, without_effect
from model.case.changes.kinds import KINDS
from model.case.changes.text import escape
from model.case.scenario import Settings
from model.files.cases.checks import problems_in
from model.files.cases.storage import write_case
from model.files.demo import demo_case
from tests import needs
from tests.markets import first_days, market, order_market

DAY = first_days(demo_case(), 1)
EVERY_KIND = {
    "load:SE3=x1.1": "Load × 1.1 in SE3",
    "wind=x3": "Wind × 3 everywhere",
    "solar:DK1=x0": "Solar × 0 in DK1",
    "capacity:Skagerrak=1700": "Capacity of Skagerrak set to 1,700 MW",
    "forward:Konti-Skan=x0.5": "Capacity of Konti-Skan from DK1 to SE3 × 0.5",
    "backward:NO1-NO3=-200": "At least 200 MW forced from NO1 to NO3 on NO1-NO3",
    "cut:Baltic_Cable": "Baltic Cable cut",
    "limit:Konti-Skan:Skagerrak=1200": (
        "Konti-Skan (DK1 → SE3) + Skagerrak (DK1 → NO2) at most 1,200 MW, either way"
    ),
    "import:DK1=800": "Net import to DK1 at most 800 MW",
    "export:NO2=2000": "Net export from NO2 at most 2,000 MW",
    "factor:Storebælt=0.032": "Linear factor of 3.2% on Storebælt, plus stand-by loss",
    "loss-a=x2": "Quadratic loss a of every line × 2",
    "loss-b:Skagerrak=0.006": "Proportional loss b of Skagerrak set to 0.006",
    "loss-c:Skagerrak=0": "Stand-by loss c of Skagerrak set to 0 MW",
    "out:Nuclear:FI": "Nuclear in FI out of service",
    "trip:DK1_gas_1": "DK1 gas 1 out of service",
    "cost-shift:Fossil_Gas=-5": "Fossil Gas 5 €/MWh cheaper",
    "wind-offer=-20": "Wind offers at −20 €/MWh",
    "plants:Hydro:NO2=x0.8": "Capacity of Hydro in NO2 × 0.8",
    "line:NO2:DK2=700": "A new 700 MW cable from NO2 to DK2, with typical losses",
    "trade": "Neighbours answer to price, by an assumed slope",
    "slope:DE=x4": "Assumed slope of DE × 4",
}


def pair(line=(), **more):
    """Cheap A feeds dear B."""
    lines = [("L", "A", "B", 300, {"a": 1e-4, "c": 1.0} | dict(line))]
    return market([("A", 1000, 10), ("B", 1000, 50)], {"A": [100, 100], "B": [200, 200]}, lines, **more)


def test_every_kind_has_a_label_reads_back_and_leaves_the_stored_case_alone():
    before = replace(DAY).fingerprint
    changed = change(DAY, *EVERY_KIND)
    assert {each.kind for each in changed.changes} == set(KINDS)
    assert {each.text: each.label for each in changed.changes} == EVERY_KIND
    assert change(DAY, ",".join(EVERY_KIND)).fingerprint == changed.fingerprint != before
    assert replace(DAY).fingerprint == before and changed.origin is DAY and not DAY.changes
    assert problems_in(changed) == []
    assert all(shlex.quote(text) == text for text in EVERY_KIND if text.isascii())


def test_a_new_cable_carries_power_and_takes_later_changes():
    apart = market([("A", 1000, 10), ("B", 1000, 50)], {"B": 600})
    joined = clear(change(apart, "line:A:B=500,capacity:New_A-B=400"), "hvdc-piecewise")
    assert joined.flow["New A-B"].item() == 400
    assert joined.physical_loss["New A-B"].item() == approx(0.02 / 500 * 400**2 + 1.5)


def test_a_technologys_first_word_stands_for_all_its_kinds():
    case = market([("A", 100, 1)] * 3, {"A": 1})
    kinds = ["Hydro Run-of-river", "Hydro Reservoir", "Hydrogen"]
    case = replace(case, generators=case.generators.assign(technology=kinds))
    assert change(case, "plants:hydro=x0.5").generators["capacity"].tolist() == [50, 50, 100]


def test_tables_that_do_not_change_are_shared():
    windy = change(DAY, "wind=x3")
    assert windy.load is DAY.load and windy.generators is DAY.generators and change(DAY, "none") is DAY
    assert windy.wind.to_numpy() == approx(3 * DAY.wind.to_numpy())


def test_loose_spellings_give_the_same_change():
    loose = change(DAY, " Cut:baltic cable , FACTOR:skagerrak=3.2%", "cost-shift:fossil_gas=+20")
    assert (
        ",".join(map(str, loose.changes))
        == "cut:Baltic_Cable,factor:Skagerrak=0.032,cost-shift:Fossil_Gas=20"
    )


@settings(max_examples=needs.examples(40))
@given(st.lists(st.text("aA _,:=%2C<é\t", min_size=1, max_size=3), min_size=2, max_size=4, unique=True))
def test_any_name_can_be_changed(names):
    case = market([(names[0], 100, 10)], dict.fromkeys(names, 1.0))
    for name in names:
        (text,) = map(str, change(case, f"load:{escape(name)}=x2").changes)
        assert change(case, text).load.iloc[0].to_dict() == dict.fromkeys(names, 1.0) | {name: 2.0}


@pytest.mark.parametrize(
    ("text", "remedy"),
    [
        ("wnd=x3", "Did you mean wind?"),
        ("wind=3", "wind=x3"),
        ("wind=x1,5", "decimals with a point"),
        ("load=x-1", "from 0 to 1,000"),
        ("load=xnan", "load=x1.1"),
        ("load:DE=x2", "neighbour"),
        ("cut", "cut:LINE"),
        ("cut:Skagerak", "Did you mean Skagerrak?"),
        ("capacity:Skagerrak=-5", "from 0 to"),
        ("factor:Skagerrak=3.2", "3.2%"),
        ("out:wind", "wind=x0"),
        ("out:Nuclear:DK1", "found in FI, SE3"),
        ("cost-shift=5000", "price limits"),
        ("wind-offer=-900", "from -500 to 3000"),
        (",".join(["wind=x1"] * 101), "at most 100"),
    ],
    ids=lambda value: value[:24],
)
def test_a_wrong_change_gets_a_remedy(text, remedy):
    with pytest.raises(NordlossError, match=re.escape(remedy)):
        change(DAY, text)


def test_scaling_a_zone_leaves_the_others_and_changes_add_up():
    twice = change(change(pair(), "load:B=x2"), "load=x1.5")
    assert twice.load.iloc[0].tolist() == [150, 600] and len(twice.changes) == 2 and not twice.origin.changes


def test_capacity_changes_reach_hourly_limits_and_forced_flows():
    case = pair(forward={"L": [150, -40]})

    def flows(text):
        return clear(change(case, text), scope="none").flow["L"].tolist()

    assert flows("capacity:L=x0.5") == approx([75, -20])
    assert flows("capacity:L=180") == approx([180, 180])
    assert flows("forward:L=-30") == approx([-30, -30])
    assert flows("backward:L=-60") == approx([150, 60])
    assert flows("cut:L,capacity:L=500") == [0, 0]


@pytest.mark.parametrize("scenario", ["none", "all-linear", "all-piecewise"])
def test_a_cut_line_carries_nothing_and_loses_nothing(scenario):
    results = clear(change(pair(forward={"L": [150, -40]}), "cut:L"), scenario)
    assert not results.lines[["flow", "market_loss", "physical_loss", "rent"]].to_numpy().any()
    assert results.price.iloc[1].tolist() == [10, 50]


def test_a_neighbours_exchange_is_cut_or_trimmed_but_never_raised():
    case = market(
        [("A", 900, 10)],
        {"A": [300, 300]},
        [("X", "A", "N", 200)],
        neighbours="N",
        exchanges={"X": [210, -80]},
    )

    def output(text):
        return clear(change(case, text)).generation["A"].tolist()

    assert output("cut:X") == approx([300, 300])
    assert output("capacity:X=100") == approx([400, 220])
    assert output("capacity:X=x2") == approx([510, 220])


def test_a_flat_factor_sets_the_loss_bought_and_the_price_gap():
    results = clear(change(pair(), "factor:L=3.2%"), "hvdc-linear", hours=0)
    flow = results.flow["L"].iloc[0]
    assert results.market_loss["L"].iloc[0] == approx(0.032 * flow + 1)
    assert results.physical_loss["L"].iloc[0] == approx(1e-4 * flow**2 + 1)
    assert results.price["B"].iloc[0] == approx(10 * 1.016 / 0.984)


def test_linear_factors_stay_those_of_the_unchanged_case():
    results = clear(change(change(pair(), "load:B=x0.25"), "loss-a=x3"), "all-linear", hours=0)
    flow = results.flow["L"].iloc[0]
    assert results.market_loss["L"].iloc[0] == approx(1e-4 * 200 * flow + 1)
    assert results.physical_loss["L"].iloc[0] == approx(3e-4 * flow**2 + 1)


def test_outages_and_cost_shifts_move_the_price():
    case = market([("A", 100, 10), ("A", 100, 20), ("A", 100, 60)], {"A": 50})
    case = replace(
        case, generators=case.generators.assign(technology=["Coal", "Coal", "Gas"], minimum=[30, 0, 0])
    )
    prices = {"trip:g00": 20, "out:Coal": 60, "cost-shift:Coal=15": 25, "cost-shift:Gas:A=-55": 5}
    assert {text: clear(change(case, text)).price.iloc[0, 0] for text in prices} == prices
    assert clear(change(case, "trip:g00")).dispatch(0)["g00"] == 0


def test_surplus_wind_sets_the_price_at_its_offer_and_burns_no_power():
    results = clear(change(pair(wind={"A": [200, 200]}), "wind=x3,wind-offer=-20"), "all-piecewise", hours=0)
    assert results.price["A"].iloc[0] == approx(-20) and results.curtailed["A"].iloc[0] > 290
    assert abs(results.market_loss - results.physical_loss).max().max() <= 1e-4 * 60**2 / 6 + 1e-6


def test_a_change_that_the_clearing_does_not_feel_is_named():
    case = change(DAY, "factor:Skagerrak=3%,factor:NorNed=3%,solar:NO1=x2,forward:SE2-SE3=10,wind=x0")

    def idle(**chosen):
        return [each.name for each in without_effect(case, Settings(**chosen))]

    assert idle() == ["Skagerrak", "NorNed", "NO1"]
    assert idle(scenario="hvdc-linear", coupling="flow-based") == ["NorNed", "NO1", "SE2-SE3"]


def test_the_manuals_examples_work():
    page = (Path(__file__).parents[3] / "docs/reference/changes.md").read_text("utf-8")
    rows = re.findall(r"^\| `.*", page, re.M)
    examples = [text for row in rows for text in re.findall("`(.*?)`", row.split(" | ")[1])]
    assert len(change(DAY, *examples).changes) > 10
    assert [kind for kind in KINDS if not re.search(rf"`{kind}[\[:`]", "".join(rows))] == []


@pytest.mark.parametrize(
    ("text", "idle"),
    [
        ("capacity:NorNed=1400", ["capacity:NorNed=1400"]),
        ("forward:NorNed=x2,load=x1,cost-shift=0", ["forward:NorNed=x2", "load=x1", "cost-shift=0"]),
        ("cut:Skagerrak,capacity:Skagerrak=900", ["capacity:Skagerrak=900"]),
        ("capacity:NorNed=100,capacity:Skagerrak=3000,cut:Kontek,wind=x2,wind=x2", []),
    ],
)
def test_a_change_that_leaves_the_market_as_it_was_is_flagged(nordic, text, idle):
    assert [each.text for each in without_effect(change(nordic, text), Settings())] == idle


@pytest.mark.parametrize("text", ["cost-shift=10", "plants=x0.9"])
def test_a_change_to_all_plants_says_that_an_order_book_has_none(text, tmp_path):
    write_case(order_market([(0, "A", "sell", 10, 100), (0, "A", "buy", 50, 60)]), tmp_path / "book")
    (reason,) = without_effect(change(load_case(tmp_path / "book"), text), Settings()).values()
    assert "no generators" in reason


def test_a_factor_yields_to_one_that_the_scenario_states(nordic):
    case = change(nordic, "factor:Skagerrak=3%")
    (reason,) = without_effect(case, Settings("Skagerrak=linear:0.02")).values()
    assert "a factor of its own" in reason and not without_effect(case, Settings("Skagerrak=linear"))
