"""Reads the numeric tables of a MATLAB `.m` file. Nothing in the file is evaluated."""

from __future__ import annotations

import re
import statistics
from collections.abc import Iterator
from dataclasses import dataclass
from typing import NoReturn

import numpy as np
from numpy.typing import NDArray

from model.errors import CaseError, Problem
from model.words import number_or_nan

RESTORE = "Restore the file from the authors' repository."

_OPENING = re.compile(r"^[ \t]*[A-Za-z]\w*\.([\w.]+)[ \t]*=[ \t]*\[", re.MULTILINE)
_COMMENT = re.compile(r"%.*|(?<=\.\.\.).+")
_ROW = re.compile(r"(?:[^;\n]++|(?<=\.\.\.)\n)*+[;\n]?")  # three dots carry it on to the next line


@dataclass(frozen=True)
class Matrix:
    values: NDArray[np.float64]
    rows: list[int]  # the line of the file that each row starts on


@dataclass(frozen=True)
class MFile:
    """The tables of one file by field: `mpc.bus = [...]` is `bus`."""

    name: str
    matrices: dict[str, Matrix]

    def table(self, field: str, *, rows: int | None = None, columns: int = 1) -> NDArray[np.float64]:
        """A table that must exist, with exactly `rows` rows if given, and at least `columns` columns."""
        if field not in self.matrices or not self.matrices[field].rows:
            raise CaseError.at(self.name, f"The table {field} is missing or empty.", RESTORE)
        values = self.matrices[field].values
        if rows is not None and len(values) != rows:
            self.fail(field, 0, f"The table {field} has {len(values)} rows, not {rows}.")
        if values.shape[1] < columns:
            self.fail(field, 0, f"The table {field} has {values.shape[1]} columns, not {columns}.")
        return values

    def fail(self, field: str, row: int, message: str) -> NoReturn:
        raise CaseError.at(self.name, message, RESTORE, self.matrices[field].rows[row])


def parse_m(name: str, content: bytes) -> MFile:
    """Every `x.field = [ numbers ]` in the file, or a CaseError at the first row that is wrong."""
    text = b"\n".join(content.removeprefix(b"\xef\xbb\xbf").splitlines()).decode("latin-1")
    head, *parts = _OPENING.split(_COMMENT.sub("", text))
    matrices, line = {}, head.count("\n") + 1
    for field, rest in zip(parts[::2], parts[1::2], strict=True):
        body, closed, _ = rest.partition("]")
        if not closed:
            message = f"The table {field} is never closed with ]. The file may be cut short."
            raise CaseError.at(name, message, RESTORE, line)
        matrices[field] = _matrix(name, field, list(_rows(body, line)))
        line += rest.count("\n")
    return MFile(name, matrices)


def _rows(body: str, line: int) -> Iterator[tuple[int, list[str]]]:
    for row in _ROW.findall(body):
        if cells := row.rstrip(";").replace("...", " ").replace(",", " ").split():
            yield line, cells
        line += row.count("\n")


def _matrix(name: str, field: str, rows: list[tuple[int, list[str]]]) -> Matrix:
    width = statistics.mode([len(cells) for _, cells in rows] or [0])
    values = np.empty((len(rows), width))
    for at, (line, cells) in enumerate(rows):
        if len(cells) != width:
            message = f"This row of the table {field} has {len(cells)} numbers, and the others have {width}."
            raise CaseError.at(name, message, RESTORE, line)
        values[at] = list(map(number_or_nan, cells))
        for column in np.flatnonzero(~np.isfinite(values[at])):
            message = f"“{cells[column][:40]}” in the table {field} is not a finite number."
            raise CaseError([Problem(name, message, RESTORE, line, str(column + 1))])
    return Matrix(values, [line for line, _ in rows])
