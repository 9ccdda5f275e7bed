"""`solve` and `study`."""

from __future__ import annotations

import json
from pathlib import Path
from typing import TYPE_CHECKING, Annotated, Any

import typer

from dashboard.cli import options
from dashboard.cli.options import progress_bar, say
from model.errors import NordlossError
from model.scenario import DEFAULT_SEGMENT_MW, DEFAULT_TIME_LIMIT_S, PRESETS, Settings
from model.words import count

if TYPE_CHECKING:
    from model import Case, Study

commands = typer.Typer()


@commands.command()
def solve(
    out: Annotated[Path, typer.Option(help="The folder for zones.csv, lines.csv and system.csv.")],
    case: options.CaseName = None,
    scenario: Annotated[str, typer.Option(help=f"{', '.join(PRESETS)}, or LINE=linear,…")] = "none",
    hours: options.Hours = None,
    exact: Annotated[bool, typer.Option("--exact", help="Use binaries in every hour.")] = False,
    segment: options.Segment = DEFAULT_SEGMENT_MW,
    scope: options.Scope = "all",
    routing: options.Routing = "even",
    coupling: options.Coupling = "atc",
    change: options.Changes = None,
    time_limit: options.TimeLimit = DEFAULT_TIME_LIMIT_S,
    workers: options.Workers = None,
    no_cache: options.NoCache = False,
) -> None:
    """Clear one scenario, and write its prices, flows and costs."""
    import model
    from model.export import check_folder, write_results

    check_folder(out)
    loaded = open_named(case, change)
    with progress_bar(f"Clearing {loaded.name}") as progress:
        results = model.clear(
            loaded,
            scenario,
            hours=hours,
            segment_mw=segment,
            scope=scope,
            routing=routing,
            coupling=coupling,
            exact=exact,
            time_limit_s=time_limit,
            workers=workers,
            cache=not no_cache,
            progress=progress,
        )
    _explain(results.case, [results.settings])
    for warning in results.warnings:
        say(f"Warning: {warning}")
    write_results(results, out)
    steps = count(len(results.rows), "time step")
    typer.echo(f"Wrote {steps} to {out}. Cost: {results.cost.sum():,.2f} EUR.")


@commands.command()
def study(
    case: options.CaseName = None,
    as_json: Annotated[bool, typer.Option("--json", help="Print JSON instead of a table.")] = False,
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
    """Clear the five scenarios, and compare their losses and costs."""
    from model.export import describe

    loaded = open_named(case, change)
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
    if as_json:
        about = {key: value for key, value in describe(found.reference).items() if key != "scenario"}
        typer.echo(json.dumps(about | {"scenarios": found.table.reset_index().to_dict("records")}, indent=2))
    else:
        typer.echo(_table(found))


def open_named(name: str | None, changes: list[str] | None = None) -> Case:
    from model.changes import change
    from model.io.library import default_case_name, load_case

    if name == "":
        raise NordlossError("--case is empty. Give an installed case's name, or a path.")
    case = change(load_case(name or default_case_name()), *changes or ())
    if case.synthetic:
        say(f"Note: {case.name} is synthetic. Its results are not those of a real year.")
    for each in case.changes:
        say(f"What if: {each.label}")
    return case


def run_study(case: Case, scenarios: list[str] | None, **flags: Any) -> Study:
    """`model.study` against `none`, with its progress, notes and warnings."""
    import model

    with progress_bar(f"Clearing {case.name}") as progress:
        found = model.study(case, ["none", *scenarios] if scenarios else None, progress=progress, **flags)
    _explain(case, [results.settings for results in found.results.values()])
    for name, results in found.results.items():
        for warning in results.warnings:
            say(f"Warning, {name}: {warning}")
    return found


def _explain(case: Case, all_settings: list[Settings]) -> None:
    """Whose PTDF it is, and which changes no scenario felt."""
    from model.changes import without_effect
    from model.coupling import ptdf_source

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
