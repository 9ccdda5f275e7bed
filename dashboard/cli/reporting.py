"""`report`."""

from __future__ import annotations

from pathlib import Path
from typing import Annotated

import typer

from dashboard.cli import options
from dashboard.cli.solving import open_named, run_study
from model.errors import NordlossError
from model.scenario import DEFAULT_SEGMENT_MW, DEFAULT_TIME_LIMIT_S, Scenario

commands = typer.Typer()


@commands.command()
def report(
    out: Annotated[Path, typer.Option(help="FILE.html for a report, or FILE.xlsx for a workbook.")] = Path(
        "report.html"
    ),
    case: options.CaseName = None,
    scenario: options.Compared = None,
    hours: options.Hours = None,
    segment: options.Segment = DEFAULT_SEGMENT_MW,
    scope: options.Scope = "all",
    routing: options.Routing = "even",
    coupling: options.Coupling = "atc",
    change: options.Changes = None,
    time_limit: options.TimeLimit = DEFAULT_TIME_LIMIT_S,
    workers: options.Workers = None,
    no_cache: options.NoCache = False,
) -> None:
    """Write a study as one HTML file that opens offline, or as a workbook."""
    from dashboard.report import FORMATS

    write = FORMATS.get(out.suffix.lower().removeprefix("."))
    if write is None or out.is_dir():
        raise NordlossError(f"Cannot write {out}. Give --out a file name that ends in .html or .xlsx.")
    if case and out.exists() and Path(case).exists() and out.samefile(case):
        raise NordlossError(f"{out} is the case itself, which the report would overwrite. Give another name.")
    if scenario and all(Scenario.of(each).name == "none" for each in scenario):
        raise NordlossError("A report compares scenarios with none. Name another, such as all-piecewise.")
    loaded = open_named(case, change)
    out.parent.mkdir(parents=True, exist_ok=True)
    found = run_study(
        loaded,
        scenario,
        hours=hours,
        segment_mw=segment,
        scope=scope,
        routing=routing,
        coupling=coupling,
        time_limit_s=time_limit,
        workers=workers,
        cache=not no_cache,
    )
    out.write_bytes(write(found))
    typer.echo(f"Wrote {out}.")
