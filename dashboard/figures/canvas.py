"""A figure that is drawn one line, area, dot or label at a time."""

from __future__ import annotations

import math
from copy import copy
from typing import Any, Self

import numpy as np
from numpy.typing import ArrayLike

from dashboard.figures import theme
from model.arrays import Floats

BLUE, ORANGE, GREEN, GREY = "#0b5fa5", "#bb4a12", "#1b8a6b", "#7b8490"
COLOURS = (BLUE, ORANGE, GREEN, *theme.SERIES_COLOURS)
_KEY_PX = 350


def tint(colour: str, opacity: float) -> str:
    red, green, blue = bytes.fromhex(colour[1:])
    return f"rgba({red},{green},{blue},{opacity})"


def text_px(type_px: float) -> float:
    """The size of a chart's text, from that of the page's."""
    return round(max(14, 0.8 * type_px), 1)


def _listed(values: ArrayLike) -> list[float]:
    return [float(f"{value:.7g}") for value in np.asarray(values, float).ravel().tolist()]


def _spans(count: int, gap: float) -> Floats:
    """Where each of so many equal parts starts and ends, between 0 and 1."""
    edges = np.linspace(0, 1 + gap, count + 1)
    return np.column_stack([edges[:-1], edges[1:] - gap])


class Canvas:
    """One plot, or several through `subplot`. Text sizes are left to `figure`."""

    STROKE_PX, DOT_PX = 3.0, 15

    def __init__(self, title: str = "") -> None:
        self.title = title
        self.data: list[dict[str, Any]] = []
        self.layout: dict[str, Any] = {"annotations": [], "showlegend": False}
        self.key: list[tuple[str, str, str]] = []  # a symbol, its colour and its name, for a `SmallCanvas`
        self._number = ""  # of the pair of axes

    def subplot(self, number: int, across: ArrayLike, up: ArrayLike) -> Self:
        """The same figure, drawn on in a pair of axes that take these shares of its width and height."""
        part = copy(self)
        part._number = n = str(number) if number > 1 else ""
        self.layout[f"xaxis{n}"] = {"domain": _listed(across), "anchor": f"y{n}"}
        self.layout[f"yaxis{n}"] = {"domain": _listed(up), "anchor": f"x{n}"}
        return part

    def grid(self, count: int, columns: int, gaps: tuple[float, float], top: float = 1) -> list[Self]:
        """Subplots in reading order. The `gaps` across and up are shares of all that they cover."""
        across, up = _spans(columns, gaps[0]), top * _spans(math.ceil(count / columns), gaps[1])[::-1]
        return [self.subplot(i + 1, across[i % columns], up[i // columns]) for i in range(count)]

    def axes(self, x: str, x_range: ArrayLike | None, y: str, y_range: ArrayLike | None, **more: Any) -> None:
        for axis, title, span in (("xaxis", x, x_range), ("yaxis", y, y_range)):
            given = theme.axis(title, showgrid=axis == "yaxis")
            given |= {} if span is None else {"range": _listed(span)}
            self.layout.setdefault(axis + self._number, {}).update(given | more.get(axis, {}))

    def add(self, trace: dict[str, Any]) -> None:
        self.data.append({"xaxis": f"x{self._number}", "yaxis": f"y{self._number}"} | trace)

    def trace(self, x: ArrayLike, y: ArrayLike, **style: Any) -> None:
        hover = {} if "hovertemplate" in style else {"hoverinfo": "text" if "hovertext" in style else "skip"}
        self.add({"type": "scatter", "x": _listed(x), "y": _listed(y)} | hover | style)

    def limit(self, x: float, colour: str, width: float = 1.4, dash: str = "4px,3px", **more: Any) -> None:
        """A dashed line from the bottom of the plot to its top."""
        place = {"type": "line", "x0": x, "x1": x, "yref": "paper", "y0": 0, "y1": 1}
        stroke = {"color": colour, "width": width, "dash": dash}
        self.layout.setdefault("shapes", []).append(place | {"line": stroke} | more)

    def line(self, x: ArrayLike, y: ArrayLike, colour: str, width: float | None = None, **more: Any) -> None:
        width = self.STROKE_PX if width is None else width
        stroke = {"color": colour, "width": width, "dash": more.pop("dash", "solid")}
        self.trace(x, y, **{"mode": "lines", "line": stroke} | more)

    def area(self, x: ArrayLike, y: ArrayLike, fill: str, edge: str | None = None, **more: Any) -> None:
        xs, ys = _listed(x), _listed(y)
        stroke = {"color": edge or fill, "width": 1.5 if edge else 0}
        self.trace(xs + xs[:1], ys + ys[:1], mode="lines", line=stroke, fill="toself", fillcolor=fill, **more)

    def box(self, x: tuple[float, float], y: tuple[float, float], fill: str, **more: Any) -> None:
        self.area([x[0], x[1], x[1], x[0]], [y[0], y[0], y[1], y[1]], fill, **more)

    def dot(self, x: ArrayLike, y: ArrayLike, colour: str = theme.INK, size: int = 0, **more: Any) -> None:
        marker = {"color": colour, "size": size or self.DOT_PX, "line": {"color": theme.PAPER, "width": 2}}
        self.trace(x, y, mode="markers", marker=marker, cliponaxis=False, **more)

    def label(
        self, x: float, y: float, text: str, colour: str = theme.INK, at: str = "", **more: Any
    ) -> None:
        """`at` holds any of above, below, left and right, for where the text stands from the point."""
        across = -1 if "left" in at else 1 if "right" in at else 0
        up = -1 if "below" in at else 1 if "above" in at else 0
        gap = more.pop("gap", 4)
        place = {
            "xanchor": ("center", "left", "right")[across],
            "yanchor": ("middle", "bottom", "top")[up],
            "align": ("center", "left", "right")[across],
            "xshift": gap * across,
            "yshift": gap * up,
            "xref": f"x{self._number}",
            "yref": f"y{self._number}",
        }
        note: dict[str, Any] = {"text": text, "showarrow": False, "font": {"color": colour}}
        note["x"], note["y"] = _listed([x, y])  # rounded as the ranges are, or a label at an edge is dropped
        self.layout["annotations"].append(note | place | more)

    def figure(self, type_px: float = 16, **layout: Any) -> theme.Figure:
        """`type_px` is the size of the page's text, which a presentation enlarges."""
        self.layout |= layout
        return self.lettered({"size": text_px(type_px)})

    def lettered(self, font: dict[str, Any], **style: Any) -> theme.Figure:
        """The figure with its text in `font`, and with a `style` for every axis."""
        layout: dict[str, Any] = {"xaxis": {"visible": False}, "yaxis": {"visible": False}} | self.layout
        for name in (name for name in layout if name[1:5] == "axis"):
            title = layout[name].get("title", {}) | {"font": font} | style.get("title", {})
            layout[name] = {"tickfont": font} | style | layout[name] | {"title": title}
        return theme.figure(self.data, font=font, **layout)


class SmallCanvas(Canvas):
    """For the charts beside the map, whose fixed margins spare Plotly a second drawing at each step."""

    STROKE_PX, DOT_PX = 2.0, 11
    left_px = 54

    def figure(self, type_px: float = 13, **layout: Any) -> theme.Figure:
        """With the `key` above the plot. Plotly's own legend would take twice the room."""
        rows: list[list[str]] = [[]]
        used = 0.0
        for symbol, colour, name in self.key:
            width = theme.text_width(name, type_px) + 22
            if rows[-1] and used + width > _KEY_PX:
                rows.append([])
                used = 0
            used += width
            rows[-1].append(f"{theme.coloured(f'<b>{symbol}</b>', colour)} {theme.plain(name)}")
        key = "<br>".join("\N{EN SPACE} ".join(row) for row in rows)
        place: dict[str, Any] = {"xref": "paper", "yref": "paper", "xshift": -self.left_px, "yshift": 6}
        self.label(0, 1, key, theme.MUTED, "above right", **place)
        margin = {"l": self.left_px, "r": 10, "t": 10 + 17 * len(rows), "b": 42}
        self.layout |= layout | {"margin": margin | {"autoexpand": False}}
        return self.lettered({"size": type_px}, automargin=False, tickformat=",~r", title={"standoff": 4})
