"""Where files come from: a folder, an upload, or a ZIP, which is read in memory and never unpacked."""

from __future__ import annotations

import io
import lzma
import zipfile
import zlib
from collections.abc import Callable, Iterable
from dataclasses import dataclass
from functools import partial
from pathlib import Path, PurePosixPath

from model.errors import CaseError
from model.files.sheets import limits

# zipfile raises RuntimeError for an encrypted member and for an unknown compression.
UNREADABLE = (OSError, EOFError, ValueError, RuntimeError, zipfile.BadZipFile, zlib.error, lzma.LZMAError)
_BOUNDED = (zipfile.ZIP_STORED, zipfile.ZIP_DEFLATED)  # zipfile unpacks the others without a limit
_DEPTH = 3  # folders down, in which files are looked for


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
        limits.require_size(self.name, self.size)
        try:
            return self._load()
        except UNREADABLE as error:
            message = f"It cannot be read ({getattr(error, 'strerror', None) or error})."
            remedy = "Check that you may open it, or get a fresh copy."
            raise CaseError.at(self.name, message, remedy) from error


def on_disk(path: Path, within: Path | None = None) -> File:
    relative = path.relative_to(within or path.parent)
    return File(PurePosixPath(relative.as_posix()), path.stat().st_size, path.read_bytes)


def in_memory(name: str, content: bytes) -> File:
    return File(PurePosixPath(name.replace("\\", "/")), len(content), lambda: content)


def list_files(source: Path, depth: int = _DEPTH) -> list[File]:
    """The visible files at most `depth` folders down in a folder or ZIP, the shallowest first."""
    if source.is_dir():
        paths = (path for level in range(depth + 1) for path in source.glob("*/" * level + "*"))
        return visible((on_disk(path, source) for path in paths if path.is_file()), depth)
    if not source.is_file():
        raise CaseError.at(str(source), "There is no such folder or file.", "Check the path.")
    return visible(in_zip(str(source), on_disk(source).read()), depth)


def visible(files: Iterable[File], depth: int = _DEPTH) -> list[File]:
    kept = [f for f in files if len(f.path.parts) <= depth + 1 and not any(map(_hidden, f.path.parts))]
    return sorted(kept, key=lambda file: (len(file.path.parts), file.path))


def _hidden(name: str) -> bool:
    """What macOS, version control and an open Excel leave lying about."""
    return name.startswith((".", "~$", "__MACOSX"))


def open_zip(name: str, content: bytes) -> zipfile.ZipFile:
    limits.require(name, content.count(b"PK\1\2"), limits.MAX_MEMBERS, "files", "Pack the case alone.")
    try:
        archive = zipfile.ZipFile(io.BytesIO(content))
    except UNREADABLE as error:
        remedy = "Give a folder, a ZIP or a workbook. If it is a download, download it again."
        raise CaseError.at(name, "This is not a folder or a whole ZIP file.", remedy) from error
    for member in archive.infolist():
        path = PurePosixPath(member.filename.replace("\\", "/"))
        if path.is_absolute() or ".." in path.parts or member.filename[1:3] in (":/", ":\\"):
            message = f"Its member {member.filename[:80]} points outside the archive."
            raise CaseError.at(name, message, "Pack the folder again.")
        if member.compress_type not in _BOUNDED:
            remedy = "Pack it again as an ordinary ZIP (Deflate), or unpack it and give the folder."
            raise CaseError.at(name, "It is packed with an unusual method.", remedy)
    return archive


def in_zip(name: str, content: bytes) -> list[File]:
    archive = open_zip(name, content)
    return [
        File(PurePosixPath(path), member.file_size, partial(_unzip, archive, member))
        for member in archive.infolist()
        if not (path := member.filename.replace("\\", "/")).endswith("/")
    ]


def _unzip(archive: zipfile.ZipFile, member: zipfile.ZipInfo) -> bytes:
    with archive.open(member) as stream:
        return stream.read(member.file_size + 1)  # never more than it claimed; a lie fails the checksum
