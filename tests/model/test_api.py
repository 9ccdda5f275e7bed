"""What a program may pass to the model, and what it may do with what it gets back."""

from dataclasses import replace

import numpy as np
import pandas as pd
import pytest
from pytest import approx

import model
from model import NordlossError, Scenario
from tests.markets import market, replayed_pair

LOAD = [100.0, 150, 400, 120, 450, 110]
PEAKS = [2, 4]


def pair(**more):
    cable = ("Blå Kabel", "North", "South", 300, {"kind": "hvdc", "a": 1e-4, "c": 1.0, "alpha": 0.02})
    offers = [("North", 900, 10), ("South", 900, 40)]
    return market(offers, {"North": 50, "South": LOAD}, [cable], wind={"North": 20}, **more)


@pytest.mark.parametrize(
    "form",
    [
        lambda mask: mask,
        list,
        pd.Series.to_numpy,
        lambda mask: list(mask.to_numpy()),
        lambda mask: (each for each in mask),
        lambda mask: mask.iloc[::-1],
        lambda mask: mask.reset_index(drop=True).iloc[::-1],
        lambda mask: mask.iloc[2:5].tz_convert("Europe/Oslo"),
        lambda mask: mask.astype("boolean").where(mask),
        lambda mask: mask.astype(object).where(mask),
    ],
)
def test_a_mask_names_the_hours_in_which_it_is_true(form):
    case = pair()
    mask = case.load["South"] > 300
    assert model.clear(case, hours=form(mask)).rows.tolist() == PEAKS


def test_a_mask_is_taken_wherever_hours_are():
    case = pair()
    mask, late = case.load["South"] > 300, model.clear(case, hours="2:6")
    assert model.study(case, hours=mask).reference.rows.tolist() == PEAKS
    assert model.design(case, hours=mask).results.rows.tolist() == PEAKS
    assert late.take(mask).rows.tolist() == late.take([True, False, True, False]).rows.tolist() == PEAKS
    top = case.load["South"] == 450
    assert late.dispatch(top).equals(late.dispatch(4))
    assert model.why(late, top, zone="South") == model.why(late, 4, zone="South")


@pytest.mark.parametrize(
    ("hours", "cause"),
    [
        (lambda load: [True, False], "2 values, and there are 6 steps"),
        (lambda load: load["South"] > 1e6, "true in no hour"),
        (lambda load: load > 300, "one column"),
        (lambda load: (load["South"] > 300).astype(int), r"astype\(bool\)"),
        (lambda load: (load["South"] > 300).shift(freq="365D"), "no step of"),
        (lambda load: load["South"].resample("2h").max() > 300, "steps are not those"),
        (lambda load: True, "True is no hour"),
        (lambda load: [3, np.True_], "True is no hour"),
    ],
)
def test_a_mask_that_does_not_fit_is_refused_with_its_cause(hours, cause):
    case = pair()
    with pytest.raises(NordlossError, match=cause):
        model.clear(case, hours=hours(case.load))


def tables_of(thing):
    found = {name: getattr(thing, name) for name in dir(thing) if not name.startswith("_")}
    return {name: each for name, each in found.items() if isinstance(each, pd.DataFrame | pd.Series)}


def spoil(thing):
    for table in tables_of(thing).values():
        table.iloc[:] = table.iloc[::-1].to_numpy()
        if table.to_numpy().dtype == float:
            table[:] *= 7.46


@pytest.mark.parametrize(
    "get",
    [
        lambda case: model.clear(case, "hvdc-linear"),
        lambda case: model.clear(case, "hvdc-linear").take(range(6)),
        lambda case: model.design(case).results,
    ],
)
def test_writing_to_a_result_changes_no_later_one(get):
    case = pair()
    first, saving = get(case), model.study(case).table
    before, totals = {name: each.copy() for name, each in tables_of(first).items()}, dict(first.totals)
    spoil(first)
    spoil(first.case)
    assert first.cost.sum() == approx(7.46 * before["cost"].sum())
    first.rows[:] = 0
    first.totals.clear()
    first.warnings.append("mine")
    first.case.market_zones.reverse()

    later = get(case)
    assert [name for name, table in tables_of(later).items() if not table.equals(before[name])] == []
    assert (later.rows.tolist(), later.totals, later.warnings) == ([*range(6)], totals, [])
    assert model.study(case).table.equals(saving)


def test_editing_a_case_after_clearing_it_changes_no_result_of_its_old_content():
    case = pair(price_cap=2999)
    first = model.clear(case, hours=0)
    case.generators["capacity"] = 1.0
    case.load["South"] *= 2
    assert first.dispatch(0).max() > 100
    assert model.clear(pair(price_cap=2999), hours=0).case.load["South"].tolist() == LOAD


def test_editing_a_loaded_case_changes_no_later_one():
    mine = model.load_case("nordic-demo")
    before = mine.fingerprint
    spoil(mine)
    assert model.load_case("nordic-demo").copy().fingerprint == before != mine.copy().fingerprint


@pytest.mark.parametrize("derive", [model.change, lambda case: model.change(case, "wind=x2"), replace])
def test_editing_a_derived_case_leaves_its_source(derive):
    case = pair(ptdf=pd.DataFrame({"limit": [1.0, 2.0]}))
    before, derived = case.fingerprint, derive(case)
    spoil(derived)
    spoil(derived.unchanged)
    assert case.copy().fingerprint == before


@pytest.mark.parametrize("one", [Scenario.of("Blå Kabel=linear"), {"Blå Kabel": "linear"}])
def test_a_study_of_one_scenario_sets_it_beside_the_reference(one):
    found = model.study(pair(), one)
    assert list(found.results) == ["none", "Blå Kabel=linear"]
    assert found.results["Blå Kabel=linear"].totals == model.clear(pair(), one).totals


def test_one_scenario_in_a_replay_stands_beside_the_factors_then_in_force():
    found = model.study(replayed_pair(), {"Skagerrak": "linear"}, hours=30)
    assert list(found.results) == ["in-force", "Skagerrak=linear"]


def test_a_study_takes_the_scenarios_of_another():
    first = model.study(pair(), ["hvdc-linear", "Blå Kabel=2%"])
    assert model.study(pair(), first.results).table.equals(first.table)


def test_what_is_no_scenario_is_refused_with_its_cause():
    with pytest.raises(NordlossError, match=r"unknown line 'Blå Kable'\. Did you mean Blå Kabel"):
        model.study(pair(), {"Blå Kable": "linear"})
    with pytest.raises(NordlossError, match="A list is no scenario"):
        model.clear(pair(), ["none", "hvdc-linear"])


@pytest.mark.parametrize("name", ["blå kabel", "BLÅ_KABEL", "Bla\N{COMBINING RING ABOVE} Kabel"])
def test_a_name_is_matched_in_one_way_everywhere(name):
    case = pair()
    exact = model.clear(case, "Blå Kabel=2%")
    for scenario in (f"{name}=2%", {name: "2%"}):
        assert model.clear(case, scenario).settings == exact.settings
    assert model.change(case, f"cut:{name}").changes[0].name == "Blå Kabel"
    assert model.why(exact, 0, line=name) == model.why(exact, 0, line="Blå Kabel")
    assert model.why(exact, 0, zone="south") == model.why(exact, 0, zone="South")


def test_a_name_that_leaves_a_doubt_is_refused():
    twins = market([("A", 500, 10)], {"A": 1, "B": 1}, [("Link", "A", "B", 9), ("LINK", "A", "B", 9)])
    assert model.clear(twins, "LINK=linear").settings.scenario.name == "LINK=linear"
    with pytest.raises(NordlossError, match="could be Link or LINK"):
        model.clear(twins, "link=linear")
    with pytest.raises(NordlossError, match="names Blå Kabel twice"):
        model.clear(pair(), "Blå Kabel=linear,blå_kabel=none")
