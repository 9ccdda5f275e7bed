"""The frame of the small charts beside the map. Fixed margins spare Plotly a second drawing at each step."""

from __future__ import annotations

from typing import Any

from dashboard.figures.canvas import Canvas
from dashboard.figures.map.shapes import text_width
from dashboard.figures.theme import MUTED, Figure, coloured, plain

_TYPE_PX = 13
_KEY_PX = 350


class SmallCanvas(Canvas):
    """It writes its `key` above the plot. Plotly's own legend would take twice the room."""

    STROKE_PX, DOT_PX = 2.0, 11
    left_px = 54

    def figure(self, type_px: float = _TYPE_PX, **layout: Any) -> Figure:
        rows: list[list[str]] = [[]]
        used = 0.0
        for symbol, colour, name in self.key:
            width = text_width(name, type_px) + 22
            if rows[-1] and used + width > _KEY_PX:
                rows.append([])
                used = 0
            used += width
            rows[-1].append(f"{coloured(f'<b>{symbol}</b>', colour)} {plain(name)}")
        key = "<br>".join("\N{EN SPACE} ".join(row) for row in rows)
        self.label(
            0, 1, key, MUTED, "above right", xref="paper", yref="paper", xshift=-self.left_px, yshift=6
        )
        margin = {"l": self.left_px, "r": 10, "t": 10 + 17 * len(rows), "b": 42}
        self.layout |= layout | {"margin": margin | {"autoexpand": False}}
        return self.lettered({"size": type_px}, automargin=False, tickformat=",~r", title={"standoff": 4})
