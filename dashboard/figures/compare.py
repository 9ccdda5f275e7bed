"""Figures that set results beside each other."""

from __future__ import annotations

from collections.abc import Mapping

import numpy as np
import pandas as pd

from dashboard.figures import theme
from dashboard.figures.canvas import Canvas
from dashboard.figures.map import ColourScale, MapPicture, WidthScale, hour_picture
from dashboard.figures.map.hour import hover_text
from dashboard.figures.map.layers import AC, HVDC
from dashboard.figures.map.picture import Arrow, Zone
from dashboard.figures.map.reading import SMALLEST_MW, megawatts
from dashboard.figures.map.scales import DIFFERENCE_RAMP
from dashboard.figures.theme import Figure, axis, number
from model.results import comparison
from model.results.results import Results

CHEAPER, _, DEARER = DIFFERENCE_RAMP
KIND_COLOURS = {"ac": AC, "hvdc": HVDC}

NO_LABEL = "\N{NO-BREAK SPACE}"  # Plotly never redraws a label that was once empty
_LEAST_FULL_MW = 100.0  # so that a change of 2 MW is not drawn as the widest arrow
_HEADROOM = 4.0  # labels stand close to small lines, which may well change most


def hour_pictures(a: Results, b: Results) -> tuple[MapPicture, MapPicture, MapPicture]:
    """A and B on shared scales, and the change from A to B. Each result holds the same one hour."""
    row = int(a.rows[0])
    colours = ColourScale.of_prices([a.price.to_numpy(), b.price.to_numpy()], a.case.price_cap)
    widths = WidthScale(max(WidthScale.of_case(each.case).full_mw for each in (a, b)))
    first, second = (hour_picture(each, row, colours=colours, widths=widths) for each in (a, b))
    return first, second, _difference(a, b)


def _difference(a: Results, b: Results) -> MapPicture:
    prices, flows = comparison.mean_prices(a, b), comparison.mean_flows(a, b)
    zones, arrows, starts = {}, {}, a.case.lines["from"].to_dict()
    for zone, before, after, change in prices.itertuples():
        label = number(change, 2 if abs(change) < 9.995 else 1 if abs(change) < 99.95 else 0, signed=True)
        zones[zone] = Zone(change, label, _hover(zone, "Price", before, after, "€/MWh", 2))
    for line, before, after, change, source, sink in flows.itertuples():
        moved = change * (1 if source == starts[line] else -1) if abs(change) >= SMALLEST_MW else 0.0
        hover = _hover(line, f"Flow, {source} to {sink}", before, after, "MW", 1)
        arrows[line] = Arrow(moved, megawatts(abs(moved)) if moved else NO_LABEL, hover)
    largest = np.abs(flows["change"].to_numpy()).max(initial=_LEAST_FULL_MW)
    return MapPicture(
        zones,
        arrows,
        ColourScale.of_differences(prices["change"], "Price change, €/MWh"),
        WidthScale(_HEADROOM * largest, "Added flow, MW"),
        of_changes=True,
    )


def _hover(name: str, what: str, before: float, after: float, unit: str, digits: int) -> str:
    facts = {"A": number(before, digits), "B": number(after, digits)}
    facts["Change"] = number(after - before, digits, signed=True)
    return hover_text(name, what, {words: f"{value} {unit}" for words, value in facts.items()})


def loading_curves(curves: Mapping[str, pd.Series]) -> Figure:
    """One line's `comparison.loading_curve` under each scenario."""
    canvas = Canvas()
    for scenario, curve in curves.items():
        width, dash = (1.5, "dot") if scenario == "none" else (2.5, "solid")
        style = {"name": kind_of_factor(scenario), "dash": dash, "hovertemplate": "%{y:.0f}%"}
        canvas.line(curve.index, curve.round(1), theme.scenario_colour(scenario), width, **style)
    return canvas.figure(
        showlegend=len(curves) > 1,
        hovermode="x unified",
        xaxis=axis("Share of the hours, fullest first", range=[0, 100], ticksuffix="%"),
        yaxis=axis("Flow as a share of the capacity", range=[-2, 103], ticksuffix="%"),
    )


def kind_of_factor(scenario: str) -> str:
    return "No factors" if scenario == "none" else scenario.partition("-")[2].title()
