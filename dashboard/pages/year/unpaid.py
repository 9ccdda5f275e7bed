"""The paper's Table I: hours in which a link's ends have one price, so that no rent covers its losses."""

from __future__ import annotations

from typing import Any

import pandas as pd
from dash import Dash, Output, html

from dashboard.components import Column, Years, chart, choice, field, table, term
from dashboard.components.study import shown, warnings
from dashboard.figures import theme
from dashboard.figures.year import OBSERVED_COLOUR, PERCENT, energy, money
from dashboard.figures.year.bars import Bars, bar_figure, height
from dashboard.pages.year import choices
from dashboard.pages.year.choices import KIND, percent
from dashboard.services import Services
from dashboard.state import Url, View
from model.case.case import Case
from model.results import paper
from model.results.statistics import unpaid
from model.results.statistics.calendar import Period
from model.words import listed

YEARS = Years("year-unpaid", choices.this_year)
_KINDS = {"hvdc": "HVDC", "ac": "AC"}
_SWAPPED = "Going by Nord Pool's prices, the paper's 2017 shares of EstLink and Fenno-Skan are swapped."
_METHOD = (
    "Prices count as equal within half a cent. Physical losses, stand-by included, are valued at that price."
)


def layout(view: View) -> html.Div:
    kinds = field("Lines", choice(KIND.name, "Kind of line", _KINDS, KIND.default(view.case)))
    fields = html.Div([kinds, choices.period_field(view.case)], className="tab-fields")
    return html.Div([fields, YEARS.layout(html.Div(id="year-unpaid-body"))])


def register(app: Dash, services: Services) -> None:
    YEARS.register(app, services)

    @app.callback(Output("year-unpaid-body", "children"), YEARS.ready)
    def draw(url: Url) -> list[Any]:
        years = YEARS.results(services, url)
        view = services.view(url)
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
        tables = [
            _model_table(case, ours) if len(ours) else None,
            observed_table(case, seen) if len(seen) else None,
            _paper_table() if _has_the_papers_links(view) else None,
        ]
        return [
            choices.lead(_headline(ours if len(ours) else seen, kind, modelled=len(ours) > 0), subtitle),
            _charts(view, period, ours, seen),
            warnings(years),
            *(html.Div(each, className="section") for each in tables if each is not None),
        ]


def _headline(rows: pd.DataFrame, kind: str, *, modelled: bool) -> str:
    if not modelled:
        return f"Only the observations cover these {_KINDS[kind]} lines"
    if not rows["share"].any():
        return f"No {_KINDS[kind]} line ever has one price at both ends"
    cost = rows["cost"].sum()
    return f"{_KINDS[kind]} losses worth {money(cost).amount(cost)} fall in hours with no price difference"


def _has_the_papers_links(view: View) -> bool:
    return view[KIND] == "hvdc" and set(paper.TABLE_I[2017]) <= set(view.case.lines.index)


def _published(year: int) -> pd.DataFrame:
    rows = {line: (each.share, each.cost_meur * 1e6) for line, each in paper.TABLE_I[year].items()}
    return pd.DataFrame.from_dict(rows, orient="index", columns=["share", "cost"])


def _charts(view: View, period: Period, ours: pd.DataFrame, seen: pd.DataFrame) -> html.Div:
    sources = [("Model", ours, theme.scenario_colour(view.settings.scenario), False)]
    sources.append(("Observed", seen, OBSERVED_COLOUR, False))
    year, real = period.first.year, _has_the_papers_links(view) and not view.case.synthetic
    notes, unchanged = [], view.case.fingerprint == view.stored.fingerprint
    if real and unchanged and year in paper.TABLE_I and (period.last.year, period.days) == (year, 365):
        notes += [_SWAPPED] if year == 2017 else []
        sources.append((f"The paper's, observed in {year}", _published(year), theme.MUTED, True))
    sources = [source for source in sources if len(source[1])]
    labels = {line: theme.plain(line) for _, rows, _, _ in sources for line in rows.index}
    if len(ours) and (outside := [line for line in labels if line not in ours.index]):
        notes.insert(0, f"The model has no bar for {listed(outside)}: it sets no price outside the market.")
    first, unit = sources[0][1], money([cost for _, rows, _, _ in sources for cost in rows["cost"]])
    share, cost = (
        [Bars(name, rows[key], colour, theirs, fewer_digits=theirs) for name, rows, colour, theirs in sources]
        for key in ("share", "cost")
    )
    often, dear, size = (
        first["share"].idxmax(),
        first["cost"].fillna(0).idxmax(),
        height(len(labels), len(share)),
    )
    whose = " in the model" if len(ours) and len(sources) > 1 else ""
    most_often = f"Most often on {often}: {percent(first['share'].max(), 1)} of the hours{whose}"
    dearest = f"Dearest on {dear}: {unit.amount(first['cost'].fillna(0).max())}{whose}"
    shares = bar_figure(labels, share, PERCENT, "Hours with no price difference")
    if shares["layout"]["xaxis"]["range"][1] > 100:  # the room for the values needs no tick at 120%
        shares["layout"]["xaxis"]["tickvals"] = list(range(0, 101, 25))
    charts = [
        chart(
            "year-equal",
            most_often if first["share"].any() else "Prices always differ",
            None,
            shares,
            height=size,
        ),
        chart(
            "year-uncovered",
            dearest if first["cost"].any() else "No cost to show",
            None,
            bar_figure(labels, cost, unit, "Cost of the losses in those hours"),
            height=size,
        ),
    ]
    note = html.P(" ".join(notes), className="note") if notes else None
    return html.Div([html.Div(charts, className="columns tab-pair"), note])


def _frame(case: Case, rows: pd.DataFrame) -> tuple[pd.DataFrame, list[Column]]:
    ends = [" – ".join(case.lines.loc[line, ["from", "to"]]) for line in rows.index]
    frame = rows.assign(ends=ends).reset_index()
    if len(rows) > 1 and rows["cost"].notna().all():
        frame.loc[len(frame)] = {"line": "Total", "ends": "", **rows[["loss_mwh", "cost"]].sum()}
    return frame, [
        Column("line", "Line"),
        Column("ends", "Between"),
        Column("share", "No price difference", "% of hours", show=PERCENT.number),
        Column("loss_mwh", "Lost in those hours", **shown(energy(frame["loss_mwh"]))),
        Column("cost", "Cost of those losses", **shown(money(frame["cost"]))),
    ]


def _span(rows: pd.DataFrame) -> str:
    low, high = percent(rows["share"].min(), 1), percent(rows["share"].max(), 1)
    return f"{low if low == high else f'{low} to {high}'} of the hours"


def _model_table(case: Case, rows: pd.DataFrame) -> html.Figure:
    title = f"In the model, prices are equal in {_span(rows)}"
    return table("year-unpaid-model", title, _METHOD, *_frame(case, rows))


def observed_table(case: Case, rows: pd.DataFrame) -> html.Figure:
    """`rows` are from `unpaid.observed`."""
    frame, columns = _frame(case, rows)
    columns += [
        Column("hours", "With both prices", "hours"),
        Column("flow_hours", "With a flow too", "hours"),
    ]
    note = "Losses follow from the observed flow, or the fixed exchange, so hours without one are left out."
    title = f"Observed prices are equal in {_span(rows)}"
    subtitle = f"The paper's Table I, computed from this case's observations. {_METHOD}"
    return table("year-unpaid-observed", title, subtitle, frame, columns, note=note)


def _paper_table() -> html.Figure:
    years = {year: _published(year) for year in paper.TABLE_I}
    frame = pd.concat([rows.add_suffix(f"_{year}") for year, rows in years.items()], axis=1)
    columns = [Column("line", "Line")]
    for year in years:
        columns += [
            Column(
                f"share_{year}", f"No price difference, {year}", "% of hours", show=lambda s: f"{100 * s:.0f}"
            ),
            Column(f"cost_{year}", f"Cost of losses, {year}", "M€", show=lambda cost: f"{cost / 1e6:.1f}"),
        ]
    return table(
        "year-unpaid-paper",
        "The paper's Table I, as published",
        "Its figures for the real market, which had no loss factors on these links.",
        frame.rename_axis("line").reset_index(),
        columns,
        note=_SWAPPED,
    )
