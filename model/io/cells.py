"""Turns a grid of text into a table of names, numbers and times. A blank stays a blank."""

from __future__ import annotations

import pandas as pd

from model.io.grids import Grid
from model.io.numbers import read_numbers
from model.io.report import Report
from model.io.schema import CHOICES, Layout, holds_text
from model.io.tables import Table
from model.io.times import read_times


def read_table(grid: Grid, layout: Layout, timezone: str, report: Report) -> Table:
    """The rows of a series come back in order of time."""
    columns: dict[str, object] = {}
    for name, cells in _columns(grid, layout, report).items():
        if name == "time" == layout.key:
            columns[name] = read_times(grid, cells, timezone, report)
        elif holds_text(layout, name):
            columns[name] = pd.array(
                [(c.lower() if name in CHOICES else c) or None for c in cells], dtype="str"
            )
        else:
            columns[name] = read_numbers(grid, {name: cells}, report)[name]
    frame = pd.DataFrame(columns, index=range(len(grid.rows)))
    if layout.key == "time" and "time" in frame:
        frame = frame.sort_values("time", kind="stable")
    rows = grid.rows[frame.index]
    return Table(file=grid.file, header_row=grid.header_row, rows=rows, frame=frame.reset_index(drop=True))


def _columns(grid: Grid, layout: Layout, report: Report) -> dict[str, list[str]]:
    header = [title.lower() if title.lower() in layout.columns else title for title in grid.header]
    width = max(i for i, title in enumerate(header) if title) + 1
    report.cells(
        grid,
        None,
        [len(row) < width or any(row[len(header) :]) for row in grid.cells],
        lambda i: f"The row has {len(grid.cells[i])} cells, and the header has {len(header)}.",
        "Give it one cell for each column. Use decimal points, and put quotes around a name with a comma.",
    )
    columns: dict[str, list[str]] = {}
    for i, title in enumerate(header):
        cells = [row[i] if i < len(row) else "" for row in grid.cells]
        if title in columns:
            report.header(grid, title, "This column appears twice.", "Delete or rename one of them.")
        elif title:
            columns[title] = cells
        elif any(cells):
            report.header(grid, str(i + 1), "This column has values but no name.", "Name it or delete it.")
    return columns
