"""A saving as a range, what it turns on, and the caveats that go with it."""

import pytest
from pytest import approx

import model
from model.explain import saving_words
from model.files.exports.results import warnings_of
from model.results.accounts import net_gains, priced_places
from model.results.assumptions import FLAT, REROUTED, STEEP, routing_matters
from model.results.caveats import caveats_of, merged
from model.results.price_limits import PriceLimits
from model.results.savings import Saving, full_table
from model.words import Unit
from tests.markets import market

MEUR = Unit("M€", 1, 2)


def plain(text):
    return text.replace("\N{NO-BREAK SPACE}", " ")


@pytest.fixture(scope="module")
def shortage():
    """B sheds 50 MW in the last of four hours, unless its line is wider."""
    case = market([("A", 900, 10), ("B", 100, 50)], {"B": [150, 150, 150, 250]}, [("AB", "A", "B", 100)])
    cases = {"narrow": case, "wide": model.change(case, "capacity:AB=200")}
    return model.Study({name: model.clear(each, workers=1) for name, each in cases.items()})


def test_a_saving_from_shed_load_says_what_is_left_without_it(shortage):
    saving = Saving.of(shortage.results, "narrow", "wide")
    assert (saving.settled * 1e6, saving.ordinary.settled * 1e6) == approx((157_500, 6_000))
    assert plain(saving_words.doubt(saving)) == "Without 1 hour at the price cap, they save about 6,000 €."
    row = full_table(shortage).loc["wide"]
    assert (row["steps_at_price_limit"], row["ordinary_balanced_saving_meur"]) == approx((1, 0.006))
    assert plain(warnings_of(shortage)[-1]).startswith("wide saves 157.5 k€. Without 1 hour at the price cap")


@pytest.mark.parametrize(
    ("whole", "without", "sentence"),
    [
        (10, 9.5, ""),
        (10, -2, "Without 1 hour at the price cap, it is −2.00 M€."),
        (6, 10, "Without 1 hour at the price cap, it is 10.00 M€."),
        (0.004, 0, ""),
    ],
)
def test_hours_at_a_limit_are_named_only_where_they_drive_a_figure(shortage, whole, without, sentence):
    limits = PriceLimits.of(shortage.reference)
    assert plain(saving_words.limit_doubt(limits, whole, without, unit=MEUR)) == sentence


def test_with_no_ordinary_hour_there_is_no_figure_without(shortage):
    limits = PriceLimits.of(shortage.reference.take([3]))
    assert saving_words.limit_doubt(limits, 5, 5) == "A price is at the cap, which drives this figure."


@pytest.mark.parametrize(
    ("settled", "balanced", "words"),
    [
        (2.74, 1.78, "about 2 M€ less"),
        (-2, -3, "about 3 M€ more"),
        (0.5, -0.3, "about 0.3 M€ more"),
        (1e-8, -1e-8, "the same"),
    ],
)
def test_a_difference_in_cost_goes_by_the_balanced_measure(settled, balanced, words):
    assert plain(saving_words.less_or_more(Saving(settled, balanced))) == words


@pytest.mark.parametrize(
    ("saving", "error", "words"),
    [
        (Saving(5.16, 5.14), 0, "save about 5 M€"),
        (Saving(2.74, 1.78), 0, "save about 2 M€"),
        (Saving(1.79, 1.78), 0, "save about 1.8 M€"),
        (Saving(-0.27, -0.27), 0, "cost about 0.3 M€"),
        (Saving(0.97, 0.97), 0, "save about 1 M€"),
        (Saving(0.042, 0.042), 0, "save about 40 k€"),
        (Saving(1145e-6, 1152e-6), 0, "save about 1,150 €"),
        (Saving(2234.5, 2234.5), 0, "save about 2,200 M€"),
        (Saving(1e-8, -1e-8), 0, "save nothing"),
        (Saving(14.2, 14.2, exact=False), 0.2, "save an estimated 14 M€"),
        (Saving(4.26, 4.26, exact=False), 1.4, "save an estimated 3 to 6 M€"),
        (Saving(-0.2, -0.2, exact=False), 0.17, "cost an estimated 30 k€ to 0.4 M€"),
        (Saving(14.2, 14.2, exact=False), 16, "save an estimated 30 M€ at most"),
    ],
)
def test_a_headline_has_one_number_rounded_to_what_is_known(saving, error, words):
    assert plain(saving_words.does(saving, error=error)) == words


def test_the_doubt_is_what_turns_the_sign_before_what_moves_the_amount(shortage):
    turned = Saving(3.0, 0.19, others={REROUTED[1]: Saving(-0.37, -0.37)})
    assert plain(saving_words.doubt(turned)) == (
        "But if power already takes the paths of least loss, they cost about 0.4 M€."
    )
    sloped = Saving(2, 2, others={FLAT: Saving(4, 4), STEEP: Saving(1, 1)})
    assert plain(saving_words.doubt(sloped)).endswith("4 M€; if four times as much, they save about 1 M€.")
    assert saving_words.doubt(Saving(5.16, 5.14)) == ""
    assert plain(saving_words.doubt(Saving.of(shortage.results, "narrow", "wide"))) == (
        "Without 1 hour at the price cap, they save about 6,000 €."
    )


def test_near_equal_warnings_become_one_with_their_ranges():
    text = "{} MWh was curtailed at the price floor of -500 €/MWh, in {}, in {} of 8,760 hours."
    given = {"a": [text.format("9,900", "DK1", 731)], "b": [text.format("10,200", "DK1, DK2", 728), "Slow."]}
    assert merged(given) == [
        f"Every scenario: {text.format('9,900 to 10,200', 'DK1, DK2', '728 to 731')}",
        "b: Slow.",
    ]


def test_a_what_if_is_a_caveat_only_if_no_scenario_felt_it():
    case = market([("A", 900, 10)], {"B": 50}, [("AB", "A", "B", 100, {"a": 1e-4})])
    study = model.study(model.change(case, "factor:AB=3%"), ["none", "all-linear"], workers=1)
    assert caveats_of(study.results) == []
    assert "factor:AB=0.03 has no effect" in caveats_of({"none": study.reference})[0]
    assert not routing_matters(case)


def test_in_2017_consumers_gain_once_the_tsos_bill_is_counted(nordic):
    gains = model.gains(*model.study(nordic, ["none", "all-piecewise"]).results.values(), by="country") / 1e6
    assert gains["consumers"].sum() == approx(-70.2, abs=0.2)
    net = net_gains(gains)
    assert net["consumers"].sum() == approx(2.4, abs=0.1)
    assert net.drop(columns="total").sum(axis=1).tolist() == approx(gains["total"].tolist())
    assert sorted(priced_places(nordic, "country")) == ["Denmark", "Finland", "Norway", "Sweden"]
