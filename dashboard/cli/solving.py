"""`solve` and `study`."""

from __future__ import annotations

import json
from collections.abc import Iterable
from pathlib import Path
from typing import TYPE_CHECKING, Annotated

import typer

from dashboard.cli import options
from dashboard.cli.options import progress_bar, say
from model.case.scenario import PRESETS, Treatment, reference_of
from model.errors import NordlossError
from model.words import COUPLING_PHRASES, SCOPE_PHRASES, count

if TYPE_CHECKING:
    import pandas as pd

    from model import Case, Results, Study
    from model.results.assumptions import Assumption
    from model.results.savings import Varied
    from model.runs.sampling import Depth

commands = typer.Typer()

SAMPLED = "The savings at other slopes are estimated from a sample of days. --change slope=x4 clears all."
_MEASURES = """\
Market saving    The fall in the cost of what the market buys.
Settled saving   The same, with the losses that it did not buy paid for at its prices.
Balanced saving  The same, with those losses bought from the next offers. Go by this one."""


def plain(sentence: str) -> str:
    """With its amounts written as in the commands' tables, which any terminal can show."""
    return sentence.replace("\N{NO-BREAK SPACE}", " ").replace("€", "EUR").replace("−", "-")


def period_of(case: Case, steps: int) -> str:
    from model.case.hours import period

    return period(case) if steps == len(case.times) else f"in {count(steps, 'time step')}"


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
    from model.case.hours import select
    from model.explain.saving_words import limit_doubt
    from model.files.exports.results import check_folder, write_results
    from model.results.caveats import caveats_of
    from model.results.price_limits import PriceLimits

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
    _explain([results], caveats_of({"": results}))
    if out:
        write_results(results, out)
    if lp:
        _write_problem(results, lp)
    steps = count(len(results.rows), "time step")
    cost, limits = results.cost, PriceLimits.of(results)
    doubt = limit_doubt(limits, cost.sum() / 1e6, cost[~limits.hit].sum() / 1e6)
    total = f"{cost.sum() / 1e6:z,.2f} MEUR" if abs(cost.sum()) >= 1e7 else f"{cost.sum():z,.2f} EUR"
    measure = loaded.kind.market_cost
    places = " and ".join(str(each) for each in (out, lp) if each)
    typer.echo(f"Wrote {steps} to {places}. {measure}: {total}. {plain(doubt)}".rstrip())


def _write_problem(results: Results, file: Path) -> None:
    from model.solver.lp_text import lp_text

    row = int(results.rows[0])
    title = f"{results.case.name}, {results.settings.scenario}, hour {row}. The cost is in EUR per hour."
    text = lp_text(results.problem(row), title)
    file.parent.mkdir(parents=True, exist_ok=True)
    file.write_text(text, encoding="ascii")


@commands.command()
@options.solving
def study(
    flags: options.Solving,
    as_json: Annotated[bool, typer.Option("--json", help="Print JSON instead of a table.")] = False,
    scenario: options.Compared = None,
) -> None:
    """Clear the five scenarios, and compare their losses and costs."""
    from model.files.exports.results import describe, warnings_of
    from model.results.assumptions import SLOPES
    from model.results.savings import full_table
    from model.runs.sampling import Depth

    loaded = open_named(flags.case, flags.change)
    found = run_study(loaded, scenario, flags)
    varied = run_sensitivity(found, flags, SLOPES, Depth.SAMPLE)
    totals = full_table(found, varied)
    if as_json:
        about = {key: value for key, value in describe(found.reference).items() if key != "scenario"}
        rows = totals.reset_index().to_dict("records")
        typer.echo(json.dumps(about | {"warnings": warnings_of(found), "scenarios": rows}, indent=2))
    else:
        typer.echo("\n\n".join(filter(None, [_summary(found, varied), _table(found, totals), _MEASURES])))


def open_named(name: str | None, changes: list[str] | None = None) -> Case:
    from model.case.changes import change
    from model.results.caveats import kind_note

    if name == "":
        raise NordlossError("--case is empty. Give an installed case's name, or a path.")
    case = change(options.open_case(name), *changes or ())
    if case.synthetic:
        say(f"Note: {case.name} is synthetic. Its results are not those of a real year.")
    if note := kind_note(case):
        say(f"Note: {case.name} is a {case.kind.label}. {note}")
    for each in case.changes:
        say(f"What if: {each.label}")
    return case


def run_study(case: Case, scenarios: list[str] | None, flags: options.Solving) -> Study:
    """`model.study` against the case's reference, with its progress, notes and warnings."""
    import model
    from model.files.exports.results import warnings_of

    chosen = [reference_of(case).name, *scenarios] if scenarios else None
    with progress_bar(f"Clearing {case.name}") as progress:
        found = model.study(case, chosen, progress=progress, **flags.keywords)
    _explain(list(found.results.values()), warnings_of(found))
    return found


def run_sensitivity(
    found: Study, flags: options.Solving, among: Iterable[Assumption], depth: Depth
) -> Varied:
    """`vary`, with its progress and a note on estimates."""
    from model.results.assumptions import assumptions_for
    from model.runs.engine import open_engine
    from model.studies.sensitivity import vary

    if not (assumptions := assumptions_for(found.results.values(), among)):
        return {}
    with (
        open_engine(flags.workers, not flags.no_cache) as engine,
        progress_bar("Trying other assumptions") as bar,
    ):
        varied = vary(engine, found.results, assumptions, depth, bar)
    if any(len(each.rows) < len(found.reference.rows) for each in varied[assumptions[0]].values()):
        say(f"Note: {SAMPLED}")
    return varied


def _explain(cleared: list[Results], warnings: list[str]) -> None:
    from model.case.coupling import ptdf_source

    # A size in per cent means one thing in a scenario and another in the what-if `factor`.
    scenarios = (each.settings.scenario for each in cleared)
    texts = [
        f"{line}={each.departures[line]}"
        for each in scenarios
        for line, how in each.lines
        if how is Treatment.PROPORTIONAL
    ]
    if texts:
        say(f"Note: {texts[0]} is the exchange’s kind: a share of what is sent, with no stand-by loss.")
    if cleared[0].settings.coupling == "flow-based":
        say(f"Note: {ptdf_source(cleared[0].case)}")
    for warning in warnings:
        say(f"Warning: {warning}")


def _summary(found: Study, varied: Varied) -> str:
    from model.explain import study_summary
    from model.results.savings import savings_of

    if not (savings := savings_of(found, varied)):
        return ""
    first = found.reference
    answer = study_summary.answer(savings, period_of(first.case, len(first.rows)))
    return plain("\n".join(filter(None, [f"{answer}.", study_summary.doubt(savings), routing_note(first)])))


def routing_note(results: Results) -> str:
    """The commands clear under one routing rule, so they name it."""
    from model.explain.saving_words import condition
    from model.results.assumptions import REROUTED, routing_matters

    if not routing_matters(results.case):
        return ""
    own, other = sorted(REROUTED, key=lambda how: how.routing != results.settings.routing)
    return f"These figures hold {condition(own)}. --routing {other.routing} tries the other rule."


def _table(found: Study, totals: pd.DataFrame) -> str:
    from model.results.caveats import titled

    headings = {
        "hvdc_loss_gwh": ("HVDC loss", "GWh"),
        "ac_loss_gwh": ("AC loss", "GWh"),
        "cost_meur": ("Market cost", "MEUR"),
        "saving_meur": ("Market saving", "MEUR"),
        "settled_saving_meur": ("Settled saving", "MEUR"),
        "balanced_saving_meur": ("Balanced saving", "MEUR"),
    }
    case, settings = found.reference.case, found.reference.settings
    if case.kind.from_observed:  # its costs count from that market, and say no more than its savings
        del headings["cost_meur"]
    if "flat_balanced_saving_meur" in totals:
        headings["flat_balanced_saving_meur"] = ("Slopes x1/4", "MEUR")
        headings["steep_balanced_saving_meur"] = ("Slopes x4", "MEUR")
    table = totals[list(headings)].rename_axis(None)
    savings = [key for key in headings if key.endswith("saving_meur")]
    if table[savings].abs().max(axis=None) < 0.1 and len(table) > 1:
        for key in savings:  # a day's savings would round to nothing
            table[key], headings[key] = 1e6 * table[key], (headings[key][0], "EUR")
    table.columns = table.columns.map(headings)
    title = (
        f"{titled(case)}: {settings.segment_mw:g} MW segments, "
        f"{SCOPE_PHRASES[settings.scope]}, {COUPLING_PHRASES[settings.coupling]}"
    )
    title += "".join(f"\nWhat if: {each.label}" for each in case.changes)
    return f"{title}\n\n{table.to_string(float_format='{:z,.2f}'.format)}"
