"""Columns of text as numbers, with one decimal mark for a whole file. A blank stays a blank."""

from __future__ import annotations

import re
from collections import Counter
from collections.abc import Collection, Mapping
from contextlib import suppress

import numpy as np

from model.arrays import Floats
from model.files.sheets.problems import quoting
from model.files.sheets.sheet import Sheet
from model.files.sheets.workbook import Number

Words = Collection[str]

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
    sheet: Sheet, columns: Mapping[str, list[str]], *, missing: Words = (), shares: Words = ()
) -> dict[str, Floats]:
    """Give all of a file's number columns at once, since they decide the decimal mark together.

    A blank is NaN, as are the lower-case words in `missing` and whatever is reported as wrong.
    The columns named in `shares` may hold percentages.
    """
    if (mark := _decimal_mark(sheet, columns)) is None:
        mark, columns = ".", _without_doubts(sheet, columns)
    return {
        name: _column(sheet, name, cells, mark, missing, name in shares) for name, cells in columns.items()
    }


def _decimal_mark(sheet: Sheet, columns: Mapping[str, list[str]]) -> str | None:
    """The mark that most of the telling cells use, or None if it is in doubt."""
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
        return max(votes, key=lambda mark: (votes[mark], mark == sheet.hints.decimal))
    if sheet.hints.decimal or not doubted:
        return sheet.hints.decimal or "."
    usual = doubted == {"."} and sheet.delimiter == ","  # the format's own spelling
    return "." if usual and not any(map(_looks_grouped, typed.values())) else None


def _looks_grouped(cells: list[str]) -> bool:
    """Whoever writes 950 without decimals does not write 2.1 as 2.100."""
    padded = any(cell.endswith("0") and "." in cell for cell in cells)
    return padded and any(cell.strip("-0").isdigit() for cell in cells)


def _without_doubts(sheet: Sheet, columns: Mapping[str, list[str]]) -> dict[str, list[str]]:
    """Ask once about the cells that can be read in two ways, and leave them blank."""
    sure, asked = {}, False
    for name, cells in columns.items():
        doubted = [type(cell) is not Number and bool(_TWO_WAYS.fullmatch(cell)) for cell in cells]
        if any(doubted) and not asked:
            asked, cell, how = True, cells[at := doubted.index(True)], sheet.hints.how
            mark = "," if "," in cell else "."
            message = f"The {_NAMES[mark]} in “{cell}” may mark decimals or thousands, and no other number "
            message += "in the file tells which."
            remedy = f"For decimals, {how('decimal', mark)}; for thousands, {how('decimal', _OTHER[mark])}."
            sheet.fault(message, remedy, sheet.rows[at], name)
        sheet.excuse(name, doubted)
        sure[name] = ["" if doubt else cell for cell, doubt in zip(cells, doubted, strict=True)]
    return sure


def _column(sheet: Sheet, name: str, cells: list[str], mark: str, missing: Words, share: bool) -> Floats:
    numbers = _plain_numbers(cells, mark)
    if numbers is None:
        numbers = np.array([_number(cell, mark, share) for cell in cells], float)
    wrong = ~np.isfinite(numbers)
    for i in np.flatnonzero(wrong):
        wrong[i] = cells[i] != "" and cells[i].lower() not in missing
    other = np.zeros(len(cells), bool)
    other[wrong] = [np.isfinite(_number(cells[i], _OTHER[mark], share)) for i in np.flatnonzero(wrong)]
    clash = f"does not fit the decimal {_NAMES[mark]} of the file's other numbers."
    for among, fault, remedy in (
        (other, clash, f"Keep to one decimal mark, as in 1234{mark}5."),
        (wrong, "is not a finite number.", f"Write a plain number, such as 1234{mark}5, without a unit."),
    ):
        sheet.refuse(name, among, quoting(cells, fault), remedy)
    return np.where(np.isinf(numbers), np.nan, numbers)


def _plain_numbers(cells: list[str], mark: str) -> Floats | None:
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
