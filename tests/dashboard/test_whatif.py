"""Changes and coupling in the URL, in the editor's server half, and on the command line."""

import json
from dataclasses import replace

from pytest import approx

from dashboard.services import Catalogue
from dashboard.shell.whatif import added
from dashboard.shell.whatif_menu import menu
from dashboard.state import read_view
from model import change, clear
from model.case.changes.text import KINDS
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
