"""Cleared blocks on disk, keyed by their content. A fault here costs time, never a result."""

from __future__ import annotations

import hashlib
import io
import logging
import os
import sqlite3
import threading
from collections.abc import Callable, Iterator
from concurrent.futures import ThreadPoolExecutor
from contextlib import ExitStack, contextmanager, suppress
from pathlib import Path
from typing import Any, TypeVar
from weakref import WeakSet

import diskcache
from diskcache.core import DBNAME, MODE_BINARY, MODE_RAW

from model.errors import NordlossError
from model.solver.block import Block, Cleared

log = logging.getLogger("nordloss")

T = TypeVar("T")

SIZE_LIMIT_BYTES = 2_000_000_000
_DAMAGED = (sqlite3.SQLITE_CORRUPT, sqlite3.SQLITE_NOTADB, sqlite3.SQLITE_ERROR)


class _BytesOnly(diskcache.Disk):
    """diskcache unpickles whatever a row claims to be pickled (CVE-2025-69872). This disk refuses."""

    def get(self, key: Any, raw: bool) -> Any:
        if not raw:
            raise ValueError("a key is not plain text")
        return super().get(key, raw)

    def store(self, value: bytes, read: bool, key: Any = None) -> Any:
        """diskcache writes bytes to a file line by line, and a stream all at once."""
        large = len(value) >= self.min_file_size
        return super().store(io.BytesIO(value) if large else value, large, key)

    def fetch(self, mode: int, filename: str, value: Any, read: bool) -> Any:
        if mode not in (MODE_RAW, MODE_BINARY):
            raise ValueError("an entry is not plain bytes")
        return super().fetch(mode, filename, value, read)


class _Store(diskcache.Cache):
    def __init__(self, folder: Path, size_limit: int) -> None:
        folder.mkdir(mode=0o700, parents=True, exist_ok=True)
        try:
            super().__init__(str(folder), timeout=5, disk=_BytesOnly, size_limit=size_limit)
        except BaseException:
            self.close()  # a damaged index must be closed before Windows lets it be deleted
            raise


class _Connection:
    """To the index. It opens when it is needed.

    diskcache opens the index anew for each thread that uses it, and leaves it open. So one thread of its
    own does the work for all callers.
    """

    def __init__(self, folder: Path, size_limit: int) -> None:
        self._folder, self._size_limit = folder, size_limit
        self.lock = threading.Lock()
        self._thread: ThreadPoolExecutor | None = None
        self._store: _Store | None = None

    def run(self, work: Callable[[diskcache.Cache], T]) -> T:
        with self.lock:
            self._thread = self._thread or ThreadPoolExecutor(1, "cache")
            return self._thread.submit(self._on_store, work).result()

    def _on_store(self, work: Callable[[diskcache.Cache], T]) -> T:
        if self._store is None:
            self._store = _Store(self._folder, self._size_limit)
        return work(self._store)

    def close(self) -> None:
        """With the lock held."""
        if self._thread is not None:
            with suppress(RuntimeError):  # as Python exits, the thread has ended and its connection with it
                self._thread.submit(lambda: self._store is None or self._store.close())
            self._thread.shutdown()
        self._thread = self._store = None


class BlockCache:
    """However many threads use it, it holds two connections, so that no reader waits for a writer."""

    def __init__(self, folder: Path, size_limit: int = SIZE_LIMIT_BYTES) -> None:
        self.folder, self.size_limit = folder, size_limit
        self._reading, self._writing = _Connection(folder, size_limit), _Connection(folder, size_limit)
        self.fault: str | None = None  # the last one
        self.unsaved = 0  # blocks that a fault kept out
        with _forking:
            _caches.add(self)

    def get(self, block: Block) -> Cleared | None:
        key = block.key
        with self._forgiving():
            entry = self._reading.run(lambda store: store.get(key))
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
        with self._forgiving():
            self._writing.run(lambda store: store.set(block.key, entry))
            return
        self.unsaved += 1

    def usage(self) -> tuple[int, int]:
        """The number of blocks, and the bytes that they take."""
        if not self._index_files():
            return 0, 0
        with self._forgiving():
            return self._reading.run(lambda store: (len(store), store.volume()))
        return 0, 0

    def bytes_on_disk(self) -> int:
        """What the files take, which is known even when the index cannot be opened."""
        return sum(file.stat().st_size for file in self._files())

    def clear(self) -> None:
        """Safe while another process uses the cache. It frees the space on a full disk too, or raises."""
        if not self.folder.exists():
            return
        try:
            self._writing.run(lambda store: store.clear())
        except Exception:  # emptying the index takes room, and needs an index that is whole
            index = self._index_files()
        else:
            index = []
        try:
            self._delete([*self._entry_files(), *index])  # a write that was cut short leaves a stray entry
        except OSError as error:
            raise NordlossError(
                f"Could not empty {self.folder} ({error.strerror or error}). Check that you may write there."
            ) from error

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
            first, self.fault = self.fault is None, str(fault) or type(fault).__name__
            if first:
                log.warning(
                    f"Warning: the cache in {self.folder} has a fault ({self.fault}), so hours are solved "
                    "afresh. If this goes on, check that the folder can be written and its disk has room."
                )
            if getattr(fault, "sqlite_errorcode", 0) & 0xFF in _DAMAGED:
                with suppress(OSError):
                    self._delete(self._files())

    def _delete(self, files: list[Path]) -> None:
        with self._closed():  # Windows deletes no file that is open
            for file in files:
                file.unlink(missing_ok=True)

    def _files(self) -> list[Path]:
        return [*self._index_files(), *self._entry_files()]

    def _index_files(self) -> list[Path]:
        return list(self.folder.glob(f"{DBNAME}*"))

    def _entry_files(self) -> list[Path]:
        return list(self.folder.glob("??/??/*.val"))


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
