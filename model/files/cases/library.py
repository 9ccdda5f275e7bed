"""The installed cases, each a case folder under `cases_folder()`, and the built-in demo and template."""

from __future__ import annotations

import dataclasses
import os
import re
import threading
from contextlib import suppress
from functools import cache, lru_cache
from pathlib import Path

from model.case import nordic
from model.case.case import Case
from model.case.provenance import is_authors_2017
from model.errors import NordlossError, suggest
from model.files.cases import snapshot
from model.files.cases.checks import trusted
from model.files.cases.staging import delete, recover, staged
from model.files.cases.storage import CaseExistsError, read_case, write_case
from model.home import bundled, cases_folder

DEMO = "nordic-demo"

_NAME = re.compile(r"\w([\w .-]{0,78}\w)?")
_lock = threading.RLock()  # threads get one and the same Case, and never see a case half replaced


def case_names() -> list[str]:
    """The installed cases in order of name, then the demo."""
    with _lock:
        recover(cases_folder())
        folders = {path.name for path in cases_folder().glob("[!.]*") if path.is_dir()}
    return [*sorted(folders - {DEMO}), DEMO]


def default_case_name() -> str:
    return nordic.NAME if nordic.NAME in case_names() else DEMO


def open_case(name: str) -> Case:
    """An installed case. The name is never a path. It is the same object until its files change."""
    with _lock:
        if name == DEMO:
            from model.files.demo import demo_case

            return demo_case()
        if name not in case_names():
            raise NordlossError(_not_installed(name, f"There is no case named {name}."))
        folder = cases_folder() / name
        recover(folder)
        return _open(folder, snapshot.stamp_of(folder))


def load_case(name_or_path: str | os.PathLike[str]) -> Case:
    """An installed case by name, or the case in a folder, ZIP or workbook. A name wins over a path."""
    if isinstance(name_or_path, str) and name_or_path in case_names():
        return trusted(open_case(name_or_path))
    name = os.fspath(name_or_path)
    if not name or not os.path.exists(os.path.expanduser(name)):  # noqa: PTH110, PTH111 (these never raise)
        raise NordlossError(_not_installed(name, f"There is no installed case, folder or file named {name}."))
    return trusted(read_case(name))


@cache
def template() -> Case:
    """Every column of the usual tables, with just enough rows to load and solve."""
    return read_case(bundled("data") / "template")


def check_name(name: str) -> None:
    """Raise unless a case can be installed under this name."""
    if name.casefold() == DEMO:
        raise NordlossError(f"{DEMO} is the name of the built-in case. Give yours another name.")
    if not _NAME.fullmatch(name):
        remedy = "Use up to 80 letters, digits, spaces, dots and hyphens, with a letter or digit at each end."
        raise NordlossError(f"A case cannot be installed under the name “{name}”. {remedy}")


def renamed(case: Case, name: str) -> Case:
    """The case under the name that it will be saved by."""
    if name.casefold() == nordic.NAME and not is_authors_2017(case):
        raise NordlossError(f"The name {nordic.NAME} is kept for the authors' data. Save this under another.")
    return dataclasses.replace(case, name=name)


def free_name(wanted: str) -> str:
    """`wanted`, or the first like it that no installed case has."""
    taken = {name.casefold() for name in case_names()}
    names = (wanted if copy == 1 else f"{wanted}-{copy}" for copy in range(1, len(taken) + 2))
    return next(name for name in names if name.casefold() not in taken)


def install(case: Case, replace: bool = False) -> Path:
    """Install a sound case, whole or not at all. A different one of that name raises CaseExistsError."""
    check_name(case.name)
    folder = cases_folder() / case.name
    with _lock:
        recover(cases_folder())
        if not replace and _is_installed(case):
            return folder
        with staged(cases_folder(), [case.name]) as new:
            if not replace:
                _is_installed(case)  # another process may have taken the name while this one waited
            written = write_case(case, new / case.name)
            snapshot.write_snapshot(case, written, snapshot.stamp_of(written))
    return folder


def _is_installed(case: Case) -> bool:
    """Whether this very case is. A different one under its name raises CaseExistsError."""
    folder = cases_folder() / case.name
    if not folder.exists():
        return False
    with suppress(NordlossError):
        if open_case(case.name).fingerprint == case.fingerprint:
            return True
    raise CaseExistsError(f"A different case named {case.name} is already installed, in {folder}.")


def remove(name: str) -> None:
    """Delete an installed case, even on a full disk. The name is never a path."""
    with _lock:
        if name == DEMO:
            raise NordlossError(f"{DEMO} is built in, and cannot be removed.")
        if name not in case_names():
            raise NordlossError(
                f"There is no installed case named {name}. {suggest(name, case_names()[:-1])}"
            )
        delete(cases_folder() / name)


def _not_installed(name: str, message: str) -> str:
    if name == nordic.NAME:
        return f"{name} is not installed. Run nordloss fetch, or nordloss import with the authors' files."
    return f"{message} {suggest(name, case_names())}"


@lru_cache(maxsize=16)
def _open(folder: Path, stamp: str) -> Case:
    case = snapshot.read_snapshot(folder, stamp)
    if case is None:
        case = read_case(folder)
        with suppress(NordlossError), staged(folder, [snapshot.FILE]) as new:
            snapshot.write_snapshot(case, new, stamp)
    # A copy made by hand goes by its folder's name, not by the one in its case.toml.
    return case if case.name == folder.name else dataclasses.replace(case, name=folder.name)
