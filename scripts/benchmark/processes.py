"""Runs a program, and measures its time and the memory of its whole process tree."""

from __future__ import annotations

import os
import subprocess
import sys
import tempfile
import threading
import time
from collections.abc import Iterator
from contextlib import contextmanager, suppress
from dataclasses import dataclass
from pathlib import Path

import psutil


@dataclass
class Usage:
    seconds: float = 0.0
    megabytes: float = 0.0  # the peak of all processes together
    worker_megabytes: float = 0.0  # the peak of any one child
    output: str = ""


@contextmanager
def watching(pid: int) -> Iterator[Usage]:
    usage, over, start = Usage(), threading.Event(), time.perf_counter()

    def sample() -> None:
        while not over.wait(0.1):
            with suppress(psutil.Error):
                parent = psutil.Process(pid)
                own, *children = (each.memory_info().rss / 1e6 for each in [parent, *parent.children()])
                usage.megabytes = max(usage.megabytes, own + sum(children))
                usage.worker_megabytes = max([usage.worker_megabytes, *children])

    threading.Thread(target=sample, daemon=True).start()
    try:
        yield usage
    finally:
        usage.seconds = time.perf_counter() - start
        over.set()


def python(*words: str, checkout: Path | None = None) -> Usage:
    """`checkout` is other code to run. It has a home of its own, inside ours."""
    env = dict(os.environ)
    if checkout:
        env |= {"PYTHONPATH": str(checkout), "NORDLOSS_HOME": str(Path(env["NORDLOSS_HOME"], "beside"))}
    with tempfile.TemporaryFile("w+") as errors:
        process = subprocess.Popen(
            [sys.executable, *words], stdout=subprocess.PIPE, stderr=errors, text=True, cwd=checkout, env=env
        )
        with watching(process.pid) as usage:
            usage.output = process.communicate()[0]
        if process.returncode:
            errors.seek(0)
            raise SystemExit(f"{' '.join(words)} failed:\n{errors.read()}")
    return usage


def nordloss(*words: str) -> Usage:
    return python("-m", "dashboard", *words)


@contextmanager
def server(*words: str) -> Iterator[tuple[str, int]]:
    """The address and process id of a `nordloss serve`."""
    command = [sys.executable, "-m", "dashboard", "serve", "--no-browser", "--port", "0", *words]
    with subprocess.Popen(command, stdout=subprocess.PIPE, encoding="utf-8", env=os.environ) as process:
        assert process.stdout
        try:
            yield process.stdout.readline().split()[3].rstrip("/"), process.pid
        finally:
            process.terminate()


def empty_cache() -> None:
    nordloss("cache", "clear")
