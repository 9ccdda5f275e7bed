"""Checks that each row of limits.csv means one thing, and that the solver has room for them all."""

from __future__ import annotations

import pandas as pd

from model.case.limits import MAX_IN_FORCE
from model.errors import suggest
from model.files.cases.tables import Table, Tables


def check_limits(tables: Tables, weighted: list[str], timed: bool) -> None:
    """`weighted` are the table's columns of weights, and `timed` is whether it came with a time column."""
    table = tables["limits"]
    _weights(table, weighted, tables["zones"].frame, list(tables["lines"].frame["line"].dropna()))
    message = "{limit} is already in row {first}, for the same steps."
    remedy = "Rename or delete one of them. A limit in both directions is two rows with a name each."
    table.refuse_repeats(["limit", "time"], "time" if timed else "limit", message, remedy)
    if "load" in tables:
        _room(table, len(tables["load"].rows))


def _weights(table: Table, weighted: list[str], zones: pd.DataFrame, lines: list[str]) -> None:
    neighbours = set(zones["zone"][zones["role"] == "neighbour"])
    market = [zone for zone in zones["zone"].dropna() if zone not in neighbours]
    if len(table.rows) and not weighted:
        remedy = "Add a column for each line or market zone that a limit counts."
        table.refuse_title(None, "The limits have no weights.", remedy)
    for name in weighted:
        if name in lines and name in market:
            message = f"{name} is both a line and a zone, so this could be a flow or a net export."
            table.refuse_title(name, message, "Rename the line.")
        elif name in neighbours and name not in lines:
            message = f"{name} is a neighbour, and only a market zone has a net export."
            table.refuse_title(name, message, "Put the weights on the lines that lead to it.")
        elif name not in lines and name not in market:
            table.refuse_title(name, f"There is no line or zone {name}.", suggest(name, market + lines))


def _room(table: Table, steps: int) -> None:
    names, times = table.frame["limit"], table.frame["time"]
    always = names[times.isna()].unique()
    most = len(always) + int(times[~names.isin(always)].value_counts().to_numpy().max(initial=0))
    if steps * most > MAX_IN_FORCE:
        message = (
            f"{steps:,} steps with up to {most:,} limits in force make {steps * most:,}, "
            f"and the most is {MAX_IN_FORCE:,}."
        )
        table.fault(message, "Use a shorter period, or leave out limits that never bind.")
