"""`design`."""

from __future__ import annotations

import json
from typing import TYPE_CHECKING, Annotated, Any

import typer

from dashboard.cli import options
from dashboard.cli.options import progress_bar, quoted, say
from dashboard.cli.solving import open_named, period_of, plain, routing_note
from model.words import count, number

if TYPE_CHECKING:
    from model.studies.design import Design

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
    from model.files.cases import library
    from model.studies.design import scenario_on_installed, with_factors

    if name is not None:
        library.check_name(name)
    case = open_named(flags.case, flags.change)
    with progress_bar(f"Searching {case.name}") as progress:
        found = model.design(case, lines, progress=progress, **flags.keywords)
    for warning in found.results.warnings:
        say(f"Warning: {warning}")
    typer.echo(json.dumps(_record(found), indent=2) if as_json else _text(found))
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


def _record(found: Design) -> dict[str, Any]:
    from model.files.exports.results import describe

    own = {key: value for key, value in vars(found).items() if key != "results"}
    return describe(found.results) | own | {"sending_percent": found.sending_percent}


def _summary(found: Design) -> list[str]:
    from model.explain.saving_words import does, doubt
    from model.results.assumptions import SLOPES
    from model.results.savings import Saving

    sloped = {how: Saving(x, x) for how, x in zip(SLOPES, found.slope_range_meur or (), strict=False)}
    saving = Saving(found.settled_saving_meur, found.balanced_saving_meur, others=sloped)
    period = period_of(found.results.case, len(found.results.rows))
    sentences = [f"These linear factors {does(saving)} {period}.", doubt(saving), routing_note(found.results)]
    return [plain(each) for each in sentences if each]


def _text(found: Design) -> str:
    scale, unit, digits = (1, "MEUR", 2) if abs(found.piecewise_saving_meur) >= 0.1 else (1e6, "EUR", 0)

    def money(meur: float) -> str:
        return f"{number(meur * scale, digits)} {unit}"

    width = max(map(len, ["Line", *found.factors]))
    rows = [*_summary(found), "", f"{'Line':<{width}}  Factor  % of what is sent"]
    for line, alpha in found.factors.items():
        rows.append(
            f"{line:<{width}}  "
            + (f"{alpha:.4f}  {found.sending_percent[line]:17.2f}" if alpha else "  none")
        )
    rows += [
        "",
        f"The best of {count(found.trials, 'trial')} on {found.sample_days} of {count(found.days, 'day')}, "
        "and no proven optimum.",
        f"They save {money(found.balanced_saving_meur)} with the losses that the market did not buy taken "
        f"from the next offers, and {money(found.settled_saving_meur)} with those at its prices.",
        f"Piecewise factors, for comparison, save {money(found.piecewise_saving_meur)}.",
    ]
    if found.other_days_saving_meur is not None:
        rows.append(
            "At the rate of the days that the search did not see, the linear ones would save "
            f"{money(found.other_days_saving_meur)}."
        )
    if found.slope_range_meur:
        flat, steep = map(money, found.slope_range_meur)
        rows.append(f"Its slopes are assumed. At a quarter of them: {flat}. At four times: {steep}.")
    return "\n".join([*rows, "", f"--scenario {quoted(found.scenario.name)}"])
