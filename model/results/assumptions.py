"""The assumptions of the sensitivity analysis. Each turns a case and its settings into another pair to clear.

The year, Compare and reports try those in `OF_THE_MODEL`. Decide tries those in `OF_THE_YEAR` too.
"""

from __future__ import annotations

from collections.abc import Callable, Collection, Iterable
from dataclasses import dataclass, field, replace
from typing import Protocol

import numpy as np

from model.case.case import Case
from model.case.changes import changed
from model.case.kinds import FLATTER_SUPPLY, STEEPER_SUPPLY
from model.case.scenario import Routing, Settings
from model.errors import NordlossError
from model.words import lower_first


class _Side(Protocol):
    @property
    def case(self) -> Case: ...
    @property
    def settings(self) -> Settings: ...


@dataclass(frozen=True)
class OtherCase:
    """A case under the name that opens it."""

    name: str
    fingerprint: str
    case: Case = field(compare=False)


@dataclass(frozen=True)
class Assumption:
    key: str  # begins the names of its columns
    label: str
    what_if: str = ""
    routing: Routing | None = None
    other_case: OtherCase | None = None  # is cleared in place of the case
    matters: Callable[[Case], bool] = field(default=lambda case: True, compare=False)

    @property
    def phrase(self) -> str:
        """To follow an amount."""
        return self.label if self is ORDINARY else f"with {lower_first(self.label)}"

    def apply(self, case: Case, settings: Settings) -> tuple[Case, Settings]:
        if self.other_case:
            case, settings = self.other_case.case, Settings(settings.scenario, segment_mw=settings.segment_mw)
        case = changed(case, self.what_if) if self.what_if else case
        return case, replace(settings, routing=self.routing or settings.routing)


def routing_matters(case: Case) -> bool:
    """A routing rule chooses among parallel paths. A replay keeps to the observed flows instead."""
    lines = case.market_lines
    has_loops = len(lines) > 1 and len(lines) > int(np.linalg.matrix_rank(case.incidence(lines)))
    return has_loops and not case.kind.from_observed


def _has_slopes(case: Case) -> bool:
    """In its own zones, or in neighbours that answer to price."""
    return bool(case.kind.slope_range or (case.trade and case.fixed_lines))


def _has_hydro(case: Case) -> bool:
    try:
        DEARER_HYDRO.apply(case, Settings())
    except NordlossError:
        return False
    return True


BASE = Assumption("base", "As it stands")
ORDINARY = Assumption("ordinary", "without the price limits’ hours")  # leaves steps out, and clears nothing

REROUTED = tuple(
    Assumption("rerouted", f"{rule.capitalize()} routing", routing=rule, matters=routing_matters)
    for rule in Routing
)
FLAT = Assumption("flat", "Slopes ×¼", FLATTER_SUPPLY.text, matters=_has_slopes)
STEEP = Assumption("steep", "Slopes ×4", STEEPER_SUPPLY.text, matters=_has_slopes)
MORE_WIND = Assumption("windy", "50% more wind", "wind=x1.5", matters=lambda case: case.wind.to_numpy().any())
DEARER_HYDRO = Assumption("dry", "Hydro 15 €/MWh dearer", "cost-shift:Hydro=15", matters=_has_hydro)

SLOPES = (FLAT, STEEP)
OF_THE_MODEL = (*REROUTED, *SLOPES)  # what the model must assume in order to clear a market at all
OF_THE_YEAR = (MORE_WIND, DEARER_HYDRO)  # how another year might differ


def assumptions_for(sides: Collection[_Side], among: Iterable[Assumption] = OF_THE_MODEL) -> list[Assumption]:
    """Those that can change a comparison of `sides`."""
    cases, in_use = {side.case for side in sides}, {side.settings.routing for side in sides}
    return [each for each in among if each.routing not in in_use and all(map(each.matters, cases))]


def in_replay(replay: OtherCase, label: str) -> list[Assumption]:
    """Another case at its assumed slopes, and at both ends of their range."""
    sloped = (replace(each, label=f"{label}, {each.label.lower()}", other_case=replay) for each in SLOPES)
    return [Assumption("replay", label, other_case=replay), *sloped]
