"""`report`."""

from __future__ import annotations

from pathlib import Path
from typing import Annotated

import typer

from dashboard.cli import options
from model.case.scenario import Scenario, reference_of
from model.errors import NordlossError

commands = typer.Typer()


@commands.command()
@options.solving
def report(
    flags: options.Solving,
    out: Annotated[Path, typer.Option(help="FILE.html for a report, or FILE.xlsx for a workbook.")] = Path(
        "report.html"
    ),
    scenario: options.Compared = None,
) -> None:
    """Write a study as one HTML file that opens offline, or as a workbook."""
    from dashboard.cli.printing import run_study
    from dashboard.report import FORMATS
    from model.results.assumptions import OF_THE_MODEL
    from model.runs.sampling import Depth

    write = FORMATS.get(out.suffix.lower().removeprefix("."))
    if write is None or out.is_dir():
        raise NordlossError(f"Cannot write {out}. Give --out a file name that ends in .html or .xlsx.")
    if flags.case and out.exists() and Path(flags.case).exists() and out.samefile(flags.case):
        raise NordlossError(f"{out} is the case itself, which the report would overwrite. Give another name.")
    loaded = options.open_named(flags.case, flags.change)
    if scenario and {*map(Scenario.of, scenario)} == {reference := reference_of(loaded)}:
        raise NordlossError(
            f"A report compares scenarios with {reference}. Name another, such as all-piecewise."
        )
    out.parent.mkdir(parents=True, exist_ok=True)
    out.write_bytes(write(*run_study(loaded, scenario, flags, OF_THE_MODEL, Depth.WHOLE)))
    typer.echo(f"Wrote {out}.")
