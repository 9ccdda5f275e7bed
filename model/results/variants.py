"""The assumptions that a saving is tried against, each as another case or setting to clear."""

from __future__ import annotations

from collections.abc import Collection
from dataclasses import replace
from enum import StrEnum

import numpy as np

from model.case.case import Case
from model.case.scenario import Routing, Settings


class Variant(StrEnum):
    REROUTED = "rerouted"  # under the other routing rule


def routing_matters(case: Case) -> bool:
    """A routing rule chooses among parallel paths, so it needs a loop."""
    lines = case.market_lines
    return len(lines) > 1 and len(lines) > int(np.linalg.matrix_rank(case.incidence(lines)))


def other_routing(routing: Routing) -> Routing:
    return Routing.LEAST_LOSS if routing is Routing.EVEN else Routing.EVEN


def variants_of(case: Case, all_settings: Collection[Settings]) -> list[Variant]:
    """Those that can change a comparison of these settings."""
    one_rule = len({settings.routing for settings in all_settings}) == 1
    return [Variant.REROUTED] if one_rule and routing_matters(case) else []


def vary(variant: Variant, case: Case, settings: Settings) -> tuple[Case, Settings]:
    return case, replace(settings, routing=other_routing(settings.routing))
