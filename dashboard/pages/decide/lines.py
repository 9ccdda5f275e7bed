"""Which lines: each alone, the best sets of cables, and the order in which adding lines pays most."""

from __future__ import annotations

import itertools
from typing import Any

import pandas as pd
from dash import html

from dashboard.components import chart, swatch, term
from dashboard.components.ranges import unit_of
from dashboard.figures import annual
from dashboard.figures.compare import KIND_COLOURS
from dashboard.figures.decide import order_figure
from dashboard.pages.decide.rows import (
    Scale,
    ShownNumber,
    answer,
    figure,
    in_compare,
    marked,
    rows_table,
    savings_table,
    signs_key,
    table_key,
)
from dashboard.state import View
from model.case.hours import period
from model.runs.sampling import Depth, days_of, rows_at
from model.studies.decision.evaluation import Evaluation
from model.studies.decision.lines import MOST_CABLES, Ranking
from model.studies.decision.recommendation import limits_aside, outcome
from model.words import count, listed, lower_first

_KINDS = [
    html.Span([swatch(KIND_COLOURS[kind.lower()]), term(kind)], className="decide-key")
    for kind in ("HVDC", "AC")
]


def headline(view: View, ranking: Ranking) -> str:
    if not ranking.sets:
        line, evaluation = next(iter(ranking.alone.items()))
        if evaluation.score <= 0:
            aside = limits_aside([evaluation])
            return f"No HVDC line has losses here, and no line gains from a factor alone{aside}"
        words = outcome(evaluation, period(view.case), one=True)
        return f"No HVDC line has losses here. Alone, a linear factor does best on {line}, where it {words}"
    (best, evaluation), cables = next(iter(ranking.sets.items())), max(map(len, ranking.sets))
    words = outcome(evaluation, period(view.case), one=len(best) == 1)
    if cables == 1:
        return f"A linear factor on {best[0]}, the only cable, {words}"
    tried = " tried" if cables > MOST_CABLES else ""
    if evaluation.score <= 0:
        aside = limits_aside([evaluation])
        return f"No set{tried} of the {cables} cables gains from its linear factors{aside}"
    names = f"{best[0]} alone" if len(best) == 1 else _named(best, cables)
    factors = "a linear factor there" if len(best) == 1 else "linear factors there"
    return f"Of the {cables} cables, the best set{tried} is {names}: {factors} {words}"


def _named(lines: tuple[str, ...], cables: int) -> str:
    return listed(lines) if len(lines) < cables else "both" if cables == 2 else f"all {cables}"


def _takers(line: str, evaluation: Evaluation) -> pd.Series:
    """The lines that lose more for the factor on `line`, the first most."""
    moved = evaluation.moved_gwh.drop(line)
    unit = annual.energy(evaluation.moved_gwh)
    return moved[[change > 0 and not unit.is_nil(change) for change in moved]].sort_values(ascending=False)


def where_losses_go(ranking: Ranking) -> str:
    """Of the cable whose factor costs most, or else of the line."""
    losers = [line for line, each in reversed(ranking.alone.items()) if each.saving.sign < 0]
    cables = {line for lines in ranking.sets for line in lines}
    if not losers or len(ranking.alone) == 1:
        return ""
    line = min(losers, key=lambda line: line not in cables)
    evaluation = ranking.alone[line]
    unit, own = annual.energy(evaluation.moved_gwh), evaluation.moved_gwh[line]
    takers = _takers(line, evaluation)
    opening = f"Alone, a factor on {line} {outcome(evaluation, one=True)}."
    if takers.empty:
        return f"{opening} No losses move to other lines, so the cost is that of dearer offers."
    here = "The line’s own loss hardly falls, and"
    if own < 0 and not unit.is_nil(own):
        here = f"The line loses {unit.amount(-own)} less, but the power goes round it, and"
    others = f"{takers.index[0]} loses" if len(takers) == 1 else "other lines lose"
    most = f", most of all {listed(list(takers.index[:2]))}" if len(takers) > 1 else ""
    return f"{opening} {here} {others} {unit.amount(takers.sum())} more{most}."


def head(view: View, ranking: Ranking) -> html.Div:
    untested = "This is not tested under other assumptions. To test one line, choose it under “Decide for”."
    title = f"As the case stands, {lower_first(headline(view, ranking))}"
    return answer(title, f"{where_losses_go(ranking)} {untested}".strip())


def alone(view: View, ranking: Ranking) -> html.Figure:
    evaluations, kinds = ranking.alone, view.case.lines["kind"]
    scale = Scale.of(each.saving for each in evaluations.values())
    takers = {line: _takers(line, each) for line, each in evaluations.items() if each.saving.sign < 0}
    takers = {line: moved for line, moved in takers.items() if not moved.empty}
    energy = annual.energy([moved.iloc[0] for moved in takers.values()])

    def row(line: str, evaluation: Evaluation) -> list[Any]:
        name = html.Span([swatch(KIND_COLOURS[kinds[line]]), line])
        moved = takers.get(line)
        goes = "" if moved is None else f"{moved.index[0]} {energy.number(moved.iloc[0], signed=True)}"
        return [name, scale.whole(evaluation, in_compare(view, evaluation)), *[goes] * bool(takers)]

    firm = [each.saving.sign for each in evaluations.values() if each.significant]
    saving, costing = (firm.count(sign) or "none" for sign in (1, -1))
    clearly = "clearly " * (len(firm) < len(evaluations))
    title = f"Alone, a factor {clearly}saves on {saving} of {len(evaluations)} lines, and costs on {costing}"
    return rows_table(
        "alone",
        title + limits_aside(evaluations.values()) if len(evaluations) > 1 else "The only line with losses",
        ["The case’s ", term("linear"), " factor on one line, and on no other: ", *_KINDS],
        [("Line", ""), ("Saving", scale.unit.name), *[("Losses move most to", energy.name)] * bool(takers)],
        (row(*each) for each in evaluations.items()),
        table_key(evaluations.values()),
    )


def cable_sets(view: View, ranking: Ranking) -> html.Figure | None:
    if len(ranking.sets) < 2:
        return None
    cables = max(map(len, ranking.sets))
    named = {listed(lines) if len(lines) < cables else "Every cable": x for lines, x in ranking.sets.items()}
    tried = f"Of all {2**cables - 1} sets" if cables <= MOST_CABLES else "Found one cable at a time"
    subtitle = f"{tried}, beside the set of every cable"
    return savings_table(view, "sets", "The best sets of cables", subtitle, "Linear factors on", named)


def order_headline(steps: dict[str, Evaluation]) -> str:
    evaluations = list(steps.values())
    size, peak = max(enumerate(evaluations, 1), key=lambda step: step[1].score)
    if peak.score <= 0:
        return f"Adding lines in the best order found never pays{limits_aside([peak])}"
    first = next(iter(steps)) if size == 1 else f"{'all' if size == len(steps) else 'the first'} {size} lines"
    title = f"Factors on {first} {outcome(peak.most_exact)}"
    return title + ", and adding the rest costs money" * (evaluations[-1].score < peak.score)


def order(view: View, steps: dict[str, Evaluation]) -> list[Any]:
    evaluations = list(steps.values())
    scale = Scale.of(each.most_exact.saving for each in evaluations)

    def adds(evaluation: Evaluation, before: Evaluation | None) -> ShownNumber:
        step = evaluation.beyond(before) if before else evaluation.most_exact
        words = marked(figure(step.score, step, scale.unit, signed=True), step)
        return ShownNumber(step.score * scale.unit.factor, words)

    rows: list[list[Any]] = [
        [f"{step}. {line}", adds(each, before), scale.whole(each.most_exact, in_compare(view, each))]
        for step, (line, each), before in zip(itertools.count(1), steps.items(), [None, *evaluations])
    ]
    glance = rows_at(view.case, Depth.GLANCE)
    chosen = "" if glance is None else f" The order is chosen on {count(days_of(view.case, glance), 'day')}."
    picture = order_figure(
        {line: each.score for line, each in steps.items()},
        view.case.lines["kind"].to_dict(),
        unit_of(*(x.saving for x in evaluations)),
        [row[1].content for row in rows],
    )
    subtitle = ["Each step adds the line that saves most, and is pale if it costs: ", *_KINDS]
    headings = [("Step", ""), ("Adds", scale.unit.name), ("Saving so far", scale.unit.name)]
    note = (signs_key(evaluations, bars=False) + chosen).strip()
    table = rows_table("steps", "Adding lines in turn", None, headings, rows, table_key(evaluations))
    return [
        chart("decide-order", order_headline(steps), subtitle, picture, note=note),
        html.Details([html.Summary("Each step"), table], className="decide-detail"),
    ]
