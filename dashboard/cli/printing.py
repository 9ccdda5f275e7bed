"""What the commands that solve print: notes while they clear, and then their results in words and tables.

This module is slow to import, so each command imports it only when it runs.
"""

from __future__ import annotations

from collections.abc import Iterable

import pandas as pd

import model
from dashboard.cli.options import Solving, progress_bar, quoted, say
from dashboard.hosting.memory import pool_memory
from model import Case, Results, Study
from model.case.coupling import ptdf_source
from model.case.hours import period
from model.case.scenario import Treatment, reference_of
from model.explain import study_summary
from model.explain.saving_words import condition, does, doubt, limit_doubt
from model.files.exports.results import warnings_of
from model.results.assumptions import REROUTED, Assumption, assumptions_for, routing_matters
from model.results.caveats import titled
from model.results.price_limits import PriceLimits
from model.results.savings import Saving, Varied, best, savings_of
from model.runs.engine import open_engine
from model.runs.sampling import Depth
from model.studies.design import Design
from model.studies.sensitivity import vary
from model.words import COUPLING_PHRASES, SCOPE_PHRASES, count, number

SAMPLED = "The savings at other slopes are estimated from a sample of days. --change slope=x4 clears all."
_MEASURES = """\
Market saving    The fall in the cost of what the market buys.
Settled saving   The same, with the losses that it did not buy paid for at its prices.
Balanced saving  The same, with those losses bought from the next offers. Go by this one."""


def _plain(sentence: str) -> str:
    """With its amounts written as in the commands' tables, which any terminal can show."""
    return sentence.replace("\N{NO-BREAK SPACE}", " ").replace("€", "EUR").replace("−", "-")


def _period_of(case: Case, steps: int) -> str:
    return period(case) if steps == len(case.times) else f"in {count(steps, 'time step')}"


def run_study(
    case: Case, scenarios: list[str] | None, flags: Solving, among: Iterable[Assumption], depth: Depth
) -> tuple[Study, Varied]:
    """`model.study` against the case's reference and then `vary`, with their progress, notes and warnings."""
    pool_memory()
    chosen = [reference_of(case).name, *scenarios] if scenarios else None
    varied: Varied = {}
    with progress_bar(f"Clearing {case.name}") as progress:
        found = model.study(case, chosen, progress=progress, **flags.keywords)
    with open_engine(flags.workers, not flags.no_cache) as engine:
        if assumptions := assumptions_for(found.results.values(), among):
            with progress_bar("Trying other assumptions") as progress:
                varied = vary(engine, found.results, assumptions, depth, progress)
        engine.rest()  # the tables can have the workers' memory
    explain(list(found.results.values()), warnings_of(found))
    if varied and any(len(each.rows) < len(found.reference.rows) for each in varied[assumptions[0]].values()):
        say(f"Note: {SAMPLED}")
    return found, varied


def explain(cleared: list[Results], warnings: list[str]) -> None:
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


def cost_of(results: Results) -> str:
    cost, limits = results.cost, PriceLimits.of(results)
    driven = limit_doubt(limits, cost.sum() / 1e6, cost[~limits.hit].sum() / 1e6)
    total = f"{cost.sum() / 1e6:z,.2f} MEUR" if abs(cost.sum()) >= 1e7 else f"{cost.sum():z,.2f} EUR"
    return f"{results.case.kind.market_cost}: {total}. {_plain(driven)}".rstrip()


def of_study(found: Study, varied: Varied, totals: pd.DataFrame) -> str:
    table = f"{_table(found, totals)}\n\n{_MEASURES}"
    if not (savings := savings_of(found, varied)):
        return table
    answer = study_summary.answer(savings, _period_of(found.reference.case, len(found.reference.rows)))
    return f"{_summary(found.reference, answer, study_summary.doubt(savings))}\n\n{table}"


def _summary(results: Results, answer: str, doubted: str) -> str:
    """The commands clear under one routing rule, so they name it."""
    sentences = [f"{answer}.", doubted]
    if routing_matters(results.case):
        own, other = sorted(REROUTED, key=lambda how: how.routing != results.settings.routing)
        sentences += [f"These figures hold {condition(own)}. --routing {other.routing} tries the other rule."]
    return _plain("\n".join(filter(None, sentences)))


def _table(found: Study, totals: pd.DataFrame) -> str:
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


def of_design(found: Design) -> str:
    saving, when = found.saving, _period_of(found.results.case, len(found.results.rows))
    summary = _summary(found.results, f"These linear factors {does(saving)} {when}", doubt(saving))
    scale, unit, digits = (1, "MEUR", 2) if abs(found.piecewise_saving_meur) >= 0.1 else (1e6, "EUR", 0)

    def money(meur: float) -> str:
        return f"{number(meur * scale, digits)} {unit}"

    width = max(map(len, ["Line", *found.factors]))
    rows = [
        summary,
        "",
        f"{'Line':<{width}}  Factor  % of what is sent",
    ]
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


def of_sweep(by_segment: dict[float, dict[str, Saving]], case: Case, steps: int) -> str:
    """Of the segment length at which a scenario saves most."""
    segment_mw = best({mw: savings[best(savings)] for mw, savings in by_segment.items()})
    savings = by_segment[segment_mw]
    length = f", with {segment_mw:g} MW segments" * ("piecewise" in best(savings))
    answer = study_summary.answer(savings, _period_of(case, steps))
    return _plain(f"{answer}{length}. {study_summary.doubt(savings)}").rstrip()
