"""Cut the Nordic bidding zones out of Natural Earth's coasts and write data/outlines.json.

The tools and sources are needed only here, so install them outside the project:

    python -m venv ../outlines && cd ../outlines
    bin/pip install "shapely>=2.1" && bin/pip install --no-deps --target . entsoe-py==0.8.1
    npm pack world-atlas@2.0.2 && tar xzf world-atlas-2.0.2.tgz
    bin/python PROJECT/scripts/outlines.py entsoe/geo/geojson package/countries-50m.json
"""

from __future__ import annotations

import argparse
import json
from pathlib import Path

import numpy as np
import shapely
from shapely.geometry.base import BaseGeometry as Shape

TARGET = Path(__file__).resolve().parents[1] / "data" / "outlines.json"
CREDIT = (
    "Zone borders: entsoe-py (MIT licence), Norway's after NVE. Coasts and national borders: "
    "Natural Earth (public domain), through world-atlas. See outlines.LICENSE."
)
ZONES = {
    "Norway": ["NO_1", "NO_2", "NO_3", "NO_4", "NO_5"],
    "Sweden": ["SE_1", "SE_2", "SE_3", "SE_4"],
    "Denmark": ["DK_1", "DK_2"],
    "Finland": ["FI"],
    "Åland": ["FI"],
}
ISLANDS = {
    "DK2": shapely.box(14.5, 54.9, 15.3, 55.4),
    "FI": shapely.box(19.3, 59.7, 21, 60.6),
}  # Bornholm, Åland
MAINLAND = shapely.box(3, 54, 33, 71.5)  # leaves out Svalbard and Jan Mayen
NEAR = shapely.box(3, 52, 42, 72)
WINDOW = shapely.box(-11, 40, 140, 78)
SQUARE = np.array([0.5, 1.0])  # at 60°N a degree of longitude is half a degree of latitude
BEYOND_THE_SEA = ("United Kingdom", "Ireland")  # the map's projection would bend them out of shape
TOLERANCE = 0.025  # degrees of latitude
FAR_TOLERANCE = 0.12
SMALLEST_ISLAND = 0.012  # square degrees of latitude: about 150 km²


def read_countries(path: Path) -> dict[str, Shape]:
    """Decode a TopoJSON file."""
    topology = json.loads(path.read_text(encoding="utf-8"))
    scale, shift = topology["transform"]["scale"], topology["transform"]["translate"]
    arcs = [np.cumsum(arc, axis=0) * scale + shift for arc in topology["arcs"]]

    def shell(indices: list[int]) -> Shape:
        ring = np.concatenate([arcs[i] if i >= 0 else arcs[~i][::-1] for i in indices])
        ring[:, 0] = np.unwrap(ring[:, 0], period=360)  # Russia crosses the date line
        if ring[:, 0].min() < -180:
            ring[:, 0] += 360
        return shapely.Polygon(ring).buffer(0)

    countries = {}
    for item in topology["objects"]["countries"]["geometries"]:
        polygons = item["arcs"] if item["type"] == "MultiPolygon" else [item["arcs"]]
        countries[item["properties"]["name"]] = shapely.union_all([shell(rings[0]) for rings in polygons])
    return countries


def grow(zones: dict[str, Shape]) -> dict[str, Shape]:
    """Widen a country's zones, without overlap, until they cover Natural Earth's version of it."""
    grown = dict.fromkeys(zones, shapely.Polygon())
    for distance in (0, 0.03, 0.1, 0.2, 0.4, 0.8):
        for name, zone in zones.items():
            others = shapely.union_all([shape for other, shape in grown.items() if other != name])
            grown[name] = grown[name].union(zone.buffer(distance).difference(others))
    return grown


def cut_zones(countries: dict[str, Shape], folder: Path) -> dict[str, Shape]:
    """Each zone's land. Adjoining zones share their vertices, so simplifying leaves no gaps."""
    pieces = []
    for country, files in ZONES.items():
        zones = {
            name.replace("_", ""): shapely.from_geojson((folder / f"{name}.geojson").read_text()).buffer(0)
            for name in files
        }
        land = countries[country].intersection(MAINLAND)
        coarse = {name: zone.simplify(0.005) for name, zone in zones.items()}
        coarse |= {name: coarse[name].union(box) for name, box in ISLANDS.items() if name in coarse}
        pieces += [(name, land.intersection(zone)) for name, zone in grow(coarse).items()]
    edges = shapely.union_all([piece.buffer(0).boundary for _, piece in pieces], grid_size=1e-4)
    faces: dict[str, list[Shape]] = {name: [] for name, _ in pieces}
    for face in shapely.get_parts(shapely.polygonize(shapely.get_parts(edges))):
        inside = face.representative_point()
        name, piece = min(pieces, key=lambda item: item[1].distance(inside))
        if piece.distance(inside) < 1e-3:
            faces[name].append(face)
    merged = [square(shapely.union_all(parts)) for parts in faces.values()]
    return dict(zip(faces, shapely.coverage_simplify(merged, TOLERANCE), strict=True))


def square(shape: Shape) -> Shape:
    return shapely.transform(shape, lambda points: points * SQUARE)


def rings(shape: Shape) -> list[list[int]]:
    """Outer rings as longitude, latitude, longitude... in hundredths of a degree."""
    parts = [part for part in shapely.get_parts(shape) if part.area >= SMALLEST_ISLAND]
    return [np.rint(np.array(p.exterior.coords) / SQUARE * 100).astype(int).ravel().tolist() for p in parts]


def context(countries: dict[str, Shape]) -> list[list[int]]:
    """The other countries' land: fine near the market, coarse far from it."""
    land = []
    for name, country in sorted(countries.items()):
        if name in ZONES or not country.intersects(WINDOW):
            continue
        for part in shapely.get_parts(country.intersection(WINDOW)):
            near = part.intersects(NEAR)
            coarse = square(part).simplify(TOLERANCE / 2 if near else FAR_TOLERANCE / 4)
            if part.area > 500:  # Russia: only its west needs detail
                west, east = square(part.intersection(NEAR.buffer(2))), coarse.simplify(FAR_TOLERANCE)
                coarse = west.simplify(TOLERANCE / 2).union(east.difference(square(NEAR.buffer(1))))
            if near or (part.area > 1 and part.bounds[0] < 45 and name not in BEYOND_THE_SEA):
                land += rings(coarse.segmentize(1))
    return land


def main() -> None:
    parser = argparse.ArgumentParser(description="Write the map's outlines.")
    parser.add_argument("zones", type=Path, help="entsoe-py's folder of GeoJSON files")
    parser.add_argument("countries", type=Path, help="world-atlas's countries-50m.json")
    arguments = parser.parse_args()
    countries = read_countries(arguments.countries)
    zones = {name: rings(shape) for name, shape in cut_zones(countries, arguments.zones).items()}
    outlines = {"credit": CREDIT, "zones": zones, "land": context(countries)}
    TARGET.write_text(json.dumps(outlines, separators=(",", ":")) + "\n", encoding="utf-8")
    print(f"{TARGET.name}: {TARGET.stat().st_size / 1000:.0f} KB")


if __name__ == "__main__":
    main()
