"""Measures speed and memory on the 2017 case, and prints a table. It stops if any two results disagree."""

import argparse
import compileall
import os
import platform
import tempfile
from importlib.metadata import version

import dashboard
import model
from model.files.cases.library import install
from model.runs.machine import cores
from scripts.benchmark.app import app, decide, estimates, steps
from scripts.benchmark.classroom import classroom
from scripts.benchmark.game import game
from scripts.benchmark.solving import design, growth, limits, replays, surplus, years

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
    parts = parser.parse_args().only or PARTS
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
            for work, figure in PARTS[part]():
                print(f"| {work} | {figure} |", flush=True)


if __name__ == "__main__":
    main()
