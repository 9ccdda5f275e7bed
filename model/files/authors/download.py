"""Downloads the authors' files at a pinned commit. They stay in memory until the case is installed."""

from __future__ import annotations

import hashlib
from collections.abc import Callable
from pathlib import Path

import requests

from model.case import nordic
from model.case.case import Case
from model.errors import NordlossError
from model.files.authors.repository import build_case, read_files
from model.files.cases.library import install
from model.files.toml_values import bundled_toml

BASE_URL = f"https://raw.githubusercontent.com/{nordic.REPOSITORY}/{nordic.COMMIT}"
ZIP_URL = f"https://github.com/{nordic.REPOSITORY}/archive/{nordic.COMMIT}.zip"
TIMEOUT_S = 20
PINNED: dict[str, tuple[int, str]] = bundled_toml("authors_files")


def fetch(progress: Callable[[int, int], None] = lambda done, total: None, *, replace: bool = False) -> Case:
    """Download, verify and install nordic-2017. `progress` gets the bytes done and the bytes in all."""
    total, done = sum(size for size, _ in PINNED.values()), 0

    def advance(count: int) -> None:
        nonlocal done
        done += count
        progress(done, total)

    advance(0)
    with requests.Session() as session:
        files = {Path(path).name: _download(session, path, advance) for path in PINNED}
    case = build_case(files)
    install(case, replace)
    return case


def changed_files(folder_or_zip: str | Path) -> list[str]:
    """Which of the authors' files differ from the pinned ones by more than their line endings."""
    files, changed = read_files(folder_or_zip), []
    for path, (_, checksum) in PINNED.items():
        content = files[Path(path).name]
        if path.endswith(".m"):
            content = content.replace(b"\r\n", b"\n").replace(b"\n", b"\r\n")
        if hashlib.sha256(content).hexdigest() != checksum:
            changed.append(Path(path).name)
    return changed


def _download(session: requests.Session, path: str, advance: Callable[[int], None]) -> bytes:
    size, checksum = PINNED[path]
    content = bytearray()
    try:
        with session.get(f"{BASE_URL}/{path}", stream=True, timeout=TIMEOUT_S) as response:
            if not response.ok:
                raise _failure(path, f"the server answered {response.status_code} {response.reason}")
            for chunk in response.iter_content(1 << 16):
                content += chunk
                if len(content) > size:
                    break
                advance(len(chunk))
    except requests.RequestException as error:
        raise _failure(path, _reason(error, begun=bool(content))) from error
    if hashlib.sha256(content).hexdigest() != checksum:
        raise _failure(path, "what arrived does not match the file's checksum")
    return bytes(content)


def _reason(error: requests.RequestException, begun: bool) -> str:
    if isinstance(error, requests.exceptions.SSLError):
        return "no secure connection could be made"
    if isinstance(error, requests.Timeout):
        return f"the server did not answer within {TIMEOUT_S:g} s"
    if begun or isinstance(error, requests.exceptions.ChunkedEncodingError):
        return "the connection broke off"
    return "the server could not be reached"


def _failure(path: str, reason: str) -> NordlossError:
    return NordlossError(
        f"Could not download {Path(path).name}: {reason}. Nothing was installed.\n"
        f"Try again, or import by hand: save {ZIP_URL} and run\n"
        f"    nordloss import {nordic.REPOSITORY.partition('/')[2]}-{nordic.COMMIT}.zip"
    )
