"""The sheets of a workbook (.xlsx, .xls or .ods) as rows of text."""

from __future__ import annotations

import io
import re
from collections.abc import Iterator
from contextlib import contextmanager
from datetime import date, datetime, time, timedelta
from functools import cache

from python_calamine import CalamineWorkbook, PasswordError, SheetTypeEnum

from model.errors import CaseError
from model.files.sheets import limits, workbook_size
from model.files.sheets.sources import open_zip
from model.files.sheets.text import plain
from model.files.sheets.workbook_formulas import failed_cells

_ZIP, _OLE = b"PK\x03\x04", b"\xd0\xcf\x11\xe0"
# How each format says that its days count from 1904. In .xls it is a record, known by the one that follows.
_FROM_1904 = {
    "xl/workbook.xml": rb"""date1904\s*=\s*["'](1|true)""",
    "content.xml": rb"""null-date[^>]*date-value\s*=\s*["']1904""",
}
_XLS_FROM_1904 = b"\x22\x00\x02\x00\x01\x00\x0e\x00\x02\x00"


class Number(str):
    """The text of a cell that the workbook holds as a number. Its point is always a decimal point."""

    __slots__ = ()


def is_workbook(content: bytes) -> bool:
    return content.startswith((_ZIP, _OLE))


class Workbook:
    def __init__(self, file: str, content: bytes) -> None:
        self.file = file
        self._archive = open_zip(file, content) if content.startswith(_ZIP) else None
        if self._archive:
            workbook_size.check(file, self._archive)
        with self._reading():
            self._book = CalamineWorkbook.from_filelike(io.BytesIO(content))
            self.from_1904 = self._counts_from_1904(content)
        self.names = [s.name for s in self._book.sheets_metadata if s.typ == SheetTypeEnum.WorkSheet]
        self._cells = 0

    def _counts_from_1904(self, content: bytes) -> bool:
        if self._archive is None:
            return _XLS_FROM_1904 in content
        parts = [name for name in self._archive.namelist() if name.lower() in _FROM_1904]
        return any(re.search(_FROM_1904[name.lower()], self._archive.read(name)) for name in parts)

    def place(self, sheet: str) -> str:
        return f"{self.file}, sheet {sheet}" if len(self.names) > 1 else self.file

    def records(self, name: str, max_rows: int = limits.MAX_ROWS) -> Iterator[tuple[int, list[str]]]:
        """Each row's number and cells."""
        with self._reading():
            sheet = self._book.get_sheet_by_name(name)
            failed = failed_cells(self._archive, name) if self._archive else {}
        if sheet.end is None:
            return
        self._cells += (sheet.end[0] + 1) * (sheet.end[1] + 1)
        limits.require(self.place(name), sheet.height - 1, max_rows + 1000, "rows", "Use fewer rows.")
        limits.require(self.file, self._cells, limits.MAX_CELLS, "cells or more")
        with self._reading():
            rows = sheet.to_python(skip_empty_area=False)
        for (at, column), text in failed.items():
            if at < len(rows) and column < len(rows[at]):
                rows[at][column] = text
        spelled = cache(_text)  # a series repeats its values. 0 and -0 would share a key
        for number, row in enumerate(rows, 1):
            yield number, [spelled(c) if type(c) is float and c else _text(c) for c in row]

    @contextmanager
    def _reading(self) -> Iterator[None]:
        try:
            yield
        except PasswordError as error:
            raise CaseError.at(self.file, "It has a password.", "Save a copy without one.") from error
        except BaseException as error:
            # A panic in the Rust reader arrives as a BaseException that cannot be imported.
            if not isinstance(error, Exception) and type(error).__name__ != "PanicException":
                raise
            message = f"It cannot be read as a workbook ({error})."
            raise CaseError.at(self.file, message, workbook_size.SAVE_AGAIN) from error


def _text(cell: object) -> str:
    if isinstance(cell, str):
        return plain(cell).strip()
    if isinstance(cell, bool):
        return str(cell).lower()
    if isinstance(cell, date | time):
        return cell.isoformat(" ") if isinstance(cell, datetime) else cell.isoformat()
    if isinstance(cell, timedelta):
        minutes = round(cell.total_seconds() / 60)
        return f"{minutes // 60:02}:{minutes % 60:02}:00"
    return Number(repr(cell).removesuffix(".0"))
