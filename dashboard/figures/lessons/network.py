"""A lesson's market as an inset of the zonal map, with what the lesson says of each line and zone."""

from __future__ import annotations

from collections.abc import Mapping
from dataclasses import replace
from typing import NamedTuple

from dashboard.figures import map as zonal
from dashboard.figures import theme
from dashboard.figures.canvas import Canvas, text_px
from dashboard.figures.theme import number, plain
from model.case.scenario import Coupling
from model.results.results import Results
from model.teaching.lessons.cleared import ClearedLesson
from model.teaching.lessons.quantities import QUANTITIES, burned, physical_flow, wrong_way

_UNIT = " €/MWh"


class PanelSize(NamedTuple):
    """In pixels. A presentation enlarges the page's type."""

    width: float
    height: float
    type_px: float


def draw(
    canvas: Canvas,
    cleared: ClearedLesson,
    market: str,
    size: PanelSize,
    band: tuple[float, float],
    colours: Mapping[str, str],
) -> None:
    """Fill a `band` of the canvas's height. `colours` are those that its plot gives to some of the lines."""
    results, font, inset = cleared.results(market), text_px(size.type_px), canvas.subplot(2, (0, 1), band)
    case, pair = results.case, len(results.case.market_zones) == 2
    lone_line = pair and len(case.market_lines) == 1
    below = 0.9 * font if lone_line else 0
    width, height = round(size.width), round(max(size.height * (band[1] - band[0]) - below, 3.1 * font + 17))
    geometry = zonal.lay_out(
        cleared.lesson.case, width, height, legend=False, geographic=False, type_px=font, unit=_UNIT * pair
    )
    prices = [cleared.results(each).price.iloc[0] for each in cleared.lesson.markets]
    capacity = max(results.forward.iloc[0].max(), results.backward.iloc[0].max(), 600)
    scale = zonal.ColourScale.of_prices(prices, case.price_cap)
    picture = zonal.hour_picture(
        results, int(results.rows[0]), colours=scale, widths=zonal.WidthScale(capacity)
    )

    arrows = {}
    for line in case.market_lines:
        route, arrow = geometry.routes[line], picture.arrows[line]
        outward = complex(route.left(0.5))
        if ((route.middle - geometry.frame.centre) / outward).real < -1:
            outward = -outward
        space = "<br>" if abs(outward.real) > (0.7 if pair else 0.2) else " "
        words, full, alert = _state(results, line, space)
        both_ways = results.settings.relaxed and burned(results)[line].iloc[0] > 0
        # A lone line is short, and has its other side free.
        words += f",{space if pair else ' '}full" * (full and not lone_line)
        beneath = ["full"] * (full and lone_line) + ["both ways"] * int(both_ways)
        own = colours.get(line, theme.ALERT if alert else "")
        arrows[line] = replace(arrow, congested=full, forced=False, colour=own)
        colour = own or (theme.ALERT if full else theme.ACCENT if line in geometry.hvdc else theme.MUTED)
        x, y = route.middle.real, route.middle.imag
        inset.label(x, y, words, colour, _side(outward), gap=0.45 * font)
        if beneath:
            inset.label(x, y, ", ".join(beneath), theme.ALERT, _side(-outward), gap=0.45 * font)
    unit = f'<span style="font-size:{0.9 * font:.0f}px;font-weight:400">{_UNIT}</span>' * pair
    # The map drops digits from a long price, but exercises ask for it to the cent.
    cents = {name: number(price, 2) for name, price in results.price.iloc[0].items() if abs(price) < 1000}
    zones = {
        name: replace(zone, label=cents.get(name, zone.label) + unit) for name, zone in picture.zones.items()
    }
    figure = zonal.draw(
        replace(picture, zones=zones, arrows=arrows, trail=None), replace(geometry, labels={})
    )
    for trace in (trace for trace in figure["data"] if trace["x"]):
        inset.add(trace)
    made = (results.generation + results.wind + results.solar - results.curtailed).iloc[0]
    for zone in case.market_zones if lone_line else ():
        card = geometry.boxes[zone]
        words = f"makes {number(made[zone])} MW"
        inset.label(card.centre.real, card.centre.imag - card.height / 2, words, theme.MUTED, "below", gap=0)
    inset.axes("", [0, width], "", [-below, height], xaxis={"visible": False}, yaxis={"visible": False})


def _side(direction: complex) -> str:
    x, y = direction.real, direction.imag
    sides = {"right": x > 0.2, "left": x < -0.2, "above": y > 0.2, "below": y < -0.2}
    return " ".join(side for side, holds in sides.items() if holds)


def _state(results: Results, line: str, space: str) -> tuple[str, bool, bool]:
    """A line's label, whether it is full, and whether it is overloaded or booked against the price."""
    case, flow = results.case, abs(results.flow[line].iloc[0])
    pair = len(case.market_zones) == 2
    name = plain(line) + space if pair and len(case.market_lines) > 1 else ""
    words = f"{name}<b>{number(flow)}{' MW' if pair else ''}</b>"
    if abs((real := abs(physical_flow(results)[line].iloc[0])) - flow) > 0.5:
        overloaded = QUANTITIES["overload"].values(results, line)[0] > 0
        return f"{words} traded,{space}but {number(real)} flow", False, overloaded
    if flow > 0 and results.forward[line].iloc[0] == -results.backward[line].iloc[0]:  # booked
        return words, False, wrong_way(results)[line].iloc[0] > 0
    # A line can be full with no price gap, and so without being congested.
    at_capacity = abs(QUANTITIES["capacity"].values(results, line)[0] - flow) < 1e-4
    full = results.congested[line].iloc[0] or (at_capacity and results.settings.coupling == Coupling.ATC)
    return words, bool(full and flow > 0), False
