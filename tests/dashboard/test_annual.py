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
from model.explain import study_summary
from model.files.demo import demo_case
from model.results import paper
from model.results.assumptions import ORDINARY, REROUTED
from model.results.price_limits import PriceLimits
from model.results.savings import Saving, savings_in

DEMO = demo_case()
(LEAST_LOSS,) = (each for each in REROUTED if each.routing == "least-loss")


def plain(text):
    return text.replace("\N{NO-BREAK SPACE}", " ")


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
        (totals(), "Piecewise factors on HVDC save about 2 M€ a year"),
        (totals((2e-5, 1e-5)), "Linear factors on HVDC save about 20 € a year"),
        (totals(settled=(-1, -2)), "No loss factor saves money here"),
        (totals((3, 2), balanced=(0.2, 1.9)), "Piecewise factors on HVDC save about 1.9 M€ a year"),
    ],
)
def test_the_headline_follows_the_best_cautious_saving(table, sentence):
    assert plain(study_words.opening(savings_in(table), DEMO)[0]) == sentence


def test_where_nothing_saves_the_doubt_tells_what_would():
    assert plain(study_summary.doubt(savings_in(totals((1, -1), balanced=(-1, -1))))).endswith(
        "at its own prices, linear factors on HVDC save about 1 M€."
    )


@pytest.mark.parametrize(
    ("ac", "sentence"),
    [
        ((4, 8), "AC losses rise by up to 4%"),
        ((-20, -8), "AC losses fall by up to 10%"),
        ((4, -20), "AC losses change by −10% to +2%"),
        ((0.4, -0.8), "AC losses change by −0.4% to +0.2%"),
        ((0.1, 0.1), "AC losses rise by up to 0.10\N{NO-BREAK SPACE}GWh"),
        ((0, 0), "AC losses do not change"),
    ],
)
def test_a_loss_headline_tells_the_direction(ac, sentence):
    assert study_words.loss_caption(totals(ac=ac), "ac")[0] == sentence


def test_an_estimate_claims_no_saving_while_its_interval_holds_zero():
    savings = {"all-linear": Saving(4.26, 4.26, exact=False)}
    assert plain(study_summary.answer(savings, "a year", error=0.8)).endswith("3 to 5 M€ a year")
    assert study_summary.answer(savings, "a year", error=5).startswith("It is too early to tell")
    assert plain(annual.brief(4.26, annual.euros(1), 1.2)) == "≈ 4 M€"


@pytest.mark.parametrize(
    ("meur", "error", "headline", "bar"),
    [(4.26, 0.8, "3 to 5 M€", "3 to 5 M€"), (0.289, 0, "about 0.3 M€", "0.29 M€")],
)
def test_a_bar_reads_as_its_headline_does(meur, error, headline, bar):
    savings = {"hvdc-linear": Saving(meur, meur, exact=not error)}
    figure = annual.savings_figure(savings, totals() * 0 + error if error else None)
    assert headline in plain(study_summary.answer(savings, "a year", error=np.float64(error)))
    assert f">{bar}<" in plain(figure["layout"]["annotations"][1]["text"])


@pytest.mark.parametrize(("error", "caps"), [(0.03, False), (0.3, True)])
def test_whiskers_have_no_caps_while_one_is_so_short_that_it_would_read_as_a_letter(error, caps):
    (bars,) = annual.savings_figure(savings_in(totals()), totals() * 0 + error)["data"]
    assert bool(bars["error_x"]["width"]) == caps


def test_an_estimates_whiskers_lie_within_the_axis():
    table = totals()
    low, high = annual.savings_figure(savings_in(table), table * 0 + 1.5)["layout"]["xaxis"]["range"]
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
    market, marks = annual.market_figure(totals(), paper.STUDIES["hvdc"])["data"]
    assert (market["name"], marks["name"]) == ("Market saving", "The paper's")
    assert (marks["x"], marks["y"]) == ([1.21, 1.55], market["y"])


def test_the_first_study_has_no_published_ac_losses_to_mark():
    assert len(annual.loss_figure(totals(), "ac", paper.STUDIES["hvdc"])["data"]) == 1


def test_a_saving_whose_sign_turns_with_the_routing_says_so():
    savings = {
        "hvdc-linear": Saving(1, 1, others={LEAST_LOSS: Saving(0.5, 0.5)}),
        "hvdc-piecewise": Saving(2, 2, others={LEAST_LOSS: Saving(-0.3, -0.3)}),
    }
    assert study_summary.doubt(savings).endswith("paths of least loss, they cost about 0.3\xa0M€.")
    (bars,) = annual.savings_figure(savings)["data"]
    assert (bars["x"], bars["error_x"]["array"]) == ([1, 2], [0, 0])
    assert bars["error_x"]["arrayminus"] == pytest.approx((0.5, 2.3))
    savings["all-linear"] = Saving(5, 5, others={LEAST_LOSS: Saving(4, 4)})
    assert study_summary.doubt(savings).startswith("Piecewise factors on HVDC save less, and lose money if")


def test_a_headline_that_hours_at_the_cap_drive_is_followed_by_the_rest():
    limits = PriceLimits(np.arange(8760) < 300, "cap", "hour")
    savings = {"hvdc-linear": Saving(84, 84, limits, {ORDINARY: Saving(5, 5)})}
    assert plain(study_summary.doubt(savings)) == "Without 300 hours at the price cap, they save about 5 M€."


@pytest.mark.parametrize("limit", [3000.0, -500.0])
def test_many_hours_at_a_price_limit_do_not_flatten_the_heat_maps_colours(limit):
    prices = np.concatenate([np.linspace(20, 60, 900), np.full(50, 0.97 * limit), np.full(2000, limit)])
    assert colour_range(prices, "price", 3000, -500) == pytest.approx((20.4, 59.6))


def test_the_doubt_names_what_dropping_the_real_factors_saves():
    table = totals((1.8, 2.0), (0, 0), (0, 0)).set_axis(["in-force", "none", "hvdc-piecewise"])
    words = plain(study_summary.doubt(savings_in(table)))
    assert words == "Just dropping the factors then in force saves about 1.8 M€."
