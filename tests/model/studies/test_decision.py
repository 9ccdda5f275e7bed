"""Which lines, how large, how sure and who gains."""

import time
from dataclasses import dataclass, replace

import numpy as np
import pandas as pd
from pytest import approx

from model import NordlossError, Scenario, clear, gains
from model.case.replay import replay_of
from model.case.scenario import Settings
from model.results.assumptions import OtherCase
from model.results.savings import Saving
from model.runs.engine import Engine, shared_engine
from model.runs.sampling import Depth
from model.studies.decision import analysis
from model.studies.decision.analysis import Analyses, Analysis, analyses_of
from model.studies.decision.evaluation import Evaluator
from model.studies.decision.lines import InWhatOrder, WhichLines, cable_sets
from model.studies.decision.one_line import OneLine
from model.studies.decision.robustness import Recommendation, Robustness
from model.studies.decision.shares import WhoGains
from model.studies.decision.sizes import BestFactors, ByWhatRule, HowLarge, Rule
from tests.commands import until
from tests.markets import market

CURVE = {"a": 1e-4}


def answer(question, case, depth=Depth.WHOLE):
    return question.answer(Evaluator(shared_engine(), case, Settings()), depth, lambda draft: None)


def pair(load=(400,), **line):
    offers = [("A", 900, 10), *(("B", 50, 10.1 + step / 10) for step in range(12))]
    return market(offers, {"A": [100] * len(load), "B": load}, [("Link", "A", "B", 600, CURVE | line)])


def ring(**more):
    """The cable is the short way from A to C, and loses less than the way round by B."""
    lines = [
        ("Cable", "A", "C", 500, {"a": 2e-5}),
        *((n, *n, 500, CURVE | {"kind": "ac"}) for n in ("AB", "BC")),
    ]
    return market(
        [("A", 2000, 10), ("C", 900, 30)], {"A": [0, 0], "B": [0, 0], "C": [400, 300]}, lines, **more
    )


def test_in_2017_fenno_skan_and_konti_skan_pay_and_the_energy_neutral_rule_beats_the_papers(nordic):
    evaluator = Evaluator(shared_engine(), nordic, Settings())
    best, evaluation = next(iter(cable_sets(evaluator, Depth.WHOLE).items()))
    assert (best, evaluation.exact) == (("Fenno-Skan", "Konti-Skan"), True)
    assert evaluation.saving.settled == approx(0.60, abs=0.02)

    expected = {"Fenno-Skan": 0.34, "Konti-Skan": 0.26, "Storebælt": -0.30, "Skagerrak": -0.57}
    alone = evaluator.run([evaluator.with_linear([line]) for line in expected], Depth.WHOLE)
    assert [each.saving.settled for each in alone] == approx(list(expected.values()), abs=0.02)
    assert alone == sorted(alone, key=lambda each: -each.score)

    rules = ByWhatRule("all").answer(evaluator, Depth.WHOLE, None)
    scores = [rules.linear[Rule.PAPER].score, rules.linear[Rule.NEUTRAL].score, rules.piecewise.score]
    assert scores == [approx(1.78, abs=0.02), approx(2.6, abs=0.1), approx(5.21, abs=0.02)]

    (early,) = evaluator.run([Scenario("all-piecewise")], Depth.SAMPLE)
    assert (early.exact, early.days) == (False, 47)
    assert abs(early.score - 5.21) < early.margin_meur < 1


def test_a_factor_on_the_short_way_alone_pushes_the_losses_round_the_ring():
    ranking = answer(WhichLines(), ring())
    cable = ranking.alone["Cable"]
    assert cable.saving.sign == -1 and list(ranking.alone)[-1] == "Cable"
    assert cable.moved_gwh["Cable"] < 0 < min(cable.moved_gwh["AB"], cable.moved_gwh["BC"])
    a, b = clear(ring(), "none"), clear(ring(), "Cable=linear")
    assert cable.saving.balanced == approx((a.balanced_cost - b.balanced_cost).sum() / 1e6)


def test_the_order_starts_with_the_best_line_alone_and_ends_with_all_of_them():
    order = answer(InWhatOrder(), ring(), Depth.SAMPLE)
    assert next(iter(order)) == next(iter(answer(WhichLines(), ring()).alone))
    assert order[list(order)[-1]].score == answer(Recommendation(), ring()).own["all-linear"].score > 0


def test_of_many_cables_the_best_set_is_built_up_one_at_a_time():
    lines = [(f"L{i}", "A", "B", 200, {"a": a}) for i, a in enumerate([1e-5] * 5 + [1e-3])]
    sets = answer(WhichLines(), market([("A", 900, 10)], {"A": 0, "B": 600}, lines)).sets
    assert next(iter(sets)) == ("L5",) and max(map(len, sets)) == 6


def test_a_factor_can_be_too_small_and_too_large():
    sizes = answer(HowLarge("Link"), pair(), Depth.SAMPLE)
    flow = clear(pair(), "none").flow["Link"].iloc[0]
    assert sizes.marks[Rule.PAPER] == approx(100 * 1e-4 * flow, rel=0.06)
    assert sizes.curve[0].score == 0 and 0 not in sizes.ranked
    assert min(sizes.ranked) < sizes.ranked[0] < max(sizes.ranked)
    assert all(sizes.curve[size].scenario.name == f"Link={size:g}%" for size in sizes.ranked)


def test_a_factor_of_the_cases_own_is_not_called_the_papers_and_a_real_one_is_proportional():
    real = pd.DataFrame({"line": ["Link"], "time": pair().times, "factor": [0.029]})
    sizes = answer(HowLarge("Link"), replace(pair(alpha=0.01), factors_in_force=real), Depth.SAMPLE)
    assert (sizes.marks[Rule.OWN], sizes.marks[Rule.REAL]) == (1.0, 2.9) and sizes.marks[Rule.PAPER] > 3
    assert sizes.curve[2.9].scenario.name == "Link=2.9%"


def replay(grid, name):
    times = pd.date_range("2019-01-01", periods=3, freq="h", tz="UTC")
    zones, lines = grid.market_zones, grid.market_lines
    flows = pd.DataFrame(dict.fromkeys(lines, (0.0, 300, 500)), times)
    case = replay_of(grid, pd.DataFrame(30.0, times, zones), flows, name=name)
    return OtherCase(name, case.fingerprint, case)


def test_a_design_goes_to_a_replay_with_its_own_factors_and_on_its_own_lines():
    lines = [("Link", "A", "B", 600, CURVE | {"alpha": 0.05}), ("Other", "B", "C", 600, CURVE)]
    replays = (replay(market([], {"A": 0}, lines), "real"), replay(ring(), "elsewhere"))
    evidence = answer(Robustness(replays), pair(alpha=0.02))
    assert [(each.other_case and each.other_case.name, each.what_if) for each in evidence.rows] == [
        (None, ""),
        *(("real", text) for text in ("", "slope=x0.25", "slope=x4")),
    ]
    _, real, flat, steep = (row["hvdc-linear"] for row in evidence.rows.values())
    assert real.scenario.departures == {"Link": "linear:0.02", "Other": "none"}
    assert flat.score > real.score > steep.score
    assert evidence.left_out == ["elsewhere is left out, since it has none of these lines."]


def test_one_lines_size_is_tried_as_the_exchange_applies_it_on_each_replay_that_has_the_line():
    replays = (replay(pair(), "real"), replay(ring(), "elsewhere"))
    proposal = answer(OneLine("Link", replays), pair())
    names = {row["Link"].scenario.name for row in proposal.evidence.rows.values()}
    assert names == {f"Link={proposal.size:g}%"} and len(proposal.evidence.rows) == 4
    a, b = clear(pair(), "none"), clear(pair(), names.pop())
    assert proposal.evidence.own["Link"].saving.balanced == approx(
        (a.balanced_cost - b.balanced_cost).sum() / 1e6
    )
    assert proposal.shares.gains["total"].sum() == approx((a.settled_cost - b.settled_cost).sum() / 1e6)
    assert proposal.evidence.left_out == ["elsewhere is left out, since it lacks Link."]


def test_an_earlier_answer_and_a_first_glance_give_the_exact_figure_once_it_exists(tmp_path):
    case = replace(pair(400 + np.arange(24 * 70) // 24 % 3), name="seventy days")
    with Engine(workers=1, cache=tmp_path) as engine:
        evaluator = Evaluator(engine, case, Settings())
        early = Recommendation().answer(evaluator, Depth.GLANCE, lambda draft: None)
        sizes = HowLarge("Link").answer(evaluator, Depth.GLANCE, None)
        best = sizes.ranked[0]
        year, sized = evaluator.run([Scenario("hvdc-linear"), sizes.curve[best].scenario], Depth.WHOLE)
        assert not early.own["hvdc-linear"].exact and early.latest().own["hvdc-linear"] is year
        assert sizes.savings(best)[best] == sized.score != sizes.curve[best].score
    with Engine(workers=1, cache=tmp_path) as engine:
        shares = WhoGains("hvdc-linear").answer(Evaluator(engine, case, Settings()), Depth.GLANCE, None)
        assert shares.evaluation.exact and shares.gains["total"].sum() == approx(year.saving.settled)


def test_only_assumptions_that_the_case_can_feel_are_tried():
    windy = ring(wind={"A": [10, 10]})
    hydro = replace(windy, generators=windy.generators.assign(technology="Hydro Reservoir"))
    labels = [each.label for each in answer(Robustness(), hydro).rows]
    assert labels == ["As it stands", "Least-loss routing", "50% more wind", "Hydro 15 €/MWh dearer"]
    assert len(answer(Robustness(), pair()).rows) == 1


def test_an_estimate_that_a_conclusion_hangs_on_is_made_exact():
    """Only two of the days have any load, and the sample holds one of them."""
    busy = np.arange(24 * 70) // 24 % 35 == 0
    case = market(
        [("A", 900, 10), ("B", 900, 10.1)],
        {"A": busy * 0.0, "B": busy * 400.0},
        [("Link", "A", "B", 600, CURVE | {"alpha": 0.04})],
        wind={"A": busy * 1.0},
    )
    evaluator = Evaluator(shared_engine(), case, Settings())
    early, late = (
        list(Robustness().answer(evaluator, x, None).rows.values())[1] for x in (Depth.SAMPLE, Depth.WHOLE)
    )
    assert not early["hvdc-linear"].significant and late["hvdc-linear"].exact


def test_consumers_are_net_of_the_tsos_bill_and_all_gains_add_up_to_the_saving():
    shares = answer(WhoGains("hvdc-linear"), ring())
    accounts = gains(clear(ring(), "none"), clear(ring(), "hvdc-linear"), "country") / 1e6
    assert abs(accounts["tsos"].sum()) > 1e-5
    assert shares.gains["consumers"].to_dict() == approx((accounts["consumers"] + accounts["tsos"]).to_dict())
    assert shares.gains["total"].sum() == approx(shares.evaluation.saving.settled)
    assert answer(WhoGains(), ring()).design.startswith("all-")


def test_the_search_shows_its_best_so_far():
    drafts, evaluator = [], Evaluator(shared_engine(), pair(), Settings())
    found = BestFactors("hvdc").answer(evaluator, Depth.WHOLE, drafts.append)
    assert drafts and not any(each.evaluation for each in drafts)
    assert found.evaluation.saving.balanced == approx(found.best.balanced_saving_meur)


@dataclass(frozen=True)
class Endless(Analysis):
    priorities = {Depth.WHOLE: 5}  # noqa: RUF012

    def answer(self, evaluator, depth, draft):
        while True:
            evaluator.heard(0.5)
            time.sleep(0.01)


@dataclass(frozen=True)
class Failing(Analysis):
    priorities = {Depth.WHOLE: 0}  # noqa: RUF012

    def answer(self, evaluator, depth, draft):
        raise NordlossError("No.")


def answered(analyses, asked):
    until(lambda: not analyses.ask(asked).pending)
    return analyses.ask(asked)


def test_a_pressing_analysis_goes_first_and_the_work_stops_when_nobody_asks(monkeypatch):
    analyses = Analyses(shared_engine(), pair(), Settings())
    with monkeypatch.context() as patch:
        patch.setattr(analysis, "LEASE_S", 600)
        (endless,) = analyses.ask(Endless()).pending
    assert str(answered(analyses, Failing()).error) == "No."
    reply = answered(analyses, Recommendation())
    assert reply.value.own["hvdc-piecewise"].saving.sign == 1 and reply.progress == 1
    assert not endless.ended
    endless.renew(0)
    until(lambda: endless.stopped)


def test_an_exact_figure_replaces_an_estimate_once_its_year_is_solved(tmp_path):
    load = 400 + np.arange(24 * 70) // 24 % 3
    case = replace(pair(load, kind="ac"), name="seventy days")

    def alone(analyses):
        analyses.ask(WhichLines(), anew=True)
        return answered(analyses, WhichLines()).value.alone["Link"]

    with Engine(workers=1, cache=tmp_path) as engine:
        analyses = Analyses(engine, case, Settings())
        assert not alone(analyses).exact
        a, b = (engine.clear(case, Settings(each)) for each in ("none", "all-linear"))
        assert alone(analyses).exact
    with Engine(workers=1, cache=tmp_path) as engine:
        analyses = Analyses(engine, case, Settings())
        assert alone(analyses).saving.balanced == approx(Saving.between(a, b).balanced)
        here = OtherCase("itself", case.fingerprint, case)
        rows = answered(analyses, Robustness((here,))).value.rows
        assert next(row for each, row in rows.items() if each.other_case)["all-linear"].exact


def test_visitors_share_analyses_whatever_their_scenario_and_scope():
    case, engine = pair(), shared_engine()
    assert analyses_of(engine, case, Settings()) is analyses_of(
        engine, case, Settings("all-linear", scope="none")
    )
    assert analyses_of(engine, case, Settings()) is not analyses_of(engine, case, Settings(segment_mw=100))
