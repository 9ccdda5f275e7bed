"""The authors' 2017 data, against values from an independent implementation of the same rules."""

from dataclasses import replace

import numpy as np
import pytest
from pytest import approx

from model import clear, study
from model.case.scenario import PRESETS
from tests.oracles import quadratic_cost

# The reference's HVDC and AC loss in GWh, and market and settled cost in M€. Then each scenario's change.
YEARS = {
    ("hvdc", "even"): [
        (552.39, 1917.80, 8646.750, 8646.766),
        (-70.34, 44.07, 2.82, 1.82),
        (-89.55, 48.45, 2.11, 2.13),
    ],
    ("all", "even"): [
        (551.37, 1927.07, 8702.597, 8702.906),
        (-71.42, 47.85, 1.45, 0.38),
        (-91.30, 53.45, 0.64, 0.54),
        (-67.33, -61.93, 15.62, 2.74),
        (-62.03, -233.73, 4.84, 5.14),
    ],
    ("all", "least-loss"): [
        (523.80, 1910.03, 8701.319, 8701.599),
        (-43.83, 48.94, 0.62, -0.45),
        (-63.71, 54.13, -0.18, -0.28),
        (-39.76, -44.89, 14.34, 1.44),
        (-34.46, -216.69, 3.56, 3.83),
    ],
}
HOUR_113 = {
    "none": (1824319.38, [53.749, 54.199, 54.199, 54.199], [740.00, 226.21, 6684.82]),
    "hvdc-linear": (1823584.68, [53.639, 54.482, 54.482, 55.162], [725.06, 227.35, 6700.53]),
    "hvdc-piecewise": (1824973.86, [53.134, 55.051, 55.051, 55.332], [488.26, 226.25, 6934.63]),
    "all-linear": (1815684.63, [53.749, 55.382, 52.173, 55.521], [740.00, 226.80, 6623.93]),
    "all-piecewise": (1823698.49, [53.749, 57.389, 49.449, 56.783], [720.00, 226.26, 6649.35]),
}


@pytest.mark.parametrize(("scope", "routing"), YEARS)
def test_the_years_losses_and_savings(nordic, scope, routing):
    totals, *changes = YEARS[scope, routing]
    table = study(nordic, PRESETS[: 1 + len(changes)], scope=scope, routing=routing).table
    reference = table.loc["none", ["hvdc_loss_gwh", "ac_loss_gwh", "cost_meur", "settled_cost_meur"]]
    assert reference.tolist() == approx(totals, abs=0.011)
    found = table[["hvdc_change_gwh", "ac_change_gwh", "saving_meur", "settled_saving_meur"]].to_numpy()[1:]
    assert found == approx(np.array(changes), abs=0.02)


def test_the_years_balanced_savings(nordic):
    table = study(nordic).table
    assert table["balanced_cost_meur"]["none"] == approx(8702.98, abs=0.005)
    assert table["balanced_saving_meur"].tolist() == approx([0, 0.29, 0.56, 1.78, 5.21], abs=0.005)


def test_the_lossless_year_costs_what_pypsa_finds(nordic):
    assert clear(nordic, scope="none").cost.sum() == approx(8_630_535_474, abs=1)


def test_the_lossless_year_is_cheaper_flow_based(nordic):
    assert clear(nordic, scope="none", coupling="flow-based").totals["cost_meur"] == approx(
        8628.83, abs=0.005
    )


def test_the_shares_of_hours_with_equal_prices(nordic):
    price = clear(nordic).price
    pairs = [("DK1", "SE3"), ("DK1", "DK2"), ("DK1", "NO2"), ("SE3", "FI")]
    assert [round(100 * ((price[a] - price[b]).abs() < 0.005).mean()) for a, b in pairs] == [55, 62, 41, 51]


@pytest.mark.parametrize("scenario", HOUR_113)
def test_the_fifth_of_january_at_five(nordic, scenario):
    cost, prices, flows = HOUR_113[scenario]
    results = clear(nordic, scenario, hours="2017-01-05T17:00", cache=False)
    assert results.rows.tolist() == [113]
    assert results.cost.item() == approx(cost, abs=0.01)
    assert results.price.iloc[0][["DK1", "DK2", "NO4", "FI"]].tolist() == approx(prices, abs=6e-4)
    assert results.flow.iloc[0][["Konti-Skan", "Fenno-Skan", "SE2-SE3"]].tolist() == approx(flows, abs=6e-3)


@pytest.mark.parametrize("scenario", PRESETS[1:])
def test_the_lp_and_the_binary_form_agree(nordic, scenario):
    hours = np.random.default_rng(7).choice(8760, 3)
    lp, binary = (clear(nordic, scenario, hours=hours, exact=exact) for exact in (False, True))
    assert (set(lp.method), set(binary.method)) == ({"lp"}, {"milp"})
    for name in ("cost", "price", "flow"):
        assert getattr(binary, name).to_numpy() == approx(getattr(lp, name).to_numpy(), abs=1e-4)


def test_at_5_mw_the_cost_is_that_of_the_true_quadratic_problem(nordic):
    hours = sorted(np.random.default_rng(11).choice(8760, 5))
    true = [quadratic_cost(nordic, row) for row in hours]
    fine, coarse = (clear(nordic, "all-piecewise", hours=hours, segment_mw=s).cost.tolist() for s in (5, 300))
    assert fine == approx(true, abs=0.25)
    assert coarse != approx(true, abs=5)


def test_a_deep_surplus_clears_with_every_loss_on_its_curve(nordic):
    windy = replace(nordic, wind=3 * nordic.wind, wind_offer=-20.0)
    hours = np.argsort((windy.load.sum(axis=1) - windy.wind.sum(axis=1)).to_numpy())[:6]
    r = clear(windy, "all-piecewise", hours=hours)
    assert "milp" in set(r.method) and not r.gap.any() and (r.price.min(axis=1) <= -20).all()
    supply = r.generation + r.wind + r.solar - r.curtailed
    assert supply.to_numpy() == approx((r.load + r.net_export + r.loss).to_numpy(), abs=1e-5)
    for line, fit in r.fits.items():
        assert r.market_loss[line].to_numpy() == approx(fit.loss(r.flow[line]), abs=1e-6)
