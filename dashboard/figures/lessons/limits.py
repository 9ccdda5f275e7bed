"""Pictures of what a market is allowed: the idle band, the relaxation's room, and the two domains."""

from __future__ import annotations

from typing import Any

import numpy as np

from dashboard.figures import theme
from dashboard.figures.lessons import network
from dashboard.figures.lessons.canvas import BLUE, GREY, ORANGE, Canvas, tint
from dashboard.figures.theme import number, plain
from model.teaching.lessons import shapes
from model.teaching.lessons.quantities import burned, rise
from model.teaching.lessons.trial import Trial


def idle_band(trial: Trial, market: str) -> Canvas:
    canvas = Canvas(trial.lesson.markets[market].label)
    now, swept = trial.results(market), trial.sweep(market)
    (line,) = now.case.market_lines
    start, end = map(plain, now.case.lines.loc[line, ["from", "to"]])
    network.above(canvas, now)
    gaps, flows = rise(swept)[line].to_numpy(), swept.flow[line].to_numpy()
    low, high = shapes.idle_band(now, line)
    wide, tall = 1.05 * max(np.abs(gaps).max(), high, 1), 1.4 * max(np.abs(flows).max(), 1)
    forward, backward = now.forward[line].iloc[0], now.backward[line].iloc[0]

    canvas.box((low, high), (-tall, tall), tint(ORANGE, 0.15), name="Idle band")
    canvas.line([-wide, low, low, high, high, wide], np.repeat([-backward, 0, forward], 2), tint(BLUE, 0.45))
    canvas.dot(gaps, flows, BLUE, 9, name="Cleared")
    canvas.dot([rise(now)[line].iloc[0]], [now.flow[line].iloc[0]], size=20, name="Now")
    band = f"<b>Idle</b> from {number(low, 2)} to {number(high, 2, signed=True)}"
    canvas.label((low + high) / 2, tall, band, ORANGE, "below", gap=0)
    canvas.label(wide, forward, f"Full, to {end}", BLUE, "below left", gap=9)
    canvas.label(-wide, -backward, f"Full, to {start}", BLUE, "above right", gap=9)
    x = f"Price in {end} less price in {start}, €/MWh"
    canvas.axes(x, [-wide, wide], "Flow, MW", [-tall, tall], xaxis={"zeroline": False})
    return canvas


def loss_curve(trial: Trial, market: str) -> Canvas:
    canvas, results = Canvas(trial.lesson.markets[market].label), trial.results(market)
    (line,) = results.case.market_lines
    network.above(canvas, results)
    flows, curve, most = shapes.loss_region(results, line)
    flow, loss = results.flow[line].iloc[0], results.market_loss[line].iloc[0]
    waste, top = burned(results)[line].iloc[0], 1.1 * max(most.max(), loss, 1)
    middle = (flows[0] + flows[-1]) / 2
    if results.settings.relaxed:
        canvas.area([*flows, *flows[::-1]], [*curve, *most[::-1]], tint(ORANGE, 0.14), name="Allowed")
        canvas.label(middle, most.max() * 0.5, "Allowed, but<br>impossible", ORANGE)
    else:
        canvas.label(middle, most.max() * 0.8, "Only the curve<br>is allowed", BLUE)
    canvas.line(flows, curve, BLUE, name="Loss curve")
    if waste > 0:
        canvas.line([flow, flow], [loss - waste, loss], theme.ALERT, name="Burned")
        canvas.label(flow, loss, f"<b>{number(waste, 1)} MW</b><br>burned", theme.ALERT, "above right")
    canvas.dot([flow], [loss], theme.ALERT if waste > 0 else theme.INK, name="Now")
    canvas.axes(
        "Flow, MW", 1.05 * flows[[0, -1]], "Loss, MW", [min(curve.min(), 0), top], xaxis={"zeroline": False}
    )
    return canvas


def domains(trial: Trial) -> list[Canvas]:
    markets, case = trial.lesson.markets, trial.lesson.case
    plane, grids = Canvas("The trades that each allows"), Canvas("Flows in MW, prices in €/MWh")
    across, up = [zone for zone in case.zones.index if zone in case.market_zones][:2]
    corners = {name: shapes.domain(trial.results(name), across, up) for name in markets}
    reach = 1.1 * max(1, *(np.abs(each).max() for each in corners.values()))
    colours = dict(zip(markets, (ORANGE, BLUE), strict=True))
    for name in reversed(list(markets)):
        plane.area(
            corners[name][:, 0], corners[name][:, 1], tint(colours[name], 0.17), colours[name], name=name
        )
    key = []
    for place, (name, market) in enumerate(markets.items()):
        results, colour, label = trial.results(name), colours[name], plain(market.label)
        point = results.net_export[[across, up]].iloc[0]
        plane.dot([point[across]], [point[up]], colour, 19 - 5 * place, name=f"{name} result")
        key.append(f'<span style="color:{colour}">● <b>{label}</b></span>')
        top = 1 - 0.52 * place
        network.draw(grids, results, (top - 0.48, top), axes=2 + place)
        on_paper: dict[str, Any] = {"gap": 0, "xref": "paper", "yref": "paper"}
        grids.label(0, top, f"<b>{label}</b>", colour, "below right", **on_paper)
        grids.label(1, top, f"costs {number(results.cost.iloc[0])} €", colour, "below left", **on_paper)
    plane.label(reach, reach, "<br>".join(key), at="below left", gap=0, align="left")
    x, y = (f"Net export of {plain(zone)}, MW" for zone in (across, up))
    faint = {"zerolinecolor": tint(GREY, 0.5), "showgrid": False}
    plane.axes(x, [-reach, reach], y, [-reach, reach], xaxis=faint, yaxis=faint)
    return [plane, grids]
