"""Lines' true loss curves, the fits that a market uses for them, and the error of those fits."""

from __future__ import annotations

from collections.abc import Mapping, Sequence
from dataclasses import dataclass
from typing import Any

import numpy as np
import plotly.graph_objects as go

from dashboard.figures import theme
from model.arrays import Floats
from model.case.case import Case
from model.case.losses import Fit, Quadratic
from model.case.scenario import Treatment
from model.solver.inputs import physical_curve

_SMOOTH = 81  # points on a parabola
_MOST_CORNERS = 1500  # more than a chart has pixels
_MOST_TICKS = 40


@dataclass(frozen=True)
class Curve:
    """One line's losses, from no flow to the most that it ever may carry."""

    line: str
    colour: str
    capacity: float
    true: Quadratic
    fits: Mapping[Treatment, Fit]

    def rmse(self, treatment: Treatment) -> float:
        return self.true.rmse(self.fits[treatment], self.capacity)

    def corners(self, treatment: Treatment) -> Floats:
        fit = self.fits[treatment]
        if not 0 < fit.count(self.capacity) <= _MOST_CORNERS:
            return np.linspace(0, self.capacity, _SMOOTH)
        return fit.breakpoints(self.capacity)


def curves_of(
    case: Case, lines: Sequence[str], alphas: Mapping[str, float], segment_mw: float
) -> list[Curve]:
    names = list(lines)
    limits = [
        np.abs(case.values(series, names)).max(axis=0) for series in ("forward", "backward", "exchanges")
    ]
    curves = []
    for index, (line, capacity) in enumerate(zip(names, np.max(limits, axis=0), strict=True)):
        true = physical_curve(case, line)
        pieces = true.piecewise(segment_mw, capacity)
        fits = {Treatment.LINEAR: true.linear(alphas[line]), Treatment.PIECEWISE: pieces}
        colour = theme.SERIES_COLOURS[index % len(theme.SERIES_COLOURS)]
        curves.append(Curve(line, colour, float(capacity), true, fits))
    return curves


def fit_figure(
    curves: Sequence[Curve], treatment: Treatment, flows: Mapping[str, float], *, standby: bool
) -> go.Figure:
    """True curves dotted and fits solid, with a dot at each of `flows`. Both treatments share one scale."""
    traces, top = [], 0.0
    for curve in curves:
        fit, base, name = curve.fits[treatment], 0 if standby else curve.true.c, theme.plain(curve.line)
        smooth, corners = np.linspace(0, curve.capacity, _SMOOTH), curve.corners(treatment)
        ticked = treatment is Treatment.PIECEWISE and len(corners) <= _MOST_TICKS
        traces += [
            _line(curve, "true loss", smooth, curve.true.loss(smooth) - base, dash="dot", width=1.8)
            | {"showlegend": False},
            _line(curve, f"{treatment} fit", corners, fit.loss(corners) - base, width=2)
            | {
                "mode": "lines+markers" if ticked else "lines",
                "marker": {"symbol": "line-ns", "size": 6, "line": {"color": curve.colour, "width": 1}},
            },
        ]
        if curve.line in flows:
            flow = abs(flows[curve.line])
            true, fitted = float(curve.true.loss(flow)) - base, float(fit.loss(flow)) - base
            text = (
                f"<b>{name}</b> carries {theme.number(flow)} MW this hour<br>"
                f"True loss {theme.number(true, 2)} MW, {treatment} fit {theme.number(fitted, 2)} MW"
            )
            traces.append(_point(curve, flow, fitted, true, text))
        ends = [curve.true.loss(curve.capacity), *(each.loss(curve.capacity) for each in curve.fits.values())]
        top = max(top, float(max(ends)) - base)
    top = top or 1.0
    return _figure(traces, curves, {"title": "Loss (MW)", "range": [-0.03 * top, 1.05 * top]})


def error_figure(curves: Sequence[Curve], treatment: Treatment) -> go.Figure:
    traces = []
    for curve in curves:
        segments = len(curve.corners(treatment)) - 1
        within = np.linspace(0, segments, segments * (40 if segments < 8 else 8 if segments < 80 else 2) + 1)
        flows = np.interp(within, np.arange(segments + 1), curve.corners(treatment))
        error = curve.fits[treatment].loss(flows) - curve.true.loss(flows)
        traces.append(_line(curve, "error", flows, error, width=2 if segments < 8 else 1.3))
    return _figure(traces, curves, {"title": "Fit less true loss (MW)"})


def _line(curve: Curve, what: str, flows: Floats, losses: Floats, **style: Any) -> dict[str, Any]:
    name = theme.plain(curve.line)
    return {
        "type": "scatter",
        "mode": "lines",
        "name": name,
        "legendgroup": name,
        "meta": [name, what],
        "x": flows.tolist(),
        "y": losses.tolist(),
        "line": {"color": curve.colour, **style},
        "hovertemplate": "<b>%{meta[0]}</b> at %{x:,.0f} MW<br>%{meta[1]} %{y:,.3~f} MW<extra></extra>",
    }


def _point(curve: Curve, flow: float, fitted: float, true: float, text: str) -> dict[str, Any]:
    """A ring on the fit, tied to a dot on the true curve."""
    return {
        "type": "scatter",
        "mode": "lines+markers",
        "name": f"{theme.plain(curve.line)} this hour",
        "legendgroup": theme.plain(curve.line),
        "showlegend": False,
        "x": [flow, flow],
        "y": [fitted, true],
        "line": {"color": curve.colour, "width": 1},
        "marker": {
            "size": [15, 8],
            "opacity": 1,
            "color": [theme.PAPER, curve.colour],
            "line": {"color": curve.colour, "width": [2, 0]},
        },
        "cliponaxis": False,
        "zorder": 1,
        "hovertext": text,
        "hoverinfo": "text",
    }


def _figure(traces: list[dict[str, Any]], curves: Sequence[Curve], yaxis: dict[str, Any]) -> go.Figure:
    reach = max((curve.capacity for curve in curves), default=0) or 1
    return theme.figure(
        traces,
        showlegend=True,
        legend={"itemclick": False, "itemdoubleclick": False, "tracegroupgap": 0},
        margin={"l": 52, "r": 8, "t": 30, "b": 46},
        xaxis={
            "title": "Flow, either way (MW)",
            "range": [0, 1.05 * reach],
            "showgrid": False,
            "zeroline": False,
            "ticks": "outside",
            "tickcolor": theme.RULE,
        },
        yaxis=yaxis,
    )
