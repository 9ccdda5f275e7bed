"""Every comparison with the paper's published results: its annual bars, and its Table I."""

from __future__ import annotations

from typing import Any

import pandas as pd
from dash import html

from dashboard.components import Column, Solved, Years, link, ranges, study_words, table
from dashboard.components.caveats import scenario_caveats
from dashboard.components.study import paper_bars, published, scenario_years
from dashboard.figures import annual, theme
from dashboard.figures.year import OBSERVED_COLOUR
from dashboard.pages.year import choices
from dashboard.pages.year.unpaid import LossSource, charts
from dashboard.state import Side, View
from model.case.case import Case
from model.case.provenance import is_authors_2017
from model.results import paper
from model.results.results import Results
from model.results.statistics import unpaid
from model.results.statistics.calendar import Period
from model.results.study import Study
from model.words import Unit, euros

_SWAPPED = "Going by Nord Pool's prices, the paper's 2017 shares of EstLink and Fenno-Skan are swapped."


def _needs(view: View) -> dict[str, Side]:
    years = scenario_years(view)
    return years if published(view) else {"none": years["none"]} if _year_of(view.case) else {}


def _year_of(case: Case) -> int | None:
    """The year of Table I that a real, unchanged case covers, if it has any of that table's links."""
    period = Period.of(case)
    year = period.first.year
    whole = year in paper.TABLE_I and (period.last.year, period.days) == (year, 365)
    real = whole and not case.synthetic and not case.changes
    return year if real and set(paper.TABLE_I[year]) & set(case.market_lines) else None


def has_content(view: View) -> bool:
    return is_authors_2017(view.stored) or _year_of(view.stored) is not None


def _draw(solved: Solved) -> list[Any]:
    years, view = solved.years, solved.view
    year = _year_of(view.case)
    parts = [_table_one(years["none"], year) if year else None, _as_published()]
    elsewhere: list[Any] = [
        "The paper's other claims can be tried too: that linear factors ",
        link("treat parallel cables unfairly", "/compare", tab="cables"),
        ", and that ",
        link("short segments take long to solve", "/losses", tab="time"),
        ".",
    ]
    return [
        *_annual(view, years),
        *(html.Div(part, className="section") for part in parts if part is not None),
        html.P(elsewhere, className="section"),
    ]


def _annual(view: View, years: dict[str, Results]) -> list[Any]:
    if not (marks := published(view)):
        reason = "Its annual figures are for its authors' 2017 data with no what-if, under ATC coupling."
        return [choices.lead("The paper has no study of this case and these settings", reason)]
    totals = Study(years).table
    theirs = pd.Series({name: each.saving_meur for name, each in marks.items()})
    gaps = (totals["saving_meur"] - theirs).dropna().abs()
    furthest = gaps.idxmax()
    most = annual.brief(gaps.max(), euros(totals["saving_meur"]))
    headline = f"This model’s savings differ from the paper’s by up to {most}"
    doubt: list[Any] = [f"That is for “{theme.scenario_label(furthest)}”."]
    if totals["saving_meur"].idxmax() != totals["balanced_saving_meur"].idxmax():
        doubt += [" These bars flatter a factor that leaves losses unpaid, so "]
        doubt += [link("rank the scenarios with every loss paid for", tab="settlement"), "."]
    source = f"The paper, by {paper.AUTHORS}, does not give all its inputs. "
    bars = paper_bars(totals, marks, "year-paper")
    return [
        choices.lead(headline, [*ranges.doubt(doubt), source, *study_words.subtitle(view)]),
        scenario_caveats(years.values()),
        html.Div(bars, className="year-bars", style={"--bars": len(totals) - 1}),
        html.P(study_words.paper_key(view, marks), id="year-key", className="note"),
    ]


def _published(year: int) -> pd.DataFrame:
    rows = {line: (each.share, each.cost_meur) for line, each in paper.TABLE_I[year].items()}
    return pd.DataFrame.from_dict(rows, orient="index", columns=["share", "cost"])


def _table_one(results: Results, year: int) -> list[Any]:
    case, theirs = results.case, _published(year)
    ours, seen = (
        rows[rows.index.isin(theirs.index)]
        for rows in (unpaid.modelled(results, Period.of(case)), unpaid.observed(case, Period.of(case)))
    )
    sources = [
        LossSource(case.kind.source, ours, theme.scenario_colour("none")),
        LossSource("Observed", seen, OBSERVED_COLOUR),
        LossSource(f"The paper's, observed in {year}", theirs, theme.MUTED, published=True),
    ]
    return [
        html.H2("Hours with no price difference, beside the paper's Table I", className="headline"),
        charts(sources),
    ]


def _as_published() -> html.Figure:
    years = {year: _published(year) for year in paper.TABLE_I}
    frame = pd.concat([rows.add_suffix(f"_{year}") for year, rows in years.items()], axis=1)
    columns = [Column("line", "Line")]
    for year in years:
        columns += [
            Column(f"share_{year}", f"No price difference, {year}", Unit("% of hours", 100, 0)),
            Column(f"cost_{year}", f"Cost of losses, {year}", Unit("M€", 1, 1)),
        ]
    return table(
        "year-unpaid-paper",
        "The paper's Table I, as published",
        "Its figures for the real market, which had no loss factors on these links.",
        frame,
        columns,
        note=_SWAPPED,
    )


YEARS = Years("year-paper", _needs, _draw, ignore=("hour", "scenario"))
