"""Where a table came from and how to read it, and its problems, which a user sees all at once."""

from __future__ import annotations

from collections import defaultdict
from collections.abc import Callable, Iterator, Sequence
from contextlib import contextmanager
from dataclasses import dataclass

import numpy as np
from numpy.typing import ArrayLike, NDArray

from model.errors import CaseError, Problem

# A column that is wrong all the way down would bury every other problem.
SPELLED_OUT = 20
DECIMALS = (".", ",")
DATE_ORDERS = ("day-first", "month-first")

Text = str | Callable[[int], str]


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


@dataclass(frozen=True, kw_only=True)
class Located:
    """Where a table came from. Rows count from 1, as an editor shows them."""

    file: str
    header_row: int
    rows: NDArray[np.intp]
    from_1904: bool = False  # its workbook counts days from 1904, as Excel for Mac once did
    hints: Hints = NO_HINTS


class Report:
    """Names each cell once, for the first thing that is wrong with it."""

    def __init__(self) -> None:
        self._problems: list[Problem] = []
        self.notes: list[str] = []  # what was inferred or passed over, which a user may want to check
        self._named: dict[tuple[str, str | None], set[int]] = defaultdict(set)

    @property
    def problems(self) -> list[Problem]:
        return sorted(self._problems, key=lambda problem: (problem.file, problem.row or 0))

    def add(self, problem: Problem) -> None:
        self._problems.append(problem)

    def header(self, table: Located, column: str | None, message: str, remedy: str) -> None:
        self.add(Problem(table.file, message, remedy, table.header_row, column))

    def cells(
        self, table: Located, column: str | None, wrong: ArrayLike, message: Text, remedy: Text
    ) -> None:
        """Report the `wrong` cells of a column, or whole rows. A text may be a function of the position."""
        known = self._named[table.file, column] | self._named[table.file, None]
        positions = [int(i) for i in np.flatnonzero(wrong) if table.rows[i] not in known]
        rows = [int(table.rows[i]) for i in positions]
        self._named[table.file, column].update(rows)
        for i, row in zip(positions[:SPELLED_OUT], rows, strict=False):
            self.add(Problem(table.file, _say(message, i), _say(remedy, i), row, column))
        if rest := sorted(rows[SPELLED_OUT:]):
            more = f"The same goes for {len(rest):,} more: {ranges(rest)}."
            self.add(Problem(table.file, more, _say(remedy, positions[SPELLED_OUT]), rest[0], column))

    def excuse(self, table: Located, column: str, covered: ArrayLike) -> None:
        """Say no more about cells that one problem has already covered."""
        self._named[table.file, column].update(table.rows[np.flatnonzero(covered)].tolist())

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


def quoting(cells: Sequence[str], fault: str) -> Text:
    return lambda i: f"“{cells[i][:40]}” {fault}"


def _say(text: Text, position: int) -> str:
    return text if isinstance(text, str) else text(position)


def ranges(rows: list[int], most: int = SPELLED_OUT) -> str:
    runs = np.split(rows, np.flatnonzero(np.diff(rows) > 1) + 1)
    shown = [f"{run[0]}-{run[-1]}" if len(run) > 1 else f"{run[0]}" for run in runs[:most]]
    rest = f" and others up to {rows[-1]}" if len(runs) > most else ""
    return f"row{'s' if len(rows) > 1 else ''} {', '.join(shown)}{rest}"
