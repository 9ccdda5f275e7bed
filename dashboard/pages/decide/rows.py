"""The tables of this page. A saving is a bar and a number in one cell, which opens it in Compare."""

from __future__ import annotations

import math
from collections.abc import Collection, Iterable, Mapping, Sequence
from dataclasses import dataclass, replace
from typing import Any

import pandas as pd
from dash import html

from dashboard.components import Column, ranges, sets, table
from dashboard.state import View
from model.explain import saving_words
from model.results.assumptions import Assumption
from model.results.savings import Saving
from model.studies.decision.evaluation import Evaluation
from model.words import Unit

ESTIMATE, DRIVEN = "≈", "†"


class ShownNumber(float):
    """A number to sort and save by, which brings what its cell shows."""

    content: Any

    def __new__(cls, value: float, content: Any) -> ShownNumber:
        cell = super().__new__(cls, value)
        cell.content = content
        return cell


def rows_table(
    id: str,
    headline: Any,
    subtitle: Any,
    headings: Sequence[tuple[Any, str]],
    rows: Iterable[Sequence[Any]],
    note: Any = None,
) -> html.Figure:
    """`headings` are words and a unit. A cell is a text, a component, a `ShownNumber` or None."""
    frame = pd.DataFrame(list(rows), columns=[str(place) for place in range(len(headings))], dtype=object)
    columns = [
        Column(
            str(place), words, unit, show=lambda cell: cell.content if isinstance(cell, ShownNumber) else cell
        )
        for place, (words, unit) in enumerate(headings)
    ]
    return table(f"decide-{id}", headline, subtitle, frame, columns, note=note)


def in_compare(
    view: View, evaluation: Evaluation, under: Assumption | None = None, **more: object
) -> dict[str, Any]:
    """Attributes that open the reference as A and the evaluation as B."""
    changes: dict[str, object] = {
        "tab": "year",
        "a_scenario": evaluation.reference,
        "b_scenario": evaluation.scenario,
    }
    changes |= {"scenario": None, "scope": None}
    if under and under.other_case:
        changes |= {"case": under.other_case.name, "change": under.what_if or None}
        changes |= dict.fromkeys(("routing", "coupling", "hour"))
    elif under:
        own = [each.text for each in view.case.changes[len(view.stored.changes) :]]
        changes |= {"change": ",".join(filter(None, [*own, under.what_if])) or None}
        changes |= {"routing": under.routing or view.settings.routing}
    return sets("/compare", **(changes | more))


def figure(meur: float, of: Evaluation, unit: Unit, *, signed: bool = False) -> str:
    """An amount without its unit. That of an estimate is rounded to the estimate's error."""
    digits = min(unit.digits, of.decimals - round(math.log10(unit.factor)))
    return replace(unit, digits=max(digits, 0)).number(round(meur, of.decimals), signed=signed)


def marked(words: str, of: Evaluation) -> str:
    return words if of.exact else f"{ESTIMATE}\N{THIN SPACE}{words}"


@dataclass(frozen=True)
class Scale:
    """Bars that share one axis."""

    low: float
    high: float
    unit: Unit

    @classmethod
    def of(cls, savings: Iterable[Saving]) -> Scale:
        known = list(savings)
        ends = [0.0, *(end for each in known for end in (each.low, each.high))]
        return cls(min(ends), max(ends), saving_words.unit_of(*known))

    def place(self, value: float) -> float:
        return 100 * (value - self.low) / (self.high - self.low) if self.high > self.low else 0.0

    def bar(self, saving: Saving, doubtful: bool, dots: Iterable[tuple[float, str]] = ()) -> html.Span:
        """Solid as far as both measures agree, and pale up to the further one. Dots have a hover text."""
        place = self.place

        def piece(end: float, kind: str) -> html.I | None:
            left, right = sorted((place(0), place(end)))
            style = {"left": f"{left:.1f}%", "width": f"{right - left:.1f}%"}
            kind += " doubtful" if doubtful else " gain" if end > 0 else " loss"
            return None if self.unit.is_nil(end) else html.I(className=kind.strip(), style=style)

        pale = [piece(end, "pale") for end in (min(saving.low, 0), max(saving.high, 0))]
        solid = piece(max(saving.low, 0) + min(saving.high, 0), "")
        marks = [html.B(title=words, style={"left": f"{place(value):.1f}%"}) for value, words in dots]
        return html.Span([*pale, solid, *marks], className="decide-bar", style={"--zero": f"{place(0):.1f}%"})

    def cell(self, saving: Saving, opens: dict[str, Any], of: Evaluation, title: str = "") -> ShownNumber:
        """`saving` is all or a part of `of`. It gets no colour if it may well have the other sign."""
        doubtful = not of.beyond_margin(saving)
        words = " to ".join(dict.fromkeys(figure(end, of, self.unit) for end in saving_words.ends(saving)))
        number = html.Span(marked(words, of) + DRIVEN * saving.driven, className="decide-amount")
        title = f"{title} Open in Compare.".strip()
        style = "decide-saving" + {1: " gain", -1: " loss", 0: ""}[0 if doubtful else saving.sign]
        content = html.A([self.bar(saving, doubtful), number], className=style, title=title, **opens)
        return ShownNumber(saving.balanced * self.unit.factor, content)

    def whole(self, evaluation: Evaluation, opens: dict[str, Any]) -> ShownNumber:
        saving, unit = evaluation.saving, self.unit
        error = evaluation.margin_meur
        margin = f" ± {unit.amount(error)} at 95%" if 0 < error < math.inf else ""
        settled, balanced = (figure(x, evaluation, unit) for x in (saving.settled, saving.balanced))
        title = f"Settled: {settled} {unit.name}. Balanced: {balanced} {unit.name}{margin}."
        if saving.driven and saving.limits and saving.limits.partial:
            without = saving_words.amount(saving.ordinary, saving_words.unit_of(saving.ordinary))
            title += f" Without the {saving_words.at_limits(saving.limits)}: {without}."
        return self.cell(saving, opens, evaluation, title)


def savings_table(
    view: View, id: str, headline: str, subtitle: str, heading: str, evaluations: Mapping[str, Evaluation]
) -> html.Figure:
    """A row for each, with its name under `heading`."""
    scale = Scale.of(each.saving for each in evaluations.values())
    rows = ([name, scale.whole(each, in_compare(view, each))] for name, each in evaluations.items())
    headings = [(heading, ""), ("Saving", scale.unit.name)]
    return rows_table(id, headline, subtitle, headings, rows, table_key(evaluations.values()))


def signs_key(evaluations: Iterable[Evaluation], *, bars: bool = True) -> str:
    """What the signs beside these evaluations' figures mean."""
    known, parts = list(evaluations), []
    if days := sorted({each.days for each in known if not each.exact}):
        some = " to ".join(dict.fromkeys(f"{each:,}" for each in (days[0], days[-1])))
        periods = {each.all_days for each in known if not each.exact}
        whole = f"of the {periods.pop():,} days" if len(periods) == 1 else "days of each case"
        parts.append(f"{ESTIMATE} Estimated from {some} {whole}.")
    if bars and not all(each.most_exact.significant for each in known):
        parts.append("A grey bar may be a saving or a loss: its 95% interval holds zero.")
    if any(each.saving.driven for each in known):
        parts.append(f"{DRIVEN} The highest or lowest prices that the market allows drive this figure.")
    return " ".join(parts)


def table_key(evaluations: Collection[Evaluation]) -> list[Any]:
    """`signs_key`, and what a range is if these figures have any."""
    return [*ranges.range_key(*(each.saving for each in evaluations)), " ", signs_key(evaluations)]


def answer(headline: Any, *sentences: Any) -> html.Div:
    """The head of a part."""
    return html.Div(
        [html.H2(headline, className="headline"), html.P(list(sentences), className="subtitle")],
        className="decide-answer",
    )


def waiting(words: str) -> html.P:
    return html.P(words, className="decide-waiting")
