"""What binds: a full line of a flow-based grid, or one of the case's limits.

Either adds to a price gap its shadow price, times the share of the power sent that it must bear.
"""

from __future__ import annotations

from collections.abc import Iterable, Mapping, Sequence
from dataclasses import dataclass, replace

from model.explain.hour import SAME_PRICE, Hour
from model.explain.numbers import cents, difference, figure
from model.words import listed

_MOST_IN_FULL = 4
_MOST_NAMED = 3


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


@dataclass(frozen=True)
class Gap:
    """The price at the sink less the price at the source is `loss + held` and the `parts` of what binds."""

    source_price: float
    sink_price: float
    loss: float
    held: float
    parts: dict[Binding, float]

    @classmethod
    def of(cls, start: float, end: float, loss: float, held: float, binding: Iterable[Binding]) -> Gap:
        return cls(start, end, loss, held, {each: each.part for each in binding})

    @property
    def total(self) -> float:
        return self.sink_price - self.source_price

    @property
    def congestion(self) -> float:
        """The parts of the full lines."""
        return round(sum(part for each, part in self.parts.items() if not each.is_limit), 9)

    @property
    def limits(self) -> dict[str, float]:
        return {each.name: part for each, part in self.parts.items() if each.is_limit}

    def in_cents(self) -> Gap:
        """As it is shown, so that the parts add up."""
        start, end = round(self.source_price, 2), round(self.sink_price, 2)
        loss, held, *parts = cents([self.loss, self.held, *self.parts.values()], difference(end, start))
        return Gap(start, end, loss, held, dict(zip(self.parts, parts, strict=True)))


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


def binding_sentences(pairs: Sequence[tuple[Binding, float]]) -> list[str]:
    """The largest with their working, and the rest in one list."""
    in_full = _MOST_IN_FULL if len(pairs) <= _MOST_IN_FULL else _MOST_IN_FULL - 1
    sentences = [_working(each, part) for each, part in pairs[:in_full]]
    if rest := [f"{figure(part)} for {each.label}" for each, part in pairs[in_full:]]:
        sentences.append(f"The smaller parts are {listed(rest)}.")
    return sentences


def the_limits(names: Sequence[str]) -> str:
    """As in: the limits “North” and “South”. Many are only counted."""
    if len(names) > _MOST_NAMED:
        return f"{len(names)} limits"
    return f"the limit{'s' * (len(names) > 1)} {listed([f'“{name}”' for name in names])}"


def _working(binding: Binding, part: float) -> str:
    digits = max(3, len(f"{binding.shadow_price:.0f}") + 2)  # enough for the product to be right to a cent
    share = figure(abs(binding.share), digits)
    share = share.rstrip("0").rstrip(".") if binding.is_limit else share  # whose weights are often whole
    effect = f"puts {share} MW on it" if binding.share > 0 else f"takes {share} MW off it"
    return (
        f"{'The limit ' * binding.is_limit}{binding.label} binds, "
        f"with a shadow price of {figure(binding.shadow_price)}: "
        f"each MW sent {effect}, which {'adds' if binding.share > 0 else 'takes away'} {figure(abs(part))}."
    )
