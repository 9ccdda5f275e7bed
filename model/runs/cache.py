"""Cleared blocks on disk, keyed by their content. A fault here costs time, never a result."""

from __future__ import annotations

import hashlib
import logging
import os
import sqlite3
import threading
from collections.abc import Iterator
from contextlib import ExitStack, contextmanager, suppress
from pathlib import Path
from typing import Any
from weakref import WeakSet

import diskcache
from diskcache.core import DBNAME, MODE_BINARY, MODE_RAW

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


class _Store(diskcache.Cache):
    """diskcache opens the index anew for each thread, and leaves it open. This uses the given connection."""

    _con: sqlite3.Connection = None  # type: ignore[assignment]

    def __init__(self, index: sqlite3.Connection, folder: Path, size_limit: int) -> None:
        self._con = index
        super().__init__(str(folder), disk=_BytesOnly, size_limit=size_limit)


class _Connection:
    """To the index, for one thread at a time. It opens when it is needed."""

    def __init__(self, folder: Path, size_limit: int) -> None:
        self._folder, self._size_limit = folder, size_limit
        self.lock = threading.Lock()
        self._index: sqlite3.Connection | None = None
        self._store: _Store | None = None

    @contextmanager
    def store(self) -> Iterator[_Store]:
        with self.lock:
            if self._store is None:
                self.close()
                self._folder.mkdir(mode=0o700, parents=True, exist_ok=True)
                self._index = sqlite3.connect(
                    self._folder / DBNAME, timeout=5, isolation_level=None, check_same_thread=False
                )
                self._store = _Store(self._index, self._folder, self._size_limit)
            yield self._store

    def close(self) -> None:
        """With the lock held."""
        if self._index is not None:
            self._index.close()
        self._index = self._store = None


class BlockCache:
    """However many threads use it, it holds two connections, so that no reader waits for a writer."""

    def __init__(self, folder: Path, size_limit: int = SIZE_LIMIT_BYTES) -> None:
        self.folder, self.size_limit = folder, size_limit
        self._reading, self._writing = _Connection(folder, size_limit), _Connection(folder, size_limit)
        self._warned = False
        with _forking:
            _caches.add(self)

    def get(self, block: Block) -> Cleared | None:
        key = block.key
        with self._forgiving():
            with self._reading.store() as store:
                entry = store.get(key)
            if entry is not None:
                if entry[:32] != _checksum(block, entry[32:]):
                    raise ValueError("an entry is damaged")
                return Cleared.from_bytes(block, entry[32:])
        return None

    def put(self, block: Block, cleared: Cleared) -> None:
        if cleared.gap.any():
            return  # a later run may get further before its time limit
        data = cleared.to_bytes()
        entry = _checksum(block, data) + data
        with self._forgiving(), self._writing.store() as store:
            store.set(block.key, entry)

    def usage(self) -> tuple[int, int]:
        """The number of blocks, and the bytes that they take."""
        with self._forgiving(), self._reading.store() as store:
            return len(store), store.volume()
        return 0, 0

    def clear(self) -> None:
        """Safe while another process uses the cache. A damaged one is started anew."""
        with self._forgiving(), self._writing.store() as store:
            store.clear(retry=True)

    def close(self) -> None:
        """Let go of the files, until they are needed again."""
        with self._closed():
            pass

    @contextmanager
    def _closed(self) -> Iterator[None]:
        with self._writing.lock, self._reading.lock:
            self._writing.close()
            self._reading.close()
            yield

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
        with self._closed(), suppress(OSError):  # Windows deletes no file that is open
            for file in [*self.folder.glob("cache.db*"), *self.folder.glob("??/??/*.val")]:
                file.unlink(missing_ok=True)


_caches: WeakSet[BlockCache] = WeakSet()
_forking, _held = threading.Lock(), ExitStack()


def _before_fork() -> None:
    """SQLite's locks do not pass to a child, which would believe that it had them."""
    _forking.acquire()
    for cache in _caches:
        _held.enter_context(cache._closed())


def _after_fork() -> None:
    _held.close()
    _forking.release()


if hasattr(os, "register_at_fork"):
    os.register_at_fork(before=_before_fork, after_in_parent=_after_fork, after_in_child=_after_fork)


def _checksum(block: Block, data: bytes) -> bytes:
    """Covers the key too, so that a damaged index cannot serve another block's entry."""
    digest = hashlib.sha256(block.key.encode())
    digest.update(data)
    return digest.digest()
