"""The manual's two zones, worked by hand, and its equations against what the solver clears."""

import re
from dataclasses import replace

import numpy as np
import pytest
from pytest import approx

from dashboard.components.terms import TERMS
from tests.manual_tables import page, row
from tests.markets import cleared, market, random_market

PAGE = "explanation/model.md"
FIGURES = {
    "Flow, MW": lambda r: r.flow,
    "Loss that the market buys, MW": lambda r: r.market_loss,
    "Physical loss, MW": lambda r: r.physical_loss,
    "Price in North, €/MWh": lambda r: r.price["North"],
    "Price in South, €/MWh": lambda r: r.price["South"],
    "Hydro, MW": lambda r: r.generation["North"],
    "Gas, MW": lambda r: r.generation["South"],
    "Market cost, €": lambda r: r.cost,
    "Settled cost, €": lambda r: r.settled_cost,
}


def stated(words):
    """The number that stands on the page where `words` have a #."""
    pattern = re.escape(words).replace(r"\#", r"(\d+(?:\.\d+)?)")
    return float(re.search(pattern, " ".join(page(PAGE).split()))[1])


def test_the_two_zones_clear_as_worked_by_hand():
    loss = {"a": stated("loses $# f^2"), "c": stated("f^2 + #$"), "alpha": stated("factor of #%") / 100}
    case = market(
        [("North", 2000, stated("hydro costs #")), ("South", 2000, stated("gas costs #"))],
        {"South": stated("South needs #")},
        [("Cable", "North", "South", stated("cable of #"), loss)],
    )
    scenarios = ("none", "all-linear", "all-piecewise")
    results = [cleared(case, each, segment_mw=stated("segments of #")) for each in scenarios]
    for label, figure in FIGURES.items():
        assert [figure(r).to_numpy().item() for r in results] == row(PAGE, label), label


@pytest.mark.parametrize("negative", [False, True])
def test_a_piecewise_clearing_meets_the_equations_of_balance_loss_price_and_cost(negative):
    inside_a_segment, length = 0, 25
    for seed in range(6):
        case = random_market(seed, negative)
        case = replace(case, solar=case.load * 0 + 5)  # so that each zone can supply its stand-by losses
        r = cleared(case, "all-piecewise", segment_mw=length)
        incidence, (a, b, c) = case.incidence(case.market_lines), case.lines[[*"abc"]].to_numpy().T
        flow, loss, price = r.flow.to_numpy(), r.market_loss.to_numpy(), r.price.to_numpy()
        size, mean_price = np.abs(flow), price @ np.abs(incidence) / 2

        supply = r.generation + r.shed - r.curtailed - (r.load - r.wind - r.solar)
        assert supply.to_numpy() == approx(flow @ incidence.T + loss @ np.abs(incidence.T) / 2, abs=1e-5)

        k = np.arange(1, 9)[:, None, None]
        alpha, beta = (2 * k - 1) * a * length + b, c - a * length**2 / 6
        by_segments = beta + (alpha * (size - (k - 1) * length).clip(0, length)).sum(0)
        assert loss[:, beta >= 0] == approx(by_segments[:, beta >= 0], abs=1e-5)

        free = (flow < r.forward.to_numpy() - 0.01) & (-flow < r.backward.to_numpy() - 0.01)
        free &= (np.abs(size / length - (size / length).round()) > 0.01) & (beta >= 0)
        gap, slope = -np.sign(flow) * (price @ incidence), (2 * np.ceil(size / length) - 1) * a * length + b
        assert gap[free] == approx((slope * mean_price)[free], abs=1e-4)
        inside_a_segment += free.sum()

        unbought = (a * flow**2 + b * size + c - loss) * mean_price
        assert r.settled_cost.to_numpy() == approx(r.cost.to_numpy() + unbought.sum(1))
    assert inside_a_segment


def test_the_equations_are_numbered_in_order():
    blocks = page(PAGE).split("$$")[1::2]
    assert [int(re.search(r"\\text\{\((\d+)", each)[1]) for each in blocks] == [*range(1, len(blocks) + 1)]


def test_the_glossary_has_every_term_that_the_pages_explain():
    defined = re.findall(r"\*\*(.+?)\*\*", page("reference/glossary.md").casefold())
    assert {name.casefold() for name in TERMS} - set(defined) == set()
