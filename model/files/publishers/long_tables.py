"""Tells a download's values from its labels, so that a long table reads like a wide one."""

from __future__ import annotations

import re
from collections import Counter, defaultdict
from dataclasses import dataclass, replace
from itertools import accumulate

from model.files.sheets.sheet import Sheet

MISSING = frozenset({"n/a", "n/e", "na", "n.a.", "#n/a", "nan", "null", "none", "-", "–", "--"})

_NUMBER = re.compile(r"[+\-−–]?[\d.,][\d.,'’ ]*(?:[eE][+-]?\d+)?")
# Also "(3.5)" and "30 EUR": such a column is read or refused by row, and never taken for labels.
_MEANT_AS_NUMBER = re.compile(rf"[(€]? ?{_NUMBER.pattern}[)-]? ?[^\d\s]{{0,7}}")
_IDENTIFIES = re.compile(
    r"(?i)area|zone|type|countr|region|border|direction|sequence|name|(?-i:Id|ID|\bid|_id)$"
)
_NUMBERS_A_THING = re.compile(r"(?i)^sequence$|(?-i:Id|ID|\bid|_id|[a-z]No)$")
_FROM, _TO = (re.compile(rf"(?i)^({words})[ _]?(area|zone|map|domain|$)") for words in ("out|from", "in|to"))


@dataclass(frozen=True)
class Shape:
    values: dict[int, str]  # by position, each with a title of its own
    groups: dict[str, list[int]]  # the rows that share their labels; a wide table has one group
    labels: list[str]
    unused: list[str]


def is_number(cell: str) -> bool:
    return _NUMBER.fullmatch(cell) is not None


def _or_before(before: str, cell: str) -> str:
    return cell or before


def with_whole_header(sheet: Sheet) -> Sheet:
    """Joins a header that runs over several rows, such as zones above and units below."""
    depth = next((i for i, row in enumerate(sheet.cells[:4]) if any(c[:1].isdigit() for c in row)), 0)
    above = [row for n, row in sheet.titles.items() if n == sheet.header_row - 1 and not row[0] and any(row)]
    rows = [*above, sheet.header, *sheet.cells[:depth]]
    width = max(map(len, [*rows, *sheet.cells]))
    rows = [row + [""] * (width - len(row)) for row in rows]
    # A title that spans columns stands in the first of them.
    spread = [[row[0], *accumulate(row[1:], _or_before)] for row in rows[:-1]]
    header = [
        " ".join(dict.fromkeys(filter(None, cells))) if any(own) else ""
        for cells, own in zip(zip(*spread, rows[-1], strict=True), zip(*rows, strict=True), strict=True)
    ]
    return replace(sheet, header=header, cells=sheet.cells[depth:], rows=sheet.rows[depth:])


def shape_of(sheet: Sheet, times: list[int], rows: list[int], moments: list[object]) -> Shape:
    """`rows` are those that have a time, and `moments` are their times."""
    values: dict[int, str] = {}
    labels: dict[int, list[str]] = {}
    unused = []
    for position, title in enumerate(sheet.header):
        column = sheet.column(position)
        cells = [column[row] for row in rows]
        filled = Counter(cell for cell in cells if cell and cell.lower() not in MISSING)
        if position in times or not (title or filled):
            continue
        numeric = (
            sum(n for cell, n in filled.items() if _MEANT_AS_NUMBER.fullmatch(cell)) * 2 >= filled.total()
        )
        if filled and all(re.fullmatch(r"PT\d+[MH]", cell) for cell in filled):
            unused.append(title)
        elif numeric and not _NUMBERS_A_THING.search(title):
            name = title or f"Column {position + 1}"
            values[position] = f"{name} (column {position + 1})" if name in values.values() else name
        else:
            labels[position] = cells

    def distinct(positions: list[int]) -> int:
        return len(set(zip(moments, *(labels[i] for i in positions), strict=True)))

    # A remark such as "final" or "preliminary" splits no series.
    for position in list(labels):
        title, rest = sheet.header[position], [i for i in labels if i != position]
        remark = not _IDENTIFIES.search(title) and len(set(labels[position]) - {""}) > 1
        if remark and distinct(rest) == distinct(list(labels)):
            unused.append(title)
            del labels[position]
    names = [sheet.header[position] for position in labels]
    starts, ends = ([i for i in labels if end.search(sheet.header[i])] for end in (_FROM, _TO))
    parts = [
        cells for position, cells in labels.items() if not (starts and ends and position in starts + ends)
    ]
    if starts and ends:
        parts.insert(0, [f"{a} > {b}" for a, b in zip(labels[starts[-1]], labels[ends[-1]], strict=True)])
    groups = defaultdict(list)
    for row, *cells in zip(rows, *parts, strict=True):
        groups[" · ".join(filter(None, cells))].append(row)
    return Shape(values, groups, names, unused)
