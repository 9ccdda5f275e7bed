"""The annual bars: each scenario's saving and change in losses, against the reference."""

from __future__ import annotations

from collections.abc import Mapping
from dataclasses import dataclass

import numpy as np
import pandas as pd
import plotly.graph_objects as go
from numpy.typing import ArrayLike

from dashboard.figures import theme
from model.results.paper import Published

_MARK = {"symbol": "diamond", "size": 12, "color": theme.INK, "line": {"color": theme.PAPER, "width": 1.5}}


@dataclass(frozen=True)
class Unit:
    """How to write amounts that are given in M€ or in GWh."""

    name: str
    factor: float
    digits: int

    def number(self, value: float, *, signed: bool = False) -> str:
        return theme.number(value * self.factor, self.digits, signed=signed)

    def amount(self, value: float) -> str:
        return f"{self.number(value)}\N{NO-BREAK SPACE}{self.name}"

    def is_nil(self, value: float) -> bool:
        return round(value * self.factor, self.digits) == 0


def euros(meur: ArrayLike) -> Unit:
    """M€ for a country's year, and smaller units for a small case, whose savings would round to nothing."""
    largest = np.abs(np.nan_to_num(meur)).max(initial=0)
    if largest >= 0.5:
        return Unit("M€", 1, 2)
    return Unit("k€", 1e3, 1) if largest >= 0.01 else Unit("€", 1e6, 0)


def energy(gwh: ArrayLike) -> Unit:
    return Unit("GWh", 1, 1) if np.abs(np.asarray(gwh)).max(initial=0) >= 5 else Unit("MWh", 1e3, 1)


def money_unit(table: pd.DataFrame) -> Unit:
    return euros(table[["saving_meur", "settled_saving_meur"]].to_numpy())


def energy_unit(table: pd.DataFrame) -> Unit:
    return energy(table[["hvdc_change_gwh", "ac_change_gwh"]].to_numpy())


def savings_figure(
    table: pd.DataFrame, published: Mapping[str, Published], margin: pd.DataFrame | None = None
) -> go.Figure:
    """`table` is a study's. The paper reports market savings, so its marks sit on those bars.

    With `margin`, the table is an estimate.
    """
    rows, unit = table.iloc[1:], money_unit(table)
    marks = {name: figures.saving_meur for name, figures in published.items()}
    values = [
        (_aside(f"◆ paper {unit.number(marks[name])}") if name in marks else "")
        + _aside(f"market {unit.number(row['saving_meur'])}")
        + f"<b>{unit.number(row['settled_saving_meur'])}</b>"
        + _give_or_take(margin, name, "settled_saving_meur", unit)
        for name, row in rows.iterrows()
    ]
    traces = [
        _bars("Settled saving", rows["settled_saving_meur"], margin, unit, at=0.0, width=0.3),
        _bars("Market saving", rows["saving_meur"], margin, unit, at=0.26, width=0.15, hatched=True),
        *_marks(rows, marks, unit, at=0.26),
    ]
    extent = [*_ends(rows[["settled_saving_meur", "saving_meur"]], margin), *marks.values()]
    return _figure(traces, rows, values, extent, unit, "Saving")


def loss_figure(
    table: pd.DataFrame, kind: str, published: Mapping[str, Published], margin: pd.DataFrame | None = None
) -> go.Figure:
    """The change in physical losses on lines of `kind`, "hvdc" or "ac". Both kinds share one scale."""
    rows, unit = table.iloc[1:], energy_unit(table)
    changes = rows[f"{kind}_change_gwh"]
    theirs = {name: {"hvdc": each.hvdc_loss_gwh, "ac": each.ac_loss_gwh} for name, each in published.items()}
    marks = {name: value for name, each in theirs.items() if (value := each[kind]) is not None}
    values = [
        (_aside(f"◆ paper {unit.number(marks[name], signed=True)}") if name in marks else "")
        + f"<b>{unit.number(change, signed=True)}</b>"
        + _give_or_take(margin, name, changes.name, unit)
        for name, change in changes.items()
    ]
    traces = [
        _bars("Change in losses", changes, margin, unit, at=0.0, width=0.3),
        *_marks(rows, marks, unit, at=0.0),
    ]
    extent = _ends(rows[["hvdc_change_gwh", "ac_change_gwh"]], margin)
    extent += [value for each in theirs.values() for value in each.values() if value is not None]
    return _figure(traces, rows, values, extent, unit, f"Change in {kind.upper()} losses")


def _ends(values: pd.DataFrame, margin: pd.DataFrame | None) -> list[float]:
    """How far the bars reach, with their whiskers."""
    reach = 0 if margin is None else margin.loc[values.index, values.columns].fillna(0)
    return [*(values - reach).to_numpy().flat, *(values + reach).to_numpy().flat]


def _aside(text: str) -> str:
    return f'<span style="color:{theme.MUTED};font-size:13px">{text}</span>\N{EN SPACE}'


def _give_or_take(margin: pd.DataFrame | None, scenario: object, column: object, unit: Unit) -> str:
    return "" if margin is None else f" ± {unit.number(margin.at[scenario, column])}"


def _labels(names: pd.Index) -> list[str]:
    return [theme.plain(theme.scenario_label(name)) for name in names]


def _bars(
    name: str,
    values: pd.Series,
    margin: pd.DataFrame | None,
    unit: Unit,
    at: float,
    width: float,
    hatched: bool = False,
) -> go.Bar:
    colours = [theme.scenario_colour(scenario) for scenario in values.index]
    hatch = {"shape": "/", "size": 5, "solidity": 0.45, "bgcolor": theme.PAPER, "fgcolor": colours}
    whiskers = None
    if margin is not None:
        lengths = margin.loc[values.index, values.name] * unit.factor
        whiskers = {"array": lengths.tolist(), "color": theme.INK, "thickness": 1.5, "width": 4}
    return go.Bar(
        error_x=whiskers,
        opacity=1 if margin is None else 0.6,
        name=name,
        orientation="h",
        x=(values * unit.factor).tolist(),
        y=[row + at for row in range(len(values))],
        width=width,
        marker={
            "color": colours,
            "line": {"color": colours, "width": 1},
            "pattern": hatch if hatched else None,
        },
        hovertext=[
            f"{label}<br>{name}: <b>{unit.amount(value)}</b>"
            for label, value in zip(_labels(values.index), values, strict=True)
        ],
        hoverinfo="text",
    )


def _marks(rows: pd.DataFrame, marks: Mapping[str, float], unit: Unit, at: float) -> list[go.Scatter]:
    if not marks:
        return []
    return [
        go.Scatter(
            name="The paper's",
            mode="markers",
            x=[value * unit.factor for value in marks.values()],
            y=[rows.index.get_loc(name) + at for name in marks],
            marker=_MARK,
            hovertext=[f"Published in the paper: <b>{unit.amount(value)}</b>" for value in marks.values()],
            hoverinfo="text",
        )
    ]


def _figure(
    traces: list, rows: pd.DataFrame, values: list[str], extent: list[float], unit: Unit, title: str
) -> go.Figure:
    """Each bar has its name and value on a line above it, which stays legible at any width."""
    low, high = min(0, *extent) * unit.factor, max(0, *extent) * unit.factor
    pad = (high - low) * 0.03 or 1
    line = {"xref": "paper", "yanchor": "bottom", "showarrow": False, "bgcolor": theme.PAPER, "borderpad": 1}
    annotations = [
        {**line, "x": x, "xanchor": side, "y": row - 0.18, "text": text}
        for row, texts in enumerate(zip(_labels(rows.index), values, strict=True))
        for x, side, text in zip((0, 1), ("left", "right"), texts, strict=True)
    ]
    depth = max(bar.y[0] + bar.width / 2 for bar in traces if isinstance(bar, go.Bar)) + 0.03
    ink = {"color": theme.INK, "width": 1}
    bases = [
        {"type": "line", "x0": 0, "x1": 0, "y0": row - 0.18, "y1": row + depth, "line": ink}
        for row in range(len(rows))
    ]
    return theme.figure(
        traces,
        barmode="overlay",
        showlegend=False,
        annotations=annotations,
        shapes=bases,
        margin={"l": 0, "r": 0, "t": 4, "b": 46},
        xaxis={"range": [low - pad, high + pad], "title": f"{title} ({unit.name})", "zeroline": False},
        yaxis={"range": [len(rows) - 0.55, -0.55], "visible": False},
    )
