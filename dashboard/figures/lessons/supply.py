"""Pictures made of offers: a zone's merit order, its crossing with the bids, and the gain from trade."""

from __future__ import annotations

import numpy as np

from dashboard.figures import theme
from dashboard.figures.canvas import BLUE, GREEN, GREY, ORANGE, Canvas, tint
from dashboard.figures.lessons import network
from dashboard.figures.theme import number, plain
from model.results.results import Results
from model.solver import inputs
from model.teaching.bids import bids_in
from model.teaching.lessons import shapes
from model.teaching.lessons.cleared import ClearedLesson
from model.teaching.lessons.quantities import QUANTITIES


def _offers(results: Results) -> list[tuple[str, float, float, float]]:
    """From cheap to dear: the name, the size, the price asked, and what runs."""
    output = results.dispatch(int(results.rows[0]))
    free = (results.wind + results.solar - results.curtailed).iloc[0, 0]
    return [("Wind", free, 0.0, free)] * int(free > 0) + [
        (name, row["capacity"], row["cost"], output[name])
        for name, row in inputs.merit_order(results.case).iterrows()
    ]


def merit_order(cleared: ClearedLesson, market: str) -> Canvas:
    canvas, results = Canvas(cleared.lesson.markets[market].label), cleared.results(market)
    case, offers = results.case, _offers(results)
    price, load = results.price.iloc[0, 0], results.load.iloc[0, 0]
    free = (results.wind + results.solar - results.curtailed).iloc[0, 0]
    costs = [cost for _, _, cost, _ in offers]
    top, bottom = 1.15 * max(price, *costs, 1), 1.15 * min(price, *costs, 0)
    # The axis leaves room for all that the sliders can add, so that it rests while they move.
    most = {each.sets: each.stops[-1] for each in cleared.lesson.sliders.values()}
    right = max(case.generators["capacity"].sum() + most.get("wind", free), most.get("load", load))

    left = 0.0
    for name, size, cost, runs in offers:
        canvas.box((left, left + size), (0, cost), tint(GREY, 0.16), edge=theme.PAPER)
        if runs > 0:
            canvas.box((left, left + runs), (0, cost), tint(BLUE, 0.75), edge=theme.PAPER)
            canvas.box((left, left + runs), (cost, price), tint(GREEN, 0.2))
        canvas.line([left, left + size], [cost, cost], BLUE if runs > 0 else GREY, name=name)
        inside = cost > 0.2 * top and size > right / 20
        colour = "#ffffff" if inside and runs >= size else theme.INK
        backing = {"bgcolor": tint(theme.PAPER, 0.85)} if inside and 0 < runs < size else {}
        if size > right / 40:
            words = f"{plain(name)}{'<br>' if inside else ' '}<b>{number(cost)}</b>" if cost else plain(name)
            canvas.label(left + size / 2, cost, words, colour, "below" if inside else "above", **backing)
        left += size
    canvas.line([load, load], [bottom, top], theme.INK, 2, name="Load")
    canvas.line([0, load], [price, price], ORANGE, 2, dash="dash", name="Price")
    canvas.dot([load], [price], ORANGE)
    canvas.label(load, top, f"Load <b>{number(load)} MW</b>", at="below left")
    canvas.label(0, price, f"Price <b>{number(price, 2)} €/MWh</b>", ORANGE, "above right")
    if price - max(costs[:2]) > 0.08 * top:
        canvas.label(0, price, "<b>Sellers’ surplus</b>", GREEN, "below right")
    canvas.axes("Power, MW", [0, right], "Offer, €/MWh", [bottom, top])
    return canvas


def crossing(cleared: ClearedLesson, market: str) -> Canvas:
    """Load that is bought at any price stands before the bids, and has no surplus to shade."""
    canvas, results = Canvas(cleared.lesson.markets[market].label), cleared.results(market)
    offers, price, traded = (
        _offers(results),
        results.price.iloc[0, 0],
        (results.load - results.shed).iloc[0, 0],
    )
    table = bids_in(results).sort_values("price", ascending=False, kind="stable")
    bids = list(table[["name", "quantity", "price", "accepted"]].itertuples(index=False))
    fixed = (results.load - results.bought).iloc[0, 0]
    levels = [level for _, _, level, _ in (*offers, *bids)]
    top = 1.2 * max(price, *levels, 1)
    bottom, right = min(price, *levels, 0) - 0.1 * top, 1.2 * max(fixed + table["quantity"].sum(), 1)

    for steps, left, colour, sides in (
        (offers, 0.0, BLUE, ("below", "above")),
        (bids, fixed, ORANGE, ("above", "below")),
    ):
        x, y = ([left], [top]) if left else ([], [])
        for name, size, level, taken in steps:
            if taken > 0:
                canvas.box((left, left + taken), (level, price), tint(colour, 0.2))
            # A name stands on the side away from the other curve, which changes at the crossing.
            start, end, side = (left, left + taken, 0) if taken > size / 2 else (left + taken, left + size, 1)
            if (width := min(end, right) - start) > right / 20:
                words = plain(name) + (f"<br><b>{number(level)}</b>" if level else "")
                canvas.label(start + width / 2, level, words, colour, sides[side], gap=2)
            x, y, left = [*x, left, left + size], [*y, level, level], left + size
        canvas.line(x, y, colour, name="Offers" if steps is offers else "Bids")
    canvas.line([0, traded], [price, price], theme.INK, 1.5, dash="dash", name="Price")
    canvas.dot([traded], [price])
    key = [f"● <b>{number(traded)} MW</b> at <b>{number(price, 2)}</b>"]
    for who, name, colour in (("Buyers", "gain", ORANGE), ("Sellers", "profit", BLUE)):
        gain = number(QUANTITIES[name].values(results, None)[0])
        key.append(f'<span style="color:{colour}">■ {who} <b>{gain} €</b></span>')
    canvas.label(right, top, "<br>".join(key), at="below left", gap=0, align="left")
    canvas.axes("Power, MW", [0, right], "Offer or bid, €/MWh", [bottom, top], yaxis={"zeroline": False})
    return canvas


def surplus(cleared: ClearedLesson) -> list[Canvas]:
    apart, coupled = cleared.lesson.markets
    return [_areas(cleared, apart, coupled), _gains(cleared, apart, coupled)]


def _steps(edges: np.ndarray, heights: np.ndarray, start: float, end: float) -> tuple[list, list]:
    inside = (edges[1:] > start) & (edges[:-1] < end)
    x = np.stack([edges[:-1], edges[1:]], axis=1)[inside].clip(start, end)
    return x.ravel().tolist(), heights[inside].repeat(2).tolist()


def _areas(cleared: ClearedLesson, apart: str, coupled: str) -> Canvas:
    canvas, results = Canvas(cleared.lesson.markets[coupled].label), cleared.results(coupled)
    trade = shapes.trade(cleared.results(apart))
    flow, price = abs(results.flow.iloc[0, 0]), results.price.iloc[0]
    low, high = price[trade.exporter], price[trade.importer]
    best = trade.edges[int((trade.worth > trade.cost).sum())]
    reach = max(each.stops[-1] for each in cleared.lesson.sliders.values() if each.sets == "capacity")
    right, top = 1.1 * max(reach, 1), 1.18 * max(high, *trade.worth[:1], *trade.cost[:1], 1)
    network.above(canvas, results)

    def name(x: float, y: float, words: str, colour: str, width: float, height: float) -> None:
        if width > 0.14 * right and height > 0.085 * top:
            canvas.label(x, y, f"<b>{words}</b>", colour, "right", gap=2)

    if flow > 0:
        for zone, curve, level, colour in (
            (trade.importer, trade.worth, high, ORANGE),
            (trade.exporter, trade.cost, low, BLUE),
        ):
            x, y = _steps(trade.edges, curve, 0, flow)
            canvas.area([*x, flow, 0], [*y, level, level], tint(colour, 0.3), name=f"{plain(zone)} gains")
            if abs(curve[0] - level) > 1e-6:
                at = "above right" if colour == ORANGE else "below right"
                canvas.label(0, curve[0], f"<b>{plain(zone)}’s gain</b>", colour, at, gap=1)
        canvas.box((0, flow), (low, high), tint(GREEN, 0.35), name="Rent")
        name(0, (low + high) / 2, "Rent", GREEN, flow, high - low)
    if best > flow + 1e-6:
        upper, lower = (_steps(trade.edges, curve, flow, best) for curve in (trade.worth, trade.cost))
        hatch = {"shape": "/", "fgcolor": tint(GREY, 0.5), "bgcolor": theme.PAPER, "solidity": 0.15}
        canvas.area(upper[0] + lower[0][::-1], upper[1] + lower[1][::-1], theme.PAPER, fillpattern=hatch)
        name(flow, (low + high) / 2, "Forgone", theme.MUTED, best - flow, high - low)
    canvas.line(*_steps(trade.edges, trade.worth, 0, right), ORANGE)
    canvas.line(*_steps(trade.edges, trade.cost, 0, right), BLUE)
    canvas.line([flow, flow], [0, high], theme.INK, 1.5, dash="dot")
    canvas.dot([flow, flow], [high, low], size=11)
    canvas.label(right, top, f"What a MW saves {plain(trade.importer)}", ORANGE, "below left", gap=0)
    canvas.label(right, 0, f"What a MW costs {plain(trade.exporter)}", BLUE, "above left", gap=0)
    canvas.axes("Flow, MW", [0, right], "€/MWh", [min(0, low, *trade.cost[:1]), top])
    return canvas


def _gains(cleared: ClearedLesson, apart: str, coupled: str) -> Canvas:
    canvas, before, after = (
        Canvas(cleared.lesson.markets[apart].label),
        *map(cleared.results, (apart, coupled)),
    )
    trade = shapes.trade(before)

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
    return canvas
