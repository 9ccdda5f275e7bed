"""PyPSA, given a case by scripts/pypsa_network.py, finds the cost and prices that nordloss does."""

import pytest
from pytest import approx

import model
from tests.markets import market, order_market, replayed_pair

pytestmark = pytest.mark.slow


def network(*args):
    from scripts import pypsa_network  # late, since PyPSA takes seconds to import

    return pypsa_network.network(*args)


def assert_same(case, scenario, hours=None):
    ours, theirs = model.clear(case, scenario, hours=hours, scope="none"), network(case, scenario, hours)
    theirs.optimize(solver_options={"output_flag": False}, include_objective_constant=False)
    assert theirs.objective == approx(ours.cost.sum(), abs=0.01)
    assert theirs.buses_t.marginal_price[ours.price.columns].to_numpy() == approx(ours.price, abs=1e-6)
    return ours


def test_pypsa_finds_the_same_cost_and_prices_where_only_some_lines_have_factors():
    """The manual's page on PyPSA asserts the same with factors on all lines."""
    assert_same(model.load_case("nordic-demo"), "hvdc-linear,Skagerrak=linear:0.03", "108:120")


def test_pypsa_sheds_curtails_and_forces_flows_alike_in_quarter_hours():
    case = market(
        [("A", 300, 10), ("B", 200, 40)],
        {"A": [100, 100, 100], "B": [900, 150, 20]},
        [("AB", "A", "B", 100, {"c": 2.0, "alpha": 0.04})],
        wind={"A": [0, 700, 0]},
        forward={"AB": [100, 100, -30]},
        step="15min",
        wind_offer=1.0,
    )
    ours = assert_same(case, "all-linear")
    assert ours.shed["B"].iloc[0] > 0 and ours.curtailed["A"].iloc[1] > 0
    assert ours.flow["AB"].iloc[2] == approx(-30)


def test_what_the_network_cannot_hold_is_refused():
    demo = model.load_case("nordic-demo")
    for case, scenario, what in [
        (demo, "hvdc-piecewise", "piecewise"),
        (demo, "Skagerrak=2.9%", "proportional"),
        (model.change(demo, "trade"), "none", "neighbours"),
        (model.change(demo, "limit:Skagerrak:Konti-Skan=1000"), "none", "limits"),
        (order_market([(0, "A", "sell", 10, 5)]), "none", "order books"),
        (replayed_pair(), "none", "replay"),
    ]:
        with pytest.raises(model.NordlossError, match=what):
            network(case, scenario)
