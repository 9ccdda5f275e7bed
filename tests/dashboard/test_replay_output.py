"""A replay in the commands, the report and the workbook: labelled, with its reference and its range."""

import io
import json
from dataclasses import replace

import pandas as pd
import pytest
from pytest import approx
from typer.testing import CliRunner

import model
from dashboard.cli import app
from dashboard.pages.compare import hour
from model.case.scenario import Settings
from model.files.cases.storage import write_case
from model.results.caveats import caveats_of
from model.runs.engine import Engine
from tests.markets import market, replayed_pair


@pytest.fixture(scope="module")
def run(tmp_path_factory):
    folder = tmp_path_factory.mktemp("replay") / "pair"
    write_case(replayed_pair(), folder)

    def run(command, *words):
        words = [command, "--case", folder, "--scenario", "all-piecewise", *words]
        return CliRunner().invoke(app, list(map(str, words)), catch_exceptions=False)

    return run


@pytest.fixture(scope="module")
def steep():
    study = model.study(model.change(replayed_pair(), "slope=x4"), ["in-force", "all-piecewise"])
    return study.table.at["all-piecewise", "balanced_saving_meur"]


def test_study_and_sweep_give_the_saving_at_both_ends_of_the_slopes(run, steep):
    done = run("study", "--json")
    study = json.loads(done.stdout)
    assert study["replay"] and "is a replay" in done.stderr
    assert "lacks COBRAcable" in study["left_out"][0] and "for want of a price" in study["left_out"][1]
    assert [row["scenario"] for row in study["scenarios"]] == ["in-force", "all-piecewise"]
    assert study["scenarios"][1]["steep_balanced_saving_meur"] == approx(steep)
    assert all(words in run("study").stdout for words in ("(replay)", "Slopes x1/4", "Slopes x4"))
    swept = pd.read_csv(io.StringIO(run("sweep", "--workers", "1").stdout))
    assert swept["replay"].all() and swept["steep_balanced_saving_meur"][1] == approx(steep, abs=1e-6)


def test_solve_leaves_a_missing_price_blank(run, tmp_path):
    assert "Cost above the observed market" in run("solve", "--out", tmp_path).stdout
    assert pd.read_csv(tmp_path / "zones.csv")["price"].isna().sum() == 1


@pytest.mark.parametrize(("words", "scenario"), [([], "in-force"), (["--scenario", "none"], "none")])
def test_solve_starts_from_the_factors_in_force(tmp_path, words, scenario):
    write_case(replayed_pair(), tmp_path / "pair")
    words = ["solve", "--case", str(tmp_path / "pair"), "--out", str(tmp_path / "out"), *words]
    CliRunner().invoke(app, words, catch_exceptions=False)
    assert json.loads((tmp_path / "out" / "settings.json").read_text("utf-8"))["scenario"] == scenario


def test_a_cut_cable_is_not_called_full():
    narrow = model.change(replayed_pair(), "capacity:Skagerrak=100")
    assert "Skagerrak is full" in model.clear(narrow, "in-force").warnings[0]
    assert model.clear(model.change(replayed_pair(), "cut:Skagerrak"), "in-force").warnings == []


def test_in_force_says_when_no_factor_was():
    plain = market([("A", 100, 10)], {"A": 50})
    assert "adds no factor" in caveats_of({"": model.clear(plain, "in-force")})[0]
    assert caveats_of({"": model.clear(replayed_pair(), "in-force")}) == []


def test_a_report_and_a_workbook_are_labelled_and_hold_the_range(run, steep, tmp_path):
    for name in ("r.html", "r.xlsx"):
        run("report", "--out", tmp_path / name)
    page = (tmp_path / "r.html").read_text("utf-8")
    top = page[page.index("<body") : page.index("<figure")]
    assert all(words in top for words in ("(replay)", "the factors then in force", "for want of a price"))
    assert "Balanced, with slopes ×4" in page
    sheet = pd.read_excel(tmp_path / "r.xlsx", engine="calamine")
    assert set(sheet["Data"]) == {"replay"} and sheet["Balanced saving, slopes ×4 (M€)"][1] == approx(steep)


def test_compare_gives_no_verdict_on_a_step_that_was_left_out():
    case = replayed_pair()
    prices = case.observed_prices.copy()
    prices.iloc[5] = float("nan")
    sides = [model.clear(replace(case, observed_prices=prices), x, hours=5) for x in ("none", "all-linear")]
    assert "leaves it out" in str(hour._lead(*sides, {}))


def test_warming_the_cache_solves_a_replays_own_reference(tmp_path, monkeypatch):
    monkeypatch.setenv("NORDLOSS_HOME", str(tmp_path / "home"))
    folder = write_case(replayed_pair(), tmp_path / "pair")
    CliRunner().invoke(app, ["cache", "warm", "--case", str(folder)], catch_exceptions=False)
    with Engine(workers=1) as engine:
        job = engine.start(model.load_case(folder), Settings("in-force"))
        assert (len(job.results().rows) > 0, job.solved_rows) == (True, 0)
