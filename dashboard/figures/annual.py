"""The annual bars: each scenario's saving and change in losses, against the reference."""

from __future__ import annotations

import math
from collections.abc import Mapping
from dataclasses import replace

import numpy as np
import pandas as pd
import plotly.graph_objects as go

from dashboard.figures import theme
from model.explain import saving_words
from model.results.paper import Published
from model.results.savings import Saving
from model.words import Unit as Unit
from model.words import energy, euros

_MARK = {"symbol": "diamond", "size": 12, "color": theme.INK, "line": {"color": theme.PAPER, "width": 1.5}}

_WHISKER = {"color": theme.INK, "thickness": 2, "width": 6}


def money_unit(table: pd.DataFrame) -> Unit:
    return euros(table[["settled_saving_meur", "balanced_saving_meur"]].to_numpy())


def energy_unit(table: pd.DataFrame) -> Unit:
    return energy(table[["hvdc_change_gwh", "ac_change_gwh"]].to_numpy())


def brief(value: float, unit: Unit, error: float = 0.0, *, signed: bool = False) -> str:
    """For a label that is read from afar: `234 GWh`, `5.1 M€` or `0.3 M€`, and no finer than its `error`."""
    size = abs(value) * unit.factor
    digits = min(unit.digits, 0 if size >= 9.95 else 1 if size >= 0.095 else 2)
    if error > 0:
        digits = min(digits, -math.floor(math.log10(error * unit.factor)))
    shown = replace(unit, digits=max(digits, 0))
    words = shown.number(round(value * unit.factor, digits) / unit.factor, signed=signed)
    return f"{'≈ ' * bool(error > 0)}{words}\N{NO-BREAK SPACE}{unit.name}"


def has_whiskers(savings: Mapping[str, Saving]) -> bool:
    """Whether any would be long enough to see."""
    ends = np.array([saving_words.extent(each) for each in savings.values()])
    return bool(np.ptp(ends, axis=1).max() > 0.02 * np.abs(ends).max())


def savings_figure(savings: Mapping[str, Saving], margin: pd.DataFrame | None = None) -> go.Figure:
    """The balanced savings. Whiskers span all else that was tried, or with a `margin` an estimate's."""
    unit = saving_words.unit_of(*savings.values())
    values = pd.Series({name: each.balanced for name, each in savings.items()}, name="balanced_saving_meur")
    labels = _values(values, unit)
    if unit.name == "k€" and "M€" in saving_words.rounded(values.abs().max()):  # the headline's unit
        unit = euros(1)
        labels = [_large(unit.amount(value)) for value in values]
    bars, extent = _bars("Saving", values, margin, unit), _ends(values.to_frame(), margin)
    if margin is None:
        bars.hovertext = [
            "<br>".join([words, *_otherwise(each, unit)])
            for words, each in zip(bars.hovertext, savings.values(), strict=True)
        ]
    if margin is None and has_whiskers(savings):
        low, high = np.array([saving_words.extent(each) for each in savings.values()]).T
        above, below = (((x * unit.factor).clip(lower=0)).tolist() for x in (high - values, values - low))
        bars.error_x = _WHISKER | {"array": above, "arrayminus": below}
        extent = [*low, *high]
    if margin is not None:  # as the headline gives it
        spans = map(saving_words.interval, values, margin.loc[values.index, values.name].fillna(0))
        labels = [_large(span if " to " in span else f"≈ {span}") for span in spans]
    return _figure([bars], values.to_frame(), labels, extent, unit, "Saving")


def _otherwise(saving: Saving, unit: Unit) -> list[str]:
    others = {how.phrase: other.balanced for how, other in saving_words.telling(saving).items()}
    others["with the losses at the market’s prices"] = saving.settled
    return [f"{unit.amount(value)} {words}" for words, value in others.items()]


def market_figure(table: pd.DataFrame, published: Mapping[str, Published]) -> go.Figure:
    """The market saving, which is the measure that the paper reports."""
    rows, unit = table.iloc[1:], euros(table["saving_meur"])
    marks = {name: figures.saving_meur for name, figures in published.items()}
    values = _values(rows["saving_meur"], unit, marks=marks)
    traces = [
        _bars("Market saving", rows["saving_meur"], None, unit, hatched=True),
        *_marks(rows, marks, unit),
    ]
    return _figure(traces, rows, values, [*rows["saving_meur"], *marks.values()], unit, "Market saving")


def loss_figure(
    table: pd.DataFrame, kind: str, published: Mapping[str, Published], margin: pd.DataFrame | None = None
) -> go.Figure:
    """The change in physical losses on lines of `kind`, "hvdc" or "ac". Both kinds share one scale."""
    rows, unit = table.iloc[1:], energy_unit(table)
    changes = rows[f"{kind}_change_gwh"]
    theirs = {name: {"hvdc": each.hvdc_loss_gwh, "ac": each.ac_loss_gwh} for name, each in published.items()}
    marks = {name: value for name, each in theirs.items() if (value := each[kind]) is not None}
    values = _values(changes, unit, margin, marks, signed=True)
    traces = [_bars("Change in losses", changes, margin, unit), *_marks(rows, marks, unit)]
    extent = _ends(rows[["hvdc_change_gwh", "ac_change_gwh"]], margin)
    extent += [value for each in theirs.values() for value in each.values() if value is not None]
    return _figure(traces, rows, values, extent, unit, f"Change in {kind.upper()} losses")


def _ends(values: pd.DataFrame, margin: pd.DataFrame | None) -> list[float]:
    """How far the bars reach, with their whiskers."""
    reach = 0 if margin is None else margin.loc[values.index, values.columns].fillna(0)
    return [*(values - reach).to_numpy().flat, *(values + reach).to_numpy().flat]


def _values(
    values: pd.Series,
    unit: Unit,
    margin: pd.DataFrame | None = None,
    marks: Mapping[str, float] | None = None,
    signed: bool = False,
) -> list[str]:
    """Beside the paper's `marks` they keep every digit, since the difference is the point."""
    if marks:
        aside = f'<span style="color:{theme.MUTED};font-size:13px">◆ paper {{}}</span>\N{EN SPACE}'
        return [
            (aside.format(unit.number(marks[name], signed=signed)) if name in marks else "")
            + f"<b>{unit.number(value, signed=signed)}</b>"
            for name, value in values.items()
        ]
    errors = values * 0 if margin is None else margin[values.name].fillna(0)
    return [_large(brief(value, unit, errors[name], signed=signed)) for name, value in values.items()]


def _large(text: str) -> str:
    return f'<span style="font-size:24px"><b>{text}</b></span>'


def _labels(names: pd.Index) -> list[str]:
    return [theme.plain(theme.scenario_label(name)) for name in names]


def _bars(
    name: str, values: pd.Series, margin: pd.DataFrame | None, unit: Unit, hatched: bool = False
) -> go.Bar:
    colours = [theme.scenario_colour(scenario) for scenario in values.index]
    hatch = {"shape": "/", "size": 5, "solidity": 0.45, "bgcolor": theme.PAPER, "fgcolor": colours}
    whiskers = None
    if margin is not None:
        lengths = margin.loc[values.index, values.name] * unit.factor
        whiskers = _WHISKER | {"array": lengths.tolist()}
    return go.Bar(
        error_x=whiskers,
        opacity=1 if margin is None else 0.6,
        name=name,
        orientation="h",
        x=(values * unit.factor).tolist(),
        y=list(range(len(values))),
        width=0.4,
        marker={
            "color": colours,
            "line": {"color": colours, "width": 1},
            "pattern": hatch if hatched else None,
        },
        hovertext=[
            f"{label}<br>{name}{'' if margin is None else ', estimated'}: <b>{unit.amount(value)}</b>"
            for label, value in zip(_labels(values.index), values, strict=True)
        ],
        hoverinfo="text",
    )


def _marks(rows: pd.DataFrame, marks: Mapping[str, float], unit: Unit) -> list[go.Scatter]:
    if not marks:
        return []
    return [
        go.Scatter(
            name="The paper's",
            mode="markers",
            x=[value * unit.factor for value in marks.values()],
            y=[rows.index.get_loc(name) for name in marks],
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
        {**line, "x": x, "xanchor": side, "y": row - 0.23, "text": text, "font": {"size": 18}}
        for row, texts in enumerate(zip(_labels(rows.index), values, strict=True))
        for x, side, text in zip((0, 1), ("left", "right"), texts, strict=True)
    ]
    stroke = {"color": theme.INK, "width": 1}
    bases = [
        {"type": "line", "x0": 0, "x1": 0, "y0": row - 0.25, "y1": row + 0.25, "line": stroke}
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
        yaxis={"range": [len(rows) - 0.65, -0.68], "visible": False},
    )
