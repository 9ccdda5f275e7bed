"""Figures that set results beside each other, as plain dicts because validation is slow."""

from __future__ import annotations

from collections.abc import Iterable, Mapping, Sequence
from typing import TYPE_CHECKING, Any

import numpy as np
import pandas as pd

from dashboard.figures import theme
from dashboard.figures.annual import Unit
from dashboard.figures.map import Arrow, ColourScale, Picture, WidthScale, Zone, hour_picture
from dashboard.figures.map.reading import SMALLEST_MW, megawatts
from dashboard.figures.theme import number, plain
from dashboard.figures.year import Figure, figure, rows_axis
from model.results import comparison

if TYPE_CHECKING:
    from model.results.results import Results


GAIN, LOSS = "#2f9687", "#cc6677"
CHEAPER, DEARER = "#67a9d6", "#e98d4e"  # the ends of the difference map's ramp
KIND_COLOURS = {"ac": "#59616d", "hvdc": theme.ACCENT}

NO_LABEL = "\N{NO-BREAK SPACE}"  # Plotly never redraws a label that was once empty
_LEAST_FULL_MW = 100.0  # so that a change of 2 MW is not drawn as the widest arrow
_HEADROOM = 4.0  # labels stand close to small lines, which may well change most


def hour_pictures(a: Results, b: Results) -> tuple[Picture, Picture, Picture]:
    """A and B on shared scales, and the change from A to B. Each result holds the same one hour."""
    row = int(a.rows[0])
    colours = ColourScale.of_prices([a.price.to_numpy(), b.price.to_numpy()], a.case.price_cap)
    widths = WidthScale(max(WidthScale.of_case(each.case).full_mw for each in (a, b)))
    first, second = (hour_picture(each, row, colours=colours, widths=widths) for each in (a, b))
    return first, second, _difference(a, b)


def _difference(a: Results, b: Results) -> Picture:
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
    return Picture(
        zones,
        arrows,
        ColourScale.of_differences(prices["change"], "Price change, €/MWh"),
        WidthScale(_HEADROOM * largest, "Added flow, MW"),
        of_changes=True,
    )


def _hover(name: str, what: str, before: float, after: float, unit: str, digits: int) -> str:
    return (
        f"<b>{plain(name)}</b> · {plain(what)}<br>A: <b>{number(before, digits)} {unit}</b><br>"
        f"B: <b>{number(after, digits)} {unit}</b><br>"
        f"Change: <b>{number(after - before, digits, signed=True)} {unit}</b>"
    )


def bars_height(rows: int) -> str:
    """Room for so many bars. On a tall window a few grow thicker, to fill the first screen."""
    rows = max(rows, 4)
    return f"clamp({rows * 1.25 + 3:g}rem, var(--stage) - 14.5rem, {rows * 3.2 + 3:g}rem)"


def by_sign(values: pd.Series, above: str = GAIN, below: str = LOSS) -> list[str]:
    return [below if value < 0 else above for value in values]


def change_bars(
    changes: pd.Series, unit: Unit, title: str, colours: Sequence[str], details: Sequence[str] | None = None
) -> Figure:
    """A bar for each name, to the left or right of zero. `details` are added on hover."""
    names, values = [plain(name) for name in changes.index], (changes * unit.factor).round(6).tolist()
    texts = [unit.number(change, signed=True) for change in changes]
    more = [f"<br>{detail}" for detail in details] if details else [""] * len(names)
    bars = {
        "type": "bar",
        "name": title,
        "orientation": "h",
        "x": values,
        "y": list(range(len(names))),
        "marker": {"color": list(colours)},
        "text": texts,
        "textposition": "outside",
        "textfont": {"size": 14, "color": theme.INK},
        "constraintext": "none",
        "cliponaxis": False,
        "hovertext": [
            f"<b>{name}</b>: {text} {unit.name}{detail}"
            for name, text, detail in zip(names, texts, more, strict=True)
        ],
        "hoverinfo": "text",
    }
    low, high = min([0, *values]), max([0, *values])
    room = 0.3 * max(high - low, 10.0**-unit.digits)  # for the numbers beyond the bars' ends
    return figure(
        [bars],
        showlegend=False,
        bargap=0.3,
        xaxis={"title": {"text": f"{title} ({unit.name})"}, "range": [low - room * (low < 0), high + room]},
        yaxis=rows_axis(names),
    )


def scenario_bars(values: pd.DataFrame, shares: pd.DataFrame | None, unit: Unit, title: str) -> Figure:
    """For each line, which is a row, a bar for each preset. `shares` stand in brackets."""

    def text(line: str, scenario: str) -> str:
        value, share = values.at[line, scenario], np.nan if shares is None else shares.at[line, scenario]
        aside = f' <span style="color:{theme.MUTED}">({number(share)}%)</span>' if pd.notna(share) else ""
        return unit.number(value) + "%" * (unit.name == "%") + aside if pd.notna(value) else "–"

    bars = [
        {
            "type": "bar",
            "name": _kind_of_factor(scenario),
            "orientation": "h",
            "x": (values[scenario].fillna(0) * unit.factor).round(6).tolist(),
            "y": list(range(len(values))),
            "marker": {"color": theme.scenario_colour(scenario)},
            "text": [text(line, scenario) for line in values.index],
            "textposition": "outside",
            "textfont": {"size": 13, "color": theme.INK},
            "constraintext": "none",
            "cliponaxis": False,
            "hoverinfo": "name+text",
        }
        for scenario in values
    ]
    low, high = (end([0, *values.fillna(0).to_numpy().flat]) * unit.factor for end in (min, max))
    room = (0.2 if shares is None else 0.48) * max(high - low, 10.0**-unit.digits)
    return figure(
        bars,
        bargap=0.22,
        **_key(values.columns),
        xaxis={"title": {"text": f"{title} ({unit.name})"}, "range": [low - room * (low < 0), high + room]},
        yaxis=rows_axis([plain(line) for line in values.index]),
    )


def loading_curves(curves: Mapping[str, pd.Series]) -> Figure:
    """One line's `comparison.loading_curve` under each scenario."""
    lines = [
        {
            "type": "scatter",
            "mode": "lines",
            "name": _kind_of_factor(scenario),
            "x": curve.index.tolist(),
            "y": curve.round(1).tolist(),
            "line": {
                "color": theme.scenario_colour(scenario),
                **({"width": 1.5, "dash": "dot"} if scenario == "none" else {"width": 2.5}),
            },
            "hovertemplate": "%{y:.0f}%",
        }
        for scenario, curve in curves.items()
    ]
    return figure(
        lines,
        hovermode="x unified",
        **_key(curves),
        xaxis={"title": {"text": "Share of the hours, fullest first"}, "range": [0, 100], "ticksuffix": "%"},
        yaxis={"title": {"text": "Flow as a share of the capacity"}, "range": [-2, 103], "ticksuffix": "%"},
    )


def _kind_of_factor(scenario: str) -> str:
    return "No factors" if scenario == "none" else scenario.partition("-")[2].title()


def _key(scenarios: Iterable[str]) -> dict[str, Any]:
    """On one line, where Plotly's own legend would wrap in a narrow chart."""
    text = "\N{EM SPACE}".join(
        f'<span style="color:{theme.scenario_colour(name)}">■</span> {_kind_of_factor(name)}'
        for name in scenarios
    )
    place = {"xref": "paper", "yref": "paper", "x": 0, "y": 1, "xanchor": "left", "yanchor": "bottom"}
    return {
        "annotations": [place | {"text": text, "showarrow": False, "font": {"size": 14}}],
        "margin": {"t": 24},
        "showlegend": False,
    }
