"""Turns a sheet of text into a table of names, numbers and times. A blank stays a blank."""

from __future__ import annotations

import re
from dataclasses import replace

import pandas as pd

from model.files.cases.schema import CHOICES, UNITS, Layout, holds_text
from model.files.cases.tables import Table
from model.files.sheets import limits
from model.files.sheets.clock_readings import read_clocks
from model.files.sheets.instants import instants, read_repeated_times
from model.files.sheets.numbers import read_numbers
from model.files.sheets.sheet import HeaderScore, Sheet, counts_rows
from model.files.sheets.text import folded, unguarded
from model.files.vocabulary import MISSING

_UNIT = re.compile(r"[(\[]?(|-|mw|mwh/h|(€|eur)/mwh|1/mw|°|deg|degrees|p\.?u\.?|text|units?)[)\]]?")
_SUMMARIES = ("total", "totals", "sum", "min", "max", "average", "mean")
_REMARKS = ("note", "notes", "remark", "remarks", "comment", "comments", "source")
_WITH_UNIT = re.compile(r"(\w+) ?[(\[](.+)[)\]]")


def header_score(layout: Layout) -> HeaderScore:
    return lambda cells: len({_title(cell, layout) for cell in cells} & set(layout.columns))


def read_table(sheet: Sheet, layout: Layout, timezone: str) -> Table:
    """The rows of a series come back in order of time."""
    _above_header(sheet, layout)
    sheet = _without_trimmings(sheet, layout)
    written = _columns(sheet, layout)
    numeric = {n: cells for n, cells in written.items() if n != "time" and not holds_text(layout, n)}
    shares = [name for name in numeric if name in ("b", "alpha", "factor") and name in layout.columns]
    numbers = read_numbers(sheet, numeric, missing=MISSING if layout.gaps else (), shares=shares)
    columns: dict[str, object] = {}
    for name, cells in written.items():
        if name in numbers:
            columns[name] = numbers[name]
        elif name == "time" and layout.long:
            columns[name] = read_repeated_times(sheet, cells, timezone)
        elif name == "time":
            columns[name] = instants(sheet, read_clocks(sheet, cells), timezone)
        else:
            words = {c: (c.lower() if name in CHOICES else _name(sheet, c)) or None for c in set(cells)}
            columns[name] = pd.array([words[cell] for cell in cells], dtype="str")
    frame = pd.DataFrame(columns, index=range(len(sheet.rows)))
    if layout.key == "time" and "time" in frame:
        frame = frame.sort_values("time", kind="stable")
    rows = sheet.rows[frame.index]
    frame = frame.reset_index(drop=True)
    return Table(file=sheet.file, header_row=sheet.header_row, rows=rows, report=sheet.report, frame=frame)


def _name(sheet: Sheet, cell: str) -> str:
    return unguarded(cell) if sheet.delimiter else str(cell)


def _title(cell: str, layout: Layout) -> str:
    """A fixed column's proper name, even if its unit follows. Any other title stays as it is."""
    name = folded(cell)
    if (match := _WITH_UNIT.fullmatch(name)) and match[2] in UNITS.get(match[1], ()):
        name = match[1]
    return name if name in layout.columns else cell


def _above_header(sheet: Sheet, layout: Layout) -> None:
    if sheet.code_page:
        sheet.report.notes.append(f"{sheet.file} is not UTF-8, and is read as {sheet.code_page}.")
    for row, cells in sheet.titles.items():
        filled = [cell for cell in cells if cell]
        if len(filled) >= max(len(layout.required), 3) and any(cell[0].isdigit() for cell in filled[2:]):
            remedy = "Move it below the column names, or delete it."
            sheet.fault("This row of values is above the column names.", remedy, row)
        else:
            sheet.note(f"row {row} is taken for a title: “{' '.join(filled)[:60]}”.")


def _without_trimmings(sheet: Sheet, layout: Layout) -> Sheet:
    """Leave out a row of our own units below the header, and totals below the data."""
    header = [_title(cell, layout) for cell in sheet.header]
    if layout.key not in header or sum(map(bool, header)) < 2:
        return sheet
    key, start, end = header.index(layout.key), 0, len(sheet.cells)
    texts = [i for i, name in enumerate(header) if i != key and holds_text(layout, name)]

    def sums_up(row: list[str]) -> bool:
        if key >= len(row) or any(row[i] for i in texts if i < len(row)) or layout.weights:
            return False  # a limit may well be named Total
        label = row[key].lower().rstrip(":")
        if layout.key == "time":
            return label in _SUMMARIES
        return label == "total" and any(row[:key] + row[key + 1 :])

    first = sheet.cells[0] if end else []
    if first and all(_UNIT.fullmatch(cell.lower()) for cell in first) and not any(first[key : key + 1]):
        sheet.note(f"row {sheet.rows[0]} is taken for units.")
        start = 1
    while end > start and sums_up(sheet.cells[end - 1]):
        end -= 1
        sheet.note(f"row {sheet.rows[end]} is taken for a summary, and left out.")
    return replace(sheet, rows=sheet.rows[start:end], cells=sheet.cells[start:end])


def _columns(sheet: Sheet, layout: Layout) -> dict[str, list[str]]:
    header = [_title(_name(sheet, cell), layout) for cell in sheet.header]
    if layout.key == "time" and "time" not in header and not header[0] and any(sheet.column(0)):
        header[0] = "time"  # as pandas writes an index without a name
    # Excel leaves out the empty cells at the end of some rows.
    needed = [i for i, title in enumerate(header) if title.lower() not in ("", *layout.optional, *_REMARKS)]
    named = sum(map(bool, header))
    # A cell alone is a footnote.
    width = 1 if layout.gaps or layout.weights else max([*needed, int(named > 1)]) + 1
    sheet.refuse(
        None,
        [len(row) < width or any(row[len(header) :]) for row in sheet.cells],
        lambda i: f"The header has {len(header)} cells, and this row has {len(sheet.cells[i])}.",
        "Give it one cell for each column, and put quotes around a name or number with a comma.",
    )
    longest = max(map(len, sheet.cells), default=0)
    limits.require(
        sheet.file, max(named, min(longest, len(header))) * len(sheet.rows), limits.MAX_CELLS, "cells"
    )
    columns: dict[str, list[str]] = {}
    for i, title in enumerate(header):
        cells = sheet.column(i) if title or i < longest else []
        if title in columns:
            sheet.refuse_title(title, "This column appears twice.", "Delete or rename one of them.")
        elif title.lower() in _REMARKS and (not layout.then or _is_prose(cells)):
            sheet.note(f"column {title} is taken for remarks, and left out.")
        elif title:
            columns[title] = cells
        elif any(cells) and not (i == 0 and counts_rows(cells)):
            sheet.refuse_title(str(i + 1), "This column has values but no name.", "Name it or delete it.")
    return columns


def _is_prose(cells: list[str]) -> bool:
    """A column that is not could be a zone's or a line's, whatever its name."""
    return any(cells) and not any(re.match(r"[-+.,]?\d", cell) for cell in cells)
