"""What-if changes to a case. `text` reads them, `labels` words them, and `apply` makes the new tables."""

from __future__ import annotations

from functools import lru_cache

import numpy as np
import pandas as pd

from model.case.case import Case, Change
from model.case.changes.apply import changed_fields, new_line
from model.case.changes.text import read, split
from model.case.changes.transfer_limits import LIMIT_KINDS, why_idle
from model.case.coupling import governed_lines
from model.case.replay import with_revealed_limits
from model.case.scenario import Coupling, Settings, Treatment
from model.errors import NordlossError

MAX_CHANGES = 100
_FIXED = "The line carries a fixed exchange, which a lower capacity trims and a higher one does not raise."
_ONLY_THE_CURVE = "The line carries a fixed exchange, so only its loss curve changes."
_UNNAMED = "The loss of a line to a neighbour counts only in a scenario that names the line."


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
            grown = grown.sharing(**changed_fields(grown, changes[-1:]))
    start = with_revealed_limits(case)
    return start.sharing(
        **changed_fields(start, changes), origin=case.unchanged, changes=(*case.changes, *changes)
    )


def without_effect(case: Case, settings: Settings) -> dict[Change, str]:
    """The changes of a case that the clearing does not feel under `settings`, each with the reason."""
    treatments = settings.scenario.treatments(case) | settings.scenario.cables(case)
    flow_based = settings.coupling is Coupling.FLOW_BASED and case.ptdf is not None
    unchanged, reasons, sized = case.unchanged, {}, dict(settings.scenario.factors)
    unnamed = set(case.fixed_lines) - treatments.keys()
    for each in case.changes:
        lines = [each.name] if each.name else case.market_lines
        zones = [each.name] if each.name else case.market_zones
        if each.kind in ("factor", "loss-a", "loss-b", "loss-c") and each.name in unnamed:
            reasons[each] = _UNNAMED if case.trade else _ONLY_THE_CURVE
        elif each.kind == "line" and new_line(each) in case.fixed_lines and not case.trade:
            reasons[each] = "A new line to a neighbour has no fixed exchange to carry. Add trade."
        elif each.kind == "factor" and all(treatments[line] is not Treatment.LINEAR for line in lines):
            reasons[each] = "It counts only in a scenario that gives the line a linear factor."
        elif each.kind == "factor" and all(
            line in sized or treatments[line] is not Treatment.LINEAR for line in lines
        ):
            reasons[each] = "The scenario gives the line a factor of its own."
        elif each.kind in ("plants", "cost-shift") and case.generators.empty:
            reasons[each] = "The case has no generators, and orders stay as they are."
        elif each.kind in ("forward", "backward") and flow_based and each.name in governed_lines(case):
            reasons[each] = "Flow-based coupling has one limit for both ways. Change the capacity instead."
        elif each.kind in ("load", "wind", "solar") and not unchanged.values(each.kind, zones).any():
            reasons[each] = f"There is no {each.kind} to scale there."
        elif each.kind == "wind-offer" and not case.wind.to_numpy().any():
            reasons[each] = "There is no wind to offer."
        elif each.kind == "trade" and not case.fixed_lines:
            reasons[each] = "The case has no lines to neighbours."
        elif each.kind == "slope" and not _has_curve(case, each.name):
            reasons[each] = "A slope counts only for a replay's zones, and for neighbours under trade."
        elif each.kind in LIMIT_KINDS:
            if reason := why_idle(case, each, governed_lines(case) if flow_based else []):
                reasons[each] = reason
        elif each in _idle(case):
            reasons[each] = (
                _FIXED
                if each.name in case.fixed_lines and not case.trade
                else "It leaves the market as it was."
            )
    return reasons


def _has_curve(case: Case, zone: str | None) -> bool:
    if zone is None:
        return case.replay or case.trade
    return case.replay if zone in case.market_zones else case.trade


@lru_cache(maxsize=16)
def _idle(case: Case) -> frozenset[Change]:
    """The changes after which the market is what it was before them. Limits are judged by `why_idle`."""
    before, felt = with_revealed_limits(case.unchanged).sharing(trade=case.trade), set()
    for each in (each for each in case.changes if each.kind not in LIMIT_KINDS):
        fields = changed_fields(before, [each])
        after = before.sharing(**fields, changes=(*before.changes, each))
        if each.kind == "trade" or not all(_same(before, after, name) for name in fields):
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
