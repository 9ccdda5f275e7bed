"""The annual bars, their sentences, and when the paper's figures stand beside them."""

from dataclasses import replace

import numpy as np
import pandas as pd
import pytest

from dashboard.components import study, study_words
from dashboard.figures import annual
from dashboard.figures.year.heat import colour_range
from dashboard.services import Catalogue
from dashboard.state import read_view
from model.files.demo import demo_case
from model.results import paper
from model.results.assumptions import ORDINARY, REROUTED
from model.results.price_limits import PriceLimits
from model.results.savings import Saving, savings_in

DEMO = demo_case()
(LEAST_LOSS,) = (each for each in REROUTED if each.routing == "least-loss")
VIEW = read_view({"path": "/year", "query": {}}, Catalogue([DEMO]))


def totals(settled=(1.0, 2.0), hvdc=(-10.0, -20.0), ac=(5.0, 8.0), balanced=None):
    table = pd.DataFrame(
        {
            "settled_saving_meur": [0, *settled],
            "balanced_saving_meur": [0, *(balanced or settled)],
            "saving_meur": [0, 3 * settled[0], settled[1]],
            "hvdc_change_gwh": [0, *hvdc],
            "ac_change_gwh": [0, *ac],
        },
        index=["none", "hvdc-linear", "hvdc-piecewise"],
    )
    return table.assign(
        hvdc_loss_gwh=100 + table["hvdc_change_gwh"], ac_loss_gwh=200 + table["ac_change_gwh"]
    )


@pytest.mark.parametrize(
    ("table", "sentence"),
    [
        (totals(), "Piecewise factors on HVDC save 2.00 M€ a year and cut losses by 12.0 GWh"),
        (totals(ac=(5, 30)), "Piecewise factors on HVDC save 2.00 M€ a year but raise losses by 10.0 GWh"),
        (totals((2e-5, 1e-5), (0, 0), (0, 0)), "Linear factors on HVDC save 20 € a year"),
        (totals(settled=(-1, -2)), "No loss factor saves money with these settings"),
        (totals((3, 2), (0, 0), (0, 0), (0.2, 1.9)), "Piecewise factors on HVDC save 1.90 to 2.00 M€ a year"),
        (totals((1, -1), balanced=(-1, -1)), "No loss factor is sure to save money with these settings"),
    ],
)
def test_the_headline_follows_the_best_cautious_saving(table, sentence):
    assert study_words.headline(savings_in(table), table, VIEW).replace("\N{NO-BREAK SPACE}", " ") == sentence


@pytest.mark.parametrize(
    ("ac", "sentence"),
    [
        ((4, 8), "AC losses rise by up to 4%"),
        ((-20, -8), "AC losses fall by up to 10%"),
        ((4, -20), "AC losses change by −10% to +2%"),
        ((0.4, -0.8), "AC losses change by −0.4% to +0.2%"),
        ((0.1, 0.1), "AC losses rise by up to 0.1\N{NO-BREAK SPACE}GWh"),
        ((0, 0), "AC losses do not change"),
    ],
)
def test_a_loss_headline_tells_the_direction(ac, sentence):
    assert study_words.loss_caption(totals(ac=ac), "ac")[0] == sentence


def test_an_estimate_claims_no_saving_while_its_interval_holds_zero():
    table = totals()
    assert study_words.savings_caption(savings_in(table), VIEW, table * 0 + 0.5).startswith(
        "Every scenario saves"
    )
    assert study_words.savings_caption(savings_in(table), VIEW, table * 0 + 1.5).startswith(
        "Savings of about 1.00 to 2.00"
    )


def test_an_estimates_whiskers_lie_within_the_axis():
    table = totals()
    low, high = annual.savings_figure(
        savings_in(table), annual.euros(1), {}, table * 0 + 1.5
    ).layout.xaxis.range
    assert low < -0.5 and high > 3.5


@pytest.mark.parametrize(
    ("case", "query", "scenarios"),
    [
        (None, {}, ["hvdc-linear", "hvdc-piecewise", "all-linear", "all-piecewise"]),
        (None, {"scope": "hvdc"}, ["hvdc-linear", "hvdc-piecewise"]),
        (None, {"segment": "300"}, ["hvdc-linear", "all-linear"]),
        (None, {"scope": "none"}, []),
        (replace(DEMO, name="nordic-2017", synthetic=False), {}, []),
        (DEMO, {}, []),
    ],
)
def test_the_papers_figures_show_only_for_what_it_solved(nordic, case, query, scenarios):
    case = case or nordic
    assert list(study.published(read_view({"path": "/year", "query": query}, Catalogue([case])))) == scenarios


def test_the_papers_savings_are_marked_on_the_market_bars():
    market, marks = annual.market_figure(totals(), paper.STUDIES["hvdc"]).data
    assert (market.name, marks.name) == ("Market saving", "The paper's")
    assert (marks.x, marks.y) == ((1.21, 1.55), market.y)


def test_the_first_study_has_no_published_ac_losses_to_mark():
    assert len(annual.loss_figure(totals(), "ac", paper.STUDIES["hvdc"]).data) == 1


def test_a_saving_whose_sign_turns_with_the_routing_says_so():
    table = totals()
    assert study_words.savings_caption(savings_in(table), VIEW) == "Every scenario saves with even routing"
    savings = {
        "hvdc-linear": Saving(1, 1, others={LEAST_LOSS: Saving(0.5, 0.5)}),
        "hvdc-piecewise": Saving(2, 2, others={LEAST_LOSS: Saving(-0.3, -0.3)}),
    }
    assert study_words.savings_caption(savings, VIEW).endswith("even routing, but 1 of 2 with least-loss")
    assert study_words.headline(savings, table, VIEW).endswith("(−0.30\xa0M€ with least-loss routing)")


def test_a_headline_that_hours_at_the_cap_drive_gives_their_share_and_the_rest():
    limits = PriceLimits(np.arange(8760) < 300, "cap", "hour")
    savings = {"hvdc-linear": Saving(84, 84, limits, {ORDINARY: Saving(5, 5)})}
    assert (
        study_words.headline(savings, totals(), VIEW)
        .replace("\xa0", " ")
        .endswith(
            "84.00 M€ a year, but 94% of that comes from 300 hours at the price cap: without them, 5.00 M€"
        )
    )


@pytest.mark.parametrize("limit", [3000.0, -500.0])
def test_many_hours_at_a_price_limit_do_not_flatten_the_heat_maps_colours(limit):
    prices = np.concatenate([np.linspace(20, 60, 900), np.full(50, 0.97 * limit), np.full(2000, limit)])
    assert colour_range(prices, "price", 3000, -500) == pytest.approx((20.4, 59.6))


def test_the_headline_names_what_dropping_the_real_factors_saves():
    table = totals((1.8, 2.0), (0, 0), (0, 0)).set_axis(["in-force", "none", "hvdc-piecewise"])
    words = study_words.headline(savings_in(table), table, VIEW).replace("\N{NO-BREAK SPACE}", " ")
    assert words.endswith("save 2.00 M€ a year. Just dropping the factors then in force saves 1.80 M€")
