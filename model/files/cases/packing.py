"""A case as the bytes of its CSV files, their ZIP, or a workbook. Each reads back to the same case."""

from __future__ import annotations

import csv
import io
import zipfile
from typing import Any

import numpy as np
import pandas as pd

from model.case.case import Case
from model.errors import NordlossError
from model.files.cases.checks import validate
from model.files.cases.schema import DECLARED, LAYOUTS, NOTES_SHEET, SETTINGS_FILE, SETTINGS_SHEET
from model.files.cases.settings import format_of, settings_of, write_settings
from model.files.cases.tables import tables_of
from model.files.sheets import limits
from model.files.sheets.instants import instants
from model.files.sheets.problems import Located
from model.files.sheets.text import guarded

_SHEET_ROWS = 2**20
_ROWS_AT_ONCE = 50_000  # as text, a cell takes ten times the memory
_LEAST_CELL_BYTES = len('<c r="A1"><v>0</v></c>')


def files_of(case: Case) -> dict[str, bytes]:
    tables = tables_of(validate(case)).values()
    files = {SETTINGS_FILE: write_settings(case).encode()} | {t.file: _csv(t.frame) for t in tables}
    limits.require_size(case.name, sum(map(len, files.values())))  # or it would not load again
    return files


def zip_of(case: Case) -> bytes:
    packed = io.BytesIO()
    with zipfile.ZipFile(packed, "w", zipfile.ZIP_DEFLATED) as archive:
        for name, content in files_of(case).items():
            archive.writestr(name, content)
    return packed.getvalue()


def _csv(frame: pd.DataFrame) -> bytes:
    stream = io.StringIO()
    writer = csv.writer(stream)
    writer.writerow(map(guarded, frame.columns))
    for start in range(0, len(frame), _ROWS_AT_ONCE):
        part = frame.iloc[start : start + _ROWS_AT_ONCE]
        writer.writerows(zip(*(cells_of(part[column]) for column in part), strict=True))
    text = stream.getvalue()
    return text.encode("utf-8" if text.isascii() else "utf-8-sig")  # without the mark, Excel garbles æ and ø


def cells_of(column: pd.Series) -> list[str]:
    if isinstance(column.dtype, pd.DatetimeTZDtype):
        times = np.datetime_as_string(column.dt.tz_convert(None).to_numpy(), "s", "UTC")
        return np.where(column.isna(), "", times).tolist()
    if isinstance(column.dtype, pd.StringDtype):
        return [guarded(name) for name in column.fillna("")]
    # repr is the shortest text that reads back to the same float.
    return ["" if t == "nan" else t.removesuffix(".0") for t in map(repr, column.astype(float).tolist())]


class _Exact(float):
    """XlsxWriter formats a number to 16 digits, and a double needs up to 17."""

    def __format__(self, _: str) -> str:
        return repr(self)


def workbook_of(case: Case) -> bytes:
    import xlsxwriter

    tables, packed = tables_of(validate(case)), io.BytesIO()
    _require_room(case.name, _LEAST_CELL_BYTES * sum(table.frame.count().sum() for table in tables.values()))
    if any(len(table.rows) >= _SHEET_ROWS for table in tables.values()):
        raise NordlossError(f"{case.name} has a table with more rows than a sheet. Save it as a ZIP.")
    times = _local_serials(case)
    with xlsxwriter.Workbook(packed, {"constant_memory": True}) as book:
        text = book.add_format({"num_format": "@"})
        bold = book.add_format({"num_format": "@", "bold": True, "bottom": 1})
        clock = book.add_format({"num_format": "yyyy-mm-dd hh:mm", "align": "left"})

        def add(name: str, header: list[str], columns: list[list[Any]]) -> None:
            sheet = book.add_worksheet(name)
            sheet.freeze_panes(1, 1)
            styles = [clock if title == "time" else None for title in header]
            for i, (title, cells) in enumerate(zip(header, columns, strict=True)):
                longest = max(len(cell) for cell in [title, *cells[:500]] if isinstance(cell, str))
                sheet.set_column(i, i, min(max(longest + 2, 21 if styles[i] else 11), 120), styles[i])
                sheet.write_string(0, i, _literal(title), bold)
            for row, values in enumerate(zip(*columns, strict=True), 1):
                for i, value in enumerate(values):
                    if isinstance(value, str):
                        sheet.write_string(row, i, _literal(value), text)
                    elif isinstance(value, bool):
                        sheet.write_boolean(row, i, value)
                    elif value == value:
                        sheet.write_number(row, i, _Exact(value), styles[i])

        settings = {"format": format_of(case)} | settings_of(case)
        add(SETTINGS_SHEET, ["setting", "value"], [list(settings), list(settings.values())])
        for name, table in tables.items():
            frame = table.frame
            steps = None if LAYOUTS[name].long else times
            columns = [(steps or cells_of(frame[c])) if c == "time" else frame[c].tolist() for c in frame]
            add(name, list(frame.columns), columns)
        add(NOTES_SHEET, ["sheet", "what it holds"], [[*DECLARED["notes"]], [*DECLARED["notes"].values()]])
    with zipfile.ZipFile(packed) as archive:
        _require_room(case.name, sum(member.file_size for member in archive.infolist()))
    return packed.getvalue()


def _require_room(name: str, size: int) -> None:
    if size > limits.MAX_BYTES:
        raise NordlossError(f"{name} is too large for a workbook that loads again. Save it as a ZIP.")


def _literal(text: str) -> str:
    """XlsxWriter takes `<r>…</r>` for its own markup. The invisible mark is dropped on reading."""
    return f"\u2060{text}" if text.startswith("<r>") else text


def _local_serials(case: Case) -> list[float] | None:
    """The steps as dates on the local clock, which a spreadsheet can fill down, if they read back right."""
    local = case.local_times.tz_localize(None)
    place = Located(file="", header_row=0, rows=np.arange(len(local)))
    back = instants(place, list(local.to_pydatetime()), case.timezone)
    if place.report.problems or not np.array_equal(back.asi8, case.times.asi8) or local.second.any():
        return None
    return ((local - pd.Timestamp("1899-12-30")) / pd.Timedelta(days=1)).tolist()
