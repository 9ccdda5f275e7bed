"""Where a table came from and how to read it, and its problems, which a user sees all at once."""

from __future__ import annotations

from collections import defaultdict
from collections.abc import Callable, Iterator, Sequence
from contextlib import contextmanager
from dataclasses import dataclass, field

import numpy as np
from numpy.typing import ArrayLike, NDArray

from model.errors import CaseError, Problem

# A column that is wrong all the way down would bury every other problem.
SPELLED_OUT = 20
DECIMALS = (".", ",")
DATE_ORDERS = ("day-first", "month-first")

Text = str | Callable[[int], str]  # which may depend on a cell's position


@dataclass(frozen=True)
class Hints:
    """What a user can say about a file. A hint counts only where the file leaves the question open.

    `how` words a remedy: given "decimal" and ",", it might say "add --decimal ,".
    """

    decimal: str | None = None
    date_order: str | None = None
    encoding: str | None = None
    how: Callable[[str, str], str] = "set {} to “{}”".format


NO_HINTS = Hints()


class Report:
    def __init__(self) -> None:
        self._problems: list[Problem] = []
        self.notes: list[str] = []  # what was inferred or passed over, which a user may want to check
        self.named: dict[tuple[str, str | None], set[int]] = defaultdict(set)  # rows, by file and column

    @property
    def problems(self) -> list[Problem]:
        return sorted(self._problems, key=lambda problem: (problem.file, problem.row or 0))

    def add(self, problem: Problem) -> None:
        self._problems.append(problem)

    @contextmanager
    def collecting(self) -> Iterator[None]:
        """Take over the problems of a step that gives up, and carry on after it."""
        try:
            yield
        except CaseError as error:
            self._problems += error.problems

    def raise_any(self) -> None:
        if self._problems:
            raise CaseError(self.problems)


@dataclass(frozen=True, kw_only=True)
class Located:
    """Where a table came from, and where its problems go. Rows count from 1, as an editor shows them."""

    file: str
    header_row: int
    rows: NDArray[np.intp]
    from_1904: bool = False  # its workbook counts days from 1904, as Excel for Mac once did
    hints: Hints = NO_HINTS
    report: Report = field(default_factory=Report)

    def note(self, words: str) -> None:
        self.report.notes.append(f"{self.file}, {words}")

    def fault(self, message: str, remedy: str, row: int | None = None, column: str | None = None) -> None:
        self.report.add(Problem(self.file, message, remedy, row and int(row), column))

    def refuse_title(self, column: str | None, message: str, remedy: str) -> None:
        self.fault(message, remedy, self.header_row, column)

    def refuse(self, column: str | None, wrong: ArrayLike, message: Text, remedy: Text) -> None:
        """The `wrong` cells of a column, or whole rows, each for the first thing that is wrong with it."""
        known = self.report.named[self.file, column] | self.report.named[self.file, None]
        positions = [int(i) for i in np.flatnonzero(wrong) if self.rows[i] not in known]
        self.excuse(column, wrong)
        for i in positions[:SPELLED_OUT]:
            self.fault(_say(message, i), _say(remedy, i), self.rows[i], column)
        if rest := sorted(self.rows[positions[SPELLED_OUT:]].tolist()):
            more = f"The same goes for {len(rest):,} more: {ranges(rest)}."
            self.fault(more, _say(remedy, positions[SPELLED_OUT]), rest[0], column)

    def excuse(self, column: str | None, covered: ArrayLike) -> None:
        """Say no more about cells that one problem has already covered."""
        self.report.named[self.file, column].update(self.rows[np.flatnonzero(covered)].tolist())


def quoting(cells: Sequence[str], fault: str) -> Text:
    return lambda i: f"“{cells[i][:40]}” {fault}"


def _say(text: Text, position: int) -> str:
    return text if isinstance(text, str) else text(position)


def ranges(rows: list[int], most: int = SPELLED_OUT) -> str:
    runs = np.split(rows, np.flatnonzero(np.diff(rows) > 1) + 1)
    shown = [f"{run[0]}-{run[-1]}" if len(run) > 1 else f"{run[0]}" for run in runs[:most]]
    rest = f" and others up to {rows[-1]}" if len(runs) > most else ""
    return f"row{'s' if len(rows) > 1 else ''} {', '.join(shown)}{rest}"
