"""What binds: a full line of a flow-based grid, or one of the case's limits.

Either adds to a price gap its shadow price, times the share of the power sent that it must bear.
"""

from __future__ import annotations

from collections.abc import Iterable, Mapping
from dataclasses import dataclass, replace

from model.explain.hour import SAME_PRICE, Hour


@dataclass(frozen=True)
class Binding:
    name: str
    share: float  # MW towards its bound for each MW sent; negative where that relieves it
    shadow_price: float  # above zero
    is_limit: bool = False  # or else a line

    @property
    def part(self) -> float:
        return self.share * self.shadow_price

    @property
    def label(self) -> str:
        return f"“{self.name}”" if self.is_limit else self.name


def binding_limits(hour: Hour, flows: Mapping[str, float]) -> tuple[Binding, ...]:
    """The limits that bind on one MW more, which puts `flows` on the lines."""
    if not hour.binding_limits:
        return ()
    return netted(
        Binding(limit.name, limit.value_of(flows), limit.shadow_price, is_limit=True)
        for limit in hour.binding_limits
    )


def netted(bindings: Iterable[Binding]) -> tuple[Binding, ...]:
    """Each one once, with the largest part first. Those that add nothing in all are left out."""
    total: dict[tuple[str, bool], Binding] = {}
    for each in bindings:
        before = total.get(key := (each.name, each.is_limit))
        total[key] = replace(each, share=each.share + before.share) if before else each
    kept = [each for each in total.values() if abs(each.part) > SAME_PRICE / 10]
    return tuple(sorted(kept, key=lambda each: -abs(each.part)))
