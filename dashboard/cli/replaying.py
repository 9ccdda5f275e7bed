"""The commands that make a replay: from downloads, from the demo, or from ENTSO-E."""

from __future__ import annotations

import os
import sys
from pathlib import Path
from typing import TYPE_CHECKING, Annotated

import typer

from dashboard.cli import series
from dashboard.cli.options import CaseName, Replace, open_case, progress_bar, quoted, say
from model.errors import NordlossError

if TYPE_CHECKING:
    from model.case.case import Case
    from model.files.replays.plans import ReplayPlan

commands = typer.Typer()

_FILE_FACTS = ("Form", "Period", "Time zone", "Unit", "Rows")


@commands.command()
def replay(
    context: typer.Context,
    files: Annotated[
        list[Path] | None,
        typer.Argument(help="Downloads of prices and flows, and of capacities if you have any."),
    ] = None,
    name: Annotated[str | None, typer.Option("--name", help="Install the replay under this name.")] = None,
    case: CaseName = None,
    demo: Annotated[
        bool, typer.Option("--demo", help="Replay the demo's own results, with no files.")
    ] = False,
    replace: Replace = False,
    form: series.Form = None,
    column: Annotated[list[str] | None, series.if_unclear("--column", "Part of a column's title.")] = None,
    zone: series.Zone = None,
    timezone: Annotated[str, series.if_unclear("--timezone", "For files that name none, such as UTC.")] = "",
    dates: series.Dates = "",
    decimal: series.Decimal = "",
    rate: series.Rate = None,
    sign: series.Sign = "",
    doubts: series.Doubts = "",
) -> None:
    """Replay the real market from its published prices and flows, on the zones and lines of a case.

    Shows what was read and left out. Nothing is saved without --name.
    """
    from model.files.cases import library
    from model.files.publishers.downloads import sources_at
    from model.files.replays.plans import plan_replay

    if name is not None:
        library.check_name(name)
    if demo and (files or case):
        raise NordlossError("--demo replays the demo's own results, so it takes no files and no --case.")
    if demo:
        return _demo(name, replace)
    if not files:
        raise NordlossError(
            "Give downloads of prices and flows, or try it without any: nordloss replay --demo"
        )
    options = series.options_given(context)
    sources = sources_at(files) + sources_at(form or (), forms=True)
    found = plan_replay(open_case(case), sources, options)
    _show(found)
    result = series.settled(found)
    if name is None:
        return print("Nothing is saved yet. Add --name NAME to install the replay.")
    return _install(result, name, replace)


def _show(found: ReplayPlan) -> None:
    for part in found.parts:
        print(part.download.file)
        facts = [(label, text) for label, text in part.download.facts.items() if label in _FILE_FACTS]
        series.show_facts([("Holds", part.use), *facts, ("Left out", "\n".join(part.left_out))])
    if found.facts:
        print(f"The replay, on the lines of {found.case.name}")
        series.show_facts(found.facts)
    for warning in found.warnings:
        say(f"Warning: {warning}")


def _demo(name: str | None, replace: bool) -> None:
    from model.files.replays.plans import summary
    from model.runs.engine import shared_engine
    from model.studies.demo_replay import demo_replay

    case = demo_replay(shared_engine())
    print("A replay of the demo's own results. The data is synthetic: no hour of it happened.")
    series.show_facts(summary(case))
    _install(case, name or case.name, replace)


def fetch_year(year: int, name: str | None, case: str | None, replace: bool) -> None:
    """`nordloss fetch --replay YEAR`."""
    from model.files.cases import library
    from model.files.replays import entsoe, fetching
    from model.files.replays.plans import summary

    name = name or f"replay-{year}"
    library.check_name(name)
    if name in library.case_names() and not replace:
        return print(f"{name} is already installed. Add --replace to make it again.")
    grid = open_case(case)
    fetching.period_of_year(grid, year)
    entsoe.require_library()
    token = _token(entsoe.TOKEN_VARIABLE)
    with progress_bar(f"Downloading {year} from ENTSO-E") as progress:
        result, notes = fetching.fetch_replay(grid, year, token, name=name, progress=progress, on_wait=say)
    print(f"The replay, on the lines of {grid.name}")
    series.show_facts([*summary(result), ("Missing", "\n".join(notes) or "Nothing.")])
    return _install(result, name, replace)


def _token(variable: str) -> str:
    """Never a flag, which the shell's history and the list of processes would show."""
    token = os.environ.get(variable, "").strip()
    if not token and sys.stdin.isatty():
        token = typer.prompt(
            "Your ENTSO-E token (it is not shown or kept)", hide_input=True, err=True
        ).strip()
    if not token:
        raise NordlossError(
            f"This needs your free token for ENTSO-E's Transparency Platform. Put it in {variable}, "
            "or run this in a terminal to be asked for it."
        )
    return token


def _install(case: Case, name: str, replace: bool) -> None:
    series.save(case, name, None, replace)
    print(f"Or compare the scenarios: nordloss study --case {quoted(name)}")
