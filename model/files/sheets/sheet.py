"""Any CSV file, workbook or HTML page as sheets of text cells that know their row numbers."""

from __future__ import annotations

from collections.abc import Callable, Iterable, Iterator
from dataclasses import dataclass, field, replace
from typing import Any, cast

import numpy as np

from model.errors import CaseError
from model.files.sheets import delimited, html_tables, limits, workbook
from model.files.sheets.packed import Packed, pack
from model.files.sheets.problems import NO_HINTS, Hints, Located
from model.files.sheets.text import decode, plain

Records = Iterable[tuple[int, list[str]]]
HeaderScore = Callable[[list[str]], int]

HEADER_WITHIN = 50  # rows that are not empty


@dataclass(frozen=True, kw_only=True)
class Sheet(Located):
    """Cells are stripped of spaces, and empty rows are left out. Rows may differ in length.

    A workbook's dates are ISO text, and its numbers are `sheets.Number`, which no decimal mark affects.
    """

    header: list[str]
    cells: list[list[str]]
    titles: dict[int, list[str]] = field(default_factory=dict)  # the rows above the header, by number
    tab: str | None = None  # its name in a workbook
    delimiter: str | None = None
    code_page: str | None = None  # set if it was inferred

    def column(self, position: int) -> list[str]:
        if isinstance(self.cells, Packed):
            return cast(list[str], self.cells.column(position))
        return [row[position] if position < len(row) else "" for row in self.cells]


def read_sheets(
    file: str,
    content: bytes,
    hints: Hints = NO_HINTS,
    *,
    score: HeaderScore | None = None,
    max_rows: int = limits.MAX_ROWS,
    packed: bool = False,
) -> list[Sheet]:
    """At least one sheet: one for each sheet or HTML table that holds anything. The content tells the kind.

    The header is the first of the top rows to get the best `score`, such as its number of known
    column names. Without a score above zero, it is the first row that is about as full as the rest.
    `packed` cells of a CSV file take far less memory, and longer to reach.
    """
    limits.require_size(file, len(content))
    if workbook.is_workbook(content):
        book = workbook.Workbook(file, content)
        found = [tab_of(book, name, score, max_rows) for name in book.names]
    else:
        text, code_page = decode(file, content, hints)
        if html_tables.is_markup(text):
            tables = html_tables.tables(file, text, max_rows)
            found = [sheet_of(file, records, score, code_page=code_page) for records in tables]
        else:
            delimiter, records = delimited.split(file, plain(text), score, max_rows)
            found = [sheet_of(file, records, score, packed, delimiter=delimiter, code_page=code_page)]
    if sheets := [replace(sheet, hints=hints) for sheet in found if sheet]:
        return sheets
    raise CaseError.at(file, "The file is empty.", "Begin it with a row of column names.")


def tab_of(book: workbook.Workbook, name: str, score: HeaderScore | None, max_rows: int) -> Sheet | None:
    return sheet_of(book.place(name), book.records(name, max_rows), score, tab=name, from_1904=book.from_1904)


def sheet_of(
    file: str, records: Records, score: HeaderScore | None, packed: bool = False, **origin: Any
) -> Sheet | None:
    numbers: list[int] = []

    def filled() -> Iterator[list[str]]:
        for number, cells in records:
            if any(cells):
                numbers.append(number)
                yield _narrowed(file, cells)

    rows = cast(list[list[str]], pack(file, filled())) if packed else list(filled())
    if not rows:
        return None
    at = _header(list(rows[:HEADER_WITHIN]), score)
    return Sheet(
        file=file,
        titles=dict(zip(numbers[:at], rows[:at], strict=True)),
        header_row=numbers[at],
        header=rows[at],
        rows=np.array(numbers[at + 1 :], np.intp),
        cells=rows[at + 1 :],
        **origin,
    )


def counts_rows(cells: list[str]) -> bool:
    """Whether a column only numbers the rows, from 0 or from 1."""
    return any(cells) and any(all(cell == str(i) for i, cell in enumerate(cells, first)) for first in (0, 1))


def _narrowed(file: str, cells: list[str]) -> list[str]:
    """A spreadsheet may save thousands of empty columns, and those do not count."""
    if len(cells) <= limits.MAX_COLUMNS:
        return cells
    width = len(cells) - next(i for i, cell in enumerate(reversed(cells)) if cell)
    limits.require(file, width, limits.MAX_COLUMNS, "columns")
    return cells[: limits.MAX_COLUMNS]


def _header(top: list[list[str]], score: HeaderScore | None) -> int:
    if score and max(scores := [score(cells) for cells in top]) > 0:
        return scores.index(max(scores))
    counts = [sum(map(bool, cells)) for cells in top]
    usual = sorted(counts)[len(counts) // 2]
    return next(i for i, count in enumerate(counts) if count > usual / 2)
