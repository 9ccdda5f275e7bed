"""Lines that the clearing treats otherwise than whoever added them would expect."""

from __future__ import annotations

from functools import lru_cache

import numpy as np

from model.case.case import Case
from model.case.coupling import governed_lines
from model.case.scenario import Coupling


@lru_cache(maxsize=8)  # it reads the whole year
def unexpected_lines(case: Case, coupling: Coupling) -> list[str]:
    """A warning for each, with its cause and its remedy."""
    sentences = _without_a_price(case) if case.trade else []
    if coupling is Coupling.FLOW_BASED and case.ptdf is not None:
        sentences += _outside_the_ptdf(case)
    return sentences


def _capacity(case: Case, lines: list[str]) -> dict[str, float]:
    """The largest in any step, both ways added up."""
    both = case.values("forward", lines) + case.values("backward", lines)
    return dict(zip(lines, both.max(0).tolist(), strict=True))


def _without_a_price(case: Case) -> list[str]:
    """A neighbour with no observed price starts from that at the line's other end, so no gap draws power."""
    lines, sentences = case.fixed_lines, []
    now, before = _capacity(case, lines), _capacity(case.unchanged, case.unchanged.fixed_lines)
    for line in lines:
        exchanges = case.values("exchanges", [line]).any()
        near, far = sorted(case.lines.loc[line, ["from", "to"]], key=lambda end: end not in case.market_zones)
        enlarged = now[line] > before.get(line, 0)
        if now[line] > 0 and (enlarged or not exchanges) and np.isnan(case.observed("prices", [far])).all():
            idle = f"The capacity added to {line}" if exchanges else line
            sentences.append(
                f"{idle} carries nothing unless something else moves the price in {near}. {far} has no "
                f"observed price, so under trade it starts from that of {near}, and no price gap "
                f"draws power. Give the prices of {far} in observed_prices.csv."
            )
    return sentences


def _outside_the_ptdf(case: Case) -> list[str]:
    kinds, governed = case.lines["kind"].to_dict(), governed_lines(case)
    outside = [line for line in case.market_lines if kinds[line] == "ac" and line not in governed]
    return [
        f"{line} is an AC line with no row in the PTDF, so flow-based coupling treats it as a controllable "
        "link, like an HVDC cable. If it is part of the meshed grid, give ptdf.csv for the grid with it."
        for line, capacity in _capacity(case, outside).items()
        if capacity > 0
    ]
