"""Changes and coupling in the URL, in the editor's server half, and on the command line."""

import json
from dataclasses import replace

from pytest import approx

from dashboard.pages.compare import cables, winners
from dashboard.pages.hour import LINE
from dashboard.services import Catalogue
from dashboard.shell.whatif import added, kept
from dashboard.shell.whatif_menu import menu
from dashboard.state import read_view
from model import change, clear
from model.case.changes.kinds import KINDS
from model.files.demo import demo_case
from tests.commands import in_process
from tests.markets import first_days, market

DAY = first_days(demo_case(), 1)


def view_of(case=DAY, **query):
    return read_view({"path": "/", "query": query}, Catalogue([case]), (), ("b_",))


def test_the_same_changes_are_the_same_case_and_no_other_visitors():
    view = view_of(change="load=x2")
    assert view.case is view_of(change="load=x2").case is view.sides["b_"].case
    assert view.stored is DAY and view_of().case is DAY


def test_side_b_may_have_other_changes_or_none():
    assert view_of(change="load=x2", b_change="none").sides["b_"].case is DAY
    other = view_of(change="load=x2", b_change="wind=x3", b_coupling="flow-based")
    assert list(map(str, other.sides["b_"].case.changes)) == ["wind=x3"]
    assert (other.settings.coupling, other.sides["b_"].settings.coupling) == ("atc", "flow-based")


def test_one_wrong_change_leaves_the_others_in_force():
    view = view_of(change="load=x2,cut:Skagerak,wind=x3")
    assert "Did you mean Skagerrak?" in view.rejected["change"]
    assert view.repairs["change"] == ",".join(map(str, view.case.changes)) == "load=x2,wind=x3"


def test_a_case_without_a_ptdf_says_so_and_stays_on_atc():
    view = view_of(replace(DAY, ptdf=None), coupling="flow-based")
    assert "has no PTDF" in view.rejected["coupling"] and view.settings.coupling == "atc"


def test_the_editor_replaces_a_change_of_the_same_thing_and_puts_a_factor_to_work():
    view = view_of(change="wind=x2,wind:DK1=x2", scenario="all-piecewise")
    assert added(view, "", "wind=x3") == {"change": "wind:DK1=x2,wind=x3"}
    assert added(view, "b_", "factor:Skagerrak=3.2%")["b_scenario"] == "all-piecewise,Skagerrak=linear"


CABLE, NEW = "line:NO2:DK2=700", "New NO2-DK2"


def compared(url):
    return read_view(url, Catalogue([DAY]), (cables.LINES, LINE), ("a_", "b_"))


def at(**query):
    return compared({"path": "/compare", "query": query})


def test_a_shared_change_reaches_a_side_that_has_changes_of_its_own():
    assert added(at(b_change="none"), "", "wind=x3") == {"change": "wind=x3", "b_change": "wind=x3"}
    assert added(at(a_change="wind=x2,load=x2"), "", "wind=x3")["a_change"] == "load=x2,wind=x3"
    assert added(at(a_change="none"), "b_", "wind=x3") == {"b_change": "wind=x3"}


def test_a_side_that_is_left_with_the_shared_changes_follows_them_again():
    assert kept(at(b_change="wind=x2"), "b_", [], compared) == {"b_change": None}
    assert kept(at(change="wind=x2"), "b_", [], compared) == {"b_change": "none"}
    assert kept(at(change="wind=x2"), "", [], compared) == {"change": None}


def test_a_cable_that_was_built_is_a_line_like_the_others():
    view = at(change=CABLE)
    assert NEW in dict(menu(DAY, view.case)["names"]["line"])
    with_factor = added(view, "", f"factor:{NEW}=2%")
    assert with_factor == {"change": f"{CABLE},factor:New_NO2-DK2=0.02", "scenario": f"{NEW}=linear"}
    rebuilt = added(at(**with_factor), "", "line:NO2:DK2=900")
    assert rebuilt == {"change": "line:NO2:DK2=900,factor:New_NO2-DK2=0.02"}
    assert at(b_change=CABLE, lines=NEW)[cables.LINES] == [NEW]


def test_a_cable_to_a_neighbour_comes_with_trade_and_its_factor_goes_with_it():
    assert added(at(), "", "line:DE:NO2=1400") == {"change": "line:DE:NO2=1400,trade"}
    assert added(at(change="trade"), "", "factor:NorNed=3%")["scenario"] == "NorNed=linear"
    view = at(change="trade", scenario="hvdc-linear,NorNed=3.2%")
    assert kept(view, "", [], compared) == {"change": None, "scenario": "hvdc-linear"}


def test_a_cable_that_is_removed_takes_along_all_that_names_it():
    rest = ["factor:New_NO2-DK2=0.02", "wind=x2"]
    view = at(
        change=",".join([CABLE, *rest]),
        scenario=f"{NEW}=linear",
        a_scenario=f"hvdc-linear,{NEW}=none,Skagerrak=2.9%",
        lines=f"Skagerrak,{NEW}",
        line=NEW,
    )
    assert kept(view, "", rest, compared) == {
        "change": "wind=x2",
        "scenario": "none",
        "a_scenario": "hvdc-linear,Skagerrak=2.9%",
        "lines": "Skagerrak",
        "line": None,
    }


def test_a_shared_cable_with_a_factor_can_be_removed_from_one_side():
    factor = "factor:New_NO2-DK2=0.02"
    view = at(change=f"{CABLE},{factor}", b_scenario=f"{NEW}=linear")
    assert kept(view, "b_", [factor], compared) == {"b_change": "none", "b_scenario": "none"}


def test_a_side_without_the_cable_takes_the_rest_of_the_shared_scenario():
    view = at(change=CABLE, scenario=f"all-linear,{NEW}=none", b_change="none")
    assert view.sides["b_"].settings.scenario.name == "all-linear" and not view.rejected


def test_the_note_on_winners_and_losers_says_on_which_side_exchanges_are_fixed():
    trading = change(DAY, "trade")
    assert winners.method(DAY, DAY).endswith("Their exchanges are fixed.")
    assert "answer to price" in winners.method(trading, trading)
    assert "fixed" not in winners.method(trading, trading)
    assert "are fixed in A. In B they answer to price" in winners.method(DAY, trading)
    assert "Neighbours" not in winners.method(*[market([("A", 10, 5)], {"A": 1})] * 2)


def test_all_that_the_editor_offers_can_be_made_on_any_case():
    assert {form["kind"] for form in menu(DAY)["forms"]} == set(KINDS)
    for case in (DAY, market([("A: b", 10, 5)], {"A: b": 1})):
        offered = menu(case)
        texts = [text for *_, text in offered["examples"]]
        for form in offered["forms"]:
            names = [
                offered["names"][noun][i][0] for i, noun in enumerate(form["nouns"][: form["required"] or 1])
            ]
            value = "=" + form["pattern"].format(form["start"]) if form["amount"] else ""
            texts.append(":".join([form["kind"], *names]) + value)
        assert all(change(case, text).changes for text in texts)


def test_the_commands_take_changes_and_list_them(tmp_path, capsys):
    texts = ["wind=x3", "factor:Skagerrak=0.032"]
    flags = [
        "--case",
        "nordic-demo",
        "--hours",
        "5",
        "--coupling",
        "flow-based",
        *(f"--change={t}" for t in texts),
    ]
    code, _, err = in_process(capsys, "solve", *flags, "--out", tmp_path)
    assert code == 0 and "factor:Skagerrak=0.032 has no effect" in err
    assert "no security margin" in err
    assert json.loads((tmp_path / "settings.json").read_text())["changes"] == texts

    _, out, err = in_process(capsys, "study", *flags, "--scenario", "hvdc-linear", "--json")
    expected = clear(change(DAY, *texts), "hvdc-linear", hours=5, coupling="flow-based")
    assert json.loads(out)["scenarios"][1]["cost_meur"] == approx(expected.totals["cost_meur"])
    assert "no effect" not in err

    code, _, err = in_process(capsys, "study", "--case", "nordic-demo", "--change", "cut:Skagerak")
    assert code == 2 and "Did you mean Skagerrak?" in err
