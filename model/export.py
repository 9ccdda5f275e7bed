"""Results as files."""

from __future__ import annotations

import json
from pathlib import Path
from typing import Any

import numpy as np
import pandas as pd

from model.errors import NordlossError
from model.results import Results


def describe(results: Results) -> dict[str, Any]:
    """The case and settings behind some results, to go with every export."""
    case, settings = results.case, results.settings
    return {
        "case": case.name,
        "synthetic": case.synthetic,
        "credit": case.credit,
        "scenario": settings.scenario.name,
        "segment_mw": settings.segment_mw,
        "scope": str(settings.scope),
        "routing": str(settings.routing),
        "coupling": str(settings.coupling),
        "steps": len(results.rows),
        "step_hours": case.step_hours,
    }


def check_folder(folder: Path) -> None:
    """Results and cases both have a zones.csv and a lines.csv, so they cannot share a folder."""
    if folder.is_file():
        raise NordlossError(f"{folder} is a file. Give a folder for the results.")
    if (folder / "generators.csv").exists() or (folder / "case.toml").exists():
        raise NordlossError(f"{folder} holds a case, which the results would overwrite. Give another folder.")


def write_results(results: Results, folder: Path) -> None:
    check_folder(folder)
    folder.mkdir(parents=True, exist_ok=True)
    for name in ("zones", "lines", "system"):
        table = getattr(results, name)
        numbers = table.select_dtypes("float").columns.drop("gap", errors="ignore")
        table[numbers] = table[numbers].round(7) + 0.0
        table.assign(time=iso_times(table["time"])).to_csv(
            folder / f"{name}.csv", index=False, lineterminator="\n"
        )
    (folder / "settings.json").write_text(json.dumps(describe(results), indent=2) + "\n", encoding="utf-8")


def iso_times(times: pd.Series) -> np.ndarray:
    return np.datetime_as_string(times.dt.tz_convert(None).to_numpy(), unit="s", timezone="UTC")
