"""The sandbox's market in the URL, and its starting points.

A table is one parameter, with commas between rows and colons between cells. Cells stay as typed.
"""

from __future__ import annotations

from dataclasses import dataclass
from functools import lru_cache
from urllib.parse import unquote

from dashboard.state import Parameter, View, choice_parameter
from model.case.case import Case
from model.errors import NordlossError
from model.teaching.sandbox import FIELDS, LONGEST_CELL, MOST_ROWS, build


@dataclass(frozen=True)
class Start:
    title: str
    hint: str
    zones: str
    lines: str
    offers: str
    bids: str = ""


STARTS = {
    "two-zones": Start(
        "Two zones",
        "Raise the cable’s capacity until the prices meet. Then choose a scenario with loss factors.",
        "North:400,South:900",
        "Cable:North:South:hvdc:500:0.00004:2:2",
        "Hydro:North:1500:20,Coal:South:300:35,Gas:South:800:50",
    ),
    "one-zone": Start(
        "One zone",
        "Raise the load, and see which offer sets the price.",
        "Island:700",
        "",
        "Wind:Island:300:0,Coal:Island:500:35,Gas:Island:400:50,Oil:Island:200:120",
    ),
    "parallel": Start(
        "Parallel cables",
        "Choose linear factors, and piecewise ones beside them. One fills a cable first; the other shares.",
        "North:300,South:800",
        "East:North:South:hvdc:700:0.00002:2:1.2,West:North:South:hvdc:700:0.00003:2:1.8",
        "Hydro:North:2000:20,Gas:South:1000:50",
    ),
    "detour": Start(
        "A cable beside AC",
        "Put a factor on HVDC alone, and the flow goes round by the AC lines. Then put one on all lines.",
        "North:200,Middle:200,South:700",
        "Cable:North:South:hvdc:800:0.00002:1:1.5,Upper:North:Middle:ac:1000:0.00003:0:2,"
        "Lower:Middle:South:ac:1000:0.00003:0:2",
        "Hydro:North:1500:20,Gas:South:900:50",
    ),
    "ring": Start(
        "An AC ring",
        "Put the other coupling beside it. AC lines have equal reactance, so a trade splits 2 to 1.",
        "A:100,B:100,C:900",
        "AB:A:B:ac:600:0.00002:0:1,BC:B:C:ac:600:0.00002:0:1,AC:A:C:ac:400:0.00002:0:1",
        "Hydro:A:1500:20,Coal:B:100:30,Gas:C:1000:50",
    ),
    "negative": Start(
        "Negative prices",
        "Subsidised wind pays to run. With loss factors, see which end of the cable is the cheaper.",
        "Coast:200,City:500",
        "Cable:Coast:City:hvdc:800:0.00004:2:3",
        "Wind:Coast:1200:-20,Gas:City:600:50",
    ),
    "buyers": Start(
        "Buyers bid",
        "The smelter’s bid sets South’s price. Raise it above the gas, or widen the cable. Who sets it then?",
        "North:300,South:400",
        "Cable:North:South:hvdc:600:0.00004:2:2",
        "Hydro:North:1500:20,Gas:South:800:50",
        "Smelter:South:300:42,Boilers:North:200:25",
    ),
}


def rows_of(table: str, text: str) -> list[list[str]]:
    rows = [[unquote(cell) for cell in row.split(":")] for row in text.split(",")] if text else []
    labels = [field.label for field in FIELDS[table]]
    if len(rows) > MOST_ROWS[table]:
        raise NordlossError(f"The sandbox holds {MOST_ROWS[table]} {table} at most. For more, load a case.")
    for number, row in enumerate(rows, 1):
        if len(row) > len(labels) or max(map(len, row)) > LONGEST_CELL:
            raise NordlossError(
                f"Write row {number} as {':'.join(labels)}, with at most {LONGEST_CELL} characters in a cell."
            )
    return [row + [""] * (len(labels) - len(row)) for row in rows]


def _table(name: str) -> Parameter[str | None]:
    def parse(text: str, case: Case) -> str:
        rows_of(name, text)
        return text

    return Parameter[str | None](name, parse, lambda case: None)


START = choice_parameter("start", STARTS)
TABLES = tuple(_table(name) for name in FIELDS)


def market_of(view: View) -> Case:
    """A table that the URL lacks is the starting point's."""
    start = STARTS[view[START]]
    return _built(*(getattr(start, each.name) if view[each] is None else view[each] for each in TABLES))


@lru_cache(maxsize=64)
def _built(*texts: str) -> Case:
    return build({name: rows_of(name, text) for name, text in zip(FIELDS, texts, strict=True)})
