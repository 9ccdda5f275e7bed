"""A map that steps through hours: a first figure, then only what an hour can change."""

from __future__ import annotations

from typing import Any

from dashboard.figures.map.geometry import Geometry
from dashboard.figures.map.layers import SHAPE_LAYERS, Trace
from dashboard.figures.map.picture import Picture
from dashboard.figures.map.traces import draw, visible_changes

_VARYING = {
    None: ("fillcolor", "text"),  # a zone
    "zone names": (),
    "neighbours": (),
    "zone values": ("text",),
    "flows": ("text", "textfont"),
    "key": ("x", "y", "text", "textfont"),
    "swatches": ("x", "y", "marker"),
}


def first_frame(picture: Picture, geometry: Geometry) -> dict[str, Any]:
    figure = draw(picture, geometry)
    figure["data"][-1] = _share_hovers(figure["data"][-1])
    for trace in figure["data"]:
        if trace["name"] in SHAPE_LAYERS and "meta" not in trace:
            _hide_if_empty(trace)
    return figure


def next_frame(picture: Picture, geometry: Geometry) -> dict[int, Trace]:
    """By trace number, what turns a `first_frame` of this geometry, with the same lines, into `picture`."""
    traces = visible_changes(picture, geometry)
    varying = {index: _VARYING.get(trace.get("name"), ("x", "y")) for index, trace in traces.items()}
    frame = {index: {key: traces[index][key] for key in keys} for index, keys in varying.items() if keys}
    for index, trace in traces.items():
        if trace.get("name") in SHAPE_LAYERS:
            _hide_if_empty(frame[index])
    hovers = [arrow.hover for arrow in picture.arrows.values()]
    hovers += [zone.hover for zone in picture.zones.values()]
    return frame | {max(traces) + 1: {"meta": hovers}}


def _hide_if_empty(layer: Trace) -> None:
    """Plotly spends as long on an empty trace as on a small one."""
    layer["visible"] = bool(layer["x"])


def _share_hovers(targets: Trace) -> Trace:
    """A line has many points to hover over. Its words travel once, and each point refers to them."""
    items = [tuple(item) for item in targets["customdata"]]
    words = dict(zip(items, targets["text"], strict=True))
    places = {item: place for place, item in enumerate(words)}
    templates = [f"%{{meta[{places[item]}]}}<extra></extra>" for item in items]
    rest = {key: value for key, value in targets.items() if key not in ("text", "hoverinfo")}
    return rest | {"meta": list(words.values()), "hovertemplate": templates}
