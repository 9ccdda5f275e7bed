"""The model beside observed prices or flows, with its error and Table I from the observations."""

from __future__ import annotations

from typing import Any

import numpy as np
import pandas as pd
from dash import Dash, Output, html

from dashboard.components import Column, Solved, Years, chart, chart_outputs, link, table
from dashboard.components.about import Subject, label
from dashboard.components.study import shown
from dashboard.figures import theme
from dashboard.figures.annual import Unit
from dashboard.figures.year import FLOW, OBSERVED_COLOUR, PRICE
from dashboard.figures.year.bars import Bars, bar_figure
from dashboard.figures.year.profiles import Profile, by_day, course_figure, duration_figure
from dashboard.pages.year import choices
from dashboard.pages.year.choices import LINE, OBSERVED, ZONE
from dashboard.pages.year.unpaid import observed_table
from dashboard.services import Services
from dashboard.state import View
from model.explain.saving_words import limit_clause
from model.results.price_limits import PriceLimits
from model.results.statistics import unpaid
from model.results.statistics.errors import errors, overall, paired

YEARS = Years("year-observed", choices.this_year)
_CLICKABLE = ("year-course", "year-observed-duration")
_LIMITS = (
    "The model is no forecast: each offer has one cost all year, hydro has no reservoir, "
    "and cables have no ramp limit."
)


def layout(view: View) -> html.Div:
    case = view.case
    held = {"price": case.observed_prices, "flow": case.observed_flows}
    quantities = [name for name, series in held.items() if len(series.columns)]
    if case.kind.from_observed:
        reason = "Its reference gives back the observed prices and flows by construction."
        return choices.lead(f"A {case.kind.label} cannot be tested against what was observed", reason)
    if not quantities:
        remedy = [
            "Add a file of prices or flows from Nord Pool, ENTSO-E or Energinet on ",
            link("the data page", "/data"),
            ". This tab then draws them beside the model's, and gives the error by zone.",
        ]
        return choices.lead(f"{view.case_name} holds no observed prices or flows", remedy)
    fields = [*choices.quantity_fields(view, OBSERVED, quantities), choices.period_field(case)]
    detail = [html.Div(id="year-errors-place"), chart(_CLICKABLE[1], className="year-clickable")]
    body = YEARS.layout(
        chart(_CLICKABLE[0], className="lead year-heat year-clickable", note=_LIMITS),
        html.Div(detail, className="columns section"),
        html.Div(id="year-observed-tables"),
    )
    return html.Div([html.Div(fields, className="tab-fields"), body])


def register(app: Dash, services: Services) -> None:
    YEARS.register(app, services)
    choices.follow_clicks(app, *_CLICKABLE)

    @YEARS.draws(
        app,
        services,
        {
            "course": chart_outputs(_CLICKABLE[0]),
            "duration": chart_outputs(_CLICKABLE[1]),
            "errors": Output("year-errors-place", "children"),
            "tables": Output("year-observed-tables", "children"),
        },
        label=_label,
    )
    def draw(solved: Solved) -> dict[str, Any]:
        view, results = solved.view, solved.years["chosen"]
        case, period = view.case, choices.period_of(view)
        if _shows_prices(view):
            ours, seen, name, unit, title = results.price, case.observed_prices, view[ZONE], PRICE, "Price"
            subject, sign = f"the price in {name}", ""
        else:
            ours, seen, name, unit, title = (
                results.scheduled_flow,
                case.observed_flows,
                view[LINE],
                FLOW,
                "Flow",
            )
            subject = f"the flow on {name}"
            sign = " Positive is from {} to {}.".format(*case.lines.loc[name, ["from", "to"]])
        missed, colour = errors(ours, seen, period), theme.scenario_colour(view.settings.scenario)
        model, observation = paired(ours, seen, name)
        drawn = [Profile("Model", colour, model), Profile("Observed", OBSERVED_COLOUR, observation)]
        if name in missed.index:
            row = missed.loc[name]
            headline = f"The model misses {subject} by {unit.amount(row['error'])} on average"
            limits, misses = (
                PriceLimits.of(results).within(period.rows),
                np.abs(model - observation)[period.rows],
            )
            if limits.partial and np.isfinite(misses[~limits.hit]).any():
                headline += limit_clause(
                    limits, row["error"], float(np.nanmean(misses[~limits.hit])), unit, mean=True
                )
            means = f"The model averages {unit.number(row['model'])}, reality {unit.amount(row['observed'])}"
        else:
            drawn = [Profile("Model", colour, ours[name].to_numpy())]
            headline, means = f"These days hold no observation of {subject}", "The model alone"
        hint = (
            "Daily means. Click a day to see its hours." if by_day(period) else "Click an hour for its map."
        )
        links = unpaid.observed(case, period)
        hvdc = links[case.lines["kind"][links.index] == "hvdc"]
        tables = [
            _error_table(missed, unit, title) if len(missed) else None,
            observed_table(case, hvdc if len(hvdc) else links) if len(links) else None,
        ]
        caption = f"{choices.setting(view, period)}{sign} {hint}"
        curves = f"Duration curves of {subject}, {choices.days_in_words(period)}, each sorted on its own."
        sections = [html.Div(each, className="section") for each in tables if each is not None]
        return {
            "course": (headline, caption, course_figure(case, drawn, period, unit, title)),
            "duration": (means, curves, duration_figure(case, drawn, period, unit, title)),
            "errors": _error_chart(missed, unit, colour) if len(missed) else None,
            "tables": [choices.warnings([results], period), *sections],
        }


def _shows_prices(view: View) -> bool:
    return view[OBSERVED] == "price" or not view.case.market_lines


def _label(view: View, ignore: tuple[str, ...]) -> str:
    kind, name, quantity = (
        ("Zone", view[ZONE], "price") if _shows_prices(view) else ("Line", view[LINE], "flow")
    )
    subjects = Subject("Quantity", quantity, (*_CLICKABLE, "year-errors")), Subject(kind, name, _CLICKABLE)
    return label(view, ignore, *subjects, choices.days_of(view))


def _error_chart(missed: pd.DataFrame, unit: Unit, colour: str) -> html.Figure:
    labels = {name: theme.plain(name) for name in missed["error"].sort_values(ascending=False).index}
    return chart(
        "year-errors",
        f"Over all {'zones' if unit is PRICE else 'lines'} the mean error is {unit.amount(overall(missed))}",
        f"Guessing each one's observed mean would miss by {unit.amount(overall(missed, 'flat_error'))}.",
        bar_figure(labels, [Bars("Mean error", missed["error"], colour)], unit, "Mean absolute error"),
        height=f"max(var(--chart-height), {len(labels) * 1.5 + 4}rem)",
    )


def _error_table(missed: pd.DataFrame, unit: Unit, quantity: str) -> html.Figure:
    key = (ZONE if quantity == "Price" else LINE).name

    def opens(name: str) -> html.A:
        chosen: dict[str, Any] = {key: name}
        return link(name, **chosen)

    columns = [
        Column("name", key.capitalize(), show=opens),
        Column("steps", "Observations"),
        Column("model", "Model's mean", **shown(unit)),
        Column("observed", "Observed mean", **shown(unit)),
        Column("bias", "Bias", **shown(unit, signed=True)),
        Column("error", "Mean error", **shown(unit)),
        Column("rmse", "RMS error", **shown(unit)),
        Column("flat_error", "Error of the mean alone", **shown(unit)),
        Column("correlation", "Correlation", digits=2),
    ]
    worst = missed["error"].idxmax()
    title = f"The error is largest for {worst}: {unit.amount(missed.at[worst, 'error'])}"
    subtitle = "Step by step, wherever there is an observation. Bias is the model's mean less the observed."
    return table("year-errors-table", title, subtitle, missed.reset_index(), columns)
