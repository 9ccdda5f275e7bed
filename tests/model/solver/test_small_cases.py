"""Markets small enough to clear by hand."""

from dataclasses import replace
from itertools import permutations

import numpy as np
import pytest
from pytest import approx

from model import InfeasibleError, NordlossError, clear
from model.case.losses import Quadratic
from model.case.scenario import Settings
from model.runs.engine import shared_engine
from tests.markets import market

THREE_PERCENT = {"alpha": 0.03}


def first(table):
    return table.iloc[0].to_dict()


@pytest.mark.parametrize("exact", [False, True])
@pytest.mark.parametrize(("ends", "sign"), [("AB", 1), ("BA", -1)])
def test_the_importer_pays_for_the_loss_whichever_way_the_line_is_drawn(ends, sign, exact):
    case = market([("A", 500, 10)], {"B": 100}, [("L", *ends, 200, THREE_PERCENT)])
    results = clear(case, "hvdc-linear", exact=exact)
    assert first(results.flow) == approx({"L": sign * 101.523}, abs=5e-4)
    assert first(results.generation) == approx({"A": 103.046, "B": 0}, abs=5e-4)
    assert first(results.price) == approx({"A": 10, "B": 10.305}, abs=5e-4)
    assert first(results.rent) == approx({"L": 0}, abs=1e-5)
    assert results.method.iloc[0] == ("milp" if exact else "lp")


def test_negative_prices_do_not_burn_power():
    case = market(
        [("A", 500, -10), ("B", 500, -10)], {"A": 50, "B": 40}, [("L", "A", "B", 200, THREE_PERCENT)]
    )
    results = clear(case, "hvdc-linear")
    assert results.flow["L"].item() == approx(-50.761, abs=5e-4)
    assert results.market_loss["L"].item() == approx(1.523, abs=5e-4)
    assert first(results.price) == approx({"A": -10.305, "B": -10}, abs=5e-4)
    assert results.method.item() == "milp"


def test_a_price_does_not_rest_on_burning_the_next_megawatt():
    line = ("L", "A", "B", 0, {"backward": 150, "a": 1e-4})
    case = market([("B", 50, 10)], {"A": 0, "B": 0}, [line], wind={"B": 10})
    slope = 1e-4 * 60 * 5 / 6  # the first segment starts at zero
    price = -500 * (1 + slope / 2) / (1 - slope / 2)
    assert first(clear(case, "all-piecewise").price) == approx({"A": price, "B": -500})


def test_the_bare_relaxation_burns_power_at_negative_prices():
    case = market(
        [("A", 500, -10), ("B", 500, -10)], {"A": 50, "B": 40}, [("L", "A", "B", 200, THREE_PERCENT)]
    )
    results = shared_engine().clear(case, Settings("hvdc-linear", relaxed=True))
    assert (results.flow["L"].item(), results.market_loss["L"].item()) == approx((0, 0.03 * 400))


@pytest.mark.parametrize("order", list(permutations(["AB", "BC", "AC"])))
def test_a_ring_without_factors_splits_two_to_one(order):
    case = market([("A", 500, 10)], {"C": 300}, [(name, *name, 1000) for name in order])
    assert first(clear(case).flow) == approx({"AB": 100, "BC": 100, "AC": 200})


def test_least_loss_routing_equalises_marginal_losses():
    lines = [("X", "A", "B", 500, {"a": 1e-4}), ("Y", "A", "B", 500, {"a": 2e-4, "b": 0.012})]
    results = clear(market([("A", 500, 10)], {"B": [300, 50]}, lines), scope="none", routing="least-loss")
    assert results.flow.to_numpy() == approx(np.array([[220, 80], [50, 0]]), abs=1e-5)


def test_unused_capacity_does_not_change_a_piecewise_result():
    small, large = (
        clear(market([("A", 900, 10)], {"B": 250}, [("L", "A", "B", capacity, {"a": 1e-4})]), "all-piecewise")
        for capacity in (290, 2900)
    )
    assert small.lines.equals(large.lines) and small.zones.equals(large.zones)


def test_each_direction_has_its_own_limit():
    offers = [("A", 200, 10), ("B", 200, 20), ("A", 900, 50), ("B", 900, 50)]
    case = market(offers, {"A": [0, 400], "B": [400, 0]}, [("L", "A", "B", 100, {"backward": 20})])
    results = clear(case)
    assert results.lines[["from", "to", "flow"]].to_numpy().tolist() == [["A", "B", 100], ["A", "B", -20]]
    assert results.congested["L"].all()
    assert results.rent["L"].tolist() == approx([4000, 600])
    assert results.shadow_price["L"].tolist() == approx([40, -30])


@pytest.mark.parametrize("scenario", ["none", "all-linear", "all-piecewise"])
def test_a_negative_capacity_forces_a_flow_against_the_price(scenario):
    line = ("L", "A", "B", -70, {"backward": 200, "a": 1e-4, "alpha": 0.02})
    results = clear(market([("A", 500, 10), ("B", 500, 40)], {"A": 100, "B": 100}, [line]), scenario)
    assert results.flow["L"].item() == approx(-70)
    assert results.rent["L"].item() < 0 and not results.congested["L"].item()


def test_a_shortage_is_shed_at_the_cap_and_said_plainly():
    results = clear(market([("A", 50, 10)], {"A": 100}))
    assert (results.shed["A"].item(), results.price["A"].item()) == (50, 3000)
    assert results.warnings == ["50 MW of load was shed at the price cap of 3,000 €/MWh, in A."]


def test_a_surplus_is_curtailed_at_the_floor_and_said_plainly():
    results = clear(market([("A", 50, -10)], {"A": 100}, wind={"A": 130}))
    assert (results.curtailed["A"].item(), results.price["A"].item()) == (30, -500)
    assert "30 MW of wind and solar was curtailed" in results.warnings[0]


def test_a_market_without_generators_runs_on_wind_or_sheds():
    results = clear(market([], {"A": 100}, wind={"A": [130, 60]}))
    assert results.price["A"].tolist() == [-500, 3000] and results.shed["A"].tolist() == [0, 40]


def test_a_forced_flow_with_no_source_names_hour_zone_line_and_amount():
    case = market([("B", 500, 10)], {"B": 100}, [("Cable", "A", "B", 200)], backward={"Cable": [0, -80]})
    with pytest.raises(InfeasibleError, match=r"Hour 1 .*A is 80.0 MW short.*Cable must carry 80.0 MW out"):
        clear(case)


@pytest.mark.parametrize("exact", [False, True])
def test_a_price_that_is_not_unique_is_the_one_for_slightly_more_load(exact):
    offers = [("A", 100, 10), ("A", 100, 20), ("B", 100, 50)]
    case = market(offers, {"A": [100, 200, 0, 0], "B": [0, 0, 0, 60]}, [("L", "A", "B", 60)])
    assert clear(case, exact=exact).price.to_numpy().tolist() == [[20, 20], [50, 50], [10, 10], [10, 50]]


def test_equal_offers_run_in_order_of_name_and_cost_the_same():
    case = market([("B", 80, 10), ("A", 80, 10), ("B", 80, 10)], {"A": 100}, [("L", "A", "B", 500)])
    results = clear(case)
    assert results.dispatch(0).to_dict() == {"g00": 80, "g01": 20, "g02": 0}
    assert results.cost.item() == 1000 and first(results.price) == {"A": 10, "B": 10}


@pytest.mark.parametrize("exact", [False, True])
def test_equal_linear_factors_fill_in_order_of_name(exact):
    lines = [(name, "A", "B", 100, THREE_PERCENT) for name in ("Z", "M")]
    results = clear(market([("A", 500, 10)], {"B": 147.75}, lines), "all-linear", exact=exact)
    assert first(results.flow) == approx({"M": 100, "Z": 50})


def test_tsos_buy_the_first_clearings_loss_and_settle_the_rest():
    case = market([("A", 900, 10)], {"B": 100}, [("L", "A", "B", 500, {"a": 1e-3, "kind": "ac"})])
    results = clear(case)
    assert (results.market_loss["L"].item(), results.flow["L"].item()) == (10, 105)
    assert (results.cost.item(), results.rent["L"].item()) == (1100, 0)
    assert results.settled_cost.item() == approx(1100 + 10 * (1e-3 * 105**2 - 10))
    assert clear(case, scope="hvdc").settled_cost.item() == 1000


def test_a_blank_factor_is_the_secant_through_the_median_lossless_flow():
    lines = [("L", "A", "B", 500, {"a": 1e-4, "b": 0.01}), ("Idle", "A", "C", 400, {"a": 1e-4})]
    fits = clear(market([("A", 900, 10)], {"B": [0, 0, 100, 200, 400]}, lines), "all-linear", hours=2).fits
    assert fits["L"].first_slope == approx(1e-4 * 200 + 0.01)
    assert fits["Idle"].first_slope == approx(1e-4 * 400 / 2)


def test_neighbours_take_their_exchange_and_stay_outside_the_losses():
    lines = [("Out", "X", "A", 500, {"a": 1e-3, "c": 5})]
    case = market([("A", 900, 10)], {"A": 100}, lines, exchanges={"Out": -40}, neighbours=["X"])
    results = clear(case, "all-piecewise")
    assert (results.cost.item(), results.net_export["A"].item()) == (1400, 40)
    assert results.totals["hvdc_loss_gwh"] == 0


def test_a_minimum_output_runs_whatever_the_price():
    case = market([("A", 100, 10), ("A", 100, 50)], {"A": 90})
    results = clear(replace(case, generators=case.generators.assign(minimum=[0, 30])))
    assert results.dispatch(0).tolist() == [60, 30]
    assert (results.price["A"].item(), results.cost.item()) == (10, 2100)


def test_energy_and_money_follow_the_length_of_the_step():
    hourly, quarterly = (
        clear(
            market(
                [("A", 90, 10), ("B", 90, 30)], {"B": [99] * n}, [("L", "A", "B", 50, {"a": 1e-3})], step=step
            )
        )
        for n, step in ((2, "h"), (8, "15min"))
    )
    assert quarterly.totals == approx(hourly.totals)
    assert quarterly.rent.sum().item() == approx(hourly.rent.sum().item())


@pytest.mark.parametrize("segment", [600, 300, 150, 60, 5])
def test_the_piecewise_fits_error_is_the_closed_form(segment):
    curve = Quadratic(3e-5, 0.006, 2.0)
    assert curve.rmse(curve.piecewise(segment), 1200) == approx(3e-5 * segment**2 / (6 * 5**0.5))


def test_too_many_segments_are_refused_with_a_length_that_works():
    case = market([("A", 9, 10)], {"B": 1}, [("L", "A", "B", 1e7, {"a": 1e-6})])
    with pytest.raises(NordlossError, match="Use 105 MW or more"):
        clear(case, "all-piecewise", segment_mw=5)
