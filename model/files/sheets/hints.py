"""What a user can say about a file that can be read in two ways."""

from collections.abc import Callable
from dataclasses import dataclass

DECIMALS = (".", ",")
DATE_ORDERS = ("day-first", "month-first")


@dataclass(frozen=True)
class Hints:
    """A hint counts only where the file itself leaves the question open.

    `how` words a remedy: given "decimal" and ",", it might say "add --decimal ,".
    """

    decimal: str | None = None
    date_order: str | None = None
    encoding: str | None = None
    how: Callable[[str, str], str] = lambda key, value: f"set {key} to “{value}”"


NO_HINTS = Hints()
