"""Reads and writes a case as a folder of CSV files, in format 1. A folder's ZIP reads too."""

from __future__ import annotations

import csv
import io
from collections.abc import Mapping
from pathlib import Path, PurePosixPath

import numpy as np
import pandas as pd

from model.case import Case
from model.errors import CaseError, NordlossError, Problem, suggest
from model.io.cells import read_table
from model.io.checks import check_tables, validate
from model.io.grids import Grid, read_grids
from model.io.report import Report
from model.io.schema import LAYOUTS, SETTINGS_FILE
from model.io.settings import DEFAULTS, Settings, read_settings, write_settings
from model.io.sources import File, list_files
from model.io.staging import staged
from model.io.tables import case_of, tables_of
from model.io.text import decode

TABLE_FILES = {f"{name}.csv": name for name in LAYOUTS}
FILE_NAMES = [SETTINGS_FILE, *TABLE_FILES]


class CaseExistsError(NordlossError):
    """Going on would replace a case. Ask the user, then pass `replace=True`."""


def read_case(source: str | Path) -> Case:
    """The case in a folder or ZIP, or a CaseError with every problem in it."""
    path, report = Path(source).expanduser(), Report()
    files = _case_files(path, report)
    settings = {"name": path.resolve().name if path.is_dir() else path.stem}
    if file := files.get(SETTINGS_FILE):
        text = ""
        with report.collecting():
            text = decode(file.name, file.read())[0]
        settings |= read_settings(text, report)
    grids = {}
    for file_name, name in TABLE_FILES.items():
        layout = LAYOUTS[name]
        if file := files.get(file_name):
            with report.collecting():
                grids[name] = read_grids(file.name, file.read())[0]
        elif layout.needed:
            columns = ", ".join(layout.required) + (f" and one for each {layout.then}" if layout.then else "")
            report.add(Problem(file_name, "The file is missing.", f"Add it, with the columns {columns}."))
    return case_from_grids(settings, grids, report)


def case_from_grids(settings: Settings, grids: Mapping[str, Grid], report: Report) -> Case:
    """Type, check and assemble named tables, wherever they came from. Raises all that `report` holds."""
    timezone = (DEFAULTS | settings)["timezone"]
    tables = {name: read_table(grid, LAYOUTS[name], timezone, report) for name, grid in grids.items()}
    check_tables(tables, report)
    report.raise_any()
    return case_of(settings, tables)


def _case_files(source: Path, report: Report) -> dict[str, File]:
    """The files of the case by their proper names. A ZIP often wraps them in one more folder."""
    listed = list_files(source, depth=1 if source.is_dir() else 3)
    homes = list(dict.fromkeys(file.path.parent for file in listed if file.name.lower() in FILE_NAMES))
    if not homes:
        remedy = "A case has zones.csv, lines.csv, generators.csv and load.csv."
        if any(file.path.suffix == ".m" for file in listed):
            remedy += " For the authors' files, use nordloss import."
        raise CaseError([Problem(str(source), "There is no case here.", remedy)])
    if len(homes) > 1 and homes[0] != PurePosixPath():
        message = f"There is more than one case here: {', '.join(map(str, homes))}."
        raise CaseError([Problem(str(source), message, "Give one of them.")])
    files: dict[str, File] = {}
    for file in (file for file in listed if file.path.parent == homes[0]):
        name = file.name.lower()
        if name in files:
            report.add(Problem(file.name, f"{files[name].name} is the same table.", "Keep one of them."))
        elif name in FILE_NAMES:
            files[name] = file
        elif name.endswith((".csv", ".toml")):
            remedy = f"{suggest(name, FILE_NAMES)} If it is no part of the case, move it out of the folder."
            report.add(Problem(file.name, "A case has no such file.", remedy))
    return files


def files_of(case: Case) -> dict[str, bytes]:
    """The files of a sound case, which read back to exactly the same case."""
    tables = tables_of(validate(case)).values()
    texts = {SETTINGS_FILE: write_settings(case)} | {table.file: _csv(table.frame) for table in tables}
    return {name: text.encode() for name, text in texts.items()}


def write_case(case: Case, folder: str | Path, *, replace: bool = False) -> Path:
    """Write a case folder, whole or not at all. Files in it that are no part of a case are left alone."""
    folder = Path(folder).expanduser()
    present = [path.name for path in folder.glob("*") if path.name.lower() in FILE_NAMES]
    if present and not replace:
        raise CaseExistsError(f"{folder} already holds a case.")
    files = files_of(case)
    with staged(folder, [*(name for name in present if name not in files), *files]) as new:
        for name, content in files.items():
            (new / name).write_bytes(content)
    return folder


def _csv(frame: pd.DataFrame) -> str:
    text = io.StringIO()
    writer = csv.writer(text)
    writer.writerow(frame.columns)
    writer.writerows(zip(*(_cells(frame[column]) for column in frame), strict=True))
    return text.getvalue()


def _cells(column: pd.Series) -> list[str]:
    if isinstance(column.dtype, pd.DatetimeTZDtype):
        return list(np.datetime_as_string(column.dt.tz_localize(None).to_numpy(), "s", "UTC"))
    if isinstance(column.dtype, pd.StringDtype):
        return column.fillna("").tolist()
    # repr is the shortest text that reads back to the same float.
    return [
        "" if text == "nan" else text.removesuffix(".0") for text in map(repr, column.astype(float).tolist())
    ]
