"""Cleared blocks on disk, keyed by their content. A fault here costs time, never a result."""

from __future__ import annotations

import hashlib
import logging
import sqlite3
import threading
from collections.abc import Iterator
from contextlib import contextmanager, suppress
from pathlib import Path
from typing import Any

import diskcache
from diskcache.core import MODE_BINARY, MODE_RAW

from model.solver.block import Block, Cleared

log = logging.getLogger("nordloss")

SIZE_LIMIT_BYTES = 2_000_000_000
_DAMAGED = (sqlite3.SQLITE_CORRUPT, sqlite3.SQLITE_NOTADB, sqlite3.SQLITE_ERROR)


class _BytesOnly(diskcache.Disk):
    """diskcache unpickles whatever a row claims to be pickled (CVE-2025-69872). This disk refuses."""

    def get(self, key: Any, raw: bool) -> Any:
        if not raw:
            raise ValueError("a key is not plain text")
        return super().get(key, raw)

    def fetch(self, mode: int, filename: str, value: Any, read: bool) -> Any:
        if mode not in (MODE_RAW, MODE_BINARY):
            raise ValueError("an entry is not plain bytes")
        return super().fetch(mode, filename, value, read)


class BlockCache:
    def __init__(self, folder: Path, size_limit: int = SIZE_LIMIT_BYTES) -> None:
        self.folder, self.size_limit = folder, size_limit
        self._store: diskcache.Cache | None = None
        self._lock = threading.Lock()
        self._warned = False

    def get(self, block: Block) -> Cleared | None:
        with self._forgiving():
            entry = self._open().get(block.key)
            if entry is not None:
                if entry[:32] != _checksum(block, entry[32:]):
                    raise ValueError("an entry is damaged")
                return Cleared.from_bytes(block, entry[32:])
        return None

    def put(self, block: Block, cleared: Cleared) -> None:
        if cleared.gap.any():
            return  # a later run may get further before its time limit
        data = cleared.to_bytes()
        with self._forgiving():
            self._open().set(block.key, _checksum(block, data) + data)

    def usage(self) -> tuple[int, int]:
        """The number of blocks, and the bytes that they take."""
        with self._forgiving():
            return len(self._open()), self._open().volume()
        return 0, 0

    def clear(self) -> None:
        """Safe while another process uses the cache. A damaged one is started anew."""
        with self._forgiving():
            self._open().clear(retry=True)

    def _open(self) -> diskcache.Cache:
        with self._lock:
            if self._store is None:
                self.folder.mkdir(mode=0o700, parents=True, exist_ok=True)
                self._store = diskcache.Cache(
                    str(self.folder), timeout=5, disk=_BytesOnly, size_limit=self.size_limit
                )
            return self._store

    @contextmanager
    def _forgiving(self) -> Iterator[None]:
        try:
            yield
        except Exception as fault:  # a damaged index can fail in any way
            if not self._warned:
                self._warned = True
                log.warning(
                    f"Warning: the cache in {self.folder} has a fault ({fault}), so hours are solved afresh. "
                    "If this goes on, check that the folder can be written and that its disk has room."
                )
            if getattr(fault, "sqlite_errorcode", 0) & 0xFF in _DAMAGED:
                self._start_anew()

    def _start_anew(self) -> None:
        with self._lock, suppress(OSError):
            if self._store is not None:
                self._store.close()
            self._store = None
            for file in [*self.folder.glob("cache.db*"), *self.folder.glob("??/??/*.val")]:
                file.unlink(missing_ok=True)


def _checksum(block: Block, data: bytes) -> bytes:
    """Covers the key too, so that a damaged index cannot serve another block's entry."""
    digest = hashlib.sha256(block.key.encode())
    digest.update(data)
    return digest.digest()
