"""A replayed price, explained from the observed one."""

from __future__ import annotations

import math
from dataclasses import dataclass
from functools import lru_cache

import numpy as np

from model.arrays import Floats
from model.case import replay
from model.case.case import Case
from model.case.scenario import reference_of
from model.explain.hour import Hour
from model.explain.numbers import difference, figure, megawatts
from model.solver.block import Curve
from model.solver.books import zone_curves
from model.words import listed

_STILL_MW = 0.5
_MOST_LINES = 3


@dataclass(frozen=True)
class Replayed:
    """A zone's net supply, as observed and as cleared. Both prices are NaN where it was left out."""

    observed_price: float
    price: float
    observed_mw: float
    cleared_mw: float
    slope: float  # €/MWh for each MW

    @property
    def moved_mw(self) -> float:
        return self.cleared_mw - self.observed_mw


def replayed(hour: Hour, zone: str) -> Replayed:
    place = hour.case.market_zones.index(zone)
    curve = zone_curves(hour.case, hour.results.settings.scope)[hour.row, :, place]
    position, slope = float(curve[Curve.POSITION]), float(curve[Curve.SLOPE])
    cleared = hour["generation"][zone] - hour["load"][zone]
    return Replayed(observed_price(hour, zone), hour["price"][zone], position, cleared, slope)


def _more_exports(hour: Hour, zone: str) -> list[tuple[str, float]]:
    """How many more MW than observed each line takes out of the zone, largest first."""
    flows, exports = hour["flow"] | hour["exchange"], []
    for line, (_, start, end, _) in hour.lines.items():
        if zone in (start, end) and abs(moved := flows[line] - observed_flow(hour, line)) >= _STILL_MW:
            exports.append((line, moved if zone == start else -moved))
    return sorted(exports, key=lambda pair: -abs(pair[1]))


def observed_price(hour: Hour, zone: str) -> float:
    return float(hour.case.observed_prices[zone].iloc[hour.row])


def observed_flow(hour: Hour, line: str) -> float:
    """At mid-line, and zero where the line is left out or new."""
    return 0.0 if is_left_out(hour, line) else float(_flows(hour.case)[line][hour.row])


def is_left_out(hour: Hour, line: str) -> bool:
    return hour.case.kind.from_observed and math.isnan(_flows(hour.case)[line][hour.row])


@lru_cache(maxsize=8)
def _flows(case: Case) -> dict[str, Floats]:
    """NaN where a line is left out."""
    lines = list(case.lines.index)
    flows = np.where(replay.present(case, lines), replay.observed_flow(case, lines), np.nan)
    return dict(zip(lines, flows.T, strict=True))


def replayed_sentences(hour: Hour, zone: str) -> list[str]:
    case, facts = hour.case, replayed(hour, zone)
    if math.isnan(facts.price):
        return [f"{zone} has no observed price in this step.", "So the replay leaves it out, with its lines."]
    price = f"{zone}’s price of {figure(facts.price)} €/MWh"
    gap, moved = difference(facts.price, facts.observed_price), facts.moved_mw
    if not gap and not case.changes and hour.results.settings.scenario == reference_of(case):
        return [
            f"{price} is the observed one.",
            "The reference gives back what was observed by construction, so this is no test of the model.",
        ]
    slope = (
        f"Its price is assumed to move by {replay.slopes(case)[zone]:g}% for each GW, which here is "
        f"{figure(1000 * facts.slope)} €/MWh, in small steps."
    )
    if not gap:
        return [f"{price} is the observed one.", "Its net supply has hardly moved.", slope]
    sign = "plus" if gap > 0 else "less"
    opening = f"{price} is the observed {figure(facts.observed_price)}, {sign} {figure(abs(gap))}."
    if abs(moved) < _STILL_MW:
        return [
            opening,
            "Its net supply has hardly moved, and the price follows that of its neighbours.",
            slope,
        ]
    lines = [
        f"{megawatts(abs(mw))} {'more' if mw > 0 else 'less'} over {line}"
        for line, mw in _more_exports(hour, zone)[:_MOST_LINES]
    ]
    cause = f"Its net export is {listed(lines)}." if lines else "The market buys other losses on its lines."
    supply = f"It must supply {megawatts(abs(moved))} {'more' if moved > 0 else 'less'} than it did."
    return [opening, supply, cause, slope]
