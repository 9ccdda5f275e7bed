"""nordloss as pip installs it, away from the checkout. Nothing here uses the network."""

import ast
import csv
import os
import shutil
import site
import subprocess
import sys
import tomllib
import venv
import zipfile
from dataclasses import replace
from pathlib import Path

import pytest

from dashboard.pages import all_pages
from model.files.cases.storage import write_case
from model.files.demo import demo_case
from scripts import screenshots
from tests import needs
from tests.markets import first_days

ROOT = Path(__file__).resolve().parents[1]
PACKAGES, BUNDLED = ["model", "dashboard"], ["assets", "data"]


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
    for name in PACKAGES + BUNDLED:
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


def light_day():
    """A day of the demo with two lossy lines, since the page Decide makes several trials for each."""
    case = first_days(demo_case(), 1)
    lossy = case.lines.index.isin(["Skagerrak", "SE2-SE3"])
    lines = case.lines.assign(a=case.lines["a"] * lossy, b=case.lines["b"] * lossy)
    return replace(case, name="day", lines=lines)


def test_the_wheel_holds_every_file_of_the_packages_assets_and_data_and_nothing_else(repository, wheel):
    with zipfile.ZipFile(wheel) as archive:
        held = {
            name.removeprefix("nordloss_files/") for name in archive.namelist() if ".dist-info/" not in name
        }
    files = [path for name in PACKAGES + BUNDLED for path in (repository / name).rglob("*") if path.is_file()]
    assert held == {path.relative_to(repository).as_posix() for path in files}


@pytest.mark.slow
@pytest.mark.parametrize("source", ["wheel", "git"])
def test_an_installed_copy_clears_an_hour_and_draws_its_pages_from_any_folder(
    source, wheel, repository, tmp_path, monkeypatch
):
    requirement = wheel if source == "wheel" else f"git+{repository.as_uri()}"
    scripts = install(requirement, tmp_path / "miljø")
    elsewhere = tmp_path / "elsewhere"
    elsewhere.mkdir()
    monkeypatch.setenv("NORDLOSS_HOME", str(tmp_path / "home"))

    for package in PACKAGES:
        found = run(scripts / "python", "-c", f"import {package}; print({package}.__file__)", cwd=elsewhere)
        assert Path(found).resolve().is_relative_to((tmp_path / "miljø").resolve())

    settings = ["--case", "nordic-demo", "--scenario", "all-piecewise", "--hours", "113"]
    run(scripts / "nordloss", "solve", *settings, "--out", "hour", cwd=elsewhere)
    with (elsewhere / "hour" / "zones.csv").open(encoding="utf-8") as file:
        prices = [float(row["price"]) for row in csv.DictReader(file)]
    assert len(prices) == 12
    assert all(0 < price < 200 for price in prices)

    # Both ways install the same files, so only one of them need draw every page.
    packages = Path(found).parents[1]
    with zipfile.ZipFile(wheel) as archive:
        held = [name for name in archive.namelist() if ".dist-info/" not in name]
        assert [name for name in held if (packages / name).read_bytes() != archive.read(name)] == []
    run(scripts / "nordloss", "report", "--hours", "113", cwd=elsewhere)

    needs.chromium()
    paths = [page.path for page in all_pages()] + ["/learn/merit-order"] if source == "wheel" else ["/"]

    day = ["--case", write_case(light_day(), tmp_path / "day")]
    with screenshots.serving(day, [scripts / "nordloss"], cwd=elsewhere, env=environment()) as address:
        # In a process of its own, since the browser tests' Playwright may be running in this one.
        shots = [ROOT / "scripts/screenshots.py", *paths, "--url", address, "--size", "projector"]
        drawn = run(sys.executable, *shots, "--out", tmp_path / "shots", cwd=elsewhere)
    assert len(drawn.splitlines()) == len(paths)


def test_every_library_that_the_code_imports_is_a_stated_dependency():
    project = tomllib.loads((ROOT / "pyproject.toml").read_text("utf-8"))["project"]
    extras = project["optional-dependencies"]
    bounds = [*project["dependencies"], *extras["dask"], *extras["entsoe"]]
    stated = {each.partition(">=")[0].removesuffix("-py").replace("-", "_") for each in bounds}
    imported = set()
    for file in (file for package in PACKAGES for file in (ROOT / package).rglob("*.py")):
        for node in ast.walk(ast.parse(file.read_text("utf-8"))):
            if isinstance(node, ast.Import):
                imported |= {each.name.partition(".")[0] for each in node.names}
            elif isinstance(node, ast.ImportFrom) and not node.level:
                imported.add(node.module.partition(".")[0])
    assert "flask" in imported
    assert imported - stated - sys.stdlib_module_names == set(PACKAGES)
