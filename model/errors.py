"""Errors that a user can act on. Their text is shown as it is, without a traceback."""

from collections.abc import Iterable
from dataclasses import dataclass
from difflib import get_close_matches


class NordlossError(Exception):
    """Bad input, or work that could not be done. The message says what to do about it."""


class InfeasibleError(NordlossError):
    """An hour that cannot clear even with shedding and curtailment."""


class SolverError(NordlossError):
    """The solver or its worker process failed."""


class BusyError(NordlossError):
    """Too much work is waiting. The same request may go through later."""


class CancelledError(NordlossError):
    """A run was stopped before it finished."""


@dataclass(frozen=True)
class Problem:
    """One fault in a user's files. `row` counts from 1, as an editor shows it."""

    file: str
    message: str
    remedy: str
    row: int | None = None
    column: str | None = None

    def __str__(self) -> str:
        place = [self.file]
        if self.row is not None:
            place.append(f"row {self.row}")
        if self.column is not None:
            place.append(f"column {self.column}")
        return f"{', '.join(place)}: {self.message} {self.remedy}"


class CaseError(NordlossError):
    """A faulty case or file. Each of its `problems` names the file, the row and the remedy."""

    def __init__(self, problems: Iterable[Problem]) -> None:
        self.problems = tuple(problems)
        super().__init__(self.problems)

    @classmethod
    def at(cls, file: str, message: str, remedy: str, row: int | None = None) -> "CaseError":
        """With one problem alone."""
        return cls([Problem(file, message, remedy, row)])

    def __str__(self) -> str:
        return "\n".join(map(str, self.problems))


def suggest(word: str, choices: Iterable[str]) -> str:
    """The remedy for an unknown name: the nearest known one, or the first few."""
    known = {choice.casefold(): choice for choice in choices}
    nearest = get_close_matches(word.casefold(), known, n=1, cutoff=0.6)
    if nearest:
        return f"Did you mean {known[nearest[0]]}?"
    names = list(known.values())
    if not names:
        return "There are none to choose from."
    return f"Use one of: {', '.join(names[:12])}{', …' if len(names) > 12 else '.'}"
