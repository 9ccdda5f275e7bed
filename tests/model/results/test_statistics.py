from dataclasses import replace
from datetime import date

import numpy as np
import pandas as pd
import pytest

import model
from model.files.publishers.downloads import Source
from model.files.publishers.options import Options
from model.files.publishers.plans import plan
from model.results.breakdown import months_of, unbought_by_scenario
from model.results.statistics import profiles, unpaid
from model.results.statistics.calendar import NO_STEP, Period, clock_changes, day_grid
from model.results.statistics.errors import errors, overall
from model.results.study import Study
from tests.markets import market, random_market
from tests.needs import outside_data


def starting(case, start, step, timezone="Europe/Copenhagen"):
    times = pd.date_range(start, periods=len(case.times), freq=step, tz=timezone)
    return replace(case, load=case.load.set_axis(times), timezone=timezone)


@pytest.mark.parametrize("step", ["h", "15min"])
@pytest.mark.parametrize("timezone", ["Europe/Copenhagen", "Europe/Helsinki", "America/Havana", "UTC"])
def test_every_step_of_a_year_has_one_cell_at_its_own_local_time(step, timezone):
    per_hour = 1 if step == "h" else 4
    case = starting(market([("A", 1, 1)], {"A": np.ones(8784 * per_hour)}), "2024-01-01", step, timezone)
    period = Period.of(case)
    grid, local = day_grid(case, period), case.local_times
    slot, day = np.nonzero(grid.rows != NO_STEP)
    rows = grid.rows[slot, day]
    assert grid.rows.shape == (24 * per_hour, 366)
    assert (local[rows].day_of_year == day + 1).all()
    assert (local[rows].hour * 60 + local[rows].minute == slot * 60 // per_hour).all()
    repeated = [row for repeat in grid.repeats for row in repeat.rows]
    assert sorted([*rows, *repeated]) == list(range(len(local)))
    assert clock_changes(case, period) == ([] if timezone == "UTC" else [3600, -3600])
    assert len(repeated) == (0 if timezone == "UTC" else 2 * per_hour)
    for repeat in grid.repeats:
        assert {(t.date(), t.hour) for t in local[repeat.rows]} == {(repeat.day, repeat.slot // per_hour)}


def test_a_period_holds_whole_local_days_in_either_order():
    case = starting(market([("A", 1, 1)], {"A": np.ones(73)}), "2017-10-28", "h")
    assert Period.of(case, date(2017, 10, 29), date(2017, 10, 29)).rows == slice(24, 49)
    assert Period.of(case, date(2017, 10, 30), date(2017, 10, 29)).rows == slice(24, 73)


def test_months_follow_the_local_clock_and_the_step():
    case = market([("A", 500, 10)], {"B": [100] * 8}, [("L", "A", "B", 200, {"a": 1e-4})])
    case = starting(case, "2024-01-31 23:30", "15min")
    results, period = model.clear(case, "none", scope="none"), Period.of(case)
    months = months_of(results, results, period.rows)
    assert months.index.month.tolist() == [1, 2]
    assert months[["hours", "load_gwh", "hvdc_loss_gwh", "settled_cost_meur"]].to_numpy() == pytest.approx(
        np.array([[0.5, 50, 0.5, 500], [1.5, 150, 1.5, 1500]]) / [1, 1e3, 1e3, 1e6]
    )


def test_a_duration_curve_keeps_both_extremes_and_names_real_steps():
    values = np.random.default_rng(1).normal(size=2000)
    values[7] = np.nan
    curve = profiles.duration_curve(values, Period.of(market([("A", 1, 1)], {"A": np.ones(2000)})), 50)
    assert curve["value"].iloc[[0, -1]].tolist() == [np.nanmax(values), np.nanmin(values)]
    assert (values[curve["row"]] == curve["value"]).all()
    assert [np.sum(values > value) / 1998 for value in curve["value"]] == pytest.approx(
        curve["share"].tolist()
    )


@pytest.fixture(scope="module")
def cable():
    """Four quarter-hours, in the last of which the cable is full."""
    lines = [("L", "A", "B", 200, {"a": 1e-4, "c": 1.0, "alpha": 0.02})]
    return market([("A", 500, 10), ("B", 500, 30)], {"B": [100, 100, 100, 300]}, lines, step="15min")


def test_losses_go_unpaid_while_prices_are_equal_and_a_factor_ends_that(cable):
    period = Period.of(cable)
    free = unpaid.modelled(model.clear(cable, "none", scope="none"), period).loc["L"]
    assert free[["hours", "share", "loss_gwh", "cost"]].tolist() == pytest.approx([1, 0.75, 1.5e-3, 15e-6])
    charged = unpaid.modelled(model.clear(cable, "hvdc-linear"), period).loc["L"]
    assert charged[["share", "cost"]].tolist() == [0, 0]


def test_a_missing_observation_is_left_out_and_never_counts_as_zero(cable):
    prices = pd.DataFrame({"A": [20, 20, np.nan, 20], "B": [20, 20, 12, 20.01]}, cable.times)
    case, period = replace(cable, observed_prices=prices), Period.of(cable)
    row = unpaid.observed(case, period).loc["L"]
    assert row[["hours", "share", "flow_hours"]].tolist() == pytest.approx([0.75, 2 / 3, 0])
    assert np.isnan(row["cost"])
    case = replace(case, observed_flows=pd.DataFrame({"L": [-200, np.nan, 50, 50]}, cable.times))
    assert unpaid.observed(case, period).loc["L", ["cost", "flow_hours"]].tolist() == pytest.approx(
        [25e-6, 0.5]
    )

    missed = errors(model.clear(cable, "none").price, case.observed_prices, period)
    assert missed.loc["A", ["steps", "bias", "error", "flat_error"]].tolist() == pytest.approx(
        [3, -10, 10, 0]
    )
    assert overall(missed) == pytest.approx((30 + 10 + 10 + 2 + 9.99) / 7)


@pytest.mark.parametrize("seed", range(4))
def test_the_gap_between_the_savings_is_the_cost_of_losses_not_bought(seed):
    case, scope = random_market(seed), ("all", "hvdc")[seed % 2]
    years = {name: model.clear(case, name, scope=scope) for name in ("none", "hvdc-linear", "all-piecewise")}
    table = unbought_by_scenario(Study(years))
    extra = table["unbought_meur"] - table["unbought_meur"]["none"]
    assert table["gap_meur"].tolist() == pytest.approx(extra.tolist(), abs=1e-12)


def test_nord_pools_2017_prices_give_the_published_shares_and_the_models_error(nordic):
    file = outside_data("user-files") / "nordpool-prices-2017.csv"
    case = plan(nordic, [Source(file.name, file.read_bytes())], Options(kind="observed-prices")).result
    period, results = Period.of(case), model.clear(nordic, "none")
    links = ["Konti-Skan", "Storebælt", "Skagerrak", "EstLink", "Fenno-Skan"]
    seen, ours = unpaid.observed(case, period), unpaid.modelled(results, period)
    assert (100 * seen["share"][links]).round(1).tolist() == [61.3, 73.3, 46.6, 98.6, 76.0]
    assert (100 * ours["share"][links[:3] + links[4:]]).round().tolist() == [55, 62, 41, 51]
    missed = errors(results.price, case.observed_prices, period)
    assert len(missed) == 12
    assert [round(overall(missed, key), 1) for key in ("error", "flat_error")] == [4.2, 4.7]
