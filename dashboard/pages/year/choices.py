"""What the tabs let a person choose, and the words and parts that they share."""

from __future__ import annotations

from collections.abc import Iterable
from dataclasses import replace
from datetime import date
from functools import lru_cache, partial
from typing import Any

import pandas as pd
from dash import html

from dashboard import components
from dashboard.components import Years, chart, choice, field, input_box, link, select
from dashboard.components.about import Subject
from dashboard.components.caveats import scenario_caveats
from dashboard.figures.annual import brief
from dashboard.figures.bars import Bars, bar_figure, height, scenario_row
from dashboard.figures.theme import scenario_colour, scenario_label
from dashboard.state import Parameter, Side, View, choice_parameter, one_of
from model.arrays import Floats, Ints
from model.case.case import Case
from model.explain.saving_words import limit_doubt
from model.results.caveats import titled
from model.results.price_limits import PriceLimits
from model.results.results import Results
from model.results.statistics.calendar import Period, date_range, read_date
from model.results.statistics.profiles import LINE_GROUPS, lines_in
from model.words import Unit, euros

GROUP_LABELS = {"all": "All lines", "hvdc": "HVDC lines", "ac": "AC lines"}


def _first(wanted: Iterable[str], among: list[str]) -> str:
    return next((name for name in (*wanted, *among) if name in among), "")


@lru_cache(maxsize=8)
def _default_zone(case: Case) -> str:
    seen = [zone for zone in case.market_zones if zone in case.observed_prices]
    return _first(["DK1"], seen or case.market_zones)


@lru_cache(maxsize=8)
def _default_line(case: Case) -> str:
    seen = [line for line in case.market_lines if line in case.observed_flows]
    return _first(["Skagerrak", *lines_in(case, "hvdc")], seen or case.market_lines)


def loss_choices(case: Case) -> dict[str, str]:
    groups = {name: GROUP_LABELS[name] for name in LINE_GROUPS if name == "all" or lines_in(case, name)}
    return groups | {line: line for line in case.market_lines}


_days = lru_cache(maxsize=8)(date_range)  # each poll of a progress bar reads every default

FROM: Parameter[date] = Parameter("from", read_date, lambda case: _days(case)[0])
TO: Parameter[date] = Parameter("to", read_date, lambda case: _days(case)[1])
SHOW = Parameter(
    "show",
    lambda text, case: one_of(text, ("price", "flow", "loss") if case.market_lines else ("price",)),
    lambda _: "price",
)
ZONE = Parameter("zone", lambda text, case: one_of(text, case.market_zones), _default_zone)
LINE = Parameter("line", lambda text, case: one_of(text, case.market_lines), _default_line)
LINES = Parameter("lines", lambda text, case: one_of(text, loss_choices(case)), lambda _: "all")
KIND = Parameter(
    "kind",
    lambda text, _: one_of(text, ("hvdc", "ac")),
    lambda case: "hvdc" if "hvdc" in case.lines["kind"].tolist() else "ac",
)
_OBSERVED = choice_parameter("observed", ("price", "flow"))
OBSERVED = replace(_OBSERVED, default=lambda case: "price" if len(case.observed_prices.columns) else "flow")
PARAMETERS = (FROM, TO, SHOW, ZONE, LINE, LINES, KIND, OBSERVED)


def period_of(view: View) -> Period:
    return Period.of(view.case, view[FROM], view[TO])


def this_year(view: View) -> dict[str, Side]:
    return {"chosen": view.side}


def under_fields(case: Case, fields: list[Any], years: Years) -> html.Div:
    """A tab with its own controls above it, of which the last chooses the days."""
    first, last = map(str, date_range(case))
    whole: dict[str, Any] = {FROM.name: None, TO.name: None}
    days = field(
        "Days",
        input_box("date", FROM.name, "First day", first, min=first, max=last),
        html.Span("to", className="unit"),
        input_box("date", TO.name, "Last day", last, min=first, max=last),
        link("All", className="button", **whole),
        className="year-period",
    )
    return html.Div([html.Div([*fields, days], className="tab-fields"), years.layout()])


def paired_savings(id: str, headline: str, subtitle: Any, savings: pd.DataFrame, hatched: str) -> html.Figure:
    """A tab's main chart, with a bar for each of two columns in each scenario."""
    colours = [scenario_colour(name) for name in savings.index]
    series = [Bars(name, savings[name], colours, hatched=name == hatched) for name in savings.columns]
    bars = bar_figure(series, euros(savings), "Saving", scenario_row)
    return chart(id, headline, subtitle, bars, height=height(len(savings), 2), className="lead")


def aside(title: str, *paragraphs: Any) -> html.Aside:
    """The explanation beside a tab's main chart."""
    return html.Aside([html.H3(title), *map(html.P, paragraphs)], className="tab-aside")


def quantity_fields(view: View, parameter: Parameter[str], quantities: Iterable[str]) -> list[html.Div]:
    """The choice of quantity, and a menu for each. `year.css` shows the menu of the one that is pressed."""
    case, stored = view.case, view.stored
    menus = {
        "price": (ZONE, "Zone", {zone: zone for zone in case.market_zones}),
        "flow": (LINE, "Line", {line: line for line in case.market_lines}),
        "loss": (LINES, "Lines", loss_choices(case)),
    }
    words = {name: name.capitalize() for name in quantities}
    return [
        field("Show", choice(parameter.name, "Quantity", words, parameter.default(stored))),
        *(
            field(label, select(each.name, label, items, each.default(stored)), className=f"year-for-{name}")
            for name, (each, label, items) in menus.items()
            if name in words
        ),
    ]


lead = partial(components.lead, page="year")


def days_in_words(period: Period) -> str:
    first, last = (f"{day.day} {day:%B %Y}" for day in (period.first, period.last))
    return first if period.days == 1 else f"{first.removesuffix(f' {period.last.year}')} to {last}"


def days_of(view: View) -> Subject:
    period = period_of(view)
    return Subject(
        "Days", days_in_words(period), tag=" to ".join(dict.fromkeys(map(str, (period.first, period.last))))
    )


def setting(view: View, period: Period) -> str:
    """The sentence that says what was solved, and which days are shown."""
    case = titled(view.case, view.case_name)
    return f"{scenario_label(view.settings.scenario)}, on {case}, {days_in_words(period)}."


def warnings(years: Iterable[Results], period: Period) -> html.Div | None:
    """Of the days that are shown."""
    return scenario_caveats(
        year if len(rows := year.rows[period.rows]) == len(year.rows) else year.take(rows) for year in years
    )


def mean_doubt(results: Results, rows: slice | Ints, values: Floats, unit: Unit) -> str:
    """The sentence to follow the mean of `values` in `rows`, if steps at a price limit drive it."""
    limits, part = PriceLimits.of(results).within(rows), pd.Series(values[rows])
    if not limits.partial:
        return ""
    without = part[~limits.hit].mean()
    return limit_doubt(limits, part.mean(), without, f"it is {brief(without, unit)}", unit)
