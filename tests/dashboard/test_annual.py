"""The annual bars, their sentences, and when the paper's figures stand beside them."""

from dataclasses import replace

import numpy as np
import pandas as pd
import pytest

from dashboard.components import study_words
from dashboard.figures import annual
from dashboard.figures.year.heat import colour_range
from dashboard.pages.year import study
from dashboard.services import Catalogue
from dashboard.state import read_view
from model.files.demo import demo_case
from model.results import paper

DEMO = demo_case()


def totals(settled=(1.0, 2.0), hvdc=(-10.0, -20.0), ac=(5.0, 8.0)):
    table = pd.DataFrame(
        {
            "settled_saving_meur": [0, *settled],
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
    ],
)
def test_the_headline_follows_the_best_settled_saving(table, sentence):
    assert study_words.headline(table, DEMO).replace("\N{NO-BREAK SPACE}", " ") == sentence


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
    assert study_words.savings_caption(table, table * 0 + 0.5)[0].startswith("Every scenario saves")
    assert study_words.savings_caption(table, table * 0 + 1.5)[0].startswith("Savings of about 1.00 to 2.00")


def test_an_estimates_whiskers_lie_within_the_axis():
    table = totals()
    low, high = annual.savings_figure(table, {}, table * 0 + 1.5).layout.xaxis.range
    assert low < -0.5 and high > 4.5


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
    _, market, marks = annual.savings_figure(totals(), paper.STUDIES["hvdc"]).data
    assert (market.name, marks.name) == ("Market saving", "The paper's")
    assert (marks.x, marks.y) == ((1.21, 1.55), market.y)


def test_the_first_study_has_no_published_ac_losses_to_mark():
    assert len(annual.loss_figure(totals(), "ac", paper.STUDIES["hvdc"]).data) == 1


def test_a_warning_that_scenarios_share_is_given_once():
    given = {"none": ["Shed."], "all-linear": ["Shed.", "Curtailed."]}
    assert study_words.warnings(given) == ["Every scenario: Shed.", "Linear on all lines: Curtailed."]


def test_many_hours_of_shortage_do_not_flatten_the_heat_maps_colours():
    prices = np.concatenate([np.linspace(20, 60, 900), np.full(50, 2900.0), np.full(50, 3000.0)])
    assert colour_range(prices, "price", 3000) == pytest.approx((20.4, 59.6))
