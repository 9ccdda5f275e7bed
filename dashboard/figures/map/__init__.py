"""The zonal map.

A `Picture` says what is drawn: each zone's value, each line's flow, their scales and what is highlighted.
A `Geometry` says where, in pixels, for one case at one size. `draw` joins the two into a Plotly figure,
and `changes` lists only the parts that depend on the picture. `map.js` turns a click into the
kind and name of a zone or line.
"""

from __future__ import annotations

from typing import TYPE_CHECKING, Any

from dashboard.figures.map.geometry import Geometry, lay_out
from dashboard.figures.map.hour import hour_picture
from dashboard.figures.map.picture import Arrow, Item, Picture, Trail, Zone
from dashboard.figures.map.scales import ColourScale, WidthScale
from dashboard.figures.map.traces import changes, draw

if TYPE_CHECKING:
    from model.results.results import Results

__all__ = [
    "Arrow",
    "ColourScale",
    "Geometry",
    "Item",
    "Picture",
    "Trail",
    "WidthScale",
    "Zone",
    "changes",
    "draw",
    "hour_picture",
    "lay_out",
    "map_figure",
]


def map_figure(results: Results, row: int, width: int = 960, height: int = 640) -> dict[str, Any]:
    """The prices and flows of hour number `row`."""
    figure = draw(hour_picture(results, row), lay_out(results.case, width, height))
    figure["layout"] |= {"width": width, "height": height}
    return figure
