import json

import numpy as np
import pytest
from pytest import approx

from model import NordlossError, change, design, study
from model.files.cases import library
from model.files.cases.storage import write_case
from model.runs.sampling import sample_rows
from tests.commands import in_process
from tests.markets import market, replayed_pair


def two_zones(hours=96):
    """The cable should carry power only while the gap of 2 pays for its marginal loss, at about 200 MW."""
    offers = [("A", 2000, 40), ("B", 2000, 42), ("B", 900, 45)]
    load = {"A": 100, "B": np.random.default_rng(1).uniform(500, 900, hours)}
    return market(offers, load, [("L", "A", "B", 900, {"a": 1.2e-4, "alpha": 0.01}), ("Ideal", "B", "C", 9)])


def test_the_search_beats_the_cases_own_factor_and_reports_what_its_scenario_saves():
    case = two_zones()
    found = design(case)
    saving = study(case, ["none", "all-linear", found.scenario.name, "all-piecewise"]).table[
        "balanced_saving_meur"
    ]
    assert list(found.factors) == ["L"]
    assert saving.iloc[1] < saving.iloc[2] == approx(found.balanced_saving_meur)
    assert saving.iloc[2] < saving.iloc[3] == approx(found.piecewise_saving_meur)
    assert (found.sample_days, found.days) == (2, 4)
    assert (found.sample_saving_meur + found.other_days_saving_meur) / 2 == approx(found.balanced_saving_meur)
    assert design(case, cache=False, workers=1).factors == found.factors


def test_an_idle_line_gets_no_factor_and_a_zone_without_supply_no_absurd_one():
    lines = [("L", "A", "B", 500, {"b": 0.01}), ("Idle", "A", "C", 500, {"a": 1e-4})]
    found = design(market([("A", 900, 10)], {"B": 100}, lines), "hvdc", scope="hvdc")
    assert found.factors["L"] <= 0.02
    assert (found.factors["Idle"], found.other_days_saving_meur) == (0, None)
    assert "Idle" not in found.scenario.name


@pytest.mark.parametrize(
    "options", [{"lines": "ac"}, {"scope": "hvdc"}, {"scope": "none", "lines": "hvdc"}], ids=str
)
def test_a_search_that_could_not_be_fair_is_refused(options):
    with pytest.raises(NordlossError, match="Use"):
        design(two_zones(1), **options)


def test_the_sample_is_spread_over_the_year_and_the_week(nordic):
    days = nordic.local_times[sample_rows(nordic)]
    assert (len(set(days.month)), len(set(days.day_of_week))) == (12, 7)
    assert len(days) / 24 == approx(48, abs=6)


def test_a_design_for_a_replay_comes_with_its_saving_at_flatter_and_steeper_slopes():
    case = replayed_pair()
    found = design(case, hours="20:28")
    tables = (
        study(change(case, text), ["in-force", found.scenario], hours="20:28").table
        for text in ("slope=x0.25", "slope=x4")
    )
    flat, steep = (table["balanced_saving_meur"].iloc[1] for table in tables)
    assert found.slope_range_meur == approx((flat, steep)) and flat != approx(steep)


def test_the_command_installs_a_case_that_clears_as_designed(tmp_path, capsys):
    folder = write_case(two_zones(), tmp_path / "case")
    code, out, _ = in_process(capsys, "design", "--case", folder, "--json", "--name", "designed")
    record = json.loads(out)
    try:
        table = study("designed", ["none", "all-linear", record["scenario"]]).table
    finally:
        library.remove("designed")
    assert code == 0
    assert table["balanced_saving_meur"].iloc[1:].tolist() == approx([record["balanced_saving_meur"]] * 2)
    alpha = record["factors"]["L"]
    assert record["sending_percent"]["L"] == round(100 * alpha / (1 + alpha / 2), 2)
    assert "no proven optimum" in in_process(capsys, "design", "--case", folder)[1]
