"""Measures speed and memory on the 2017 case, and prints a table. It stops if any two results disagree."""

import argparse
import compileall
import os
import platform
import tempfile
from functools import partial
from importlib.metadata import version
from pathlib import Path

import dashboard
import model
from model.files.cases.library import install
from model.runs.machine import cores
from scripts.benchmark.app import app, decide, estimates, steps
from scripts.benchmark.classroom import classroom
from scripts.benchmark.game import game
from scripts.benchmark.solving import beside, design, growth, limits, replays, surplus, years

PARTS = {
    "years": years,
    "decide": decide,
    "growth": growth,
    "surplus": surplus,
    "limits": limits,
    "replays": replays,
    "design": design,
    "app": app,
    "steps": steps,
    "estimates": estimates,
    "classroom": classroom,
    "game": game,
}


def main() -> None:
    parser = argparse.ArgumentParser("python -m scripts.benchmark", description=__doc__)
    parser.add_argument("--only", action="append", choices=PARTS, help="one part; may be repeated")
    parser.add_argument(
        "--beside", type=Path, metavar="FOLDER", help="time the study beside another checkout"
    )
    given = parser.parse_args()
    parts = [PARTS[name] for name in given.only or (() if given.beside else PARTS)]
    if given.beside:
        if not (given.beside / "dashboard").is_dir():
            parser.error(f"{given.beside} is no checkout of nordloss. Make one with git worktree add.")
        parts.insert(0, partial(beside, given.beside.resolve()))
    try:
        case = model.load_case("nordic-2017")
    except model.NordlossError as error:
        raise SystemExit(str(error)) from None

    for package in (model, dashboard):
        compileall.compile_dir(package.__path__[0], quiet=1)  # as installing does
    print(
        f"{cores()} cores, {platform.machine()}, Python {platform.python_version()}, mip {version('mip')}\n"
    )
    print("| Work | Measured |\n|---|---|")
    with tempfile.TemporaryDirectory() as home:
        os.environ["NORDLOSS_HOME"] = home  # the user's own cache is left alone
        install(case)
        for part in parts:
            for work, figure in part():
                print(f"| {work} | {figure} |", flush=True)


if __name__ == "__main__":
    main()
