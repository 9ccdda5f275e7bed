"""The typed tables of the case format, from a Case and into one."""

from __future__ import annotations

from dataclasses import dataclass, replace

import numpy as np
import pandas as pd

from model.case.case import Case
from model.errors import NordlossError, suggest
from model.files.cases.schema import DIRECTIONS, LAYOUTS, holds_text
from model.files.cases.settings import DEFAULTS, Settings
from model.files.sheets.problems import Located, Report


@dataclass(frozen=True, kw_only=True)
class Table(Located):
    """The key is a column like any other, and a blank is NaN or NaT."""

    frame: pd.DataFrame

    def refuse(self, column: str, wrong: pd.Series, message: str, remedy: str, report: Report) -> None:
        """Report the `wrong` cells. The message may quote their rows, as in "{zone} is a neighbour."."""
        report.cells(self, column, wrong, lambda i: message.format_map(self.frame.iloc[i]), remedy)


Tables = dict[str, Table]


def tables_of(case: Case) -> Tables:
    """The tables that the case's folder holds, with the row numbers that they have there."""
    tables = {}
    for name, layout in LAYOUTS.items():
        if name == "capacities":
            frame = pd.concat([getattr(case, way).add_suffix(f":{way}") for way in DIRECTIONS], axis=1)
        else:
            frame = getattr(case, name)
        if frame is None or not (layout.needed or len(frame.columns)):
            continue
        if "slope" in layout.columns and "slope" in frame and frame["slope"].isna().all():
            frame = frame.drop(columns="slope")  # which format 1 does not know
        if layout.weights and frame["time"].isna().all():
            frame = frame.drop(columns="time")
        if not layout.long and (layout.key == "time" or layout.key not in frame):
            frame = frame.rename_axis(layout.key).reset_index(allow_duplicates=True)
        frame = frame.reset_index(drop=True).rename(columns=str)
        frame = frame.astype({column: "str" for column in frame if holds_text(layout, column)})
        tables[name] = Table(file=f"{name}.csv", header_row=1, rows=np.arange(len(frame)) + 2, frame=frame)
    return tables


def with_steps(tables: Tables) -> Tables:
    """A case without a load table takes its steps from its orders, or else from its observed prices."""
    lead = tables.get("orders") or tables.get("observed_prices")
    if "load" in tables or lead is None or "time" not in lead.frame:
        return tables
    first = ~lead.frame["time"].duplicated().to_numpy()
    steps = lead.frame.loc[first, ["time"]].reset_index(drop=True)
    return tables | {"load": replace(lead, rows=lead.rows[first], frame=steps)}


def price_limits(tables: Tables) -> Settings:
    """The cap and the floor of a case that states none: the usual ones, widened to hold its orders."""
    if "orders" not in tables or "price" not in tables["orders"].frame:
        return {}
    prices = pd.to_numeric(tables["orders"].frame["price"], errors="coerce")
    cap, floor = DEFAULTS["price_cap"], DEFAULTS["price_floor"]
    return {"price_cap": max(cap, float(prices.max())), "price_floor": min(floor, float(prices.min()))}


def case_of(settings: Settings, tables: Tables) -> Case:
    """The case of tables that have passed their checks."""
    parts = {
        name: table.frame if LAYOUTS[name].long else table.frame.set_index(LAYOUTS[name].key)
        for name, table in tables.items()
    }
    for name in parts:
        if LAYOUTS[name].gaps:
            parts[name] = parts[name].reindex(parts["load"].index)
    if (capacities := parts.pop("capacities", None)) is not None:
        ends = ends_of(tables["lines"].frame)
        meanings = {title: direction_of(title, ends) for title in capacities}
        for way in DIRECTIONS:
            lines = {title: line for title, (line, its_way) in meanings.items() if its_way == way}
            parts[way] = capacities[list(lines)].rename(columns=lines)
    return Case(**settings, **parts)


class UnknownDirectionError(NordlossError):
    """Its arguments are what is wrong and the remedy."""


def ends_of(lines: pd.DataFrame) -> list[tuple[str, str, str]]:
    return list(lines[["line", "from", "to"]].dropna(subset="line").itertuples(index=False, name=None))


def direction_of(title: str, ends: list[tuple[str, str, str]]) -> tuple[str, str]:
    """The line and direction that a column `LINE:forward`, `LINE:backward` or `A > B` stands for."""
    name, colon, way = (part.strip() for part in title.rpartition(":"))
    if colon and way.lower() in DIRECTIONS:
        names = [line for line, _, _ in ends]
        if name not in names:
            raise UnknownDirectionError(f"There is no line {name}.", suggest(name, names))
        return name, way.lower()
    start, arrow, end = (part.strip() for part in title.partition(">"))
    if not arrow:
        titles = [f"{line}:{way}" for line, _, _ in ends for way in DIRECTIONS]
        raise UnknownDirectionError(
            "This is not LINE:forward, LINE:backward or A > B.", suggest(title, titles)
        )
    found = [(line, "forward") for line, a, b in ends if (a, b) == (start, end)]
    found += [(line, "backward") for line, a, b in ends if (b, a) == (start, end)]
    if not found:
        titles = [f"{a} > {b}" for _, one, other in ends for a, b in ((one, other), (other, one))]
        raise UnknownDirectionError(f"No line joins {start} and {end}.", suggest(title, titles))
    if len(found) > 1:
        remedy = f"Give each its own column: {', '.join(':'.join(match) for match in found)}."
        raise UnknownDirectionError(f"More than one line joins {start} and {end}.", remedy)
    return found[0]
