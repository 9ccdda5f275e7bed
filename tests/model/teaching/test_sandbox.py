"""The sandbox's tables, and what its starting points claim."""

import re

import pytest
from hypothesis import example, given, settings
from hypothesis import strategies as st
from pytest import approx

from dashboard.pages.sandbox import outcome, pair
from dashboard.pages.sandbox.markets import STARTS, rows_of
from model import CaseError, NordlossError, clear, load_case
from model.files.cases.packing import zip_of
from model.teaching.sandbox import FIELDS, build
from tests import needs


def tables(start="two-zones", **texts):
    return {name: rows_of(name, texts.get(name, getattr(STARTS[start], name))) for name in FIELDS}


def flows(start, scenario, **options):
    return clear(build(tables(start)), scenario, **options).flow.iloc[0]


@pytest.mark.parametrize("start", STARTS)
def test_a_starting_point_loads_again_from_its_download(start, tmp_path):
    case = build(tables(start))
    (tmp_path / "sandbox.zip").write_bytes(zip_of(case))
    loaded, coupling = load_case(tmp_path / "sandbox.zip"), "atc" if case.ptdf is None else "flow-based"
    one, other = (clear(each, "all-piecewise", coupling=coupling) for each in (case, loaded))
    assert one.zones.equals(other.zones) and not one.shed.to_numpy().any()


def test_the_starting_points_show_what_their_hints_say():
    assert flows("parallel", "all-linear")["East"] == approx(700)
    assert 300 < flows("parallel", "all-piecewise").min() < 400
    assert flows("detour", "hvdc-linear")["Cable"] == 0 < flows("detour", "all-piecewise")["Cable"]
    ring = clear(build(tables("ring", zones="A:0,B:0,C:300")), scope="none", coupling="flow-based")
    assert ring.flow.iloc[0].to_dict() == approx({"AB": 100, "AC": 200, "BC": 100})
    price = clear(build(tables("negative")), "all-linear").price.iloc[0]
    assert price["City"] < price["Coast"] == approx(-20)


def test_a_factor_that_buys_too_little_does_not_look_cheaper():
    case = build(tables(lines="Cable:North:South:hvdc:1000:0.00004:2:2"))
    linear, piecewise = (clear(case, name) for name in ("all-linear", "all-piecewise"))
    said = [
        re.search(r"([\d,]+)( to [\d,]+)? €", str(outcome.costs(each)))[1] for each in (linear, piecewise)
    ]
    costs = [int(each.replace(",", "")) for each in said]
    assert piecewise.cost.item() - linear.cost.item() > 300 and abs(costs[1] - costs[0]) < 10
    assert pair.headline(linear, piecewise) == "B costs about 100\xa0€ less than A"
    assert "But if the losses that the market did not buy" in str(pair.subtitle(linear, piecewise))


def test_two_rules_side_by_side_say_when_their_costs_do_not_compare():
    linear, piecewise = (clear(build(tables("parallel")), name) for name in ("all-linear", "all-piecewise"))
    saving = (linear.settled_cost - piecewise.settled_cost).item()
    assert pair.headline(linear, piecewise) == f"B costs about {saving:.0f}\xa0€ less than A"
    assert not pair.cautions(linear, piecewise)
    assert pair.headline(linear, linear) == "A and B cost the same"
    ring = build(tables("ring"))
    assert "A would overload the real grid" in str(
        pair.cautions(clear(ring), clear(ring, coupling="flow-based"))
    )
    assert "different losses" in str(
        pair.cautions(*(clear(ring, name, scope="none") for name in ("none", "all-linear")))
    )


def test_bids_are_served_from_the_highest_and_equal_ones_share():
    typed = tables(
        "one-zone",
        offers="Dam:Island:800:10",
        bids="A:Island:90:20,B:Island:40:99,C:Island:30:20,D:Island:0:50",
    )
    results = clear(build(typed))
    assert outcome.beside_rows(results) == {
        "zones": ["20.00"],
        "offers": ["800"],
        "bids": ["45", "40", "15", "0"],
    }
    assert "8,000 €" in str(outcome.costs(results)) and "100 MW, worth 5,160 €" in str(outcome.costs(results))
    assert clear(build(tables("buyers"))).price["South"].item() == approx(42)


def test_buying_less_is_not_called_a_saving():
    case = build(
        tables("buyers", lines="Cable:North:South:hvdc:900:0.00004:2:50", bids="Smelter:South:300:30")
    )
    none, linear = (clear(case, name) for name in ("none", "all-linear"))
    assert outcome.spent(linear, "settled_cost") < outcome.spent(none, "settled_cost")
    assert pair.headline(none, linear).endswith("less welfare than A")


def test_every_bad_cell_is_named_at_once():
    bad = tables(
        zones="North:,South:1%2C200,north:5",
        lines="Cable:North:Sooth:dc:500:0.3:x:,:North:North:ac:-1:0:0:80",
        offers="Hydro:North:1 500:20%2C5,Gas:South:inf:9000",
    )
    with pytest.raises(CaseError) as caught:
        build(bad)
    found = {f"{each.file} {each.row} {each.column}": each.remedy for each in caught.value.problems}
    assert ", ".join(found) == (
        "Zones 1 Load, Zones 2 Load, Zones 3 Zone, Lines 1 To, Lines 1 Kind, Lines 1 Loss a, Lines 1 Loss c, "
        "Lines 2 Line, Lines 2 To, Lines 2 Capacity, Lines 2 Factor, Offers 2 Capacity, Offers 2 Cost"
    )
    assert found["Zones 2 Load"] == "Write 1200 or 1.200." and found["Lines 1 To"] == "Did you mean South?"
    assert found["Lines 1 Loss a"] == "For a loss of 3%, write 0.00006."


def test_two_ac_islands_and_offers_of_one_name_clear_flow_based():
    case = build(
        tables(
            zones="A:0,B:0,C:0,D:150",
            lines="1:A:B:ac:200:0:0,2:B:C:hvdc:200:0:0,3:C:D:ac:200:0:0",
            offers="Gas:A:100:10,Gas:A:100:20",
        )
    )
    results = clear(case, coupling="flow-based")
    assert results.flow.iloc[0].tolist() == approx([150] * 3) and results.dispatch(0).tolist() == [100, 50]


def test_the_address_is_bounded():
    for text in (",".join(["A:1"] * 13), "A" * 25, "A:1:2"):
        with pytest.raises(NordlossError, match="at most"):
            rows_of("zones", text)


@settings(max_examples=needs.examples(40))
@example("offers", 0, "a\x01")
@given(st.sampled_from(list(FIELDS)), st.integers(0, 7), st.text(max_size=8) | st.floats().map(str))
def test_any_cell_gives_a_market_or_a_problem_in_a_table(table, column, text):
    typed = tables("ring", bids="Mill:B:50:40")
    typed[table][0][column % len(FIELDS[table])] = text
    try:
        assert len(build(typed).market_zones) == 3
    except CaseError as error:
        assert {problem.file for problem in error.problems} <= {"Zones", "Lines", "Offers", "Bids"}
