"""A worker process: blocks come in on standard input, and results go out on standard output."""

import gc
import os
import pickle
import queue
import sys
import threading
from typing import Any

from model.errors import NordlossError, SolverError
from model.solver.block import Block, Unbalanced
from model.solver.clearing import clear_block


def main(niceness: int, ready: str) -> None:
    if hasattr(os, "nice"):
        os.nice(niceness)
    replies = os.fdopen(os.dup(1), "wb")
    os.dup2(os.open(os.devnull, os.O_WRONLY), 1)  # CBC prints from C even when told not to
    replies.write(f"{ready}\n".encode())
    replies.flush()

    def reply(message: Any) -> None:
        try:
            pickle.dump(message, replies, pickle.HIGHEST_PROTOCOL)
            replies.flush()
        except OSError:
            os._exit(0)

    blocks: queue.SimpleQueue[Block] = queue.SimpleQueue()
    threading.Thread(target=_listen, args=(blocks,), daemon=True).start()
    gc.freeze()  # or each model that is built has the collector search every imported module
    while True:
        try:
            reply(clear_block(blocks.get(), report=reply))
        except (NordlossError, Unbalanced) as error:
            reply(error)
        except Exception as error:
            reply(SolverError(f"The solver failed: {error!r}. Please report this, with the case."))
        gc.collect()  # a python-mip model is a cycle, and holds CBC's memory until it is collected


def _listen(blocks: queue.SimpleQueue[Block]) -> None:
    """The pipe closes when the parent ends, however it ends. So no worker outlives it, even in mid-solve."""
    try:
        while True:
            blocks.put(pickle.load(sys.stdin.buffer))
    finally:
        os._exit(0)
