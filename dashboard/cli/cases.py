"""The commands that look after cases: fetch, import, export, check and remove."""

from __future__ import annotations

import dataclasses
import os
import sys
from pathlib import Path
from typing import TYPE_CHECKING, Annotated

import typer

from dashboard.cli.options import CaseName, Replace, confirm, open_case, save_case
from dashboard.cli.replaying import fetch_year
from model.errors import CaseError, NordlossError
from model.words import count

if TYPE_CHECKING:
    from model.case.case import Case

commands = typer.Typer()


@commands.command()
def fetch(
    replace: Replace = False,
    year: Annotated[
        int | None,
        typer.Option("--replay", metavar="YEAR", help="Instead, make a replay of this year from ENTSO-E."),
    ] = None,
    name: Annotated[str | None, typer.Option(help="The replay's name. Default: replay-YEAR.")] = None,
    grid: CaseName = None,
) -> None:
    """Download the authors' data (5 MB) and install it as the case nordic-2017.

    --replay needs your ENTSO-E token, from the variable ENTSOE_API_KEY or a hidden prompt.
    """
    if year is not None:
        return fetch_year(year, name, grid, replace)
    if name or grid:
        raise NordlossError("--name and --case are for a replay. Add --replay YEAR, or leave them out.")

    from rich.console import Console
    from rich.progress import BarColumn, DownloadColumn, Progress

    from model.case import nordic
    from model.files.authors import download
    from model.files.cases import library
    from model.home import cases_folder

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
    source: Annotated[
        Path,
        typer.Argument(help="A case as a folder, ZIP or workbook; or the authors' repository or its ZIP."),
    ],
    name: Annotated[str | None, typer.Option(help="Give the case this name instead of its own.")] = None,
    out: Annotated[
        Path | None,
        typer.Option(metavar="PATH", help="Write a folder, .zip or .xlsx here instead of installing it."),
    ] = None,
    replace: Replace = False,
) -> None:
    """Install a case of your own, or nordic-2017 from a copy of the authors' files."""
    from model.files.authors import download, repository
    from model.files.cases import library

    if repository.holds_authors_files(source.expanduser()):
        case = repository.read_authors(source)
        if changed := download.changed_files(source):
            warning = f"Warning: changed since the authors' published version: {', '.join(changed)}."
            print(f"{warning} Results may not match the paper's.", file=sys.stderr)
    else:
        case = _read(source)
    if name is not None:
        case = dataclasses.replace(case, name=name)
    if out is None:
        try:
            library.check_name(case.name)
        except NordlossError as error:
            raise NordlossError(f"{error} Add --name NAME to choose one.") from error
    print(f"{save_case(case, replace, out)}\n{_summary(case)}")
    if out is None:
        opening = "" if case.name == library.default_case_name() else f' serve --case "{case.name}"'
        print(f"Run nordloss{opening} to open it.")


@commands.command()
def export(
    out: Annotated[Path, typer.Argument(help="A folder, or a file that ends in .zip or .xlsx.")],
    case: Annotated[str | None, typer.Option(help="An installed case's name, or a path.")] = None,
    template: Annotated[bool, typer.Option("--template", help="Write a blank case to fill in.")] = False,
    replace: Replace = False,
) -> None:
    """Write a case, or a blank template, as a folder, a ZIP or a workbook."""
    from model.files.cases import library

    if template and case:
        raise NordlossError("Give --case or --template, not both.")
    chosen = library.template() if template else open_case(case)
    print(f"{save_case(chosen, replace, out)}\n{_summary(chosen)}")


@commands.command()
def check(
    case: Annotated[str, typer.Argument(help="An installed case's name, or a folder, ZIP or workbook.")],
) -> None:
    """List every problem in a case, with its file, row, column and remedy."""
    from model.case.implausible_losses import implausible_losses
    from model.files.cases import checks, library
    from model.home import cases_folder

    if case != library.DEMO and case in library.case_names():
        sound = _read(cases_folder() / case)  # from its CSV files, and not from their fast copy
    elif case != library.DEMO and os.path.exists(os.path.expanduser(case)):  # noqa: PTH110, PTH111 (never raise)
        sound = _read(Path(case))
    else:
        sound = checks.validate(library.load_case(case))
    verdict = "it can be cleared" if implausible_losses(sound) else "no problems found"
    print(f"{sound.name}: {verdict}.\n{_summary(sound)}")


@commands.command()
def remove(
    name: Annotated[str, typer.Argument(help="An installed case's name.")],
    yes: Annotated[bool, typer.Option("--yes", help="Remove it without asking.")] = False,
) -> None:
    """Delete an installed case."""
    from model.files.cases import library

    if not yes and name != library.DEMO and name in library.case_names():
        confirm(f"Delete {name} for good?", f"This would delete {name} for good. Add --yes to go ahead.")
    library.remove(name)
    print(f"{name} is removed.")


def _read(source: Path) -> Case:
    """Read a case, and say what was inferred on the way."""
    from model.files.cases.storage import read_case
    from model.files.sheets.problems import Report

    report = Report()
    try:
        return read_case(source, report)
    except CaseError as error:
        raise NordlossError(f"{error}\n{count(len(error.problems), 'problem')} in {source}.") from error
    finally:
        for note in report.notes:
            print(f"Note: {note}", file=sys.stderr)


def _summary(case: Case) -> str:
    from model.case.implausible_losses import implausible_losses

    sizes = {"zone": case.market_zones, "line": case.market_lines, "generator": case.generators}
    parts = [count(len(items), noun) for noun, items in sizes.items()]
    if case.fixed_lines:
        parts.append(f"{count(len(case.fixed_lines), 'line')} to neighbours")
    steps = count(
        len(case.times), "hour" if case.step_hours == 1 else f"{case.step_hours * 60:g}-minute step"
    )
    period = f"{steps} from {case.local_times[0]:%Y-%m-%d %H:%M %Z}"
    size = f"{', '.join(parts)}; {period}.{' The data is synthetic.' if case.synthetic else ''}"
    return "\nWarning: ".join([size, *implausible_losses(case)])
