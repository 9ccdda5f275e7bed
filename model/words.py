"""How numbers, lists and settings are put into words, in messages, exports and the dashboard alike."""

from __future__ import annotations

import math
from collections.abc import Sequence
from dataclasses import dataclass
from typing import TYPE_CHECKING

if TYPE_CHECKING:
    from numpy.typing import ArrayLike

SCOPE_LABELS = {"all": "On all lines", "hvdc": "On HVDC lines only", "none": "None"}
ROUTING_LABELS = {"even": "Spread evenly", "least-loss": "With the least loss"}
COUPLING_LABELS = {"atc": "ATC: each line’s capacity", "flow-based": "Flow-based"}

SCOPE_PHRASES = {"all": "all losses counted", "hvdc": "HVDC losses counted", "none": "no losses counted"}
COUPLING_PHRASES = {"atc": "ATC coupling", "flow-based": "flow-based coupling"}


def number(value: float, digits: int = 0, *, signed: bool = False) -> str:
    """`1,234.5`, with a true minus sign, and no sign on a value that rounds to zero. NaN is a dash."""
    if math.isnan(value):
        return "–"
    rounded = round(float(value), digits)
    sign = "−" if rounded < 0 else "+" if signed and rounded > 0 else ""
    return f"{sign}{abs(rounded):,.{digits}f}"


def number_or_nan(text: str) -> float:
    try:
        return float(text)
    except ValueError:
        return math.nan


def upper_first(words: str) -> str:
    """Unlike `str.capitalize`, it leaves the names further on as they are."""
    return words[:1].upper() + words[1:]


def lower_first(words: str) -> str:
    return words[:1].lower() + words[1:]


def count(how_many: int, noun: str) -> str:
    return f"{how_many:,} {noun}{'' if how_many == 1 else 's'}"


def listed(names: Sequence[str]) -> str:
    return " and ".join(filter(None, [", ".join(names[:-1]), *names[-1:]]))


def few(names: Sequence[str], noun: str, most: int = 2) -> str:
    """Their names, or their number if there are more than `most`."""
    return listed(names) if len(names) <= most else f"{len(names)}\N{NO-BREAK SPACE}{noun}s"


@dataclass(frozen=True)
class Unit:
    """How to write amounts that are given in M€ or in GWh."""

    name: str
    factor: float
    digits: int

    def number(self, value: float, *, signed: bool = False) -> str:
        return number(value * self.factor, self.digits, signed=signed)

    def amount(self, value: float) -> str:
        return f"{self.number(value)}\N{NO-BREAK SPACE}{self.name}"

    def is_nil(self, value: float) -> bool:
        return round(value * self.factor, self.digits) == 0


def euros(meur: ArrayLike) -> Unit:
    """M€ for a country's year, and smaller units for a small case, whose savings would round to nothing."""
    import numpy as np  # late, since the commands read this file before they set up their libraries

    largest = np.abs(np.nan_to_num(meur)).max(initial=0)
    if largest >= 0.5:
        return Unit("M€", 1, 2)
    return Unit("k€", 1e3, 1) if largest >= 0.01 else Unit("€", 1e6, 0)


def energy(gwh: ArrayLike) -> Unit:
    import numpy as np

    largest = np.abs(np.nan_to_num(gwh)).max(initial=0)
    return Unit("GWh", 1, 1 if largest >= 50 else 2) if largest >= 5 else Unit("MWh", 1e3, 1)
