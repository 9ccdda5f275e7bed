"""All hours: losses by line, prices by zone, and the five scenarios in one table."""

from __future__ import annotations

from collections.abc import Mapping
from typing import Any

import pandas as pd
from dash import html

from dashboard.components import Column, Solved, Years, chart, ranges, swatch, table, term
from dashboard.components.study import measures, totals_columns
from dashboard.figures import annual
from dashboard.figures import compare as figures
from dashboard.figures.bars import Bars, bar_figure, by_sign
from dashboard.figures.bars import height as bars_height
from dashboard.figures.theme import scenario_colour, scenario_label
from dashboard.figures.year import PRICE
from dashboard.pages.compare import sides, wording
from dashboard.report import memo
from dashboard.state import Side, View
from model.case.hours import period
from model.case.scenario import PRESETS, Scope
from model.explain.saving_words import is_in_doubt, telling
from model.results import comparison
from model.results.assumptions import OF_THE_MODEL
from model.results.caveats import against, counted_in_totals
from model.results.price_limits import PriceLimits
from model.results.results import Results
from model.results.savings import Saving, Varied, best
from model.results.study import Study, scenarios_of
from model.words import Unit, upper_first


def _needs(view: View) -> dict[str, Side]:
    """The reference and the five presets with B's other settings, and A or B where it is none of them."""
    both = sides.both(view)
    five = {name: both["B"].but(scenario=name) for name in scenarios_of(Scope.ALL, view.case)}
    return five | {letter: side for letter, side in both.items() if side not in five.values()}


def _draw(solved: Solved) -> list[Any]:
    years, both = solved.years, sides.both(solved.view)
    rows = {key: key if key in years else side.settings.scenario.name for key, side in both.items()}
    a, b = years[rows["A"]], years[rows["B"]]
    saving = Saving.of(years, rows["A"], rows["B"], solved.varied)
    height = bars_height(max(len(a.case.market_lines), len(a.case.market_zones)), below_rem=14.5)
    parts = [_losses(a, b, height)] if a.case.market_lines else []
    return [
        _saving(saving, a, b),
        wording.cautions(a, b),
        html.Div([*parts, _prices(a, b, height)], className="columns compare-charts"),
        _scenarios(years, rows, solved.varied),
    ]


def _saving(saving: Saving, a: Results, b: Results) -> html.Figure:
    rows = {"as set above": saving} | {how.phrase: other for how, other in telling(saving).items()}
    values = pd.Series({upper_first(name): each.balanced for name, each in rows.items()})
    bars = bar_figure([Bars("B’s saving", values, by_sign(values), signed=True)], annual.euros(values))
    key = [*ranges.verdict_doubt(saving) * is_in_doubt(saving), wording.against(a, b), _lost(a, b)]
    headline, height = ranges.verdict(saving, period(a.case)), f"{2.5 * len(rows) + 4}rem"
    return chart("compare", headline, key, bars, height=height, className="lead")


def _lost(a: Results, b: Results) -> str:
    change = comparison.losses(a, b)["change"].sum()
    unit = annual.energy(change)
    words = f"{annual.brief(abs(change), unit)} {'less' if change < 0 else 'more'}"
    return "" if unit.is_nil(change) else f" B’s lines lose {words}."


def _largest_on_top(rows: pd.DataFrame) -> pd.DataFrame:
    """The headline names the first bar, since the last may be off the screen."""
    return rows.sort_values("change", ascending=bool(rows["change"].min() + rows["change"].max() <= 0))


def _change_bars(rows: pd.DataFrame, unit: Unit, title: str, colours: list[str]) -> Any:
    details = [f"From {unit.number(one)} to {unit.amount(other)}" for one, other in rows[["a", "b"]].values]
    return bar_figure([Bars(title, rows["change"], colours, signed=True, details=details)], unit)


def _folded(title: str, numbers: html.Figure) -> html.Details:
    return html.Details([html.Summary(title), numbers], className="compare-detail")


def _losses(a: Results, b: Results, height: str) -> html.Div:
    lines = _largest_on_top(comparison.losses(a, b))
    unit, colours = annual.energy(lines["change"]), figures.KIND_COLOURS
    bars = _change_bars(lines, unit, "Change in losses", [colours[kind] for kind in lines["kind"]])
    most = lines["change"].iloc[0]
    headline = f"{lines.index[0]} loses {unit.amount(abs(most))} {'less' if most < 0 else 'more'}"
    key = ["Physical losses, B less A: ", swatch(colours["hvdc"]), term("HVDC"), " "]
    key += [swatch(colours["ac"]), term("AC")]
    columns = [Column("line", "Line"), Column("kind", "Kind", show=str.upper), *sides.columns(unit)]
    numbers = table("compare-losses-table", "Losses by line", wording.against(a, b), lines, columns)
    headline = "No line’s losses change" if unit.is_nil(most) else headline
    picture = chart("compare-losses", headline, key, bars, height=height)
    return html.Div([picture, _folded("Each line’s losses in A and B", numbers)])


def _prices(a: Results, b: Results, height: str) -> html.Div:
    zones, limits = _largest_on_top(comparison.mean_prices(a, b)), PriceLimits.of(a, b)
    colours = by_sign(zones["change"], figures.DEARER, figures.CHEAPER)
    bars = _change_bars(zones, PRICE, "Change in mean price", colours)
    without = comparison.mean_prices(limits.ordinary(a), limits.ordinary(b))["change"]
    headline = wording.extremes(zones["change"][:1], PRICE, "rises by", "falls by", (limits, without))
    columns = [Column("zone", "Zone"), *sides.columns(PRICE)]
    numbers = table("compare-means-table", "Mean price by zone", wording.against(a, b), zones, columns)
    subtitle = "Each zone’s mean price over all hours, B less A"
    picture = chart("compare-means", headline or "No mean price changes", subtitle, bars, height=height)
    return html.Div([picture, _folded("Each zone’s mean price in A and B", numbers)])


def _scenarios(years: Mapping[str, Results], rows: Mapping[str, str], varied: Varied) -> html.Figure:
    """`rows` tells which of the years are A and B."""
    first, reference = next(iter(years)), Study(years).reference
    unlike = [name for name, year in years.items() if year.counted != reference.counted]
    savings = {name: Saving.of(years, first, name, varied) for name in years if name not in unlike}
    frame, columns = totals_columns(Study(years).table, savings, reference.case)

    def named(name: str) -> list[Any]:
        dot = swatch(scenario_colour(years[name].settings.scenario))
        marks = [part for letter, row in rows.items() if row == name for part in (" ", sides.badge(letter))]
        return [dot, wording.title(years[name], reference), *marks]

    fair = {name: savings[name] for name in PRESETS if name in savings}
    cheapest, otherwise = best(fair), best({name: each.ordinary for name, each in fair.items()})
    proviso = reference.case.kind.proviso
    headline = f"Of the five scenarios, “{scenario_label(cheapest)}” costs least {proviso}".strip()
    if otherwise != cheapest:
        headline += f", but “{scenario_label(otherwise)}” does without the price limits’ hours"
    notes = ["A dash marks a row whose cost covers other lines’ losses than the first."] * bool(unlike)
    notes += [*counted_in_totals(years), measures(reference.case)]
    return table(
        "compare-scenarios",
        headline,
        f"With B’s other settings: {', '.join(wording.rules(reference))}. "
        f"Savings are against {against(reference.case)}.",
        frame,
        [Column("scenario", "Scenario", show=named), *columns],
        note=" ".join(notes),
        className="section",
    )


YEARS = Years("compare-year", _needs, _draw, assumptions=OF_THE_MODEL, label=memo.label_of_sides)
