"""What-if changes to a case. `text` reads them, and `kinds` says what each kind does."""

from __future__ import annotations

from collections.abc import Sequence
from functools import lru_cache

import numpy as np
import pandas as pd

from model.case.case import Case, Change
from model.case.changes.kind import Fields
from model.case.changes.kinds import KINDS
from model.case.changes.text import read, split
from model.case.replay import with_revealed_limits
from model.case.scenario import Settings
from model.errors import NordlossError

MAX_CHANGES = 100
_FIXED = "The line carries a fixed exchange, which a lower capacity trims and a higher one does not raise."


def change(case: Case, *texts: str) -> Case:
    """A copy of `case` with changes such as "wind=x3" or "cut:Skagerrak", made in order.

    One text may hold several, with commas between. The copy lists them in `changes`, shares the tables that
    they leave alone, and keeps the linear factors of the unchanged case, which is its `origin`.
    """
    if not isinstance(case, Case):
        raise NordlossError("Give a case to change, as in change(load_case('nordic-demo'), 'wind=x3').")
    if not all(isinstance(text, str) for text in texts):
        raise NordlossError(
            "Give each change as a text of its own, as in change(case, 'wind=x3', 'load=x2')."
        )
    parts = [part for text in texts for part in split(text)]
    if not parts:
        return case
    if len(parts) > MAX_CHANGES:
        raise NordlossError(
            f"{len(parts)} changes are too many. Give at most {MAX_CHANGES}, or edit the case."
        )
    changes, grown = [], case
    for part in parts:
        changes.append(read(part, grown))
        if changes[-1].kind == "line":  # which later changes may name
            grown = grown.sharing(**_changed_fields(grown, changes[-1:]))
    start = with_revealed_limits(case)
    return start.sharing(
        **_changed_fields(start, changes), origin=case.unchanged, changes=(*case.changes, *changes)
    )


# The same text gives the same object, so that all who ask for it share its fingerprint and its solves.
changed = lru_cache(maxsize=64)(change)


def _changed_fields(case: Case, changes: Sequence[Change]) -> Fields:
    """The fields of `case` that `changes` replace. Cuts come last, so that a cut line stays cut."""
    cuts = [each for each in (*case.changes, *changes) if each.kind == "cut"]
    fields: Fields = {}
    for each in [*(each for each in changes if each.kind != "cut"), *cuts]:
        try:
            fields |= KINDS[each.kind].make(case.sharing(**fields), each)
        except NordlossError as error:
            raise NordlossError(f"The change '{each}' cannot be made. {error}") from None
    return fields


def without_effect(case: Case, settings: Settings) -> dict[Change, str]:
    """The changes of a case that the clearing does not feel under `settings`, each with the reason."""
    reasons = {}
    for each in case.changes:
        if reason := KINDS[each.kind].why_idle(case, each, settings):
            reasons[each] = reason
        elif each in _idle(case):
            fixed = each.name in case.fixed_lines and not case.trade
            reasons[each] = _FIXED if fixed else "It leaves the market as it was."
    return reasons


@lru_cache(maxsize=16)
def _idle(case: Case) -> frozenset[Change]:
    """The changes after which the market is what it was before them."""
    before, felt = with_revealed_limits(case.unchanged).sharing(trade=case.trade), set()
    for each in case.changes:
        fields = _changed_fields(before, [each])
        after = before.sharing(**fields, changes=(*before.changes, each))
        if fields.keys() & {"trade", "limits"} or not all(_same(before, after, name) for name in fields):
            felt.add(each)
        before = after
    return frozenset(case.changes) - felt


def _same(before: Case, after: Case, field: str) -> bool:
    """Of a line to a neighbour, the market feels only the exchange, unless that answers to price."""
    felt = list(after.lines.index) if before.trade else after.market_lines
    if field in ("forward", "backward", "exchanges"):
        lines = before.fixed_lines if field == "exchanges" else felt
        return np.array_equal(before.values(field, lines), after.values(field, lines))
    old, new = getattr(before, field), getattr(after, field)
    if field == "lines":
        old, new = old.reindex(felt), new.loc[felt]
    return bool(old.equals(new) if isinstance(old, pd.DataFrame | pd.Series) else old == new)
