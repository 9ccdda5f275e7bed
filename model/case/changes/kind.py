"""All that there is to say about one kind of what-if: how it is written, made, worded and offered."""

from __future__ import annotations

import math
from collections.abc import Callable
from dataclasses import dataclass
from typing import Any, Literal

import numpy as np
import pandas as pd

from model.arrays import Floats
from model.case.case import Case, Change
from model.case.scenario import Settings

MAX_MW = 1e6
ANY_NUMBER = (-math.inf, math.inf)

Fields = dict[str, Any]  # of a case
Noun = Literal["zone", "zone or neighbour", "line", "technology", "generator"]


@dataclass(frozen=True)
class MenuEntry:
    """A way to make the change in the dashboard's editor. `pattern` turns what was typed into its value."""

    title: str
    help: str
    amount: str = ""  # the label of the number box, if there is one
    unit: str = ""
    start: str = ""
    pattern: str = "{}"

    @classmethod
    def multiplying(cls, title: str, help: str, start: str) -> MenuEntry:
        return cls(title, help, "Multiply by", "times", start, "x{}")


@dataclass(frozen=True)
class Kind:
    """A change is written `word:NAME:NAME=VALUE`, with a name for each of `nouns`."""

    word: str
    example: str  # shown to whoever writes it wrongly
    make: Callable[[Case, Change], Fields]  # the case's new tables; it alters none of the old
    label: Callable[[Case, Change], str]
    menu: tuple[MenuEntry, ...]
    nouns: tuple[Noun, ...] = ()
    required: int = 0  # how many names must be given; one that is left out means all
    many: bool = False  # takes any number of names of its one noun
    scales: bool = False  # takes a value such as x2
    bounds: tuple[float, float] | None = None  # of a plain number, if it takes one
    percent: bool = False  # that number may be written as 3.2%
    needs_plants: bool = False  # or load, wind or solar
    offered: Callable[[Case], object] = lambda case: True  # in the editor
    # Why the clearing does not feel it, where that is more than that the tables stay as they were.
    why_idle: Callable[[Case, Change, Settings], str | None] = lambda case, change, settings: None


def new_value(old: Any, change: Change) -> Any:
    return old * change.value + 0.0 if change.scales else np.full(np.shape(old), change.value)


def with_columns(series: pd.DataFrame, columns: list[str], values: Floats) -> pd.DataFrame:
    """As one block of numbers, which `Case.values` reads without a copy."""
    names = pd.Index(list(dict.fromkeys([*series.columns, *columns])))
    block = series.reindex(columns=names).to_numpy(float, copy=True)
    block[:, names.get_indexer(pd.Index(columns))] = values
    return pd.DataFrame(block, series.index, names, copy=False)


def named_lines(case: Case, change: Change) -> list[str]:
    return [change.name] if change.name else case.market_lines


def amount(change: Change, unit: str = "") -> str:
    return f"× {number(change.value)}" if change.scales else f"set to {number(change.value)}{unit}"


def number(value: float) -> str:
    return f"{value:,.10g}".replace("-", "−")
