"""`model.build` and `solve --lp` give the problem that was cleared."""

from dataclasses import replace

import highspy
import mip
import pytest
from pytest import approx

import model
from model.case.limits import with_rows
from model.files.cases.storage import write_case
from model.files.demo import demo_case
from model.solver.lp_text import lp_text
from tests import needs
from tests.commands import in_process
from tests.markets import first_days, market, order_market, random_market, replayed_pair, with_random_limits
from tests.odd_names import odd_case


@pytest.fixture(scope="module")
def day():
    case = first_days(demo_case(), 1)
    return replace(
        case, limits=with_rows(None, [{"limit": "Into Jutland", "max": 400, "DK1": -1, "Konti-Skan": 0.5}])
    )


def cost_in_highs(file):
    highs = highspy.Highs()
    highs.silent()
    highs.setOptionValue("mip_rel_gap", 0)
    assert highs.readModel(str(file)) == highspy.HighsStatus.kOk
    highs.run()
    assert highs.getModelStatus() == highspy.HighsModelStatus.kOptimal
    return highs.getObjectiveValue()


def test_the_built_model_has_the_prices_and_flows_of_the_clearing_under_readable_names(day):
    built, cleared = model.build(day, "all-piecewise", 17), model.clear(day, "all-piecewise", hours=17)
    assert built.optimize() == mip.OptimizationStatus.OPTIMAL
    assert built.objective_value == approx(cleared.cost.item(), abs=1e-3)
    assert built.constr_by_name("balance_DK1").pi == approx(cleared.price["DK1"].item())
    assert built.var_by_name("flow_Konti_Skan").x == approx(cleared.flow["Konti-Skan"].item(), abs=1e-6)
    assert -built.constr_by_name("limit_Into_Jutland").pi == approx(cleared.limits["shadow_price"].item())
    assert sum(each.name.startswith("output_") for each in built.vars) == len(day.generators)


def test_a_constraint_of_ones_own_has_the_effect_of_the_same_limit():
    case = market([("A", 500, 10), ("B", 500, 50)], {"B": 300}, [("A-B", "A", "B", 400)])
    built = model.build(case, "none", 0)
    built += built.var_by_name("flow_A_B") <= 120
    built.optimize()
    limited = replace(case, limits=with_rows(case.limits, [{"limit": "Own", "max": 120, "A-B": 1}]))
    assert built.objective_value == approx(model.clear(limited).cost.item()) == 120 * 10 + 180 * 50


def test_solve_writes_a_file_in_which_highs_finds_the_same_cost(day, tmp_path, capsys):
    words = "solve", "--case", write_case(day, tmp_path / "day"), "--scenario", "hvdc-piecewise"
    code, _, errors = in_process(capsys, *words, "--lp", tmp_path / "all.lp")
    assert (code, "--hours" in errors, list(tmp_path.glob("*.lp"))) == (2, True, [])
    assert in_process(capsys, *words, "--hours", 17, "--lp", tmp_path / "new/hour.lp")[0] == 0
    cost = model.clear(day, "hvdc-piecewise", hours=17).cost.item()
    assert cost_in_highs(tmp_path / "new/hour.lp") == approx(cost, abs=1e-3)


def test_highs_finds_the_cost_of_every_kind_of_market(day, tmp_path):
    orders = order_market([(0, "A", "sell", 10, 150), (0, "B", "buy", 80, 70)], [("L", "A", "B", 50)])
    markets = [
        (orders, "none", 0, {}),
        (replayed_pair(), "in-force", 30, {}),
        (odd_case(), "all-linear", 0, {}),
        (day, "all-linear", 3, {"coupling": "flow-based"}),
        (model.change(day, "trade"), "NorNed=3.2%,Kontek=piecewise", 3, {}),
        (model.change(day, "trade", "wind=x3"), "hvdc-linear", 3, {"routing": "least-loss"}),
    ]
    for seed in range(needs.examples(12)):
        case = with_random_limits(random_market(seed, negative=True), seed)
        markets.append((case, ("all-piecewise", "hvdc-linear")[seed % 2], 1, {"exact": seed % 4 == 0}))
    for case, scenario, hour, rules in markets:
        (tmp_path / "hour.lp").write_text(lp_text(model.build(case, scenario, hour, **rules), case.name))
        cost = model.clear(case, scenario, hours=hour, **rules).cost.item()
        assert cost_in_highs(tmp_path / "hour.lp") == approx(cost, abs=5e-3), (case, scenario)
