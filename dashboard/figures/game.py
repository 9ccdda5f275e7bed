"""A round of the game on the projector: the product's map, and each zone's bids against their costs."""

from __future__ import annotations

import math
from collections.abc import Sequence
from functools import lru_cache

from dashboard.figures import map as zonal
from dashboard.figures import theme
from dashboard.figures.canvas import BLUE, GREY, ORANGE, Canvas
from dashboard.figures.map.geometry import Geometry
from dashboard.figures.map.scales import NEAR_CAP, ColourScale
from dashboard.figures.supply_demand import PriceStep, clearing_point, load_line, step_curve
from dashboard.figures.theme import Figure, number, plain
from model.teaching.game.market import Auction, Outcome

_MAP_TYPE_PX = 15  # the largest that the map lays out
_GAP = 0.035, 0.07  # between the zones' panels, as shares of the figure


def price_scale(outcomes: Sequence[Outcome]) -> ColourScale:
    prices = [price for outcome in outcomes for price in outcome.price.values()]
    return ColourScale.of_prices(prices, outcomes[0].market.game.price_cap / NEAR_CAP)


def round_map(outcome: Outcome, colours: ColourScale, size: tuple[float, float], type_px: float) -> Figure:
    """Laid out for a smaller box and then enlarged, so that it can be read from the back of a hall."""
    zoom = max(1.15 * type_px / _MAP_TYPE_PX, 1)
    geometry = _geometry(outcome.market, *(max(round(each / zoom), 120) for each in size))
    widths = zonal.WidthScale(max(outcome.hour["load"].values()) / 2)
    figure = zonal.draw(zonal.hour_picture(outcome.hour.results, 0, colours=colours, widths=widths), geometry)
    for trace in figure["data"]:
        if "textfont" in trace:
            sizes = [round(each * zoom, 1) for each in trace["textfont"]["size"]]
            trace["textfont"] = trace["textfont"] | {"size": sizes}
    return figure


@lru_cache(maxsize=16)
def _geometry(market: Auction, width: int, height: int) -> Geometry:
    return zonal.lay_out(market.case, width, height, legend=False)


def bid_curves(outcome: Outcome, width: float, type_px: float) -> Figure:
    """A panel for each zone, all on the same scales."""
    market, canvas = outcome.market, Canvas()
    zones = market.game.zones
    columns = 1 if len(zones) == 1 else 2 if len(zones) <= 4 else 3
    fleets, sizes = market.game.fleets.values(), (sum(each.mw for each in market.in_zone(z)) for z in zones)
    right = 1.02 * max(*sizes, *outcome.hour["load"].values())
    highest = max(1, *outcome.price.values(), *(0.85 * each.dearest for fleet in fleets for each in fleet))
    top = math.ceil(1.4 * highest)  # whole, or rounding can push the zones' names off the axis
    bottom, ticks = 1.1 * min(0, *outcome.price.values()), 5 if width / columns > 13 * type_px else 3
    for place, (zone, panel) in enumerate(zip(zones, canvas.grid(len(zones), columns, _GAP), strict=True)):
        _panel(panel, outcome, zone, top)
        x = {"showticklabels": place + columns >= len(zones), "tickangle": 0, "nticks": ticks}
        y = {"showticklabels": place % columns == 0, "nticks": 5}
        panel.axes("", [0, right], "", [bottom, top], xaxis=x, yaxis=y)
    return canvas.figure(type_px, margin={"l": 4, "r": 4, "t": 4, "b": 4})


def _panel(canvas: Canvas, outcome: Outcome, zone: str, top: float) -> None:
    market, hour = outcome.market, outcome.hour
    costs = sorted(PriceStep(plant.cost, plant.mw) for plant in market.in_zone(zone))
    bids = [PriceStep(bid, step.mw, step.share * step.mw) for bid, step in outcome.curves[zone].items()]
    step_curve(canvas, costs, GREY, "Costs", width=2)
    step_curve(canvas, bids, BLUE, "Bids", shaded_to=0)
    load_line(canvas, max(hour["load"][zone] - hour["wind"][zone], 0), 0, 0.78 * top)
    clearing_point(canvas, hour["generation"][zone], outcome.price[zone], colour=ORANGE)
    export = hour["net_export"][zone]
    trade = f"{'exports' if export > 0 else 'imports'} {number(abs(export))}" if abs(export) >= 0.5 else ""
    canvas.label(0, top, f"<b>{plain(zone)}</b> {trade}", at="below right", gap=1, bgcolor=theme.PAPER)
