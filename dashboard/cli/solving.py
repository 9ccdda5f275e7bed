"""`solve` and `study`."""

import json
from pathlib import Path
from typing import Annotated

import typer

from dashboard.cli import options
from dashboard.cli.options import open_named, progress_bar, say
from model.case.scenario import PRESETS, reference_of
from model.errors import NordlossError
from model.words import count

commands = typer.Typer()


@commands.command()
@options.solving
def solve(
    flags: options.Solving,
    context: typer.Context,
    out: Annotated[
        Path | None, typer.Option(help="The folder for the CSV files of zones, lines, limits and costs.")
    ] = None,
    lp: Annotated[
        Path | None, typer.Option(help="A file for one hour's problem, in the LP format that solvers read.")
    ] = None,
    scenario: Annotated[
        str,
        typer.Option(
            help=f"{', '.join(PRESETS)}, in-force, or lines as in Skagerrak=2.9%,SE2-SE3=linear.",
            show_default="none, or in-force in a replay of a time with real factors",
        ),
    ] = "none",
    exact: Annotated[bool, typer.Option("--exact", help="Use binaries in every hour.")] = False,
) -> None:
    """Clear one scenario, and write its prices, flows and costs."""
    import model
    from dashboard.cli import printing
    from model.case.hours import select
    from model.files.exports.results import check_folder, write_results
    from model.results.caveats import caveats_of

    if out:
        check_folder(out)
    elif not lp:
        raise NordlossError("Give --out FOLDER for the results, or --lp FILE for one hour's problem.")
    loaded = open_named(flags.case, flags.change)
    if lp and len(loaded.times if flags.hours is None else select(loaded, flags.hours)) > 1:
        raise NordlossError("An LP file holds one hour. Choose it with --hours, as in --hours 113.")
    source, reference = context.get_parameter_source("scenario"), reference_of(loaded).name
    if source and source.name == "DEFAULT" and reference != scenario:
        scenario = reference
        say("Note: this clears with the factors then in force. --scenario none takes them away.")
    with progress_bar(f"Clearing {loaded.name}") as progress:
        results = model.clear(loaded, scenario, exact=exact, progress=progress, **flags.keywords)
    printing.explain([results], caveats_of({"": results}))
    if out:
        write_results(results, out)
    if lp:
        from model.solver.lp_text import lp_text

        row = int(results.rows[0])
        title = f"{loaded.name}, {results.settings.scenario}, hour {row}. The cost is in EUR per hour."
        text = lp_text(results.problem(row), title)
        lp.parent.mkdir(parents=True, exist_ok=True)
        lp.write_text(text, encoding="ascii")
    places = " and ".join(str(each) for each in (out, lp) if each)
    typer.echo(f"Wrote {count(len(results.rows), 'time step')} to {places}. {printing.cost_of(results)}")


@commands.command()
@options.solving
def study(
    flags: options.Solving,
    as_json: Annotated[bool, typer.Option("--json", help="Print JSON instead of a table.")] = False,
    scenario: options.Compared = None,
) -> None:
    """Clear the five scenarios, and compare their losses and costs."""
    from dashboard.cli import printing
    from model.files.exports.results import describe, warnings_of
    from model.results.assumptions import SLOPES
    from model.results.savings import full_table
    from model.runs.sampling import Depth

    case = open_named(flags.case, flags.change)
    found, varied = printing.run_study(case, scenario, flags, SLOPES, Depth.SAMPLE)
    totals = full_table(found, varied)
    if as_json:
        about = {key: value for key, value in describe(found.reference).items() if key != "scenario"}
        rows = totals.reset_index().to_dict("records")
        typer.echo(json.dumps(about | {"warnings": warnings_of(found), "scenarios": rows}, indent=2))
    else:
        typer.echo(printing.of_study(found, varied, totals))
