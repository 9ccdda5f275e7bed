"""The assumptions that a saving is tried against, each as another case or setting to clear."""

from __future__ import annotations

from collections.abc import Collection
from dataclasses import replace
from enum import StrEnum
from functools import lru_cache

import numpy as np

from model.arrays import Ints
from model.case.case import Case
from model.case.changes import change
from model.case.replay import SLOPE_RANGE
from model.case.scenario import Routing, Settings


class Variant(StrEnum):
    REROUTED = "rerouted"  # under the other routing rule
    FLAT = "flat"  # a replay with a quarter of its slopes
    STEEP = "steep"  # and with four times them


SLOPES = dict(zip((Variant.FLAT, Variant.STEEP), SLOPE_RANGE, strict=True))
SLOPE_WORDS = {Variant.FLAT: "slopes ×¼", Variant.STEEP: "slopes ×4"}
_EXACT_DAYS, _STRIDE_DAYS = 62, 8


def routing_matters(case: Case) -> bool:
    """A routing rule chooses among parallel paths. A replay keeps to the observed flows instead."""
    lines = case.market_lines
    return (
        not case.replay and len(lines) > 1 and len(lines) > int(np.linalg.matrix_rank(case.incidence(lines)))
    )


def other_routing(routing: Routing) -> Routing:
    return Routing.LEAST_LOSS if routing is Routing.EVEN else Routing.EVEN


def variants_of(case: Case, all_settings: Collection[Settings]) -> list[Variant]:
    """Those that can change a comparison of these settings."""
    if case.replay:
        return list(SLOPES)
    one_rule = len({settings.routing for settings in all_settings}) == 1
    return [Variant.REROUTED] if one_rule and routing_matters(case) else []


def vary(variant: Variant, case: Case, settings: Settings) -> tuple[Case, Settings]:
    if variant in SLOPES:
        return _changed(case, SLOPES[variant]), settings
    return case, replace(settings, routing=other_routing(settings.routing))


_changed = lru_cache(maxsize=16)(change)  # the same object each time, which keeps its fingerprint


def sampled(case: Case, rows: Ints) -> Ints:
    """The steps on which a command tries a variant: all of two months, and of more every eighth day."""
    _, day = np.unique(rows * case.step_hours // 24, return_inverse=True)
    return rows if day[-1] < _EXACT_DAYS else rows[day % _STRIDE_DAYS == _STRIDE_DAYS // 2]
