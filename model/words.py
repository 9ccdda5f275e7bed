"""How numbers, lists and settings are put into words, in messages, exports and the dashboard alike."""

from __future__ import annotations

from collections.abc import Sequence

SCOPE_LABELS = {"all": "On all lines", "hvdc": "On HVDC lines only", "none": "None"}
ROUTING_LABELS = {"even": "Spread evenly", "least-loss": "With the least loss"}
COUPLING_LABELS = {"atc": "ATC: a limit on each line", "flow-based": "Flow-based"}

SCOPE_PHRASES = {"all": "all losses counted", "hvdc": "HVDC losses counted", "none": "no losses counted"}
COUPLING_PHRASES = {"atc": "ATC coupling", "flow-based": "flow-based coupling"}


def number(value: float, digits: int = 0, *, signed: bool = False) -> str:
    """`1,234.5`, with a true minus sign, and no sign on a value that rounds to zero."""
    rounded = round(float(value), digits)
    sign = "−" if rounded < 0 else "+" if signed and rounded > 0 else ""
    return f"{sign}{abs(rounded):,.{digits}f}"


def count(how_many: int, noun: str) -> str:
    return f"{how_many:,} {noun}{'' if how_many == 1 else 's'}"


def listed(names: Sequence[str]) -> str:
    return " and ".join(filter(None, [", ".join(names[:-1]), *names[-1:]]))
