"""One day's prices above its flows, for the whole market, a zone, a line or a limit."""

from __future__ import annotations

from dataclasses import dataclass
from typing import Any

import numpy as np

from dashboard.figures.canvas import Canvas
from dashboard.figures.map import Item
from dashboard.figures.map.layers import AC, HVDC, LIMIT
from dashboard.figures.theme import INK, MUTED, Figure, coloured, number, plain
from model.arrays import Floats
from model.results.results import Results

LEFT, RIGHT, BOTTOM = 44, 4, 20  # px; `hour.css` puts its cursor between these
_BAND = "#f6d9a0"
_CLEAR = "rgba(0,0,0,0)"
_SECOND = "#c2601c"


@dataclass(frozen=True)
class Strip:
    headline: str
    figure: Figure


def day_strip(day: Results, chosen: Item | None) -> Strip:
    """Each step can be clicked, and carries `["hour", row]`."""
    prices, times = day.price.to_numpy(), list(day.case.local_times[day.rows])
    low, high = np.fmin.reduce(prices, axis=1), np.fmax.reduce(prices, axis=1)  # which pass over NaN
    lines = _prices(day, chosen)
    title, bars, bounds = _flows(day, chosen)
    canvas, places = Canvas(), range(len(times))
    _steps(canvas, "Lowest price", low, _BAND)
    _steps(canvas, "Highest price", high, _BAND, fill="tonexty", fillcolor=_BAND)
    for name, (values, colour) in lines.items():
        _steps(canvas, plain(name), values, colour)
    for name, (values, colour) in bars.items():
        canvas.trace(places, values.round(1), name=plain(name), yaxis="y2", **_bar(colour))
    for bound in bounds:
        _steps(canvas, "Bound", bound, LIMIT, yaxis="y2")
    hovers = [
        "<br>".join(
            [
                f"<b>{time:%H:%M %Z}</b>",
                f"All zones: {number(low[i], 2)} to {number(high[i], 2)} €/MWh",
                *(f"{plain(name)}: {number(values[i], 2)} €/MWh" for name, (values, _) in lines.items()),
                *(f"{plain(name)}: {number(values[i])} MW" for name, (values, _) in bars.items()),
            ]
        )
        for i, time in enumerate(times)
    ]
    targets = {"hovertext": hovers, "customdata": [["hour", str(row)] for row in day.rows]}
    canvas.trace(places, [1] * len(times), name="hours", yaxis="y3", width=1, **_bar(_CLEAR), **targets)

    ticks = [i for i, time in enumerate(times) if time.hour % 6 == 0 == time.minute] or [0]
    key = [_coloured(name, colour) for name, (_, colour) in lines.items()]
    key.append(f"{_coloured('■', _BAND)} range of all zones")
    style: dict[str, Any] = {"xref": "paper", "yref": "paper", "gap": 0, "xshift": -LEFT}
    for caption, height in ((f"Price, €/MWh: {', '.join(key)}", 0.87), (title, 0.33)):
        canvas.label(0, height, caption, MUTED, "above right", **style)
    canvas.layout |= {
        "margin": {"l": LEFT, "r": RIGHT, "t": 0, "b": BOTTOM},
        "plot_bgcolor": _CLEAR,  # the axis of the hours lies over the other two
        "barmode": "relative",
        "bargap": 0.15,
        "xaxis": {"range": [-0.5, len(times) - 0.5], "anchor": "y2", "showgrid": False, "zeroline": False}
        | {"tickvals": ticks, "ticktext": [f"{times[i]:%H:%M}" for i in ticks]},
        "yaxis": {"domain": [0.53, 0.86], "nticks": 4},
        "yaxis2": {"domain": [0, 0.31], "rangemode": "tozero", "tickformat": ",~r", "nticks": 3},
        "yaxis3": {"domain": [0, 1], "range": [0, 1], "visible": False},
    }
    figure = canvas.lettered({"size": 13}, tickfont={"size": 12}, automargin=False)
    zone = chosen.name if chosen and chosen.kind == "zone" else None
    shown = day.price[zone].to_numpy() if zone else prices
    shown = shown[~np.isnan(shown)]
    ends = dict.fromkeys(number(end(shown), 2) for end in (np.min, np.max) if shown.size)
    span = f"{' to '.join(ends)} €/MWh" if ends else "no price"
    when = f"{times[0]:%a} {times[0].day} {times[0]:%b}"
    return Strip(f"{when}: {span}{f' in {zone}' if zone else ''}", figure)


def _prices(day: Results, chosen: Item | None) -> dict[str, tuple[Floats, str]]:
    if chosen is None or chosen.kind == "limit":
        return {"Mean": (day.price.mean(axis=1).to_numpy(), INK)}
    ends = [chosen.name] if chosen.kind == "zone" else day.case.lines.loc[chosen.name, ["from", "to"]]
    zones = [zone for zone in ends if zone in day.price]
    return {
        zone: (day.price[zone].to_numpy(), colour)
        for zone, colour in zip(zones, (INK, _SECOND), strict=False)
    }


def _flows(day: Results, chosen: Item | None) -> tuple[str, dict[str, tuple[Floats, str]], list[Floats]]:
    """The caption, the bars and their bounds."""
    lines = day.case.lines
    if chosen is None:
        kinds, carried = lines["kind"][day.flow.columns].to_numpy(), np.abs(day.flow.to_numpy())
        colours = {
            kind: colour for kind, colour in (("HVDC", HVDC), ("AC", "#aab0b8")) if kind.lower() in kinds
        }
        bars = {kind: (carried[:, kinds == kind.lower()].sum(1), colour) for kind, colour in colours.items()}
        key = ", ".join(f"{_coloured('■', colour)} {kind}" for kind, colour in colours.items())
        return f"Flow on all lines, MW: {key}" if key else "No lines between zones", bars, []
    name = chosen.name
    if chosen.kind == "zone":
        return f"Net export from {plain(name)}, MW", {"Net export": (day.net_export[name].to_numpy(), AC)}, []
    if chosen.kind == "limit":
        steps = day.limits[day.limits["limit"] == name].set_index("time").reindex(day.times)
        title = f"The limit’s value, MW, and its {_coloured('maximum', LIMIT)}"
        return title, {"Value": (steps["value"].to_numpy(), AC)}, [steps["max"].to_numpy()]
    start, end, kind = lines.loc[name, ["from", "to", "kind"]]
    flow = (day.flow if name in day.flow else day.exchange)[name].to_numpy()
    forward, backward = day.with_cables("forward"), day.with_cables("backward")
    bounds = [forward[name].to_numpy(), -backward[name].to_numpy()] if name in forward else []
    if flow.sum() < 0:
        start, end, flow, bounds = end, start, 0.0 - flow, [-bound for bound in bounds[::-1]]
    # A capacity that is never near would only flatten the bars.
    bounds = [bound for bound in bounds if np.abs(bound - flow).min() <= 0.5 * np.abs(flow).max()]
    title = f"Flow from {plain(start)} to {plain(end)}, MW"
    title += f", and {_coloured('capacity', LIMIT)}" * bool(bounds)
    return title, {f"{start} to {end}": (flow, HVDC if kind == "hvdc" else AC)}, bounds


def _steps(canvas: Canvas, name: str, values: Floats, colour: str, **style: Any) -> None:
    """Level across each step, out to both its edges."""
    edges = np.arange(len(values))[:, None] + [-0.5, 0.5]
    canvas.line(edges, values.round(2).repeat(2), colour, 1.6, name=name, **style)


def _bar(colour: str) -> dict[str, Any]:
    return {"type": "bar", "marker": {"color": colour, "line": {"width": 0}}}


def _coloured(text: str, colour: str) -> str:
    return coloured(f"<b>{plain(text)}</b>", colour)
