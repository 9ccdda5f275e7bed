"""Splits text into cells, at commas, semicolons, tabs or bars."""

from __future__ import annotations

import csv
import io
import re
from collections import Counter
from collections.abc import Callable, Iterator
from contextlib import suppress
from itertools import islice

from model.errors import CaseError
from model.files.sheets import limits
from model.files.sheets.text import unfenced

_DELIMITERS = "\t;,|"  # of two that fit equally, the comma is the more likely to be a decimal mark
_FILLED_LINE = re.compile(r'[^\s,;|"][^\r\n]*')
_DECLARED = re.compile(r'"?sep=([\t;,|])"?[\t;,]*(?=[\r\n])', re.IGNORECASE)
_JSON = re.compile(r'\s*(\{\s*["}]|\[\s*[\[{"\]])')
_LINE = re.compile(r"[^\r\n]+(?:\r\n?|\n)?|\r\n?|\n")
_SPARE_LINES = 1000  # for titles, and for line breaks within cells


def split(
    file: str, text: str, score: Callable[[list[str]], int] | None, max_rows: int
) -> tuple[str, Iterator[tuple[int, list[str]]]]:
    """The delimiter, and each row's number and cells."""
    if "\0" in text:
        remedy = "Save it as a CSV file or an Excel workbook."
        raise CaseError.at(file, "This is not a table: it holds binary data.", remedy)
    text = unfenced(text)
    if _JSON.match(text):
        remedy = "Download it as CSV or as a workbook instead."
        raise CaseError.at(file, "This is JSON, which is not read.", remedy)
    if declared := _DECLARED.match(text):
        delimiter, text = declared[1], text[declared.end() :]
    else:
        delimiter = max(_DELIMITERS, key=lambda candidate: _fit(text[:300_000], candidate, score))
    lines = max(text.count("\n"), text.count("\r"))
    if lines > max_rows + _SPARE_LINES:
        beyond = next(islice(_FILLED_LINE.finditer(text), max_rows + _SPARE_LINES, None), None)
        limits.require(file, lines - 1 if beyond else 0, max_rows, "rows", "Use fewer rows.")
    limits.require(file, text.count(delimiter) + lines, limits.MAX_CELLS, "cells")
    return delimiter, _records(file, text, delimiter)


def _fit(text: str, delimiter: str, score: Callable[[list[str]], int] | None) -> tuple[int, int, bool]:
    """How well a header is recognised, then how many of the top rows agree on a width."""
    rows: list[list[str]] = []
    with suppress(csv.Error):
        reader = csv.reader(io.StringIO(text, newline=""), delimiter=delimiter, skipinitialspace=True)
        rows.extend(islice((row for row in reader if any(row)), 50))
    known = max((score([cell.strip() for cell in row]) for row in rows), default=0) if score else 0
    agreeing = max(Counter(len(row) for row in rows if len(row) > 1).values(), default=0)
    return known, agreeing, not agreeing and delimiter == ","


def _records(file: str, text: str, delimiter: str) -> Iterator[tuple[int, list[str]]]:
    if '" ' in text:  # spaces after a closing quotation mark, which the strict reader refuses
        quoted = rf'((?:^|(?<=[{delimiter}\r\n])) *"(?:[^"]|"")*+") *'
        text = re.sub(quoted, r"\1", text)
    lines = (line[0] for line in _LINE.finditer(text))  # StringIO would copy it, at four bytes a character
    reader = csv.reader(lines, delimiter=delimiter, skipinitialspace=True, strict=True)
    start = 1
    try:
        for record in reader:
            yield start, list(map(str.strip, record))
            start = reader.line_num + 1
    except csv.Error as error:
        message = f"The row cannot be split into cells ({error})."
        raise CaseError.at(file, message, "Look for a stray quotation mark.", start) from error
