"""Figures of a whole period. They are plain dicts, which are far quicker to make than Plotly's objects."""

from __future__ import annotations

from typing import Any

import numpy as np
from numpy.typing import ArrayLike

from dashboard.figures import theme
from model.words import Unit

Figure = dict[str, Any]

OBSERVED_COLOUR = "#882255"  # apart from every scenario's in hue, and darker than most


def figure(data: list[dict[str, Any]], **layout: Any) -> Figure:
    return {"data": data, "layout": {"template": theme.TEMPLATE, **layout}}


def axis(title: str, **more: Any) -> dict[str, Any]:
    return {"title": {"text": title}, "fixedrange": True, **more}


def listed(values: ArrayLike, digits: int) -> list[Any]:
    """Rounded for the wire, with None for a blank."""
    numbers = np.asarray(values, float).round(digits) + 0.0
    return np.where(np.isnan(numbers), np.array(None), numbers).tolist()


PRICE = Unit("€/MWh", 1, 2)
FLOW = Unit("MW", 1, 0)
LOSS = Unit("MW", 1, 2)
PERCENT = Unit("%", 100, 1)
