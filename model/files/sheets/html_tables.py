"""The tables of an HTML page, which is what many a download named .xls really is."""

from __future__ import annotations

import html
import re

from model.errors import CaseError
from model.files.sheets import limits
from model.files.sheets.text import plain

Rows = list[tuple[int, list[str]]]

# One pass of a regular expression: html.parser needs several seconds for a year of hours.
_TAG = re.compile(r"<(/?)(table|tr|td|th)\b([^<>]*)>", re.IGNORECASE)
_HIDDEN = re.compile(r"<!--.*?(?:-->|\Z)|<(script|style)\b.*?(?:</\1|\Z)", re.IGNORECASE | re.DOTALL)
_BREAK = re.compile(r"<(?:br|/p|/div)\b[^<>]*>", re.IGNORECASE)
_OTHER_TAG = re.compile(r"<[/!a-zA-Z][^<>]*>")
_SPAN = re.compile(r"(col|row)span\s*=\s*[\"']?(\d{1,5})", re.IGNORECASE)


def is_markup(text: str) -> bool:
    start = r"\s*<(?:[!?]|(?:html|head|body|meta|table|style|div)\b)"
    return re.match(start, text[:2000].lstrip("\ufeff"), re.IGNORECASE) is not None


def tables(file: str, text: str, max_rows: int) -> list[Rows]:
    """Each table's rows, numbered as a spreadsheet shows them.

    A cell that spans rows is repeated in each. One that spans columns stands in the first.
    """
    text = _HIDDEN.sub("", text)
    found: list[_Table] = []
    unclosed: list[_Table] = []
    cell, rows, cells = None, 0, 0
    for tag in _TAG.finditer(text):
        if cell:
            cells += unclosed[-1].add(_text(text[cell.end() : tag.start()]), cell[3])
            limits.require(file, cells, limits.MAX_CELLS, "cells or more")
        closing, name, cell = tag[1], tag[2].lower(), None
        if name == "table" and not closing:
            found.append(_Table())
            unclosed.append(found[-1])
        elif name == "table":
            del unclosed[-1:]
        elif unclosed and not closing:
            if name == "tr" or not unclosed[-1].rows:
                rows += 1
                limits.require(file, rows, max_rows + 1000, "rows or more")
                unclosed[-1].rows.append((rows, []))
            cell = None if name == "tr" else tag
    if unclosed:
        raise CaseError.at(file, "The table is cut short.", "Download it again.", rows or None)
    if not any(table.rows for table in found):
        remedy = "Open it in a spreadsheet and save it as CSV or .xlsx, or download the data again."
        raise CaseError.at(file, "This is a web page or XML file without an HTML table.", remedy)
    return [table.rows for table in found]


class _Table:
    def __init__(self) -> None:
        self.rows: Rows = []
        self._hanging: dict[int, tuple[int, str]] = {}  # by column: the last row that a cell covers

    def add(self, text: str, attributes: str) -> int:
        """Add a cell, and say how many places it and the cells hanging before it took."""
        row = self.rows[-1][1]
        before = len(row)
        while (above := self._hanging.get(len(row))) and above[0] >= len(self.rows):
            row.append(above[1])
        spans = {way.lower(): int(n) for way, n in _SPAN.findall(attributes)} if attributes else {}
        for part in [text] + [""] * (min(spans.get("col", 1), 1000) - 1):
            if spans.get("row", 1) > 1:
                self._hanging[len(row)] = (len(self.rows) + spans["row"] - 1, part)
            row.append(part)
        return len(row) - before


def _text(inner: str) -> str:
    if "<" in inner:
        inner = _OTHER_TAG.sub("", _BREAK.sub(" ", inner))
    return " ".join(plain(html.unescape(inner)).split())
