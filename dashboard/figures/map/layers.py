"""The map's layers. Each is one Plotly trace, so that their number does not grow with the lines."""

from __future__ import annotations

from collections import defaultdict
from typing import Any

from dashboard.figures.map import shapes
from dashboard.figures.map.shapes import Box, Points, Route
from dashboard.figures.theme import ACCENT, MUTED, text_width

Trace = dict[str, Any]

AC = "#59616d"
HVDC = ACCENT
LIMIT = "#a3142b"
WHITE = "#ffffff"
TRAIL = "#5fe0c0"


def stroked(colour: str, width: float, dash: str = "solid") -> Trace:
    line = {"color": colour, "width": width, "dash": dash}
    return {"type": "scatter", "mode": "lines", "line": line, "hoverinfo": "skip"}


def filled(colour: str, edge: str = WHITE, width: float = 0.8) -> Trace:
    line = {"color": edge, "width": width, "simplify": False}
    return stroked(edge, width) | {"line": line, "fill": "toself", "fillcolor": colour}


# From the bottom up.
SHAPE_LAYERS = {
    "chosen zones": stroked("rgba(27,36,48,0.5)", 1.8),
    "trail": filled(TRAIL, TRAIL, 12),
    "chosen lines": filled(WHITE, WHITE, 3.5),
    "faded": filled("rgba(89,97,109,0.3)", width=0),
    "faded idle": stroked("rgba(89,97,109,0.3)", 1.6, "2px,3px"),
    "ac idle": stroked(AC, 1.6, "2px,3px"),
    "hvdc idle": stroked(HVDC, 1.6, "2px,3px"),
    "ac fixed": filled("#969ca5", width=0),
    "hvdc fixed": filled("#7fabd3", width=0),
    "ac": filled(AC, width=0),
    "hvdc": filled(HVDC, width=0),
    "poles": stroked(WHITE, 1.3, "1.5px,4px"),
    "limits": filled(LIMIT, width=0),
}
TEXT_LAYERS = ("zone names", "zone values", "neighbours", "flows", "key")


class MapLayers:
    """Collects shapes and words, and hands them over as traces."""

    def __init__(self, font: float) -> None:
        self.font = font
        self.rings: dict[str, list[Points]] = defaultdict(list)
        self.words: dict[str, list[tuple[complex, str, str, float, int]]] = defaultdict(list)

    def write(
        self, layer: str, at: complex, text: str, colour: str = MUTED, size: float = 1, weight: int = 400
    ) -> None:
        self.words[layer].append((at, text, colour, round(size * self.font, 1), weight))

    def arrow(self, layer: str, route: Route, width: float) -> None:
        self.rings[layer].append(shapes.arrow(route, width))
        if layer == "hvdc" and route.length > width + 12:  # a second cue, for those who cannot see the blue
            last = 1 - (0.65 * width + 6.5) / route.length
            self.rings["poles"].append(route.at([last * step / 6 for step in range(7)]))

    def badge(self, at: complex, text: str) -> None:
        """The red ground behind the label of a congested line."""
        width = text_width(text, self.font) + 0.45 * self.font
        self.rings["limits"].append(Box(at, width, 1.25 * self.font).ring(3))

    def traces(self) -> list[Trace]:
        styles = SHAPE_LAYERS | {own: filled(own, width=0) for own in self.rings if own[0] == "#"}
        traces = [  # Plotly spends as long on an empty trace as on a small one, unless it is hidden
            style | {"name": layer, "visible": bool(self.rings[layer])} | shapes.path(self.rings[layer])
            for layer, style in styles.items()
        ]
        for layer in TEXT_LAYERS:
            at, text, colour, size, weight = (
                zip(*self.words[layer], strict=True) if self.words[layer] else [()] * 5
            )
            traces.append(
                {
                    "type": "scatter",
                    "mode": "text",
                    "name": layer,
                    "x": [round(point.real, 1) for point in at],
                    "y": [round(point.imag, 1) for point in at],
                    "text": list(text),
                    "textposition": "middle right" if layer == "key" else "middle center",
                    "textfont": {"color": list(colour), "size": list(size), "weight": list(weight)},
                    "hoverinfo": "skip",
                }
            )
        return traces
