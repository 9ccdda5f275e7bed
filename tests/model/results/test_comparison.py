"""Custom scenarios, and results beside each other."""

import json

import pandas as pd
import pytest
from pytest import approx
from typer.testing import CliRunner

from dashboard.cli.solving import commands
from model import NordlossError, Scenario, clear, study
from model.files.cases.storage import write_case
from model.results import comparison
from tests.markets import market

LINES = ["cheap", "dear"]


def twins(load, **more):
    """Two cables with one loss curve, but slightly different linear factors."""
    lines = [
        (name, "A", "B", 600, {"a": 2e-5, "alpha": alpha})
        for name, alpha in zip(LINES, (0.011, 0.012), strict=True)
    ]
    return market([("A", 5000, 10), ("B", 5000, 50)], {"B": load}, lines, **more)


def test_a_custom_scenario_gives_each_line_its_own_treatment():
    results = clear(twins([1500]), {"cheap": "linear", "dear": "piecewise"})
    assert results.market_loss.iloc[0].tolist() == approx([0.011 * 600, 2e-5 * (600**2 - 60**2 / 6)])
    same = clear(twins([1500]), "all-piecewise,cheap=linear")
    assert same.cost.tolist() == approx(results.cost.tolist())
    odd = Scenario.of({"a, b=5%": "linear"})
    assert Scenario.of(odd.name) == odd
    with pytest.raises(NordlossError, match=r"unknown line 'cheep'.*cheap"):
        clear(twins([1500]), "cheep=linear")


def test_the_commands_take_a_custom_scenario(tmp_path):
    case, folder = twins([1500]), str(tmp_path / "twins")
    write_case(case, tmp_path / "twins")
    words = ["--case", folder, "--scenario", "dear=linear"]
    assert CliRunner().invoke(commands, ["solve", *words, "--out", str(tmp_path / "out")]).exit_code == 0
    assert pd.read_csv(tmp_path / "out/lines.csv")["market_loss"].tolist() == approx([7.2, 0.012 * 600])
    assert pd.read_csv(tmp_path / "out/lines.csv")["rent"].tolist() == approx([24000, 24000 - 7.2 * 30])
    found = json.loads(CliRunner().invoke(commands, ["study", *words, "--json"]).stdout)["scenarios"]
    assert [row["scenario"] for row in found] == ["none", "dear=linear"]
    assert found[1]["cost_meur"] == approx(clear(case, "dear=linear").totals["cost_meur"])


def test_linear_factors_fill_one_cable_first_and_piecewise_factors_share():
    case = twins([480, 480], step="15min")
    linear, piecewise = (clear(case, name) for name in ("hvdc-linear", "hvdc-piecewise"))
    carried = 480 / (1 - 0.011 / 2)
    table = comparison.division(linear, LINES)
    assert table.loc["cheap", ["flow_gwh", "use"]].tolist() == approx([carried / 2e3, carried / 6])
    assert table[["flow_share", "idle"]].to_numpy().tolist() == [[100, 0], [0, 100]]
    assert comparison.division(piecewise, LINES)["flow_share"].tolist() == approx([50, 50], abs=0.2)
    assert set(comparison.loading_curve(linear, "dear")) == {0}


def test_the_hour_that_differs_most_depends_on_the_measure():
    case = twins([100, 590, 1000, 1500])
    a, b = clear(case, hours=[1, 2, 3]), clear(case, "hvdc-linear", hours=[1, 2, 3])
    # One cable takes all of 590 MW, and only 1,000 MW reach the dearer factor.
    assert [comparison.most_different(a, b, measure) for measure in ("flows", "prices")] == [1, 2]
    assert comparison.most_different(a, a) is None
    assert comparison.competing_hours(a, LINES).tolist() == [1, 2]


def test_in_2017_linear_factors_idle_konti_skan_but_hardly_move_the_rent(nordic):
    years = study(nordic, ["hvdc-linear", "hvdc-piecewise"]).results.values()
    linear, piecewise = (
        comparison.division(year, ["Skagerrak", "Konti-Skan", "Storebælt"]) for year in years
    )
    assert [table.at["Konti-Skan", "idle"] for table in (linear, piecewise)] == approx([32.9, 3.2], abs=0.1)
    assert (linear["rent_share"] - piecewise["rent_share"]).abs().max() < 0.35
