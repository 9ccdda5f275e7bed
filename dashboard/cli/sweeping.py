"""`nordloss sweep`."""

from pathlib import Path
from typing import Annotated

import typer

from dashboard.cli import options
from dashboard.cli.options import progress_bar, say
from dashboard.cli.solving import open_named
from model.errors import NordlossError
from model.scenario import DEFAULT_SEGMENT_MW, DEFAULT_TIME_LIMIT_S, PRESETS

commands = typer.Typer()


@commands.command()
def sweep(
    case: options.CaseName = None,
    scenario: Annotated[list[str] | None, typer.Option(help="Repeat it for each. Default: all five.")] = None,
    segment: Annotated[
        list[float] | None, typer.Option(help="In MW. Repeat it for each. Default: 60.")
    ] = None,
    what_if: Annotated[
        list[str] | None,
        typer.Option(help="Changes to try together, such as wind=x2,cut:Skagerrak. Repeat it for each set."),
    ] = None,
    change: options.Changes = None,
    out: Annotated[Path | None, typer.Option(help="A CSV file. Default: standard output.")] = None,
    scheduler: Annotated[
        str | None, typer.Option(help="The address of a Dask scheduler to solve on.")
    ] = None,
    hours: options.Hours = None,
    scope: options.Scope = "all",
    routing: options.Routing = "even",
    coupling: options.Coupling = "atc",
    time_limit: options.TimeLimit = DEFAULT_TIME_LIMIT_S,
    workers: options.Workers = None,
    no_cache: options.NoCache = False,
) -> None:
    """Run a grid of scenarios, segment lengths and what-ifs into one table."""
    from model import sweeps
    from model.export import csv_text
    from model.hours import select
    from model.runs.cluster import Cluster
    from model.runs.engine import Engine
    from model.scenario import Coupling, Routing, Scope, Settings, choose

    if out and (out.is_dir() or not out.parent.is_dir()):
        raise NordlossError(f"Cannot write {out}. Give the name of a file in a folder that exists.")
    loaded = open_named(case, change)
    rules = Settings(
        scope=choose(Scope, scope),
        routing=choose(Routing, routing),
        coupling=choose(Coupling, coupling),
        time_limit_s=time_limit,
    )
    rows = None if hours is None else select(loaded, hours)
    grid = ["", *(what_if or [])], segment or [DEFAULT_SEGMENT_MW], scenario or PRESETS
    with (
        Engine(Cluster(scheduler) if scheduler else workers, cache=not no_cache) as engine,
        progress_bar(f"Sweeping {loaded.name}") as progress,
    ):
        table = sweeps.sweep(engine, loaded, *grid, rules, rows, progress)
    if table["largest_gap"].any():
        say("Warning: the time limit was hit in some rows. See their largest_gap, or raise --time-limit.")
    if table["shed_gwh"].any():
        say("Warning: load was shed in some rows. See their shed_gwh.")
    if out:
        out.write_text(csv_text(table), encoding="utf-8", newline="")
        typer.echo(f"Wrote {len(table)} rows to {out}.")
    else:
        typer.echo(csv_text(table), nl=False)
