"""Pieces of layout that several tabs share."""

from __future__ import annotations

from functools import partial
from typing import Any

import pandas as pd
from dash import html

from dashboard import components
from dashboard.components import Column
from dashboard.figures.annual import Unit

lead = partial(components.lead, page="compare")


def bars_height(rows: int) -> str:
    """Room for so many bars. On a tall window a few grow thicker, to fill the first screen."""
    rows = max(rows, 4)
    return f"clamp({rows * 1.25 + 3:g}rem, var(--stage) - 14.5rem, {rows * 3.2 + 3:g}rem)"


def column(key: str, label: Any, unit: Unit, *, signed: bool = False) -> Column:
    """For a frame that `in_unit` has converted, so that a saved table holds the numbers that are shown."""
    return Column(key, label, unit.name, unit.digits, signed)


def in_unit(frame: pd.DataFrame, unit: Unit, *keys: str) -> pd.DataFrame:
    return frame.assign(**{key: frame[key] * unit.factor for key in keys})


def beside(unit: Unit) -> list[Column]:
    return [column("a", "A", unit), column("b", "B", unit), column("change", "Change", unit, signed=True)]


def on_demand(title: str, *children: Any) -> html.Details:
    return html.Details([html.Summary(title), *children], className="compare-detail")
