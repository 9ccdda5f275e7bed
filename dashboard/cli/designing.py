"""`design`."""

import json
from typing import Annotated

import typer

from dashboard.cli import options
from dashboard.cli.options import open_named, progress_bar, quoted, say

commands = typer.Typer()


@commands.command()
@options.solving
def design(
    flags: options.Solving,
    lines: Annotated[str, typer.Option(help="The lines that may get a factor: hvdc or all.")] = "all",
    as_json: Annotated[bool, typer.Option("--json", help="Print JSON instead of a table.")] = False,
    name: Annotated[
        str | None, typer.Option(help="Install the case with these factors, under this name.")
    ] = None,
    replace: options.Replace = False,
) -> None:
    """Search for the linear loss factors with the largest balanced saving."""
    import model
    from dashboard.cli import printing
    from model.files.cases import library
    from model.files.exports.results import describe
    from model.studies.design import scenario_on_installed, with_factors

    if name is not None:
        library.check_name(name)
    case = open_named(flags.case, flags.change)
    with progress_bar(f"Searching {case.name}") as progress:
        found = model.design(case, lines, progress=progress, **flags.keywords)
    for warning in found.results.warnings:
        say(f"Warning: {warning}")
    record = describe(found.results) | vars(found) | {"sending_percent": found.sending_percent}
    del record["results"], record["saving"]
    typer.echo(json.dumps(record, indent=2) if as_json else printing.of_design(found))
    if name is not None:
        installed = options.save_case(with_factors(case, found, name), replace)
        words = [
            "nordloss study --case",
            quoted(name),
            "--scenario",
            quoted(scenario_on_installed(found).name),
            *(f"--change {quoted(each.text)}" for each in case.changes if each.kind != "factor"),
        ]
        say(f"{installed}{', without the what-ifs' if case.changes else ''}.")
        say(f"To clear the design: {' '.join(words)}")
