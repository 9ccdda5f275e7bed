"""Lines that are idle, tiny, dead or given in the wrong unit, and the cautious measure of cost."""

from dataclasses import replace

import numpy as np
import pytest
from pytest import approx

from model import InfeasibleError, clear
from model.case.losses import Quadratic
from model.case.scenario import PRESETS
from model.files.cases.storage import write_case
from tests.commands import in_process
from tests.markets import market

PLANTS = [("A", 300, 10), ("B", 300, 60)]
LINE = ("L", "A", "B", 200, {"a": 1e-4, "alpha": 0.02})


def test_an_idle_line_makes_no_power():
    r = clear(market(PLANTS, {"B": 0}, [LINE]), "all-piecewise")
    assert r.price.iloc[0].tolist() == approx([10, 10], abs=0.1)
    assert (r.market_loss["L"].item(), r.curtailed.sum(axis=None), r.warnings) == (0, 0, [])


def test_a_fit_that_would_start_below_zero_starts_there_and_keeps_its_breakpoints():
    curve = Quadratic(1e-4, 0.01, 0.02)
    fit, points = curve.piecewise(60), np.array([60, 120, 600])
    assert fit.loss([0, 30]) == approx([0, fit.loss(60) / 2])
    assert fit.loss(points) == approx(curve.loss(points) - 1e-4 * 60**2 / 6)
    assert fit.slope([0, 1, 2]) == approx(np.diff(fit.loss([0, 60, 120, 180])) / 60)


def test_a_line_shorter_than_a_segment_is_fitted_over_its_own_capacity():
    case = market([("A", 0.3, 10), ("B", 0.3, 60)], {"B": 0.1}, [("L", "A", "B", 0.2, {"a": 0.1})])
    r = clear(case, "all-piecewise")
    assert (r.flow["L"].item(), r.fits["L"].segment_mw) == (approx(0.1, abs=0.002), 0.2)
    assert r.market_loss["L"].item() == approx(r.physical_loss["L"].item(), abs=1e-3)


def test_segments_longer_than_every_line_all_give_one_result(nordic):
    one, other = (clear(nordic, "all-piecewise", hours="0:48", segment_mw=mw) for mw in (10_000, 99_999))
    assert one.totals == other.totals
    assert one.totals["curtailed_gwh"] == 0
    assert one.settled_cost.sum() == approx(clear(nordic, hours="0:48").settled_cost.sum(), rel=2e-3)


@pytest.mark.parametrize("scenario", PRESETS)
def test_a_line_that_is_out_is_switched_off_only_where_an_end_has_no_supply(scenario):
    spur = ("Spur", "B", "H", 100, {"a": 1e-4, "c": 2, "alpha": 0.02})
    limits = {way: {"Spur": [100, 0]} for way in ("forward", "backward")}
    r = clear(market(PLANTS, {"B": [100, 100]}, [LINE, spur], **limits), scenario)
    assert not r.shed.any(axis=None)
    assert r.market_loss["Spur"].tolist() == approx([2, 0], abs=0.1)
    assert r.physical_loss["Spur"].tolist() == approx([2, 0], abs=0.1)
    fed = clear(market([*PLANTS, ("H", 9, 70)], {"B": [100, 100]}, [LINE, spur], **limits), scenario)
    assert fed.market_loss["Spur"].tolist() == approx([2, 2], abs=0.1)


def test_a_loss_that_cannot_be_supplied_goes_unbought_and_sheds_nothing():
    r = clear(market(PLANTS, {"B": 100}, [("Spur", "B", "H", 0.25, {"c": 2, "alpha": 0})]), "all-linear")
    assert not r.shed.any(axis=None)
    assert (r.market_loss["Spur"].item(), r.physical_loss["Spur"].item()) == approx((0.5, 2))


@pytest.mark.parametrize("scenario", PRESETS)
def test_a_minimum_output_with_nowhere_to_go_is_named(scenario):
    case = market(PLANTS, {"B": 100}, [LINE])
    with pytest.raises(InfeasibleError, match=r"A is 1[45]\d.\d MW over.*minimum output is 250.0 MW.*g00"):
        clear(replace(case, generators=case.generators.assign(minimum=[250, 0])), scenario)


@pytest.mark.parametrize(
    ("slip", "remedy"),
    [
        ({"a": 0.05}, "a is in 1/MW"),
        ({"b": 0.9}, "0.009 for 0.9%"),
        ({"c": 90}, "kW"),
        ({"alpha": 0.9}, "alpha"),
    ],
)
def test_a_line_in_the_wrong_unit_is_named_wherever_the_case_is_used(slip, remedy, tmp_path, capsys):
    case = market(PLANTS, {"B": 100}, [("Cable", "A", "B", 200, slip)])
    warning = clear(case).warnings[0]
    assert warning.startswith("Cable")
    assert remedy in warning
    folder = write_case(case, tmp_path / "case")
    for words in (["check", folder], ["study", "--case", folder]):
        _, out, err = in_process(capsys, *words)
        assert warning in out + err
        assert "no problems" not in out


def test_a_capacity_that_stands_for_no_limit_raises_no_doubt():
    assert not clear(market(PLANTS, {"B": 100}, [("L", "A", "B", 99_999, {"a": 1e-4})])).warnings


@pytest.mark.parametrize(
    ("alpha", "b", "premium"),
    [
        (0.0001, 0.1, 4.995 * (60 - 30)),  # B covers its half with its next plant, and A at the margin
        (0.1, 0, 0),  # B has nothing to turn down, so its half is worth its price
    ],
)
def test_balanced_cost_covers_the_unbought_loss_along_each_zones_own_curve(alpha, b, premium):
    line = ("L", "A", "B", 200, {"alpha": alpha, "b": b})
    r = clear(market([("A", 300, 30), ("B", 300, 60)], {"B": 100}, [line]), "all-linear")
    assert (r.balanced_cost - r.settled_cost).item() == approx(premium, abs=0.05)
    assert (
        r.system["balanced_cost"].item()
        == r.balanced_cost.item()
        == approx(r.totals["balanced_cost_meur"] * 1e6)
    )


def test_an_excess_that_turns_down_a_cheaper_plant_is_worth_less_than_the_price():
    case = market([("A", 300, 30), ("B", 50, 10)], {"B": 145}, [("L", "A", "B", 200, {"alpha": 0.1})])
    r = clear(case, "all-linear")
    assert (r.balanced_cost - r.settled_cost).item() == approx(5 * (r.price["B"].item() - 10))
