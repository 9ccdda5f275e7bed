"""Finds the tables of a case among files, or among the sheets of a workbook."""

from __future__ import annotations

import re
from collections.abc import Callable
from dataclasses import dataclass, field
from difflib import get_close_matches
from functools import partial
from pathlib import PurePosixPath

from model.errors import CaseError, Problem
from model.files.cases.parsing import header_score
from model.files.cases.schema import DECLARED, LAYOUTS, NOTES_SHEET, SETTINGS_FILE, SETTINGS_SHEET, row_limit
from model.files.cases.settings import Settings, read_settings, read_settings_sheet
from model.files.sheets import limits
from model.files.sheets.problems import Hints, Report
from model.files.sheets.sheet import Sheet, read_sheets, tab_of
from model.files.sheets.sources import File
from model.files.sheets.text import decode, plain
from model.files.sheets.workbook import Workbook

WORKBOOKS = (".xlsx", ".xlsm", ".xls", ".ods")
FILE_NAMES = [SETTINGS_FILE, *(f"{name}.csv" for name in LAYOUTS)]
_FOR_PEOPLE = re.compile(rf"_.*|{NOTES_SHEET}|note|read_?me|about|info|comments")
_LARGE = 10_000_000  # bytes
_TABLE_SUFFIXES = (".csv", ".tsv", ".txt", *WORKBOOKS)


@dataclass
class CaseFiles:
    """The tables are read one at a time, so that the text of only one is ever held."""

    settings: Settings = field(default_factory=dict)
    settings_place: str = SETTINGS_FILE
    tables: dict[str, Callable[[Hints], Sheet]] = field(default_factory=dict)


def table_name(title: str) -> str:
    return re.sub(r"[\s_-]+", "_", plain(title).strip().lower())


def holds_case(files: list[File]) -> bool:
    return any(map(_part, files))


def among_files(source: str, listed: list[File], report: Report) -> CaseFiles:
    """A ZIP often wraps the files in one more folder, or holds a workbook."""
    homes = list(dict.fromkeys(file.path.parent for file in listed if _part(file)))
    if not homes:
        return _lone_workbook(source, listed, report)
    if len(homes) > 1 and homes[0] != PurePosixPath():
        message = f"There is more than one case here: {', '.join(map(str, homes))}."
        raise CaseError.at(source, message, "Give one of them.")
    files: dict[str, File] = {}
    at_home = [file for file in listed if file.path.parent == homes[0]]
    for file in sorted(at_home, key=lambda file: file.path.suffix.lower() != ".csv"):
        part, suffix = _part(file), file.path.suffix.lower()
        if part in files and suffix != ".csv" == files[part].path.suffix.lower():
            report.notes.append(f"{file.name} is passed over in favour of {files[part].name}.")
        elif part in files:
            report.add(Problem(file.name, f"{files[part].name} is the same table.", "Keep one of them."))
        elif part:
            files[part] = file
        elif suffix in (".csv", ".toml"):
            advice = _advice(table_name(file.path.stem), {PurePosixPath(n).stem: n for n in FILE_NAMES})
            remedy = f"{advice} If it is no part of the case, move it out of the folder."
            report.add(Problem(file.name, "A case has no such file.", remedy))
    limits.require_size(source, sum(file.size for file in files.values()))
    found = CaseFiles()
    if settings := files.pop(SETTINGS_SHEET, None):
        text = ""
        with report.collecting():
            text = decode(settings.name, settings.read())[0]
        found.settings = read_settings(text, report)
    found.tables = {name: partial(_read_file, file, name) for name, file in files.items()}
    _require_tables(found, report, lambda name: f"{name}.csv", "file")
    return found


def in_workbook(file: File, report: Report) -> CaseFiles:
    book, sheets = Workbook(file.name, file.read()), dict[str, str]()
    known = [SETTINGS_SHEET, *LAYOUTS]
    names = {sheet: re.sub(r"\.(csv|toml)$", "", table_name(sheet)) for sheet in book.names}
    if not set(names.values()) & set(LAYOUTS):
        message = f"There is no case here: its sheets are {', '.join(book.names[:12])}."
        remedy = "A case has the sheets zones, lines, generators and load. Start from the template."
        raise CaseError.at(file.name, message, remedy)
    for sheet, name in names.items():
        if name in sheets:
            report.add(Problem(book.place(sheet), f"{sheets[name]} is the same table.", "Keep one of them."))
        elif name in known:
            sheets[name] = sheet
        elif not _FOR_PEOPLE.fullmatch(name) and any(any(row) for _, row in book.records(sheet)):
            advice = _advice(name, {table: table for table in known})
            remedy = f"{advice} If it is no part of the case, begin its name with _."
            report.add(Problem(book.place(sheet), "A case has no such sheet.", remedy))
    found = CaseFiles(settings_place=f"the sheet {SETTINGS_SHEET}")
    if title := sheets.pop(SETTINGS_SHEET, None):
        found.settings = read_settings_sheet(book.place(title), book.records(title), report)
    found.tables = {name: partial(_read_tab, book, sheet, name) for name, sheet in sheets.items()}
    _require_tables(found, report, lambda name: f"{file.name}, sheet {name}", "sheet")
    return found


def _advice(name: str, tables: dict[str, str]) -> str:
    """For an unknown table. Names are compared without .csv, and `tables` has them as they are written."""
    for words, reason in DECLARED["not_modelled"].items():
        if re.search(rf"(^|_)({words})s?(_|$)", name):
            return reason
    meant = [table for table, layout in LAYOUTS.items() if name and re.fullmatch(layout.other_names, name)]
    meant += get_close_matches(name, tables, cutoff=0.7) + [t for t in tables if t in name.split("_")]
    return f"Did you mean {tables[meant[0]]}?" if meant else f"A case may have {', '.join(tables.values())}."


def _part(file: File) -> str | None:
    if file.name.lower() == SETTINGS_FILE:
        return SETTINGS_SHEET
    name = table_name(file.path.stem)
    return name if name in LAYOUTS and file.path.suffix.lower() in _TABLE_SUFFIXES else None


def _lone_workbook(source: str, listed: list[File], report: Report) -> CaseFiles:
    remedy = "A case has zones.csv, lines.csv, generators.csv and load.csv, or is a workbook of such sheets."
    books = [file for file in listed if file.path.suffix.lower() in WORKBOOKS]
    if any(file.path.suffix == ".m" for file in listed):
        remedy += " For the authors' files, use nordloss import."
    elif len(books) == 1:
        return in_workbook(books[0], report)
    raise CaseError.at(source, "There is no case here.", remedy)


def _require_tables(found: CaseFiles, report: Report, place: Callable[[str], str], what: str) -> None:
    spared = ("generators", "load") if "orders" in found.tables or found.settings.get("replay") else ()
    for name, layout in LAYOUTS.items():
        if layout.needed and name not in (*found.tables, *spared):
            columns = ", ".join(layout.required) + (f" and one for each {layout.then}" if layout.then else "")
            remedy = f"Add it, with the columns {columns}."
            report.add(Problem(place(name), f"The {what} is missing.", remedy))


def _read_file(file: File, name: str, hints: Hints) -> Sheet:
    score, most = header_score(LAYOUTS[name]), row_limit(name)[0]
    sheets = read_sheets(file.name, file.read(), hints, score=score, max_rows=most, packed=file.size > _LARGE)
    fitting = [sheet for sheet in sheets if score(sheet.header)] or sheets[:1]
    if len(fitting) > 1:
        raise CaseError.at(file.name, f"It holds {len(fitting)} tables of {name}.", "Keep one of them.")
    return fitting[0]


def _read_tab(book: Workbook, sheet: str, name: str, _: Hints) -> Sheet:
    if found := tab_of(book, sheet, header_score(LAYOUTS[name]), row_limit(name)[0]):
        return found
    remedy = "Begin it with a row of column names" + ("." if LAYOUTS[name].needed else ", or delete it.")
    raise CaseError.at(book.place(sheet), "The sheet is empty.", remedy)
