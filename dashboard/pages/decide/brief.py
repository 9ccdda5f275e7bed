"""The first screen: what to do, how sure that is and who pays, beside one picture."""

from __future__ import annotations

from collections.abc import Iterable
from typing import Any

from dash import html

from dashboard.components import lead, link, ranges, term
from dashboard.components.caveats import caveats
from dashboard.pages.decide.robustness import design_label, verdict
from dashboard.pages.decide.rows import (
    DRIVEN,
    Scale,
    ShownNumber,
    figure,
    in_compare,
    marked,
    rows_table,
    signs_key,
)
from dashboard.state import View
from model.case.hours import period
from model.explain import saving_words
from model.results.assumptions import BASE
from model.results.caveats import against
from model.results.savings import Saving
from model.studies.decision import recommendation
from model.studies.decision.evaluation import Evaluation
from model.studies.decision.robustness import Evidence
from model.studies.design import lines_to_design

_MOST_LINKS = 6
HINT = html.Span(" Click a bar to open it in Compare.", className="off-memo")


def opening(view: View, headline: str, sentences: Iterable[str], warnings: Iterable[str] = ()) -> list[Any]:
    notes = ["The data are synthetic, so this is no finding about a real year."] * view.case.synthetic
    notes += filter(None, [recommendation.real_factor_caveat(view.case), *warnings])
    lines = [part for each in sentences for part in ranges.doubt(each)]
    return [lead(headline, lines, page="decide"), caveats(notes)]


def amount(evaluation: Evaluation) -> str:
    """With its sign, and as a headline gives it: an estimate whose error leaves its digit open is a range."""
    saving, error = evaluation.as_told
    if saving.exact:
        words = "−" * (saving.score < 0) + saving_words.size_of(saving) if saving.score else "0"
    else:
        words = saving_words.interval(saving.balanced, error)
    return marked(words, evaluation) + DRIVEN * saving.driven


def bar_cells(
    scale: Scale, evaluation: Evaluation, opens: dict[str, Any], dots: Iterable[tuple[float, str]] = ()
) -> list[ShownNumber | str]:
    """One bar with one number, and then both measures, which only saved files show."""
    saving, unit = evaluation.saving, scale.unit
    both = " to ".join(dict.fromkeys(figure(x, evaluation, unit) for x in saving_words.ends(saving)))
    bar = scale.bar(Saving(saving.balanced, saving.balanced), not evaluation.significant, dots)
    number = html.Span(amount(evaluation), className="decide-amount")
    content = html.A([bar, number], className="decide-saving", title="Open in Compare", **opens)
    return [ShownNumber(saving.balanced * unit.factor, content), marked(both, evaluation)]


def designs(view: View, evidence: Evidence) -> html.Figure:
    """Each design as the case stands, with a dot for each other assumption."""
    evaluations = [each for row in evidence.rows.values() for each in row.values()]
    scale, chosen = Scale.of(each.saving for each in evaluations), evidence.recommended()

    def row(design: str) -> list[Any]:
        dots = [
            (others[design].score, f"{amount(others[design])} {recommendation.condition(how)}")
            for how, others in evidence.rows.items()
            if how is not BASE
        ]
        own, name = evidence.own[design], design_label(design)
        cells = bar_cells(scale, own, in_compare(view, own), dots)
        return [html.B(name) if design == chosen else name, *cells, verdict(evidence, design)]

    key = ["A ", term("loss factor"), " makes the market pay for a line’s losses. A ", term("linear")]
    key += [" one charges a fixed share of the flow. A ", term("piecewise"), " one charges more as the line"]
    key += [" fills. ", term("HVDC"), " lines are the direct-current cables.", HINT]
    rings = "savings" if all(each.exact for each in evaluations) else "estimated savings"
    tests = [recommendation.condition(how) for how in evidence.rows if how is not BASE]
    numbered = "; ".join(f"({place})\N{NO-BREAK SPACE}{words}" for place, words in enumerate(tests, 1))
    dots = f" The rings are {rings} in other tests: {numbered}." * bool(tests)
    notes = [f"Against {against(view.case)}.{dots}", recommendation.untested(evidence, view.case)]
    unit = scale.unit.name
    return rows_table(
        "picture",
        f"What each design saves {period(view.case)}",
        key,
        [("Design", ""), ("Saving", unit), ("By both measures", unit), ("Under all assumptions", "")],
        map(row, sorted(evidence.own, key=lambda design: -evidence.own[design].score)),
        " ".join(filter(None, [*notes, signs_key(evidence.own.values())])),
    )


def aside(title: str, *children: Any, className: str = "") -> html.Div:
    return html.Div([html.H2(title, className="headline"), *children], className=f"decide-aside {className}")


def ways_on(view: View, line: str | None) -> html.Div:
    """Links to the answer for each cable, or for each line if there is no cable."""
    cables = lines_to_design(view.case, "hvdc")
    names = [name for name in cables or lines_to_design(view.case, "all") if name != line][:_MOST_LINKS]
    anew = dict.fromkeys(("show", "design", "gains"))
    links = [link(name, className="button", line=name, **anew) for name in names]
    links += [link("All lines", className="button", line=None, **anew)] * bool(line)
    title = "Decide for another" if line else f"Decide for one {'cable' if cables else 'line'}"
    return aside(title, html.Div(links, className="decide-buttons"), className="off-memo")
