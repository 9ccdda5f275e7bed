"""The lessons' pictures. Each kind turns a cleared into panels that stand side by side."""

from __future__ import annotations

from collections.abc import Callable

from dashboard.figures.canvas import Canvas
from dashboard.figures.lessons import limits, supply, sweeps
from model.teaching.lessons.cleared import ClearedLesson
from model.teaching.lessons.lesson import Lesson

_OF_A_MARKET: dict[str, Callable[[ClearedLesson, str], Canvas]] = {
    "merit-order": supply.merit_order,
    "crossing": supply.crossing,
    "idle-band": limits.idle_band,
    "quadrants": limits.quadrants,
    "loss-curve": limits.loss_curve,
    "curves": sweeps.curves,
    "stack": sweeps.stack,
    "bars": sweeps.bars,
}
_OF_TWO_MARKETS: dict[str, Callable[[ClearedLesson], list[Canvas]]] = {
    "surplus": supply.surplus,
    "domains": limits.domains,
}


def panels(cleared: ClearedLesson) -> list[Canvas]:
    """As many as the lesson has markets."""
    kind = cleared.lesson.picture.kind
    if kind in _OF_TWO_MARKETS:
        return _OF_TWO_MARKETS[kind](cleared)
    return [_OF_A_MARKET[kind](cleared, market) for market in cleared.lesson.markets]


def widths(lesson: Lesson) -> list[int]:
    return {"surplus": [5, 3], "domains": [1, 1]}.get(lesson.picture.kind, [1] * len(lesson.markets))
