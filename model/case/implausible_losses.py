"""Losses that a case may hold, and yet are most likely a slip."""

from __future__ import annotations

from functools import lru_cache

import numpy as np

from model.case.case import Case
from model.case.losses import Quadratic

_MOST_SHARE = 0.25  # the longest real cables lose about 5%
_MOST_NAMED = 3


@lru_cache(maxsize=8)  # it reads the whole year
def implausible_losses(case: Case) -> list[str]:
    """A sentence for each line that loses more than a real one could."""
    names = case.market_lines
    capacity = np.maximum(case.values("forward", names), case.values("backward", names)).max(0)
    # A huge capacity often stands for no limit, and no flow comes near it.
    flows = np.minimum(capacity, case.load.to_numpy().sum(1).max() or np.inf)
    lines, sentences = case.lines.loc[names, ["a", "b", "c", "alpha"]].to_numpy(), []
    for line, (a, b, c, alpha), flow, most in zip(names, lines.tolist(), flows, capacity, strict=True):
        slips = {
            "a is in 1/MW, so a value per unit on 100 MVA must be divided by 100": a * flow,
            "b is a share of the flow, so write 0.009 for 0.9%": b,
            "c is in MW, so a value in kW must be divided by 1,000": c / most if most > 0 else 0,
        }
        if sum(slips.values()) > _MOST_SHARE:
            loss = Quadratic(a, b, c).loss(flow)
            sentences.append(
                f"{line} loses {loss:,.4g} MW on a flow of {flow:,.4g} MW, which no real line does. "
                f"Check the units in lines.csv: {max(slips, key=slips.__getitem__)}."
            )
        elif alpha > _MOST_SHARE:
            sentences.append(
                f"{line} has a linear factor of {alpha:.0%}, which no real line has. "
                "Check the units in lines.csv: alpha is a share of the flow, so write 0.009 for 0.9%."
            )
    if (more := len(sentences) - _MOST_NAMED) > 1:
        sentences[_MOST_NAMED:] = [f"{more} more lines lose as unlikely a share."]
    return sentences
