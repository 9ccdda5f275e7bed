"""Tells a download's values from its labels, so that a long table reads like a wide one."""

from __future__ import annotations

import re
from collections import Counter, defaultdict
from dataclasses import dataclass, field

from model.files.publishers import titles
from model.files.publishers.forms import ValueRule
from model.files.publishers.reading.time_columns import TimeLayout
from model.files.sheets import limits
from model.files.sheets.sheet import Sheet, counts_rows
from model.files.vocabulary import MISSING, WORDS

_NUMBER = re.compile(r"[+\-−–]?[\d.,][\d.,'’ ]*(?:[eE][+-]?\d+)?")
# Also "(3.5)" and "30 EUR": such a column is read or refused by row, and never taken for labels.
_MEANT_AS_NUMBER = re.compile(rf"[(€$£]? ?{_NUMBER.pattern}[)-]? ?[^\d\s]{{0,8}}")
_MOST_LABELS = 100


@dataclass(frozen=True)
class Meaning:
    """What a form declares about a column. Without a `rule`, it has no use for it."""

    measure: str
    of: str
    unit: str
    whole: str  # its file's name, less the word that tells the files of one sum apart
    rule: ValueRule | None = None
    rank: int = 0  # of its rule: the lowest is preferred


@dataclass(frozen=True)
class TableShape:
    values: dict[int, str]  # by position, each with a title of its own
    groups: dict[str, list[int]]  # the rows that share their labels; a wide table has one group
    labels: list[str]
    unused: list[str]
    meanings: dict[tuple[str, str], Meaning] = field(default_factory=dict)  # by group and title

    def add_values(self, position: int, title: str) -> None:
        again = title in self.values.values()
        self.values[position] = f"{title} (column {position + 1})" if again else title


def is_number(cell: str) -> bool:
    return _NUMBER.fullmatch(cell) is not None


def shape_of(sheet: Sheet, layout: TimeLayout, rows: list[int], moments: list[object]) -> TableShape:
    """`rows` are those that have a time, and `moments` are their times."""
    shape = TableShape({}, defaultdict(list), [], [])
    labels: dict[int, list[str]] = {}
    unused = shape.unused
    for position, title in enumerate(sheet.header):
        column = sheet.column(position)
        cells = [column[row] for row in rows]
        filled = Counter(cell for cell in cells if cell and cell.lower() not in MISSING)
        if position in (layout.start, layout.clock, layout.end) or not (title or filled):
            continue
        numeric = (
            sum(n for cell, n in filled.items() if _MEANT_AS_NUMBER.fullmatch(cell)) * 2 >= filled.total()
        )
        if position in layout.others or (filled and all(re.fullmatch(r"PT\d+[MH]", c) for c in filled)):
            unused.append(title)
        elif position == 0 and WORDS.row_number.search(title) and counts_rows(cells):
            unused.append(title or "row number")
        elif numeric and not WORDS.identifier.search(title):
            shape.add_values(position, title or f"Column {position + 1}")
        else:
            labels[position] = cells
    limits.require(sheet.file, len(labels), _MOST_LABELS, "columns of words", "Delete those not needed.")

    def distinct(positions: list[int]) -> int:
        return len(set(zip(moments, *(labels[i] for i in positions), strict=True)))

    # A remark such as "final" splits no series, and nor does a row's own number. A unit or currency does.
    for position, cells in list(labels.items()):
        title, rest, kinds = sheet.header[position], [i for i in labels if i != position], set(cells) - {""}
        telling = WORDS.label.search(title) or any(titles.currency(c) or titles.power_unit(c) for c in kinds)
        numbering = WORDS.identifier.search(title) and len(kinds) == len(rows)
        remark = (numbering or not telling) and len(kinds) > 1
        if remark and distinct(rest) == distinct(list(labels)):
            unused.append(title)
            del labels[position]
    shape.labels.extend(sheet.header[position] for position in labels)
    starts = [i for i in labels if WORDS.from_zone.search(sheet.header[i])]
    ends = [i for i in labels if WORDS.to_zone.search(sheet.header[i])]
    parts = [
        cells for position, cells in labels.items() if not (starts and ends and position in starts + ends)
    ]
    if starts and ends:
        parts.insert(0, [f"{a} > {b}" for a, b in zip(labels[starts[-1]], labels[ends[-1]], strict=True)])
    for row, *cells in zip(rows, *parts, strict=True):
        shape.groups[" · ".join(filter(None, cells))].append(row)
    return shape
