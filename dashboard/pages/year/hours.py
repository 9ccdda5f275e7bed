"""One price, flow or loss in every hour: its heat map, its duration curve and its months."""

from __future__ import annotations

from collections.abc import Mapping
from datetime import date
from typing import Any

import numpy as np
import pandas as pd
from dash import html

from dashboard.components import Column, Solved, Years, chart, link, ranges, table, term
from dashboard.components.about import Subject, label
from dashboard.figures import theme
from dashboard.figures.annual import brief
from dashboard.figures.year import FLOW, LOSS, PRICE
from dashboard.figures.year.heat import colour_range, heat_map, off_the_scale
from dashboard.figures.year.profiles import Months, Profile, duration_figure, monthly_figure
from dashboard.pages.year import choices
from dashboard.pages.year.choices import LINE, LINES, SHOW, ZONE
from dashboard.state import Side, View
from model.arrays import Floats
from model.case.scenario import Treatment, reference_of
from model.errors import NordlossError
from model.results.assumptions import SLOPES, routing_matters
from model.results.breakdown import months_of
from model.results.caveats import against
from model.results.comparison import alike
from model.results.results import Results
from model.results.savings import Varied
from model.results.statistics import profiles
from model.results.statistics.calendar import Period, clock_changes, local_dates
from model.words import Unit, energy, euros

_UNITS = {"price": PRICE, "flow": FLOW, "loss": LOSS}
_ROUTED = "It depends on the paths that power is assumed to take over lines without a loss factor."
CHARTS = ("year-heat", "year-duration", "year-months")


def layout(view: View) -> html.Div:
    quantities = _UNITS if view.case.market_lines else ["price"]
    return choices.under_fields(view.case, choices.quantity_fields(view, SHOW, quantities), YEARS)


def _draw(solved: Solved) -> list[Any]:
    years, view = solved.years, solved.view
    case, period, quantity = view.case, choices.period_of(view), view[SHOW]
    drawn, unit = _profiles(view, years), _UNITS[quantity]
    values = drawn[-1].values
    if np.isnan(values[period.rows]).all():
        raise NordlossError(
            f"These days hold no observed price of {view[ZONE]}. Choose others, or another zone."
        )
    headline, doubt = _opening(view, years["chosen"], values, period)
    key = f"{choices.setting(view, period)}{_key(view, values, period)} Click an hour to open it on the map."
    heat = chart(
        "year-heat",
        headline,
        [*ranges.doubt(doubt), key],
        heat_map(case, values, period, quantity, unit),
        note=_heat_note(view, values, period),
        className="lead year-heat year-clickable",
    )
    duration = chart(
        "year-duration",
        _range_headline(quantity, values[period.rows], unit),
        f"{_shown(view, period)} Duration curve: every hour, from the highest to the lowest.",
        duration_figure(case, drawn, period, unit, quantity.capitalize()),
        className="year-clickable",
    )
    return [
        heat,
        choices.warnings([years["chosen"]], period),
        html.Div([duration, _months(view, drawn, period, years["chosen"])], className="columns section"),
        _monthly_table(view, years, solved.varied, period),
    ]


def _with_reference(view: View) -> dict[str, Side]:
    return {"chosen": view.side, "reference": view.side.but(scenario=reference_of(view.case))}


def _label(view: View, ignore: tuple[str, ...]) -> str:
    return label(view, ignore, _subject(view), choices.days_of(view))


def _subject(view: View) -> Subject:
    kind, name = {
        "price": ("Zone", view[ZONE]),
        "flow": ("Line", view[LINE]),
        "loss": ("Lines", choices.loss_choices(view.case).get(view[LINES], view[LINES])),
    }[view[SHOW]]
    return Subject(kind, name, CHARTS, f"{view[SHOW]} {name}")


def _shown(view: View, period: Period) -> str:
    return f"{_subject(view).words}, {choices.days_in_words(period)}."


def _values(view: View, results: Results) -> Floats:
    if view[SHOW] == "price":
        return results.price[view[ZONE]].to_numpy()
    if view[SHOW] == "flow":
        return results.flow[view[LINE]].to_numpy()
    return profiles.loss_on(results, view[LINES])


def _profiles(view: View, years: Mapping[str, Results]) -> list[Profile]:
    """The reference, if it is another scenario, and then the chosen one."""
    by_scenario = {each.settings.scenario: each for each in alike(years["reference"], years["chosen"])}
    return [
        Profile(theme.scenario_label(scenario), theme.scenario_colour(scenario), _values(view, results))
        for scenario, results in by_scenario.items()
    ]


def _ends(view: View) -> tuple[str, str]:
    line = view.case.lines.loc[view[LINE]]
    return line["from"], line["to"]


def _key(view: View, values: Floats, period: Period) -> str:
    """What the heat map's sign or odd colours mean."""
    if view[SHOW] == "flow":
        return " Positive is from {} to {}.".format(*_ends(view))
    ends = off_the_scale(values[period.rows], view.case.price_cap, view.case.price_floor)
    colours = {"cap": "Purple", "floor": "Dark green"}
    return "".join(f" {colours[end]} is at or near the {end}." for end in ends if view[SHOW] == "price")


def _opening(view: View, results: Results, values: Floats, period: Period) -> tuple[str, str]:
    """The headline, and the doubt."""
    part = values[period.rows]
    if view[SHOW] == "price":
        low, high = (brief(end(part), PRICE) for end in (np.nanmin, np.nanmax))
        spread = f"But single hours range from {low.split()[0]} to {high}." * (low != high)
        doubt = choices.mean_doubt(results, period.rows, values, PRICE) or spread
        return f"The price in {view[ZONE]} averages about {brief(float(np.nanmean(part)), PRICE)}", doubt
    treatments = results.settings.scenario.treatments(view.case)
    routed = _ROUTED * (Treatment.NONE in treatments.values() and routing_matters(view.case))
    if view[SHOW] == "flow":
        (start, end), (forward, backward) = _ends(view), profiles.direction_shares(values, period)
        if not forward and not backward:
            return f"{view[LINE]} stands idle", routed
        if backward > forward:
            start, end, forward, backward = end, start, backward, forward
        back = f"It runs back in {backward:.0%}. {routed}"
        return f"{view[LINE]} runs from {start} to {end} in {forward:.0%} of the hours", back
    lost, name = profiles.energy_gwh(view.case, values, period), view[LINES]
    group = {"all": "The lines lose", "hvdc": "The HVDC lines lose", "ac": "The AC lines lose"}
    subject = f"{name} loses" if name in view.case.market_lines else group[name]
    total = f"That makes {brief(lost, energy(lost))}. {routed}"
    return f"{subject} about {brief(part.mean(), LOSS)} on average", total


def _range_headline(quantity: str, values: Floats, unit: Unit) -> str:
    low, high = np.nanmin(values), np.nanmax(values)
    if unit.is_nil(high - low):
        return f"The {quantity} is always {unit.amount(high)}"
    return f"The {quantity} ranges from {unit.number(low)} to {unit.amount(high)}"


def _heat_note(view: View, values: Floats, period: Period) -> str:
    case, part, sentences = view.case, values[period.rows], []
    low, high = colour_range(part, view[SHOW], case.price_cap, case.price_floor)
    if np.nanmin(part) < low - 0.005 or np.nanmax(part) > high + 0.005:
        sentences.append("The highest and lowest 1% of prices take the colours at the ends of the scale.")
    if view[SHOW] == "price" and low < 0:
        sentences.append("Prices below zero are green.")
    if np.isnan(part).any():
        sentences.append("Hours with no observed price are blank.")
    shifts = clock_changes(case, period)
    if any(shift > 0 for shift in shifts):
        sentences.append("The hour that the clocks skip is blank.")
    if any(shift < 0 for shift in shifts):
        sentences.append("The hour that the clocks repeat is split in two.")
    return " ".join([f"Times are those of {case.timezone}.", *sentences])


def _months(view: View, drawn: list[Profile], period: Period, results: Results) -> html.Figure:
    case, alone = view.case, period.first.replace(day=1) == period.last.replace(day=1)
    if view[SHOW] == "price":
        series = [
            Months(p.name, p.colour, profiles.by_date(case, p.values, period, "M").mean()) for p in drawn
        ]
        unit, (month, top) = PRICE, _highest(series[-1].values, period)
        rows = np.arange(len(case.times))[period.rows]
        inside = rows[local_dates(case, period, "M") == series[-1].values.idxmax()]
        title = f"{month} {'averages' if alone else 'is dearest, at'} {PRICE.amount(top)}"
        doubt = choices.mean_doubt(results, inside, drawn[-1].values, PRICE)
        quantity, key = "Mean price", doubt or "Mean price by month."
    elif view[SHOW] == "loss":
        series = [Months(p.name, p.colour, profiles.monthly_energy(case, p.values, period)) for p in drawn]
        unit, (month, top) = energy(series[-1].values), _highest(series[-1].values, period)
        title = f"{'Lost' if alone else 'Most is lost'} in {month}: {unit.amount(top)}"
        quantity, key = "Losses", "Physical losses by month."
    else:
        (start, end), series = _ends(view), []
        for p in drawn:
            forward = profiles.monthly_energy(case, p.values.clip(min=0), period)
            backward = profiles.monthly_energy(case, p.values.clip(max=0), period)
            series += [
                Months(p.name, p.colour, forward, f", {start} to {end}"),
                Months(p.name, p.colour, backward, f", {end} to {start}"),
            ]
        unit, (month, top) = energy(forward - backward), _highest(forward - backward, period)
        title = f"{'Carried' if alone else 'Most is carried'} in {month}: {unit.amount(top)}"
        quantity, key = "Energy", f"Upward from {start} to {end}, downward the other way."
    subtitle = f"{_shown(view, period)} {key}" + " Click a month to see it alone." * (not alone)
    bars = monthly_figure(series, period, unit, quantity)
    return chart("year-months", title, subtitle, bars, className="year-clickable")


def _days_in(month: pd.Timestamp, period: Period) -> tuple[date, date]:
    return max(month.date(), period.first), min((month + pd.offsets.MonthEnd()).date(), period.last)


def _month_name(month: pd.Timestamp, period: Period) -> str:
    """With its days, unless the period holds them all."""
    first, last = _days_in(month, period)
    days = f"{first.day} " if first == last else f"{first.day}–{last.day} "
    whole = last.day - first.day + 1 == month.days_in_month
    return days * (not whole) + (f"{month:%B}" if period.first.year == period.last.year else f"{month:%B %Y}")


def _highest(months: pd.Series, period: Period) -> tuple[str, float]:
    return _month_name(months.idxmax(), period), months.max()


def _monthly_table(view: View, years: Mapping[str, Results], others: Varied, period: Period) -> html.Figure:
    chosen, reference = alike(years["chosen"], years["reference"])
    months = months_of(chosen, reference, period.rows)
    total = months.sum()
    spans: dict[str, dict[str, Any]] = {
        _month_name(month, period): dict(zip(("from", "to"), _days_in(month, period), strict=True))
        for month in months.index
    }
    frame = pd.concat([months, total.to_frame().T], ignore_index=True).assign(month=[*spans, "Total"])
    measure = view.case.kind.cost
    frame["settled_cost_meur"] *= measure.sign
    lost = total["hvdc_loss_gwh"] + total["ac_loss_gwh"]
    losses, savings = energy(lost), euros(total[["settled_saving_meur", "balanced_saving_meur"]])
    columns = [
        Column("month", "Month", show=lambda name: link(name, **spans[name]) if name in spans else name),
        Column("hours", "Hours", show=lambda hours: f"{hours:,g}"),
        *[Column("load_gwh", "Load", energy(total["load_gwh"]))] * view.case.kind.has_plants,
        Column("hvdc_loss_gwh", "HVDC losses", losses),
        Column("ac_loss_gwh", "AC losses", losses),
        Column("settled_cost_meur", term(measure.term, measure.label), euros(total["settled_cost_meur"])),
    ]
    hours = "one hour" if total["hours"] == 1 else f"these {total['hours']:,g} hours"
    title = f"In {hours} the market's lines lose {losses.amount(lost)}"
    subtitle = f"Monthly totals of the whole market, {choices.days_in_words(period)}."
    if view.settings.scenario != reference_of(view.case):
        subtitle += f" Savings are against {against(view.case)}."
        columns += [
            Column("settled_saving_meur", term("settled saving", "Settled saving"), savings),
            Column("balanced_saving_meur", term("balanced saving", "Balanced saving"), savings),
        ]
        for how, other in others.items():
            by_month = months_of(other["chosen"], other["reference"], period.rows)["balanced_saving_meur"]
            frame[how.key] = [*by_month, by_month.sum()]
            columns.append(Column(how.key, f"Balanced, {how.phrase}", savings))
        if months["at_price_limit"].any():
            columns += [
                Column("at_price_limit", "At a price limit", "hours", show=lambda hours: f"{hours:,g}"),
                Column("ordinary_saving_meur", "Balanced, without them", savings),
            ]
    return table("year-monthly-table", title, subtitle, frame, columns, className="section")


YEARS = Years("year-hours", _with_reference, _draw, assumptions=SLOPES, label=_label)
