"""Columns of text as numbers, with one decimal mark for a whole file. A blank stays a blank."""

from __future__ import annotations

import re
from collections import Counter
from collections.abc import Collection, Mapping
from contextlib import suppress

import numpy as np
from numpy.typing import NDArray

from model.errors import Problem
from model.files.sheets.hints import NO_HINTS, Hints
from model.files.sheets.problems import Report
from model.files.sheets.sheet import Sheet
from model.files.sheets.workbook import Number

_NAMES = {".": "point", ",": "comma"}
_OTHER = {".": ",", ",": "."}
_FORMS = {
    mark: re.compile(
        rf"[+-]?(?:(?:[1-9]\d{{0,2}}(?P<gap>[{other} '’])\d{{3}}(?:(?P=gap)\d{{3}})*|\d+)(?:[{mark}]\d*)?"
        rf"|[{mark}]\d+)(?:[eE][+-]?\d+)?",
        re.ASCII,
    )
    for mark, other in _OTHER.items()
}
_SIGNS = str.maketrans("−–‑", "---")
_SHAPES = str.maketrans("012345678−–‑", "999999999---", "%")
_LEADING_ZERO = re.compile(r"\n([+\-−–‑(]?)0(?=\d{0,2}[.,]\d{3}[ %)]*\n)")
_TWO_WAYS = re.compile(r"[+\-−–‑(]?[1-9]\d{0,2}[.,]\d{3}[ %)]*")
_POINT, _TWO_POINTS = re.compile(r"\.(?:\d\d?|\d{4,})\n"), re.compile(r"\.\d{3}\.")
_NOT_PLAIN = {mark: re.compile(rf"[^0-9eE+\-{mark}\n]") for mark in _OTHER}


def read_numbers(
    sheet: Sheet,
    columns: Mapping[str, list[str]],
    report: Report,
    hints: Hints = NO_HINTS,
    *,
    missing: Collection[str] = (),
    shares: Collection[str] = (),
) -> dict[str, NDArray[np.float64]]:
    """Give all of a file's number columns at once, since they decide the decimal mark together.

    A blank is NaN, as are the lower-case words in `missing` and whatever is reported as wrong.
    The columns named in `shares` may hold percentages.
    """
    mark = decimal_mark(sheet, columns, report, hints)
    return {
        name: _column(sheet, name, cells, mark, report, missing, name in shares)
        for name, cells in columns.items()
    }


def decimal_mark(
    sheet: Sheet, columns: Mapping[str, list[str]], report: Report, hints: Hints = NO_HINTS
) -> str | None:
    """The mark that most of the telling cells use, or None after reporting that it is in doubt."""
    typed = {
        name: cells if sheet.tab is None else [cell for cell in cells if type(cell) is not Number]
        for name, cells in columns.items()
    }
    texts = ["\n" + "\n".join(cells) + "\n" for cells in typed.values()]
    if not any("," in text or _TWO_POINTS.search(text) for text in texts) and any(map(_POINT.search, texts)):
        return "."  # a clean file, which need not be counted
    shapes: Counter[str] = Counter()
    for text in texts:
        text = _LEADING_ZERO.sub(r"\n\g<1>9999", text)  # 0.125 is never 125
        shapes.update(text.translate(_SHAPES).split("\n"))
    votes, doubted = dict.fromkeys(_FORMS, 0), set()
    for shape, count in shapes.items():
        fitting = [mark for mark, form in _FORMS.items() if form.fullmatch(_signed(shape.strip()))]
        if len(fitting) == 1:
            votes[fitting[0]] += count
        elif fitting:
            doubted |= set(shape) & set(_FORMS)
    if any(votes.values()):
        return max(votes, key=lambda mark: (votes[mark], mark == hints.decimal))
    if hints.decimal or not doubted:
        return hints.decimal or "."
    if doubted == {"."} and sheet.delimiter == "," and not any(map(_looks_grouped, typed.values())):
        return "."  # the format's own spelling
    for name, cells in columns.items():
        for row, cell in zip(sheet.rows, cells, strict=True):
            if type(cell) is not Number and _TWO_WAYS.fullmatch(cell):
                report.add(_doubt(sheet, int(row), name, cell, hints))
                return None
    return "."


def _looks_grouped(cells: list[str]) -> bool:
    """Whoever writes 950 without decimals does not write 2.1 as 2.100."""
    padded = any(cell.endswith("0") and "." in cell for cell in cells)
    return padded and any(cell.strip("-0").isdigit() for cell in cells)


def _doubt(sheet: Sheet, row: int, column: str, cell: str, hints: Hints) -> Problem:
    mark = "," if "," in cell else "."
    message = (
        f"The {_NAMES[mark]} in “{cell}” may mark decimals or thousands, and no other number in the file "
        "tells which."
    )
    remedy = (
        f"For decimals, {hints.how('decimal', mark)}; for thousands, {hints.how('decimal', _OTHER[mark])}."
    )
    return Problem(sheet.file, message, remedy, row, column)


def _column(
    sheet: Sheet,
    name: str,
    cells: list[str],
    mark: str | None,
    report: Report,
    missing: Collection[str],
    share: bool,
) -> NDArray[np.float64]:
    known = mark or "."
    numbers = _plain_numbers(cells, known)
    if numbers is None:
        numbers = np.array([_number(cell, known, share) for cell in cells], float)
    wrong = ~np.isfinite(numbers)
    for i in np.flatnonzero(wrong):
        wrong[i] = cells[i] != "" and cells[i].lower() not in missing

    def clashes(i: int) -> bool:
        return bool(np.isfinite(_number(cells[i], _OTHER[known], share)))

    def message(i: int) -> str:
        if clashes(i):
            return f"“{cells[i][:40]}” does not fit the decimal {_NAMES[known]} of the file's other numbers."
        return f"“{cells[i][:40]}” is not a finite number."

    def remedy(i: int) -> str:
        example = f"1234{known}5"
        if clashes(i):
            return f"Keep to one decimal mark, as in {example}."
        return f"Write a plain number, such as {example}, without a unit."

    report.cells(sheet, name, wrong, message, remedy)
    if mark is None:
        doubted = np.array([type(c) is not Number and bool(_TWO_WAYS.fullmatch(c)) for c in cells], bool)
        report.excuse(sheet, name, doubted)
        wrong |= doubted
    return np.where(wrong | np.isinf(numbers), np.nan, numbers)


def _plain_numbers(cells: list[str], mark: str) -> NDArray[np.float64] | None:
    """The fast way, for a column without separators or words."""
    if not _NOT_PLAIN[mark].search("\n".join(cells)):
        with suppress(ValueError):
            pointed = cells if mark == "." else [cell.replace(",", ".") for cell in cells]
            return np.array([float(cell) if cell else np.nan for cell in pointed], float)
    return None


def _signed(text: str) -> str:
    """A spreadsheet's accounting format puts a negative number in brackets."""
    return f"-{text[1:-1]}" if text[:1] == "(" and text[-1] == ")" else text


def _number(cell: str, mark: str, share: bool) -> float:
    if type(cell) is Number:
        return float(cell)
    percent = share and cell.endswith("%")
    text = _signed((cell[:-1].rstrip() if percent else cell).translate(_SIGNS))
    if not (match := _FORMS[mark].fullmatch(text)):
        return np.nan
    text = text.replace(match["gap"] or " ", "").replace(",", ".")
    if percent:
        return np.nan if "e" in text.lower() else float(f"{text}e-2")
    return float(text)
