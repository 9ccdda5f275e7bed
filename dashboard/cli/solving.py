"""`solve` and `study`."""

from __future__ import annotations

import json
from pathlib import Path
from typing import TYPE_CHECKING, Annotated

import typer

from dashboard.cli import options
from dashboard.cli.options import progress_bar, say
from model.case.scenario import PRESETS, Settings
from model.errors import NordlossError
from model.words import count

if TYPE_CHECKING:
    from model import Case, Study

commands = typer.Typer()


@commands.command()
@options.solving
def solve(
    flags: options.Solving,
    out: Annotated[Path, typer.Option(help="The folder for zones.csv, lines.csv and system.csv.")],
    scenario: Annotated[str, typer.Option(help=f"{', '.join(PRESETS)}, or LINE=linear,…")] = "none",
    exact: Annotated[bool, typer.Option("--exact", help="Use binaries in every hour.")] = False,
) -> None:
    """Clear one scenario, and write its prices, flows and costs."""
    import model
    from model.files.exports.results import check_folder, write_results

    check_folder(out)
    loaded = open_named(flags.case, flags.change)
    with progress_bar(f"Clearing {loaded.name}") as progress:
        results = model.clear(loaded, scenario, exact=exact, progress=progress, **flags.keywords)
    _explain(results.case, [results.settings])
    for warning in results.warnings:
        say(f"Warning: {warning}")
    write_results(results, out)
    steps = count(len(results.rows), "time step")
    typer.echo(f"Wrote {steps} to {out}. Cost: {results.cost.sum():,.2f} EUR.")


@commands.command()
@options.solving
def study(
    flags: options.Solving,
    as_json: Annotated[bool, typer.Option("--json", help="Print JSON instead of a table.")] = False,
    scenario: options.Compared = None,
) -> None:
    """Clear the five scenarios, and compare their losses and costs."""
    from model.files.exports.results import describe

    loaded = open_named(flags.case, flags.change)
    found = run_study(loaded, scenario, flags)
    if as_json:
        about = {key: value for key, value in describe(found.reference).items() if key != "scenario"}
        typer.echo(json.dumps(about | {"scenarios": found.table.reset_index().to_dict("records")}, indent=2))
    else:
        typer.echo(_table(found))


def open_named(name: str | None, changes: list[str] | None = None) -> Case:
    from model.case.changes import change
    from model.files.cases.library import default_case_name, load_case

    if name == "":
        raise NordlossError("--case is empty. Give an installed case's name, or a path.")
    case = change(load_case(name or default_case_name()), *changes or ())
    if case.synthetic:
        say(f"Note: {case.name} is synthetic. Its results are not those of a real year.")
    for each in case.changes:
        say(f"What if: {each.label}")
    return case


def run_study(case: Case, scenarios: list[str] | None, flags: options.Solving) -> Study:
    """`model.study` against `none`, with its progress, notes and warnings."""
    import model

    chosen = ["none", *scenarios] if scenarios else None
    with progress_bar(f"Clearing {case.name}") as progress:
        found = model.study(case, chosen, progress=progress, **flags.keywords)
    _explain(case, [results.settings for results in found.results.values()])
    for name, results in found.results.items():
        for warning in results.warnings:
            say(f"Warning, {name}: {warning}")
    return found


def _explain(case: Case, all_settings: list[Settings]) -> None:
    """Whose PTDF it is, and which changes no scenario felt."""
    from model.case.changes import without_effect
    from model.case.coupling import ptdf_source

    if all_settings[0].coupling == "flow-based":
        say(f"Note: {ptdf_source(case)}")
    first, *others = (without_effect(case, settings) for settings in all_settings)
    for each, reason in first.items():
        if all(each in other for other in others):
            say(f"Warning: {each} has no effect. {reason}")


def _table(found: Study) -> str:
    headings = {
        "hvdc_loss_gwh": ("HVDC loss", "GWh"),
        "ac_loss_gwh": ("AC loss", "GWh"),
        "cost_meur": ("Market cost", "MEUR"),
        "saving_meur": ("Market saving", "MEUR"),
        "settled_saving_meur": ("Settled saving", "MEUR"),
    }
    case, settings = found.reference.case, found.reference.settings
    table = found.table[list(headings)].rename_axis(None)
    if table[["saving_meur", "settled_saving_meur"]].abs().max(axis=None) < 0.1 and len(table) > 1:
        for key in ("saving_meur", "settled_saving_meur"):  # a day's savings would round to nothing
            table[key], headings[key] = 1e6 * table[key], (headings[key][0], "EUR")
    table.columns = table.columns.map(headings)
    title = (
        f"{case.name}{' (synthetic)' if case.synthetic else ''}: {settings.segment_mw:g} MW segments, "
        f"scope {settings.scope}, {settings.routing} routing, {settings.coupling} coupling"
    )
    title += "".join(f"\nWhat if: {each.label}" for each in case.changes)
    return f"{title}\n\n{table.to_string(float_format='{:z,.2f}'.format)}"
