"""nordloss as pip installs it, away from the checkout. Nothing here uses the network."""

import csv
import os
import re
import shutil
import site
import subprocess
import sys
import time
import urllib.request
import venv
import zipfile
from contextlib import contextmanager, suppress
from pathlib import Path

import psutil
import pytest

ROOT = Path(__file__).resolve().parents[1]
PACKAGES = ["model", "dashboard"]
DIRECT = urllib.request.build_opener(urllib.request.ProxyHandler({}))


def environment():
    return {name: value for name, value in os.environ.items() if not name.startswith(("PYTHON", "GIT_"))}


def run(*command, cwd):
    done = subprocess.run(command, cwd=cwd, env=environment(), capture_output=True, text=True, timeout=300)
    assert done.returncode == 0, done.stdout + done.stderr
    return done.stdout.strip()


@pytest.fixture(scope="module")
def repository(tmp_path_factory):
    """The working tree as a git repository of its own, so that uncommitted work is tested too."""
    folder = tmp_path_factory.mktemp("repository")
    for name in ("pyproject.toml", "README.md", "LICENSE", ".gitignore"):
        shutil.copy(ROOT / name, folder)
    for name in PACKAGES:
        shutil.copytree(ROOT / name, folder / name, ignore=shutil.ignore_patterns("__pycache__", ".*"))
    identity = ["-c", "user.name=test", "-c", "user.email=test@example.org", "-c", "commit.gpgsign=false"]
    for arguments in (["init"], ["add", "."], [*identity, "commit", "-m", "Test"]):
        run("git", *arguments, cwd=folder)
    return folder


@pytest.fixture(scope="module")
def wheel(repository, tmp_path_factory):
    folder = tmp_path_factory.mktemp("dist")
    run(sys.executable, "-m", "build", "--no-isolation", "--outdir", folder, cwd=repository)
    return next(folder.glob("*.whl"))


def install(requirement, folder):
    """Make an environment that borrows our dependencies, install into it, and return its scripts' folder."""
    builder = venv.EnvBuilder(symlinks=os.name != "nt")
    builder.create(folder)
    scripts = Path(builder.ensure_directories(folder).bin_path)
    python = scripts / "python"
    packages = run(python, "-c", "import sysconfig; print(sysconfig.get_path('purelib'))", cwd=folder)
    # Python reads no .pth file inside the folders named here, so an editable install stays out of sight.
    Path(packages, "borrowed.pth").write_text("\n".join(site.getsitepackages()))
    flags = ["--no-deps", "--no-index", "--no-build-isolation", "--ignore-installed", "--no-cache-dir"]
    run(python, "-m", "pip", "install", *flags, requirement, cwd=folder)
    return scripts


@contextmanager
def serving(command, folder):
    """Start the server, and yield a function that gets a path from it."""
    log = folder / "server.log"
    with log.open("w") as output:
        arguments = [command, "serve", "--no-browser", "--port", "0"]
        server = psutil.Popen(arguments, cwd=folder, env=environment(), stdout=output, stderr=output)

    def get(path):
        with DIRECT.open(address[1] + path, timeout=60) as response:
            return response.read()

    try:
        deadline = time.monotonic() + 120
        while not (address := re.search(r"(http://127\.0\.0\.1:\d+)/", log.read_text())):
            assert server.poll() is None and time.monotonic() < deadline, log.read_text()
            time.sleep(0.1)
        yield get
    finally:
        with suppress(psutil.NoSuchProcess):
            for process in [server, *server.children(recursive=True)]:
                with suppress(psutil.NoSuchProcess):
                    process.kill()
        server.wait()


def test_the_wheel_holds_every_file_of_both_packages_and_nothing_else(repository, wheel):
    with zipfile.ZipFile(wheel) as archive:
        held = {name for name in archive.namelist() if ".dist-info/" not in name}
    files = [path for name in PACKAGES for path in (repository / name).rglob("*") if path.is_file()]
    assert held == {path.relative_to(repository).as_posix() for path in files}
    for folder in ("model/data/", "dashboard/data/", "dashboard/assets/"):
        assert any(name.startswith(folder) for name in held)


@pytest.mark.parametrize("source", ["wheel", "git"])
def test_an_installed_copy_clears_an_hour_and_serves_its_page_from_any_folder(
    source, request, repository, tmp_path, monkeypatch
):
    requirement = request.getfixturevalue("wheel") if source == "wheel" else f"git+{repository.as_uri()}"
    scripts = install(requirement, tmp_path / "env")
    elsewhere = tmp_path / "elsewhere"
    elsewhere.mkdir()
    monkeypatch.setenv("NORDLOSS_HOME", str(tmp_path / "home"))

    for package in PACKAGES:
        found = run(scripts / "python", "-c", f"import {package}; print({package}.__file__)", cwd=elsewhere)
        assert Path(found).resolve().is_relative_to((tmp_path / "env").resolve())

    settings = ["--case", "nordic-demo", "--scenario", "all-piecewise", "--hours", "113"]
    run(scripts / "nordloss", "solve", *settings, "--out", "hour", cwd=elsewhere)
    with (elsewhere / "hour" / "zones.csv").open(encoding="utf-8") as file:
        prices = [float(row["price"]) for row in csv.DictReader(file)]
    assert len(prices) == 12
    assert all(0 < price < 200 for price in prices)

    with serving(scripts / "nordloss", elsewhere) as get:
        stylesheets = re.findall(r'href="(/assets/([^"?]+\.css)[^"]*)"', get("/").decode())
        assert stylesheets
        for url, name in stylesheets:
            assert get(url) == (repository / "dashboard" / "assets" / name).read_bytes()
