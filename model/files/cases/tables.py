"""The typed tables of the case format, from a Case and into one."""

from __future__ import annotations

from collections import defaultdict
from dataclasses import dataclass, replace

import numpy as np
import pandas as pd

from model.case.case import Case
from model.files.cases.schema import DIRECTIONS, LAYOUTS, holds_text
from model.files.cases.settings import DEFAULTS, Settings
from model.files.sheets.problems import Located


@dataclass(frozen=True, kw_only=True)
class Table(Located):
    """The key is a column like any other, and a blank is NaN or NaT."""

    frame: pd.DataFrame

    def refuse_rows(self, column: str, wrong: pd.Series, message: str, remedy: str) -> None:
        """Report the `wrong` cells. The message may quote their rows, as in "{zone} is a neighbour."."""
        self.refuse(column, wrong, lambda i: message.format_map(self.frame.iloc[i]), remedy)

    def refuse_repeats(self, keys: list[str], column: str, message: str, remedy: str) -> None:
        """Likewise the rows that repeat the `keys` of an earlier one, which the message calls {first}."""
        if (twice := self.frame.duplicated(keys) & self.frame[keys[0]].notna()).any():
            rows = self.frame.assign(first=self.rows)
            rows["first"] = rows.groupby(keys, dropna=False)["first"].transform("first")
            replace(self, frame=rows).refuse_rows(column, twice, message, remedy)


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
        meanings = directions_of(tables["lines"].frame)
        for way in DIRECTIONS:
            lines = {title: line for title in capacities for line, its in meanings[title] if its == way}
            parts[way] = capacities[list(lines)].rename(columns=lines)
    return Case(**settings, **parts)


def directions_of(lines: pd.DataFrame) -> dict[str, list[tuple[str, str]]]:
    """Each title that a column of capacities may have, with the lines and directions that it can mean."""
    titles = defaultdict(list)
    for line, start, end in lines.reindex(columns=["line", "from", "to"]).dropna(subset="line").to_numpy():
        for way, arrow in zip(DIRECTIONS, (f"{start} > {end}", f"{end} > {start}"), strict=True):
            titles[f"{line}:{way}"] = [(line, way)]
            titles[arrow].append((line, way))
    return dict(titles)
