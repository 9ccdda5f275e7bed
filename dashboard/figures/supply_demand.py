"""Supply and demand curves, for the map's zones, the lessons and the game.

`step_curve`, `merit_order` and `clearing_point` draw on any canvas. The `_figure`s are made of them.
"""

from __future__ import annotations

import math
from collections import defaultdict
from collections.abc import Iterable, Sequence
from typing import Any, NamedTuple

import numpy as np

from dashboard.figures.canvas import BLUE, ORANGE, Canvas, SmallCanvas, tint
from dashboard.figures.theme import INK, MUTED, PAPER, Figure, fuel_colour, number, plain
from model.arrays import Floats
from model.explain.offers import Offer, OfferKind
from model.explain.replayed import Replayed
from model.explain.zones import ZoneFacts

_SHORT = {"Hydro Water Reservoir": "Reservoir", "Hydro Run-of-river": "Run-of-river"}
_LEAST_REACH_MW = 200.0


class PriceStep(NamedTuple):
    """So many MW offered or bid at one price, of which the first `accepted` are traded."""

    price: float
    mw: float
    accepted: float = 0.0
    name: str = ""


class Bar(NamedTuple):
    """A part of an offer, as `merit_order` drew it."""

    offer: Offer
    middle: float
    mw: float
    height: float
    accepted: bool


def corners(steps: Iterable[PriceStep], start_mw: float = 0) -> tuple[Floats, Floats]:
    """The MW and the price at both ends of each step."""
    prices, mw = np.array([(step.price, step.mw) for step in steps], float).reshape(-1, 2).T
    return np.cumsum([start_mw, *mw]).repeat(2)[1:-1], prices.repeat(2)


def step_curve(
    canvas: Canvas,
    steps: Sequence[PriceStep],
    colour: str,
    name: str,
    *,
    start_mw: float = 0,
    shaded_to: float | None = None,
    **style: Any,
) -> None:
    """A supply or demand curve. `start_mw` shifts it by what is traded at any price, such as imports."""
    if shaded_to is not None:
        shade(canvas, steps, colour, shaded_to, start_mw)
    mw, prices = corners(steps, start_mw)
    canvas.line(mw, prices, colour, **_readout(name), **style)


def shade(canvas: Canvas, steps: Iterable[PriceStep], colour: str, level: float, start_mw: float = 0) -> None:
    """Between the accepted MW and a `level`. At the zone's price, that area is the surplus."""
    mw, prices = corners((step._replace(mw=step.accepted) for step in steps if step.accepted > 0), start_mw)
    if len(mw):
        canvas.area([*mw, mw[-1], mw[0]], [*prices, level, level], tint(colour, 0.22))


def clearing_point(
    canvas: Canvas, mw: float, price: float, words: str = "{}", colour: str = INK, left: float = 0
) -> None:
    """A dot, with its price carried over to the axis at `left` and written there among `words`."""
    canvas.line([left, mw], [price, price], colour, canvas.STROKE_PX / 2, dash="5px,3px", name="Price")
    canvas.dot([mw], [price], colour, **_readout("Cleared"))
    if words:
        canvas.label(left, price, words.format(f"<b>{number(price, 2)}</b>"), colour, "above right", gap=1)


def load_line(canvas: Canvas, load: float, bottom: float, top: float) -> None:
    canvas.line([load, load], [bottom, top], INK, canvas.STROKE_PX / 2, dash="2px,3px", name="Load")


def merit_order(canvas: Canvas, offers: Sequence[Offer], bottom: float, top: float) -> list[Bar]:
    """Offers as bars by technology: accepted MW solid, and the rest pale.

    All that is accepted comes first, so the market clears where solid turns to pale. Wind and solar
    that ask nothing, or less than the axis's `bottom`, are a thin band.
    """
    by_cost, band = sorted(offers, key=lambda offer: offer.cost), (top - bottom) / 25
    parts = [(offer, offer.minimum, True) for offer in by_cost]
    parts += [(offer, offer.output - offer.minimum, True) for offer in by_cost]
    parts += [(offer, offer.capacity - offer.output, False) for offer in by_cost]
    by_technology, end = defaultdict(list), 0.0
    for offer, mw, accepted in (part for part in parts if part[1] > 1e-4):
        height = offer.cost if offer.cost >= bottom - 1e-4 and abs(offer.cost) > band else band
        by_technology[offer.technology].append(Bar(offer, end + mw / 2, mw, height, accepted))
        end += mw
    for place, (technology, bars) in enumerate(by_technology.items()):
        colour = fuel_colour(technology, place)
        opacity = [1 if bar.accepted else 0.35 for bar in bars]
        canvas.trace(
            [bar.middle for bar in bars],
            [bar.height for bar in bars],
            type="bar",
            name=plain(technology),
            width=[round(bar.mw, 3) for bar in bars],
            marker={"color": colour, "opacity": opacity, "line": {"width": 0}},
            hovertext=[_hover(bar.offer) for bar in bars],
        )
        canvas.key.append(("■", colour, _SHORT.get(technology, technology.removeprefix("Fossil "))))
    canvas.layout["barmode"] = "overlay"
    return [bar for bars in by_technology.values() for bar in bars]


def merit_figure(facts: ZoneFacts, load: float) -> Figure:
    canvas, price = SmallCanvas(), facts.price
    costs = [offer.cost for offer in facts.offers if offer.source is OfferKind.GENERATOR]
    top = max(min(max(costs, default=0), 2.5 * max(price, min(costs, default=0), 0) or 100), price, 1)
    bottom = min(0, price, *costs)
    span, bars = top - bottom, merit_order(canvas, facts.offers, bottom, top)
    reach, ceiling = 1.02 * max(sum(bar.mw for bar in bars), load, 1), top + 0.16 * span
    load_line(canvas, load, bottom, ceiling)
    canvas.label(load, ceiling, "Load", MUTED, "below left" if load > 0.85 * reach else "below right", gap=0)
    clearing_point(canvas, sum(offer.output for offer in facts.offers), price)
    canvas.axes(
        "Supply, cheapest first, MW", [0, reach], "€/MWh", [bottom - 0.06 * span * (bottom < 0), ceiling]
    )
    return canvas.figure()


def own_curves(
    offers: Sequence[Offer], bids: Sequence[Offer], load: float, limits: tuple[float, float]
) -> tuple[list[PriceStep], list[PriceStep]]:
    """A zone's supply and demand before any trade, each from one price limit to the other."""
    floor, cap = limits
    selling = sorted(PriceStep(offer.cost, offer.capacity - offer.minimum) for offer in offers)
    buying = sorted((PriceStep(bid.cost, bid.capacity) for bid in bids), reverse=True)
    return (
        [PriceStep(floor, sum(offer.minimum for offer in offers)), *selling, PriceStep(cap, 0)],
        [PriceStep(cap, max(load, 0.0)), *buying, PriceStep(floor, 0)],
    )


def shifted(steps: Sequence[PriceStep], mw: float) -> list[PriceStep]:
    """With `mw` more that are traded at any price."""
    return [steps[0]._replace(mw=steps[0].mw + mw), *steps[1:]]


def orders_figure(facts: ZoneFacts, load: float, outflow: float, limits: tuple[float, float]) -> Figure:
    """`outflow` is the net export with the zone's share of losses. With it, the curves cross at the price."""
    canvas, price = SmallCanvas(), facts.price
    imports, exports = max(-outflow, 0.0), max(outflow, 0.0)
    supply, demand = own_curves(facts.offers, facts.bids, load, limits)
    supply, demand = shifted(supply, imports), shifted(demand, exports)
    for steps, colour, name in (
        (supply, BLUE, "Sellers" + " and imports" * (imports >= 0.5)),
        (demand, ORANGE, "Buyers" + " and exports" * (exports >= 0.5)),
    ):
        step_curve(canvas, steps, colour, name)
        canvas.key.append(("—", colour, name))
    cleared = imports + sum(offer.output for offer in facts.offers)
    clearing_point(canvas, cleared, price)
    longest = max(sum(step.mw for step in steps) for steps in (supply, demand))
    reach = min(longest, 2 * cleared or math.inf) or 1.0
    # Orders at any price would flatten the crossing, so the curves run off the chart there.
    orders = supply[1:-1] + demand[1:-1]
    near = [step.price for step in orders if abs(step.price - price) <= 1.5 * max(abs(price), 40)]
    low, high = min(0, price, *near), max(0, price, *near)
    pad = 0.12 * (high - low) or 10
    canvas.axes("MW", [0, 1.04 * reach], "€/MWh", [low - pad / 2, high + pad])
    return canvas.figure()


def replay_figure(facts: Replayed) -> Figure:
    canvas = SmallCanvas()
    if math.isnan(facts.price):
        return canvas.figure()
    sides = np.array([-1, 1]) * max(1.6 * abs(facts.moved_mw), _LEAST_REACH_MW)
    mw = facts.observed_mw + sides
    canvas.line(mw, facts.observed_price + facts.slope * sides, BLUE, name="Assumed supply")
    ring = {"size": 17, "color": PAPER, "line": {"color": MUTED, "width": 2}}
    canvas.trace(
        [facts.observed_mw], [facts.observed_price], mode="markers", marker=ring, **_readout("Observed")
    )
    clearing_point(canvas, facts.cleared_mw, facts.price, left=mw[0])
    canvas.key = [("—", BLUE, "Assumed supply"), ("○", MUTED, "Observed"), ("●", INK, "Replayed")]
    canvas.axes("Supply less demand, MW", mw, "€/MWh", None)
    return canvas.figure()


def _readout(name: str) -> dict[str, Any]:
    return {"name": name, "hovertemplate": f"{name}: %{{y:,.2f}} €/MWh at %{{x:,.0f}} MW<extra></extra>"}


def _hover(offer: Offer) -> str:
    name = plain(offer.name if offer.name == offer.technology else f"{offer.name} · {offer.technology}")
    return f"{name}<br>{number(offer.output)} of {number(offer.capacity)} MW at {number(offer.cost, 2)} €/MWh"
