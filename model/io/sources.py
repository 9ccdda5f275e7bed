"""Where files come from: a folder, or a ZIP that is read without being unpacked."""

from __future__ import annotations

import lzma
import zipfile
import zlib
from collections.abc import Callable
from dataclasses import dataclass
from functools import partial
from pathlib import Path, PurePosixPath

from model.errors import CaseError, Problem

MAX_BYTES = 200_000_000

# zipfile raises RuntimeError for an encrypted member and for an unknown compression.
_UNREADABLE = (OSError, EOFError, ValueError, RuntimeError, zipfile.BadZipFile, zlib.error, lzma.LZMAError)


@dataclass(frozen=True)
class File:
    """A file that has been listed but not yet read. `path` is relative to its folder or ZIP."""

    path: PurePosixPath
    size: int
    _load: Callable[[], bytes]

    @property
    def name(self) -> str:
        return self.path.name

    def read(self) -> bytes:
        if self.size > MAX_BYTES:
            message = f"It holds {self.size / 1e6:,.0f} MB, and the limit is {MAX_BYTES / 1e6:.0f} MB."
            raise CaseError([Problem(self.name, message, "Use a shorter period.")])
        try:
            return self._load()
        except _UNREADABLE as error:
            message = f"It cannot be read ({getattr(error, 'strerror', None) or error})."
            remedy = "Check that you may open it, or get a fresh copy."
            raise CaseError([Problem(self.name, message, remedy)]) from error


def list_files(source: Path, depth: int) -> list[File]:
    """The visible files at most `depth` folders down in a folder or ZIP, the shallowest first."""
    if source.is_dir():
        files = _in_folder(source, depth)
    elif source.exists():
        files = _in_zip(source)
    else:
        raise CaseError([Problem(str(source), "There is no such folder or file.", "Check the path.")])
    visible = [f for f in files if len(f.path.parts) <= depth + 1 and not any(map(_hidden, f.path.parts))]
    return sorted(visible, key=lambda file: (len(file.path.parts), file.path))


def _hidden(name: str) -> bool:
    """What macOS, version control and an open Excel leave lying about."""
    return name.startswith((".", "~$", "__MACOSX"))


def _in_folder(folder: Path, depth: int) -> list[File]:
    paths = [path for level in range(depth + 1) for path in folder.glob("*/" * level + "*") if path.is_file()]
    return [
        File(PurePosixPath(path.relative_to(folder).as_posix()), path.stat().st_size, path.read_bytes)
        for path in paths
    ]


def _in_zip(path: Path) -> list[File]:
    try:
        with zipfile.ZipFile(path) as archive:
            members = [member for member in archive.infolist() if not member.is_dir()]
    except _UNREADABLE as error:
        remedy = "Give the folder that holds the files, or its ZIP. If it is a download, download it again."
        raise CaseError([Problem(str(path), "This is not a folder or a whole ZIP file.", remedy)]) from error
    return [
        File(
            PurePosixPath(member.filename.replace("\\", "/")), member.file_size, partial(_unzip, path, member)
        )
        for member in members
    ]


def _unzip(path: Path, member: zipfile.ZipInfo) -> bytes:
    with zipfile.ZipFile(path) as archive, archive.open(member) as stream:
        return stream.read(member.file_size)
