"""The commands and the server under the conditions of Windows and macOS, which are made here."""

import http.client
import mimetypes
import os
import re
import select
import socket
import subprocess
import sys
from concurrent.futures import ThreadPoolExecutor
from contextlib import ExitStack, closing
from io import BytesIO, TextIOWrapper
from types import SimpleNamespace
from urllib.parse import urlsplit

import pytest

from dashboard.app import create_app
from dashboard.cli import _print_any_sign
from dashboard.cli.options import quoted
from dashboard.hosting.connections import room_for
from model.files.cases.storage import write_case
from model.home import bundled
from scripts.screenshots import serving
from tests.commands import in_process, nordloss
from tests.markets import market

resource = pytest.importorskip("resource", reason="these conditions are made with POSIX limits")

STUDENTS, EACH = 100, 6


@pytest.mark.parametrize("hard", [256, 4096], ids=["as a hard limit", "as on macOS"])
def test_a_hundred_students_hold_six_connections_each_under_a_limit_of_256_files(hard, tmp_path):
    def few_files():
        resource.setrlimit(resource.RLIMIT_NOFILE, (256, hard))

    def ask(connection):
        """As a browser does, it opens a connection again that the server has closed in the meantime."""
        for last in (False, True):
            try:
                connection.request("GET", "/assets/icon.svg")
                answer = connection.getresponse()
                return answer.status, answer.read()[:4]
            except ConnectionError:
                connection.close()
                if last:
                    raise

    room_for(0)  # this process needs the files too
    with (
        (tmp_path / "log").open("w") as log,
        serving(preexec_fn=few_files, stderr=log) as address,
        ExitStack() as held,
        ThreadPoolExecutor(20) as hands,
    ):
        place = "127.0.0.1", urlsplit(address).port
        for _ in range(STUDENTS):  # a browser also connects ahead of need
            held.enter_context(socket.create_connection(place))
        connections = [
            held.enter_context(closing(http.client.HTTPConnection(*place, timeout=60)))
            for _ in range(STUDENTS * EACH)
        ]
        assert list(hands.map(ask, connections)) == [(200, b"<svg")] * len(connections)
        sockets = [each.sock for each in connections]
        assert list(hands.map(ask, connections)) == [(200, b"<svg")] * len(connections)
        if hard > 256:
            assert None not in sockets and sockets == [each.sock for each in connections]
    assert (tmp_path / "log").read_text() == ""


def test_without_poll_the_connections_fit_into_select(monkeypatch):
    monkeypatch.delattr(select, "poll")
    monkeypatch.setitem(sys.modules, "resource", None)
    assert 400 < room_for(8) <= 510


def test_a_wrong_registry_does_not_change_what_a_file_is_served_as():
    files = [file for file in bundled("assets").rglob("*.*") if file.suffix != ".txt"]
    for ending in {file.suffix for file in files}:
        mimetypes.add_type("text/plain", ending)
    client = create_app().server.test_client()
    paths = {f"/assets/{file.relative_to(bundled('assets')).as_posix()}" for file in files}
    paths |= set(re.findall(r'<script src="(/_dash[^"]+)', client.get("/").text))
    served = set()
    for path in paths:
        with client.get(path) as answer:
            served.add((path.rpartition(".")[2], answer.mimetype))
    assert dict(served) == {
        "css": "text/css",
        "js": "text/javascript",
        "svg": "image/svg+xml",
        "woff2": "font/woff2",
    }
    assert len(served) == 4 and any(path.startswith("/_dash") for path in paths)


def test_a_pipe_under_cp1252_gets_every_sign_as_utf8(tmp_path):
    """`nordloss` runs every command of the tests under that code page."""
    name = "Łódź → −1"
    folder = write_case(market([(name, 50, 10)], {name: [20, 30]}), tmp_path / name)
    run = nordloss("export", tmp_path / f"{name}.zip", "--case", folder)
    assert run.returncode == 0 and name in run.stdout
    run = nordloss("check", tmp_path / f"no {name}")
    assert run.returncode == 2 and name in run.stderr


def test_a_terminal_without_a_sign_gets_a_plain_one(monkeypatch):
    class Terminal(BytesIO):
        def isatty(self):
            return True

    monkeypatch.setattr(sys, "stdout", TextIOWrapper(Terminal(), "latin-1"))
    _print_any_sign()
    print("Storebælt → −5 € ź", end="", flush=True)
    assert sys.stdout.buffer.getvalue().decode("latin-1") == r"Storebælt -> -5 EUR \u017a"


def test_wildcards_are_expanded_where_the_shell_does_not(tmp_path, monkeypatch, capsys):
    write_case(market([("A", 50, 10)], {"A": [20, 30]}), tmp_path / "winter.zip")
    assert in_process(capsys, "check", tmp_path / "win*.zip")[0] == 2
    monkeypatch.setattr("typer.core.os", SimpleNamespace(**vars(os) | {"name": "nt"}))
    assert in_process(capsys, "check", tmp_path / "win*.zip")[0] == 0


@pytest.mark.parametrize(
    ("word", "typed"), [("FI > SE3", '"FI > SE3"'), ("FI>SE3", '"FI>SE3"'), ("Load=FI", "Load=FI")]
)
def test_a_suggested_flag_can_be_pasted_into_cmd(word, typed, monkeypatch):
    monkeypatch.setattr("dashboard.cli.options.sys", SimpleNamespace(platform="win32"))
    assert quoted(word) == typed


def test_the_commands_load_numpy_only_after_they_have_limited_its_threads():
    code = "import sys, dashboard.cli; print(sorted({'numpy', 'pandas'} & set(sys.modules)))"
    assert subprocess.check_output([sys.executable, "-c", code], text=True).strip() == "[]"
