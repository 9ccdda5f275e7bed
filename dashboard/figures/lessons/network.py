"""A lesson's small market: zones as boxes with their prices, and lines as wide as their flows."""

from __future__ import annotations

from collections import defaultdict
from collections.abc import Mapping, Sequence
from typing import Any

import numpy as np

from dashboard.figures import theme
from dashboard.figures.canvas import Canvas
from dashboard.figures.theme import number, plain
from model.results.results import Results
from model.teaching.lessons.quantities import QUANTITIES, burned, physical_flow, wrong_way

_ALONG = np.linspace(0, 1, 21)[:, None]
_BOW = 0.9  # of a pair of parallel lines, as a share of the space beside them


def above(canvas: Canvas, results: Results, colours: Mapping[str, str] | None = None) -> None:
    """Across the top of a canvas, with its plot beneath."""
    zones = len(results.case.market_zones)
    if zones > 1:
        share = 0.5 if zones > 2 else 0.3 if len(results.case.market_lines) > 1 else 0.21
        draw(canvas, results, (1 - share, 1), colours=colours)
        canvas.layout.setdefault("yaxis", {})["domain"] = [0, 0.96 - share]


def draw(
    canvas: Canvas,
    results: Results,
    band: Sequence[float],
    *,
    upright: bool = False,
    axes: int = 2,
    colours: Mapping[str, str] | None = None,
) -> None:
    """Fill the `band` of the canvas's height. Two zones stand side by side, or `upright`.

    `colours` are those that a plot beside it gives to some of the lines.
    """
    case, x, y = results.case, f"x{axes}", f"y{axes}"
    hidden = {"visible": False, "fixedrange": True, "range": [-1, 1]}
    canvas.layout[f"xaxis{axes}"] = hidden | {"anchor": y}
    canvas.layout[f"yaxis{axes}"] = hidden | {"anchor": x, "domain": list(band)}
    zones = [zone for zone in case.zones.index if zone in case.market_zones]
    places = dict(zip(zones, _places(len(zones), upright), strict=True))
    flow, price, made = results.flow.iloc[0], results.price.iloc[0], _made(results)
    widest = max(results.forward.iloc[0].max(), results.backward.iloc[0].max(), 600)

    between = defaultdict(list)
    for line in (line for line in case.lines.index if line in flow.index):
        between[tuple(sorted(case.lines.loc[line, ["from", "to"]], key=zones.index))].append(line)
    for (first, second), lines in between.items():
        start, end = places[first], places[second]
        normal = np.array([start[1] - end[1], end[0] - start[0]]) / np.hypot(*(end - start))
        if len(zones) > 2 and normal @ (start + end) < 0:
            normal = -normal
        for line, side in zip(lines, np.linspace(1, -1, len(lines)), strict=True):
            bow = 0 if len(lines) == 1 else side * _BOW * (0.25 if upright else 0.5)
            path = start + _ALONG * (end - start) + 4 * _ALONG * (1 - _ALONG) * bow * normal
            if (flow[line] < 0) == (case.lines["from"][line] == first):
                path = path[::-1]
            words, colour = _line_style(results, line, narrow=upright)
            colour = (colours or {}).get(line, colour)
            width = 2 + 6 * abs(flow[line]) / widest
            idle = abs(flow[line]) < 0.5
            canvas.line(
                path[:, 0],
                path[:, 1],
                colour,
                width,
                dash="dot" if idle else "solid",
                name=line,
                xaxis=x,
                yaxis=y,
            )
            if not idle:
                head: dict[str, Any] = {
                    "symbol": "triangle-up",
                    "angleref": "previous",
                    "size": [0, 11 + 1.5 * width],
                }
                head |= {"color": colour, "opacity": 1, "line": {"width": 0}}
                canvas.trace(*path[[9, 10]].T, mode="markers", marker=head, xaxis=x, yaxis=y)
            outward = normal * (side or 1)
            across, up = path[10]
            canvas.label(across, up, words, colour, _side(outward), gap=7 + 3 * upright, xref=x, yref=y)
            if results.settings.relaxed and burned(results)[line].iloc[0] > 0:
                canvas.label(across, up, "both ways", theme.ALERT, _side(-outward), gap=7, xref=x, yref=y)

    for zone, (across, up) in places.items():
        words = f"{plain(zone)}  <b>{number(price[zone], 2)}</b>"
        if len(zones) == 2:
            words = f"{plain(zone)}<br><b>{number(price[zone], 2)} €/MWh</b>"
            words += "" if len(flow) > 1 else f"<br>makes {number(made[zone])} MW"
        frame: dict[str, Any] = {
            "bgcolor": "#ffffff",
            "bordercolor": theme.MUTED,
            "borderpad": 3,
            "align": "center",
        }
        inward = _side(-np.array([across, up])) if len(zones) == 2 else ""
        if len(zones) == 2:
            across, up = np.sign([across, up])
        canvas.label(across, up, words, at=inward, gap=0, xref=x, yref=y, **frame)


def _made(results: Results) -> dict[str, float]:
    return (results.generation + results.wind + results.solar - results.curtailed).iloc[0].to_dict()


def _places(count: int, upright: bool) -> np.ndarray:
    if count == 2:
        return np.array([[0, 0.8], [0, -0.8]] if upright else [[-0.8, 0], [0.8, 0]])
    if count == 3:
        return np.array([[0, 0.8], [0.55, -0.42], [-0.55, -0.42]])
    angles = 2 * np.pi * np.arange(count) / count
    return 0.72 * np.stack([np.sin(angles), np.cos(angles)], axis=1)


def _side(direction: np.ndarray) -> str:
    x, y = direction
    sides = {"right": x > 0.1, "left": x < -0.1, "above": y > 0.1, "below": y < -0.1}
    return " ".join(side for side, holds in sides.items() if holds)


def _line_style(results: Results, line: str, *, narrow: bool) -> tuple[str, str]:
    """A line's label and colour. Red is a full line, or an overloaded one where trade and flow differ.

    A booked flow is red when it runs against the price.
    """
    case, flow = results.case, abs(results.flow[line].iloc[0])
    pair, space = len(case.market_zones) == 2, "<br>" if narrow else " "
    name = plain(line) + space if pair and len(case.market_lines) > 1 else ""
    words = f"{name}<b>{number(flow)}{' MW' if pair else ''}</b>"
    alert = results.congested[line].iloc[0] and flow > 0
    if abs((real := abs(physical_flow(results)[line].iloc[0])) - flow) > 0.5:
        words += f" (really {number(real)})"
        alert = QUANTITIES["overload"].values(results, line)[0] > 0
    elif flow > 0 and results.forward[line].iloc[0] == -results.backward[line].iloc[0]:  # booked
        alert = wrong_way(results)[line].iloc[0] > 0
    elif alert:
        words += "<br>full" if narrow else ", full"
    hvdc = case.lines["kind"][line] == "hvdc"
    return words, theme.ALERT if alert else theme.ACCENT if hvdc else theme.MUTED
