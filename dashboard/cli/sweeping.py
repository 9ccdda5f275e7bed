"""`nordloss sweep`."""

from pathlib import Path
from typing import TYPE_CHECKING, Annotated

import typer

from dashboard.cli import options
from dashboard.cli.options import progress_bar, say
from dashboard.cli.solving import SAMPLED, open_named, period_of, plain
from model.case.scenario import DEFAULT_SEGMENT_MW, PRESETS
from model.errors import NordlossError

if TYPE_CHECKING:
    import pandas as pd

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
    from model.case.hours import select
    from model.case.scenario import Settings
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
        table = sweeps.sweep(engine, loaded, *grid, rules, rows, progress)
    for (what_if, warnings), _ in table[table["warnings"] != ""].groupby(["what_if", "warnings"], sort=False):
        say(f"Warning{f', with {what_if}' if what_if else ''}: {warnings}")
    sample = rows_at(loaded, Depth.SAMPLE, rows)
    if "flat_balanced_saving_meur" in table and days_of(loaded, sample) < days_of(loaded, rows):
        say(f"Note: {SAMPLED}")
    if out:
        out.write_text(csv_text(table), encoding="utf-8", newline="")
        typer.echo(f"Wrote {len(table)} rows to {out}.")
        typer.echo(_summary(table, period_of(loaded, len(loaded.times if rows is None else rows))))
    else:
        typer.echo(csv_text(table), nl=False)


def _summary(table: "pd.DataFrame", period: str) -> str:
    """Of the row that saves most. A what-if is another market, so those rows do not compete."""
    import pandas as pd

    from model.explain import study_summary
    from model.results.assumptions import SLOPES
    from model.results.savings import Saving

    rows = table[table["what_if"] == ""]
    row = rows.loc[rows["balanced_saving_meur"].round(6).idxmax()]

    def under(key: str) -> Saving:
        return Saving(row[f"{key}settled_saving_meur"], row[f"{key}balanced_saving_meur"])

    sloped = {
        how: under(f"{how.key}_") for how in SLOPES if pd.notna(row.get(f"{how.key}_balanced_saving_meur"))
    }
    savings = {row["scenario"]: under("").under(sloped)}
    length = f", with {row['segment_mw']:g} MW segments" * ("piecewise" in row["scenario"])
    case = "Without the what-ifs: " * (len(rows) < len(table))
    return plain(
        f"{case}{study_summary.answer(savings, period)}{length}. {study_summary.doubt(savings)}"
    ).rstrip()
