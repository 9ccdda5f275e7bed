"""Pictures of what a market is allowed: the idle band, flows against the price, the relaxation, domains."""

from __future__ import annotations

from fractions import Fraction

import numpy as np

from dashboard.figures import theme
from dashboard.figures.canvas import BLUE, ORANGE, Canvas, tint
from dashboard.figures.domain import Shape, domain_figure
from dashboard.figures.lessons import network
from dashboard.figures.loss_curves import fitted_curve, operating_point
from dashboard.figures.theme import number, plain
from model.case.scenario import Coupling
from model.results.domain import Plane, domain
from model.results.results import Results
from model.teaching.lessons import shapes
from model.teaching.lessons.cleared import ClearedLesson
from model.teaching.lessons.quantities import burned, rise, wrong_way

VIEWS = {"flows": "Flows", "domains": "Domains and PTDF"}
_SIDES = {Coupling.ATC: " (by zone)", Coupling.FLOW_BASED: " (by line)"}  # how each domain's sides are named
_SMALL_PANEL_PX = (385, 250)  # labels that fit here fit on larger screens too


def _one_line(results: Results) -> tuple[str, str, str]:
    """The market's only line, and the names of its ends as labels."""
    (line,) = results.case.market_lines
    start, end = map(plain, results.case.lines.loc[line, ["from", "to"]])
    return line, start, end


def idle_band(canvas: Canvas, cleared: ClearedLesson, market: str) -> None:
    now, swept = cleared.results(market), cleared.sweep(market)
    line, start, end = _one_line(now)
    gaps, flows = rise(swept)[line].to_numpy(), swept.flow[line].to_numpy()
    low, high = shapes.idle_band(now, line)
    wide, tall = 1.05 * max(np.abs(gaps).max(), high, 1), 1.4 * max(np.abs(flows).max(), 1)
    forward, backward = now.forward[line].iloc[0], now.backward[line].iloc[0]

    canvas.box((low, high), (-tall, tall), tint(ORANGE, 0.15), name="Idle band")
    canvas.line([-wide, low, low, high, high, wide], np.repeat([-backward, 0, forward], 2), tint(BLUE, 0.45))
    if cleared.shows_sweep:
        canvas.dot(gaps, flows, BLUE, 9, name="Cleared")
    canvas.dot([rise(now)[line].iloc[0]], [now.flow[line].iloc[0]], size=20, name="Now")
    band = f"<b>Idle</b> from {number(low, 2)} to {number(high, 2, signed=True)}"
    canvas.label((low + high) / 2, tall, band, ORANGE, "below", gap=0)
    canvas.label(wide, forward, f"Full, to {end}", BLUE, "below left", gap=9)
    canvas.label(-wide, -backward, f"Full, to {start}", BLUE, "above right", gap=9)
    x = f"Price in {end} less price in {start}, €/MWh"
    canvas.axes(x, [-wide, wide], "Flow, MW", [-tall, tall], xaxis={"zeroline": False})


def quadrants(canvas: Canvas, cleared: ClearedLesson, market: str) -> None:
    """All markets share their scales."""
    now = cleared.results(market)
    line, start, end = _one_line(now)
    every = [cleared.sweep(name) for name in cleared.lesson.markets]
    wide = 1.12 * max(1, *(rise(each)[line].abs().max() for each in every))
    tall = 1.3 * max(1, *(each.flow[line].abs().max() for each in every))
    for way, corner in ((1, "above left"), (-1, "below right")):
        canvas.box((0, -way * wide), (0, way * tall), tint(theme.ALERT, 0.09), name="Against the price")
        canvas.label(0, 0, "Against<br>the price", theme.ALERT, corner, gap=12)
    if cleared.shows_sweep:
        swept = cleared.sweep(market)
        gaps, flows, wrong = rise(swept)[line], swept.flow[line], wrong_way(swept)[line] > 0
        canvas.dot(gaps[~wrong], flows[~wrong], BLUE, 10, name="With the price")
        canvas.dot(gaps[wrong], flows[wrong], theme.ALERT, 10, name="Wrong way")
    canvas.dot(rise(now)[line], now.flow[line], size=20, name="Now")
    canvas.label(wide, -tall, f"costs <b>{number(now.cost.iloc[0])} €</b>", at="above left")
    canvas.axes(f"Price in {end} less {start}, €/MWh", [-wide, wide], f"Flow to {end}, MW", [-tall, tall])


def loss_curve(canvas: Canvas, cleared: ClearedLesson, market: str) -> None:
    results = cleared.results(market)
    (line,) = results.case.market_lines
    flows, curve, most = shapes.loss_region(results, line)
    flow, loss = results.flow[line].iloc[0], results.market_loss[line].iloc[0]
    waste, top = burned(results)[line].iloc[0], 1.1 * max(most.max(), loss, 1)
    middle = (flows[0] + flows[-1]) / 2
    if results.settings.relaxed:
        canvas.area([*flows, *flows[::-1]], [*curve, *most[::-1]], tint(ORANGE, 0.14), name="Allowed")
        canvas.label(middle, most.max() * 0.5, "Allowed, but<br>impossible", ORANGE)
    else:
        canvas.label(middle, most.max() * 0.8, "Only the curve<br>is allowed", BLUE)
    fitted_curve(canvas, results.fits[line], (flows[0], flows[-1]), BLUE)
    if waste > 0:
        canvas.label(flow, loss, f"<b>{number(waste, 1)} MW</b><br>burned", theme.ALERT, "right", gap=12)
    operating_point(canvas, flow, loss, loss - waste, theme.ALERT if waste > 0 else BLUE, theme.INK)
    losses = [min(curve.min(), 0), top]
    canvas.axes("Flow, MW", 1.05 * flows[[0, -1]], "Loss, MW", losses, xaxis={"zeroline": False})


def grid(cleared: ClearedLesson, market: str, size: network.PanelSize) -> Canvas:
    label, cost = cleared.lesson.markets[market].label, cleared.results(market).cost.iloc[0]
    canvas = Canvas(f"{label} costs {number(cost)} €")
    network.draw(canvas, cleared, market, size, (0.08, 1), {})
    canvas.label(
        0, 1, "Flows in MW,<br>prices in €/MWh", theme.MUTED, "below right", xref="paper", yref="paper"
    )
    return canvas


def domains(cleared: ClearedLesson) -> list[Canvas]:
    case, drawn = cleared.lesson.case, []
    plane = Plane(*(zone for zone in case.zones.index if zone in case.market_zones))
    for name, market in cleared.lesson.markets.items():
        results, label = cleared.results(name), market.label + _SIDES[market.settings.coupling]
        drawn.append(Shape(results, domain(results, int(results.rows[0]), plane), label))
    allowed = domain_figure("The trades that each coupling allows", drawn[::-1], _SMALL_PANEL_PX)
    return [allowed, _ptdf(drawn[1].results)]


def _ptdf(results: Results) -> Canvas:
    """A table from the net exports to the flows."""
    canvas = Canvas("How exports become flow-based flows")
    case = results.case
    assert case.ptdf is not None
    zones = [zone for zone in case.zones.index if zone in case.market_zones]
    shares = case.ptdf.reindex(columns=zones, fill_value=0.0)
    rows = [
        ["<b>PTDF</b>", *(f"<b>{plain(zone)}</b>" for zone in zones), "<b>Flow</b>"],
        ["× net export", *(number(results.net_export[zone].iloc[0]) for zone in zones), ""],
        *(
            [plain(line), *(_share(each) for each in row), number(results.flow[line].iloc[0])]
            for line, row in shares.iterrows()
        ),
    ]
    height = min(0.12, 1 / len(rows))
    for down, cells in enumerate(rows):
        for across, (x, cell) in enumerate(zip((0, 0.47, 0.65, 0.83, 1), cells, strict=True)):
            colour = BLUE if down == 1 or (down and x == 1) else theme.INK
            at = "below left" if across else "below right"
            canvas.label(x, 1 - down * height, cell, colour, at, gap=0, xref="paper", yref="paper")
    return canvas


def _share(value: float) -> str:
    """As a fraction if it is a simple one, so that a class can do the sum by head."""
    simple = Fraction(value).limit_denominator(9)
    return str(simple).replace("-", "−") if abs(simple - value) < 1e-4 else number(value, 2)
