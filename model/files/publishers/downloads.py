"""Opens a publisher's file, whatever it is saved as, and reads each table in it that has times."""

from __future__ import annotations

import re
from collections.abc import Iterable
from dataclasses import dataclass, field, replace
from os import PathLike
from pathlib import Path

from model.errors import CaseError, NordlossError, Problem
from model.files.publishers.options import Options, UnsettledError, choice
from model.files.publishers.reading import headers, time_columns
from model.files.publishers.reading.columns import Download, Reader
from model.files.publishers.reading.ledger import Ledger
from model.files.sheets import limits, sources
from model.files.sheets.hints import Hints
from model.files.sheets.sheet import read_sheets
from model.words import count, listed

_HINTS = {"dmy": "day-first", "mdy": "month-first", "point": ".", "comma": ","}
_ASKS = {"date_order": ("dates", "Dates"), "decimal": ("decimal", "Numbers")}


@dataclass
class Source:
    """A file, which is read again only when an option changes how."""

    name: str
    content: bytes
    _read: dict[tuple[str, ...], list[Download]] = field(default_factory=dict)

    def read(self, options: Options, timezone: str) -> list[Download]:
        """One for each sheet, table or member of a ZIP that has times. `timezone` is the one to assume."""
        key = (options.timezone, options.dates, options.decimal, timezone)
        if (found := self._read.get(key)) is None:
            found = [each for file in self._files() for each in _read(*file, options, timezone)]
            self._read = {key: found}
        return found

    def _files(self) -> list[tuple[str, bytes]]:
        if not self.name.lower().endswith(".zip"):
            return [(self.name, self.content)]
        members = sources.visible(sources.in_zip(self.name, self.content), depth=3)
        tables = [file for file in members if re.search(r"(?i)\.(csv|tsv|xlsx?|ods|html?)$", file.name)]
        if not tables:
            raise CaseError([Problem(self.name, "It holds no table.", "Give a CSV file or a workbook.")])
        limits.require_size(self.name, sum(file.size for file in tables))
        return [(f"{self.name}/{file.path}", file.read()) for file in tables]


def sources_at(paths: Iterable[str | PathLike[str]]) -> list[Source]:
    """Each goes by its name, or by its whole path where two share a name."""
    files = list(dict.fromkeys(Path(path).expanduser() for path in paths))
    if folder := next((file for file in files if file.is_dir()), None):
        raise NordlossError(
            f"{folder} is a folder. Give its files, as in {folder / '*.csv'}, or a ZIP of them."
        )
    if absent := [str(file) for file in files if not file.is_file()]:
        raise NordlossError(f"There is no file {', '.join(absent)}. Check the path.")
    alike = len({file.name for file in files}) < len(files)
    return [Source(str(file) if alike else file.name, sources.on_disk(file).read()) for file in files]


def _read(name: str, content: bytes, options: Options, timezone: str) -> list[Download]:
    doubts: list[str] = []

    def how(key: str, value: str) -> str:
        """A reader asks for this remedy just when it is in doubt, which here becomes a choice."""
        doubts.append(key)
        return f"set {key} to “{value}”"

    hints = Hints(_HINTS.get(options.decimal), _HINTS.get(options.dates), how=how)
    try:
        return _tables(name, content, options, hints, timezone)
    except CaseError as error:
        if "encoding" in doubts:
            raise CaseError([replace(error.problems[0], remedy="Save it as “CSV UTF-8”.")]) from error
        for key in (key for key in doubts if key in _ASKS):
            doubt = next(problem for problem in error.problems if f"set {key} to" in problem.remedy)
            question = f"{name}, row {doubt.row}: {doubt.message}"
            raise UnsettledError(choice(*_ASKS[key], "", question)) from error
        raise


def _tables(name: str, content: bytes, options: Options, hints: Hints, timezone: str) -> list[Download]:
    found, passed = [], []
    for written in read_sheets(name, content, hints, score=headers.score):
        ledger = Ledger(written.file, [*written.titles, written.header_row, *written.rows.tolist()])
        sheet = headers.with_whole_header(written)
        if layout := time_columns.find_layout(sheet):
            found.append(Reader(sheet, layout, ledger, options, hints, timezone).read())
        else:
            passed.append(sheet.tab or f"the table of {count(len(ledger.rows), 'row')}")
    if not found and not written.cells:
        raise CaseError([Problem(name, "It has titles, but no rows.", "Download another period.")])
    if not found:
        remedy = "Give a file with a row for each time, such as 2017-01-05 17:00, under a row of titles."
        raise CaseError([Problem(name, "No column holds the times at which rows begin.", remedy)])
    if passed:
        found[0].facts["Other sheets"] = f"Left out, as they have no times: {listed(passed)}."
    return found
