"""The domain in sentences."""

from __future__ import annotations

from collections.abc import Sequence
from typing import Any

import numpy as np

from dashboard.components import term
from model.case.coupling import ptdf_source
from model.case.scenario import Coupling
from model.results.domain import Domain
from model.results.results import Results
from model.words import listed, number

NAMES = {Coupling.ATC: "ATC", Coupling.FLOW_BASED: "Flow-based"}
_RULES = {Coupling.ATC: "fixed line capacities", Coupling.FLOW_BASED: "flow-based limits"}
_MEANINGS = {
    Coupling.ATC: " (available transfer capacity) gives each line a fixed capacity.",
    Coupling.FLOW_BASED: " coupling lets power spread over the AC lines as physics has it.",
}


def _trade(results: Results, zone: str) -> str:
    mw = round(results.net_export[zone].iloc[0])
    return (
        f"{zone} {'exports' if mw > 0 else 'imports'} {number(abs(mw))}\N{NO-BREAK SPACE}MW"
        if mw
        else f"{zone} is in balance"
    )


def opening(own: Domain, results: Results, others: Sequence[Results]) -> tuple[str, str]:
    """The headline, about the zone that is most held back, and what the other coupling makes of that zone."""
    touched = [side for side in own.sides if side.touched]
    pushes = np.array([side.outward * np.sign(own.point.round()) for side in touched] or [abs(own.point)])
    zone = own.plane.zones[pushes.max(0).argmax()]
    rules = _RULES[results.settings.coupling]
    if any(name not in results.case.lines.index for side in touched for name in side.names):
        rules = "the case’s limits"
    room = f"at the edge of what {rules} allow" if touched or not own.sides else "with room to trade more"
    doubts = (f"Under {_RULES[x.settings.coupling]}, {_trade(x, zone)}." for x in others)
    return f"{_trade(results, zone)}, {room}", " ".join(doubts)


def key(own: Domain, results: Results) -> list[Any]:
    """With no second coupling there is none to name, and "ATC" would be wrong of flow-based limits."""
    plane, coupling = own.plane, results.settings.coupling
    parts: list[Any] = [
        "The coloured ",
        term("domain"),
        f" is every trade open to {plane.across} and {plane.up}",
    ]
    held = " and other zones stay put" * (len(results.case.market_zones) > 3)
    parts.append(f", if {plane.balancing} takes up the difference{held}. " if plane.balancing else ". ")
    if results.case.ptdf is not None:
        parts += [
            term("ATC" if coupling is Coupling.ATC else "flow-based", NAMES[coupling]),
            _MEANINGS[coupling],
        ]
    if len(own.corners) == 2 and not plane.balancing:
        parts.append(" With two zones it is a line: what one sends, the other receives.")
    elif len(own.corners) < 3:
        parts.append(f" The grid leaves so little room that it is a {'line' if own.sides else 'point'}.")
    return [*parts, " The domain runs on beyond the chart." * bool(np.abs(own.corners).max() > own.reach_mw)]


def sides(own: Domain) -> tuple[str, str | None]:
    names = sorted({name for side in own.sides if side.touched for name in side.main_names})
    headline = f"The result is held by {listed(names)}" if names else "The result touches no side"
    if len(own.corners) == 2:
        return headline, "The two ends of the line."
    subtitle = "Each side, anticlockwise: what is full along it, and the corner where it begins."
    if any(side.cables for side in own.sides):
        subtitle += " A cable is named where it runs in full to relieve the AC lines."
    return headline, subtitle


def notes(own: Domain, results: Results) -> str:
    case, prices = results.case, results.price.iloc[0][own.plane.zones[:2]].dropna()
    sentences = [
        f"{_trade(results, str(zone))} at {number(price, 2)} €/MWh." for zone, price in prices.items()
    ]
    sentences.append(
        "The domain shows what the grid allows, whether or not the zones have the plants to use it."
    )
    if case.kind.from_observed:
        sentences.append(f"A {case.kind.label} infers its lines’ limits from the observed flows and prices.")
    if case.fixed_lines:
        sentences.append("Net exports include the exchanges with neighbours, which are held.")
    if case.ptdf is not None and len(case.market_zones) > 3:
        sentences.append(
            "Each domain holds the other zones where its own coupling cleared them, so a result outside the "
            "flow-based domain need not be an overload."
        )
    return " ".join(sentences if case.ptdf is None else [*sentences, ptdf_source(case)])
