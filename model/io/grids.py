"""A file as a grid of text cells that know their row numbers. Nothing is interpreted yet."""

from __future__ import annotations

import csv
import io
from dataclasses import dataclass

import numpy as np

from model.errors import CaseError, Problem
from model.io.report import Located

SAVE_AS_CSV = "Save it as “CSV UTF-8”, with commas between the cells."


@dataclass(frozen=True, kw_only=True)
class Grid(Located):
    """Cells are stripped of spaces, and empty rows are left out. Rows may differ in length."""

    header: list[str]
    cells: list[list[str]]


def decode(file: str, content: bytes) -> str:
    try:
        return content.decode("utf-8").removeprefix("\ufeff")
    except UnicodeDecodeError as error:
        row = content.count(b"\n", 0, error.start) + 1
        remedy = "Save it with the encoding UTF-8 (in Excel, as “CSV UTF-8”)."
        raise CaseError([Problem(file, "The text is not UTF-8.", remedy, row)]) from error


def read_csv(file: str, content: bytes) -> Grid:
    reader = csv.reader(io.StringIO(decode(file, content), newline=""), skipinitialspace=True, strict=True)
    rows, records, start = [], [], 1
    try:
        for record in reader:
            cells = list(map(str.strip, record))
            if any(cells):
                rows.append(start)
                records.append(cells)
            start = reader.line_num + 1
    except csv.Error as error:
        message = f"The row cannot be split into cells ({error})."
        raise CaseError([Problem(file, message, "Look for a stray quotation mark.", start)]) from error
    if not records:
        raise CaseError([Problem(file, "The file is empty.", "Begin it with a row of column names.")])
    header = records[0]
    if len(header) == 1 and (";" in header[0] or "\t" in header[0]):
        message = f"The cells are separated by {'semicolons' if ';' in header[0] else 'tabs'}."
        raise CaseError([Problem(file, message, SAVE_AS_CSV, rows[0])])
    return Grid(
        file=file, header_row=rows[0], rows=np.array(rows[1:], np.intp), header=header, cells=records[1:]
    )
