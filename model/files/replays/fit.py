"""Holds observed flows against observed prices. Power mostly runs to the dearer zone."""

from __future__ import annotations

import numpy as np
import pandas as pd

from model.case.case import Case
from model.words import count, listed

_GAP, _FLOW_MW = 0.5, 10.0  # smaller ones tell nothing
_FEWEST = 24
_SHIFTS_H = (-2, -1, 1, 2)


def remarks(replay: Case) -> tuple[str, list[str]]:
    """How well they fit, and warnings. Ramping and forced flows run the other way, so neither is a proof."""
    lines = replay.lines.loc[replay.market_lines]
    start, end = (
        replay.observed_prices[lines[side]].set_axis(lines.index, axis=1) for side in ("from", "to")
    )
    gap, flows = end - start, replay.observed_flows[lines.index]

    def votes(moved: pd.DataFrame) -> tuple[pd.Series, pd.Series]:
        telling = (gap.abs() > _GAP) & (moved.abs() > _FLOW_MW)
        return (telling & (gap * moved < 0)).sum(), telling.sum()

    against, telling = votes(flows)
    if telling.sum() < _FEWEST:
        return "", []
    warnings = []
    if turned := list(lines.index[(telling >= _FEWEST) & (against > 0.9 * telling)]):
        warnings.append(
            f"Flows on {listed(turned)} nearly always run to the cheaper zone. Check their direction."
        )
    shifted = {h: votes(flows.shift(round(h / replay.step_hours)))[0].sum() for h in _SHIFTS_H}
    best = min(shifted, key=shifted.__getitem__)
    if against.sum() >= _FEWEST and shifted[best] < 0.8 * against.sum():
        when = f"{count(abs(best), 'hour')} {'later' if best > 0 else 'earlier'}"
        warnings.append(f"The flows would suit the prices better {when}. Check the files' time zones.")
    share = np.floor(1000 * (1 - against.sum() / telling.sum())) / 10
    return f"Where prices differ, {share:g}% of the flows run to the dearer zone.", warnings
