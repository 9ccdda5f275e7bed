"""A case that was built or edited in Python is checked like one from files."""

from dataclasses import replace

import numpy as np
import pytest

from model import CaseError, clear
from tests.markets import market


def island(**more):
    return market([("A", 500, 10)], {"A": [100.0, 200.0]}, **more)


def test_a_blank_load_is_named():
    with pytest.raises(CaseError, match="row 3, column A: The cell is blank"):
        clear(market([("A", 500, 10)], {"A": [100, np.nan]}))


def test_an_edit_in_place_is_cleared_afresh_and_checked():
    case = island()
    assert clear(case).cost.tolist() == [1000, 2000]
    case.load["A"] *= 2
    assert clear(case).cost.tolist() == [2000, 4000]
    case.generators["capacity"] = -1.0
    with pytest.raises(CaseError, match="column capacity: -1 is negative"):
        clear(case)


def test_series_need_the_same_steps_and_a_time_zone():
    case = island(wind={"A": [1, 2]})
    with pytest.raises(CaseError, match="wind: It has 2 steps, and the load has 1"):
        replace(case, load=case.load.iloc[:1])
    with pytest.raises(CaseError, match="time zone"):
        replace(case, load=case.load.tz_localize(None))
