"""The domain of two zones' net positions: a polygon with named sides, and the market's point on it."""

from __future__ import annotations

from collections.abc import Sequence
from dataclasses import dataclass

import numpy as np

from dashboard.figures import theme
from dashboard.figures.canvas import BLUE, GREY, ORANGE, Canvas, tint
from dashboard.figures.theme import number, plain
from model.arrays import Floats
from model.case.scenario import Coupling
from model.results.domain import Domain, DomainEdge
from model.results.results import Results

COLOURS = {Coupling.ATC: ORANGE, Coupling.FLOW_BASED: BLUE}

_EXPORTS = np.array([[1, 0], [0, 1], [-(0.5**0.5)] * 2])  # the way in which each zone of a plane exports more
_LETTER_PX, _ROW_PX = 6.9, 18  # of a label, to tell whether it fits
_AXES_PX = np.array([75, 55])  # what the ticks and the titles take


@dataclass(frozen=True)
class Shape:
    results: Results  # of one step
    domain: Domain
    label: str  # in the legend
    with_point: bool = True

    @property
    def colour(self) -> str:
        return COLOURS[self.results.settings.coupling]

    def forms(self, side: DomainEdge) -> list[list[str]]:
        """Ways to name a side, as rows of text. Under ATC its lines together cap one zone's trade."""
        if self.results.settings.coupling is Coupling.ATC and set(side.names) <= set(
            self.results.case.lines.index
        ):
            for zone, exports in zip(self.domain.plane.zones, _EXPORTS, strict=False):
                if abs(along := side.outward @ exports) > 1 - 1e-6:
                    owner, way = f"{zone}’s", "export" if along > 0 else "import"
                    return [[f"{owner} {way} limit"], [owner, f"{way} limit"], [owner, way, "limit"], [zone]]
        return [_rows(side.main_names, letters) for letters in (36, 24, 1)]


def domain_figure(title: str, shapes: Sequence[Shape], size_px: tuple[float, float]) -> Canvas:
    """The first shape is filled, and its sides are named outside. The others are dashed.

    One with a point has each pair of sides named once, inside. Every side has its lines on hover.
    """
    canvas, front, size = Canvas(title), shapes[0], np.array(size_px) - _AXES_PX
    low, high = _frame(shapes, size)
    # Of an outline that leaves the frame only stray lines would show.
    inside = [((low <= x.domain.corners) & (x.domain.corners <= high)).all() for x in shapes]
    shapes = [shape for shape, whole in zip(shapes, inside, strict=True) if whole or shape.with_point]
    for shape in shapes[::-1]:
        _outline(canvas, shape, shape is front, low, high)
    labels = _Labels(canvas, low, high, size)
    labels.legend(shapes)
    for shape in (each for each in shapes if each.with_point):
        x, y = point = shape.domain.point
        if (low <= point).all() and (point <= high).all():
            said = f"{plain(shape.label)}: {number(x)} and {number(y)} MW"
            canvas.dot([x], [y], shape.colour, 17 if shape is front else 12, hovertext=said)
            labels.keep_clear(point, 6)
        sides = [
            (side, part) for side in shape.domain.sides if (part := _in_view(side, low, high)) is not None
        ]
        sides.sort(key=lambda each: (not each[0].touched, -np.hypot(*np.ptp(each[1], axis=0) / (high - low))))
        named: list[DomainEdge] = []
        for side, part in sides:
            bold, forms = side.touched and shape is front, shape.forms(side)
            twins = [x for x in named if x.main_names == side.main_names]
            is_tiny = 0 < np.hypot(*np.ptp(part, axis=0) * size / (high - low)) < _ROW_PX and not bold
            if is_tiny or any(shape is not front or side.outward @ x.outward > -0.99 for x in twins):
                continue
            way, forms = (side.outward, forms) if shape is front else (-side.outward, forms[-1:])
            colour = theme.INK if bold else shape.colour
            named += [side] * any(labels.beside(part, way, x, colour, bold) for x in (forms[:-1], forms[-1:]))
    x_title, y_title = (f"{plain(zone)}’s net export, MW" for zone in front.domain.plane.zones[:2])
    faint = {"zerolinecolor": tint(GREY, 0.35), "showgrid": False, "tickformat": ",~r", "nticks": 7}
    canvas.axes(x_title, [low[0], high[0]], y_title, [low[1], high[1]], xaxis=faint, yaxis=faint)
    return canvas


def _frame(shapes: Sequence[Shape], size: Floats) -> tuple[Floats, Floats]:
    """The first shape with room for labels, and the others unless they would dwarf it."""
    front = shapes[0].domain
    is_far = np.abs(front.corners) > front.reach_mw
    own = np.vstack(
        [np.where(is_far, np.sign(front.corners) * front.reach_mw / 10, front.corners), front.point]
    )
    every = np.vstack([own, *(shape.domain.corners for shape in shapes[1:])])
    points = every if (np.ptp(every, axis=0) <= 1.5 * np.ptp(own, axis=0) + 1).all() else own
    low, high = points.min(0), points.max(0)
    span = np.where(high - low < 1, max((high - low).max(), 100), high - low)
    margin_px = np.array([100, 40] if size[1] > 220 else [85, 29])
    half = span / 2 / (1 - np.minimum(2 * margin_px / size, 0.55))
    middle = (low + high) / 2
    return middle - half, middle + half * [1, 1 + 2 * _ROW_PX / size[1]]  # the legend's row


def _in_view(side: DomainEdge, low: Floats, high: Floats) -> Floats | None:
    """The two ends of the part of a side that lies in the frame."""
    along = side.end - side.start
    limits = np.sort((np.array([low, high]) - side.start) / np.where(along == 0, 1e-12, along), axis=0)
    first, last = max(limits[0].max(), 0), min(limits[1].min(), 1)
    return side.start + np.outer([first, last], along) if first <= last else None


def _outline(canvas: Canvas, shape: Shape, in_front: bool, low: Floats, high: Floats) -> None:
    x, y = shape.domain.corners.T
    dash = "solid" if in_front else "dash"
    if shape.with_point:
        canvas.area(x, y, tint(shape.colour, 0.15 if in_front else 0.1), name=shape.label)
    if len(x) == 2:
        canvas.line(x, y, shape.colour, 4 if in_front else 1.5, dash=dash)
    for side in shape.domain.sides:
        if (part := _in_view(side, low, high)) is None:
            continue
        colour, width = (theme.INK, 4.0) if in_front and side.touched else (shape.colour, 2.0)
        if not in_front:
            colour, width = tint(colour, 0.9 if shape.with_point else 0.7), 1.5 if shape.with_point else 1.2
        hover = "<br>".join(map(plain, _rows(side.names, 40)))
        along_x, along_y = np.linspace(part[0], part[1], 12).T
        canvas.line(along_x, along_y, colour, width, dash=dash, hovertext=hover)
        if in_front:  # the corners part one side from the next, and are the ends of a line
            canvas.trace(part[:, 0], part[:, 1], mode="markers", marker={"color": colour, "size": 6})


def _rows(names: Sequence[str], letters: int) -> list[str]:
    """The names joined by plus signs, in rows that are broken between names alone."""
    rows = [names[0]]
    for name in names[1:]:
        longer = f"{rows[-1]} + {name}"
        rows[-1:] = [longer] if len(longer) <= letters else [rows[-1], f"+ {name}"]
    return rows


class _Labels:
    """Places text where it stays in the frame and covers no other. Boxes are in pixels."""

    def __init__(self, canvas: Canvas, low: Floats, high: Floats, size: Floats) -> None:
        self._canvas, self._low, self._high, self._size = canvas, low, high, size
        self._scale = size / (high - low)
        self._taken: list[tuple[Floats, Floats]] = []  # the middle of each box, and half its size

    def keep_clear(self, point: Floats, radius: float) -> None:
        self._taken.append(((point - self._low) * self._scale, np.full(2, radius)))

    def legend(self, shapes: Sequence[Shape]) -> None:
        entries = (
            f'<span style="color:{each.colour}">{"●" if each.with_point else "- -"} '
            f"<b>{plain(each.label)}</b></span>"
            for each in shapes
        )
        text, (x, y) = "    ".join(entries), self._high
        self._canvas.label(x, y, text, at="below left", gap=0, bgcolor=tint(theme.PAPER, 0.85))
        half = np.array([sum(len(each.label) + 5 for each in shapes) * _LETTER_PX, _ROW_PX]) / 2
        self._taken.append((self._size - half, half))

    def beside(self, side: Floats, outward: Floats, forms: list[list[str]], colour: str, bold: bool) -> bool:
        """Outside a side, near its middle, in the first of `forms` that fits."""
        places = (side[0] + share * (side[1] - side[0]) for share in (0.5, 0.3, 0.7, 0.15, 0.85))
        if (side[0] == side[1]).all():  # the end of a line, which the market's point may cover
            way = np.array([np.sign(outward[0]), 0]) if abs(outward[0]) > 0.1 else outward
            return any(self._put(side[0], way, rows, colour, bold, 14) for rows in forms)
        way = self._way(outward)
        return any(self._put(place, way, rows, colour, bold) for place in places for rows in forms)

    def _way(self, outward: Floats) -> Floats:
        """At a right angle to the side as it is drawn."""
        return outward / self._scale / np.hypot(*(outward / self._scale))

    def _put(self, at: Floats, way: Floats, rows: list[str], colour: str, bold: bool, gap: float = 9) -> bool:
        half = np.array([max(map(len, rows)) * _LETTER_PX * (1.07 if bold else 1), len(rows) * _ROW_PX]) / 2
        shift = way * (np.abs(way) @ half + gap)  # so that no corner of the box crosses the side
        middle = (at - self._low) * self._scale + shift
        if (middle < half - 2).any() or (middle > self._size - half + 2).any():
            return False
        if any((np.abs(middle - other) < half + its_half + 2).all() for other, its_half in self._taken):
            return False
        self._taken.append((middle, half))
        text = "<br>".join(map(plain, rows))
        x, y = shift.round(1).tolist()
        style = {"xshift": x, "yshift": y, "bgcolor": tint(theme.PAPER, 0.6), "borderpad": 0}
        self._canvas.label(at[0], at[1], f"<b>{text}</b>" if bold else text, colour, **style)
        return True
