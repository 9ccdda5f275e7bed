"""A binary copy of an installed case, which opens far faster than its CSV files. It holds no pickles."""

from __future__ import annotations

import json
import zipfile
from dataclasses import fields
from pathlib import Path
from typing import Any

import numpy as np
import pandas as pd

from model.case.case import LONG_TABLES, SERIES, Case

FILE = ".snapshot.npz"
_VERSION = 1


def stamp_of(folder: Path) -> str:
    """Changes whenever a file of the case does, or the layout of the copy."""
    stats = {path.name: path.stat() for path in sorted(folder.iterdir()) if not path.name.startswith(".")}
    return repr((_VERSION, tuple((name, stat.st_size, stat.st_mtime_ns) for name, stat in stats.items())))


def write_snapshot(case: Case, folder: Path, stamp: str) -> None:
    head: dict[str, Any] = {"key": stamp, "settings": {}, "tables": {}, "series": {}, "long": {}}
    arrays: dict[str, Any] = {"times": case.times.asi8}
    for name in (item.name for item in fields(case) if item.name not in ("origin", "changes")):
        value = getattr(case, name)
        if name in SERIES:
            head["series"][name], arrays[name] = list(value.columns), value.to_numpy()
        elif name in LONG_TABLES and value is not None:
            head["long"][name] = list(value)
            for key, cells in value.assign(time=value["time"].astype("int64")).items():
                arrays[f"{name}.{key}"] = cells.to_numpy(None if cells.dtype.kind in "if" else str)
        elif isinstance(value, pd.DataFrame):
            head["tables"][name] = value.reset_index().to_dict("list")
        else:
            head["settings"][name] = value
    np.savez(folder / FILE, head=np.frombuffer(json.dumps(head).encode(), np.uint8), **arrays)


def read_snapshot(folder: Path, stamp: str) -> Case | None:
    """The case, or None if the copy is missing, damaged (the archive has checksums) or out of date."""
    try:
        with (folder / FILE).open("rb") as stream, np.load(stream, allow_pickle=False) as stored:
            head = json.loads(stored["head"].tobytes())
            if head["key"] != stamp:
                return None
            times = pd.to_datetime(stored["times"], unit="s", utc=True)
            parts = {name: pd.DataFrame(stored[name], times, names) for name, names in head["series"].items()}
            for name, keys in head.get("long", {}).items():
                table = pd.DataFrame({key: stored[f"{name}.{key}"] for key in keys})
                parts[name] = table.assign(time=pd.to_datetime(table["time"], unit="s", utc=True))
    except (OSError, EOFError, ValueError, KeyError, RuntimeError, zipfile.BadZipFile):
        return None
    parts |= {
        name: pd.DataFrame(table).set_index(next(iter(table))) for name, table in head["tables"].items()
    }
    return Case(**head["settings"], **parts)
