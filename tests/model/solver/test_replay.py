"""Replays of small invented markets, the real factor, and neighbours that answer to price."""

from dataclasses import replace

import numpy as np
import pandas as pd
import pytest
from pytest import approx

from model import NordlossError, Scenario, change, clear, gains, study
from model.case.replay import left_out, replay_of
from tests.markets import market

CABLE = ("Skagerrak", "DK1", "NO2", 1700, {"a": 2e-5, "c": 8, "alpha": 0.016})
NAN = np.nan


def replayed(prices, flows, lines=(CABLE,), start="2019-03-01", **limits):
    def table(columns):
        frame = pd.DataFrame(columns, dtype=float)
        return frame.set_axis(pd.date_range(start, periods=len(frame), freq="h", tz="UTC"))

    given = {way: table(columns) for way, columns in limits.items()}
    return replay_of(market([], {lines[0][1]: 0}, lines), table(prices), table(flows), **given, name="replay")


def gives_back(case, **options):
    r = study(case, **options).reference
    assert r.price.to_numpy() == approx(case.observed("prices", case.market_zones), abs=0.01, nan_ok=True)
    assert r.scheduled_flow.to_numpy() == approx(
        np.nan_to_num(case.observed("flows", case.market_lines)), abs=0.5
    )
    return r


@pytest.mark.parametrize(
    "options", [{}, {"scope": "none"}, {"routing": "least-loss"}, {"exact": True}], ids=str
)
def test_the_reference_gives_back_what_was_observed_round_a_loop_and_at_any_price(options):
    ring = [(f"{a}{b}", a, b, 900, {"a": 1e-5 * (i + 1)}) for i, (a, b) in enumerate(["AB", "BC", "CA"])]
    prices = {"A": [30, 30, -20, 0, 3999], "B": [30, 30.01, -20, 0, 20], "C": [30, 45, 12, 0, 20]}
    flows = {"AB": [100, 300, 40, 0, -500], "BC": [700, -50, 200, 0, 10], "CA": [-20, 0, -600, 5, 300]}
    assert abs(gives_back(replayed(prices, flows, ring), **options).settled_cost).max() < 100


def test_a_factor_moves_the_flow_until_the_slopes_have_opened_its_gap():
    case = replayed({"DK1": [40, 40], "NO2": [40, 40]}, {"Skagerrak": [1000, 0]})
    for scale in (1, 4):
        r = clear(change(case, f"slope=x{scale}"), "hvdc-linear", scope="none")
        assert 1000 - r.flow["Skagerrak"].iloc[0] == approx(16 / (0.52 * scale) + 12 * 0.38 / 0.52, abs=6)


def test_a_flow_that_the_prices_call_more_of_was_at_its_limit_and_others_are_the_months():
    prices, flows = {"DK1": [20, 30, 40, 30], "NO2": [30, 30, 30, 30]}, {"Skagerrak": [500, 900, 100, -300]}
    r = clear(replayed(prices, flows))
    assert r.forward["Skagerrak"].tolist() == [500, 900, 900, 900]
    assert r.backward["Skagerrak"].tolist() == [300, 300, -100, 300]
    r = clear(replayed(prices, flows, forward={"Skagerrak": [1700, 800, 1700, NAN]}))
    assert r.forward["Skagerrak"].tolist() == [500, 900, 1700, 900]


def test_a_what_if_starts_from_the_revealed_limits_and_the_observed_positions():
    case = replayed({"DK1": [20, 30], "NO2": [40, 30]}, {"Skagerrak": [500, 900]})
    assert clear(change(case, "capacity=x2")).flow["Skagerrak"].iloc[0] == approx(1000)
    assert clear(change(case, "cut:Skagerrak")).price["DK1"].iloc[0] == approx(20 * (1 - 0.45 / 2), rel=0.06)


def test_what_is_missing_is_left_out_and_named():
    lines = [
        CABLE,
        ("Belt", "DK1", "DK2", 600, {"c": 2}),
        ("Link", "NO2", "NO1", 900, {"c": 2}),
        ("Far", "NO1", "X", 9),
    ]
    prices = {"DK1": [30] * 4, "DK2": [30] * 4, "NO2": [30] * 4, "NO1": [30, 30, NAN, 30]}
    case = replayed(prices, {"Skagerrak": [100, NAN, 100, NAN], "Link": [50, 50, 50, NAN]}, lines)
    assert (case.market_zones, len(case.times)) == (["DK1", "NO1", "NO2"], 3)
    r = gives_back(case)
    assert (r.physical_loss["Skagerrak"].iloc[1], r.market_loss["Link"].iloc[2]) == (0, 0)
    words = " ".join(left_out(case))
    assert all(
        part in words
        for part in ("DK2 and X had no", "of a price, with the lines there: NO1", "flow: Skagerrak")
    )
    other = clear(case, "all-piecewise")
    assert gains(r, other)["total"].sum() == approx((r.settled_cost - other.settled_cost).sum())


AC_LINE = ("NO1-NO2", "NO1", "NO2", 2000, {"kind": "ac"})
PRICES = {"DK1": [30] * 3, "NO1": [30] * 3, "NO2": [30] * 3}


def test_flow_based_steps_are_left_out_of_a_replay_with_nordic_ac_lines():
    observed = PRICES, {"Skagerrak": [1, 2, 3], "NO1-NO2": [1, 2, 3]}, [CABLE, AC_LINE]
    case = replayed(*observed, start="2024-10-29T21:00")
    assert len(case.times) == 2
    assert "flow-based" in left_out(case)[0]
    with pytest.raises(NordlossError, match="flow-based"):
        replayed(*observed, start="2025-01-01")


@pytest.mark.parametrize("start", ["2024-10-29T21:00", "2024-12-01"])
@pytest.mark.parametrize("lines", [[CABLE], [CABLE, AC_LINE]], ids=["in the grid", "with a flow"])
def test_late_2024_is_replayed_where_there_are_only_hvdc_lines(start, lines):
    case = replayed(PRICES, {"Skagerrak": [100, 200, 300]}, lines, start)
    assert (len(case.times), "flow-based" in case.left_out) == (3, False)
    gives_back(case)


def lacking(start, *more):
    lines = [CABLE, ("Kontek", "DK2", "DE", 600), ("SE3-SE4", "SE3", "SE4", 900, {"kind": "ac"}), *more]
    prices = {zone: [30] for line in lines for zone in line[1:3]}
    case = replayed(prices, {line[0]: [5] for line in lines}, lines, start)
    assert left_out(case) == left_out(replace(case, left_out="")) == [case.left_out] * bool(case.left_out)
    return [name for name in LINKS if name in case.left_out]


LINKS = ["COBRAcable", "NordLink", "Kriegers Flak", "SouthWest Link", "North Sea Link", "Viking Link"]


@pytest.mark.parametrize(
    ("start", "opened"),
    [
        ("2019-08-31", 0),
        ("2019-09-30", 1),
        ("2020-12-31", 3),
        ("2021-07-26", 3),
        ("2021-07-27", 4),
        ("2021-10-01", 5),
        ("2023-12-28", 5),
        ("2023-12-29", 6),
    ],
)
def test_a_replay_names_the_links_of_its_period_that_its_grid_lacks(start, opened):
    assert lacking(start) == LINKS[:opened]


def test_a_link_is_not_lacking_if_the_grid_has_it_by_any_name_or_has_none_of_its_zones():
    more = [
        ("DK1-NL", "DK1", "NL", 700),
        ("Sydvästlänken", "SE4", "SE3", 1200),
        ("Viking link", "DK1", "X", 1400),
    ]
    assert lacking("2024-01-01", *more) == ["NordLink", "Kriegers Flak", "North Sea Link"]
    north = [("Fenno-Skan", "SE1", "FI", 1200)]
    assert left_out(replayed({"SE1": [30], "FI": [30]}, {"Fenno-Skan": [5]}, north, "2024-01-01")) == []


@pytest.mark.parametrize(
    ("start", "price", "cap"),
    [
        ("2022-05-09T21:00", 30, 3000),
        ("2022-05-09T22:00", 30, 4000),
        ("2023-01-01", 2500, 4000),
        ("2023-01-01", 4000, 4000),
        ("2021-01-01", 3500, 7000),
    ],
)
def test_the_price_cap_is_the_one_in_force_unless_a_price_is_above_it(start, price, cap):
    case = replayed({"DK1": [price], "NO2": [20]}, {"Skagerrak": [-500]}, start=start)
    assert case.price_cap == cap
    assert not gives_back(case).shed.to_numpy().any()
    assert not clear(case, "all-piecewise").shed.to_numpy().any()


@pytest.mark.parametrize("text", ["wind=x2", "load:DK1=x2", "out:Nuclear", "cost-shift=5", "wind-offer=0"])
def test_what_needs_plants_or_load_does_not_apply_to_a_replay(text):
    with pytest.raises(NordlossError, match="does not apply to a replay"):
        change(replayed({"DK1": [30], "NO2": [30]}, {"Skagerrak": [5]}), text)


def test_the_exchanges_factor_is_a_share_of_what_is_sent_with_no_stand_by_loss():
    case = market([("DK1", 3000, 10), ("NO2", 3000, 50)], {"NO2": [971, 2500]}, [CABLE])
    r = clear(case, "Skagerrak=2.9%")
    assert r.generation["DK1"].tolist() == approx([1000, 1700])
    assert r.scheduled_flow["Skagerrak"].tolist() == approx([1000, 1700])
    assert r.price["NO2"].tolist() == approx([10 / 0.971, 50])
    assert r.market_loss["Skagerrak"].tolist() == approx([29, 0.029 * 1700])


def test_the_reference_has_each_factor_from_its_date():
    prices = {"DK1": [30, 30, 29.13, 30, 20, -9.71, -10], "NO2": [30, 30, 30, 30.5, 30, -10, -9.71]}
    case = replayed(prices, {"Skagerrak": [900, -900, 700, 0, 1200, 20, -20]}, start="2021-02-17T21:00")
    r = gives_back(case)
    assert r.settings.scenario.name == "in-force"
    assert r.by_tsos["Skagerrak"].tolist() == [True] * 2 + [False] * 5
    assert r.in_era_of(0).fits["Skagerrak"].first_slope == 0
    assert r.congested["Skagerrak"].tolist() == [False] * 4 + [True] + [False] * 2
    none = clear(case)
    assert none.flow["Skagerrak"].iloc[3] > 10
    assert gains(r, none)["total"].sum() == approx((r.settled_cost - none.settled_cost).sum())
    assert clear(case, "in-force", hours=[1, 2], cache=False).flow.to_numpy() == approx(
        r.flow.to_numpy()[1:3]
    )


@pytest.mark.parametrize("text", ["A=2.9%", "all-linear,A=linear:0.0123,B=none", "in-force,B=piecewise"])
def test_a_scenario_with_factors_reads_back(text):
    assert Scenario.of(text).name == text


@pytest.mark.parametrize("text", ["A=2.9", "A=2,9%", "A=90%", "A=-1%", "A=linear:x", "A=proportional"])
def test_a_factor_that_could_be_misread_is_refused(text):
    with pytest.raises(NordlossError, match="Write"):
        Scenario.of(text)


def test_a_scenarios_own_linear_factor_is_the_what_ifs():
    case = market([("DK1", 3000, 10)], {"NO2": 900}, [CABLE])
    assert (
        clear(case, "Skagerrak=linear:0.04").totals == clear(change(case, "factor=0.04"), "all-linear").totals
    )


@pytest.mark.parametrize("options", [{}, {"scope": "none"}, {"coupling": "flow-based"}], ids=str)
def test_trade_alone_changes_nothing_where_no_price_is_observed(month, options):
    fixed, free = (clear(case, hours="0:72", **options) for case in (month, change(month, "trade")))
    for name in ("price", "flow", "exchange", "balanced_cost"):
        assert getattr(free, name).to_numpy() == approx(getattr(fixed, name).to_numpy(), abs=1e-4)


@pytest.mark.parametrize("ends", [("A", "X"), ("X", "A")])
def test_a_neighbour_takes_a_surplus_along_its_curve_and_within_the_capacity(ends):
    out = 1 if ends[0] == "A" else -1
    lines = [("L", "A", "B", 900), ("Border", *ends, 500)]
    case = market(
        [("B", 2000, 40)],
        {"B": [1500] * 2},
        lines,
        wind={"A": [400, 800]},
        exchanges={"Border": 100 * out},
        neighbours=["X"],
    )
    before, after = clear(case), clear(change(case, "cut:L,trade"))
    assert (out * after.exchange["Border"]).tolist() == approx([400, 500])
    assert after.price["A"].tolist() == approx([40 * (1 - 0.3 * 0.3), -500], rel=0.03)
    assert after.net_export["A"].tolist() == approx([400, 500])
    assert gains(before, after)["total"].sum() == approx((before.settled_cost - after.settled_cost).sum())

    dear = replace(case, observed_prices=pd.DataFrame({"X": [43, NAN]}, case.times))
    assert (out * clear(change(dear, "trade")).exchange["Border"]).tolist() == approx([330, 100], rel=0.2)
