"""The Nordic links that opened after 2017, and which of them a case of a later period lacks."""

from __future__ import annotations

import re

import pandas as pd

from model.case import nordic
from model.case.case import DEFAULT_TIMEZONE, Case
from model.words import listed

OPENING_WORDS = "Its grid lacks"

_ALIASES = {"DE-LU": "DE", "DE_LU": "DE", "UK": "GB"}


def lacking_links(case: Case) -> str:
    """A sentence on those that served one of its zones in its period. It is empty if there are none."""
    lacking = [
        f"{name} ({start}-{end}, since {opened})"
        for name, (start, end, opened) in nordic.LATER_LINKS.items()
        if case.times[-1] >= pd.Timestamp(opened, tz=DEFAULT_TIMEZONE)
        and {start, end} & set(case.market_zones) & set(nordic.MARKET_ZONES)
        and not _has(case, name, {start, end})
    ]
    return f"{OPENING_WORDS} {listed(lacking)}." if lacking and not case.synthetic else ""


def _has(case: Case, name: str, border: set[str]) -> bool:
    """By its name, or as a line on its border beyond those of 2017."""
    lines = case.lines
    if any(_letters(name) in _letters(line) for line in lines.index):
        return True
    ends = lines[["from", "to"]].replace(_ALIASES)
    kinds = list(lines["kind"][ends.isin(border).all(axis=1)])
    old_links = sum(set(zones) == border for zones in nordic.LINKS_BETWEEN_GROUPS.values())
    old_lines = sum(set(line.split("-")) == border for line in nordic.AC_LINES["Nordic"])
    return len(kinds) > old_links + old_lines or kinds.count("hvdc") > old_links


def _letters(name: str) -> str:
    return re.sub(r"[\W_]", "", name.lower())
