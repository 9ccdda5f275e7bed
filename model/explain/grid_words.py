"""A flow-based price gap in words."""

from __future__ import annotations

from typing import NamedTuple

from model.explain.grid import Binding, Spread
from model.explain.numbers import cents, figure


class Parts(NamedTuple):
    """A gap's parts in the cents that are shown."""

    loss: float
    binding: list[float]
    held: float

    @property
    def congestion(self) -> float:
        return round(sum(self.binding), 2)


def shown_parts(spread: Spread, total: float) -> Parts:
    loss, held, *binding = cents([spread.loss, spread.held, *(each.part for each in spread.binding)], total)
    return Parts(loss, binding, held)


def binding_sentences(spread: Spread, parts: Parts) -> list[str]:
    if not spread.binding:
        return ["No line that this power would cross is binding."]
    return [_binding(each, part) for each, part in zip(spread.binding, parts.binding, strict=True)]


def _binding(binding: Binding, part: float) -> str:
    digits = max(3, len(f"{binding.shadow_price:.0f}") + 2)  # enough for the product to be right to a cent
    share = figure(abs(binding.share), digits)
    effect = f"puts {share} MW on it" if binding.share > 0 else f"takes {share} MW off it"
    return (
        f"{binding.line} binds, with a shadow price of {figure(binding.shadow_price)}: "
        f"each MW sent {effect}, which {'adds' if binding.share > 0 else 'takes away'} {figure(abs(part))}."
    )
