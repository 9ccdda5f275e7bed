import io
import sys
from dataclasses import replace

import pytest

from model.io.library import case_names, install, open_case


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
        (("import", small_folder()), "give its path to --case"),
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
