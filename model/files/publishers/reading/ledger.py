"""Accounts for every row of a table: it is read, or else skipped for a reason that is named."""

from __future__ import annotations

from collections.abc import Iterable

from model.errors import CaseError
from model.files.groups import grouped
from model.files.sheets.problems import ranges
from model.words import count, listed

READ = "read"


class Ledger:
    def __init__(self, file: str, rows: Iterable[int]) -> None:
        """`rows` are the numbers of all that are not empty."""
        self.file, self.fates = file, dict.fromkeys(sorted(rows), "")

    def enter(self, rows: Iterable[int], fate: str) -> None:
        self.fates |= dict.fromkeys(map(int, rows), fate)

    def balance(self) -> str:
        """The account in words. A row that is neither read nor skipped stops the import."""
        rows = grouped(self.fates, self.fates.get)
        if lost := rows.get(""):
            message = f"{count(len(lost), 'row')} could not be placed, from this one on."
            remedy = "Keep one table in the file, with its titles above its rows."
            raise CaseError.at(self.file, message, remedy, lost[0])
        read = f"{len(rows.pop(READ)):,} of {len(self.fates):,} are read."
        skipped = listed([f"{len(own):,} {why} ({ranges(own, 4)})" for why, own in rows.items()])
        return f"{read} Skipped: {skipped}." if skipped else read
