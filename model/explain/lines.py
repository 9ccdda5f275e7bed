"""A line's state in one hour, and its price gap in parts."""

from __future__ import annotations

import math
from dataclasses import dataclass, replace
from enum import StrEnum

from model.case.losses import Fit, Quadratic
from model.explain.binding import Binding, Gap, binding_limits
from model.explain.grid import Grid, Spread
from model.explain.hour import SAME_MW, SAME_PRICE, Hour
from model.explain.margins import Margin, margin
from model.explain.replayed import is_left_out


class State(StrEnum):
    FREE = "free"
    CONGESTED = "congested"
    FULL = "full"
    LIMITED = "limited"
    FORCED = "forced"
    IDLE = "idle"
    BREAKPOINT = "breakpoint"
    CLOSED = "closed"
    HELD = "held"
    FIXED = "fixed"
    ABSENT = "left out"


STATE_WORDS = {
    State.FREE: "not congested",
    State.CONGESTED: "congested: full, and the market would send more",
    State.FULL: "full, but more would gain nothing",
    State.LIMITED: "held by a limit",
    State.FORCED: "forced to carry a minimum",
    State.IDLE: "idle",
    State.BREAKPOINT: "not congested, at the end of a segment",
    State.CLOSED: "closed: no capacity either way",
    State.HELD: "held by binaries, or by a price at the cap or the floor",
    State.FIXED: "an exchange with a neighbour",
    State.ABSENT: "left out, for want of an observation",
}


class Buyer(StrEnum):
    """Who buys a line's loss."""

    MARKET = "market"
    TSO = "tso"
    NOBODY = "nobody"


@dataclass(frozen=True)
class LineFacts:
    """A line in the direction of its flow. One without flow faces the way that the market would send."""

    hour: Hour
    line: str
    state: State
    source: str
    sink: str
    flow: float
    curve: Quadratic
    fit: Fit | None = None  # None without a loss factor
    market_loss: float = 0.0
    buyer: Buyer = Buyer.NOBODY
    margin: Margin | None = None  # this and the rest are None on a line to a neighbour, unless it is named
    gap: Gap | None = None
    spread: Spread | None = None  # under flow-based coupling
    holding: tuple[str, ...] = ()  # the limits that hold its flow

    @property
    def physical_loss(self) -> float:
        return float(self.curve.loss(self.flow))


def explain_line(hour: Hour, line: str) -> LineFacts:
    _, start, end, curve = hour.lines[line]
    if is_left_out(hour, line):
        return LineFacts(hour, line, State.ABSENT, start, end, 0.0, replace(curve, c=0.0))
    if line not in hour.fits:
        flow = hour["exchange"][line]
        source, sink = (end, start) if flow < 0 else (start, end)
        limits = binding_limits(hour, {line: -1 if flow < 0 else 1}) if hour.case.trade else ()
        holding = tuple(each.name for each in limits)
        return LineFacts(hour, line, State.FIXED, source, sink, abs(flow), curve, holding=holding)

    at, price, grid = _along_the_flow(hour, line), hour.prices_on(line), Grid(hour)
    spread = grid.spread(at.source, at.sink) if line in grid.lines else None
    parts, own = spread or at, Binding(line, math.copysign(1, at.congestion), abs(at.congestion))
    binding = spread.binding if spread else (own,) * bool(at.congestion) + at.limits
    holding = _holding(hour, line, at)
    if not hour["physical_loss"][line]:
        curve = replace(curve, c=0.0)  # it is switched off
    fit = None if hour.fits[line] == Fit() else hour.fits[line]
    return LineFacts(
        hour,
        line,
        _state(at, holding),
        at.source,
        at.sink,
        abs(at.flow) if abs(at.flow) > SAME_MW else 0.0,
        curve,
        fit,
        hour["market_loss"][line],
        Buyer.TSO if hour["by_tsos"].get(line) else Buyer.MARKET if fit else Buyer.NOBODY,
        at,
        Gap.of(price[at.source], price[at.sink], parts.loss, parts.held, binding),
        spread,
        holding,
    )


def line_state(hour: Hour, line: str) -> State:
    """That of `explain_line`, for a market line that takes part in the hour."""
    at = _along_the_flow(hour, line)
    return _state(at, _holding(hour, line, at))


def _holding(hour: Hour, line: str, at: Margin) -> tuple[str, ...]:
    """The limits that bind on the line, or else those that are reached and leave no room for more flow."""
    if at.limits or at.at_upper or at.flow <= SAME_MW:
        return tuple(each.name for each in at.limits)
    more = {line: 1 if at.source == hour.lines[line].start else -1}
    return tuple(name for name, limit in hour.limits.items() if limit.reached and limit.value_of(more) > 1e-9)


def _along_the_flow(hour: Hour, line: str) -> Margin:
    (_, start, end, _), flow, price = hour.lines[line], hour["flow"][line], hour.prices_on(line)
    way = flow if abs(flow) > SAME_MW else hour["shadow_price"][line] or price[end] - price[start]
    return margin(hour, line, end if way < 0 else start)


def _state(at: Margin, holding: tuple[str, ...]) -> State:
    if max(abs(at.lower), abs(at.upper)) <= SAME_MW:
        return State.CLOSED
    if at.lower > SAME_MW and at.at_lower:
        return State.FORCED
    if at.congestion > SAME_PRICE:
        return State.CONGESTED
    if at.limits or (holding and not at.held):
        return State.LIMITED
    if at.held:
        return State.HELD
    if at.flow <= SAME_MW:
        return State.IDLE
    if at.at_upper:
        return State.FULL
    return State.BREAKPOINT if at.kinked else State.FREE
