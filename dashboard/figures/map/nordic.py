"""The Nordic zones: their outlines, and chosen places for their labels and arrows, as (lon, lat)."""

from __future__ import annotations

import json
from functools import cache

import numpy as np
from numpy.typing import ArrayLike

from dashboard.figures.map.shapes import Points
from model.case.case import Case
from model.case.nordic import NEIGHBOURS
from model.home import bundled

Place = tuple[float, float]

FOCUS: Place = (11.0, 57.5)
LENS_KM = 560.0  # distances from the focus shrink beyond about this, which leaves room for Denmark
EARTH_KM = 6371.0

ZONES: dict[str, Place] = {
    "DK1": (9.15, 56.25),
    "DK2": (11.85, 55.48),
    "FI": (26.6, 63.2),
    "NO1": (11.0, 60.85),
    "NO2": (7.5, 58.95),
    "NO3": (10.3, 63.1),
    "NO4": (24.6, 69.85),
    "NO5": (6.3, 60.75),
    "SE1": (20.4, 66.55),
    "SE2": (16.3, 63.3),
    "SE3": (15.0, 59.1),
    "SE4": (14.55, 56.4),
}
ANCHORS = ZONES | {  # with the neighbours
    "DE": (10.6, 53.45),
    "EE": (25.9, 58.55),
    "LT": (23.8, 55.45),
    "NL": (6.1, 52.65),
    "PL": (17.6, 53.95),
    "RU": (33.0, 59.9),
}
# Where an arrow starts, passes and ends. These are not the lines' true routes.
ROUTES: dict[tuple[str, str], tuple[Place, ...]] = {
    ("DK1", "DK2"): ((9.6, 55.6), (10.5, 55.4), (11.35, 55.42)),
    ("DK1", "NO2"): ((9.2, 56.9), (8.55, 57.55), (8.0, 58.3)),
    ("DK1", "SE3"): ((10.1, 57.1), (11.3, 57.45), (12.6, 57.6)),
    ("DK2", "SE4"): ((12.15, 56.0), (13.45, 56.3)),
    ("NO1", "NO2"): ((10.3, 60.05), (8.7, 59.4)),
    ("NO1", "NO3"): ((10.5, 61.45), (10.0, 62.55)),
    ("NO1", "NO5"): ((9.7, 60.8), (7.6, 60.75)),
    ("NO1", "SE3"): ((11.4, 60.05), (13.4, 59.7)),
    ("NO2", "NO5"): ((6.8, 59.45), (6.55, 60.3)),
    ("NO3", "NO4"): ((11.6, 63.9), (13.3, 65.7)),
    ("NO3", "NO5"): ((8.2, 62.4), (6.9, 61.3)),
    ("NO3", "SE2"): ((11.7, 63.25), (14.3, 63.1)),
    ("NO4", "SE1"): ((18.3, 68.95), (19.3, 67.4)),
    ("NO4", "SE2"): ((13.9, 66.3), (16.2, 64.8)),
    ("SE1", "FI"): ((22.6, 66.6), (27.0, 66.0)),
    ("SE1", "SE2"): ((19.3, 65.6), (17.8, 64.0)),
    ("SE2", "SE3"): ((15.5, 62.1), (15.2, 60.2)),
    ("SE3", "FI"): ((17.7, 60.2), (19.9, 60.85), (22.3, 61.2)),
    ("SE3", "SE4"): ((14.6, 58.1), (14.5, 56.9)),
    ("DK1", "DE"): ((8.95, 55.35), (9.5, 54.25)),
    ("DK2", "DE"): ((11.95, 55.05), (12.1, 54.5), (12.0, 53.95)),
    ("FI", "EE"): ((25.0, 60.6), (25.2, 59.9), (25.4, 59.1)),
    ("FI", "RU"): ((27.8, 61.3), (31.2, 60.6)),
    ("NO2", "NL"): ((6.8, 58.4), (6.3, 55.9), (6.6, 53.4)),
    ("SE4", "DE"): ((13.4, 55.55), (13.5, 54.85), (13.2, 54.05)),
    ("SE4", "LT"): ((15.9, 56.6), (18.7, 56.2), (21.5, 55.7)),
    ("SE4", "PL"): ((14.9, 56.15), (16.1, 55.4), (16.9, 54.45)),
}


def known_zones(case: Case) -> list[str]:
    """The case's zones that this module can place: the name is Nordic, and no coordinates say otherwise."""
    places = zip(case.zones.index, case.zones["lon"], case.zones["lat"], strict=True)
    known = [
        zone
        for zone, lon, lat in places
        if zone in ANCHORS and not (abs(lon - ANCHORS[zone][0]) > 10 or abs(lat - ANCHORS[zone][1]) > 5)
    ]
    return known if any(zone in ZONES for zone in known) else []


def zone_titles(case: Case) -> dict[str, str]:
    """Each zone's name in full, where the case has one or it is a Nordic neighbour."""
    names = zip(case.zones.index.tolist(), case.zones["name"].tolist(), strict=True)
    return {zone: NEIGHBOURS.get(zone, zone) if name == zone else name for zone, name in names}


def project(places: ArrayLike, centre: Place) -> Points:
    """Kilometres east and north of `centre`, true in distance and direction from there."""
    lon, lat = np.radians(np.asarray(places, float).reshape(-1, 2) - (centre[0], 0)).T
    sin, cos = np.sin(np.radians(centre[1])), np.cos(np.radians(centre[1]))
    bearing = np.arctan2(cos * np.sin(lat) - sin * np.cos(lat) * np.cos(lon), np.cos(lat) * np.sin(lon))
    arc = np.arccos(np.clip(sin * np.sin(lat) + cos * np.cos(lat) * np.cos(lon), -1, 1))
    return EARTH_KM * arc * np.exp(1j * bearing)


def magnify(places: ArrayLike) -> Points:
    """The Nordic projection: the crowded south keeps its size, and the wide north shrinks."""
    points = project(places, FOCUS)
    return LENS_KM * np.arcsinh(np.abs(points) / LENS_KM) * np.exp(1j * np.angle(points))


@cache
def outlines() -> tuple[dict[str, list[Points]], list[Points]]:
    """The rings of each zone, and of the land around them, in the Nordic projection."""
    stored = json.loads((bundled("data") / "outlines.json").read_text(encoding="utf-8"))

    def rings(shape: list[list[int]]) -> list[Points]:
        return [magnify(np.array(ring) / 100) for ring in shape]

    return {zone: rings(shape) for zone, shape in stored["zones"].items()}, rings(stored["land"])
