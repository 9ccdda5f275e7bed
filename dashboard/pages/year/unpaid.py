"""Hours in which a link's ends have one price, so that no rent covers its losses."""

from __future__ import annotations

from typing import Any, NamedTuple

import pandas as pd
from dash import html

from dashboard.components import Column, Solved, Years, chart, choice, field, ranges, table, term
from dashboard.components.about import Subject, label
from dashboard.figures import theme
from dashboard.figures.annual import brief
from dashboard.figures.bars import Bars, bar_figure, height
from dashboard.figures.year import OBSERVED_COLOUR, PERCENT
from dashboard.pages.year import choices
from dashboard.pages.year.choices import KIND
from dashboard.state import View
from model.case.case import Case
from model.explain.saving_words import limit_doubt, rounded
from model.results.price_limits import PriceLimits
from model.results.statistics import unpaid
from model.words import Unit, energy, euros, listed

_KINDS = {"hvdc": "HVDC", "ac": "AC"}
_METHOD = (
    "Prices count as equal within half a cent. Physical losses, stand-by included, are valued at that price."
)


def layout(view: View) -> html.Div:
    kinds = field("Lines", choice(KIND.name, "Kind of line", _KINDS, KIND.default(view.stored)))
    both = view.case.lines["kind"].nunique() > 1 or KIND.name in view.url["query"]
    return choices.under_fields(view.case, [kinds] * both, YEARS)


def _label(view: View, ignore: tuple[str, ...]) -> str:
    return label(view, ignore, Subject("Lines", _KINDS[view[KIND]]), choices.days_of(view))


def _draw(solved: Solved) -> list[Any]:
    years, view = solved.years, solved.view
    case, period, kind = view.case, choices.period_of(view), view[KIND]
    ours, seen = (
        rows[case.lines["kind"][rows.index] == kind]
        for rows in (unpaid.modelled(years["chosen"], period), unpaid.observed(case, period))
    )
    if ours.empty and seen.empty:
        reason = "This tab needs a line with a price at both ends."
        return [choices.lead(f"The market has no {_KINDS[kind]} line", reason)]
    subtitle = [
        "With one price at both ends a line earns no ",
        term("rent"),
        f", yet its losses must be paid for. {choices.setting(view, period)}",
    ]
    headline = f"Only the observations cover these {_KINDS[kind]} lines"
    if len(ours):
        limits, cost = PriceLimits.of(years["chosen"]), ours["cost"].sum()
        without = unpaid.modelled(years["chosen"], period, ~limits.hit)["cost"].reindex(ours.index).sum()
        worth = f"about {'−' * int(cost < 0)}{rounded(cost)}"
        headline = f"{_KINDS[kind]} lines lose power worth {worth} in hours when they earn nothing"
        if not ours["share"].any():
            headline = f"No {_KINDS[kind]} line ever has one price at both ends"
        subtitle = [*ranges.doubt(limit_doubt(limits.within(period.rows), cost, without)), *subtitle]
    colour = theme.scenario_colour(view.settings.scenario)
    return [
        choices.lead(headline, subtitle),
        choices.warnings(years.values(), period),
        charts([LossSource(case.kind.source, ours, colour), LossSource("Observed", seen, OBSERVED_COLOUR)]),
        _table("model", "In the model, prices", _METHOD, case, ours),
        observed_table(case, seen),
    ]


class LossSource(NamedTuple):
    name: str
    rows: pd.DataFrame  # with `share` and `cost`, by line
    colour: str
    published: bool = False


def charts(sources: list[LossSource]) -> html.Div:
    """The first source is the model."""
    ours, sources, note = sources[0].rows, [source for source in sources if len(source.rows)], None
    lines = dict.fromkeys(line for each in sources for line in each.rows.index)
    if len(ours) and (outside := [line for line in lines if line not in ours.index]):
        note = html.P(
            f"The model has no bar for {listed(outside)}: it sets no price there.", className="note"
        )
    first, unit = sources[0][1], euros([cost for _, rows, _, _ in sources for cost in rows["cost"]])
    share, cost = (
        [Bars(name, rows[key], colour, theirs, fewer_digits=theirs) for name, rows, colour, theirs in sources]
        for key in ("share", "cost")
    )
    often, dear = first["share"].idxmax(), first["cost"].fillna(0).idxmax()
    whose = " in the model" if len(ours) and len(sources) > 1 else ""
    most_often = f"Equal prices most often on {often}: {first['share'].max():.1%} of the hours{whose}"
    dearest = f"{brief(first['cost'].sum(), unit)} in all, and most on {dear}{whose}"
    shares = bar_figure(share, PERCENT, "Hours with no price difference")
    if shares["layout"]["xaxis"]["range"][1] > 100:  # the room for the values needs no tick at 120%
        shares["layout"]["xaxis"]["tickvals"] = list(range(0, 101, 25))
    costs = bar_figure(cost, unit, "Cost of the losses at equal prices")
    parts = {
        "year-uncovered": (dearest if first["cost"].any() else "No cost to show", None, costs),
        "year-equal": (most_often if first["share"].any() else "Prices always differ", None, shares),
    }
    pair = [chart(id, *each, height=height(len(lines), len(share))) for id, each in parts.items()]
    return html.Div([html.Div(pair, className="columns tab-pair"), note])


def _table(
    id: str,
    prices: str,
    subtitle: str,
    case: Case,
    rows: pd.DataFrame,
    *more: Column,
    note: str | None = None,
) -> html.Figure | None:
    if rows.empty:
        return None
    ends = [" – ".join(case.lines.loc[line, ["from", "to"]]) for line in rows.index]
    frame = rows.assign(ends=ends).reset_index()
    if len(rows) > 1 and rows["cost"].notna().all():
        frame.loc[len(frame)] = {"line": "Total", "ends": "", **rows[["loss_gwh", "cost"]].sum()}
    columns = [
        Column("line", "Line"),
        Column("ends", "Between"),
        Column("share", "No price difference", Unit("% of hours", 100, 1)),
        Column("loss_gwh", "Lost in those hours", energy(frame["loss_gwh"])),
        Column("cost", "Cost of those losses", euros(frame["cost"])),
        *more,
    ]
    low, high = f"{rows['share'].min():.1%}", f"{rows['share'].max():.1%}"
    title = f"{prices} are equal in {low if low == high else f'{low} to {high}'} of the hours"
    return table(f"year-unpaid-{id}", title, subtitle, frame, columns, note=note, className="section")


def observed_table(case: Case, rows: pd.DataFrame) -> html.Figure | None:
    """`rows` are from `unpaid.observed`."""
    hours = Column("hours", "With both prices", "hours"), Column("flow_hours", "With a flow too", "hours")
    note = "Losses follow from the observed flow, or the fixed exchange, so hours without one are left out."
    subtitle = f"From this case's observations. {_METHOD}"
    return _table("observed", "Observed prices", subtitle, case, rows, *hours, note=note)


YEARS = Years("year-unpaid", choices.this_year, _draw, label=_label)
