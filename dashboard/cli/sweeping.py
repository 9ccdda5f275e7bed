"""`nordloss sweep`."""

from pathlib import Path
from typing import Annotated

import typer

from dashboard.cli import options
from dashboard.cli.options import open_named, progress_bar, say
from model.case.scenario import DEFAULT_SEGMENT_MW, PRESETS, Settings
from model.errors import NordlossError

commands = typer.Typer()


@commands.command()
@options.solving
def sweep(
    flags: options.Solving,
    scenario: Annotated[list[str] | None, typer.Option(help="Repeat it for each. Default: all five.")] = None,
    segment: options.Segments = None,
    what_if: Annotated[
        list[str] | None,
        typer.Option(help="Changes to try together, such as wind=x2,cut:Skagerrak. Repeat it for each set."),
    ] = None,
    out: Annotated[Path | None, typer.Option(help="A CSV file. Default: standard output.")] = None,
    scheduler: Annotated[
        str | None, typer.Option(help="The address of a Dask scheduler to solve on.")
    ] = None,
) -> None:
    """Run a grid of scenarios, segment lengths and what-ifs into one table."""
    from dashboard.cli import printing
    from model.case.hours import select
    from model.files.exports.results import csv_text
    from model.runs.cluster import Cluster
    from model.runs.engine import Engine
    from model.runs.sampling import Depth, days_of, rows_at
    from model.studies import sweeps

    if out and (out.is_dir() or not out.parent.is_dir()):
        raise NordlossError(f"Cannot write {out}. Give the name of a file in a folder that exists.")
    loaded = open_named(flags.case, flags.change)
    shared = ("scope", "routing", "coupling", "time_limit_s")
    rules = Settings(**{name: flags.keywords[name] for name in shared})
    rows = None if flags.hours is None else select(loaded, flags.hours)
    grid = ["", *(what_if or [])], segment or [DEFAULT_SEGMENT_MW], scenario or PRESETS
    with (
        Engine(Cluster(scheduler) if scheduler else flags.workers, cache=not flags.no_cache) as engine,
        progress_bar(f"Sweeping {loaded.name}") as progress,
    ):
        table, savings = sweeps.sweep(engine, loaded, *grid, rules, rows, progress)
    for (changes, warnings), _ in table[table["warnings"] != ""].groupby(["what_if", "warnings"], sort=False):
        say(f"Warning{f', with {changes}' if changes else ''}: {warnings}")
    sample = rows_at(loaded, Depth.SAMPLE, rows)
    if "flat_balanced_saving_meur" in table and days_of(loaded, sample) < days_of(loaded, rows):
        say(f"Note: {printing.SAMPLED}")
    if out:
        out.write_text(csv_text(table), encoding="utf-8", newline="")
        typer.echo(f"Wrote {len(table)} rows to {out}.")
        if savings:  # a what-if is another market, so its rows do not compete
            summary = printing.of_sweep(savings, loaded, len(loaded.times if rows is None else rows))
            typer.echo("Without the what-ifs: " * bool(what_if) + summary)
    else:
        typer.echo(csv_text(table), nl=False)
