"""Pictures made of offers: a zone's merit order, its crossing with the bids, and the gain from trade."""

from __future__ import annotations

from dataclasses import replace

import numpy as np

from dashboard.figures import supply_demand, theme
from dashboard.figures.canvas import BLUE, GREEN, GREY, ORANGE, Canvas, tint
from dashboard.figures.supply_demand import PriceStep, clearing_point, corners, load_line, step_curve
from dashboard.figures.theme import number, plain
from model.explain.hour import Hour
from model.explain.offers import Offer, OfferKind, offers_in
from model.results.results import Results
from model.teaching.bids import bids_in
from model.teaching.lessons import shapes
from model.teaching.lessons.cleared import ClearedLesson
from model.teaching.lessons.quantities import QUANTITIES


def _offers(results: Results) -> list[Offer]:
    """From cheap to dear, each a technology of its own. Wind and solar stand no lower than all else."""
    (zone,) = results.case.market_zones
    offers = offers_in(Hour(results, int(results.rows[0])), zone)
    costs = (offer.cost for offer in offers if offer.source not in (OfferKind.WIND, OfferKind.SOLAR))
    lowest = min(0, results.price.iloc[0, 0], *costs)
    named = (replace(offer, technology=offer.name, cost=max(offer.cost, lowest)) for offer in offers)
    return sorted(named, key=lambda offer: offer.cost)


def _supply(offers: list[Offer]) -> list[PriceStep]:
    return [PriceStep(offer.cost, offer.capacity, offer.output, offer.name) for offer in offers]


def merit_order(canvas: Canvas, cleared: ClearedLesson, market: str) -> None:
    results = cleared.results(market)
    case, offers = results.case, _offers(results)
    price, load = results.price.iloc[0, 0], results.load.iloc[0, 0]
    free = (results.wind + results.solar - results.curtailed).iloc[0, 0]
    costs = [offer.cost for offer in offers]
    top, bottom = 1.15 * max(price, *costs, 1), 1.15 * min(price, *costs, 0)
    # The axis leaves room for all that the sliders can add, so that it rests while they move.
    most = {each.sets: each.stops[-1] for each in cleared.lesson.sliders.values()}
    right = max(case.generators["capacity"].sum() + most.get("wind", free), most.get("load", load))

    bars = supply_demand.merit_order(canvas, offers, bottom, top)
    supply_demand.shade(canvas, _supply(offers), GREEN, price)
    # An offer that runs in part is named on its wider bar.
    for bar in {bar.offer: bar for bar in sorted(bars, key=lambda bar: bar.mw)}.values():
        name, cost = plain(bar.offer.name), bar.offer.cost
        inside = cost > 0.2 * top and bar.mw > right / 20
        if bar.mw > right / 40:
            words = f"{name}{'<br>' if inside else ' '}<b>{number(cost)}</b>"
            colour = "#ffffff" if inside and bar.accepted else theme.INK
            canvas.label(bar.middle, bar.height, words, colour, "below" if inside else "above")
    load_line(canvas, load, bottom, top)
    canvas.label(load, top, f"Load <b>{number(load)} MW</b>", at="below left")
    clearing_point(canvas, load, price, "Price {} €/MWh")
    if price - max(costs[:2]) > 0.08 * top:
        canvas.label(0, price, "<b>Sellers’ surplus</b>", GREEN, "below right")
    canvas.axes("Power, MW", [0, right], "Offer, €/MWh", [bottom, top])


def crossing(canvas: Canvas, cleared: ClearedLesson, market: str) -> None:
    """Load that is bought at any price stands before the bids, and has no surplus to shade."""
    results = cleared.results(market)
    price, traded = results.price.iloc[0, 0], (results.load - results.shed).iloc[0, 0]
    offers = _supply(_offers(results))
    table = bids_in(results).sort_values("price", ascending=False, kind="stable")
    bids = [PriceStep(*row) for row in table[["price", "quantity", "accepted", "name"]].to_numpy()]
    fixed = (results.load - results.bought).iloc[0, 0]
    levels = [step.price for step in offers + bids]
    top = 1.2 * max(price, *levels, 1)
    bottom, right = min(price, *levels, 0) - 0.1 * top, 1.2 * max(fixed + table["quantity"].sum(), 1)

    for steps, left, colour, side_name, sides in (
        (offers, 0.0, BLUE, "Offers", ("below", "above")),
        ([PriceStep(top, 0)] * int(fixed > 0) + bids, fixed, ORANGE, "Bids", ("above", "below")),
    ):
        step_curve(canvas, steps, colour, side_name, start_mw=left, shaded_to=price)
        for level, size, taken, name in steps:
            # A name stands on the side away from the other curve, which changes at the crossing.
            start, end, side = (left, left + taken, 0) if taken > size / 2 else (left + taken, left + size, 1)
            if (width := min(end, right) - start) > right / 20:
                words = plain(name) + (f"<br><b>{number(level)}</b>" if level else "")
                canvas.label(start + width / 2, level, words, colour, sides[side], gap=2)
            left += size
    clearing_point(canvas, traded, price, "")
    key = [f"● <b>{number(traded)} MW</b> at <b>{number(price, 2)}</b>"]
    for who, name, colour in (("Buyers", "gain", ORANGE), ("Sellers", "profit", BLUE)):
        gain = number(QUANTITIES[name].values(results, None)[0])
        key.append(theme.coloured(f"■ {who} <b>{gain} €</b>", colour))
    canvas.label(right, top, "<br>".join(key), at="below left", gap=0, align="left")
    canvas.axes("Power, MW", [0, right], "Offer or bid, €/MWh", [bottom, top], yaxis={"zeroline": False})


def surplus(cleared: ClearedLesson) -> list[Canvas]:
    apart, coupled = cleared.lesson.markets
    before, after = cleared.results(apart), cleared.results(coupled)
    areas, gains = (Canvas(cleared.lesson.markets[market].label) for market in (coupled, apart))
    reach = max(each.stops[-1] for each in cleared.lesson.sliders.values() if each.sets == "capacity")
    trade = shapes.trade(before)
    _areas(areas, trade, after, reach)
    _gains(gains, trade, before, after)
    return [areas, gains]


def _areas(canvas: Canvas, trade: shapes.MarginalTrade, results: Results, reach: float) -> None:
    flow, price = abs(results.flow.iloc[0, 0]), results.price.iloc[0]
    low, high = price[trade.exporter], price[trade.importer]
    best = trade.edges[int((trade.worth > trade.cost).sum())]
    right, top = 1.1 * max(reach, 1), 1.18 * max(high, *trade.worth[:1], *trade.cost[:1], 1)

    def name(x: float, y: float, words: str, colour: str, width: float, height: float) -> None:
        if width > 0.14 * right and height > 0.085 * top:
            canvas.label(x, y, f"<b>{words}</b>", colour, "right", gap=2)

    def steps(prices: np.ndarray, start: float = 0, end: float = np.inf) -> list[PriceStep]:
        sizes, traded = np.diff(trade.edges.clip(start, end)), np.diff(trade.edges.clip(0, flow))
        return [PriceStep(*step) for step in zip(prices, sizes, traded, strict=True) if step[1] > 0]

    if flow > 0:
        canvas.box((0, flow), (low, high), tint(GREEN, 0.35), name="Rent")
        name(0, (low + high) / 2, "Rent", GREEN, flow, high - low)
    if best > flow + 1e-6:
        (mw, worth), (_, cost) = (
            corners(steps(each, flow, best), flow) for each in (trade.worth, trade.cost)
        )
        hatch = {"shape": "/", "fgcolor": tint(GREY, 0.5), "bgcolor": theme.PAPER, "solidity": 0.15}
        canvas.area([*mw, *mw[::-1]], [*worth, *cost[::-1]], theme.PAPER, fillpattern=hatch)
        name(flow, (low + high) / 2, "Forgone", theme.MUTED, best - flow, high - low)
    for zone, curve, level, colour, at in (
        (trade.importer, trade.worth, high, ORANGE, "above right"),
        (trade.exporter, trade.cost, low, BLUE, "below right"),
    ):
        step_curve(canvas, steps(curve), colour, plain(zone), shaded_to=level)
        if flow > 0 and abs(curve[0] - level) > 1e-6:
            canvas.label(0, curve[0], f"<b>{plain(zone)}’s gain</b>", colour, at, gap=1)
    canvas.line([flow, flow], [0, high], theme.INK, 1.5, dash="dot")
    canvas.dot([flow, flow], [high, low], size=11)
    canvas.label(right, top, f"What a MW saves {plain(trade.importer)}", ORANGE, "below left", gap=0)
    canvas.label(right, 0, f"What a MW costs {plain(trade.exporter)}", BLUE, "above left", gap=0)
    canvas.axes("Flow, MW", [0, right], "€/MWh", [min(0, low, *trade.cost[:1]), top])


def _gains(canvas: Canvas, trade: shapes.MarginalTrade, before: Results, after: Results) -> None:
    def change(quantity: str, name: str | None) -> float:
        values = QUANTITIES[quantity].values
        return float(values(after, name)[0] - values(before, name)[0])

    rows = []
    for zone, colour in ((trade.importer, ORANGE), (trade.exporter, BLUE)):
        rows.append((f"Buyers in {plain(zone)}", -change("bill", zone), colour))
        rows.append((f"Sellers in {plain(zone)}", change("profit", zone), colour))
    rows += [("Cable’s owner", change("rent", None), GREEN), ("Everyone", -change("cost", None), theme.INK)]
    reach = 1.05 * max(1, *(abs(gain) for _, gain, _ in rows))
    for place, (who, gain, colour) in enumerate(rows):
        canvas.box((0, gain), (-place - 0.42, -place - 0.08), tint(colour, 0.7), name=who)
        canvas.line([0, 0], [-place - 0.48, -place - 0.02], theme.MUTED, 1)
        canvas.label(0, -place - 0.06, f"{who} <b>{number(gain, signed=True)}</b>", at="above", gap=0)
    hidden = {"visible": False}
    canvas.axes("", [-reach, reach], "", [0.4 - len(rows), 0.4], xaxis=hidden, yaxis=hidden)
