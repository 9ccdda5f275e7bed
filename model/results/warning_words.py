"""Unlikely lines, shedding, curtailment, prices below the floor, narrowed lines and time limits, in words."""

from __future__ import annotations

import numpy as np
import pandas as pd
from numpy.typing import NDArray

from model.case.replay import HALF_CENT, slopes
from model.solver.block import TOLERANCE_MW, Cleared
from model.solver.inputs import Inputs
from model.words import listed


def warnings_on(inputs: Inputs, cleared: Cleared, narrowed: pd.DataFrame) -> list[str]:
    """`narrowed` is where a line is congested under a proportional factor."""
    case, sentences = inputs.case, list(inputs.warnings)

    def share(hit: NDArray | np.bool_) -> str:
        unit = case.step_noun
        return f"this {unit}" if hit.size == 1 else f"{hit.sum():,} of {hit.size:,} {unit}s"

    offer = "" if case.wind_offer is not None else f" at the price floor of {case.price_floor:,g} €/MWh"
    for amounts, what in (
        (cleared.shed, f"of load was shed at the price cap of {case.price_cap:,g} €/MWh"),
        (cleared.curtailed, f"of wind and solar was curtailed{offer}"),
    ):
        hit = amounts > TOLERANCE_MW
        if hit.any():
            zones = ", ".join(np.array(case.market_zones)[hit.any(0)])
            if len(cleared) == 1:
                sentences.append(f"{_amount(amounts.sum())} MW {what}, in {zones}.")
            else:
                energy = _amount(amounts.sum() * case.step_hours)
                sentences.append(f"{energy} MWh {what}, in {zones}, in {share(hit.any(1))}.")
    if (hit := cleared.price < case.price_floor - HALF_CENT).any():
        zones = ", ".join(np.array(case.market_zones)[hit.any(0)])
        sentences.append(
            f"The price is below the floor of {case.price_floor:,g} €/MWh, which limits offers but not "
            f"prices, in {zones}{f', in {share(hit.any(1))}' if len(cleared) > 1 else ''}."
        )
    if cables := inputs.cables.names:
        assumed = listed([f"{slopes(case)[zone]:g}% in {zone}" for zone in sorted({*case.far_ends(cables)})])
        sentences.append(
            f"What a factor on {listed(cables)} does rests on an assumed slope: for each GW, the price moves "
            f"{assumed}. A named cable’s loss counts on both sides of a comparison."
        )
    for line in narrowed.columns[narrowed.any()]:
        sentences.append(
            f"{line} is full in {share(narrowed[line].to_numpy())}. The exchange’s factor counts its "
            "capacity at the sending end, so part of the factor’s effect is a little less capacity."
        )
    if (gap := cleared.gap).any():
        sentences.append(
            f"The time limit of {inputs.settings.time_limit_s:g} s was hit in {share(gap > 0)}. "
            f"The cost there may be up to {100 * gap.max():.2g}% above the optimum."
        )
    return sentences


def _amount(value: float) -> str:
    return f"{value:,.0f}" if value >= 10 else f"{value:.2g}"
