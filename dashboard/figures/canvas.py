"""A figure as plain dictionaries, which cost far less than Plotly's objects."""

from __future__ import annotations

from typing import Any

import numpy as np
from numpy.typing import ArrayLike

from dashboard.figures import theme

BLUE, ORANGE, GREEN, GREY = "#0b5fa5", "#bb4a12", "#1b8a6b", "#7b8490"
COLOURS = (BLUE, ORANGE, GREEN, *theme.SERIES_COLOURS)


def tint(colour: str, opacity: float) -> str:
    red, green, blue = bytes.fromhex(colour[1:])
    return f"rgba({red},{green},{blue},{opacity})"


def _listed(values: ArrayLike) -> list[float]:
    return np.round(np.asarray(values, float), 4).ravel().tolist()


class Canvas:
    """One plot, and on the second pair of axes a network. Text sizes are left to `figure`."""

    def __init__(self, title: str) -> None:
        self.title = title
        self.data: list[dict[str, Any]] = []
        self.layout: dict[str, Any] = {"annotations": [], "showlegend": False}

    def axes(self, x: str, x_range: ArrayLike, y: str, y_range: ArrayLike, **more: Any) -> None:
        for axis, title, span in (("xaxis", x, x_range), ("yaxis", y, y_range)):
            given = {"title": {"text": title}, "range": _listed(span), "fixedrange": True}
            self.layout.setdefault(axis, {}).update(
                given | {"showgrid": axis == "yaxis"} | more.get(axis, {})
            )

    def trace(self, x: ArrayLike, y: ArrayLike, **style: Any) -> None:
        self.data.append({"type": "scatter", "x": _listed(x), "y": _listed(y), "hoverinfo": "skip"} | style)

    def line(self, x: ArrayLike, y: ArrayLike, colour: str, width: float = 3, **more: Any) -> None:
        stroke = {"color": colour, "width": width, "dash": more.pop("dash", "solid")}
        self.trace(x, y, mode="lines", line=stroke, **more)

    def area(self, x: ArrayLike, y: ArrayLike, fill: str, edge: str | None = None, **more: Any) -> None:
        xs, ys = _listed(x), _listed(y)
        stroke = {"color": edge or fill, "width": 1.5 if edge else 0}
        self.trace(xs + xs[:1], ys + ys[:1], mode="lines", line=stroke, fill="toself", fillcolor=fill, **more)

    def box(self, x: tuple[float, float], y: tuple[float, float], fill: str, **more: Any) -> None:
        self.area([x[0], x[1], x[1], x[0]], [y[0], y[0], y[1], y[1]], fill, **more)

    def dot(self, x: ArrayLike, y: ArrayLike, colour: str = theme.INK, size: int = 15, **more: Any) -> None:
        marker = {"color": colour, "size": size, "line": {"color": theme.PAPER, "width": 2}}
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
        }
        note: dict[str, Any] = {"text": text, "showarrow": False, "font": {"color": colour}}
        note["x"], note["y"] = _listed([x, y])  # rounded as the ranges are, or a label at an edge is dropped
        self.layout["annotations"].append(note | place | more)

    def figure(self, type_px: float = 16) -> dict[str, Any]:
        """`type_px` is the size of the page's text, which a presentation enlarges."""
        small = {"size": round(max(14, 0.8 * type_px), 1)}
        layout = self.layout | {"template": theme.TEMPLATE, "font": small}
        for axis in ("xaxis", "yaxis"):
            given = layout.get(axis, {"visible": False})
            layout[axis] = given | {"tickfont": small, "title": given.get("title", {}) | {"font": small}}
        return {"data": self.data, "layout": layout}
