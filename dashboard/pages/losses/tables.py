"""Every line's loss coefficients and linear factor: the paper's Table III, for any case."""

from __future__ import annotations

from typing import Any

import pandas as pd
from dash import Dash, Output, html

from dashboard.components import Column, Watch, table
from dashboard.components.about import label, label_output
from dashboard.figures.theme import number
from dashboard.pages.losses.fits import linear_factors
from dashboard.services import Services
from dashboard.state import Url

_CASE = Watch("losses-case-url", ignore=("hour", "segment", "scope", "routing", "lines", "standby"))
_FORMULAS = "At a flow f the true loss is a f² + b |f| + c, and the linear fit is α |f| + β."
_COLUMNS = (
    Column("line", "Line"),
    Column("ends", "Between"),
    Column("a", "a", "1/MW", 7),
    Column("b", "b", "MW/MW", 4),
    Column("c", "c", "MW", 4),
    Column("alpha", "α", "MW/MW", 4),
    Column("beta", "β", "MW", 4),
)


def layout() -> html.Div:
    return html.Div([_CASE.layout(), html.Div(id="losses-coefficients", className="columns section")])


def register(app: Dash, services: Services) -> None:
    _CASE.register(app)

    @app.callback(Output("losses-coefficients", "children"), label_output("losses-coefficients"), _CASE.input)
    def draw(url: Url) -> tuple[list[Any], str]:
        view = services.view(url)
        case = view.case
        alphas = pd.Series(linear_factors(view, services, case.lines.index), dtype=float)
        lines = case.lines.assign(alpha=alphas, beta=case.lines["c"])
        lines["ends"] = [f"{start} – {end}" for start, end in zip(lines["from"], lines["to"], strict=True)]
        kinds = {kind: lines[lines["kind"] == kind] for kind in ("hvdc", "ac")}
        return [_table(kind, rows) for kind, rows in kinds.items() if len(rows)], label(view, _CASE.ignore)


def _table(kind: str, lines: pd.DataFrame) -> html.Figure:
    low, high = (f"{number(100 * alpha, 2)}%" for alpha in (lines["alpha"].min(), lines["alpha"].max()))
    subject = f"the {len(lines)} {kind.upper()} lines" if len(lines) > 1 else f"the {kind.upper()} line"
    title = f"Linear factors on {subject}: {low if low == high else f'{low} to {high}'}"
    return table(f"losses-{kind}-table", title, _FORMULAS, lines, _COLUMNS)
