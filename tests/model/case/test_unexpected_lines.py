"""A line that stays idle, or escapes the grid's physics, is warned of."""

from dataclasses import replace

import pandas as pd
import pytest

from model import change, clear
from model.files.demo import demo_case
from tests.markets import first_days

DAY = first_days(demo_case(), 1)


def with_line(name, start, end, kind):
    line = pd.DataFrame({"from": start, "to": end, "kind": kind, "forward": 1400.0}, [name])
    return replace(DAY, lines=pd.concat([DAY.lines, line]))


def test_a_new_cable_to_a_neighbour_with_no_price_is_idle_and_warned_of():
    case = with_line("NordLink", "NO2", "DE", "hvdc")
    idle = clear(change(case, "trade"), hours=12)
    assert idle.exchange["NordLink"].item() == pytest.approx(0, abs=1e-3)
    (warning,) = idle.warnings
    assert warning.startswith("NordLink carries nothing") and "DE has no observed price" in warning

    priced = replace(case, observed_prices=pd.DataFrame({"DE": 90.0}, case.times))
    busy = clear(change(priced, "trade"), hours=12)
    assert busy.exchange["NordLink"].item() > 100 and busy.warnings == []


def test_more_capacity_to_a_neighbour_with_no_price_is_warned_of():
    assert clear(change(DAY, "trade", "cut:Kontek"), hours=12).warnings == []
    (warning,) = clear(change(DAY, "trade", "capacity:NorNed=x2"), hours=12).warnings
    assert warning.startswith("The capacity added to NorNed carries nothing")


def test_an_ac_line_outside_the_ptdf_is_warned_of_under_flow_based_coupling():
    case = with_line("NO2-SE3", "NO2", "SE3", "ac")
    (warning,) = clear(case, hours=12, coupling="flow-based").warnings
    assert warning.startswith("NO2-SE3 is an AC line with no row in the PTDF") and "controllable" in warning
    assert clear(case, hours=12).warnings == clear(DAY, hours=12, coupling="flow-based").warnings == []
