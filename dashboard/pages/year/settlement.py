"""The gap between the market saving and the other two, and the lines on which it arises."""

from __future__ import annotations

from collections.abc import Mapping
from typing import Any

import pandas as pd
from dash import html

from dashboard.components import Column, Solved, Years, chart, link, ranges, study_words, table, term
from dashboard.components.caveats import scenario_caveats
from dashboard.components.study import SCENARIO_COLUMN, scenario_years
from dashboard.figures import theme
from dashboard.figures.bars import Bars, bar_figure
from dashboard.pages.year import choices
from model.explain import study_summary
from model.explain.saving_words import does, doubt, is_in_doubt, rounded
from model.results.assumptions import SLOPES
from model.results.breakdown import unbought_by_line, unbought_by_scenario
from model.results.results import Results
from model.results.savings import Saving, savings_of
from model.results.study import Study
from model.words import energy, euros

_MOST_LINES = 8


def _draw(solved: Solved) -> list[Any]:
    years = solved.years
    view, totals = solved.view, unbought_by_scenario(Study(years))
    savings, rows = savings_of(Study(years), solved.varied), totals.iloc[1:]
    seeming, real = rows["saving_meur"], rows["balanced_saving_meur"]
    gaps, unit = seeming - real, euros([seeming, real])
    widest = gaps.abs().idxmax()
    market, gap, saving = seeming[widest], gaps[widest], savings[widest]
    seems, really = does(Saving(market, market)), does(saving)
    subject = study_summary.factors(widest, theme.scenario_label)
    headline = f"{subject} seem to {seems}, but {really} once every loss is paid for"
    if seems == really:
        headline = "Paying for every loss hardly changes the savings"
    subtitle = [*ranges.doubt(doubt(saving) * is_in_doubt(saving)), *study_words.subtitle(view)]
    both = pd.DataFrame({"As the market counts it": seeming, "With every loss paid for": real})
    bars = choices.paired_savings("year-gap", headline, subtitle, both, hatched=both.columns[0])
    detail = None if unit.is_nil(gap) else _lines_chart(widest, years[widest])
    return [
        html.Div([bars, _explanation(widest, totals)], className="tab-explained"),
        scenario_caveats(years.values()),
        html.Div(_table(totals, savings), className="section"),
        detail,
    ]


def _explanation(name: str, totals: pd.DataFrame) -> html.Aside:
    row = totals.loc[name]
    gwh, gap = energy(row[["lost_gwh", "bought_gwh"]]), row["saving_meur"] - row["balanced_saving_meur"]
    return choices.aside(
        "Why the market saving flatters",
        [
            "The ",
            term("market saving"),
            " counts the power that the market buys. But the market buys the losses that its "
            "factors predict, and the lines lose what physics says. A factor that is too low "
            "looks cheap, since part of the bill is left to the grid operators.",
        ],
        f"Under “{theme.scenario_label(name)}” the counted lines lose {gwh.amount(row['lost_gwh'])} "
        f"and the market buys {gwh.amount(row['bought_gwh'])}. "
        f"Paying for just what is lost {'lowers' if gap > 0 else 'raises'} its saving by {rounded(gap)}.",
        link("See how the factors miss the true loss", "/losses"),
    )


def _table(totals: pd.DataFrame, savings: Mapping[str, Saving]) -> html.Figure:
    gwh = energy(totals["lost_gwh"])
    meur = euros(totals[["saving_meur", "settled_saving_meur", "unbought_meur"]])
    columns = [
        SCENARIO_COLUMN,
        Column("lost_gwh", "Really lost", gwh),
        Column("bought_gwh", "Bought", gwh),
        Column("unbought_gwh", "Not bought", gwh),
        Column("unbought_meur", "Its cost", meur),
        Column("saving_meur", "Market saving", meur),
        Column("settled_saving_meur", "Settled saving", meur),
        Column("gap_meur", "Gap", meur),
        Column("balanced_saving_meur", "Balanced saving", meur),
    ]
    for how in (each for each in SLOPES if all(each in saving.others for saving in savings.values())):
        totals[how.key] = [0.0, *(saving.others[how].balanced for saving in savings.values())]
        columns.append(Column(how.key, f"Balanced, {how.phrase}", meur))
    title = f"The market misses the real losses by up to {gwh.amount(totals['unbought_gwh'].abs().max())}"
    if gwh.is_nil(totals["unbought_gwh"].abs().max()):
        title = "The market buys just what the lines lose"
    subtitle = (
        "Counted lines only. The gap is the cost of what was not bought, less the same in the first row."
    )
    return table("year-gap-table", title, subtitle, totals, columns, note=ranges.MEASURES)


def _lines_chart(name: str, results: Results) -> html.Figure:
    costs = unbought_by_line(results)["unbought_meur"]
    top = costs[costs.abs().nlargest(_MOST_LINES).index]
    unit = euros(top)
    return chart(
        "year-gap-lines",
        f"{top.index[0]} weighs most: {unit.amount(top.iloc[0])}",
        f"{theme.scenario_label(name)}: {len(top)} of the {len(costs)} counted lines, the largest first. "
        "Below zero, the market bought too much.",
        bar_figure([Bars("Cost of losses not bought", top, theme.scenario_colour(name))], unit),
        height=f"{len(top) * 2 + 4}rem",
        className="section",
    )


YEARS = Years("year-settlement", scenario_years, _draw, ignore=("hour", "scenario"), assumptions=SLOPES)
