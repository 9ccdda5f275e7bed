"""Factors on cables to neighbours, against markets that can be worked by hand."""

from dataclasses import replace

import numpy as np
import pandas as pd
import pytest
from pytest import approx

import model
from model.case.changes import change
from model.case.limits import with_rows
from model.case.replay import replay_of
from model.case.scenario import Settings
from model.errors import NordlossError
from model.results import breakdown, comparison
from model.results.accounts import gains
from model.results.caveats import caveats_of, unfelt
from model.results.savings import Saving
from model.results.study import Study
from model.runs.engine import shared_engine
from model.studies.sweeps import sweep
from tests.markets import cleared, first_days, market

CURVE = {"a": 4e-5, "b": 0.005, "c": 2.0, "alpha": 0.03}
FLAT = "slope=1e-6"  # the neighbour's price is as good as fixed


def border(abroad, outward=True, cost=40, changes=("trade", FLAT)):
    """A makes power at `cost`, and sends 300 MW to N, whose price in each hour is `abroad`."""
    hours, ends = len(abroad), ("A", "N") if outward else ("N", "A")
    case = market(
        [("A", 5000, cost)],
        {"A": [1000] * hours},
        [("Cable", *ends, 700, CURVE)],
        neighbours=["N"],
        exchanges={"Cable": [300 if outward else -300] * hours},
    )
    return change(replace(case, observed_prices=pd.DataFrame({"N": abroad}, case.times)), *changes)


def physical(flow):
    return 4e-5 * flow**2 + 0.005 * abs(flow) + 2


@pytest.fixture(scope="module")
def days():
    return change(first_days(model.load_case("nordic-demo"), 2), "trade")


@pytest.mark.parametrize("outward", [True, False])
def test_a_proportional_factor_stops_the_trade_that_does_not_pay_for_its_loss(outward):
    r, way = cleared(border([50, 41, 30], outward), "Cable=4%"), 1 if outward else -1
    lines = r.lines.set_index("line").loc["Cable"]
    assert (way * lines["scheduled_flow"]).tolist() == approx([700, 0, -700])
    assert lines["market_loss"].tolist() == approx([28, 0, 28])
    assert lines["physical_loss"].tolist() == approx([physical(686), 2, physical(686)])
    assert lines["rent"].tolist() == approx([672 * 50 - 700 * 40, 0, 672 * 40 - 700 * 30], abs=5)
    assert r.generation["A"].tolist() == approx([1700, 1000, 328])
    assert r.cost.tolist() == approx(
        [1700 * 40 - 372 * 50, 1000 * 40 + 300 * 41, 328 * 40 + 1000 * 30], abs=6
    )
    assert r.cables.congested["Cable"].tolist() == [True, False, True]


def test_piecewise_losses_stop_the_flow_where_the_next_segment_costs_more_than_the_gap():
    # The gap is 1.4 / 40.7 = 3.44% of the mean price. The segments around 360 MW lose 3.14% and 3.62%.
    assert cleared(border([41.4]), "Cable=piecewise").exchange["Cable"].item() == approx(360)


def test_the_saving_is_the_loss_avoided_less_the_trade_given_up():
    before, after = (cleared(border([41]), each) for each in ("none", "Cable=4%"))
    by_hand = (physical(700) - 2) * 40.5 - 700 * (41 - 40)
    saving, row = Saving.between(before, after), Study({"a": before, "b": after}).table.loc["b"]
    assert [saving.settled * 1e6, saving.balanced * 1e6] == approx([by_hand] * 2, abs=5)
    assert row["settled_saving_meur"] == approx(saving.settled)
    assert row["hvdc_change_gwh"] * 1e3 == approx(2 - physical(700))
    assert comparison.losses(before, after).at["Cable", "change"] == approx(row["hvdc_change_gwh"])
    assert before.totals["hvdc_loss_gwh"] == 0


@pytest.mark.parametrize("scenario", ["Cable=4%", "Cable=linear", "Cable=piecewise"])
def test_no_power_is_burned_in_a_cable_at_negative_prices(scenario):
    case = border([-50, -41, -20], cost=-40)
    r, exact = cleared(case, scenario), cleared(case, scenario, exact=True)
    (fit,) = r.cables.fits.values()
    assert r.cables.market_loss["Cable"].to_numpy() == approx(fit.loss(r.exchange["Cable"]))
    assert r.cost.to_numpy() == approx(exact.cost.to_numpy())


@pytest.mark.parametrize("outward", [True, False])
@pytest.mark.parametrize("weighed", ["Cable", "A"])
def test_a_limit_holds_on_a_named_cable(weighed, outward):
    case, way = border([50], outward, changes=()), 1 if outward else -1
    limits = with_rows(None, [{"limit": "Export", "max": 450, weighed: way if weighed == "Cable" else 1}])
    r = cleared(change(replace(case, limits=limits), "trade", FLAT), "Cable=linear")
    assert [way * r.exchange["Cable"].item(), r.limits["value"].item()] == approx([450, 450])
    assert r.limits["shadow_price"].item() == approx(10 - 0.03 * 45, abs=0.01)
    assert not r.cables.congested["Cable"].item()


@pytest.mark.parametrize("scenario", ["NorNed=3.2%,Baltic Cable=linear", "all-piecewise,Kontek=piecewise"])
def test_the_zones_and_the_accounts_close(days, scenario):
    before, after = cleared(days, "SwePol=1%"), cleared(days, scenario)
    z = after.zones
    supply = z["generation"] + z["wind"] + z["solar"] - z["curtailed"] + z["shed"]
    assert supply.to_numpy() == approx((z["load"] + z["net_export"] + z["loss"]).to_numpy(), abs=1e-5)
    by_zone, by_line = gains(before, after), gains(before, after, "line")
    assert by_zone["total"].sum() == approx(Saving.between(before, after).settled * 1e6, abs=0.5)
    assert by_line[["line_owners", "tsos"]].sum().tolist() == approx(
        by_zone[["line_owners", "tsos"]].sum().tolist()
    )


@pytest.mark.parametrize("more", [(), ("wind=x2",)])
def test_a_factor_of_zero_saves_nothing(days, more):
    case = change(days, *more)
    row = Study({each: cleared(case, each) for each in ("none", "NorNed=0%,Kontek=0%")}).table.iloc[1]
    assert [row["settled_saving_meur"], row["balanced_saving_meur"]] == approx([0, 0], abs=1e-5)
    assert row["hvdc_change_gwh"] == approx(0, abs=1e-3)


def test_a_saving_does_not_depend_on_the_cables_that_other_scenarios_name(days):
    results = {each: cleared(days, each) for each in ("none", "hvdc-linear")}
    more = results | {"cable": cleared(days, "NorNed=3.2%")}
    alone, among = Study(results).table, Study(more).table
    assert "The totals count the loss of NorNed" in caveats_of(more)[-1]
    assert among["settled_saving_meur"].iloc[1] == alone["settled_saving_meur"].iloc[1]
    assert among["hvdc_loss_gwh"].iloc[0] > alone["hvdc_loss_gwh"].iloc[0]


def test_the_open_model_of_a_named_cable_has_the_same_cost():
    case = border([50, -30])
    for hour in (0, 1):
        problem = model.build(case, "Cable=piecewise", hour, cache=False)
        problem.optimize()
        assert problem.objective_value == approx(cleared(case, "Cable=piecewise").cost.iloc[hour])
        assert problem.constr_by_name("balance_far_end_of_Cable") is not None


def test_why_splits_the_gap_of_a_named_cable():
    r = cleared(border([50, 41]), "Cable=linear")
    full, idle = (model.why(r, hour, line="Cable") for hour in (0, 1))
    assert "Cable is congested" in full and "1.35 for losses and 8.6" in full
    assert "the price gap does not pay for the loss" in idle and "assumed slope" in idle


def test_a_price_that_a_neighbour_sets_is_traced_over_its_cable():
    r = cleared(border([30], changes=("trade", FLAT, "capacity:Cable=2000")), "Cable=4%")
    told = model.why(r, 0, zone="A")
    assert r.price["A"].item() == approx(30 / 0.96, abs=0.01)
    assert "is set by N" in told and "30.01" in told


def test_a_study_by_line_and_by_month_adds_up_to_its_table(days):
    study = Study({each: cleared(days, each) for each in ("none", "hvdc-linear", "NorNed=3.2%")})
    lines, months = (
        of(study).groupby("scenario", sort=False) for of in (breakdown.by_line, breakdown.by_month)
    )
    lost = study.table["hvdc_loss_gwh"] + study.table["ac_loss_gwh"]
    assert lines["loss_gwh"].sum().tolist() == approx(lost.tolist())
    assert months["settled_saving_meur"].sum().tolist() == approx(study.table["settled_saving_meur"].tolist())


def test_a_replay_takes_a_factor_on_a_cable_and_leaves_it_out_where_it_was_not_observed():
    times = pd.date_range("2019-01-01", periods=4, freq="h", tz="UTC")
    grid = market([], {"A": 0}, [("AB", "A", "B", 900), ("Cable", "A", "N", 700, CURVE)], neighbours=["N"])
    prices = pd.DataFrame({"A": 40.0, "B": 45.0, "N": [60.0, 40, 40, 40]}, times)
    flows = pd.DataFrame({"AB": 900.0, "Cable": [700, 500, np.nan, -700]}, times)
    r = cleared(change(replay_of(grid, prices, flows, name="abroad"), "trade"), "Cable=4%")
    full, eased, absent, _ = r.cables.scheduled_flow["Cable"]
    assert (full, absent, r.cables.physical_loss["Cable"].iloc[2]) == approx((700, 0, 0))
    assert 400 < eased < 480
    assert r.price["A"].iloc[1] == approx(0.96 * r.cables.neighbour_price["Cable"].iloc[1])
    assert any("assumed slope: for each GW, the price moves 30% in N" in each for each in r.warnings)


@pytest.mark.parametrize(("ends", "way"), [("A:N", 1), ("N:A", -1)])
def test_a_new_cable_to_a_neighbour_trades_and_takes_a_factor(ends, way):
    case, name = (
        border([50, 40.5], changes=(f"line:{ends}=1400", "trade", FLAT)),
        f"New {ends}".replace(":", "-"),
    )
    assert cleared(case, "none").exchange[name].tolist() == approx([way * 1400] * 2)
    assert cleared(case, f"{name}=2%").cables.scheduled_flow[name].tolist() == approx([way * 1400, 0])
    without_trade = border([50], changes=(f"line:{ends}=1400",))
    assert "Add trade" in unfelt([cleared(without_trade, "none")])[0]


def test_a_new_line_has_an_end_in_the_market(days):
    with pytest.raises(NordlossError, match="Both are neighbours"):
        change(days, "line:NL:DE=700")


def test_a_sweep_may_name_a_cable_under_a_what_if_with_trade():
    table, _ = sweep(
        shared_engine(False), border([41], changes=()), [f"trade,{FLAT}"], [60], ["Cable=4%"], Settings()
    )
    assert table["hvdc_change_gwh"].tolist() == approx([0, (2 - physical(700)) / 1e3])


def test_without_trade_the_refusal_names_it():
    with pytest.raises(NordlossError, match="Add the what-if trade"):
        cleared(border([40], changes=()), "Cable=4%")
