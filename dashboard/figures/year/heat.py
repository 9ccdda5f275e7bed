"""A heat map of days across and times of day down. Each cell carries its row of the case as `customdata`."""

from __future__ import annotations

from datetime import datetime, timedelta
from typing import Any

import numpy as np
from numpy.typing import NDArray

from dashboard.figures import theme
from dashboard.figures.map.scales import NEAR_CAP, NEGATIVE, PRICE_RAMP
from dashboard.figures.theme import Figure, axis, figure, rounded
from model.arrays import Floats
from model.case.case import Case
from model.results.statistics.calendar import NO_STEP, Period, Repeat, day_grid
from model.words import Unit

# Lightness falls steadily along each ramp. Prices go on from the map's colours into darker ones.
RAMPS = {
    "price": (*PRICE_RAMP, "#c4512f", "#7a2423"),
    "flow": ("#8a3a10", "#e98d4e", "#f5f1e6", "#67a9d6", "#0b4a82"),
    "loss": ("#f5f1e6", "#d9c3d6", "#ae87bd", "#74509c", "#332263"),
}
_LIMIT_COLOURS = {"cap": "#5b2a86", "floor": "#0b4f47"}
_DAY_MS = 86_400_000
_MIDNIGHT = datetime(2000, 1, 1)  # any day serves for an axis of times


def off_the_scale(prices: Floats, cap: float, floor: float) -> dict[str, NDArray[np.bool_]]:
    """Where prices are at or near each limit. They keep to the scale if there are no others."""
    near = {"cap": prices >= NEAR_CAP * cap, "floor": (prices <= NEAR_CAP * floor) & (floor < 0)}
    return (
        {}
        if (near["cap"] | near["floor"] | np.isnan(prices)).all()
        else {end: at for end, at in near.items() if at.any()}
    )


def colour_range(values: Floats, quantity: str, cap: float, floor: float) -> tuple[float, float]:
    """Flows are centred on zero. Spikes must not flatten prices, so the limits and 1% at each end are cut."""
    values = values[~np.isnan(values)]
    if quantity == "flow":
        reach = float(np.abs(values).max()) or 1.0
        return -reach, reach
    if quantity == "price" and (apart := off_the_scale(values, cap, floor)):
        values = values[~np.any(list(apart.values()), axis=0)]
    cut = 1 if quantity == "price" and len(values) > 100 else 0
    low, high = np.percentile(values, [cut, 100 - cut]).tolist()
    return (low, high) if high - low > 0.01 else (low, low + 1)


def heat_map(case: Case, values: Floats, period: Period, quantity: str, unit: Unit) -> Figure:
    """`values` has every step of the case. A skipped hour is blank, and a repeated one is split in two."""
    grid = day_grid(case, period)
    slot, start = timedelta(seconds=grid.slot_s), _MIDNIGHT + timedelta(seconds=grid.start_s)
    reading = f"<br><b>%{{z:,.{unit.digits}f}} {unit.name}</b><extra></extra>"
    common = {"type": "heatmap", "coloraxis": "coloraxis", "hoverongaps": False, "dx": _DAY_MS}

    def halves(repeat: Repeat) -> dict[str, Any]:
        rows = repeat.rows[:, None]
        return common | {
            "name": "Repeated hour",
            "z": rounded(values[rows], unit.digits),
            "customdata": rows.tolist(),
            "text": [[f"{time:%H:%M %Z}"] for time in case.local_times[repeat.rows]],
            "x0": str(repeat.day),
            "y0": str(start + (repeat.slot - 0.25) * slot),
            "dy": grid.slot_s * 500,
            "hovertemplate": "%{x|%a %-d %b %Y}, %{text}" + reading,
        }

    days = common | {
        "name": "Steps",
        "z": rounded(np.where(grid.rows == NO_STEP, np.nan, values[grid.rows]), unit.digits),
        "customdata": grid.rows.tolist(),
        "x0": str(grid.first),
        "y0": str(start),
        "dy": grid.slot_s * 1000,
        "hovertemplate": "%{x|%a %-d %b %Y}, %{y|%H:%M}" + reading,
    }
    limits, traces = (case.price_cap, case.price_floor), [days, *map(halves, grid.repeats)]
    low, high = colour_range(values[period.rows], quantity, *limits)
    if quantity == "price":
        near = off_the_scale(values, *limits)
        ends = off_the_scale(values[period.rows], *limits)
        traces += [_at_limit(trace, end, near[end]) for end in ends for trace in traces]
    hours = {"tickformat": "%H:%M", "tick0": str(_MIDNIGHT), "dtick": _DAY_MS / 8}
    span = [str(start + (len(grid.rows) - 0.5) * slot), str(start - slot / 2)]
    bar = {
        "orientation": "h",
        "title": {"text": unit.name, "side": "right", "font": {"size": 14, "color": theme.MUTED}},
        "tickfont": {"size": 13, "color": theme.MUTED},
        "x": 0,
        "xanchor": "left",
        "xpad": 0,
        "y": 1,
        "yanchor": "bottom",
        "ypad": 4,
        "lenmode": "pixels",
        "len": 280,
        "thickness": 10,
        "nticks": 5,
        "tickangle": 0,
        "outlinewidth": 0,
        "separatethousands": True,
        "exponentformat": "none",
    }
    return figure(
        traces,
        coloraxis={"cmin": low, "cmax": high, "colorscale": _scale(quantity, low, high), "colorbar": bar},
        xaxis=date_axis(period) | {"showgrid": False, "ticks": "outside", "tickcolor": theme.RULE},
        yaxis=axis("Local time", type="date", range=span, showgrid=False, **hours),
        margin={"l": 8, "r": 8, "t": 44, "b": 8},
    )


def _at_limit(trace: dict[str, Any], end: str, near: NDArray[np.bool_]) -> dict[str, Any]:
    """The cells of `trace` that are `near` a limit, to lie over it in a colour of their own."""
    colour = _LIMIT_COLOURS[end]
    prices = np.where(near[np.array(trace["customdata"])], np.array(trace["z"], object), np.array(None))
    own = {"name": f"At the {end}", "z": prices.tolist(), "colorscale": [[0, colour], [1, colour]]}
    return {key: value for key, value in trace.items() if key != "coloraxis"} | own | {"showscale": False}


def date_axis(period: Period) -> dict[str, Any]:
    ticks: dict[str, Any] = {"tickformat": "%b" if 200 < period.days <= 366 else "%-d %b"}
    if period.days > 366:
        ticks = {"tickformat": "%b %Y"}
    elif period.days <= 7:
        ticks |= {"dtick": _DAY_MS, "tick0": str(period.first)}
    return {"type": "date", **ticks}


def _scale(quantity: str, low: float, high: float) -> list[tuple[float, str]]:
    ramp = RAMPS[quantity]
    zero = min(-low / (high - low), 0.999) if quantity == "price" and low < 0 else 0.0
    below = [(0.0, "#2f9687"), (zero, NEGATIVE)] if zero else []
    return below + list(zip(np.linspace(zero, 1, len(ramp)).tolist(), ramp, strict=True))
