"""The installed cases."""

from __future__ import annotations

from functools import cache
from importlib import import_module
from pathlib import Path

from model.case import Case
from model.errors import NordlossError, suggest
from model.home import cases_folder
from model.io import nordic
from model.io.snapshot import read_snapshot, write_snapshot

DEMO = "nordic-demo"


def case_names() -> list[str]:
    return [*sorted(path.name for path in cases_folder().glob("[!.]*")), DEMO]


def default_case_name() -> str:
    return nordic.NAME if nordic.NAME in case_names() else DEMO


def open_case(name: str) -> Case:
    if name not in case_names():
        raise NordlossError(f"There is no case named {name}. {suggest(name, case_names())}")
    return _open(cases_folder() / name)


@cache
def _open(folder: Path) -> Case:
    case = import_module("model.demo").demo_case() if folder.name == DEMO else read_snapshot(folder, ())
    if case is None:
        raise NordlossError(f"The case in {folder} is damaged. Install it again.")
    return case


def load_case(name_or_path: str | Path) -> Case:
    return open_case(str(name_or_path))


def install(case: Case, replace: bool = False) -> Path:
    folder = cases_folder() / case.name
    folder.mkdir(parents=True, exist_ok=replace)
    write_snapshot(case, folder, ())
    return folder
