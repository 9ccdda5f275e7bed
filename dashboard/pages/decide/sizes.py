"""How large: rules for the factors of all lines, and the search."""

from __future__ import annotations

from dash import html

from dashboard.components import progress_bar, sets
from dashboard.pages.decide.asking import designed_lines
from dashboard.pages.decide.rows import ShownNumber, rows_table, savings_table
from dashboard.state import View
from model.results import savings
from model.studies.decision.recommendation import limits_aside, outcome
from model.studies.decision.sizes import BestSizes, Rules
from model.studies.design import Design
from model.words import Unit, count, euros, lower_first, number

LINE_WORDS = {"hvdc": "HVDC lines", "all": "all lines"}

_FOUND = "The best found"
RULES_KEY = (
    "The paper’s rule charges a line’s true loss at its median flow. "
    "An energy-neutral factor charges, over all hours, just as much energy as the line loses."
)


def _percent(size: float) -> ShownNumber:
    return ShownNumber(size, number(size, 2))


def buttons(kinds: list[str]) -> html.Div:
    """`kinds` are those that differ in the case."""
    found = [
        html.Button(
            f"Find the best for {LINE_WORDS[kind]}",
            id=f"decide-find-{kind}",
            className="button primary" if kind == kinds[-1] else "button",
            **sets(design=kind),
        )
        for kind in kinds
    ]
    how = (
        "It tries each line’s factor higher, lower and at zero on a sample of days, and tests the result on "
        "the other days. For a year it may take a minute or more. Stop shows the best so far."
    )
    parts = [html.H2("Search for better factors", className="headline"), html.P(how, className="subtitle")]
    return html.Div([*parts, html.Div(found, className="decide-buttons")], className="decide-search off-memo")


def rules(view: View, known: Rules, found: BestSizes | None) -> html.Figure:
    evaluations = {str(rule): each for rule, each in known.linear.items()}
    if found and found.evaluation:
        evaluations[_FOUND] = found.evaluation.most_exact
    best, ceiling = savings.best({name: each.saving for name, each in evaluations.items()}), known.piecewise
    evaluation, saving, share = evaluations[best], evaluations[best].saving, ""
    if saving.score <= 0:
        result = f"none of these linear factors pays{limits_aside([evaluation])}"
    else:
        who = "The best factors found" if best == _FOUND else f"{best.removesuffix(' rule')} factors"
        result = f"{lower_first(who)} {outcome(evaluation)}"
        if ceiling.score >= saving.score:
            share = f"That is {saving.score / ceiling.score:.0%} of what piecewise factors save. "
    evaluations["Piecewise on all lines"] = ceiling
    title = f"As the case stands, on {LINE_WORDS[designed_lines(view)]}, {result}"
    return savings_table(view, "rules", title, share + RULES_KEY, "Linear factors", evaluations)


def searching(share: float, found: BestSizes | None) -> html.Div:
    return progress_bar(f"Searching: {count(found.best.trials, 'trial')}" if found else "Searching", share)


def factors(known: Rules | None, found: BestSizes) -> html.Figure:
    best, before = found.best, known.percent if known else {}
    unit = euros(best.sample_saving_meur)
    used = sum(alpha > 0 for alpha in best.factors.values())
    lines = f"a factor on {used or 'none'} of {count(len(best.factors), 'line')}"
    if isinstance(best, Design):
        title, subtitle = f"The best found has {lines}", _checked(best, unit)
    else:
        title = f"The best so far has {lines}"
        subtitle = (
            f"On the days that are searched, it saves at a rate of {unit.amount(best.sample_saving_meur)}."
        )
    rows = [
        [
            line,
            *(_percent(each[line]) for each in before.values()),
            ShownNumber(percent, html.B(number(percent, 2) if percent else "none")),
            ShownNumber(best.factors[line], number(best.factors[line], 4)),
        ]
        for line, percent in best.sending_percent.items()
    ]
    headings = [("Line", ""), *((rule, "% sent") for rule in (*before, "Found")), ("Found", "α")]
    note = "This is the best that a search line by line has found, and no proven optimum. α is at mid-line."
    return rows_table("factors", title, subtitle, headings, rows, note)


def _checked(design: Design, unit: Unit) -> str:
    """The search may have fitted its own days, so the other days are the fair test."""
    searched = f"{count(design.trials, 'trial')} on {count(design.sample_days, 'day')}"
    if design.other_days_saving_meur is None or design.other_days_piecewise_meur is None:
        return f"From {searched}. There are no other days to test it on."
    others = count(design.days - design.sample_days, "day")
    words = (
        f"From {searched}, where it saves {unit.amount(design.sample_saving_meur)}. "
        f"On the other {others} it saves {unit.amount(design.other_days_saving_meur)}, beside "
        f"{unit.amount(design.other_days_piecewise_meur)} for piecewise factors. "
        "Each is scaled to the whole period."
    )
    if design.slope_range_meur:
        flat, steep = map(unit.amount, design.slope_range_meur)
        words += f" Slopes ×¼ give {flat}, and slopes ×4 give {steep}."
    return words
