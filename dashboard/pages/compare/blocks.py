"""Pieces of layout that several tabs share."""

from __future__ import annotations

from functools import partial

from dashboard import components
from dashboard.components import Column
from dashboard.figures.annual import Unit

lead = partial(components.lead, page="compare")


def bars_height(rows: int) -> str:
    """Room for so many bars. On a tall window a few grow thicker, to fill the first screen."""
    rows = max(rows, 4)
    return f"clamp({rows * 1.25 + 3:g}rem, var(--stage) - 14.5rem, {rows * 3.2 + 3:g}rem)"


def beside(unit: Unit) -> list[Column]:
    return [Column("a", "A", unit), Column("b", "B", unit), Column("change", "Change", unit, signed=True)]
