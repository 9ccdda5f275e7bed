"""The paper's fairness claim: how parallel cables share flow, use and rent under each kind of factor."""

from __future__ import annotations

from collections.abc import Mapping
from dataclasses import replace
from typing import Any

import pandas as pd
from dash import html

from dashboard.components import (
    Column,
    Solved,
    Years,
    chart,
    chips,
    choice,
    field,
    notice,
    ranges,
    table,
    term,
)
from dashboard.components.about import Subject, label
from dashboard.components.caveats import scenario_caveats
from dashboard.components.controls import split_list
from dashboard.components.study import SCENARIO_COLUMN
from dashboard.figures import annual
from dashboard.figures import compare as figures
from dashboard.figures.annual import Unit
from dashboard.figures.bars import Bars, bar_figure
from dashboard.figures.theme import number, scenario_colour
from dashboard.pages.compare import sides, wording
from dashboard.report import memo
from dashboard.state import Parameter, Side, View, choice_parameter, one_of, with_most_lines
from model.case.case import Case
from model.explain.saving_words import at_limits
from model.results import comparison
from model.results.price_limits import PriceLimits
from model.results.results import Results

_IN_THE_PAPER = ["Skagerrak", "Konti-Skan", "Storebælt"]
_FACTORS = {"hvdc": "HVDC cables", "all": "All lines"}
_WHERE = {"hvdc": "HVDC", "all": "all lines"}
_HOURS = {"all": "All", "competing": "Equal prices"}
_PERCENT = Unit("%", 1, 1)
_WHOLE_PERCENT = Unit("%", 1, 0)
_CLAIM = (
    "A linear factor charges every MW alike, so the market fills the cheapest line first. "
    "A piecewise one rises with the flow, so lines share it."
)


def _usual_lines(case: Case) -> list[str]:
    """The paper's three cables, or else the first three lines, HVDC before AC."""
    if set(_IN_THE_PAPER) <= set(case.market_lines):
        return _IN_THE_PAPER
    return sorted(case.market_lines, key=lambda line: case.lines.at[line, "kind"] != "hvdc")[:3]


def _usual_factors(case: Case) -> str:
    return "hvdc" if (case.lines.loc[_usual_lines(case), "kind"] == "hvdc").all() else "all"


LINES = Parameter(
    "lines", lambda text, case: [one_of(line, case.market_lines) for line in split_list(text)], _usual_lines
)
FACTORS = Parameter("factors", lambda text, _: one_of(text, _FACTORS), _usual_factors)
HOURS = choice_parameter("hours", _HOURS)


def _three(view: View) -> dict[str, Side]:
    names = ("none", f"{view[FACTORS]}-linear", f"{view[FACTORS]}-piecewise")
    return {name: sides.both(view)["B"].but(scenario=name) for name in names}


def tools(view: View) -> list[Any]:
    return [
        field("Factors on", choice(FACTORS.name, "Factors on", _FACTORS, FACTORS.default(view.stored))),
        field(term("competing hours", "Hours"), choice(HOURS.name, "Hours", _HOURS)),
    ]


def layout(view: View) -> Any:
    lines = with_most_lines(view.sides.values()).market_lines
    if len(lines) < 2:
        return notice("This case has fewer than two lines, so none compete for the flow.", "info")
    picker = chips(LINES.name, "Lines", dict(zip(lines, lines, strict=True)), LINES.default(view.stored))
    return YEARS.layout(field("Lines", picker, className="section"))


def _label(view: View, ignore: tuple[str, ...]) -> str:
    side, where = sides.both(view)["B"], _WHERE[view[FACTORS]]
    subjects = [
        *(Subject("Line", line, (f"compare-loading-{place}",)) for place, line in enumerate(view[LINES])),
        Subject("Lines compared", ", ".join(view[LINES])),
        Subject("Factors on", where),
    ]
    if view[HOURS] == "competing":
        subjects.append(Subject("Hours", "those in which these lines compete", tag="competing"))
    small_print = memo.contents(view, {"Settings": side}, scenario=False)
    scenarios = f"No factors, then linear and piecewise on {where}"
    return label(view, ignore, *subjects, side=side, memo=small_print, scenario=scenarios)


def _draw(solved: Solved) -> Any:
    years, view = solved.years, solved.view
    lines, steps = view[LINES], len(view.case.times)
    if not lines:
        return notice("Choose some lines below.", "info")
    rules = f"Settings: {', '.join(wording.rules(years['none']))}."
    hours = ""
    if view[HOURS] == "competing":
        rows = comparison.competing_hours(years["none"], lines)
        if not len(rows):
            return notice("These lines never have one price at all their ends. Show all hours.", "info")
        years = {name: year.take(rows) for name, year in years.items()}
        unit = f"{view.case.step_noun}s"
        hours = f" Shown are the {len(rows):,} of {steps:,} {unit} in which all their ends have one price."
    shares = pd.concat({name: comparison.division(year, lines) for name, year in years.items()}, axis=1)
    shares = shares.swaplevel(axis=1)
    curves = [_curves(years, line, place) for place, line in enumerate(lines)]
    headline, doubt = _opening(shares)
    idle = _by_scenario(shares["idle"], None, _WHOLE_PERCENT, "Time with no flow")
    return [
        chart(
            "compare-idle",
            headline,
            [*ranges.doubt(doubt), _CLAIM + hours],
            idle,
            className="lead compare-idle",
        ),
        scenario_caveats(years.values()),
        html.Div(_bars(shares, years), className="compare-three compare-charts"),
        html.Div(curves, className="compare-three compare-charts compare-curves"),
        _table(shares, rules + hours),
    ]


def _opening(shares: pd.DataFrame) -> tuple[str, str]:
    """Idle time can differ widely while the trade hardly moves, so the doubt gives the size of that."""
    _, linear, piecewise = (idle.round() for _, idle in shares["idle"].items())
    gap = (linear - piecewise).abs()
    if not gap.max() > 0:
        return "These lines stand idle as often under linear loss factors as under piecewise", ""
    line = gap.idxmax()
    _, before, after = shares["flow_share"].loc[line].round()
    doubt = f"With piecewise factors it is {number(piecewise[line])}%"
    if len(shares) > 1 and pd.notna(after - before):
        moves = f"from {number(before)}% to {number(after)}%"
        moves = "stays" if before == after else f"moves {'only ' * int(abs(after - before) < 5)}{moves}"
        doubt += f". Its share of these lines’ trade {moves}"
    return f"With linear loss factors, {line} stands idle {number(linear[line])}% of the time", f"{doubt}."


def _by_scenario(values: pd.DataFrame, shares: pd.DataFrame | None, unit: Unit, title: str) -> Any:
    series = [Bars(figures.kind_of_factor(name), values[name], scenario_colour(name)) for name in values]
    if shares is not None:
        series = [replace(bars, shares=shares[name]) for bars, name in zip(series, values, strict=True)]
    return bar_figure(series, unit, title)


def _bars(shares: pd.DataFrame, years: Mapping[str, Results]) -> list[html.Figure]:
    flow, rent, limits = shares["flow_gwh"], shares["rent_meur"], PriceLimits.of(*years.values())
    energy, money = annual.energy(flow), annual.euros(rent)
    if flow.to_numpy().max() * energy.factor >= 100:
        energy = replace(energy, digits=0)
    ordinary = pd.DataFrame(
        {name: limits.ordinary(x).rent[rent.index].sum() / 1e6 for name, x in years.items()}
    )
    earned = "What a line earns from the price gap between its ends."
    if limits.partial and any(map(limits.drive, rent.to_numpy().flat, ordinary.to_numpy().flat)):
        earned += f" It is driven by {at_limits(limits)}."
    parts = {
        "flow": ("Energy carried", "In brackets, each line’s share.", flow, shares["flow_share"], energy),
        "use": ("Capacity used", "How full a line runs on average.", shares["use"], None, _WHOLE_PERCENT),
        "rent": ("Rent", earned, rent, shares["rent_share"], money),
    }
    height = f"{len(shares) * 4.5 + 7:g}rem"
    return [
        chart(f"compare-{name}", title, words, _by_scenario(values, share, unit, title), height=height)
        for name, (title, words, values, share, unit) in parts.items()
    ]


def _curves(years: Mapping[str, Results], line: str, place: int) -> html.Figure:
    curves = {name: comparison.loading_curve(year, line) for name, year in years.items()}
    fit = list(years.values())[1].fits[line]
    factor = f"Its linear factor is {number(100 * fit.first_slope, 2)}%" if fit.first_slope else "No factor"
    return chart(f"compare-loading-{place}", f"How full {line} runs", factor, figures.loading_curves(curves))


def _table(shares: pd.DataFrame, rules: str) -> html.Figure:
    frame = shares.stack().rename_axis(["line", "scenario"]).reset_index()
    energy, money = annual.energy(frame["flow_gwh"]), annual.euros(frame["rent_meur"])
    columns = [
        Column("line", "Line"),
        SCENARIO_COLUMN,
        Column("flow_gwh", "Carried", energy),
        Column("flow_share", "Share of flow", _PERCENT),
        Column("use", "Capacity used", _PERCENT),
        Column("idle", "Time idle", _PERCENT),
        Column("rent_meur", term("rent", "Rent"), money),
        Column("rent_share", "Share of rent", _PERCENT),
    ]
    return table(
        "compare-division",
        "How flow, use and rent divide",
        rules,
        frame,
        columns,
        note="Use is the energy carried, over what the larger of each hour’s two capacities allows. Idle "
        "time leaves out the hours without capacity. With a factor, the rent also pays for the stand-by "
        "loss, so it can be negative.",
        className="section",
    )


YEARS = Years("compare-cables", _three, _draw, ignore=("hour", "a_scenario", "b_scenario"), label=_label)
