"""What binding lines and limits add to a price gap, in words."""

from __future__ import annotations

from collections.abc import Sequence

from model.explain.binding import Binding
from model.explain.numbers import figure
from model.words import listed

_MOST_IN_FULL = 4
_MOST_NAMED = 3


def binding_sentences(pairs: Sequence[tuple[Binding, float]]) -> list[str]:
    """The largest with their working, and the rest in one list."""
    in_full = _MOST_IN_FULL if len(pairs) <= _MOST_IN_FULL else _MOST_IN_FULL - 1
    sentences = [_binding(each, part) for each, part in pairs[:in_full]]
    if rest := [f"{figure(part)} for {each.label}" for each, part in pairs[in_full:]]:
        sentences.append(f"The smaller parts are {listed(rest)}.")
    return sentences


def the_limits(names: Sequence[str]) -> str:
    """As in: the limits “North” and “South”. Many are only counted."""
    if len(names) > _MOST_NAMED:
        return f"{len(names)} limits"
    return f"the limit{'s' * (len(names) > 1)} {listed([f'“{name}”' for name in names])}"


def _binding(binding: Binding, part: float) -> str:
    digits = max(3, len(f"{binding.shadow_price:.0f}") + 2)  # enough for the product to be right to a cent
    share = figure(abs(binding.share), digits)
    share = share.rstrip("0").rstrip(".") if binding.is_limit else share  # whose weights are often whole
    effect = f"puts {share} MW on it" if binding.share > 0 else f"takes {share} MW off it"
    return (
        f"{'The limit ' * binding.is_limit}{binding.label} binds, "
        f"with a shadow price of {figure(binding.shadow_price)}: "
        f"each MW sent {effect}, which {'adds' if binding.share > 0 else 'takes away'} {figure(abs(part))}."
    )
