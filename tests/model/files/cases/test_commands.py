import io
import sys
from dataclasses import replace

import pytest

from model.files.cases.library import case_names, install, open_case, template


def test_check_sums_up_a_sound_case(run, small_folder):
    code, out, err = run("check", small_folder())
    assert (code, err) == (0, "")
    assert "2 zones, 1 line, 2 generators, 1 line to neighbours; 3 hours from 2021-03-01 01:00 CET" in out


def test_check_says_that_the_demo_is_synthetic(run):
    assert "synthetic" in run("check", "nordic-demo")[1]


def test_check_lists_every_problem_and_exits_with_2(run, small_folder):
    code, _, err = run("check", small_folder({"generators.csv": ("North,300", "Nort,-300")}))
    assert code == 2
    assert "generators.csv, row 2, column zone: There is no zone Nort. Did you mean North?" in err
    assert "generators.csv, row 2, column capacity: -300 is negative." in err
    assert "2 problems" in err


def test_a_wrong_source_is_met_with_the_right_command(run, small_folder, authors_folder):
    for arguments, words in (
        (("check", "nordic-dmeo"), "Did you mean nordic-demo?"),
        (("check", authors_folder), "use nordloss import"),
        (("import", small_folder() / "zones.csv"), "not a whole case"),
        (("export", small_folder() / "old.xls", "--template"), "a .zip or an .xlsx"),
        (("remove", "../small", "--yes"), "no installed case"),
        (("remove", "nordic-demo", "--yes"), "built in"),
        (("import", "nowhere"), "no such folder"),
    ):
        code, _, err = run(*arguments)
        assert code == 2
        assert words in err


def test_import_with_out_writes_a_folder_and_installs_nothing(run, authors_folder, tmp_path):
    code, _, err = run("import", authors_folder, "--out", tmp_path / "out")
    assert (code, err) == (0, "")
    assert (tmp_path / "out/ptdf.csv").exists()
    assert case_names() == ["nordic-demo"]


@pytest.mark.parametrize(
    ("answer", "flags", "replaced"),
    [(None, [], False), (None, ["--replace"], True), ("n", [], False), ("y", [], True)],
)
def test_import_asks_before_it_replaces(run, small, authors_folder, monkeypatch, answer, flags, replaced):
    install(replace(small, name="nordic-2017"))
    keyboard = io.StringIO(f"{answer}\n")
    keyboard.isatty = lambda: answer is not None
    monkeypatch.setattr(sys, "stdin", keyboard)
    assert run("import", authors_folder, *flags)[0] == (0 if replaced else 2)
    assert len(open_case("nordic-2017").generators) == (390 if replaced else 2)


@pytest.mark.parametrize("form", ["mine", "mine.zip", "mine.xlsx"])
def test_the_template_is_exported_installed_and_removed_but_nothing_is_lost_unasked(run, tmp_path, form):
    target = tmp_path / form
    assert run("export", target, "--template")[0] == 0
    assert "--replace" in run("export", target, "--template")[2]
    assert run("import", target, "--name", "ours")[0] == 0
    assert open_case("ours").fingerprint == replace(template(), name="ours").fingerprint
    assert "--yes" in run("remove", "ours")[2]
    assert case_names() == ["ours", "nordic-demo"]
    assert run("remove", "ours", "--yes")[0] == 0
    assert case_names() == ["nordic-demo"]


def test_import_replaces_a_case_of_ones_own_only_on_request(run, small, small_folder):
    install(small)
    edited = small_folder({"generators.csv": ("300", "333")})
    assert run("import", edited)[0] == 2
    assert open_case("fjord").generators["capacity"]["Dam"] == 300
    assert run("import", edited, "--replace")[0] == 0
    assert open_case("fjord").generators["capacity"]["Dam"] == 333


def test_check_says_what_it_inferred(run, small_folder, small_files):
    zones = f"Zoner på Sør\n{small_files['zones.csv']}".encode("cp1252")
    code, _, err = run("check", small_folder({"zones.csv": zones}))
    assert code == 0
    assert "read as windows-1252" in err
    assert "row 1 is taken for a title: “Zoner på Sør”" in err
