"""The words of the page Decide, on cases of every kind."""

import re
from dataclasses import replace
from html import unescape

import pytest

from dashboard.components.markup import markup
from dashboard.hosting import Site
from dashboard.pages import decide
from dashboard.pages.decide import shares
from dashboard.pages.decide.asking import SECTIONS
from dashboard.pages.decide.brief import amount
from dashboard.pages.decide.rows import Scale
from dashboard.services import Catalogue, Services
from dashboard.shell.whatif_menu import menu
from dashboard.state import read_view
from model import Scenario, clear
from model.case.scenario import Settings
from model.files.demo import demo_case
from model.results.assumptions import BASE, MORE_WIND, REROUTED
from model.results.savings import Saving
from model.runs.engine import shared_engine
from model.runs.runner import wait_briefly
from model.runs.sampling import Depth
from model.studies.decision import recommendation
from model.studies.decision.analysis import analyses_of
from model.studies.decision.evaluation import Evaluation, Evaluator
from model.studies.decision.one_line import Proposal
from model.studies.decision.robustness import Evidence, presets_of
from model.studies.decision.shares import WhoGains
from tests.markets import first_days, market, order_market, replayed_pair

CURVE = {"a": 1e-4}
LINK = ("Link", "A", "B", 500, CURVE)


def brief(case, *others, **query):
    """Each part's text, once all the work is done."""
    page = decide.PAGE
    queries = {page.path: (page.parameters, page.sides, page.side_default)}
    services = Services(shared_engine(), Catalogue([case, *others]), None, queries, Site())
    asked = {name: text for name, text in ({"show": ",".join(SECTIONS)} | query).items() if text}
    view = services.view({"path": page.path, "query": asked})
    assert not view.rejected
    while (now := decide.parts_of(view, services, services.cases.replay_names(but=view.case_name))).pending:
        wait_briefly(now.pending, 0.5)
    drawn = {name: markup(draw()) for name, draw in now.drawings.items()}
    assert not any("notice error" in text or "decide-waiting" in text for text in drawn.values())
    texts = {
        name: unescape(re.sub("<[^>]*>", "", text.replace("</h2>", "|"))) for name, text in drawn.items()
    }
    assert not re.search(r"\b(nan|inf|None)\b", " ".join(texts.values()))
    return {name: " ".join(text.split()) for name, text in texts.items()}


def test_two_zones_for_one_hour_get_exact_figures_in_euros():
    case = market([("A", 900, 10), ("B", 200, 10.2), ("B", 900, 10.5)], {"A": 100, "B": 400}, [LINK])
    parts = brief(case, design="all")
    assert re.match(r"Aim for piecewise factors on HVDC: they save about \d+ € in one hour\|", parts["lead"])
    assert parts["lines-head"].startswith(
        "As the case stands, a linear factor on Link, the only cable, saves"
    )
    assert parts["sure"].startswith("All these designs save by both measures|")
    assert "no other days" in parts["factors"] and "no proven optimum" in parts["factors"]
    assert not parts["sets"] and not parts["order"] and "≈" not in "".join(parts.values())


def test_a_case_without_cables_says_so_and_tells_where_the_losses_go():
    lines = [(name, *name, 500, CURVE | {"kind": "ac"}) for name in ("AB", "BC", "AC")]
    parts = brief(market([("A", 900, 10)], {"A": 0, "B": 400, "C": 200}, lines))
    assert parts["lines-head"].startswith("As the case stands, no HVDC line has losses here")
    assert "the power goes round it" in parts["lines-head"]
    assert "HVDC" not in parts["lead"] + parts["sure"] + parts["rules"]


def test_a_replay_gives_its_range_of_slopes_against_the_factor_in_force():
    parts = brief(replayed_pair())
    assert "Skagerrak also drops the real factor" in " ".join(parts.values())
    assert (
        "If prices react four times as much as assumed" in brief(replayed_pair(), line="Skagerrak")["picture"]
    )
    assert all("the assumed slopes" in parts[name].split("|")[0] for name in ("lines-head", "shares"))
    assert "Against the factors then in force" in parts["picture"]
    assert "Slopes ×¼" in parts["sure"] and "Consumers" not in parts["shares"]


def test_the_first_screen_clears_nothing_that_only_the_tables_need():
    case = replace(
        market([("A", 900, 10)], {"A": 0, "B": 400, "C": 90}, [LINK, ("AC", "A", "C", 500, CURVE)]),
        name="lazy",
    )
    parts = brief(case, show="none")
    assert parts["picture"] and parts["payers"] and not parts["alone"] + parts["sure"] + parts["rules"]
    assert len(analyses_of(shared_engine(), case, Settings()).evaluator) == len(presets_of(case))


def test_one_line_gets_its_size_in_per_cent_and_a_released_link_still_opens_the_search():
    case = market([("A", 900, 10), ("B", 200, 10.2), ("B", 900, 10.5)], {"A": 100, "B": 400}, [LINK])
    parts = brief(case, line="Link")
    size = re.match(
        r"Give Link a loss factor of ([\d.]+%): it saves about \d+ € in one hour\|", parts["lead"]
    )[1]
    assert f"What {size} on Link saves" in parts["picture"] and "Losses fall on Link" in parts["line"]
    assert not parts["sure"] + parts["lines-title"]
    assert "The best found" in brief(case, line="Link", design="hvdc", show=None)["factors"]


def evaluated(meur, margin=0.0):
    return Evaluation(Scenario(), Scenario(), Saving(meur, meur, exact=not margin), margin, 47, 365, None)


@pytest.mark.parametrize(
    ("rerouted", "advice"),
    [
        (evaluated(0.1), "Give Link a loss factor of 1.8%: it saves about 0.3"),
        (evaluated(-0.4), "Do not count on a loss factor on Link alone: it can lose money"),
        (evaluated(0.1, margin=0.3), "It is not yet clear"),
    ],
)
def test_advice_on_a_line_says_no_more_than_its_test_allows(rerouted, advice):
    evidence = Evidence({BASE: {"Link": evaluated(0.3)}, REROUTED[1]: {"Link": rerouted}}, [])
    proposal = Proposal("Link", 1.8, None, evidence, None)
    assert recommendation.line_advice(proposal, replayed_pair())[0].startswith(advice)


def evidence_of(rows):
    """Each row holds the saving of piecewise factors, and then of linear ones."""
    names = ("all-piecewise", "all-linear")
    return Evidence({how: dict(zip(names, map(evaluated, x), strict=True)) for how, x in rows.items()}, [])


def test_a_design_that_always_saves_is_recommended_over_a_better_one_that_can_lose():
    evidence = evidence_of({BASE: (5, 2), REROUTED[1]: (-1, 1)})
    assert recommendation.advice(evidence, replayed_pair()).startswith("Use linear factors on all lines")
    assert not recommendation.today(evidence)


@pytest.mark.parametrize(
    ("linear", "windy", "words"),
    [(2, 1, "start with linear factors"), (2, -1, "but can lose money"), (-2, -1, "do not pay")],
)
def test_advice_that_the_exchange_cannot_follow_comes_with_what_it_can_do_today(linear, windy, words):
    assert words in recommendation.today(evidence_of({BASE: (5, linear), MORE_WIND: (4, windy)}))


def test_the_doubt_names_the_assumptions_that_hold_or_else_the_worst():
    evidence, case = evidence_of({BASE: (5, 2), REROUTED[1]: (4, -1), MORE_WIND: (4, -3)}), demo_case()
    holds, turns = (recommendation.how_sure(evidence, design) for design in evidence.own)
    assert holds.endswith("if power takes other paths and with 50% more wind.")
    assert recommendation.untested(evidence, case).startswith("No test used real")
    assert "at worst, with 50% more wind, they cost about 3" in turns


@pytest.mark.parametrize(("margin", "shown"), [(0, "4.26"), (0.3, "≈ 4.3"), (1.2, "≈ 4")])
def test_an_estimate_is_marked_and_rounded_to_its_error(margin, shown):
    evaluation = evaluated(4.26, margin)
    cell = markup(Scale.of([evaluation.saving]).whole(evaluation, {}).content)
    assert re.sub("<[^>]*>", "", cell).split() == shown.split()


@pytest.mark.parametrize(("margin", "words"), [(0, "4 M€"), (1.2, "3 to 5 M€"), (0.03, "4 M€")])
def test_a_bar_gives_the_amount_that_its_headline_gives(margin, words):
    for text in (amount(evaluated(4.26, margin)), recommendation.does(evaluated(4.26, margin))):
        assert " ".join(text.split()).endswith(words)


def test_an_order_book_is_tried_on_a_replay_of_the_same_line():
    bids = [("DK1", "sell", 10, 900), ("NO2", "sell", 10.4, 900), ("NO2", "buy", 60, 400)]
    case = order_market([(0, *bid) for bid in bids], [("Skagerrak", "DK1", "NO2", 500, CURVE)])
    parts = brief(case, replayed_pair())
    assert "pair, in 48 hours, slopes ×4" in parts["sure"] and "Consumers, net" in parts["shares"]


@pytest.mark.parametrize("part", ["lead", "lines-head", "shares"])
def test_a_headline_that_shed_load_drives_says_so(part):
    """Without its nuclear plant B is short in one hour, in which every MW of loss is shed."""
    offers = [("A", 1400, 10), ("A", 300, 10.3), ("B", 900, 5), ("B", 100, 10.2)]
    lines = [("Link", "A", "B", 2000, CURVE), ("Other", "A", "B", 2000, {"a": 3e-4})]
    case = market(offers, {"A": [0, 0, 0], "B": [300, 400, 1900]}, lines)
    case = replace(case, generators=case.generators.assign(technology=["Gas", "Gas", "Nuclear", "Gas"]))
    headline, rest = brief(case, change="out:Nuclear")[part].split("|")[:2]
    assert "cap" in headline and "1 hour at the price cap" in headline + rest


def test_where_no_factor_moves_anything_nothing_is_said_to_pay():
    parts = brief(
        market([("A", 900, 10), ("B", 900, 50)], {"A": 0, "B": 800}, [LINK]), change="capacity:Link=0"
    )
    assert parts["lead"].startswith("No standard design pays")
    assert parts["sure"].startswith("All these designs make no difference")
    assert parts["shares"].startswith("No country gains or loses")


@pytest.mark.parametrize(
    ("saving", "margin", "coloured"),
    [(0.02, 0.2, False), (-0.02, 0.2, False), (0.3, 0.2, True), (0.02, 0, True)],
)
def test_a_saving_has_no_colour_where_its_interval_holds_zero(saving, margin, coloured):
    evaluation = Evaluation(
        Scenario(), Scenario(), Saving(saving, saving, exact=not margin), margin, 47, 365, None
    )
    cell = markup(Scale.of([evaluation.saving]).whole(evaluation, {}).content)
    assert bool(re.search("gain|loss", cell)) == coloured


def test_lines_that_cost_money_are_not_said_to_add_nothing():
    lines = [LINK, ("Dear", "A", "C", 500, {"a": 1e-6, "alpha": 0.3})]
    offers = [("A", 900, 10), ("B", 200, 10.2), ("B", 900, 10.5), ("C", 900, 11)]
    case = market(offers, {"A": 100, "B": 400, "C": 300}, lines)
    assert clear(case, "all-linear").balanced_cost.sum() > clear(case, "Link=linear").balanced_cost.sum()
    assert re.search("Factors on Link save .*, and adding the rest costs money", brief(case)["order"])


def test_the_parties_and_the_price_impact_add_up_to_the_headlines_saving():
    case = first_days(demo_case(), 1)
    view = read_view({"path": "/", "query": {}}, Catalogue([case]))
    gains = WhoGains("all-piecewise").answer(Evaluator(shared_engine(), case, Settings()), Depth.WHOLE, None)
    rows = markup(shares.part(view, gains)).split("Price impact")[1]
    *parts, total = map(float, re.findall(r"data-number=([^>]*)", rows))
    assert len(parts) == 5 and sum(parts) == pytest.approx(total)
    assert total == pytest.approx(gains.evaluation.saving.balanced * 1e3)


@pytest.mark.parametrize(
    ("gains", "design"),
    [
        ("found", "the best linear factors found"),
        ("cables", "linear factors on HVDC"),
        ("all-linear", "linear factors on HVDC"),
    ],
)
def test_who_gains_is_of_the_design_that_was_asked_for(gains, design):
    case = market([("A", 900, 10), ("B", 200, 10.2), ("B", 900, 10.5)], {"A": 100, "B": 400}, [LINK])
    text = brief(case, gains=gains)["shares"]
    assert f"With {design}." in text and "lacks the design" not in text


def test_a_design_that_the_case_lacks_is_not_replaced_in_silence():
    case = market([("A", 900, 10)], {"A": 0, "B": 400}, [("Link", "A", "B", 500, CURVE | {"kind": "ac"})])
    assert "lacks the design that was asked for" in brief(case, gains="hvdc-linear")["shares"]


@pytest.mark.parametrize("lines", [[], [("Link", "A", "B", 500, {"a": 0})]])
def test_a_case_without_losses_is_sent_to_a_what_if_that_is_on_offer(lines):
    case = market([("A", 900, 10), ("B", 900, 20)], {"A": 100, "B": 400}, lines)
    text = markup(decide.layout(read_view({"path": "/", "query": {}}, Catalogue([case])), None))
    assert re.search("choose “(.*?)”", text)[1] in [form["title"] for form in menu(case)["forms"]]
