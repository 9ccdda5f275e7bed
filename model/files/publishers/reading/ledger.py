"""Accounts for every row of a table: it is read, or else skipped for a reason that is named."""

from __future__ import annotations

from collections import defaultdict
from collections.abc import Iterable

from model.errors import CaseError
from model.words import count, listed

_MOST_NAMED = 4


class Ledger:
    def __init__(self, file: str, rows: Iterable[int]) -> None:
        """`rows` are the numbers of all that are not empty."""
        self.file, self.rows = file, set(rows)
        self.read: set[int] = set()
        self._skipped: dict[str, list[int]] = defaultdict(list)

    def skip(self, rows: Iterable[int], why: str) -> None:
        self._skipped[why] += rows

    def balance(self) -> str:
        """The account in words. A row that is neither read nor skipped stops the import."""
        skipped = {why: sorted(rows) for why, rows in self._skipped.items() if rows}
        if lost := self.rows.difference(self.read, *skipped.values()):
            message = f"{count(len(lost), 'row')} could not be placed, from this one on."
            remedy = "Keep one table in the file, with its titles above its rows."
            raise CaseError.at(self.file, message, remedy, min(lost))
        parts = [f"{len(rows):,} {why} ({_named(rows)})" for why, rows in skipped.items()]
        rest = f" Skipped: {listed(parts)}." if parts else ""
        return f"{len(self.read):,} of {len(self.rows):,} are read.{rest}"


def _named(rows: list[int]) -> str:
    more = ", …" * (len(rows) > _MOST_NAMED)
    return f"row{'s' * (len(rows) > 1)} {', '.join(map(str, rows[:_MOST_NAMED]))}{more}"
