"""What-if changes to a case. `text` reads them, `labels` words them, and `apply` makes the new tables."""

from __future__ import annotations

from model.case.case import Case, Change
from model.case.changes.apply import changed_fields
from model.case.changes.text import read, split
from model.case.coupling import governed_lines
from model.case.scenario import Coupling, Settings, Treatment
from model.errors import NordlossError

MAX_CHANGES = 100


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
    changes = tuple(read(part, case) for part in parts)
    return case.sharing(
        **changed_fields(case, changes), origin=case.origin or case, changes=case.changes + changes
    )


def without_effect(case: Case, settings: Settings) -> dict[Change, str]:
    """The changes of a case that the clearing does not feel under `settings`, each with the reason."""
    treatments = settings.scenario.treatments(case)
    flow_based = settings.coupling is Coupling.FLOW_BASED and case.ptdf is not None
    unchanged, reasons = case.origin or case, {}
    for each in case.changes:
        lines = [each.name] if each.name else case.market_lines
        zones = [each.name] if each.name else case.market_zones
        if each.kind in ("factor", "loss-a", "loss-b", "loss-c") and each.name in case.fixed_lines:
            reasons[each] = "The line carries a fixed exchange, so only its loss curve changes."
        elif each.kind == "factor" and all(treatments[line] is not Treatment.LINEAR for line in lines):
            reasons[each] = "It counts only in a scenario that gives the line a linear factor."
        elif each.kind in ("forward", "backward") and flow_based and each.name in governed_lines(case):
            reasons[each] = "Flow-based coupling has one limit for both ways. Change the capacity instead."
        elif each.kind in ("load", "wind", "solar") and not unchanged.values(each.kind, zones).any():
            reasons[each] = f"There is no {each.kind} to scale there."
    return reasons
