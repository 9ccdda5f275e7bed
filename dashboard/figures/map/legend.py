"""The key, drawn in the map's own layers so that it is part of a saved picture."""

from __future__ import annotations

import numpy as np

from dashboard.figures.map import shapes
from dashboard.figures.map.geometry import Geometry
from dashboard.figures.map.layers import MapLayers, Trace
from dashboard.figures.map.picture import MapPicture
from dashboard.figures.map.scales import round_number
from dashboard.figures.map.shapes import Box, Route
from dashboard.figures.theme import INK, MUTED, number, text_width

STEPS = 10


def add_legend(sheet: MapLayers, picture: MapPicture, geometry: Geometry) -> Trace:
    """Write the key on `sheet`, and return its colour swatches."""
    swatches: list[tuple[complex, str]] = []
    em = min(geometry.font, 13)
    if geometry.legend:
        key = _Key(sheet, geometry.legend, em)
        swatches = key.colours(picture)
        if picture.arrows:
            key.lines(picture, geometry)
    if geometry.north:
        centre = geometry.frame.width + em * (-2 + 2j)
        sheet.arrow(
            "ac fixed", Route.through([centre - em * geometry.north, centre + em * geometry.north]), 1.2
        )
        sheet.write("neighbours", centre + 1.7 * em * geometry.north, "N", size=0.85)
    return {
        "type": "scatter",
        "mode": "markers",
        "name": "swatches",
        "x": [round(at.real, 1) for at, _ in swatches],
        "y": [round(at.imag, 1) for at, _ in swatches],
        "marker": {"symbol": "square", "size": em * 1.05, "color": [colour for _, colour in swatches]},
        "hoverinfo": "skip",
    }


class _Key:
    """A pen that moves down the legend's box. Distances are in ems."""

    def __init__(self, sheet: MapLayers, box: Box, em: float) -> None:
        self.sheet, self.em = sheet, em
        self.pen = box.centre + complex(-box.width / 2 + em, box.height / 2 - 1.3 * em)

    def at(self, x: float) -> complex:
        return self.pen + x * self.em

    def down(self, ems: float) -> None:
        self.pen -= 1j * ems * self.em

    def say(self, x: float, text: str, *, title: bool = False) -> None:
        size = self.em / self.sheet.font
        self.sheet.write("key", self.at(x), text, INK if title else MUTED, size, 600 if title else 400)

    def sample(self, x: float, length: float = 1.9) -> Route:
        return Route.through([self.at(x), self.at(x + length)])

    def colours(self, picture: MapPicture) -> list[tuple[complex, str]]:
        scale = picture.colours
        self.say(0, scale.title, title=True)
        self.down(1.35)
        swatches = [(self.at(i + 0.5), scale.along((i + 0.5) / STEPS)) for i in range(STEPS)]
        self.down(1.2)
        for share in (0, 0.5, 1):
            value = scale.low + share * (scale.high - scale.low)
            text = number(value, 2, signed=scale.low < 0).rstrip("0").rstrip(".")
            self.say(share * (STEPS - text_width(text, 1)), text)
        for band in scale.bands:
            self.down(1.25)
            swatches.append((self.at(0.5), band.colour))
            self.say(1.5, band.label)
        self.down(1.6)
        return swatches

    def lines(self, picture: MapPicture, geometry: Geometry) -> None:
        sheet, widths = self.sheet, picture.widths
        self.say(0, widths.title, title=True)
        self.down(1.5)
        large = round_number(widths.full_mw * 0.6)
        for x, mw in ((0, large / 10), (5.6, large)):
            sheet.arrow("ac", self.sample(x), geometry.width(widths.share(mw)))
            self.say(x + 2.3, number(mw, 0 if mw >= 1 else 2))
        self.down(1.5)
        sheet.arrow("ac", self.sample(0), 4)
        self.say(2.3, "AC")
        sheet.arrow("hvdc", self.sample(5.6), 4)
        self.say(7.9, "HVDC")
        self.down(1.35)
        sheet.rings["ac idle"].append(np.array([self.at(0), self.at(1.9)]))
        self.say(2.3, "No change" if picture.of_changes else "Idle")
        if picture.of_changes:
            return
        sheet.arrow("ac", self.sample(5.6, 1.65), 3)
        sheet.rings["limits"].append(shapes.stop_bar(self.sample(5.6, 1.65), 3))
        self.say(7.9, "Congested")
        self.down(1.35)
        if geometry.case.fixed_lines:
            sheet.arrow("ac fixed", self.sample(0), 3)
            self.say(2.3, "To a neighbour" if geometry.case.trade else "Fixed exchange")
            self.down(1.35)
        if any(arrow.forced for arrow in picture.arrows.values()):
            sheet.arrow("ac", self.sample(0.25, 1.65), 3)
            sheet.rings["ac"].append(shapes.stop_bar(self.sample(0.25, 1.65).reversed(), 3))
            self.say(2.3, "Forced flow")
            self.down(1.35)
        if picture.trail:
            sheet.rings["trail"].append(self.sample(0.5, 0.9).every(20))
            self.say(2.3, picture.trail.label)
