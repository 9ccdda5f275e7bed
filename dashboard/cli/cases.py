"""The commands that get a case and check one: fetch, import and check."""

from __future__ import annotations

import sys
from collections.abc import Callable
from pathlib import Path
from typing import TYPE_CHECKING, Annotated

import typer

from model.errors import CaseError, NordlossError

if TYPE_CHECKING:
    from model.case import Case

commands = typer.Typer()

Replace = Annotated[
    bool, typer.Option("--replace", help="Replace a case that is already there, without asking.")
]


@commands.command()
def fetch(replace: Replace = False) -> None:
    """Download the authors' data (5 MB) and install it as the case nordic-2017."""
    from rich.console import Console
    from rich.progress import BarColumn, DownloadColumn, Progress

    from model.home import cases_folder
    from model.io import download, library, nordic

    folder = cases_folder() / nordic.NAME
    if nordic.NAME in library.case_names() and not replace:
        print(f"{nordic.NAME} is already installed, in {folder}. Add --replace to download it again.")
        return
    console = Console(stderr=True)
    console.print(f"Downloading {nordic.REPOSITORY} at commit {nordic.COMMIT[:7]}", highlight=False)
    with Progress(BarColumn(), DownloadColumn(), console=console) as bar:
        task = bar.add_task("", total=None)
        case = download.fetch(
            lambda done, total: bar.update(task, completed=done, total=total), replace=replace
        )
    print(f"{case.name} is installed in {folder}\n{_summary(case)}\nRun nordloss to open it.")


@commands.command("import")
def import_(
    source: Annotated[Path, typer.Argument(help="The authors' repository, as a folder or as its ZIP.")],
    out: Annotated[
        Path | None, typer.Option(metavar="DIR", help="Write a case folder here instead of installing it.")
    ] = None,
    replace: Replace = False,
) -> None:
    """Install the case nordic-2017 from a copy of the authors' files."""
    from model.io import authors, download, folders, library

    case = authors.read_authors(source)
    if changed := download.changed_files(source):
        note = "Results may not match the paper's."
        print(
            f"Warning: changed since the authors' published version: {', '.join(changed)}. {note}",
            file=sys.stderr,
        )
    if out is None:
        folder = _asking(lambda agreed: library.install(case, agreed), replace)
        print(f"{case.name} is installed in {folder}\n{_summary(case)}\nRun nordloss to open it.")
    else:
        folder = _asking(lambda agreed: folders.write_case(case, out, replace=agreed), replace)
        print(f"{case.name} is written to {folder}\n{_summary(case)}")


@commands.command()
def check(
    case: Annotated[
        str, typer.Argument(help="An installed case's name, or the path of a case folder or ZIP.")
    ],
) -> None:
    """List every problem in a case, with its file, row, column and remedy."""
    from model.home import cases_folder
    from model.io import checks, library

    # By its path, an installed case is read from its CSV files and not from their fast copy.
    installed = case != library.DEMO and case in library.case_names()
    try:
        sound = checks.validate(library.load_case(cases_folder() / case if installed else case))
    except CaseError as error:
        where = cases_folder() / case if installed else case
        raise NordlossError(f"{error}\n{_count(len(error.problems), 'problem')} in {where}.") from error
    print(f"{sound.name}: no problems found.\n{_summary(sound)}")


def _asking(write: Callable[[bool], Path], replace: bool) -> Path:
    from model.io.folders import CaseExistsError

    try:
        return write(replace)
    except CaseExistsError as error:
        if not sys.stdin.isatty():
            raise NordlossError(f"{error} Add --replace to replace it.") from error
        if not typer.confirm(f"{error} Replace it?", err=True):
            raise NordlossError("Nothing was changed.") from error
        return write(True)


def _count(number: int, noun: str) -> str:
    return f"{number:,} {noun}{'' if number == 1 else 's'}"


def _summary(case: Case) -> str:
    sizes = {"zone": case.market_zones, "line": case.market_lines, "generator": case.generators}
    parts = [_count(len(items), noun) for noun, items in sizes.items()]
    if case.fixed_lines:
        parts.append(f"{_count(len(case.fixed_lines), 'line')} to neighbours")
    steps = _count(
        len(case.times), "hour" if case.step_hours == 1 else f"{case.step_hours * 60:g}-minute step"
    )
    period = f"{steps} from {case.local_times[0]:%Y-%m-%d %H:%M %Z}"
    return f"{', '.join(parts)}; {period}.{' The data is synthetic.' if case.synthetic else ''}"
