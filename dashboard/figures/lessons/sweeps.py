"""Pictures of the quantities that a lesson lists: over a slider's whole range, or as they are now."""

from __future__ import annotations

import numpy as np

from dashboard.figures import theme
from dashboard.figures.canvas import COLOURS, Canvas, tint
from dashboard.figures.theme import number, plain
from model.results.results import Results
from model.teaching.lessons.cleared import ClearedLesson
from model.teaching.lessons.lesson import Lesson
from model.teaching.lessons.quantities import QUANTITIES, Quantity


def _shown(cleared: ClearedLesson, results: Results) -> np.ndarray:
    """A row for each quantity."""
    show = cleared.lesson.picture.show.values()
    return np.array([QUANTITIES[each.quantity].values(results, each.name) for each in show], float)


def _quantity(cleared: ClearedLesson) -> Quantity:
    return QUANTITIES[next(iter(cleared.lesson.picture.show.values())).quantity]


def _axis(cleared: ClearedLesson) -> str:
    return ", ".join(filter(None, [plain(cleared.lesson.picture.axis), _quantity(cleared).unit]))


def line_colours(lesson: Lesson) -> dict[str, str]:
    """Where each curve is of another line, the network draws that line in the curve's colour."""
    lines = [each.name or "" for each in lesson.picture.show.values()]
    apart = lesson.picture.kind in ("curves", "stack") and len(set(lines)) == len(lines) > 1
    return dict(zip(lines, COLOURS, strict=False)) if apart else {}


def sweep(canvas: Canvas, cleared: ClearedLesson, market: str) -> None:
    """A curve for each quantity, or in a picture of the kind "stack" one above the other."""
    lesson, quantity = cleared.lesson, _quantity(cleared)
    slider, stacked = lesson.sliders[lesson.picture.sweep or ""], lesson.picture.kind == "stack"
    values = {name: _shown(cleared, cleared.sweep(name)) for name in lesson.markets}
    heights = {name: rows.cumsum(0) if stacked else rows for name, rows in values.items()}
    top = max(1.15 * max(each.max() for each in heights.values()), 1)
    bottom = min(1.15 * min(each.min() for each in heights.values()), 0)
    x, now = np.array(slider.stops), slider.stops.index(cleared.position[slider.name])

    base, key = np.zeros(len(x)), []
    for place, label in enumerate(lesson.picture.show):
        y, colour = heights[market][place], COLOURS[place % len(COLOURS)]
        if cleared.shows_sweep:
            canvas.area([*x, *x[::-1]], [*y, *base[::-1]], tint(colour, 0.6 if stacked else 0.16))
            canvas.line(x, y, colour, 0 if stacked else 3, name=plain(label))
        base = y if stacked else base
        amount = f"{number(values[market][place, now], quantity.digits)} {quantity.unit}"
        key.append(theme.coloured(f"■ {plain(label)} <b>{amount}</b>", colour))
    if not cleared.shows_sweep:
        canvas.label(x.mean(), (bottom + top) / 2, "Predict first, and<br>the curve appears", theme.MUTED)
    canvas.line([x[now]] * 2, [bottom, heights[market][:, now].max()], theme.INK, 1.5, dash="dot")
    canvas.dot([x[now]] * len(key), heights[market][:, now], size=12, name="Now")
    canvas.label(x[0], top, "<br>".join(key[::-1] if stacked else key), at="below right", bgcolor=theme.PAPER)
    canvas.axes(f"{plain(slider.label)}, {slider.unit}", x[[0, -1]], _axis(cleared), [bottom, top])


def bars(canvas: Canvas, cleared: ClearedLesson, market: str) -> None:
    """One stacked bar, on a scale that all markets share."""
    lesson, digits = cleared.lesson, _quantity(cleared).digits
    values = {name: _shown(cleared, cleared.results(name))[:, 0] for name in lesson.markets}
    ends = np.concatenate([each.cumsum() for each in values.values()])
    top = max(1.3 * ends.max(), 1)
    base, height = 0.0, -0.08 * top
    for place, (label, value) in enumerate(zip(lesson.picture.show, values[market], strict=True)):
        colour = (theme.ACCENT, theme.MUTED, *COLOURS[1:])[place % len(COLOURS)]
        canvas.box((-0.7, 0.05), (base, base + value), tint(colour, 0.8), edge=theme.PAPER, name=plain(label))
        height = max(base + value / 2, height + 0.2 * top)  # beside its part, and clear of the one below
        words = f"{plain(label)} <b>{number(value, digits)}</b>"
        canvas.label(0.05, height, words, colour, "right")
        base += value
    canvas.label(-0.325, base, f"<b>{number(base, digits)}</b>", at="above", gap=0)
    y = {"showticklabels": False, "showgrid": False}
    x = {"showticklabels": False, "zeroline": False}
    canvas.axes(_axis(cleared), [-1, 1], "", [min(ends.min(), 0), top], xaxis=x, yaxis=y)
