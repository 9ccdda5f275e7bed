"""The paper's fairness claim: how parallel cables share flow, use and rent under each kind of factor."""

from __future__ import annotations

from collections.abc import Mapping
from dataclasses import replace
from typing import Any

import pandas as pd
from dash import html

from dashboard.components import Column, Solved, Years, chart, chips, choice, field, lead, notice, table, term
from dashboard.components.about import Subject, label
from dashboard.components.caveats import scenario_caveats
from dashboard.components.controls import split_list
from dashboard.components.study import SCENARIO_COLUMN
from dashboard.figures import annual
from dashboard.figures import compare as figures
from dashboard.figures.annual import Unit
from dashboard.figures.theme import number
from dashboard.pages.compare import sides, wording
from dashboard.report import memo
from dashboard.state import Parameter, Side, View, choice_parameter, one_of, with_most_lines
from model.case.case import Case
from model.explain.saving_words import at_limits
from model.results import comparison
from model.results.price_limits import PriceLimits
from model.results.results import Results

_IN_THE_PAPER = ["Skagerrak", "Konti-Skan", "Storebælt"]
_FACTORS = {"hvdc": "HVDC", "all": "All lines"}
_WHERE = {"hvdc": "HVDC", "all": "all lines"}
_PERCENT = Unit("%", 1, 1)
_CLAIM = (
    "The paper holds that linear factors fill the cable with the lowest factor before they use the next, "
    "which costs the others their trade, while piecewise factors share the flow."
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
HOURS = choice_parameter("hours", ("all", "competing"))


def _three(view: View) -> dict[str, Side]:
    names = ("none", f"{view[FACTORS]}-linear", f"{view[FACTORS]}-piecewise")
    return {name: sides.both(view)["B"].but(scenario=name) for name in names}


def tools(view: View) -> list[Any]:
    return [
        field("Factors on", choice(FACTORS.name, "Factors on", _FACTORS, FACTORS.default(view.stored))),
        field(
            term("competing hours", "Hours"),
            choice(HOURS.name, "Hours", {"all": "All", "competing": "Competing"}),
        ),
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
    rules = f"With B’s other settings: {', '.join(wording.rules(years['none']))}."
    hours = ""
    if view[HOURS] == "competing":
        rows = comparison.competing_hours(years["none"], lines)
        if not len(rows):
            return notice("These lines never have one price at all their ends. Show all hours.", "info")
        years = {name: year.take(rows) for name, year in years.items()}
        unit = "hours" if view.case.step_hours == 1 else "steps"
        hours = f" Shown are the {len(rows):,} of {steps:,} {unit} in which these lines compete."
    shares = pd.concat({name: comparison.division(year, lines) for name, year in years.items()}, axis=1)
    shares = shares.swaplevel(axis=1)
    curves = [_curves(years, line, place) for place, line in enumerate(lines)]
    limits = PriceLimits.of(*years.values())
    rents = pd.DataFrame(
        {name: limits.ordinary(year).rent[lines].sum() / 1e6 for name, year in years.items()}
    )
    return [
        lead(_headline(shares["idle"]), _CLAIM + _verdict(shares) + hours, "compare"),
        scenario_caveats(years.values()),
        html.Div(_bars(shares, limits, rents), className="compare-three compare-charts"),
        html.Div(curves, className="compare-three compare-charts compare-curves"),
        _table(shares, rules + hours),
    ]


def _headline(idle: pd.DataFrame) -> str:
    _, linear, piecewise = (idle[name].round() for name in idle)
    gap = (linear - piecewise).abs()
    if not gap.max() > 0:
        return "These lines stand idle as often under linear factors as under piecewise"
    line = gap.idxmax()
    return (
        f"{line} stands idle {number(linear[line])}% of the time under linear factors, "
        f"and {number(piecewise[line])}% under piecewise"
    )


def _verdict(shares: pd.DataFrame) -> str:
    """Idle time can differ widely while the trade and its money hardly move, so the size of both is said."""
    flow, rent = (
        (shares[key].iloc[:, 2] - shares[key].iloc[:, 1]).abs().max() for key in ("flow_share", "rent_share")
    )
    if pd.isna(flow):
        return ""
    money = "" if pd.isna(rent) else f", and of the rent by {number(rent, 1)}"
    return f" Here a line’s share of the flow differs by at most {number(flow, 1)} percentage points{money}."


def _largest_shift(values: pd.DataFrame, what: str, unit: Unit = _PERCENT) -> str:
    """The line whose value differs most between the linear and the piecewise scenario."""
    _, linear, piecewise = (values[name] for name in values)
    gap = (piecewise - linear).abs().fillna(0)
    if unit.is_nil(gap.max()):
        return f"No line’s {what} changes"
    line = gap.idxmax()
    after = f"{unit.number(piecewise[line])}%" if unit is _PERCENT else unit.amount(piecewise[line])
    return f"{line}’s {what}: {unit.number(linear[line])} to {after}"


def _rent_shift(rent: pd.DataFrame, limits: PriceLimits, ordinary: pd.DataFrame, unit: Unit) -> str:
    """Rent at a price limit is an artefact of that limit, so where it drives the sums it is left out."""
    if limits.partial and any(map(limits.drive, rent.to_numpy().flat, ordinary.to_numpy().flat)):
        return (
            f"{_largest_shift(ordinary, 'rent', unit)}, without the {at_limits(limits)} that the bars include"
        )
    return _largest_shift(rent, "rent", unit)


def _bars(shares: pd.DataFrame, limits: PriceLimits, ordinary_rent: pd.DataFrame) -> list[html.Figure]:
    flow, use, rent = shares["flow_gwh"], shares["use"], shares["rent_meur"]
    energy, money = annual.energy(flow), annual.euros(rent)
    if flow.to_numpy().max() * energy.factor >= 100:
        energy = replace(energy, digits=0)
    parts = {
        "flow": (
            _largest_shift(shares["flow_share"], "share of flow"),
            figures.scenario_bars(flow, shares["flow_share"], energy, "Energy carried"),
        ),
        "use": (_largest_shift(use, "use"), figures.scenario_bars(use, None, _PERCENT, "Capacity used")),
        "rent": (
            _rent_shift(rent, limits, ordinary_rent, money),
            figures.scenario_bars(rent, shares["rent_share"], money, "Rent"),
        ),
    }
    subtitle, height = "The largest shift from linear to piecewise", f"{len(shares) * 4 + 5:g}rem"
    return [
        chart(f"compare-{name}", headline, subtitle, figure, height=height)
        for name, (headline, figure) in parts.items()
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
