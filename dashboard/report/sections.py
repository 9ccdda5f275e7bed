"""What the report says: the year page's study, then the same by month, line and zone, then its settings."""

from __future__ import annotations

from dataclasses import replace
from typing import Any

import pandas as pd
from dash import html

from dashboard.components import Column, chart, notice, study_words, table, term
from dashboard.components.about import about, in_words
from dashboard.components.blocks import definitions
from dashboard.components.caveats import case_tags, caveats
from dashboard.components.links import attributes
from dashboard.components.study import bars, paper_bars, published, totals_table
from dashboard.components.terms import TERMS
from dashboard.figures import annual, theme
from dashboard.figures.year import PRICE
from dashboard.figures.year.profiles import Months, monthly_figure
from dashboard.services import Catalogue
from dashboard.state import View, read_view
from model.case.coupling import ptdf_source
from model.case.scenario import Coupling
from model.explain.saving_words import at_limits, limit_doubt
from model.files.exports.results import facts
from model.results import breakdown, comparison, paper
from model.results.caveats import against, caveats_of, kind_note, titled
from model.results.price_limits import PriceLimits
from model.results.savings import Saving, Varied, best, savings_of
from model.results.statistics.calendar import Period
from model.results.study import Study
from model.words import Unit, upper_first

_EXPLAINED = (
    *("loss factor", "linear", "piecewise", "settled saving", "balanced saving", "market saving"),
    *("routing", "TSO"),
)


def case_title(study: Study) -> str:
    results = study.reference
    return titled(results.case) + ", flow-based" * (results.settings.coupling is Coupling.FLOW_BASED)


def _view_of(study: Study) -> View:
    """The year page's view of a case that holds only the steps studied, so that its words fit them."""
    results, case = study.reference, study.reference.case
    studied = case.sharing(load=case.load.iloc[results.rows], step_hours=case.step_hours)
    return replace(read_view({"path": "/year", "query": {}}, Catalogue([studied])), settings=results.settings)


def marks_of(study: Study) -> dict[str, paper.Published]:
    return {name: each for name, each in published(_view_of(study)).items() if name in study.results}


def page(study: Study, varied: Varied, icon: str) -> html.Div:
    view, savings = _view_of(study), savings_of(study, varied)
    first = best(savings)
    header = [
        html.Span([html.Img(src=icon, alt=""), "nordloss"], className="brand"),
        html.P(f"A study of loss factors on {case_title(study)}"),
        *case_tags(view.case),
    ]
    details = [_months(study, first), _lines(study, first), _zones(study, first), _paper(study, view)]
    words = [(upper_first(name), TERMS[name]) for name in (*_EXPLAINED, *view.case.kind.terms)]
    body = [
        *_overview(study, savings, view),
        html.Section(totals_table(study.table, savings, view), className="section"),
        *(html.Section(part, className="section") for part in details if part is not None),
        html.Div([_list("Settings", facts(study)), _list("Words", words)], className="section columns"),
    ]
    settings = in_words(view.side, scenario="")
    footer = "Made with nordloss. Charts by plotly.js (MIT). Set in Source Sans 3 (SIL Open Font License)."
    return html.Div(
        [
            html.Header(header, className="header"),
            html.Main(body, className="page"),
            html.Footer(footer, className="footer"),
        ],
        className="app report",
        **attributes(about=about(view.case, settings, [view.settings])),
    )


def _overview(study: Study, savings: dict[str, Saving], view: View) -> list[Any]:
    totals, case = study.table, study.reference.case
    headline, subtitle = study_words.opening(savings, view.case)
    lead = [html.H1(headline, className="headline"), html.P(subtitle, className="subtitle")]
    ids = {"savings": "savings", "hvdc": "hvdc-losses", "ac": "ac-losses"}
    charts = [chart(ids[name], *parts) for name, parts in bars(totals, savings).items()]
    changes = "; ".join(each.label for each in case.changes)
    flow_based = view.settings.coupling is Coupling.FLOW_BASED
    return [
        html.Div(lead, className="lead"),
        html.Div(notice([html.B(f"A {case.kind.label}. "), note], "info"), className="replay-note")
        if (note := kind_note(case))
        else None,
        notice([html.B("What if: "), changes], "info") if changes else None,
        notice([html.B("Flow-based coupling. "), ptdf_source(case)], "info") if flow_based else None,
        caveats(caveats_of({theme.scenario_label(name): each for name, each in study.results.items()})),
        _row(charts, study),
        html.P(study_words.subtitle(view), className="note"),
    ]


def _row(charts: list[html.Figure], study: Study) -> html.Div:
    return html.Div(charts, className="report-bars", style={"--bars": len(study.results) - 1})


def _paper(study: Study, view: View) -> list[Any] | None:
    if not (marks := marks_of(study)):
        return None
    return [
        html.H2("Against the paper", className="headline"),
        _row(paper_bars(study.table, marks, "paper"), study),
        html.P(study_words.paper_key(view, published(view)), className="note"),
    ]


def _months(study: Study, best: str) -> html.Figure | None:
    _, *names = study.results
    months = {name: breakdown.months_of(study.results[name], study.reference) for name in names}
    if len(months[best]) < 2:
        return None
    month, otherwise = months[best][["balanced_saving_meur", "ordinary_saving_meur"]].idxmax()
    headline = f"The best month for “{theme.scenario_label(best)}” is {month:%B %Y}"
    if otherwise != month and (limits := PriceLimits.of(study.reference, study.results[best])).partial:
        headline += f", or {otherwise:%B %Y} without the {at_limits(limits)}"
    subtitle = [
        term("balanced saving", "Balanced saving"),
        f" in each month, against {against(study.reference.case)}",
    ]
    series = [
        Months(theme.scenario_label(name), theme.scenario_colour(name), table["balanced_saving_meur"])
        for name, table in months.items()
    ]
    figure = monthly_figure(series, Period.of(study.reference.case), annual.money_unit(study.table), "Saving")
    return chart("months", headline, subtitle, figure)


def _with_changes(study: Study, stacked: pd.Series, unit: Unit) -> tuple[pd.DataFrame, list[Column]]:
    """A column for the reference as it is, and one for each other scenario's change from that."""
    values, (first, *others) = stacked.unstack("scenario"), study.results
    frame = values[[first]].join(values[others].sub(values[first], axis=0))
    change = replace(unit, name=f"change, {unit.name}")
    changes = [Column(name, theme.scenario_label(name), change, signed=True) for name in others]
    return frame, [Column(first, theme.scenario_label(first), unit), *changes]


def _largest(changes: pd.Series, best: str, unit: Unit, subject: str) -> str:
    name, scenario = changes.abs().idxmax(), theme.scenario_label(best)
    if unit.is_nil(changes[name]):
        return f"With “{scenario}”, {subject} changes nowhere"
    amount = unit.number(changes[name], signed=True)
    return f"With “{scenario}”, {subject} changes most for {name}: {amount}\N{NO-BREAK SPACE}{unit.name}"


def _lines(study: Study, best: str) -> html.Figure | None:
    case, energy = study.reference.case, annual.energy_unit(study.table)
    if not case.market_lines:
        return None
    frame, columns = _with_changes(study, breakdown.by_line(study)["loss_gwh"], energy)
    headline = _largest(frame[best], best, energy, "the loss")
    frame = frame.sort_values(frame.columns[0], ascending=False)
    total = pd.DataFrame([frame.sum()], index=["Total"]).assign(kind=None)
    frame = pd.concat([frame.assign(kind=case.lines["kind"].str.upper()), total])
    columns = [Column("line", "Line"), Column("kind", "Kind"), *columns]
    return table("lines", headline, "Physical losses on each line, and how they change", frame, columns)


def _zones(study: Study, best: str) -> html.Figure:
    frame, columns = _with_changes(study, breakdown.by_zone(study)["mean_price"], PRICE)
    headline = _largest(frame[best], best, PRICE, "the mean price")
    a, b, zone = study.reference, study.results[best], frame[best].abs().idxmax()
    limits = PriceLimits.of(a, b)
    without = comparison.mean_prices(limits.ordinary(a), limits.ordinary(b)).at[zone, "change"]
    doubt = limit_doubt(limits, frame.at[zone, best], without, unit=PRICE)
    subtitle = f"{doubt} Each zone's mean price over time, and how it changes".lstrip()
    return table("zones", headline, subtitle, frame, [Column("zone", "Zone"), *columns])


def _list(title: str, entries: list[tuple[str, str]]) -> html.Section:
    return html.Section([html.H2(title, className="headline"), definitions(entries)], id=title.lower())
