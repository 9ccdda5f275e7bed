"""Every zone's supply and demand side by side, shifted by its trade, with the price where they cross."""

from __future__ import annotations

import math
from collections.abc import Sequence
from dataclasses import dataclass

from dashboard.figures.canvas import BLUE, ORANGE, Canvas, SmallCanvas, tint
from dashboard.figures.supply_demand import PriceStep, clearing_point, own_curves, shifted, step_curve
from dashboard.figures.theme import INK, MUTED, Figure, coloured, number, plain
from model.explain.hour import SAME_PRICE, Hour
from model.explain.offers import bids_in, offers_in
from model.results.results import Results

_NARROWEST_PX, _PLOT_PX, _GAP_PX = 160, 115, 44
_TITLE_PX, _TICKS_PX = 38, 30
_MARGINS_PX = (64, 69)  # those of a SmallCanvas, across and up


@dataclass(frozen=True)
class ZoneCurves:
    zone: str
    price: float
    supply: list[PriceStep]  # before trade, like `demand`
    demand: list[PriceStep]  # with the zone's share of the losses that are bought
    net_export: float
    generation: float
    shed: float

    @property
    def at_limit(self) -> bool:
        return not self.supply[0].price + SAME_PRICE < self.price < self.supply[-1].price - SAME_PRICE


def curves_of(results: Results) -> list[ZoneCurves]:
    hour, case = Hour(results, int(results.rows[0])), results.case

    def of(zone: str) -> ZoneCurves:
        offers, load = offers_in(hour, zone), hour["load"][zone] - hour["bought"][zone] + hour["loss"][zone]
        curves = own_curves(offers, bids_in(hour, zone), load, (case.price_floor, case.price_cap))
        made = sum(offer.output for offer in offers)
        return ZoneCurves(
            zone, hour["price"][zone], *curves, hour["net_export"][zone], made, hour["shed"][zone]
        )

    return [of(zone) for zone in case.zones.index if zone in hour["price"]]


def zone_curves(cleared: Sequence[Results], width: int) -> list[tuple[Figure, int]]:
    """A figure of each result's first hour, and its height. All share one scale of prices."""
    markets = [curves_of(results) for results in cleared]
    ordinary = [each for zones in markets for each in zones if not each.at_limit]
    return [_figure(zones, ordinary, width) for zones in markets]


def _price_range(zones: Sequence[ZoneCurves]) -> list[float]:
    """Orders far from every price would flatten the crossings, so the curves run off the chart there."""
    prices = [0, *(each.price for each in zones)]
    reach = 2.5 * max(*map(abs, prices), 40)
    steps = (step for each in zones for step in each.supply[1:-1] + each.demand[1:-1])
    prices += [step.price for step in steps if abs(step.price) <= reach]
    pad = 0.25 * (max(prices) - min(prices)) or 10
    return [min(prices) - pad / 4, max(prices) + pad]


def _figure(zones: list[ZoneCurves], ordinary: list[ZoneCurves], width: int) -> tuple[Figure, int]:
    canvas, rows = SmallCanvas(), math.ceil(len(zones) / max(width // _NARROWEST_PX, 1))
    columns, row_px = math.ceil(len(zones) / rows), _TITLE_PX + _PLOT_PX + _TICKS_PX
    inner_px = rows * row_px - _TICKS_PX
    gaps = _GAP_PX / (width - _MARGINS_PX[0]), (row_px - _PLOT_PX) / (inner_px - _TITLE_PX)
    plots = canvas.grid(len(zones), columns, gaps, top=1 - _TITLE_PX / inner_px)
    for place, (each, plot) in enumerate(zip(zones, plots, strict=True)):
        prices = _price_range([each] if each.at_limit else ordinary)
        few = {"nticks": 3, "zeroline": False, "tickangle": 0}
        titles = "MW" * (place + columns >= len(zones)), "€/MWh" * (place % columns == 0)
        plot.axes(titles[0], [0, _draw(plot, each)], titles[1], prices, xaxis=few, yaxis=few | {"nticks": 5})
        plot.label(0, prices[1], _title(each), INK, "above right", gap=0)
    canvas.key = [("—", BLUE, "Supply"), ("—", ORANGE, "Demand")]
    if any(round(each.net_export) for each in zones):
        canvas.key.append(("- -", MUTED, "Before trade"))
    return canvas.figure(), inner_px + _MARGINS_PX[1]


def _draw(plot: Canvas, zone: ZoneCurves) -> float:
    """Gives the MW that the axis must reach."""
    imports, exports = max(-zone.net_export, 0), max(zone.net_export, 0)
    for steps, trade, colour, name, width in (
        (zone.supply, imports, BLUE, "Supply", 4),  # wider, to show where demand lies on it
        (zone.demand, exports, ORANGE, "Demand", 2),
    ):
        if round(trade):
            step_curve(plot, steps, tint(colour, 0.55), f"{name} before trade", width=1.5, dash="4px,3px")
        step_curve(plot, shifted(steps, trade), colour, name, width=width)
    cleared = imports + zone.generation
    clearing_point(plot, cleared, zone.price)
    return 1.5 * (cleared + zone.shed) or 1.1 * sum(step.mw for step in zone.supply + zone.demand) or 100


def _title(zone: ZoneCurves) -> str:
    mw = round(zone.net_export)
    words, colour = ("Exports", ORANGE) if mw > 0 else ("Imports", BLUE)
    trade = coloured(f"{words} {number(abs(mw))} MW", colour) if mw else "No net trade"
    shed = f", sheds {number(zone.shed)} MW" if round(zone.shed) else ""
    return f"<b>{plain(zone.zone)}</b>{shed}<br>{trade}"
