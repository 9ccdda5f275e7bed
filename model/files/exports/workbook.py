"""A study as an Excel workbook."""

from __future__ import annotations

import io
import math
from collections.abc import Mapping

import pandas as pd
import xlsxwriter

from model.files.exports.results import facts, warnings_of
from model.files.toml_values import bundled_toml
from model.results import breakdown
from model.results.assumptions import OF_THE_MODEL
from model.results.caveats import case_labels
from model.results.paper import Published
from model.results.savings import Varied, full_table
from model.results.study import Study

_OTHERS = {"ordinary": "without those steps"} | {each.key: each.label.lower() for each in OF_THE_MODEL}
_OTHERS["rerouted"] = "with the other routing"
_WORDS = bundled_toml("results_workbook")
_COLUMNS = {
    **_WORDS["columns"],
    **{
        f"{name}_{measure}_saving_meur": (f"{measure.title()} saving, {words}", "M€")
        for name, words in _OTHERS.items()
        for measure in ("settled", "balanced")
    },
    **_WORDS["paper"],
}
_NOTES = _WORDS["notes"].items()
_TELLING = ("Case", "Data", "Replay", "What if", "Segment length", "Losses counted", "Routing", "Coupling")
_HEADING = {"bold": True, "bottom": 1, "bg_color": "#f4f2ec", "text_wrap": True, "valign": "top"}


def workbook(
    study: Study, published: Mapping[str, Published] | None = None, varied: Varied | None = None
) -> bytes:
    """`published` are the paper's figures, for the scenarios where they apply."""
    theirs = pd.DataFrame({name: vars(each) for name, each in (published or {}).items()}, dtype=float).T
    tables = {
        "Scenarios": full_table(study, varied).join(theirs.add_prefix("paper_")).rename_axis("scenario"),
        "Lines": breakdown.by_line(study),
        **({} if study.reference.limits.empty else {"Limits": breakdown.by_limit(study)}),
        "Zones": breakdown.by_zone(study),
        "Months": breakdown.by_month(study),
    }
    file, case, warnings = io.BytesIO(), study.reference.case, warnings_of(study)
    notes = "\n".join([*(f"{name}: {words}" for name, words in facts(study) if name in _TELLING), *warnings])
    with xlsxwriter.Workbook(file, {"in_memory": True}) as book:
        for name, table in tables.items():
            _table_sheet(book, name, table, case_labels(case), notes if name == "Scenarios" else "")
        _settings_sheet(book, [*facts(study), *(("Warning", text) for text in warnings), *_NOTES])
    return file.getvalue()


# Both kinds of sheet use `write_string`, as `write` would make formulas and links out of names.
def _table_sheet(book: xlsxwriter.Workbook, name: str, table: pd.DataFrame, kind: str, notes: str) -> None:
    sheet, keys = book.add_worksheet(name), table.index.nlevels
    table = table.reset_index()
    table = table[[key for key in _COLUMNS if key in table]]
    if kind:
        table = table.assign(data=kind)
    for place, (key, values) in enumerate(table.items()):
        label, unit = _COLUMNS.get(str(key), ("Data", ""))
        heading = book.add_format(_HEADING | {"align": "right" if unit else "left"})
        sheet.write_string(0, place, f"{label} ({unit})" if unit else label, heading)
        if unit:
            style = book.add_format({"num_format": f"#,##0.{'0' * _decimals(values)}"})
            sheet.set_column(place, place, 16)
            for row, value in enumerate(values, start=1):
                if math.isfinite(value):
                    sheet.write_number(row, place, value, style)
        else:
            style = book.add_format({"num_format": "@", "quote_prefix": True})  # text even after an edit
            sheet.set_column(place, place, min(40, 4 + max(map(len, [label, *values]))))
            for row, value in enumerate(values, start=1):
                sheet.write_string(row, place, value, style)
    if notes:  # in a box, so that a program still reads one plain table
        size = {"width": 900, "height": 30 + sum(20 * (1 + len(line) // 130) for line in notes.splitlines())}
        sheet.insert_textbox(len(table) + 2, 0, notes, size | {"fill": {"color": "#fdf3dc"}})
    sheet.set_row(0, 48)
    sheet.freeze_panes(1, keys)
    sheet.autofilter(0, 0, len(table), len(table.columns) - 1)


def _decimals(values: pd.Series) -> int:
    """Two, or as many as a small case needs to show three digits. The cell holds the whole number."""
    largest = values.abs().max()
    return max(2, 2 - math.floor(math.log10(largest))) if largest > 1e-7 else 2


def _settings_sheet(book: xlsxwriter.Workbook, rows: list[tuple[str, str]]) -> None:
    sheet = book.add_worksheet("Settings")
    name = book.add_format({"bold": True, "valign": "top"})
    text = book.add_format({"text_wrap": True, "valign": "top", "num_format": "@", "quote_prefix": True})
    sheet.set_column(0, 0, 26)
    sheet.set_column(1, 1, 100)
    for row, (label, words) in enumerate(rows):
        sheet.write_string(row, 0, label, name)
        sheet.write_string(row, 1, words, text)
