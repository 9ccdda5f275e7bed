"""The chosen lines' curves, fits and errors, with the hour's operating points."""

from __future__ import annotations

from collections.abc import Iterable, Sequence
from statistics import fmean
from typing import Any

from dash import Dash, Output, html

from dashboard.components import (
    URL,
    Column,
    Watch,
    chart,
    chart_outputs,
    chips,
    choice,
    field,
    lead,
    link,
    notice,
    ranges,
    swatch,
    table,
    term,
)
from dashboard.components.about import Subject, hour_of, label, label_output
from dashboard.components.controls import split_list
from dashboard.figures.loss_curves import (
    LossCurve,
    curves_of,
    default_lines,
    error_figure,
    fit_figure,
    widest_gap,
)
from dashboard.figures.theme import number, scenario_label
from dashboard.services import Services
from dashboard.state import Parameter, Url, View, choice_parameter, one_of
from model.case.scenario import Scenario, Treatment
from model.errors import NordlossError

_FITS = (Treatment.LINEAR, Treatment.PIECEWISE)
_ERROR_SUBTITLES = {
    Treatment.LINEAR: "Below zero, the market buys less than the line loses.",
    Treatment.PIECEWISE: "On a scale of its own. Halving the segments cuts the error to a quarter.",
}


LINES = Parameter(
    "lines", lambda text, case: [one_of(line, case.lines.index) for line in split_list(text)], default_lines
)
STANDBY = choice_parameter("standby", ("out", "in"))
_SHAPES = Watch("losses-shapes-url", ignore=("hour", "scope", "routing", "standby"))


def layout(view: View) -> html.Div:
    return html.Div(
        [
            _SHAPES.layout(),
            lead(page="losses"),
            html.Div([chart(f"losses-{fit}") for fit in _FITS], className="losses-pair losses-fits"),
            _picker(view),
            html.Div(id="losses-errors", className="losses-pair losses-errors section"),
            html.Div(id="losses-hour", className="section"),
        ],
        id="losses-curves",
        className="losses",
    )


def _picker(view: View) -> html.Aside:
    case, usual = view.case, LINES.default(view.stored)
    groups: list[Any] = []
    for kind in ("hvdc", "ac"):
        lines = {line: line for line in case.lines.index[case.lines["kind"] == kind]}
        if lines:
            title = f"{kind.upper()} lines"
            groups.append(field(term(kind.upper(), title), chips(LINES.name, title, lines, usual)))
    standby = choice(STANDBY.name, "Stand-by loss", {"out": "Left out", "in": "Included"})
    return html.Aside(
        [*groups, field(term("stand-by loss", "Stand-by loss"), standby)], className="losses-picker"
    )


def linear_factors(view: View, services: Services, lines: Iterable[str]) -> dict[str, float]:
    """The case's `α` for each line, unless the scenario gives the line its own."""
    scenario = view.settings.scenario
    own = {line: size for line, size in scenario.factors if dict(scenario.lines)[line] is Treatment.LINEAR}
    return services.engine.alphas(view.case, set(lines) - own.keys()) | own


def chosen_curves(view: View, services: Services) -> list[LossCurve]:
    alphas = linear_factors(view, services, view[LINES])
    return curves_of(view.case, view[LINES], alphas, view.settings.segment_mw)


def _lines(view: View) -> Subject:
    return Subject("Lines", ", ".join(view[LINES]) or "none")


def register(app: Dash, services: Services) -> None:
    _SHAPES.register(app)

    @app.callback(
        output={
            "lead": tuple(Output(f"losses-{part}", "children") for part in ("headline", "subtitle")),
            "charts": {fit: chart_outputs(f"losses-{fit}") for fit in _FITS},
            "detail": Output("losses-hour", "children"),
            "about": label_output("losses-curves"),
        },
        inputs=[URL],
    )
    def draw_fits(url: Url) -> dict[str, Any]:
        view = services.view(url)
        curves, standby = chosen_curves(view, services), view[STANDBY] == "in"
        detail: Any
        try:
            hour = services.engine.clear(view.case, view.settings, [view.hour])
        except NordlossError as error:  # the curves hold even in an hour that cannot clear
            flows, detail = {}, notice(str(error), "error")
        else:
            flows = hour.flow.iloc[0].to_dict() | hour.exchange.iloc[0].to_dict()
            detail = _hour_table(view, hour.scenario, curves, flows) if curves else None
        charts = {
            fit: [_fit_headline(view, curves, fit), None, fit_figure(curves, fit, flows, standby=standby)]
            for fit in _FITS
        }
        drawn = Subject(
            "Stand-by loss",
            "included" if standby else "left out",
            ("losses-linear", "losses-piecewise"),
            f"stand-by {view[STANDBY]}",
        )
        about = label(view, (), _lines(view), hour_of(view), drawn)
        return {
            "lead": _opening(view, curves, flows),
            "charts": charts,
            "detail": detail,
            "about": about,
        }

    @app.callback(Output("losses-errors", "children"), label_output("losses-errors"), _SHAPES.input)
    def draw_errors(url: Url) -> tuple[list[html.Figure], str]:
        view = services.view(url)
        curves = chosen_curves(view, services)
        return [_error_chart(curves, fit) for fit in _FITS], label(view, _SHAPES.ignore, _lines(view))


def megawatts(value: float) -> str:
    """Two significant digits or more, since errors range from tens of MW to tens of watts."""
    digits = next((digits for digits in range(1, 7) if abs(value) >= 10 ** (1 - digits)), 0)
    return number(value, digits)


def _opening(view: View, curves: Sequence[LossCurve], flows: dict[str, float]) -> tuple[str, list[Any]]:
    """The widest gap that the chart marks, and then the errors over all flows."""
    if not curves:
        return "Pick a line to see its losses", []
    standby = "included" if view[STANDBY] == "in" else "left out"
    key = ["True losses are dotted and factors solid; ", term("stand-by loss"), f" is {standby}."]
    linear, piecewise = (megawatts(fmean(curve.rmse(fit) for curve in curves)) for fit in _FITS)
    if linear == piecewise == "0":
        return "Both kinds of loss factor are exact on these lines", key
    segments = f"A piecewise factor with {view.settings.segment_mw:g} MW segments misses by {piecewise} MW."
    typical: list[Any] = ["Over all flows the ", term("RMSE", "typical miss"), f" is {linear} MW. {segments}"]
    headline = "A linear factor is a straight line, but the true loss is a curve"
    if gap := widest_gap(curves, Treatment.LINEAR, flows):
        headline = f"In this hour a linear factor misses {gap[0].line}’s true loss by {gap[1]}"
    return headline, [*ranges.doubt(typical), *key, " Dots mark this hour’s flows." * bool(flows)]


def _fit_headline(view: View, curves: Sequence[LossCurve], fit: Treatment) -> list[Any]:
    if fit is Treatment.LINEAR:
        return [term("linear", "Linear"), ": one slope for each line"]
    most = max((curve.fits[fit].count(curve.capacity) for curve in curves), default=0)
    count = f"up to {most:,} segments" if most > 1 else "segments"
    return [term("piecewise", "Piecewise"), f": {count} of {view.settings.segment_mw:g} MW"]


def _error_chart(curves: Sequence[LossCurve], fit: Treatment) -> html.Figure:
    headline = f"Error of the {fit} fit"
    if worst := max(curves, key=lambda curve: curve.rmse(fit), default=None):
        rmse = megawatts(worst.rmse(fit))
        headline = f"The {fit} fit is " + (
            "exact" if rmse == "0" else f"worst on {worst.line}: RMSE {rmse} MW"
        )
    return chart(f"losses-{fit}-error", headline, _ERROR_SUBTITLES[fit], error_figure(curves, fit))


def _hour_table(
    view: View, scenario: Scenario, curves: Sequence[LossCurve], flows: dict[str, float]
) -> html.Figure:
    treatments = scenario.treatments(view.case) | scenario.cables(view.case)
    colours = {c.line: c.colour for c in curves}
    exchange = "to a neighbour" if view.case.trade else "fixed exchange"

    def row(curve: LossCurve) -> dict[str, Any]:
        flow, ends = flows[curve.line], view.case.lines.loc[curve.line, ["from", "to"]].tolist()
        return {
            "line": curve.line,
            "way": " → ".join(ends if flow > 0 else ends[::-1]) if round(flow) else "Idle",
            "factor": treatments.get(curve.line, exchange).capitalize(),
            "flow": abs(flow),
            "true": float(curve.true.loss(flow)),
            **{f"{fit}": float(curve.fits[fit].loss(flow)) for fit in _FITS},
            **{f"{fit}_rmse": curve.rmse(fit) for fit in _FITS},
        }

    rows = [row(curve) for curve in curves]
    columns = [
        Column("line", "Line", show=lambda line: [swatch(colours[line]), line]),
        Column("way", "Direction"),
        Column("factor", "Factor in force"),
        Column("flow", "Flow", "MW"),
        Column("true", "True loss", "MW", 2),
        Column("linear", "Linear fit", "MW", 2),
        Column("piecewise", "Piecewise fit", "MW", 2),
        Column("linear_rmse", "Linear RMSE", "MW, all flows", show=megawatts),
        Column("piecewise_rmse", "Piecewise RMSE", "MW, all flows", show=megawatts),
    ]
    subject = "these lines lose" if len(curves) > 1 else f"{curves[0].line} loses"
    time, lost = view.case.local_times[view.hour], number(sum(each["true"] for each in rows), 1)
    title = f"At {time:%H:%M %Z} on {time.day} {time:%B %Y} {subject} {lost} MW"
    subtitle = [
        f"Scenario: {scenario_label(view.settings.scenario)}. Stand-by loss is included. ",
        link("See this hour on the map", "/"),
    ]
    return table("losses-points", title, subtitle, rows, columns)
