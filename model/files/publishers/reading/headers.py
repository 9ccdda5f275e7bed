"""Tells a download's header from its rows, so that no row of values passes for a title."""

from __future__ import annotations

from dataclasses import replace
from itertools import accumulate

import numpy as np

from model.files.publishers.reading import long_tables, time_columns
from model.files.sheets.sheet import HEADER_WITHIN, Sheet
from model.files.vocabulary import WORDS

_DEEPEST = 3  # rows of a header, below its first
_LEADING = 8  # columns in which a row's time is looked for


def score(cells: list[str]) -> int:
    filled = [cell for cell in cells if cell]
    timed = any(WORDS.time.search(cell) for cell in filled)
    return int(
        timed and len(filled) > 1 and not any(cell[0].isdigit() and "Y" not in cell for cell in filled)
    )


def _has_time(sheet: Sheet, cells: list[str]) -> bool:
    return any(time_columns.trial_dates(sheet, cells[:_LEADING]))


def _has_values(sheet: Sheet, cells: list[str]) -> bool:
    return any(cell[:1].isdigit() or long_tables.is_number(cell) for cell in cells) or _has_time(sheet, cells)


def _above_the_values(sheet: Sheet) -> Sheet:
    """pandas gives its times no title, so its header is thinner than the rows. Some files have none."""
    below = any(_has_values(sheet, row) for row in sheet.cells[:HEADER_WITHIN])
    if below and not _has_time(sheet, sheet.header):
        return sheet
    numbers = [*sheet.titles, sheet.header_row, *sheet.rows.tolist()]
    rows = [*sheet.titles.values(), sheet.header, *sheet.cells]
    timed = [_has_time(sheet, row) for row in rows[: len(sheet.titles) + 1]]
    if not any(timed):
        return sheet
    first = len(timed) - 1 - timed[::-1].index(True)
    while first and timed[first - 1]:
        first -= 1
    top = first - 1
    while top > max(0, first - 1 - _DEEPEST) and not rows[top - 1][0]:
        top -= 1
    if top < 0 or not any(rows[top][1:]):
        titles, header_row, header = dict(zip(numbers[:first], rows, strict=False)), 0, []
    else:
        titles, header_row, header = dict(zip(numbers[:top], rows, strict=False)), numbers[top], rows[top]
        first = top + 1
    kept = np.array(numbers[first:], np.intp)
    return replace(sheet, titles=titles, header_row=header_row, header=header, cells=rows[first:], rows=kept)


def _or_before(before: str, cell: str) -> str:
    return cell or before


def with_whole_header(sheet: Sheet) -> Sheet:
    """Joins a header that runs over several rows, such as zones above and units below.

    A file without a header gets blank titles, in row 0.
    """
    sheet = _above_the_values(sheet)
    depth = next((i for i, row in enumerate(sheet.cells[: _DEEPEST + 1]) if _has_values(sheet, row)), 0)
    above = [row for n, row in sheet.titles.items() if n == sheet.header_row - 1 and not row[0] and any(row)]
    rows = [*above, sheet.header, *sheet.cells[:depth]]
    titled = max(map(len, rows))
    width = max([titled, *map(len, sheet.cells)])
    if sheet.delimiter and sheet.header and width > titled:
        _refuse_spills(sheet, titled)
    rows = [row + [""] * (width - len(row)) for row in rows]
    # A title that spans columns stands in the first of them.
    spread = [[row[0], *accumulate(row[1:], _or_before)] for row in rows[:-1]]
    header = [
        " ".join(dict.fromkeys(filter(None, cells))) if any(own) else ""
        for cells, own in zip(zip(*spread, rows[-1], strict=True), zip(*rows, strict=True), strict=True)
    ]
    return replace(sheet, header=header, cells=sheet.cells[depth:], rows=sheet.rows[depth:])


def _refuse_spills(sheet: Sheet, titled: int) -> None:
    """A decimal comma between commas, or a title too few, puts numbers under the wrong titles."""
    spills = [any(map(long_tables.is_number, row[titled:])) for row in sheet.cells]
    remedy = "Give each column a title, and put quotation marks around numbers with a comma in them."
    sheet.refuse(None, spills, f"The row has more cells than the header's {titled}.", remedy)
    sheet.report.raise_any()
