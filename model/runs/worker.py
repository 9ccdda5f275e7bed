"""A worker process: blocks come in on standard input, and results go out on standard output."""

import gc
import os
import pickle
import queue
import sys
import threading
import time
from typing import Any

from model.errors import NordlossError, SolverError
from model.solver.block import Block, CannotClear, Cleared
from model.solver.clearing import clear_block

_STILL_S = 5  # a solve that uses no processor time for this long hangs
_ABORTED = 134  # the exit code that a shell gives for an abort


def main(niceness: int, ready: str) -> None:
    if hasattr(os, "nice"):
        os.nice(niceness)
    os.chdir(os.sep)  # CBC aborts in a folder that has been deleted
    replies = os.fdopen(os.dup(1), "wb")
    os.dup2(os.open(os.devnull, os.O_WRONLY), 1)  # CBC prints from C even when told not to

    def send(data: bytes) -> None:
        try:
            replies.write(data)
            replies.flush()
        except OSError:  # the parent has ended
            os._exit(0)

    def reply(message: Any) -> None:
        send(pickle.dumps(message, pickle.HIGHEST_PROTOCOL))

    send(f"{ready}\n".encode())
    blocks: queue.SimpleQueue[Block] = queue.SimpleQueue()
    threading.Thread(target=_listen, args=(blocks,), daemon=True).start()
    solving = threading.Event()
    threading.Thread(target=_end_if_hung, args=(solving,), daemon=True).start()

    def clear(block: Block) -> Cleared:
        solving.set()
        try:
            return clear_block(block, report=reply)
        finally:
            solving.clear()

    gc.freeze()  # or each model that is built has the collector search every imported module
    while True:
        try:
            reply(clear(blocks.get()))
        except (NordlossError, CannotClear) as error:
            reply(error)
        except Exception as error:
            reply(SolverError(f"The solver failed: {error!r}. Please report this, with the case."))
        gc.collect()  # a python-mip model is a cycle, and holds CBC's memory until it is collected


def _end_if_hung(solving: threading.Event) -> None:
    """While CBC optimises, its own crash handler is in force, and that can wait for ever on a lock."""
    still_s = 0
    while solving.wait():
        used_s = time.process_time()
        time.sleep(1)
        still_s = still_s + 1 if solving.is_set() and time.process_time() - used_s < 0.001 else 0
        if still_s >= _STILL_S:
            os._exit(_ABORTED)


def _listen(blocks: queue.SimpleQueue[Block]) -> None:
    """The pipe closes when the parent ends, however it ends. So no worker outlives it, even in mid-solve."""
    try:
        while True:
            blocks.put(pickle.load(sys.stdin.buffer))
    finally:
        os._exit(0)
