"""Results as files."""

from __future__ import annotations

import json
from importlib.metadata import version
from pathlib import Path
from typing import Any

import pandas as pd

from model.case.replay import left_out, slopes
from model.errors import NordlossError
from model.explain.saving_words import driven_sentences
from model.files.cases.packing import cells_of
from model.files.sheets.text import guarded
from model.results import paper
from model.results.caveats import caveats_of, kind_note, limits_note
from model.results.results import Results
from model.results.savings import savings_of
from model.results.study import Study
from model.words import COUPLING_LABELS, ROUTING_LABELS, SCOPE_LABELS, count


def describe(results: Results) -> dict[str, Any]:
    """The case and settings behind some results, to go with every export."""
    case, settings = results.case, results.settings
    return {
        "case": case.name,
        "synthetic": case.synthetic,
        "replay": case.replay,
        "left_out": left_out(case.unchanged),
        "credit": case.credit,
        "changes": [str(each) for each in case.changes],
        "scenario": settings.scenario.name,
        "segment_mw": settings.segment_mw,
        "scope": str(settings.scope),
        "routing": str(settings.routing),
        "coupling": str(settings.coupling),
        "steps": len(results.rows),
        "step_hours": case.step_hours,
    }


def facts(study: Study) -> list[tuple[str, str]]:
    """The same for a reader: all that it takes to repeat a study, and whom to credit."""
    results = study.reference
    case, settings, rows = results.case, results.settings, results.rows
    first, last = (f"{case.local_times[row]:%Y-%m-%d %H:%M %Z}" for row in (rows[0], rows[-1]))
    steps = f"{count(len(rows), 'step')} of {case.step_hours * 60:g} minutes"
    gaps = ", with gaps" if rows[-1] - rows[0] >= len(rows) else ""
    assumed = ", ".join(f"{zone} {slope:g}" for zone, slope in slopes(case)[case.market_zones].items())
    entries = [
        ("Case", case.name),
        ("Data", "Synthetic. Nothing here is a finding about a real year." if case.synthetic else ""),
        (case.kind.label.capitalize(), case.kind.label and f"{kind_note(case)} {case.kind.cost_note}"),
        ("Slopes", f"{assumed}, in % of the price for each GW" if case.kind.slope_range else ""),
        ("Description", case.description),
        *(("What if", f"{each.label} ({each})") for each in case.changes),
        ("Period", f"{steps}, from {first} to {last}{gaps}"),
        ("Scenarios", "; ".join(study.results)),
        ("Segment length", f"{settings.segment_mw:g} MW"),
        ("Losses counted", SCOPE_LABELS[settings.scope]),
        ("Routing", case.kind.fixed_routing or ROUTING_LABELS[settings.routing]),
        ("Coupling", COUPLING_LABELS[settings.coupling]),
        ("Limits", limits_note(case)),
        ("Time limit", f"{settings.time_limit_s:g} s for each clearing that needs binaries"),
        ("Credit", case.credit),
        ("Model", f"nordloss {version('nordloss')}, after {paper.CITATION}"),
    ]
    return [(name, words) for name, words in entries if words]


def warnings_of(study: Study) -> list[str]:
    """The caveats of a study, and each saving that steps at a price limit drive."""
    return [*caveats_of(study.results), *driven_sentences(savings_of(study))]


def check_folder(folder: Path) -> None:
    """Results and cases both have zones.csv, lines.csv and limits.csv, so they cannot share a folder."""
    if folder.is_file():
        raise NordlossError(f"{folder} is a file. Give a folder for the results.")
    if any((folder / name).exists() for name in ("case.toml", "generators.csv", "orders.csv")):
        raise NordlossError(f"{folder} holds a case, which the results would overwrite. Give another folder.")


def write_results(results: Results, folder: Path) -> None:
    check_folder(folder)
    folder.mkdir(parents=True, exist_ok=True)
    for name in ("zones", "lines", "limits", "system"):
        table = getattr(results, name)
        text = csv_text(table.assign(time=cells_of(table["time"])))
        (folder / f"{name}.csv").write_text(text, encoding="utf-8", newline="")
    about = describe(results) | {"warnings": caveats_of({"": results})}
    (folder / "settings.json").write_text(json.dumps(about, indent=2) + "\n", encoding="utf-8")


def csv_text(table: pd.DataFrame) -> str:
    """Without the solver's rounding noise, and with names that stay text in a spreadsheet."""
    numbers = [key for key in table.select_dtypes("float") if not key.endswith("gap")]
    names = table.select_dtypes(exclude=["number", "bool"])
    tidy = {key: table[key].round(7) + 0.0 for key in numbers}
    tidy |= {key: table[key].map({each: guarded(each) for each in table[key].unique()}) for key in names}
    return table.assign(**tidy).to_csv(index=False, lineterminator="\n")
