"""2.9% is the exchange's kind of factor in a scenario, and a linear one in a what-if. Labels say which."""

from pytest import approx

from dashboard.figures.theme import scenario_label
from model import change, clear
from model.files.cases.storage import write_case
from tests.commands import in_process
from tests.markets import market

CABLE = ("Skagerrak", "NO2", "DK1", 1700, {"kind": "hvdc", "c": 8.0})
CASE = market([("NO2", 2000, 10)], {"NO2": 0, "DK1": 900}, [CABLE])


def test_a_scenario_takes_a_share_of_what_is_sent_and_says_so():
    results = clear(CASE, "Skagerrak=2.9%")
    assert results.market_loss.iloc[0, 0] == approx(0.029 * 900 / (1 - 0.029))
    assert scenario_label("Skagerrak=2.9%") == "Skagerrak at 2.9% of what is sent"


def test_a_what_if_sets_a_linear_factor_and_says_so():
    case = change(CASE, "factor:Skagerrak=2.9%")
    results = clear(case, "hvdc-linear")
    assert results.market_loss.iloc[0, 0] == approx(0.029 * results.flow.iloc[0, 0] + 8)
    assert case.changes[0].label == "Linear factor of 2.9% on Skagerrak, plus stand-by loss"
    assert scenario_label("Skagerrak=linear:0.029") == "Skagerrak linear at 2.9% plus stand-by loss"


def test_the_commands_name_the_kind_however_the_line_is_spelt(tmp_path, capsys):
    write_case(CASE, tmp_path / "case")
    flags = "--case", tmp_path / "case", "--scenario", "skagerrak=2.9%"
    code, out, err = in_process(capsys, "study", *flags)
    assert code == 0 and "Skagerrak=2.9%" in out and "Skagerrak=2.9% is the exchange’s kind" in err
    code, out, _ = in_process(capsys, "sweep", *flags, "--workers", 1)
    assert code == 0 and "Skagerrak=2.9%" in out
