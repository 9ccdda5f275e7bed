"""The commands and Decide estimate a saving alike, and a report gives Decide's final figure."""

import io
import json

import numpy as np
import pandas as pd
from pytest import approx
from typer.testing import CliRunner

import model
from dashboard.cli import app
from model.case.replay import replay_of
from model.case.scenario import Scenario, Settings
from model.files.cases.storage import write_case
from model.results.assumptions import SLOPES, STEEP
from model.runs.engine import shared_engine
from model.runs.sampling import Depth
from model.studies.decision.evaluation import Evaluator
from model.studies.decision.robustness import evaluate_under
from tests.markets import market


def test_study_sweep_report_and_decide_give_one_figure_for_steep_slopes(tmp_path):
    times = pd.date_range("2019-01-01", periods=24 * 70, freq="h", tz="UTC")
    flows = pd.DataFrame({"Link": np.repeat(np.resize([300.0, 500, 900], 70), 24)}, times)
    grid = market([], {"A": 0}, [("Link", "A", "B", 1000, {"a": 2e-5, "alpha": 0.016})])
    folder = write_case(
        replay_of(grid, pd.DataFrame(40.0, times, ["A", "B"]), flows, name="x"), tmp_path / "x"
    )

    def run(command, *words):
        words = [command, "--case", str(folder), "--scenario", "hvdc-linear", *words]
        return CliRunner().invoke(app, words, catch_exceptions=False)

    def decide(depth):
        evaluator = Evaluator(shared_engine(), model.load_case(folder), Settings())
        evidence = evaluate_under(SLOPES, {"x": Scenario("hvdc-linear")}, evaluator, depth, in_full=SLOPES)
        return evidence.saving("x").others[STEEP]

    early, column = decide(Depth.SAMPLE), "steep_balanced_saving_meur"
    study, sweep = run("study", "--json"), run("sweep", "--workers", "1")
    assert not early.exact and all("estimated from a sample" in done.stderr for done in (study, sweep))
    assert json.loads(study.stdout)["scenarios"][1][column] == approx(early.balanced)
    assert pd.read_csv(io.StringIO(sweep.stdout))[column][1] == approx(early.balanced, abs=1e-6)

    final = decide(Depth.WHOLE)
    run("report", "--out", str(tmp_path / "r.xlsx"))
    sheet = pd.read_excel(tmp_path / "r.xlsx", engine="calamine")
    assert sheet["Balanced saving, slopes ×4 (M€)"][1] == approx(final.balanced)
    assert final.exact and final.balanced != approx(early.balanced, abs=2e-6)
