"""Checks of what format 2 adds: orders, the factors in force, and a replay."""

from __future__ import annotations

import pandas as pd

from model.case.scenario import MAX_FACTOR
from model.errors import Problem
from model.files.cases.schema import MAX_ORDERS_AT_ONCE, SETTINGS_FILE
from model.files.cases.settings import DEFAULTS, Settings
from model.files.cases.tables import Table, Tables
from model.files.sheets.problems import Report


def price_limits(tables: Tables) -> Settings:
    """The cap and the floor of a case that states none: the usual ones, widened to hold its orders."""
    if "orders" not in tables or "price" not in tables["orders"].frame:
        return {}
    prices = pd.to_numeric(tables["orders"].frame["price"], errors="coerce")
    cap, floor = DEFAULTS["price_cap"], DEFAULTS["price_floor"]
    return {"price_cap": max(cap, float(prices.max())), "price_floor": min(floor, float(prices.min()))}


def check_orders(table: Table, settings: Settings, report: Report) -> None:
    price, quantity = table.frame["price"], table.frame["quantity"]
    remedy = "Make it zero or more. The column side says whether it is bought or sold."
    report.cells(table, "quantity", quantity < 0, lambda i: f"{quantity[i]:g} is negative.", remedy)
    floor, cap = settings["price_floor"], settings["price_cap"]
    report.cells(
        table,
        "price",
        (price < floor) | (price > cap),
        lambda i: f"{price[i]:g} is outside the price limits, {floor:g} to {cap:g}.",
        f"Change the order, or price_floor or price_cap in {SETTINGS_FILE}.",
    )
    at_once = table.frame.groupby(["zone", "time"])["price"].nunique().groupby("zone").max().sum()
    if at_once > MAX_ORDERS_AT_ONCE:
        message = (
            f"The zones' fullest steps hold {at_once:,} prices, and the limit is {MAX_ORDERS_AT_ONCE:,}."
        )
        report.add(Problem(table.file, message, "Round the prices, so that orders of one price merge."))


def check_factors(table: Table, report: Report) -> None:
    factor = table.frame["factor"]
    report.cells(
        table,
        "factor",
        (factor < 0) | (factor > MAX_FACTOR),
        lambda i: f"{factor[i]:g} is not from 0 to {MAX_FACTOR:g}.",
        "Give it as a share of what is sent: 0.029 or 2.9%.",
    )
    twice = table.frame.duplicated(["line", "time"]) & table.frame["time"].notna()
    report.cells(table, "time", twice, "The line already has a factor from this time.", "Delete one of them.")


def check_replay(tables: Tables, report: Report) -> None:
    for name in ("observed_prices", "observed_flows"):
        if name not in tables:
            remedy = f"Add it, or take replay = true out of {SETTINGS_FILE}."
            report.add(Problem(f"{name}.csv", "A replay starts from this table, and it is missing.", remedy))
    for name in ("generators", "load", "wind", "solar", "orders", "ptdf"):
        if name in tables and len(tables[name].rows) and len(tables[name].frame.columns) > 1:
            message = (
                "A replay has its supply and its limits from what was observed, so this has no part in it."
            )
            report.add(
                Problem(
                    tables[name].file, message, f"Delete it, or take replay = true out of {SETTINGS_FILE}."
                )
            )
