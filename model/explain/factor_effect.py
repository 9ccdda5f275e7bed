"""What a scenario's loss factors changed in one hour, against the case's reference."""

from __future__ import annotations

import math
from typing import NamedTuple

from model.explain.hour import Hour
from model.results.comparison import alike
from model.results.results import Results


class FactorEffect(NamedTuple):
    loss_change: dict[str, float]  # by kind of line
    net_loss_change: float
    largest_price_change: tuple[str, float]  # the zone, and its change to the cent


def factor_effect(hour: Hour, reference: Results) -> FactorEffect:
    if hour.results.cables.named or reference.cables.named:
        results, reference = alike(hour.results, reference)
        hour = Hour(results, hour.row)
    before = Hour(reference, hour.row)

    def change(table: str) -> dict[str, float]:
        changes = {name: value - before[table][name] for name, value in hour[table].items()}
        return {name: value for name, value in changes.items() if not math.isnan(value)}

    losses = {"hvdc": 0.0, "ac": 0.0}
    for line, mw in change("physical_loss").items():
        losses[hour.lines[line].kind] += mw
    zone, move = max(change("price").items(), key=lambda pair: abs(pair[1]), default=("", 0.0))
    return FactorEffect(losses, sum(losses.values()), (zone, round(move, 2)))
