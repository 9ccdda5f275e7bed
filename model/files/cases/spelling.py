"""Lets a table name a zone, line or technology in any letter case and spacing."""

from __future__ import annotations

import re
from collections import Counter
from collections.abc import Callable
from dataclasses import replace

from model.files.cases.schema import LAYOUTS
from model.files.cases.tables import Tables, directions_of
from model.files.sheets.text import folded

Speller = Callable[[str], str]


def respelled(tables: Tables) -> Tables:
    """Each reference spelled as zones.csv or lines.csv has it. What matches no name, or two, is left."""
    zone, line = _speller(_names(tables, "zones", "zone")), _speller(_names(tables, "lines", "line"))
    usage = Counter(_names(tables, "generators", "technology"))
    by_use = sorted(usage, key=lambda name: (usage[name], name.istitle(), name))
    technologies = {folded(name): name for name in by_use}
    technology = _speller(list(technologies.values()))
    titles: dict[str | None, Speller] = {"zone": zone, "line": line, "direction": str, None: str}
    titles["line or zone"] = _speller(_names(tables, "lines", "line") + _names(tables, "zones", "zone"))
    result = {}
    for name, table in tables.items():
        layout, frame = LAYOUTS[name], table.frame.copy(deep=False)
        cells = {column: titles[what] for column, what in layout.refers.items()}
        cells |= {"technology": technology} if name == "generators" else {}
        for column in cells.keys() & set(frame):
            spelled = {each: cells[column](each) for each in frame[column].dropna().unique()}
            frame[column] = frame[column].map(spelled).astype("str")
        frame.columns = [c if c in layout.columns else titles[layout.then](c) for c in frame]
        result[name] = replace(table, frame=frame)
        if name == "lines":
            titles["direction"] = _speller(list(directions_of(frame)))
    return result


def _names(tables: Tables, table: str, column: str) -> list[str]:
    found = tables[table].frame.get(column) if table in tables else None
    return [] if found is None else list(found.dropna())


def _speller(names: list[str]) -> Speller:
    counts = Counter(map(_key, set(names)))
    proper = {_key(name): name for name in names if counts[_key(name)] == 1}
    return lambda name: proper.get(_key(name), name)


def _key(name: str) -> str:
    """A direction may have any arrow, with or without spaces."""
    return re.sub(" ?([:>]) ?", r"\1", re.sub("->|→", ">", folded(name)))
