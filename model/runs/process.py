"""One worker process as its parent sees it: how it starts, and what to say when it does not."""

from __future__ import annotations

import contextlib
import os
import pickle
import signal
import subprocess
import sys
from collections.abc import Callable
from pathlib import Path

from model.errors import SolverError
from model.runs import launch
from model.solver.block import Block, Cleared

_ROOT = Path(__file__).resolve().parents[2]
_SETTINGS = {"OPENBLAS_NUM_THREADS": "1", "OMP_NUM_THREADS": "1", "PYTHONIOENCODING": "utf-8"}
# Or glibc gives a block's arrays back to the system and takes them again, in a twentieth of the time.
_SETTINGS |= {"MALLOC_MMAP_THRESHOLD_": "16000000", "MALLOC_TRIM_THRESHOLD_": "32000000"}


class Ended(Exception):
    """The process ended in a way that may not happen again. The text says how, and what would help."""


class Process:
    def __init__(self, niceness: int) -> None:
        # An empty entry is the working folder, whose files must not stand in for libraries.
        paths = [_ROOT, *filter(None, sys.path)]
        try:
            self._child = subprocess.Popen(
                [sys.executable, "-P", launch.__file__, str(niceness), *map(str, paths)],
                stdin=subprocess.PIPE,
                stdout=subprocess.PIPE,
                env=os.environ | _SETTINGS,
                # Ctrl-C is for the parent alone.
                process_group=0 if os.name == "posix" else None,
                creationflags=getattr(subprocess, "CREATE_NEW_PROCESS_GROUP", 0),
            )
        except OSError as error:
            raise SolverError(
                f"A worker process could not start: {error}. Check the system's limits on open files and "
                "processes, or ask for fewer workers."
            ) from None
        assert self._child.stdin and self._child.stdout
        self.pid, self._blocks, self._replies = self._child.pid, self._child.stdin, self._child.stdout
        self._ready = False

    def clear(self, block: Block, progress: Callable[[float], None]) -> Cleared | Exception:
        """The worker's answer. After anything that this raises, the process is of no more use."""
        if not self._ready:
            self._await_start()
        try:
            pickle.dump(block, self._blocks, pickle.HIGHEST_PROTOCOL)
            self._blocks.flush()
            while isinstance(reply := pickle.load(self._replies), float):
                progress(reply)
            return reply
        except (OSError, EOFError, pickle.UnpicklingError):
            raise Ended(self._ending()) from None

    def kill(self) -> None:
        self._child.kill()

    def close(self) -> None:
        self.kill()
        with contextlib.suppress(OSError), self._child:  # closes the pipes and waits
            pass

    def disown(self) -> None:
        """In a forked child, whose copies of the pipes would keep the worker alive after its parent."""
        with Path(os.devnull).open("r+b") as nothing:
            for pipe in (self._blocks, self._replies):
                if not pipe.closed:
                    os.dup2(nothing.fileno(), pipe.fileno(), inheritable=False)
        self._child.poll()  # finds that it is no child of this process, and so will never signal it

    def _await_start(self) -> None:
        said = []
        for raw in self._replies:
            line = raw.decode(errors="replace").rstrip()
            if line.endswith(launch.READY):
                self._ready = True
                return
            if line and not line.startswith((" ", "Traceback", "During handling", "The above")):
                said.append(" ".join(line.split()).rstrip("."))
        if self._killed():
            raise Ended(self._ending())
        raise SolverError(
            f"A worker process could not start: {'. '.join(said[-3:]) or self._status()}. "
            "Check that this system can run CBC, as the README lists, and install nordloss again."
        )

    def _ending(self) -> str:
        if self._killed():
            return "It was killed, as happens when memory runs out. Free some memory, or use longer segments."
        return f"The solver crashed ({self._status()}). Please report this, with the case."

    def _code(self) -> int | None:
        with contextlib.suppress(subprocess.TimeoutExpired):
            self._child.wait(5)
        return self._child.returncode

    def _killed(self) -> bool:
        return os.name == "posix" and self._code() == -signal.SIGKILL

    def _status(self) -> str:
        code = self._code()
        return str(signal.strsignal(-code)) if code and code < 0 else f"exit code {code}"
