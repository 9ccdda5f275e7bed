"""What the report says: the year page's study, then the same by month, line and zone, then its settings."""

from __future__ import annotations

from dataclasses import replace
from typing import Any

import pandas as pd
from dash import html

from dashboard.components import Column, chart, notice, study_words, table, term
from dashboard.components.about import about, in_words
from dashboard.components.links import attributes
from dashboard.components.study import published, totals_table
from dashboard.components.terms import TERMS
from dashboard.figures import annual, theme
from dashboard.report.figures import monthly_savings
from dashboard.services import Catalogue
from dashboard.state import Side, View, read_view
from model.files.exports.results import facts
from model.results import breakdown, paper
from model.results.study import Study

_EXPLAINED = ("loss factor", "linear", "piecewise", "settled saving", "market saving", "routing", "TSO")


def case_title(study: Study) -> str:
    case = study.reference.case
    return f"{case.name} (synthetic)" if case.synthetic else case.name


def _view_of(study: Study) -> View:
    """The year page's view of a case that holds only the steps studied, so that its words fit them."""
    results, case = study.reference, study.reference.case
    studied = case.sharing(load=case.load.iloc[results.rows], step_hours=case.step_hours)
    return replace(read_view({"path": "/year", "query": {}}, Catalogue([studied])), settings=results.settings)


def marks_of(study: Study) -> dict[str, paper.Published]:
    return {name: each for name, each in published(_view_of(study)).items() if name in study.results}


def page(study: Study, icon: str) -> html.Div:
    view = _view_of(study)
    header = [
        html.Span([html.Img(src=icon, alt=""), "nordloss"], className="brand"),
        html.P(f"A study of loss factors on {view.case.name}"),
        html.Span(term("synthetic", "Synthetic data"), className="tag") if view.case.synthetic else None,
    ]
    details = [totals_table(study.table, view), _months(study), _lines(study), _zones(study)]
    words = [(name[0].upper() + name[1:], TERMS[name]) for name in _EXPLAINED]
    body = [
        *_overview(study, view),
        *(html.Section(part, className="section") for part in details if part is not None),
        html.Div([_list("Settings", facts(study)), _list("Words", words)], className="section columns"),
    ]
    footer = "Made with nordloss. Charts by plotly.js (MIT). Set in Source Sans 3 (SIL Open Font License)."
    return html.Div(
        [
            html.Header(header, className="header"),
            html.Main(body, className="page"),
            html.Footer(footer, className="footer"),
        ],
        className="app report",
        **attributes(about=about(view.case, in_words(Side(view.case, view.settings), scenario=False))),
    )


def _overview(study: Study, view: View) -> list[Any]:
    totals, marks = study.table, marks_of(study)
    lead = [
        html.H1(study_words.headline(totals, view.case), className="headline"),
        html.P(study_words.subtitle(view), className="subtitle"),
    ]
    bars = [chart("savings", *study_words.savings_caption(totals), annual.savings_figure(totals, marks))]
    for kind in ("hvdc", "ac"):
        figure = annual.loss_figure(totals, kind, marks)
        bars.append(chart(f"{kind}-losses", *study_words.loss_caption(totals, kind), figure))
    changes = "; ".join(each.label for each in view.case.changes)
    warnings = study_words.warnings({name: results.warnings for name, results in study.results.items()})
    return [
        html.Div(lead, className="lead"),
        notice([html.B("What if: "), changes], "info") if changes else None,
        html.Div(bars, className="report-bars", style={"--bars": len(totals) - 1}),
        html.P(study_words.paper_key(view, published(view)), className="note") if marks else None,
        notice("\n".join(warnings)) if warnings else None,
    ]


def _best(study: Study) -> str:
    return str(study.table["settled_saving_meur"].iloc[1:].idxmax())


def _across(values: pd.Series, study: Study) -> pd.DataFrame:
    """From a row for each scenario and item to a column for each scenario."""
    return values.unstack("scenario")[list(study.results)]


def _months(study: Study) -> html.Figure | None:
    savings = _across(breakdown.by_month(study)["settled_saving_meur"], study).iloc[:, 1:]
    if len(savings) < 2:
        return None
    money, best = annual.money_unit(study.table), savings[_best(study)]
    month = f"{pd.Timestamp(best.idxmax()):%B %Y}"
    headline = f"The best month for “{theme.scenario_label(_best(study))}” is {month}"
    subtitle = [term("settled saving", "Settled saving"), " in each month, against no loss factors"]
    return chart("months", headline, subtitle, monthly_savings(savings, money))


def _with_changes(values: pd.DataFrame, unit: str, digits: int) -> tuple[pd.DataFrame, list[Column]]:
    """The reference as it is, and each other scenario as its change from that."""
    first, *others = values.columns
    frame = values[[first]].join(values[others].sub(values[first], axis=0))
    changes = [Column(name, theme.scenario_label(name), f"change, {unit}", digits, True) for name in others]
    return frame, [Column(first, theme.scenario_label(first), unit, digits), *changes]


def _largest(changes: pd.Series, study: Study, unit: str, digits: int, subject: str) -> str:
    name, scenario = changes.abs().idxmax(), theme.scenario_label(_best(study))
    if round(changes[name], digits) == 0:
        return f"With “{scenario}”, {subject} changes nowhere"
    amount = theme.number(changes[name], digits, signed=True)
    return f"With “{scenario}”, {subject} changes most for {name}: {amount}\N{NO-BREAK SPACE}{unit}"


def _lines(study: Study) -> html.Figure | None:
    case, energy = study.reference.case, annual.energy_unit(study.table)
    if not case.market_lines:
        return None
    losses = _across(breakdown.by_line(study)["loss_gwh"], study) * energy.factor
    frame, columns = _with_changes(losses, energy.name, energy.digits)
    headline = _largest(frame[_best(study)], study, energy.name, energy.digits, "the loss")
    frame = frame.sort_values(frame.columns[0], ascending=False)
    total = pd.DataFrame([frame.sum()], index=["Total"]).assign(kind=None)
    frame = pd.concat([frame.assign(kind=case.lines["kind"].str.upper()), total]).reset_index(names="line")
    columns = [Column("line", "Line"), Column("kind", "Kind"), *columns]
    return table("lines", headline, "Physical losses on each line, and how they change", frame, columns)


def _zones(study: Study) -> html.Figure:
    frame, columns = _with_changes(_across(breakdown.by_zone(study)["mean_price"], study), "€/MWh", 2)
    headline = _largest(frame[_best(study)], study, "€/MWh", 2, "the mean price")
    subtitle = "Each zone's mean price over time, and how it changes"
    return table("zones", headline, subtitle, frame.reset_index(), [Column("zone", "Zone"), *columns])


def _list(title: str, entries: list[tuple[str, str]]) -> html.Section:
    rows = [part for name, words in entries for part in (html.Dt(name), html.Dd(words))]
    return html.Section([html.H2(title, className="headline"), html.Dl(rows)], id=title.lower())
