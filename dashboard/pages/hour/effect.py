"""The point of the map in words: what the lines lose, and what loss factors change in this hour."""

from __future__ import annotations

from functools import lru_cache
from typing import Any

import numpy as np

from dashboard.components import term
from dashboard.figures.map.reading import SMALLEST_MW, Reading
from dashboard.figures.theme import number
from model.case.scenario import Scenario, reference_of
from model.explain.factor_effect import FactorEffect
from model.results.assumptions import routing_matters

_routing_matters = lru_cache(maxsize=8)(routing_matters)


def _mw(amount: float) -> str:
    return f"{number(abs(amount), int(abs(amount) < 9.95))}\N{NO-BREAK SPACE}MW"


def _lost(reading: Reading) -> float:
    return float(np.nansum([*reading["physical_loss"].values()]))


def losses(reading: Reading) -> str:
    """For a map with nothing to compare."""
    if (lost := _lost(reading)) < SMALLEST_MW:
        return ""
    ignored = reading.results.settings.scenario == Scenario()
    return f"The lines lose {_mw(lost)}{', but the market trades as if they lost nothing' * ignored}. "


def _prices_lead(reading: Reading, effect: FactorEffect) -> bool:
    """Where full lines hold the flows, factors move prices and leave the losses within a hundredth."""
    return abs(effect.net_loss_change) < _lost(reading) / 100 and bool(effect.largest_price_change[1])


def headline(reading: Reading, effect: FactorEffect) -> str:
    change, (zone, move) = effect.net_loss_change, effect.largest_price_change
    who, s = ("Loss factors", "") if reference_of(reading.case) == Scenario() else ("This scenario", "s")
    when = f"in this {reading.case.step_noun}"
    if _prices_lead(reading, effect):
        verb = "raise" if move > 0 else "lower"
        return f"{who} {verb}{s} {zone}’s price by {number(abs(move), 2)} €/MWh {when}"
    if abs(change) < SMALLEST_MW:
        return f"{who} leave{s} the lines’ losses as they were {when}"
    before, after = (number(_lost(reading) - less, int(abs(change) < 9.95)) for less in (change, 0))
    verb = "raise" if change > 0 else "cut"
    return f"{who} {verb}{s} the lines’ losses from {before} to {after}\N{NO-BREAK SPACE}MW {when}"


def consequences(reading: Reading, effect: FactorEffect) -> list[Any]:
    """What the headline leaves out, and then what the comparison rests on."""
    (falls, fall), (rises, rise) = sorted(effect.loss_change.items(), key=lambda pair: pair[1])
    change, (zone, move) = effect.net_loss_change, effect.largest_price_change
    parts: list[Any]
    if min(-fall, rise) > max(SMALLEST_MW, abs(change) / 4):
        parts = [term(falls.upper()), f" lines lose {_mw(fall)} less, but "]
        parts += [term(rises.upper()), f" lines {_mw(rise)} more. "]
    elif _prices_lead(reading, effect):
        lost = (
            f"{_mw(change)} {'more' if change > 0 else 'less'}" if abs(change) >= SMALLEST_MW else "as much"
        )
        parts = [f"That is the largest move. The lines lose {lost}. "]
    elif move:
        way = "up" if move > 0 else "down"
        parts = [f"The price moves most in {zone}, {way} {number(abs(move), 2)} €/MWh. "]
    else:
        parts = ["No price moves. "]
    if reference_of(reading.case) != Scenario():
        parts.append("This is against the factors then in force. ")
    elif _routing_matters(reading.case):
        parts += [
            "Losses without factors depend on ",
            term("routing", "the paths that power takes"),
            ". ",
        ]
    return parts
