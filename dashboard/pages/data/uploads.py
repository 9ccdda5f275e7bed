"""Uploads wait here, in memory, between the drop and the save. A page knows one only by its token."""

from __future__ import annotations

import secrets
import tempfile
import threading
import time
from dataclasses import dataclass, field
from functools import cached_property
from pathlib import Path, PurePosixPath

from model.case.case import Case
from model.errors import CaseError, NordlossError, Problem
from model.files.authors import repository
from model.files.cases.finding import WORKBOOKS, table_name
from model.files.cases.storage import read_upload
from model.files.publishers.downloads import Source
from model.files.sheets import limits, sources, workbook
from model.files.sheets.problems import Report

MAX_BYTES = limits.MAX_BYTES
MAX_FILES = 200
GONE = "That upload is no longer on the server. Drop the file again."
KEPT, KEPT_BYTES, KEPT_SECONDS = 8, 2 * MAX_BYTES, 3600

# No download is called any of these, whereas load.csv or wind.csv may be either.
_ONLY_IN_CASES = {"case", "zones", "lines", "generators"}


@dataclass(frozen=True)
class Checked:
    case: Case | None
    problems: tuple[Problem, ...]
    notes: list[str]


@dataclass
class Upload:
    files: dict[str, bytes]
    since: float = field(default_factory=time.monotonic)

    @property
    def size(self) -> int:
        return sum(map(len, self.files.values()))

    @property
    def folder(self) -> str:
        """The one file or folder that it all came in, if there is one."""
        tops = {name.partition("/")[0] for name in self.files}
        return tops.pop() if len(tops) == 1 else ""

    @property
    def title(self) -> str:
        return self.folder or f"{len(self.files)} files"

    @cached_property
    def sources(self) -> list[Source]:
        return [Source(name, content) for name, content in self.files.items()]

    @cached_property
    def _parts(self) -> list[PurePosixPath]:
        """The names of its files, and of what a lone ZIP or workbook holds."""
        names = list(self.files)
        name, content = next(iter(self.files.items()))
        try:
            if len(names) == 1 and name.lower().endswith(".zip"):
                names = [str(file.path) for file in sources.in_zip(name, content)]
            elif len(names) == 1 and workbook.is_workbook(content):
                names = workbook.Workbook(name, content).names
        except CaseError:
            pass  # reading it will say why
        return [PurePosixPath(name) for name in names]

    @property
    def _is_authors(self) -> bool:
        return any(part.name in repository.M_FILES.values() for part in self._parts)

    @cached_property
    def is_case(self) -> bool:
        named = any(table_name(part.stem) in _ONLY_IN_CASES for part in self._parts)
        zipped_book = len(self._parts) == 1 and self._parts[0].suffix.lower() in WORKBOOKS
        return named or self._is_authors or (zipped_book and self.checked.case is not None)

    @cached_property
    def checked(self) -> Checked:
        report = Report()
        try:
            case = self._authors_case() if self._is_authors else read_upload(self.files, report)
        except CaseError as error:
            return Checked(None, error.problems, report.notes)
        return Checked(case, (), report.notes)

    def _authors_case(self) -> Case:
        wanted = (*repository.M_FILES.values(), repository.WORKBOOK)
        listed = [sources.in_memory(name, content) for name, content in self.files.items()]
        if len(listed) == 1 and listed[0].path.suffix.lower() == ".zip":
            listed = sources.in_zip(listed[0].name, listed[0].read())
        with tempfile.TemporaryDirectory() as folder:
            for file in (file for file in listed if file.name in wanted):
                Path(folder, file.name).write_bytes(file.read())
            return repository.read_authors(folder)


class Uploads:
    """The oldest give way, so that memory stays bounded however many arrive."""

    def __init__(self) -> None:
        self._waiting: dict[str, Upload] = {}
        self._lock = threading.Lock()

    def add(self, files: dict[str, bytes]) -> str:
        token = secrets.token_urlsafe(16)
        with self._lock:
            self._waiting[token] = Upload(files)
            self._prune()
        return token

    def get(self, token: str) -> Upload:
        with self._lock:
            self._prune()
            if token not in self._waiting:
                raise NordlossError(GONE)
            return self._waiting[token]

    def _prune(self) -> None:
        for token, upload in list(self._waiting.items()):
            size = sum(each.size for each in self._waiting.values())
            if (
                len(self._waiting) > KEPT
                or size > KEPT_BYTES
                or time.monotonic() - upload.since > KEPT_SECONDS
            ):
                del self._waiting[token]


waiting = Uploads()
