"""What makes a case sound, whether it comes from files or was built in memory."""

from __future__ import annotations

from dataclasses import replace
from weakref import WeakValueDictionary

import numpy as np
import pandas as pd

from model.case.case import Case
from model.case.scenario import MAX_FACTOR
from model.errors import CaseError, Problem, suggest
from model.files.cases import schema
from model.files.cases.limit_checks import check_limits
from model.files.cases.schema import CHOICES, DIRECTIONS, LAYOUTS, SETTINGS_FILE, Layout, holds_text
from model.files.cases.settings import Settings, check_settings, settings_of
from model.files.cases.step_checks import check_timeline
from model.files.cases.tables import Table, Tables, directions_of, tables_of
from model.files.sheets import limits
from model.files.sheets.problems import Report

LARGEST = 1e12  # beyond this, double precision no longer resolves the solver's tolerances
CONTROL = r"[\x00-\x08\x0b\x0c\x0e-\x1f\x7f]"  # characters that a workbook cannot hold
RESERVED = ("time", "line", "limit")  # columns that stand beside those named after zones and lines

_SOUND: set[str] = set()  # fingerprints
_IN_USE: WeakValueDictionary[str, Case] = WeakValueDictionary()


def problems_in(case: Case) -> list[Problem]:
    """Every problem of a case, at the file, row and column that it has in the case's folder."""
    report = Report()
    check_settings(settings_of(case), report)
    tables = {name: replace(table, report=report) for name, table in tables_of(case).items()}
    check_tables(tables, settings_of(case), report)
    return report.problems


def validate(case: Case) -> Case:
    """The case itself, or a CaseError with all its problems."""
    if problems := problems_in(case):
        raise CaseError(problems)
    return case


def trusted(case: Case) -> Case:
    """For a case that was checked as it was read, so that `sound` need not check it again."""
    _SOUND.add(case.fingerprint)
    return case


def sound(case: Case) -> Case:
    """The case as its tables now stand, or a CaseError. The same content is checked only once.

    It is a copy, so that no later edit of `case` reaches what the engine keeps for it.
    """
    now = case.copy()
    if now.fingerprint not in _SOUND:
        completed = replace(now)  # an edit in place may have left blanks
        now = now if completed.fingerprint == now.fingerprint else completed
    return _one_of_its_kind(now if now.fingerprint in _SOUND else trusted(validate(now)))


def _one_of_its_kind(case: Case) -> Case:
    """The same content gives the same object, since the engine prepares its inputs once for each."""
    if (known := _IN_USE.get(case.fingerprint)) is None:
        known = case.sharing(origin=_one_of_its_kind(case.origin)) if case.origin else case
        _IN_USE[case.fingerprint] = known
    return known


def check_tables(written: Tables, settings: Settings, report: Report) -> None:
    """Check whatever can be checked. A table or column that is missing raises no further complaints."""
    if not _fits(written, report):
        return
    tables = {name: _check_cells(table, LAYOUTS[name]) for name, table in written.items()}
    usable = {name: table for name, table in tables.items() if LAYOUTS[name].key in written[name].frame}
    checks = {"zones": _zones, "lines": _lines, "generators": _generators, "factors_in_force": _factors}
    for name, table in tables.items():
        for column, allowed in LAYOUTS[name].ranges.items():
            _within(table, column, *allowed)
        if (key := LAYOUTS[name].key) not in ("time", "limit"):
            message = f"{{{key}}} is already in row {{first}}."
            table.refuse_repeats([key], key, message, "Rename or delete one of them.")
        if name in checks:
            checks[name](table)
    if "orders" in tables:
        _orders(tables["orders"], settings)
    if settings.get("replay"):
        _replay(tables, report)
    timed = [name for name in usable if "time" in LAYOUTS[name].columns and "time" in written[name].frame]
    check_timeline({name: usable[name] for name in timed})
    if "zones" in usable and len(usable["zones"].rows):
        _zone_references(tables)
    if "lines" in usable:
        _line_references(tables)
    if {"limits", "zones", "lines"} <= usable.keys():
        check_limits(tables, _further(tables, "limits"), "limits" in timed)


def _fits(tables: Tables, report: Report) -> bool:
    with report.collecting():
        for name, table in tables.items():
            limits.require(table.file, len(table.rows), *schema.row_limit(name))
        if load := tables.get("load"):
            items = sum(len(tables[name].rows) for name in ("zones", "lines") if name in tables)
            what = f"values to solve for ({len(load.rows):,} steps × {items:,} zones and lines)"
            limits.require(load.file, len(load.rows) * items, limits.MAX_CELLS, what, "Use a shorter period.")
        return True
    return False


def _check_cells(table: Table, layout: Layout) -> Table:
    """Check each column alone. The table that comes back has every fixed column, of the right type."""
    repeated = table.frame.columns.duplicated()
    for column in table.frame.columns[repeated]:
        table.refuse_title(column, "This column appears twice.", "Delete or rename one of them.")
    frame = table.frame.loc[:, ~repeated]
    absent = [column for column in layout.columns if column not in frame]
    if not layout.then:
        for column in [column for column in frame if column not in layout.columns]:
            remedy = suggest(column, absent) if absent else "Delete it."
            table.refuse_title(column, "The table has no such column.", remedy)
            frame = frame.drop(columns=column)
    for column in layout.required:
        if column in absent:
            remedy = f"Add it: the table needs {', '.join(layout.required)}."
            table.refuse_title(column, "This column is missing.", remedy)
    further = [column for column in frame if column not in layout.columns]
    plain = _sound_numbers(frame[further])
    for column in (column for column in frame if column not in plain):
        needed = column in layout.required or not (column in layout.optional or layout.gaps or layout.weights)
        if holds_text(layout, column):
            frame[column] = _check_text(table, column, frame[column], layout)
        elif column != "time":
            frame[column] = _check_numbers(table, column, frame[column])
        if needed:
            remedy = "Fill it in." if column in layout.required else "Fill it in; write 0 if you mean zero."
            table.refuse(column, frame[column].isna(), "The cell is blank.", remedy)
    blanks = {
        c: pd.Series(index=frame.index, dtype="str" if holds_text(layout, c) else float) for c in absent
    }
    return replace(table, frame=frame.assign(**blanks))


def _sound_numbers(frame: pd.DataFrame) -> set[str]:
    """The columns that need no closer look, found all at once because a year has many."""
    numbers = frame.select_dtypes(float)
    return set(numbers.columns[(np.abs(numbers.to_numpy(float)) <= LARGEST).all(axis=0)])


def _check_text(table: Table, column: str, words: pd.Series, layout: Layout) -> pd.Series:
    different = pd.Series(words.dropna().unique(), dtype="str")  # few, however many orders there are
    words = words.mask(words.isin(different[different.str.strip() == ""]))
    odd = words.isin(different[different.str.contains(CONTROL)])
    table.refuse(column, odd, "The text holds a control character.", "Type it again.")
    if column in CHOICES:
        wrong = words.notna() & ~words.isin(CHOICES[column])
        remedy = f"Write {' or '.join(CHOICES[column])}."
        table.refuse(column, wrong, lambda i: f"There is no {column} “{words[i]}”.", remedy)
    if column == layout.key:
        padded = words.isin(different[different != different.str.strip()])
        table.refuse(column, padded, "The name begins or ends with a space.", "Take it out.")
    if column == layout.key and column in ("zone", "line"):
        taken = words.str.lower().isin(RESERVED)
        table.refuse(column, taken, lambda i: f"“{words[i]}” is a column's name.", "Rename it.")
    return words


def _check_numbers(table: Table, column: str, cells: pd.Series) -> pd.Series:
    numbers = pd.to_numeric(cells, errors="coerce").astype(float)
    wrong = cells.notna() & ~np.isfinite(numbers)
    table.refuse(column, wrong, lambda i: f"“{cells[i]}” is not a finite number.", "Write a number.")
    huge = numbers.abs() > LARGEST
    remedy = f"Keep it within ±{LARGEST:g}. Units are MW and €/MWh."
    table.refuse(column, huge, lambda i: f"{numbers[i]:g} is too large to solve with.", remedy)
    return numbers.mask(wrong | huge)


def _within(table: Table, column: str, low: float, high: float, remedy: str) -> None:
    values = table.frame[column]
    below = "negative" if low == 0 else f"below {low:g}"
    table.refuse(column, values < low, lambda i: f"{values[i]:g} is {below}.", remedy)
    table.refuse(column, values > high, lambda i: f"{values[i]:g} is above {high:g}.", remedy)


def _zones(table: Table) -> None:
    zones = table.frame
    if (zones["role"] == "neighbour").all():
        table.fault("There is no market zone.", "Add a zone whose role is market.")
    for column, other in (("lon", "lat"), ("lat", "lon")):
        alone = zones[column].isna() & zones[other].notna()
        table.refuse(column, alone, f"The zone has {other} but no {column}.", "Give both or neither.")
    remedy = "Give the per cent by which the price moves for each GW, such as 30."
    table.refuse("slope", zones["slope"] <= 0, "A slope is above zero.", remedy)


def _lines(table: Table) -> None:
    lines = table.frame
    table.refuse_rows("to", lines["from"] == lines["to"], "Both ends are in {to}.", "Join two zones.")
    forward, backward = lines["forward"], lines["backward"].fillna(lines["forward"])
    _crossing(table, "forward", forward, backward)


def _crossing(table: Table, column: str, forward: pd.Series, backward: pd.Series) -> None:
    table.refuse(
        column,
        forward + backward < 0,
        lambda i: f"The bounds cross: no flow is at least {0 - backward[i]:g} and at most {forward[i]:g} MW.",
        "Make forward + backward zero or more. A negative capacity forces a flow the other way.",
    )


def _generators(table: Table) -> None:
    above = (table.frame["minimum"] > table.frame["capacity"]) & (table.frame["capacity"] >= 0)
    message = "The minimum, {minimum:g} MW, is above the capacity, {capacity:g} MW."
    table.refuse_rows("minimum", above, message, "Lower the minimum or raise the capacity.")


def _orders(table: Table, settings: Settings) -> None:
    price = table.frame["price"]
    floor, cap = settings["price_floor"], settings["price_cap"]
    message = f"{{price:g}} is outside the price limits, {floor:g} to {cap:g}."
    remedy = f"Change the order, or price_floor or price_cap in {SETTINGS_FILE}."
    table.refuse_rows("price", (price < floor) | (price > cap), message, remedy)
    at_once = table.frame.groupby(["zone", "time"])["price"].nunique().groupby("zone").max().sum()
    if at_once > (most := schema.MAX_ORDERS_AT_ONCE):
        message = f"The zones' fullest steps hold {at_once:,} prices, and the limit is {most:,}."
        table.fault(message, "Round the prices, so that orders of one price merge.")


def _factors(table: Table) -> None:
    wrong = (table.frame["factor"] < 0) | (table.frame["factor"] > MAX_FACTOR)
    remedy = "Give it as a share of what is sent: 0.029 or 2.9%."
    table.refuse_rows("factor", wrong, f"{{factor:g}} is not from 0 to {MAX_FACTOR:g}.", remedy)
    message = "The line already has a factor from this time, in row {first}."
    table.refuse_repeats(["time", "line"], "time", message, "Delete one of them.")


def _replay(tables: Tables, report: Report) -> None:
    for name in ("observed_prices", "observed_flows"):
        if name not in tables:
            remedy = f"Add it, or take replay = true out of {SETTINGS_FILE}."
            report.add(Problem(f"{name}.csv", "A replay starts from this table, and it is missing.", remedy))
    for name in ("generators", "load", "wind", "solar", "orders", "ptdf"):
        if name in tables and len(tables[name].rows) and len(tables[name].frame.columns) > 1:
            message = (
                "A replay has its supply and its limits from what was observed, so this has no part in it."
            )
            remedy = f"Delete it, or take replay = true out of {SETTINGS_FILE}."
            tables[name].fault(message, remedy)


def _further(tables: Tables, name: str) -> list[str]:
    """The columns of a table that are named after zones or lines."""
    columns = tables[name].frame.columns if name in tables else []
    return [column for column in columns if column not in LAYOUTS[name].columns]


def _known_cells(table: Table, column: str, what: str, names: list[str]) -> None:
    cells = table.frame[column]
    unknown = cells.notna() & ~cells.isin(names)
    table.refuse(
        column,
        unknown,
        lambda i: f"There is no {what} {cells[i]}.",
        lambda i: suggest(cells[i], names),
    )


def _known(tables: Tables, what: str, names: list[str]) -> None:
    """Each column and cell that names a zone, or each that names a line."""
    for name, table in tables.items():
        for column in _further(tables, name) if LAYOUTS[name].then == what else ():
            if column not in names:
                table.refuse_title(column, f"There is no {what} {column}.", suggest(column, names))
        for column in (column for column, meant in LAYOUTS[name].refers.items() if meant == what):
            _known_cells(table, column, what, names)


def _zone_references(tables: Tables) -> None:
    zones = tables["zones"].frame.dropna(subset="zone")
    names, neighbours = list(zones["zone"]), list(zones["zone"][zones["role"] == "neighbour"])
    _known(tables, "zone", names)
    remedy = "Make the zone's role market, or put its net trade in exchanges.csv."
    for name in ("load", "wind", "solar"):
        for column in _further(tables, name):
            if column in neighbours:
                tables[name].refuse_title(column, f"{column} is a neighbour, so it has no {name}.", remedy)
    for offers in filter(None, map(tables.get, ("generators", "orders"))):
        outside = offers.frame["zone"].isin(neighbours)
        offers.refuse_rows("zone", outside, "{zone} is a neighbour.", remedy)
    if table := tables.get("lines"):
        ends = table.frame[["from", "to"]]
        outside = ends.isin(neighbours).all(axis=1)
        table.refuse("to", outside, "Both ends are neighbours.", "Delete the line.")
        inside = set(table.frame["line"][ends.isin(set(names) - set(neighbours)).all(axis=1)])
        for column in _further(tables, "exchanges"):
            if column in inside:
                remedy = (
                    "Delete the column. To force a flow, give the line a negative capacity the other way."
                )
                tables["exchanges"].refuse_title(column, "This line does not lead to a neighbour.", remedy)


def _line_references(tables: Tables) -> None:
    lines = tables["lines"].frame.dropna(subset="line").drop_duplicates("line")
    _known(tables, "line", list(lines["line"]))
    if table := tables.get("ptdf"):
        links = table.frame["line"].isin(lines["line"][lines["kind"] == "hvdc"])
        table.refuse("line", links, "An HVDC line's flow is chosen, not shared out.", "Delete the row.")
    if table := tables.get("capacities"):
        _capacities(table, _further(tables, "capacities"), lines)


def _capacities(table: Table, titles: list[str], lines: pd.DataFrame) -> None:
    given: dict[tuple[str, str], str] = {}
    meanings = directions_of(lines)
    for title in titles:
        if title not in meanings:
            named = "This is not LINE:forward, LINE:backward or A > B for any line."
            fault = "No line joins these zones." if ">" in title else named
            table.refuse_title(title, fault, suggest(title, meanings))
        elif len(found := meanings[title]) > 1:
            remedy = f"Give each its own column: {', '.join(map(':'.join, found))}."
            table.refuse_title(title, "More than one line joins these zones.", remedy)
        elif (first := given.setdefault(found[0], title)) != title:
            table.refuse_title(title, f"This means the same as {first}.", "Delete one of them.")
    usual = lines.assign(backward=lines["backward"].fillna(lines["forward"])).set_index("line")
    for line in dict.fromkeys(line for line, _ in given):
        forward, backward = (
            table.frame[given[line, way]]
            if (line, way) in given
            else pd.Series(usual.loc[line, way], table.frame.index)
            for way in DIRECTIONS
        )
        _crossing(table, given.get((line, "forward")) or given[line, "backward"], forward, backward)
