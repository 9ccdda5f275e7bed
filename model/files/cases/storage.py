"""Reads a case from a folder, a ZIP, a workbook or an upload, and writes it in those forms."""

from __future__ import annotations

from collections.abc import Mapping
from dataclasses import replace
from pathlib import Path

from model.case.case import Case
from model.errors import CaseError, NordlossError
from model.files.cases.checks import check_tables
from model.files.cases.finding import FILE_NAMES, WORKBOOKS, CaseFiles, among_files, in_workbook
from model.files.cases.packing import files_of, workbook_of, zip_of
from model.files.cases.parsing import read_table
from model.files.cases.schema import LAYOUTS, row_limit
from model.files.cases.settings import DEFAULTS, HINTS, hints_for
from model.files.cases.spelling import respelled
from model.files.cases.staging import recover, staged
from model.files.cases.tables import case_of, price_limits, with_steps
from model.files.sheets import limits
from model.files.sheets.problems import Report
from model.files.sheets.sources import File, in_memory, in_zip, list_files, on_disk, visible


class CaseExistsError(NordlossError):
    """Going on would replace a case. Ask the user, then pass `replace=True`."""


def read_case(source: str | Path, report: Report | None = None) -> Case:
    """The case in a folder, ZIP or workbook, or a CaseError with every problem in it.

    Pass a `report` to see its `notes` afterwards.
    """
    path, report = Path(source).expanduser(), report or Report()
    if path.is_file():
        return _read_one(on_disk(path), report)
    recover(path)
    return _assemble(path.resolve().name, among_files(str(path), list_files(path, 1), report), report)


def read_upload(files: Mapping[str, bytes], report: Report | None = None) -> Case:
    """The same from contents by file name: one ZIP, one workbook, or the files of a case folder."""
    report = report or Report()
    listed = [in_memory(name, content) for name, content in files.items()]
    if len(listed) == 1:
        return _read_one(listed[0], report)
    return _assemble("uploaded", among_files("The upload", visible(listed), report), report)


def _read_one(file: File, report: Report) -> Case:
    suffix = file.path.suffix.lower()
    if suffix in (".csv", ".tsv", ".txt", ".toml"):
        remedy = (
            "Give zones.csv, lines.csv, generators.csv and load.csv together, as a folder or a ZIP. "
            "A publisher's download goes into a case with nordloss series."
        )
        raise CaseError.at(file.name, "One such file is not a whole case.", remedy)
    if suffix in WORKBOOKS:
        found = in_workbook(file, report)
    else:
        found = among_files(file.name, visible(in_zip(file.name, file.read())), report)
    return _assemble(file.path.stem, found, report)


def _assemble(name: str, found: CaseFiles, report: Report) -> Case:
    timezone, tables = (DEFAULTS | found.settings)["timezone"], {}
    for table in (table for table in LAYOUTS if table in found.tables):
        hints = hints_for(table, found.settings, found.settings_place)
        with report.collecting():
            grid = replace(found.tables[table](hints), hints=hints, report=report)
            limits.require(grid.file, len(grid.rows), *row_limit(table))
            tables[table] = read_table(grid, LAYOUTS[table], timezone)
    tables = with_steps(respelled(tables))
    settings = price_limits(tables) | {
        key: value for key, value in found.settings.items() if key not in HINTS
    }
    check_tables(tables, DEFAULTS | settings, report)
    report.raise_any()
    case = case_of({"name": name} | settings, tables)
    for limit in ("price_floor", "price_cap"):
        if (used := getattr(case, limit)) != found.settings.get(limit, used):
            report.notes.append(f"An observed price lies beyond {limit}, so the replay uses {used:g} €/MWh.")
    return case


def write_case(case: Case, target: str | Path, *, replace: bool = False) -> Path:
    """Write a .zip, an .xlsx or else a folder, whole or not at all.

    Files in the folder that are no part of a case are left alone.
    """
    target = Path(target).expanduser()
    suffix = "" if target.is_dir() else target.suffix.lower()
    if pack := {".zip": zip_of, ".xlsx": workbook_of}.get(suffix):
        with staged(target.parent, [target.name]) as new:
            if target.exists() and not replace:
                raise CaseExistsError(f"{target} already exists.")
            (new / target.name).write_bytes(pack(case))
    elif suffix in (*WORKBOOKS, ".csv") or target.is_file():
        raise NordlossError(f"A case cannot be written as {target.name}. Name a folder, a .zip or an .xlsx.")
    else:
        respelt = [name for name in _case_files(target) if name not in FILE_NAMES]
        with staged(target, [*respelt, *FILE_NAMES]) as new:
            if _case_files(target) and not replace:
                raise CaseExistsError(f"{target} already holds a case.")
            for name, content in files_of(case).items():
                (new / name).write_bytes(content)
    return target


def _case_files(folder: Path) -> list[str]:
    return [path.name for path in folder.glob("*") if path.name.lower() in FILE_NAMES]
