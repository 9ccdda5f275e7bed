"""The zonal map.

A `MapPicture` says what is drawn: each zone's value, each line's flow, their scales and what is highlighted.
A `Geometry` says where, in pixels, for one case at one size. `draw` joins the two into a Plotly figure,
and `traces.next_frame` gives only what another hour changes in it. `map.js` turns a click into the
kind and name of a zone or line.
"""

from dashboard.figures.map.geometry import lay_out
from dashboard.figures.map.hour import hour_picture
from dashboard.figures.map.picture import Item, MapPicture, Trail
from dashboard.figures.map.scales import ColourScale, WidthScale
from dashboard.figures.map.traces import draw

__all__ = ["ColourScale", "Item", "MapPicture", "Trail", "WidthScale", "draw", "hour_picture", "lay_out"]
