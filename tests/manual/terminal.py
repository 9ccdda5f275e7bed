"""Runs the manual's commands. Servers listen on loopback, and downloads come from there.

`STAND_INS` lists the few commands that cannot run inside a test, each with its reason and the nearest check.
"""

import glob
import os
import re
import runpy
import shlex
import subprocess
import sys
import threading
import tomllib
from contextlib import ExitStack
from functools import partial
from http.server import SimpleHTTPRequestHandler, ThreadingHTTPServer
from pathlib import Path
from unittest.mock import patch
from urllib.request import ProxyHandler, build_opener

from model.files.replays import answers, entsoe, fetching
from tests import entsoe_service, needs
from tests.commands import in_process, start
from tests.manual.blocks import ROOT
from tests.proxy import free_port


class Terminal(ExitStack):
    def __init__(self, capsys, monkeypatch):
        super().__init__()
        self.capsys, self.monkeypatch, self.scheduler = capsys, monkeypatch, None

    def type(self, text):
        """Runs each line, and gives what they printed."""
        lines = text.replace("\\\n", " ").splitlines()
        commands = [shlex.split(each, comments=True) for line in lines for each in line.split(" && ")]
        return "".join(self.run(*words) or "" for words in commands if words)

    def run(self, *words):
        words = [word.replace("SCHEDULER:8786", str(self.scheduler)) for word in words]
        program, *rest = [Path(words[0]).name, *(found for word in words[1:] for found in _expanded(word))]
        for begins, stand_in in STAND_INS.items():
            if (given := [program, *rest])[: len(begins.split())] == begins.split():
                return stand_in(self, *given[len(begins.split()) :])
        programs = {"nordloss": self.nordloss, "dask": self.dask, "python": self.script}
        assert program in programs, f"Teach tests/manual/terminal.py to run {program}."
        return programs[program](*rest)

    def python(self, code, page, names):
        with patch("plotly.io.show", lambda figure, *_, **__: figure.to_json()):
            exec(compile(code, page, "exec"), names)
        return self.capsys.readouterr().out

    def script(self, file, *words):
        with patch.object(sys, "argv", [file, *words]):
            runpy.run_path(str(ROOT / file), run_name="__main__")
        return self.capsys.readouterr().out

    def nordloss(self, command="serve", *words):
        if command == "serve":
            return self.serve(*words)
        if command == "fetch":
            self.stand_in_for_entsoe() if "--replay" in words else self.mirror_the_authors()
        code, out, errors = in_process(self.capsys, command, *words)
        assert code == 0, f"nordloss {command} ended with {code}:\n{out}{errors}"
        return errors + out

    def serve(self, *words):
        with start("serve", *words, "--no-browser", "--host", "127.0.0.1", "--port", "0") as server:
            try:
                address = re.search(r"http://\S+", said := server.stdout.readline())
                assert address, server.stderr.read()
                assert b"nordloss" in build_opener(ProxyHandler({})).open(address[0], timeout=60).read()
            finally:
                server.terminate()
        return re.sub(r":\d+", ":8050", said)

    def dask(self, role, *words):
        if role == "scheduler":
            self.scheduler = f"127.0.0.1:{(port := free_port())}"
            words = [*words, "--port", str(port)]
        local = ["--host", "127.0.0.1", "--no-dashboard", "--dashboard-address", "127.0.0.1:0"]
        local += ["--no-nanny"] * (role == "worker")
        command = [sys.executable, "-m", "dask", role, *words, *local]
        process = self.enter_context(subprocess.Popen(command, stderr=subprocess.PIPE, text=True))
        self.callback(process.kill)
        ready = "Scheduler at" if role == "scheduler" else "Registered to"
        assert any(ready in line for line in process.stderr), f"dask {role} did not start."

    def mirror_the_authors(self):
        files = partial(SimpleHTTPRequestHandler, directory=needs.outside_data("nordic-market-model"))
        server = self.enter_context(ThreadingHTTPServer(("127.0.0.1", 0), files))
        threading.Thread(target=server.serve_forever, args=[0.01], daemon=True).start()
        self.callback(server.shutdown)
        self.monkeypatch.setattr(
            "model.files.authors.download.BASE_URL", f"http://127.0.0.1:{server.server_port}"
        )

    def stand_in_for_entsoe(self):
        def first_week(grid, year, whole=fetching.period_of_year):
            period = whole(grid, year)
            return fetching.TimeSpan(period.start, period.start + 7 * 86400, 900)

        self.monkeypatch.setattr(fetching, "period_of_year", first_week)
        service = entsoe_service.Service()
        self.monkeypatch.setattr("entsoe.entsoe.URL", self.enter_context(entsoe_service.serving(service)))
        self.monkeypatch.setenv(entsoe.TOKEN_VARIABLE, entsoe_service.TOKEN)
        for module in (entsoe, answers):
            self.monkeypatch.setattr(module, "time", service.clock)


def _expanded(word):
    return sorted(glob.glob(word)) or [word] if "*" in word else [word]  # noqa: PTH207


def _make(terminal, target, *settings):
    """It would install over the tests' own environment, or start them again. The target must exist, and the
    `nordloss` command of its recipe is run. .ci/run makes `lint` and `test`, which builds the manual."""
    recipe = re.search(rf"^{target}:.*\n((?:\t.*\n)+)", (ROOT / "Makefile").read_text("utf-8"), re.M)
    assert recipe, f"The Makefile has no target {target}."
    arguments = dict(each.split("=", 1) for each in settings).get("ARGS", "")
    return terminal.type("\n".join(re.findall(r"\)/(nordloss .*)", recipe[1])).replace("$(ARGS)", arguments))


def _pip_install(_, *words):
    """It needs the network. The extras must exist, and tests/test_packaging.py installs the project."""
    extras = tomllib.loads((ROOT / "pyproject.toml").read_text("utf-8"))["project"]["optional-dependencies"]
    (project,) = (word for word in words if word != "-e")
    assert (found := re.fullmatch(r"\.(?:\[(.*)])?", project)), (
        "Install the project, with an extra if need be."
    )
    assert not found[1] or {*found[1].split(",")} <= {*extras}


def _jupyter_lab(_, notebook):
    """It is an extra, and waits for a person. The notebook must be the one that test_notebook.py runs."""
    assert (ROOT / notebook).samefile(ROOT / "docs/notebook.ipynb")


def _venv(_, folder):
    """Its folder is root's. It is made here instead."""
    subprocess.run([sys.executable, "-m", "venv", "--without-pip", Path(folder).name], check=True)


def _useradd(_, *words):
    """It needs root. The program must know each flag."""
    usage = subprocess.run([needs.program("useradd", "useradd"), "--help"], capture_output=True, text=True)
    assert {word for word in words if word.startswith("-")} <= {*re.findall(r"-[\w-]+", usage.stdout)}


def _runuser(terminal, *words):
    """It needs root. The command is run as the tests' user, in their NORDLOSS_HOME."""
    return terminal.run(
        *(each for each in words[words.index("--") + 1 :] if each != "env" and "=" not in each)
    )


def _benchmark(terminal, *words):
    """It takes too long for a test. It reads its flags and installs its case, but measures nothing."""
    from scripts.benchmark.__main__ import PARTS, main

    empty = dict.fromkeys(PARTS, list)
    with patch.object(sys, "argv", ["benchmark", *words]), patch.dict(PARTS, empty), patch.dict(os.environ):
        main()
    terminal.capsys.readouterr()


STAND_INS = {
    "make": _make,
    "pip install": _pip_install,
    "jupyter lab": _jupyter_lab,
    "python3 -m venv": _venv,
    "useradd": _useradd,
    "runuser": _runuser,
    "python -m scripts.benchmark": _benchmark,
}
