"""The answer for one line: its saving under each assumption, against its size, and where the losses move."""

from __future__ import annotations

from dataclasses import replace
from typing import Any

from dash import html

from dashboard.components import chart, link, swatch, term
from dashboard.components.caveats import caveats
from dashboard.figures.decide import CURVE_COLOURS, size_figure
from dashboard.pages.decide import shares
from dashboard.pages.decide.asking import BESIDE
from dashboard.pages.decide.brief import HINT, bar_cells
from dashboard.pages.decide.rows import Scale, ShownNumber, in_compare, marked, rows_table, signs_key
from dashboard.pages.decide.sizes import RULES_KEY
from dashboard.state import View
from model.case.hours import period
from model.results.assumptions import Assumption
from model.results.caveats import against
from model.results.savings import Saving
from model.studies.decision import recommendation
from model.studies.decision.one_line import Proposal
from model.studies.decision.sizes import Sizes
from model.studies.design import lines_to_design
from model.words import count, energy, euros, listed, upper_first

_MOST_LINES = 6  # of those whose losses move


def _factor(proposal: Proposal) -> str:
    return f"{proposal.size:g}% on {proposal.line}" if proposal.size else f"no factor on {proposal.line}"


def _label(how: Assumption) -> str:
    words = recommendation.condition(how)
    if how.other_case and how.what_if:  # which follows the row of its replay
        words = f"there, {words.rpartition(', ')[2]}"
    return upper_first(words)


def assumptions(view: View, proposal: Proposal) -> html.Figure:
    evidence = proposal.evidence
    tried = {how: row[proposal.line] for how, row in evidence.rows.items()}
    scale = Scale.of(each.saving for each in tried.values())
    key = ["With this ", term("loss factor"), ", the market must buy that share of the power sent as losses."]
    notes = [f"Against {against(view.case)}.", signs_key(tried.values()), *evidence.left_out]
    notes += [recommendation.untested(evidence, view.case)]
    return rows_table(
        "picture",
        f"What {_factor(proposal)} saves {period(view.case)}, under each assumption",
        [*key * bool(proposal.size), HINT],
        [("Assumption", ""), ("Saving", scale.unit.name), ("By both measures", scale.unit.name)],
        ([_label(how), *bar_cells(scale, x, in_compare(view, x, how))] for how, x in tried.items()),
        " ".join(filter(None, notes)),
    )


def curve(view: View, proposal: Proposal, beside: Sizes | None) -> html.Figure:
    sizes, chosen = proposal.sizes, proposal.size
    curves = {"Alone": sizes.savings(chosen)}
    best = sizes.ranked[0]
    title = f"As the case stands, {f'{best:g}%' if best else 'no factor'} does best of the sizes tried"
    title += f", but {chosen:g}% is safer" * (chosen != best)
    key: list[Any] = [f"{RULES_KEY} "]
    sample = sizes.curve[chosen]
    days = f"The sizes are compared on {count(sample.days, 'day')}, so the small points are estimates. "
    note: list[Any] = [days * (not sample.exact)]
    if beside:
        added = {size: each.beyond(beside.curve[0]).score for size, each in beside.curve.items()}
        curves["Added to linear factors on all other lines"] = added
        key += [x for name, colour in zip(curves, CURVE_COLOURS, strict=True) for x in (swatch(colour), name)]
    elif len(lines_to_design(view.case, "all")) > 1:
        note.append(link("What if all other lines have factors too?", className="off-memo", show=BESIDE))
    unit = euros([5 * x for each in curves.values() for x in each.values()])  # M€ from 0.1, as in a sentence
    marks = {str(rule): size for rule, size in sizes.marks.items()}
    return chart("decide-size", title, key, size_figure(curves, marks, chosen, unit), note=note)


def moves(view: View, proposal: Proposal) -> html.Figure:
    line, own = proposal.line, proposal.evidence.own[proposal.line]
    moved, unit = own.moved_gwh, energy(own.moved_gwh)
    unit = unit if own.exact else replace(unit, digits=0)
    others = moved.drop(line)
    most = others[[not unit.is_nil(x) for x in others]].abs().nlargest(_MOST_LINES).index
    changes = {line: moved[line], **others[most].sort_values(ascending=False)}
    if len(others) > len(most):
        changes["The other lines"] = others.drop(most).sum()
    if len(others):
        changes["All lines"] = moved.sum()
    scale = Scale(min(0, *changes.values()), max(0, *changes.values()), unit)

    def cell(change: float) -> ShownNumber:
        number = html.Span(marked(unit.number(change, signed=True), own), className="decide-amount")
        bar = scale.bar(Saving(change, change), doubtful=False)
        return ShownNumber(change * unit.factor, html.Span([bar, number], className="decide-saving"))

    def trend(change: float) -> str:
        return "stay as they are" if unit.is_nil(change) else "rise" if change > 0 else "fall"

    takers = [name for name in changes if name in most and changes[name] > 0][:2]
    title = f"Losses {trend(moved[line])} on {line}" + f", and rise most on {listed(takers)}" * bool(takers)
    return rows_table(
        "moves",
        title,
        f"As the case stands, with {_factor(proposal)}. Over all lines, losses {trend(moved.sum())}.",
        [("Line", ""), (f"Change in losses {period(view.case)}", unit.name)],
        ([name, cell(change)] for name, change in changes.items()),
        "" if own.exact else signs_key([own], bars=False),
    )


def details(view: View, proposal: Proposal, beside: Sizes | None) -> list[Any]:
    halves = [html.Div(curve(view, proposal, beside)), html.Div(moves(view, proposal))]
    parts = [html.Div(halves, className="section columns"), caveats(proposal.shares.warnings)]
    if not proposal.shares.outdated:
        gains = shares.part(view, proposal.shares, f"{_factor(proposal)}, as the case stands")
        parts.append(html.Div(gains, className="section decide-second-page"))
    return parts
