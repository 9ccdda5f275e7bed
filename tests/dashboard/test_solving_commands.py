"""`solve` and `study`, run as a person runs them."""

import json
import shlex

import pandas as pd
import pytest
from pytest import approx
from typer.testing import CliRunner

from dashboard.cli import app
from model import clear
from model.case.scenario import PRESETS
from model.files.cases import library
from model.files.cases.storage import write_case
from tests.commands import in_process, nordloss
from tests.markets import market, order_market


def test_solve_writes_tables_whose_rows_close(tmp_path):
    run = nordloss(
        "solve", "--case", "nordic-demo", "--scenario", "hvdc-piecewise", "--hours", "0:3", "--out", tmp_path
    )
    assert run.returncode == 0 and "synthetic" in run.stderr
    zones, lines, system = (pd.read_csv(tmp_path / f"{name}.csv") for name in ("zones", "lines", "system"))
    assert " ".join(zones).startswith(
        "time zone price load wind solar generation shed curtailed net_export loss"
    )
    assert " ".join(lines).startswith("time line from to flow market_loss physical_loss rent")
    assert (
        zones.eval("generation + wind + solar - curtailed + shed - load - net_export - loss").abs().max()
        < 1e-5
    )
    assert system["time"][0] == "2016-12-31T23:00:00Z" and set(system["method"]) == {"lp"}
    assert system["cost"].tolist() == approx(
        clear("nordic-demo", "hvdc-piecewise", hours="0:3").cost.tolist()
    )
    assert json.loads((tmp_path / "settings.json").read_text())["synthetic"] is True


def test_study_prints_json_and_nothing_else_even_after_binaries(tmp_path):
    line = ("L", "A", "B", 200, {"alpha": 0.03, "a": 1e-4})
    write_case(market([("A", 500, -10), ("B", 500, -10)], {"A": 50, "B": 40}, [line]), tmp_path / "case")
    scenarios = json.loads(nordloss("study", "--case", tmp_path / "case", "--json").stdout)["scenarios"]
    assert [row["scenario"] for row in scenarios] == list(PRESETS)
    assert scenarios[1]["cost_meur"] == approx(-915.23e-6, abs=1e-8)
    assert {"hvdc_loss_gwh", "ac_loss_gwh", "settled_cost_meur"} < set(scenarios[0])


def test_a_study_and_a_sweep_give_the_same_answer_in_words(tmp_path, capsys):
    lines = [("L", "A", "B", 400, {"a": 4e-4})]
    write_case(market([("A", 500, 10), ("B", 500, 11)], {"B": [400]}, lines), tmp_path / "case")
    flags = "--case", tmp_path / "case", "--workers", 1
    answer = in_process(capsys, "study", *flags)[1].splitlines()[0]
    assert answer.startswith("Piecewise factors on HVDC save about ") and answer.isascii()
    assert answer.rstrip(".") in in_process(capsys, "sweep", *flags, "--out", tmp_path / "sweep.csv")[1]


def test_the_commands_say_what_hours_at_the_price_cap_add(tmp_path, capsys):
    line = ("L", "A", "B", 100, {"alpha": 0.01, "a": 4e-4})
    write_case(market([("A", 500, 10)], {"B": [50, 60, 150]}, [line]), tmp_path / "case")
    _, out, _ = in_process(capsys, "solve", "--case", tmp_path / "case", "--out", tmp_path / "out")
    assert "Without 1 hour at the price cap, it is about 1,1" in out
    _, out, err = in_process(capsys, "study", "--case", tmp_path / "case", "--json")
    study = json.loads(out)
    assert err.count("of load was shed") == 1 and "of load was shed" in study["warnings"][0]
    assert [row["steps_at_price_limit"] for row in study["scenarios"]] == [1] * 5


@pytest.mark.parametrize("command", ["study", "sweep", "design"])
def test_each_command_doubts_a_saving_that_an_hour_at_the_price_cap_drives(tmp_path, capsys, command):
    lines = [("L", "A", "B", 100, {"a": 4e-4}), ("M", "A", "B", 100, {"a": 1e-4})]
    write_case(market([("A", 150, 10)], {"B": [50, 60, 160]}, lines), tmp_path / "case")
    to_file = ["--out", tmp_path / "sweep.csv"] * (command == "sweep")
    _, out, _ = in_process(capsys, command, "--case", tmp_path / "case", "--workers", 1, *to_file)
    assert "Without 1 hour at the price cap" in out


@pytest.mark.parametrize(
    ("words", "remedy"),
    [
        (["--scenario", "linear"], "hvdc-linear"),
        (["--segment", "2"], "5 MW or more"),
        (["--hours", "9000"], "8759"),
        (["--case", "nordic-dmeo"], "nordic-demo"),
    ],
)
def test_bad_input_exits_with_2_and_a_remedy(tmp_path, capsys, words, remedy):
    code, out, err = in_process(capsys, "solve", "--out", tmp_path / "out", *words)
    assert (code, out) == (2, "")
    assert remedy in err and "Traceback" not in err
    assert not (tmp_path / "out").exists()


@pytest.mark.parametrize(
    ("case", "absent"),
    [
        (market([("A", 5, 1)], {"A": 1}), []),
        (order_market([(0, "A", "sell", 1, 5)]), ["case.toml", "generators.csv", "load.csv"]),
    ],
    ids=["plants", "orders alone"],
)
def test_results_never_overwrite_a_case(tmp_path, capsys, case, absent):
    folder = write_case(case, tmp_path / "case")
    for name in absent:
        (folder / name).unlink()
    before = (folder / "zones.csv").read_bytes()
    code, _, err = in_process(capsys, "solve", "--case", folder, "--out", folder)
    assert (code, (folder / "zones.csv").read_bytes()) == (2, before) and "overwrite" in err


def test_the_command_that_design_prints_clears_the_design_with_its_new_line(tmp_path):
    def run(*words):
        return CliRunner().invoke(app, list(map(str, words)), catch_exceptions=False)

    case = market([("A", 900, 10), ("B", 900, 10.1)], {"B": [300, 500]}, [("AB", "A", "B", 100, {"a": 1e-4})])
    folder = write_case(case, tmp_path / "two")
    done = run("design", "--case", folder, "--change", "line:A:B=200", "--json", "--name", "designed")
    study = run(*shlex.split(done.stderr.partition("To clear the design: nordloss")[2]), "--json")
    library.remove("designed")
    saving = json.loads(study.stdout)["scenarios"][-1]["balanced_saving_meur"]
    assert saving > 0 and saving == pytest.approx(json.loads(done.stdout)["balanced_saving_meur"], rel=1e-6)
