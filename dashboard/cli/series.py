"""The commands that take outside data into a case: series and factors."""

from __future__ import annotations

import shutil
import textwrap
from pathlib import Path
from typing import TYPE_CHECKING, Annotated, Any

import typer

from dashboard.cli.options import CaseName, Replace, open_case, quoted, save_case
from model.errors import CaseError, NordlossError

if TYPE_CHECKING:
    from model.case.case import Case
    from model.files.publishers.options import Choice, Options
    from model.files.publishers.plans import Plan

commands = typer.Typer()

Name = Annotated[str | None, typer.Option("--name", help="Install the result under this name.")]
Out = Annotated[
    Path | None, typer.Option("--out", metavar="PATH", help="Write it as a folder, .zip or .xlsx.")
]

_MOST_LISTED = 12


def if_unclear(flag: str, words: str) -> Any:
    return typer.Option(flag, help=words, show_default=False, rich_help_panel="Where the file leaves it open")


def _on_request(flag: str, words: str) -> Any:
    return typer.Option(flag, help=words, show_default=False, rich_help_panel="Gaps and other periods")


Zone = Annotated[list[str] | None, if_unclear("--zone", 'FI or "FI > SE3", or COLUMN=FI for one column.')]
Dates = Annotated[str, if_unclear("--dates", "dmy or mdy.")]
Decimal = Annotated[str, if_unclear("--decimal", "point or comma.")]
Rate = Annotated[float | None, if_unclear("--rate", "One euro in the prices' currency.")]
Sign = Annotated[str, if_unclear("--sign", "flip or keep, for a column that is below zero.")]
Form = Annotated[
    list[Path] | None,
    typer.Option("--form", metavar="FILE", help="A form of your own, which declares a download's layout."),
]
Doubts = Annotated[str, if_unclear("--doubts", "accept, to use values that were questioned.")]


@commands.command()
def series(
    context: typer.Context,
    files: Annotated[list[Path], typer.Argument(help="Downloads of one kind: CSV files, workbooks or ZIPs.")],
    case: CaseName = None,
    form: Form = None,
    kind: Annotated[
        str,
        if_unclear("--as", "load, wind, solar, capacities, exchanges, observed-prices or observed-flows."),
    ] = "",
    column: Annotated[
        list[str] | None, if_unclear("--column", "Part of a column's title. Several are added up.")
    ] = None,
    zone: Zone = None,
    timezone: Annotated[
        str, if_unclear("--timezone", "CET, EET, UTC, UTC+1 or a name like Europe/Oslo.")
    ] = "",
    dates: Dates = "",
    decimal: Decimal = "",
    unit: Annotated[str, if_unclear("--unit", "MW, GW or kW, or MWh, GWh or kWh in each step.")] = "",
    rate: Rate = None,
    sign: Sign = "",
    doubts: Doubts = "",
    fill: Annotated[str, _on_request("--fill", "interpolate, keep (the case's values) or zero.")] = "",
    align: Annotated[str, _on_request("--align", "file-to-case, case-to-file or none.")] = "",
    match: Annotated[
        str, _on_request("--match", "Pair days of two years by weekday (default) or date.")
    ] = "",
    step: Annotated[str, _on_request("--step", "The moved case's step in minutes: 60, 30 or 15.")] = "",
    name: Name = None,
    out: Out = None,
    replace: Replace = False,
) -> None:
    """Take a download from Nord Pool, ENTSO-E or another publisher into a case.

    Shows what was understood. Nothing is saved without --name or --out.
    """
    from model.files.publishers.downloads import sources_at
    from model.files.publishers.plans import plan

    sources = sources_at(files) + sources_at(form or (), forms=True)
    if step and align != "case-to-file":
        raise NordlossError("--step changes the case's steps, so it needs --align case-to-file.")
    found = plan(open_case(case), sources, options_given(context))
    _show(found, ", ".join(file.name for file in files))
    save(settled(found), name, out, replace)


@commands.command()
def factors(case: CaseName = None, name: Name = None, out: Out = None, replace: Replace = False) -> None:
    """Derive linear loss factors from a case's observed flows. Nothing is saved without --name or --out."""
    from model.studies.factors import observed_factors, with_observed_factors

    source = open_case(case)
    result = with_observed_factors(source)
    titles = {"steps": "Steps", "median_mw": "Median flow, MW", "alpha": "Now", "derived": "Derived"}
    table = observed_factors(source).rename(columns=titles).rename_axis(None)
    formats = ["{:,}", "{:,.1f}", "{:.4f}", "{:.4f}"]
    print(table.to_string(formatters=[each.format for each in formats], na_rep="-", col_space=9), end="\n\n")
    save(result, name, out, replace)


def options_given(context: typer.Context) -> Options:
    """A command's flags about a download, which have the names of the fields of `Options`."""
    from model.files.publishers.options import Options

    given = {name: value for name, value in context.params.items() if name in Options.__dataclass_fields__}
    return Options(
        columns=tuple(context.params["column"] or ()), zones=tuple(context.params["zone"] or ()), **given
    )


def settled(found: Plan) -> Case:
    """Its result, or else its problems or questions as an error."""
    if found.problems:
        raise CaseError(found.problems)
    if found.result is None:
        raise NordlossError("\n\n".join([*map(_question, found.questions), "Nothing was saved."]))
    return found.result


def show_facts(facts: list[tuple[str, str]]) -> None:
    width = max(60, shutil.get_terminal_size((110, 24)).columns)
    for label, text in facts:
        for i, line in enumerate(text.splitlines()):
            head = f"  {'' if i else label:<14}"
            print(textwrap.TextWrapper(width, head, " " * len(head), break_on_hyphens=False).fill(line))
    print(flush=True)


def _show(found: Plan, files: str) -> None:
    if not found.facts:
        return
    print(f"{files}{f', as {found.kind.words}' if found.kind else ''} for {found.case.name}\n")
    show_facts(found.facts)
    pad = max((len(role.column.title) for role in found.roles), default=0)
    file = None
    for role in found.roles:
        if role.column.file != file:
            print("\n" * (file is not None) + f"Columns of {role.column.file}")
            file = role.column.file
        missing = f" [missing: {role.column.missing}]" if role.column.missing else ""
        print(f"  {role.column.title:<{pad}}  {found.use_of(role)}{missing}")
    print(flush=True)


def _question(choice: Choice) -> str:
    prefix = f"{choice.column}=" if choice.column else ""
    flags = {
        f"--{choice.option} {quoted(prefix + answer)}": words for answer, words in choice.answers.items()
    }
    if not flags:
        return f"{choice.question} Add --{choice.option} NUMBER. {choice.label} is that number."
    pad = max(map(len, flags))
    lines = [f"  {flag:<{pad}}  {'' if words in flag else words}".rstrip() for flag, words in flags.items()]
    lines[_MOST_LISTED:] = ["  …"] * (len(lines) > _MOST_LISTED)
    return "\n".join([f"{choice.question} Add {'any' if choice.many else 'one'} of:", *lines])


def save(result: Case, name: str | None, out: Path | None, replace: bool) -> None:
    from model.files.cases.library import renamed

    if out is not None:
        print(save_case(renamed(result, name or out.resolve().stem), replace, out))
    elif name is not None:
        print(save_case(renamed(result, name), replace))
        print(f"Open it with: nordloss serve --case {quoted(name)}")
    else:
        print("Nothing is saved yet. Add --name NAME to install the result, or --out PATH to write it.")
