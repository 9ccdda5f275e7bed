"""Runs `nordloss` as a person does, in a process of its own, or else in this one."""

import os
import signal
import subprocess
import sys
import time
from unittest.mock import patch

import pytest

AS_ON_WINDOWS = {"PYTHONIOENCODING": "cp1252"}  # what a pipe gets there


def heed_ctrl_c():
    """A test run that was started in the background ignores Ctrl-C, and so would its children."""
    signal.signal(signal.SIGINT, signal.SIG_DFL)


def start(*words, home=None, download_from=None, **options):
    program = ["-m", "dashboard"]
    if download_from:
        redirect = f"from model.files.authors import download; download.BASE_URL = {download_from!r}"
        # A server on the network would also look up the route to an outside address.
        routes = "from dashboard.hosting import network; network.source_address = lambda *_: None"
        program = ["-c", f"{redirect}; {routes}; import dashboard.__main__"]
    return subprocess.Popen(
        [sys.executable, *program, *map(str, words)],
        stdout=subprocess.PIPE,
        stderr=subprocess.PIPE,
        encoding="utf-8",
        env=os.environ | AS_ON_WINDOWS | ({"NORDLOSS_HOME": str(home)} if home else {}),
        **options,
    )


def finish(process):
    try:
        out, err = process.communicate(timeout=300)
    finally:
        process.kill()
    return subprocess.CompletedProcess(process.args, process.returncode, out, err)


def nordloss(*words, **options):
    return finish(start(*words, **options))


def in_process(capsys, *words):
    """Quicker than `nordloss`. It gives the exit code, the output and the errors."""
    from dashboard.cli import main

    with patch.object(sys, "argv", ["nordloss", *map(str, words)]), pytest.raises(SystemExit) as stop:
        main()
    return stop.value.code, *capsys.readouterr()


def until(condition, patience_s=120):
    """Waits for something that must happen. The patience only keeps a broken test from hanging."""
    deadline = time.monotonic() + patience_s
    while not (found := condition()):
        assert time.monotonic() < deadline, "it never happened"
        time.sleep(0.01)
    return found
