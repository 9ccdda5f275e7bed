"""Opens a publisher's file, whatever it is saved as, and reads each table in it that has times."""

from __future__ import annotations

import re
from collections.abc import Iterable, Sequence
from dataclasses import dataclass, field, replace
from os import PathLike
from pathlib import Path

from model.errors import CaseError, NordlossError
from model.files.publishers.forms import Form, published
from model.files.publishers.options import Options
from model.files.publishers.reading import headers, matching, time_columns
from model.files.publishers.reading.columns import Download, Reader
from model.files.publishers.reading.ledger import Ledger
from model.files.sheets import limits, sources
from model.files.sheets.problems import Hints
from model.files.sheets.sheet import read_sheets
from model.words import count, listed

_HINTS = {"dmy": "day-first", "mdy": "month-first", "point": ".", "comma": ","}


@dataclass
class Source:
    """A file, which is read again only when an option changes how."""

    name: str
    content: bytes
    is_form: bool = False
    _read: dict[str, list[Download]] = field(default_factory=dict)

    def __post_init__(self) -> None:
        self.is_form |= self.name.lower().endswith(".toml")

    def read(self, options: Options, timezone: str, own: Sequence[Form] = ()) -> list[Download]:
        """One for each sheet, table or member of a ZIP that has times. `timezone` is the one to assume."""
        how = options.timezone, options.unnamed_timezone, options.dates, options.decimal, options.columns
        if (found := self._read.get(key := repr((how, timezone, own)))) is None:
            found = [each for file in self._files() for each in _read(*file, options, timezone, own)]
            self._read = {key: found}
        return found

    def _files(self) -> list[tuple[str, bytes]]:
        if not self.name.lower().endswith(".zip"):
            return [(self.name, self.content)]
        members = sources.visible(sources.in_zip(self.name, self.content))
        tables = [file for file in members if re.search(r"(?i)\.(csv|tsv|xlsx?|ods|html?)$", file.name)]
        if not tables:
            raise CaseError.at(self.name, "It holds no table.", "Give a CSV file or a workbook.")
        limits.require_size(self.name, sum(file.size for file in tables))
        return [(f"{self.name}/{file.path}", file.read()) for file in tables]


def sources_at(paths: Iterable[str | PathLike[str]], forms: bool = False) -> list[Source]:
    """Each goes by its name, or by its whole path where two share a name."""
    files = list(dict.fromkeys(Path(path).expanduser() for path in paths))
    if folder := next((file for file in files if file.is_dir()), None):
        raise NordlossError(
            f"{folder} is a folder. Give its files, as in {folder / '*.csv'}, or a ZIP of them."
        )
    if absent := [str(file) for file in files if not file.is_file()]:
        raise NordlossError(f"There is no file {', '.join(absent)}. Check the path.")
    alike = len({file.name for file in files}) < len(files)
    return [Source(str(file) if alike else file.name, sources.on_disk(file).read(), forms) for file in files]


def _read(name: str, content: bytes, options: Options, timezone: str, own: Sequence[Form]) -> list[Download]:
    hints = Hints(_HINTS.get(options.decimal), _HINTS.get(options.dates))
    starts = [title for form in own for title in form.start if title]

    def score(cells: list[str]) -> int:
        return headers.score(cells) + 2 * any(matching.fit(starts, cell) is not None for cell in cells)

    found, passed = [], []
    for written in read_sheets(name, content, hints, score=score):
        ledger = Ledger(written.file, [*written.titles, written.header_row, *written.rows.tolist()])
        sheet = headers.with_whole_header(written)
        matches = matching.nearest([*own, *published()], sheet)
        match = next((each for each in matches if each.fits or each.is_near), None)
        mine = [each for each in matches if each.form in own]
        layout = time_columns.find_layout(sheet)
        if matches[0].fits and sheet.cells:
            layout, decimal = matches[0].layout(layout), hints.decimal or matches[0].form.decimal
            sheet = replace(sheet, hints=Hints(decimal, hints.date_order or matches[0].date_order))
        elif mine and (mine[0].is_near or (not layout and sheet.delimiter)):
            raise CaseError([mine[0].problem])
        if layout:
            download = Reader(sheet, layout, ledger, options, timezone, match).read()
            turned = {title: why for each in matches for title, why in each.turned.items()}
            found.append(replace(download, matches=mine, turned=turned))
        else:
            passed.append(sheet.tab or f"the table of {count(len(ledger.fates), 'row')}")
    if not found and not written.cells:
        raise CaseError.at(name, "It has titles, but no rows.", "Download another period.")
    if not found:
        remedy = "Give a file with a row for each time, such as 2017-01-05 17:00, under a row of titles."
        raise CaseError.at(name, "No column holds the times at which rows begin.", remedy)
    if passed:
        found[0].facts["Other sheets"] = f"Left out, as they have no times: {listed(passed)}."
    return found
