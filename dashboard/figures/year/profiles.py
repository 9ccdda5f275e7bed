"""A quantity through a period: sorted, in order of time, and by month."""

from __future__ import annotations

from collections.abc import Sequence
from dataclasses import dataclass
from typing import Any

import numpy as np
import pandas as pd

from dashboard.figures import theme
from dashboard.figures.theme import Figure, axis, figure, rounded
from dashboard.figures.year import OBSERVED_COLOUR
from dashboard.figures.year.heat import date_axis
from model.arrays import Floats
from model.case.case import Case
from model.results.statistics.calendar import Period
from model.results.statistics.profiles import by_date, duration_curve
from model.words import Unit

_MOST_STEPS = 1500  # about a chart's width in pixels


@dataclass(frozen=True)
class Profile:
    """A value for every step of a case. `name` is plain text."""

    name: str
    colour: str
    values: Floats


def _line(profile: Profile, unit: Unit, where: str) -> dict[str, Any]:
    name = theme.plain(profile.name)
    return {
        "type": "scatter",
        "name": name,
        "line": {"color": profile.colour, "width": 1.4 if profile.colour == OBSERVED_COLOUR else 2},
        "marker": {"size": 5},
        "hovertemplate": f"{name}<br><b>%{{y:,.{unit.digits}f}} {unit.name}</b><br>{where}<extra></extra>",
    }


def duration_figure(
    case: Case, profiles: Sequence[Profile], period: Period, unit: Unit, title: str
) -> Figure:
    """Each point is a real step, and carries its row as `customdata`."""
    traces = []
    for profile in profiles:
        curve = duration_curve(profile.values, period)
        times = case.local_times[curve["row"].to_numpy()].tz_localize(None).to_numpy()
        traces.append(
            _line(profile, unit, "or more in %{x:.0f}% of the time<br>%{text}")
            | {
                "mode": "lines" if len(curve) > 1 else "markers",
                "x": rounded(curve["share"] * 100, 2),
                "y": rounded(curve["value"], unit.digits),
                "customdata": curve["row"].tolist(),
                "text": [time.replace("T", " ") for time in np.datetime_as_string(times, "m")],
            }
        )
    return figure(
        traces,
        showlegend=len(traces) > 1,
        xaxis=axis("Share of the time at or above (%)", range=[-1, 101], zeroline=False),
        yaxis=axis(f"{title} ({unit.name})"),
    )


def by_day(period: Period) -> bool:
    """Whether the period has too many steps to draw each."""
    return period.rows.stop - period.rows.start > _MOST_STEPS


def course_figure(case: Case, profiles: Sequence[Profile], period: Period, unit: Unit, title: str) -> Figure:
    """Daily means, whose `customdata` is their date, or else steps, whose `customdata` is their row."""
    traces = []
    for profile in profiles:
        if by_day(period):
            means = by_date(case, profile.values, period, "D").mean()
            days = means.index.strftime("%Y-%m-%d").tolist()
            points = {"x": days, "y": rounded(means, unit.digits), "customdata": [[day, day] for day in days]}
            where = "%{x|%a %-d %b %Y}"
        else:
            times = case.local_times[period.rows]
            points = {
                "x": times.strftime("%Y-%m-%d %H:%M").tolist(),
                "y": rounded(profile.values[period.rows], unit.digits),
                "customdata": list(range(period.rows.start, period.rows.stop)),
            }
            where = "%{x|%a %-d %b %Y, %H:%M}"
        mode = "lines" if len(points["x"]) > 100 else "lines+markers"
        traces.append(_line(profile, unit, where) | points | {"mode": mode})
    dates = date_axis(period) if period.days > 1 else {"type": "date", "tickformat": "%H:%M"}
    return figure(traces, showlegend=True, xaxis=dates, yaxis=axis(f"{title} ({unit.name})"))


@dataclass(frozen=True)
class Months:
    """Amounts by the first day of their month. Those of one name share a place, each with its `way`."""

    name: str
    colour: str
    values: pd.Series
    way: str = ""


def monthly_figure(series: Sequence[Months], period: Period, unit: Unit, title: str) -> Figure:
    """Each bar's `customdata` is its first and last day."""
    months, names = pd.DatetimeIndex(series[0].values.index), [each.name for each in series]
    labels = months.strftime("%b" if period.first.year == period.last.year else "%b %Y").tolist()
    spans = [
        [str(max(month.date(), period.first)), str(min((month + pd.offsets.MonthEnd()).date(), period.last))]
        for month in months
    ]
    traces = [
        {
            "type": "bar",
            "name": theme.plain(each.name),
            "x": labels,
            "y": rounded(each.values * unit.factor, unit.digits + 2),
            "customdata": spans,
            "marker": {"color": each.colour},
            "offsetgroup": each.name,
            "legendgroup": each.name,
            "showlegend": names.index(each.name) == place,
            "hovertemplate": f"%{{x}}, {theme.plain(each.name + each.way)}<br>"
            f"<b>%{{y:,.{unit.digits}f}} {unit.name}</b><extra></extra>",
        }
        for place, each in enumerate(series)
    ]
    room = max(0.0, (4 - len(labels)) / 2)  # a lone month must not fill the chart
    return figure(
        traces,
        barmode="relative",
        bargap=0.25,
        showlegend=len(set(names)) > 1,
        xaxis={"type": "category", "range": [-0.5 - room, len(labels) - 0.5 + room]},
        yaxis=axis(f"{title} ({unit.name})"),
    )
