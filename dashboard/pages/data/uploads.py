"""Uploads wait here, in memory, between the drop and the save. A page knows one only by its token."""

from __future__ import annotations

import secrets
import threading
import time
from contextlib import suppress
from dataclasses import dataclass, field
from functools import cached_property
from pathlib import PurePosixPath

from model.case.case import Case
from model.errors import CaseError, NordlossError, Problem
from model.files.authors.repository import are_authors_files, build_case, files_among
from model.files.cases.finding import WORKBOOKS, table_name
from model.files.cases.storage import read_upload
from model.files.publishers.downloads import Source
from model.files.sheets import limits, workbook
from model.files.sheets.problems import Report
from model.files.sheets.sources import File, in_memory, in_zip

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
    def _listed(self) -> list[File]:
        """Its files, or those in a lone ZIP."""
        listed = [in_memory(name, content) for name, content in self.files.items()]
        if len(listed) == 1 and listed[0].path.suffix.lower() == ".zip":
            with suppress(CaseError):  # reading it will say why
                return in_zip(listed[0].name, listed[0].read())
        return listed

    @cached_property
    def _parts(self) -> list[PurePosixPath]:
        """The names of those files, or of a lone workbook's sheets."""
        (name, content), *others = self.files.items()
        if not others and not name.lower().endswith(".zip") and workbook.is_workbook(content):
            with suppress(CaseError):
                return [PurePosixPath(sheet) for sheet in workbook.Workbook(name, content).names]
        return [file.path for file in self._listed]

    @cached_property
    def is_case(self) -> bool:
        named = any(table_name(part.stem) in _ONLY_IN_CASES for part in self._parts)
        zipped_book = len(self._parts) == 1 and self._parts[0].suffix.lower() in WORKBOOKS
        return named or are_authors_files(self._listed) or (zipped_book and self.checked.case is not None)

    @cached_property
    def checked(self) -> Checked:
        report = Report()
        try:
            if are_authors_files(self._listed):
                case = build_case(files_among(self.title, self._listed))
            else:
                case = read_upload(self.files, report)
        except CaseError as error:
            return Checked(None, error.problems, report.notes)
        return Checked(case, (), report.notes)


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
