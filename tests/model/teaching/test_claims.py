"""What each lesson says in words is true of the model, wherever its sliders stand."""

import itertools
import json
import random
from dataclasses import replace
from fractions import Fraction

import numpy as np
import pytest
from pytest import approx

from dashboard.components.terms import TERMS
from dashboard.figures.lessons import panels
from model.results.domain import Plane, domain
from model.teaching.lessons import shapes
from model.teaching.lessons.checks import check
from model.teaching.lessons.cleared import ClearedLesson
from model.teaching.lessons.reading import built_in
from model.teaching.lessons.text import read_reference, read_text

LESSONS = {lesson.name: lesson for lesson in built_in()}
RANDOM_POSITIONS = 3


@pytest.fixture
def trials(engine):
    """The sliders' corners, the start, the question, a few seeded positions, and any that are given."""

    def trials(name, *given):
        lesson, rng = LESSONS[name], random.Random(name)
        stops = [slider.stops for slider in lesson.sliders.values()]
        rows = [*itertools.product(*((each[0], each[-1]) for each in stops))]
        rows += [[rng.choice(each) for each in stops] for _ in range(RANDOM_POSITIONS)]
        positions = [
            lesson.start,
            lesson.asked,
            *given,
            *(dict(zip(lesson.sliders, r, strict=True)) for r in rows),
        ]
        seen = set()
        for position in positions:
            cleared = ClearedLesson(engine, lesson, position)
            json.dumps([panel.figure() for panel in panels(cleared)], allow_nan=False)
            caption = lesson.captions.index(cleared.caption)
            seen.add(caption)
            yield cleared, caption, lambda text, cleared=cleared: cleared.value(read_reference(text)).amount
        assert seen == set(range(len(lesson.captions)))

    return trials


@pytest.mark.parametrize("name", LESSONS)
def test_a_built_in_lesson_passes_the_checks_that_a_lecturers_must(name, engine):
    check(LESSONS[name], engine, TERMS)
    assert 2 <= len(LESSONS[name].sliders) <= 4 and LESSONS[name].search and LESSONS[name].equations


def test_the_marginal_offer_sets_the_price_for_all(trials):
    for cleared, caption, n in trials("merit-order", {"load": 1200, "wind": 0}, {"load": 900, "wind": 0}):
        offers = cleared.results().case.generators.sort_values("cost")
        left = cleared.position["load"] - cleared.position["wind"]
        if caption == 2:
            price = offers["cost"][offers["capacity"].cumsum() > left].iloc[0]
            assert n("price:Island") == approx(price) == n(f"offer:{n('next_offer:Island')}")
            assert n("bill") == approx(n("cost") + n("profit"))
        else:
            assert n("shed") == approx(left - offers["capacity"].sum())
            assert n("price:Island") == approx(cleared.lesson.case.price_cap)


def test_the_first_question_names_a_cause_that_moves_coal_alone(cleared):
    words = "".join(part for part in LESSONS["merit-order"].question.text if isinstance(part, str))
    before, after = (cleared("merit-order", **at).results() for at in ({}, LESSONS["merit-order"].asked))
    moved = after.case.generators["cost"] != before.case.generators["cost"]
    assert list(moved.index[moved]) == ["Coal"] and "No other offer moves" in words and "tax" not in words


def test_the_gain_from_trade_is_the_area_between_the_curves_and_rent_needs_congestion(trials):
    for cleared, caption, n in trials("coupling"):
        trade, flow = shapes.trade(cleared.results("apart")), n("coupled.flow")
        area = np.diff(trade.edges.clip(max=flow)) @ (trade.worth - trade.cost)
        gains = [n("coupled-apart.surplus:North"), n("coupled-apart.surplus:South"), n("coupled.rent")]
        assert area == approx(n("apart-coupled.cost")) == sum(gains)
        assert min(gains) > -1e-6 and trade.exporter == "North"
        if caption == 1:
            assert flow == approx(n("set.capacity")) and gains[2] == approx(flow * n("coupled.gap:Cable"))
        else:
            assert gains[2] == approx(0)


def test_with_equal_prices_no_rent_pays_for_the_loss(trials):
    for _, caption, n in trials("who-pays", {"load": 575}, {"load": 600}):
        assert n("loss") == approx(4e-5 * n("flow") ** 2)
        if caption == 1:
            assert n("rent") == approx(0) and n("loss_cost") > 0
        elif caption > 1:
            assert n("flow") == approx(n("set.capacity")) and n("rent") > 0


def test_a_linear_factor_keeps_the_cable_idle_until_the_gap_pays_for_the_loss(trials):
    for cleared, caption, n in trials("linear-factor", {"load": 400}, {"load": 750}):
        low, high = shapes.idle_band(cleared.results(), "Cable")
        gap = n("price:South") - n("price:North")
        assert n("toll:Cable") == approx(n("set.factor") / 100 * (n("price:South") + n("price:North")) / 2)
        if caption == 0:
            assert low - 1e-6 <= gap <= high + 1e-6 and abs(gap) <= n("toll:Cable") + 1e-6
        elif caption == 1:
            assert n("flow") == approx(n("set.capacity")) and not low <= gap <= high
            assert n("rent") == approx(n("flow") * (abs(gap) - n("toll:Cable")))
        else:
            assert gap == approx(high if gap > 0 else low, abs=0.006)
            assert n("rent") == approx(0, abs=1e-3)


def test_linear_factors_fill_one_cable_first_and_piecewise_factors_share(trials):
    for _, caption, n in trials("parallel-cables", {"factor": 1.6}, {"load": 600}, {"load": 1150}):
        linear, shared = ([n(f"{m}.flow:{c}") for c in ("West", "East")] for m in ("linear", "piecewise"))
        assert min(linear) == approx(0) or max(linear) == approx(600)
        assert linear[1] > linear[0] if n("set.factor") <= 1.6 else linear[0] > linear[1]
        if caption == 0:
            assert sum(shared) <= n("set.segment") and min(linear) == approx(0)
        else:
            assert min(shared) > 0 and abs(shared[0] - shared[1]) <= n("set.segment") + 0.06 * max(shared)
            assert (n("piecewise-linear.loss") > 0.005) == (caption == 3)
        if caption == 3:
            assert n("linear.market_loss") < n("linear.loss") and sum(linear) < sum(shared)


def test_a_factor_on_the_cable_alone_pushes_the_flow_onto_the_grid(trials):
    for _, caption, n in trials("detour"):
        assert n("hvdc.flow:Cable") < 1e-6 or n("hvdc.flow:Grid") == approx(n("set.capacity"))
        assert n("all.loss") <= min(n("none.loss"), n("hvdc.loss")) + 0.05
        if caption == 0:
            assert n("none.flow:Grid") == approx(n("set.capacity")) == n("hvdc.flow:Grid")
        elif caption == 1:
            assert n("hvdc-none.loss:Grid") > n("none-hvdc.loss:Cable") > 0


def test_a_line_that_the_headline_calls_full_is_drawn_so_without_a_price_gap(cleared):
    start = cleared("detour")
    assert "The grid is full" in start.said(start.caption.headline)
    notes = [" ".join(note["text"] for note in panel.layout["annotations"]) for panel in panels(start)]
    assert ["full" in each for each in notes] == [True, True, False]


def test_the_picture_prints_a_price_to_the_cent_as_the_exercises_ask_for_it(cleared):
    assert "−21.24" in json.dumps(
        panels(cleared("negative-prices", offer=-20))[1].figure(), ensure_ascii=False
    )


def test_printed_differences_add_up_and_rounding_hides_nothing(cleared):
    def said(name, text, **position):
        return cleared(name, **position).said(read_text(text)).replace("\u00a0", " ")

    parts = "{hvdc-none.loss:Grid} less {none-hvdc.loss:Cable} is {hvdc-none.loss}"
    assert said("detour", parts, capacity=1000) == "19.9 MW less 4.9 MW is 15.0 MW"
    assert said("who-pays", "{loss} costs {loss_cost}", load=25) == "0.03 MW costs 1 €"
    assert said("who-pays", "{offer:Gas}, {loss}", gas=40.5, load=0) == "40.50 €/MWh, 0.0 MW"


@pytest.mark.parametrize("kind", ["quadrants", "idle-band", "curves", "stack"])
def test_no_picture_draws_the_stop_that_the_open_question_asks_about(engine, kind):
    lesson = LESSONS["auctions"]
    picture = replace(lesson.picture, kind=kind, show={"Cost": read_reference("cost")})
    lesson = replace(lesson, picture=picture)

    def longest_trace(**state):
        figure = panels(ClearedLesson(engine, lesson, {}, **state))[-1].figure()
        return max(len(trace["x"]) for trace in figure["data"] if trace.get("xaxis", "x") == "x")

    assert longest_trace(predicting=True) <= 6 < longest_trace()


def test_a_sweep_of_another_slider_than_the_questions_is_drawn_from_the_start(engine):
    assert ClearedLesson(engine, LESSONS["who-pays"], {}, predicting=True).shows_sweep


def test_the_relaxation_burns_power_only_below_zero_and_binaries_never_do(trials):
    for cleared, caption, n in trials(
        "negative-prices", {"offer": 0, "wind": 900}, {"offer": -20, "wind": 525}
    ):
        assert n("strict.market_loss") == approx(n("set.factor") / 100 * n("strict.flow"), abs=1e-5)
        flows, _, most = shapes.loss_region(cleared.results("relaxed"), "Cable")
        assert n("relaxed.market_loss") <= np.interp(n("relaxed.flow"), flows, most) + 1e-5
        if caption == 0:
            assert n("strict.price:North") <= 0 and n("strict.curtailed") > n("relaxed.curtailed")
            assert abs(n("relaxed-strict.price:South")) > 0.01
        else:
            assert n("relaxed.cost") == approx(n("strict.cost"))
            assert caption == 1 or n("strict.price:North") == approx(0)


def inside(point, corners):
    (ex, ey), (px, py) = (np.roll(corners, -1, axis=0) - corners).T, (point - corners).T
    return (ex * py - ey * px > -1).all()


def test_flow_based_coupling_is_never_dearer_than_an_atc_result_that_is_safe(trials):
    for cleared, caption, n in trials("flow-based"):
        points = {
            m: cleared.results(m).net_export[["North", "East"]].to_numpy()[0] for m in ("atc", "flow_based")
        }
        domains = {m: domain(cleared.results(m), 0, Plane("North", "East", "South")).corners for m in points}
        assert all(inside(points[m], domains[m]) for m in points) and n("flow_based.overload") == 0
        assert inside(points["atc"], domains["flow_based"]) == (caption != 0)
        assert all(inside(corner, domains["flow_based"]) for corner in domains["atc"]) == (
            n("set.atc") <= 0.75 * min(n("set.limit"), 400)
        )
        assert caption == 0 or n("atc-flow_based.cost") > -1e-6


def test_moving_a_real_limit_moves_its_side_of_the_domain_and_the_prices(cleared):
    def side_and_prices(limit):
        results = cleared("flow-based", limit=limit).results("flow_based")
        sides = domain(results, 0, Plane("North", "East", "South")).sides
        side = next(each for each in sides if each.names == ("North-South",) and each.outward[0] > 0)
        return side.start @ [2 / 3, 1 / 3], side.touched, results.price.iloc[0].round(6).tolist()

    assert side_and_prices(400) == (approx(400), True, [50, 20, 80])
    assert side_and_prices(550) == (approx(550), True, [60, 20, 80])
    assert side_and_prices(700) == (approx(700), False, [60, 20, 40])


def test_lesson_8s_table_multiplies_out_to_its_flows(cleared):
    _, table = panels(cleared("flow-based"), view="domains")
    cells = [note["text"].replace("−", "-") for note in table.layout["annotations"]]
    _, exports, *lines = np.reshape(cells, (5, 5))
    for _, *shares, flow in lines:
        assert sum(Fraction(share) * int(mw) for share, mw in zip(shares, exports[1:4], strict=True)) == int(
            flow
        )


def test_the_market_trades_until_the_curves_cross_and_welfare_is_the_area_between_them(trials):
    for cleared, caption, n in trials("bids"):
        case, price = cleared.results().case, n("price:Island")
        plants, bids = case.generators, case.orders
        supply = np.sort([*[0] * int(n("set.wind")), *plants["cost"].repeat(plants["capacity"].astype(int))])
        demand = np.sort(bids["price"].repeat(bids["quantity"].astype(int)))[::-1]
        gains = (demand[: len(supply)] - supply[: len(demand)]).clip(0)  # of each megawatt
        assert n("welfare") == approx(gains.sum()) == n("gain") + n("profit")
        assert n("welfare") == approx(n("surplus")) and n("accepted") == approx((gains > 0).sum())
        if caption == 0:
            assert n("accepted") < bids["quantity"][bids["price"] >= price].sum()
            assert n(f"bid:{n('last_buyer:Island')}") == approx(price)
        else:
            assert n("accepted") == approx(bids["quantity"][bids["price"] > price].sum())
            assert n(f"offer:{n('next_offer:Island')}") == approx(price)


def test_only_a_flow_that_was_booked_on_a_forecast_runs_against_the_price(trials):
    for cleared, caption, n in trials("auctions", {"forecast": 450}):
        booked = cleared.at(cleared.position | {"wind": cleared.position["forecast"]}).results("implicit")
        assert cleared.results("explicit").flow["Cable"].item() == approx(booked.flow["Cable"].item())
        assert n("implicit.wrong_way") == 0 and n("explicit-implicit.cost") > -1e-6
        assert n("implicit.gap:Cable") < 1e-6 or n("implicit.flow") == approx(n("set.capacity"))
        assert (n("explicit.rent") < -1e-6) == (caption == 0)
        assert caption != 2 or n("explicit.flow") == approx(n("implicit.flow"))
