"""The blank template: every column of the usual tables, with just enough rows to load and solve."""

from __future__ import annotations

import pandas as pd

from model.case.case import Case

# A workbook carries these, so that it can be filled in without the manual.
NOTES = {
    "all": "Units are MW and €/MWh. This sheet, and any whose name begins with _, is not read.",
    "case": "The case's name and settings. Times without an offset are in its timezone.",
    "zones": "zone is required. role is market or neighbour. lon and lat place the zone on the map.",
    "lines": "kind is ac or hvdc. forward and backward are capacities. The loss is a f² + b |f| + c; "
    "alpha is the linear factor.",
    "generators": "generator, zone, capacity and cost are required. minimum is output that must run.",
    "load": "The start of each step, then a column for each zone. Steps are equal, an hour or shorter, "
    "without gaps or blanks.",
    "wind, solar": "Optional. The same steps as load, and a column for each zone that has any.",
    "capacities": "Optional. time, then LINE:forward and LINE:backward, overriding the sheet lines.",
    "exchanges": "Optional. time, then the fixed flow on each line to a neighbour.",
    "ptdf": "Optional, for flow-based coupling. line, limit, then a column for each zone.",
    "observed_prices": "Optional. time, then zones. Blanks are allowed.",
    "observed_flows": "Optional. time, then lines. Blanks are allowed.",
    "orders": "Optional. time, zone, side (sell or buy), price and quantity. With it, generators and load "
    "are optional.",
    "factors_in_force": "Optional. time, line and factor: the share of what is sent that is lost.",
    "limits": "Optional. limit (a name), max, time (blank for every step), then weights on any lines and "
    "market zones. The weighted sum of flows and net exports is at most max.",
}


def template() -> Case:
    times = pd.date_range("2025-01-06T07:00Z", periods=3, freq="h")
    line = {"line": "A-B", "from": "A", "to": "B", "kind": "hvdc"}
    line_numbers = {"forward": 200, "backward": 200, "a": 0.0002}
    offers = [("Dam", "A", 400, 10, "Hydro"), ("Turbine", "B", 200, 60, "Gas")]
    return Case(
        name="my-case",
        description="Replace the example rows with your own.",
        zones=pd.DataFrame({"zone": ["A", "B"], "name": ["First zone", "Second zone"]}),
        lines=pd.DataFrame([line | line_numbers]),
        generators=pd.DataFrame(offers, columns=["generator", "zone", "capacity", "cost", "technology"]),
        load=pd.DataFrame({"A": [100, 110, 120], "B": [150, 200, 300]}, times),
    )
