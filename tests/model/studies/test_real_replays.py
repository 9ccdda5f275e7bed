"""Replays of Nord Pool's years against an independent implementation, and of the model against itself."""

import warnings
from dataclasses import replace
from functools import cache

import numpy as np
import pandas as pd
import pytest
from pytest import approx

import model
from model.case.replay import left_out, replay_of
from model.results.study import Study
from tests.manual_tables import row
from tests.needs import outside_data

COLUMNS = ["hvdc_change_gwh", "ac_change_gwh", "balanced_saving_meur"]
FOUND = {
    (2017, 1): {
        "hvdc-linear": (-27.1, 53.0, -0.88),
        "hvdc-piecewise": (-48.5, 43.4, -0.10),
        "all-linear": (-23.9, -82.8, 2.66),
        "all-piecewise": (-28.8, -209.7, 4.99),
    },
    (2017, 0.25): {"all-piecewise": (-59.2, -436.5, 9.97)},
    (2017, 4): {"hvdc-linear": (-21.2, 53.4, -1.01)},
    (2020, 1): {"hvdc-linear": (-19.4, 29.9, -0.10), "all-piecewise": (-21.2, -141.2, 1.68)},
}
SIZES = {2017: (8760, 18), 2020: (8784, 18), 2021: (8040, 1)}  # steps and lines
STRIDE = 5  # every fifth hour falls evenly on the times of the day and of the week


@cache
def replayed(year, grid):
    folder = outside_data("user-files" if year == 2017 else "observed")
    files = sorted([*folder.glob(f"nordpool-flows-*{year}.csv"), *folder.glob(f"*prices*-{year}.csv")])
    with warnings.catch_warnings(action="error", category=UserWarning):  # of a doubt, or a file not used
        case = model.replay(files, case=grid)
    assert (len(case.times), len(case.market_lines)) == SIZES[year]
    return case


def assert_gives_back(reference):
    case = reference.case
    assert reference.price.to_numpy() == approx(
        case.observed("prices", case.market_zones), abs=0.01, nan_ok=True
    )
    assert (reference.scheduled_flow - case.observed_flows).abs().max(axis=None) < 0.5


@pytest.mark.parametrize("year", [2017, 2020])
def test_every_hour_of_a_real_year_comes_back(nordic, year):
    case = replayed(year, nordic)
    assert "Storebælt" in left_out(case)[0]
    assert_gives_back(model.clear(case))


@pytest.mark.parametrize(("year", "slopes"), FOUND)
def test_what_factors_would_have_done(nordic, year, slopes):
    case, expected = replayed(year, nordic), FOUND[year, slopes]
    reference = model.clear(case, hours=slice(None, None, STRIDE))  # which no slope moves
    changed = model.study(model.change(case, f"slope=x{slopes}"), expected, hours=reference.rows)
    table = Study({"none": reference, **changed.results}).table * len(case.times) / len(reference.rows)
    for name, (hvdc, ac, saving) in expected.items():
        found = table.loc[name, COLUMNS].tolist()
        assert found[:2] == approx([hvdc, ac], abs=10, rel=0.05)
        assert found[2] == approx(saving, abs=0.15, rel=0.05)


def test_2021_comes_back_on_both_sides_of_the_day_that_skagerrak_got_its_factor(nordic):
    case = replayed(2021, nordic)
    reference = model.clear(case, "in-force")
    assert (case.market_zones, int(reference.by_tsos["Skagerrak"].sum())) == (["DK1", "NO2"], 1152)
    assert_gives_back(reference)


def test_most_of_what_skagerraks_real_factor_costs_in_2021_is_capacity(nordic):
    table = model.study(replayed(2021, nordic), ["in-force", "none", "Skagerrak=linear:0.02943"])
    assert table.table["balanced_saving_meur"].tolist() == approx([0, 2.37, 2.45], abs=0.05)
    assert "capacity at the sending end" in table.reference.warnings[0]


def merit_order_slopes(results, band=0.05):
    """In % for each GW: from the capacity that each zone offers within `band` of its price, on average."""
    slopes = {}
    for zone, plants in results.case.generators.groupby("zone"):
        near = np.abs(plants["cost"].to_numpy() / results.price[[zone]].to_numpy() - 1) <= band
        slopes[zone] = 2 * band * 100 / ((near @ plants["capacity"].to_numpy()).mean() / 1e3)
    return pd.Series(slopes)


def test_a_replay_of_the_models_own_year_ranks_the_scenarios_rightly_and_overstates_them(nordic):
    true = model.study(nordic)
    seen = true.reference
    grid = replace(nordic, zones=nordic.zones.assign(slope=merit_order_slopes(seen)))
    case = replay_of(grid, seen.price.round(2), seen.flow, seen.forward, seen.backward, name="itself")
    found, wanted = (study.table["balanced_saving_meur"].iloc[1:] for study in (model.study(case), true))
    assert found.rank().equals(wanted.rank())
    assert (found / wanted).tolist() == row("explanation/replay-method.md", "Replayed saving ÷ true saving")
