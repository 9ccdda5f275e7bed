"""Builds the case nordic-2017 from the files of Andrea Tosatto's Nordic Market Model."""

from __future__ import annotations

from dataclasses import dataclass, replace
from pathlib import Path

import numpy as np
import pandas as pd
from numpy.typing import NDArray

from model.case import nordic
from model.case.case import Case
from model.errors import CaseError
from model.files.authors.matlab import RESTORE, MFile, parse_m
from model.files.cases.checks import problems_in
from model.files.cases.finding import WORKBOOKS, holds_case
from model.files.sheets.problems import Report
from model.files.sheets.sources import File, list_files
from model.files.sheets.workbook import Workbook

WORKBOOK = "NE_DATA.xlsx"
M_FILES = {
    "UCTE": "RG_UCTE.m",
    "Nordic": "RG_Nordic.m",
    "FBMC": "RG_FBMC.m",
    "profiles": "NE_TimeSeriesParameters.m",
    "capacities": "NE_Capacities_ATC.m",
    "ptdf": "NE_estimatedPTDF.m",
}
_FILES = [*M_FILES.values(), WORKBOOK]

TIMES = pd.date_range("2016-12-31T23:00Z", periods=8760, freq="h")
MISSING_HOUR = 2018  # the files have a column for 02:00 on 26 March, which the clocks skipped
BASE_MVA = 100

# Columns of MATPOWER's tables, counted from 0.
BUS_AREA, GEN_PMAX, GENCOST_LINEAR, BRANCH_R, BRANCH_RATE_A = 6, 8, 4, 2, 5


def read_authors(folder_or_zip: str | Path) -> Case:
    """The 2017 case from the authors' repository, as a folder or as the ZIP that GitHub makes."""
    return build_case(read_files(folder_or_zip))


def holds_authors_files(source: Path) -> bool:
    """Whether a folder or ZIP is meant as the authors' repository, and not as a case."""
    if source.is_file() and source.suffix.lower() in (*WORKBOOKS, ".csv", ".toml"):
        return source.name == WORKBOOK
    return are_authors_files(list_files(source))


def are_authors_files(listed: list[File]) -> bool:
    theirs = {name.casefold() for name in _FILES}
    return any(file.name.casefold() in theirs for file in listed) and not holds_case(listed)


def read_files(folder_or_zip: str | Path) -> dict[str, bytes]:
    return files_among(str(folder_or_zip), list_files(Path(folder_or_zip).expanduser()))


def files_among(source: str, listed: list[File]) -> dict[str, bytes]:
    """The files that the case is built from, by name, wherever they lie in a folder, ZIP or upload."""
    found = {file.name.casefold(): file for file in reversed(listed)}
    if missing := [name for name in _FILES if name.casefold() not in found]:
        message = (
            "The authors' files are not here." if missing == _FILES else f"It lacks {', '.join(missing)}."
        )
        remedy = f"Give the whole of github.com/{nordic.REPOSITORY}, with Code and Data, as a folder or ZIP."
        raise CaseError.at(source, message, remedy)
    return {name: found[name.casefold()].read() for name in _FILES}


def build_case(files: dict[str, bytes]) -> Case:
    parsed, report = {}, Report()
    for key, name in M_FILES.items():
        with report.collecting():
            parsed[key] = parse_m(name, files[name])
    with report.collecting():
        labels = _generator_labels(files[WORKBOOK])
    report.raise_any()
    case = _assemble(parsed, labels)
    if problems := problems_in(case):
        raise CaseError(replace(p, file=f"{p.file} as built from the authors' files") for p in problems)
    return case


def _assemble(m: dict[str, MFile], labels: pd.DataFrame) -> Case:
    groups = [_Group(name, m[name]) for name in nordic.AREAS]
    load, wind, solar = (
        pd.concat([group.series(kind, m["profiles"]) for group in groups], axis=1)
        for kind in ("load", "wind", "solar")
    )
    forward, backward = (_capacities(m["capacities"], side) for side in ("Upper", "Lower"))
    corridors = pd.concat([group.corridors() for group in groups])
    lines = pd.concat([_links(m["FBMC"], m["Nordic"]), corridors.drop(columns="limit")])
    lines.insert(3, "forward", forward.max())
    lines.insert(4, "backward", backward.max())
    zones = pd.DataFrame({"name": nordic.MARKET_ZONES | nordic.NEIGHBOURS, "role": "market"})
    zones.loc[list(nordic.NEIGHBOURS), "role"] = "neighbour"
    return Case(
        name=nordic.NAME,
        description=nordic.DESCRIPTION,
        credit=nordic.CREDIT,
        zones=zones,
        lines=lines.assign(alpha=pd.Series(nordic.ALPHAS)),
        generators=_generators(groups, labels),
        load=load[list(nordic.MARKET_ZONES)],
        wind=wind.loc[:, wind.any()],
        solar=solar.loc[:, solar.any()],
        forward=forward,
        backward=backward,
        exchanges=_exchanges(m["FBMC"], m["profiles"]).assign(**{"DK1-DE": load["DE"], "FI-RU": load["RU"]}),
        ptdf=_ptdf(m["ptdf"], corridors["limit"]),
    )


@dataclass(frozen=True)
class _Group:
    """The grid of one synchronous area, summed up by zone."""

    name: str
    file: MFile

    def zones_at(self, field: str, column: int = 0) -> NDArray[np.str_]:
        """The zone of the bus that each row of a table names."""
        areas = dict(enumerate(nordic.AREAS[self.name], 1))
        zone_of = {}
        for row, bus in enumerate(self.file.table("bus", columns=BUS_AREA + 1)):
            if bus[BUS_AREA] not in areas:
                self.file.fail("bus", row, f"Area {bus[BUS_AREA]:g} is not between 1 and {len(areas)}.")
            zone_of[bus[0]] = areas[bus[BUS_AREA]]
        buses = self.file.table(field, columns=column + 1)[:, column]
        for row, bus in enumerate(buses):
            if bus not in zone_of:
                self.file.fail(field, row, f"Bus {bus:g} is not in the table bus.")
        return np.array([zone_of[bus] for bus in buses])

    def series(self, kind: str, profiles: MFile) -> pd.DataFrame:
        zones = nordic.AREAS[self.name]
        peaks, at = self.file.table(kind, columns=2)[:, 1], self.zones_at(kind)
        shape = _hourly(profiles, f"{self.name}.{kind.title()}", zones)
        return _tidy(shape * [peaks[at == zone].sum() for zone in zones])

    def offers(self) -> pd.DataFrame:
        capacity = self.file.table("gen", columns=GEN_PMAX + 1)[:, GEN_PMAX]
        cost = self.file.table("gencost", rows=len(capacity), columns=GENCOST_LINEAR + 1)[:, GENCOST_LINEAR]
        return pd.DataFrame({"zone": self.zones_at("gen"), "capacity": capacity, "cost": cost})

    def corridors(self) -> pd.DataFrame:
        """The AC lines between zones: each is its branches in parallel."""
        branches = self.file.table("branch", columns=BRANCH_RATE_A + 1)
        starts, ends = self.zones_at("branch", 0), self.zones_at("branch", 1)
        rows = {}
        for line in nordic.AC_LINES[self.name]:
            start, end = line.split("-")
            own = branches[((starts == start) & (ends == end)) | ((starts == end) & (ends == start))]
            if not len(own):
                self.file.fail("branch", 0, f"No branch joins {start} and {end}.")
            r = own[:, BRANCH_R]
            a = 1 / (BASE_MVA * np.sum(1 / r)) if r.all() else 0.0
            rows[line] = (start, end, "ac", a, 0.0, 0.0, own[:, BRANCH_RATE_A].sum())
        return pd.DataFrame(rows.values(), list(rows), ["from", "to", "kind", "a", "b", "c", "limit"])


def _hourly(file: MFile, field: str, names: list[str]) -> pd.DataFrame:
    values = file.table(field, rows=len(names))
    if values.shape[1] != len(TIMES) + 1:
        file.fail(field, 0, f"The table {field} has {values.shape[1]} hours, not {len(TIMES) + 1}.")
    return pd.DataFrame(np.delete(values, MISSING_HOUR, axis=1).T, TIMES, names)


def _tidy(product: pd.DataFrame) -> pd.DataFrame:
    """Drop the binary noise in a product of decimals, which would clutter the case's files."""
    return product.round(11) + 0.0


def _capacities(file: MFile, side: str) -> pd.DataFrame:
    tables = {"FBMC.HVDC": list(nordic.LINKS_BETWEEN_GROUPS), "Nordic.HVDC": list(nordic.LINKS_WITHIN_NORDIC)}
    tables |= {f"{group}.AC": lines for group, lines in nordic.AC_LINES.items()}
    return pd.concat([_hourly(file, f"{field}.{side}", lines) for field, lines in tables.items()], axis=1)


def _links(between: MFile, within: MFile) -> pd.DataFrame:
    ends = nordic.LINKS_BETWEEN_GROUPS | nordic.LINKS_WITHIN_NORDIC
    links = pd.DataFrame(ends.values(), list(ends), ["from", "to"]).assign(kind="hvdc")
    links[["a", "b", "c"]] = np.vstack(
        [
            between.table("interHVDC", rows=len(nordic.LINKS_BETWEEN_GROUPS), columns=8)[:, 5:8],
            within.table("branchHVDC", rows=len(nordic.LINKS_WITHIN_NORDIC), columns=6)[:, 3:6],
        ]
    )
    return links


def _exchanges(file: MFile, profiles: MFile) -> pd.DataFrame:
    peaks = file.table("load", rows=len(nordic.FIXED_LINKS), columns=2)[:, 1]
    return _tidy(_hourly(profiles, "FBMC.Load", nordic.FIXED_LINKS) * peaks)


def _ptdf(file: MFile, limits: pd.Series) -> pd.DataFrame:
    lines, zones = nordic.AC_LINES["Nordic"], nordic.AREAS["Nordic"]
    factors = file.table("Nordic", rows=len(lines), columns=len(zones))[:, : len(zones)]
    table = pd.DataFrame(factors, pd.Index(lines, name="line"), zones)
    table.insert(0, "limit", limits)
    return table


def _generators(groups: list[_Group], labels: pd.DataFrame) -> pd.DataFrame:
    offers = pd.concat([group.offers() for group in groups], ignore_index=True)
    if len(labels) != len(offers):
        message = f"The sheet Generators has {len(labels)} generators, and the .m files have {len(offers)}."
        raise CaseError.at(WORKBOOK, message, "Give it one row for each, those of RG_UCTE.m first.")
    return offers.join(labels)


def _generator_labels(content: bytes) -> pd.DataFrame:
    """Each unit's technology and name: its plant's where there is one, with its own id where that repeats."""
    try:
        sheet = [row for _, row in Workbook(WORKBOOK, content).records("Generators")]
    except CaseError as error:
        message = f"Its sheet Generators cannot be read. {error.problems[0].message}"
        raise CaseError.at(WORKBOOK, message, RESTORE) from error
    header, *rows = [[" ".join(cell.split()) for cell in row] for row in sheet if any(row)] or [[]]
    titles = ["UNIT ID", "UNIT NAME", "TYPE"]
    if missing := [title for title in titles if title not in header]:
        raise CaseError.at(WORKBOOK, f"The sheet Generators lacks {', '.join(missing)}.", RESTORE, 1)
    unit, plant, technology = (pd.Series([row[header.index(t)] for row in rows], dtype=str) for t in titles)
    name = plant.where(~plant.isin(["", "-"]), unit)
    name = name.where(~name.duplicated(keep=False), name + " (" + unit + ")")
    return pd.DataFrame({"generator": name, "technology": technology})
