"""Loss curves, for the page on losses, the map's lines and the lessons.

`true_curve`, `fitted_curve` and `operating_point` draw on any canvas. The `_figure`s are made of them.
"""

from __future__ import annotations

from collections.abc import Mapping, Sequence
from dataclasses import dataclass
from typing import Any

import numpy as np

from dashboard.figures import theme
from dashboard.figures.canvas import Canvas, SmallCanvas, tint
from dashboard.figures.map.layers import LIMIT
from dashboard.figures.theme import Figure
from model.arrays import Floats
from model.case.case import Case
from model.case.losses import Fit, Quadratic
from model.case.scenario import Treatment
from model.explain.lines import Buyer, LineFacts
from model.solver.inputs import physical_curve

_IN_THE_PAPER = ("Skagerrak", "Konti-Skan", "Storebælt")
_SMOOTH = 81  # points on a parabola
_MOST_CORNERS = 1500  # more than a chart has pixels
_MOST_TICKS = 40


@dataclass(frozen=True)
class LossCurve:
    """One line's losses, from no flow to the most that it ever may carry."""

    line: str
    colour: str
    capacity: float
    true: Quadratic
    fits: Mapping[Treatment, Fit]

    def rmse(self, treatment: Treatment) -> float:
        return self.true.rmse(self.fits[treatment], self.capacity)


def default_lines(case: Case) -> list[str]:
    """The three of the paper's picture, or else the three most curved."""
    if all(line in case.lines.index for line in _IN_THE_PAPER):
        return list(_IN_THE_PAPER)
    return list(case.lines["a"].nlargest(3).index)


def curves_of(
    case: Case, lines: Sequence[str], alphas: Mapping[str, float], segment_mw: float
) -> list[LossCurve]:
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
        curves.append(LossCurve(line, colour, float(capacity), true, fits))
    return curves


def true_curve(
    canvas: Canvas, true: Quadratic, reach: float, colour: str, less: float = 0, **style: Any
) -> None:
    """Dotted, from no flow to `reach`. `less` leaves out a stand-by loss."""
    flows = np.linspace(0, reach, _SMOOTH)
    canvas.line(flows, true.loss(flows) - less, colour, 1.8, dash="dot", **_readout("True loss") | style)


def fitted_curve(
    canvas: Canvas, fit: Fit, span: tuple[float, float], colour: str, less: float = 0, **style: Any
) -> None:
    """Solid, over a `span` of flows that holds zero, with a tick at each breakpoint if they are few."""
    backward, forward = _corners(fit, -span[0]), _corners(fit, span[1])
    flows = np.unique(np.concatenate([-backward, forward]))
    if 2 < max(len(backward), len(forward)) <= _MOST_TICKS:
        tick = {"symbol": "line-ns", "size": 6, "line": {"color": colour, "width": 1}}
        style |= {"mode": "lines+markers", "marker": tick}
    canvas.line(flows, fit.loss(flows) - less, colour, **_readout("Loss factor") | style)


def operating_point(
    canvas: Canvas, flow: float, bought: float | None, lost: float, colour: str, dot: str = "", **style: Any
) -> None:
    """A ring at the loss that the market buys, tied to a dot at what the line loses."""
    losses = [lost] if bought is None else [bought, lost]
    marker: dict[str, Any] = {"color": dot or colour, "size": canvas.DOT_PX - 3, "opacity": 1}
    if bought is not None:
        marker |= {"color": [theme.PAPER, dot or colour], "size": [canvas.DOT_PX + 5, canvas.DOT_PX - 3]}
        marker |= {"line": {"color": colour, "width": [2, 0]}}
    style = {"mode": "lines+markers", "marker": marker, "cliponaxis": False, "zorder": 1} | style
    canvas.line([flow] * len(losses), losses, colour, canvas.STROKE_PX / 2, **_readout("Loss") | style)


def operating_figure(facts: LineFacts, capacity: float, colour: str) -> Figure:
    """`capacity` is the line's usual one, which sets the axis where the hour's is lower."""
    canvas, flow, at = SmallCanvas(), facts.flow, facts.margin
    wanted = max(capacity, at.upper if at else 0, flow, 1)
    reach = min(wanted, max(3 * flow, 10_000))  # some lines are unlimited in effect
    bought = None if facts.buyer is Buyer.NOBODY else facts.market_loss
    if facts.fit:
        fitted_curve(canvas, facts.fit, (0, reach), colour)
        canvas.key.append(("—", colour, "Loss factor"))
    true_curve(canvas, facts.curve, reach, theme.INK)
    operating_point(canvas, flow, bought, facts.physical_loss, colour, theme.INK)
    canvas.key += [("···", theme.INK, "True loss"), ("●", theme.INK, "Lost")]
    canvas.key += [] if bought is None else [("○", colour, "Bought")]
    bounds = {"Capacity": at.upper, **({"Minimum": at.lower} if at.lower > 0 else {})} if at else {}
    for (name, mw), height in zip(bounds.items(), (0.07, 0.23), strict=False):
        if 0 <= mw <= reach:
            canvas.limit(mw, LIMIT)
            y, side = (height, "left") if mw > 0.6 * reach else (1 - height, "right")
            canvas.label(mw, y, name, LIMIT, side, gap=1, yref="paper")
    canvas.axes("Flow, MW", [0, 1.04 * reach], "Loss, MW", None, yaxis={"rangemode": "tozero"})
    return canvas.figure()


def widest_gap(
    curves: Sequence[LossCurve], treatment: Treatment, flows: Mapping[str, float]
) -> tuple[LossCurve, str] | None:
    """The line whose fit is furthest from its true loss at these flows, and by how much, if that shows."""
    gaps = [
        (abs(float(x.fits[treatment].loss(flows[x.line]) - x.true.loss(flows[x.line]))), x)
        for x in curves
        if x.line in flows
    ]
    mw, curve = max(gaps, key=lambda gap: gap[0], default=(0.0, None))
    return (curve, f"{theme.number(mw, int(mw < 9.95))} MW") if curve and mw >= 0.05 else None


def fit_figure(
    curves: Sequence[LossCurve], treatment: Treatment, flows: Mapping[str, float], *, standby: bool
) -> Figure:
    """Each line at its flow in `flows`, if it has one. Both treatments share one scale."""
    canvas, top, gap = Canvas(), 0.0, widest_gap(curves, treatment, flows)
    canvas.STROKE_PX, canvas.DOT_PX = SmallCanvas.STROKE_PX, SmallCanvas.DOT_PX  # many lines share it
    for curve in curves:
        fit, less, name = curve.fits[treatment], 0 if standby else curve.true.c, theme.plain(curve.line)
        readout = _readout(f"{name}, true loss") | {"name": name}
        true_curve(canvas, curve.true, curve.capacity, curve.colour, less, **readout)
        legend = _readout(f"{name}, {treatment} fit") | {"name": name, "showlegend": True}
        fitted_curve(canvas, fit, (0, curve.capacity), curve.colour, less, **legend)
        if curve.line in flows:
            flow = abs(flows[curve.line])
            true, fitted = float(curve.true.loss(flow)) - less, float(fit.loss(flow)) - less
            text = (
                f"<b>{name}</b> carries {theme.number(flow)} MW this hour<br>True loss "
                f"{theme.number(true, 2)} MW, {treatment} fit {theme.number(fitted, 2)} MW<extra></extra>"
            )
            operating_point(
                canvas, flow, fitted, true, curve.colour, name=f"{name} this hour", hovertemplate=text
            )
            if gap and gap[0] is curve:
                middle, paper = (true + fitted) / 2, tint(theme.PAPER, 0.85)
                canvas.label(flow, middle, f"<b>{gap[1]}</b>", curve.colour, "right", gap=7, bgcolor=paper)
        ends = [curve.true.loss(curve.capacity), *(each.loss(curve.capacity) for each in curve.fits.values())]
        top = max(top, float(max(ends)) - less)
    return _with_legend(canvas, curves, "Loss (MW)", np.array([-0.03, 1.05]) * (top or 1))


def error_figure(curves: Sequence[LossCurve], treatment: Treatment) -> Figure:
    canvas = Canvas()
    for curve in curves:
        fit, name = curve.fits[treatment], theme.plain(curve.line)
        corners = _corners(fit, curve.capacity)
        segments = len(corners) - 1
        within = np.linspace(0, segments, segments * (40 if segments < 8 else 8 if segments < 80 else 2) + 1)
        flows = np.interp(within, np.arange(segments + 1), corners)
        legend = _readout(f"{name}, error") | {"name": name, "showlegend": True}
        error, width = fit.loss(flows) - curve.true.loss(flows), 2 if segments < 8 else 1.3
        canvas.line(flows, error, curve.colour, width, **legend)
    return _with_legend(canvas, curves, "Fit less true loss (MW)", None)


def _corners(fit: Fit, reach: float) -> Floats:
    return fit.breakpoints(reach) if fit.count(reach) <= _MOST_CORNERS else np.linspace(0, reach, _SMOOTH)


def _readout(name: str) -> dict[str, Any]:
    return {"name": name, "hovertemplate": f"{name}: %{{y:,.3~f}} MW at %{{x:,.0f}} MW<extra></extra>"}


def _with_legend(canvas: Canvas, curves: Sequence[LossCurve], title: str, span: Floats | None) -> Figure:
    reach = max((curve.capacity for curve in curves), default=0) or 1
    ticks = {"zeroline": False, "ticks": "outside", "tickcolor": theme.RULE}
    canvas.axes("Flow, either way (MW)", [0, 1.05 * reach], title, span, xaxis=ticks)
    canvas.data = [{"showlegend": False} | trace for trace in canvas.data]
    margin = {"l": 52, "r": 44, "t": 30, "b": 46}  # a full line's gap is labelled there
    return canvas.figure(showlegend=True, legend=theme.FIXED_LEGEND, margin=margin)
