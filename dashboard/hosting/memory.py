"""A server gives back the memory that a class made it take."""

from __future__ import annotations

import ctypes
import gc
import sys
import time
from contextlib import suppress
from typing import TYPE_CHECKING

if TYPE_CHECKING:
    from model.runs.engine import Engine

_QUIET_S = 120
_MODEST_BYTES = 400_000_000  # below this, all is kept ready for the next click
_M_ARENA_MAX, _M_MMAP_THRESHOLD, _M_TRIM_THRESHOLD = -8, -3, -1  # from malloc.h


def pool_memory() -> None:
    """glibc keeps heaps for each thread, and whole years in them, which a class's threads never give back."""
    _tell_glibc("mallopt", _M_ARENA_MAX, 1)
    _tell_glibc("mallopt", _M_MMAP_THRESHOLD, 500_000)
    _tell_glibc("mallopt", _M_TRIM_THRESHOLD, 32_000_000)  # or the heap shrinks and grows with each answer


def rest_when_quiet(engine: Engine) -> None:
    """For a thread of its own."""
    while True:
        time.sleep(_QUIET_S / 4)
        if engine.quiet_s > _QUIET_S and _resident_bytes() > _MODEST_BYTES:
            engine.rest()
            gc.collect()
            _tell_glibc("malloc_trim", 0)


def _resident_bytes() -> int:
    import psutil

    with suppress(psutil.Error):  # a worker has just ended
        return sum(each.memory_info().rss for each in [psutil.Process(), *psutil.Process().children()])
    return 0


def _tell_glibc(function: str, *values: int) -> None:
    if sys.platform == "linux" and (call := getattr(ctypes.CDLL(None), function, None)):
        call(*values)
