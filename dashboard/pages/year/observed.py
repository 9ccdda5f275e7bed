"""The model beside observed prices or flows, with its error and Table I from the observations."""

from __future__ import annotations

from typing import Any

import numpy as np
import pandas as pd
from dash import html

from dashboard.components import Column, Solved, Years, chart, link, ranges, sets, table
from dashboard.components.about import Subject, label
from dashboard.figures import theme
from dashboard.figures.annual import Unit, brief
from dashboard.figures.bars import Bars, bar_figure
from dashboard.figures.year import FLOW, OBSERVED_COLOUR, PRICE
from dashboard.figures.year.profiles import Profile, by_day, course_figure, duration_figure
from dashboard.pages.year import choices
from dashboard.pages.year.choices import LINE, OBSERVED, ZONE
from dashboard.pages.year.unpaid import observed_table
from dashboard.state import View
from model.results.statistics import unpaid
from model.results.statistics.errors import errors, overall, paired

CHARTS = ("year-course", "year-observed-duration")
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
    return choices.under_fields(case, choices.quantity_fields(view, OBSERVED, quantities), YEARS)


def _draw(solved: Solved) -> list[Any]:
    view, results = solved.view, solved.years["chosen"]
    case, period = view.case, choices.period_of(view)
    quantity, _, name = _chosen(view)
    if quantity == "price":
        ours, seen, unit = results.price, case.observed_prices, PRICE
        subject, sign = f"the price in {name}", ""
    else:
        ours, seen, unit = results.scheduled_flow, case.observed_flows, FLOW
        subject = f"the flow on {name}"
        sign = " Positive is from {} to {}.".format(*case.lines.loc[name, ["from", "to"]])
    missed, colour = errors(ours, seen, period), theme.scenario_colour(view.settings.scenario)
    model, observation = paired(ours, seen, name)
    drawn = [Profile("Model", colour, model), Profile("Observed", OBSERVED_COLOUR, observation)]
    if name in missed.index:
        row = missed.loc[name]
        headline = f"The model misses {subject} by about {brief(row['error'], unit)} on average"
        doubt = choices.mean_doubt(results, period.rows, np.abs(model - observation), unit) or _yardstick(
            row, unit
        )
        means = f"The model averages {unit.number(row['model'])}, reality {unit.amount(row['observed'])}"
    else:
        drawn = [Profile("Model", colour, ours[name].to_numpy())]
        headline, doubt, means = f"These days hold no observation of {subject}", "", "The model alone"
    hint = (
        "Daily means, which hide part of the miss. Click a day to see its hours."
        if by_day(period)
        else "Click an hour for its map."
    )
    links = unpaid.observed(case, period)
    hvdc = links[case.lines["kind"][links.index] == "hvdc"]
    caption = [*ranges.doubt(doubt), f"{choices.setting(view, period)}{sign} {hint}"]
    curves = f"Duration curves of {subject}, {choices.days_in_words(period)}, each sorted on its own."
    course = course_figure(case, drawn, period, unit, quantity.title())
    duration = duration_figure(case, drawn, period, unit, quantity.title())
    detail = [
        html.Div(_error_chart(missed, unit, colour) if len(missed) else None),
        chart(CHARTS[1], means, curves, duration, className="year-clickable"),
    ]
    return [
        chart(CHARTS[0], headline, caption, course, note=_LIMITS, className="lead year-heat year-clickable"),
        html.Div(detail, className="columns section"),
        choices.warnings([results], period),
        _error_table(missed, unit) if len(missed) else None,
        observed_table(case, hvdc if len(hvdc) else links),
    ]


def _yardstick(missed: pd.Series, unit: Unit) -> str:
    better = missed["flat_error"] < missed["error"]
    guess = (
        "But simply guessing the observed mean does better: it misses"
        if better
        else "Simply guessing the observed mean would miss"
    )
    return f"{guess} by {brief(missed['flat_error'], unit)}."


def _chosen(view: View) -> tuple[str, str, str]:
    """The quantity, and the kind and name of what it belongs to."""
    if view[OBSERVED] == "price" or not view.case.market_lines:
        return "price", "Zone", view[ZONE]
    return "flow", "Line", view[LINE]


def _label(view: View, ignore: tuple[str, ...]) -> str:
    quantity, kind, name = _chosen(view)
    subjects = Subject("Quantity", quantity, (*CHARTS, "year-errors")), Subject(kind, name, CHARTS)
    return label(view, ignore, *subjects, choices.days_of(view))


def _error_chart(missed: pd.DataFrame, unit: Unit, colour: str) -> html.Figure:
    ranked = missed["error"].sort_values(ascending=False)
    return chart(
        "year-errors",
        f"Over all {'zones' if unit is PRICE else 'lines'} the mean error is {unit.amount(overall(missed))}",
        f"Guessing each one's observed mean would miss by {unit.amount(overall(missed, 'flat_error'))}.",
        bar_figure([Bars("Mean absolute error", ranked, colour)], unit),
        height=f"max(var(--chart-height), {len(ranked) * 1.5 + 4}rem)",
    )


def _error_table(missed: pd.DataFrame, unit: Unit) -> html.Figure:
    key = (ZONE if unit is PRICE else LINE).name

    columns = [
        Column("name", key.capitalize(), show=lambda name: html.A(name, **sets(**{key: name}))),
        Column("steps", "Observations"),
        Column("model", "Model's mean", unit),
        Column("observed", "Observed mean", unit),
        Column("bias", "Bias", unit, signed=True),
        Column("error", "Mean error", unit),
        Column("rmse", "RMS error", unit),
        Column("flat_error", "Error of the mean alone", unit),
        Column("correlation", "Correlation", digits=2),
    ]
    worst = missed["error"].idxmax()
    title = f"The error is largest for {worst}: {unit.amount(missed.at[worst, 'error'])}"
    subtitle = "Step by step, wherever there is an observation. Bias is the model's mean less the observed."
    return table("year-errors-table", title, subtitle, missed, columns, className="section")


YEARS = Years("year-observed", choices.this_year, _draw, label=_label)
