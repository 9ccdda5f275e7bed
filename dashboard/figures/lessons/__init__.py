"""The lessons' pictures. Each kind turns a cleared lesson into panels that stand side by side."""

from __future__ import annotations

from collections.abc import Callable

from dashboard.figures.canvas import Canvas
from dashboard.figures.lessons import limits, network, supply, sweeps
from dashboard.figures.lessons.network import PanelSize
from model.teaching.lessons.cleared import ClearedLesson
from model.teaching.lessons.lesson import Lesson

_USUAL = PanelSize(400, 380, 16)
_OF_A_MARKET: dict[str, Callable[[Canvas, ClearedLesson, str], None]] = {
    "merit-order": supply.merit_order,
    "crossing": supply.crossing,
    "idle-band": limits.idle_band,
    "quadrants": limits.quadrants,
    "loss-curve": limits.loss_curve,
    "curves": sweeps.sweep,
    "stack": sweeps.sweep,
    "bars": sweeps.bars,
}


def panels(cleared: ClearedLesson, size: PanelSize = _USUAL, view: str = "flows") -> list[Canvas]:
    """As many as the lesson has markets. A market of several zones has its network above its plot."""
    lesson, kind = cleared.lesson, cleared.lesson.picture.kind
    if kind == "domains":
        if view == "domains":
            return limits.domains(cleared)
        return [limits.grid(cleared, market, size) for market in lesson.markets]
    if kind == "surplus":
        canvases, markets = supply.surplus(cleared), list(lesson.markets)[1:]
    else:
        markets = list(lesson.markets)
        canvases = [Canvas(market.label) for market in lesson.markets.values()]
        for canvas, market in zip(canvases, markets, strict=True):
            _OF_A_MARKET[kind](canvas, cleared, market)
    zones, lines = len(lesson.case.market_zones), len(lesson.case.market_lines)
    share = 0.61 if kind == "bars" else 0.5 if zones > 2 else 0.32 if lines > 1 else 0.23
    within_axes = size._replace(
        width=size.width - (0 if kind == "bars" else 4 * size.type_px),
        height=size.height - 3.5 * size.type_px,
    )
    for canvas, market in zip(canvases, markets if zones > 1 else (), strict=False):
        canvas.layout["yaxis"]["domain"] = [0, 0.98 - share]
        network.draw(canvas, cleared, market, within_axes, (1 - share, 1), sweeps.line_colours(lesson))
    return canvases


def widths(lesson: Lesson) -> list[int]:
    return [5, 3] if lesson.picture.kind == "surplus" else [1] * len(lesson.markets)
