"""Join a picture and a geometry into a Plotly figure."""

from __future__ import annotations

import numpy as np

from dashboard.figures.map import shapes
from dashboard.figures.map.geometry import Geometry
from dashboard.figures.map.layers import HVDC, WHITE, MapLayers, Trace, filled
from dashboard.figures.map.legend import add_legend
from dashboard.figures.map.picture import Item, MapPicture
from dashboard.figures.map.shapes import Box
from dashboard.figures.theme import INK, MUTED, TEMPLATE, Figure, figure, plain

SEA = "#f0f4f6"
LAND = "#e2e1dc"
FIRST_ZONE = 1  # the land lies under the zones

# What an hour can change in each layer. Those that are not listed hold shapes.
_VARYING = {
    "zone names": (),
    "neighbours": (),
    "zone values": ("text",),
    "flows": ("text", "textfont"),
    "key": ("x", "y", "text", "textfont"),
    "swatches": ("x", "y", "marker"),
}


def draw(picture: MapPicture, geometry: Geometry) -> Figure:
    """The whole figure. It keeps its shape in a box of another size, but its type does not scale."""
    case, frame = geometry.case, geometry.frame
    neighbours = [geometry.shapes[zone][0] for zone in sorted(geometry.cards - set(case.market_zones))]
    data = [filled(LAND, SEA) | {"name": "land"} | shapes.path(geometry.land + neighbours)]
    for zone in case.market_zones:
        clickable = {"name": plain(zone), "meta": ["zone", zone], "hoveron": "fills", "hoverinfo": "text"}
        outline = filled(LAND, width=0.9) | shapes.path(geometry.shapes[zone])
        data.append(outline | clickable | _fill(picture, zone))
    return figure(
        [*data, *_layers(picture, geometry), _targets(picture, geometry)],
        xaxis={"visible": False, "range": [0, frame.width]},
        yaxis={"visible": False, "range": [0, frame.height], "scaleanchor": "x"},
        margin={"l": 0, "r": 0, "t": 0, "b": 0},
        plot_bgcolor=SEA,
        meta=[frame.width, frame.height],
        showlegend=False,
        hoverdistance=15,
        hoverlabel=TEMPLATE["layout"]["hoverlabel"],
    )


def next_frame(picture: MapPicture, geometry: Geometry) -> dict[int, Trace]:
    """By trace number, what turns any figure of this geometry, with the same lines, into `picture`."""
    changes = [_fill(picture, zone) for zone in geometry.case.market_zones]
    for layer in _layers(picture, geometry):
        changes.append({key: layer[key] for key in _VARYING.get(layer["name"], ("x", "y", "visible"))})
    changes.append({"meta": _hovers(picture)})
    return {index: change for index, change in enumerate(changes, FIRST_ZONE) if change}


def _fill(picture: MapPicture, zone: str) -> Trace:
    return {"fillcolor": picture.colours.colour(picture.zones[zone].value), "text": picture.zones[zone].hover}


def _layers(picture: MapPicture, geometry: Geometry) -> list[Trace]:
    sheet = MapLayers(geometry.font)
    _write_zones(sheet, picture, geometry)
    _draw_lines(sheet, picture, geometry)
    _draw_trail(sheet, picture, geometry)
    swatches = add_legend(sheet, picture, geometry)
    return [*sheet.traces(), swatches]


def _write_zones(sheet: MapLayers, picture: MapPicture, geometry: Geometry) -> None:
    font = geometry.font
    for zone, box in geometry.boxes.items():
        name = plain(geometry.names[zone])
        if Item("zone", zone) in picture.highlight:
            sheet.rings["chosen zones"] += [
                np.append(ring, ring[0]) for ring in geometry.shapes.get(zone, [])
            ]
        if name and zone in picture.zones:
            sheet.write("zone names", box.centre + 0.64j * font, name, INK, 0.95)
            sheet.write("zone values", box.centre - 0.52j * font, picture.zones[zone].label, INK, 1.25, 700)
        elif name:
            sheet.write("neighbours", box.centre, name, MUTED, 0.95)


def _draw_lines(sheet: MapLayers, picture: MapPicture, geometry: Geometry) -> None:
    fixed = set(geometry.case.fixed_lines)
    for line, arrow in picture.arrows.items():
        route = geometry.routes[line] if arrow.flow >= 0 else geometry.routes[line].reversed()
        width = geometry.width(picture.widths.share(arrow.flow))
        faded = bool(picture.highlight) and Item("line", line) not in picture.highlight
        kind = "faded" if faded else "hvdc" if line in geometry.hvdc else "ac"
        limited = arrow.congested and not faded
        if arrow.flow == 0:
            sheet.rings[f"{kind} idle"].append(route.every(12))
        else:
            route = route.shortened(shapes.WALL) if limited else route
            layer = f"{kind} fixed" if line in fixed and not faded else kind
            sheet.arrow(arrow.colour or layer, route, width)
            if limited:
                sheet.rings["limits"].append(shapes.stop_bar(route, width))
            elif arrow.forced:
                sheet.rings[kind].append(shapes.stop_bar(route.reversed(), width))
        if picture.highlight and not faded:
            sheet.arrow("chosen lines", route, width)
        if line in geometry.labels:
            at = geometry.labels[line]
            if limited:
                sheet.badge(at, arrow.label)
            colour = WHITE if limited else MUTED if faded else HVDC if kind == "hvdc" else INK
            sheet.write("flows", at, arrow.label, colour, weight=600 if limited else 400)


def _draw_trail(sheet: MapLayers, picture: MapPicture, geometry: Geometry) -> None:
    if trail := picture.trail:
        if trail.origin:
            box = geometry.boxes[trail.origin]
            ring = Box(box.centre, max(box.width - 3, 4), max(box.height - 9, 4)).ring(2)
            sheet.rings["trail"].append(np.append(ring, ring[:2]))
        for line in trail.lines:
            width = geometry.width(picture.widths.share(picture.arrows[line].flow))
            sheet.rings["trail"].append(shapes.band(geometry.routes[line], width))


def _hovers(picture: MapPicture) -> list[str]:
    return [each.hover for items in (picture.arrows, picture.zones) for each in items.values()]


def _targets(picture: MapPicture, geometry: Geometry) -> Trace:
    """Points to hover over and click, as Plotly finds a line only at its points. They are not drawn.

    A line has many points. Its words travel once, in `meta`, and each point refers to them.
    """
    targets = []
    for place, line in enumerate(picture.arrows):
        points = geometry.routes[line].every(18).tolist()
        points += [geometry.labels[line]] if line in geometry.labels else []
        targets += [(point, ["line", line], place) for point in points]
    for place, zone in enumerate(picture.zones, len(picture.arrows)):
        targets.append((geometry.boxes[zone].centre, ["zone", zone], place))
    return {
        "type": "scatter",
        "mode": "none",
        "name": "targets",
        "x": [round(point.real) for point, _, _ in targets],
        "y": [round(point.imag) for point, _, _ in targets],
        "customdata": [item for _, item, _ in targets],
        "meta": _hovers(picture),
        "hovertemplate": [f"%{{meta[{place}]}}<extra></extra>" for _, _, place in targets],
    }
