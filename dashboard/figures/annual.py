"""The annual bars: each scenario's saving and change in losses, against the reference."""

from __future__ import annotations

import math
from collections.abc import Mapping
from dataclasses import replace
from typing import Any

import numpy as np
import pandas as pd

from dashboard.figures import theme
from dashboard.figures.bars import bar_marker
from dashboard.figures.canvas import Canvas
from dashboard.figures.theme import Figure, axis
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


def savings_figure(savings: Mapping[str, Saving], margin: pd.DataFrame | None = None) -> Figure:
    """The balanced savings. Whiskers span all else that was tried, or with a `margin` an estimate's."""
    unit = saving_words.unit_of(*savings.values())
    values = pd.Series({name: each.balanced for name, each in savings.items()}, name="balanced_saving_meur")
    labels = [_large(brief(value, unit)) for value in values]
    if unit.name == "k€" and "M€" in saving_words.rounded(values.abs().max()):  # the headline's unit
        unit = euros(1)
        labels = [_large(unit.amount(value)) for value in values]
    canvas, extent = Canvas(), _ends(values.to_frame(), margin)
    bars = _bars(canvas, "Saving", values, unit, margin)
    if margin is not None:  # as the headline gives it
        spans = map(saving_words.interval, values, margin.loc[values.index, values.name].fillna(0))
        labels = [_large(span if " to " in span else f"≈ {span}") for span in spans]
        return _figure(canvas, values.index, labels, extent, unit, "Saving")
    for row, saving in enumerate(savings.values()):
        bars["hovertext"][row] += _otherwise(saving, unit)
    if has_whiskers(savings):
        low, high = np.array([saving_words.extent(each) for each in savings.values()]).T
        above, below = (((x * unit.factor).clip(lower=0)).tolist() for x in (high - values, values - low))
        bars["error_x"] = _WHISKER | {"array": above, "arrayminus": below}
        extent = [*low, *high]
    return _figure(canvas, values.index, labels, extent, unit, "Saving")


def _otherwise(saving: Saving, unit: Unit) -> str:
    others = {how.phrase: other.balanced for how, other in saving_words.telling(saving).items()}
    others["with the losses at the market’s prices"] = saving.settled
    return "".join(f"<br>{unit.amount(value)} {words}" for words, value in others.items())


def market_figure(table: pd.DataFrame, published: Mapping[str, Published]) -> Figure:
    """The market saving, which is the measure that the paper reports."""
    canvas, savings, unit = Canvas(), table["saving_meur"].iloc[1:], euros(table["saving_meur"])
    marks = {name: figures.saving_meur for name, figures in published.items()}
    bars = _bars(canvas, "Market saving", savings, unit, None)
    bars["marker"] = bar_marker(bars["marker"]["color"], hatched=True)
    labels = _marked(canvas, savings, marks, unit) if marks else [_large(brief(x, unit)) for x in savings]
    return _figure(canvas, savings.index, labels, [*savings, *marks.values()], unit, "Market saving")


def loss_figure(
    table: pd.DataFrame, kind: str, published: Mapping[str, Published], margin: pd.DataFrame | None = None
) -> Figure:
    """The change in physical losses on lines of `kind`, "hvdc" or "ac". Both kinds share one scale."""
    canvas, rows, unit = Canvas(), table.iloc[1:], energy_unit(table)
    changes = rows[f"{kind}_change_gwh"]
    errors = changes * 0 if margin is None else margin[changes.name].fillna(0)
    labels = [_large(brief(value, unit, errors[name], signed=True)) for name, value in changes.items()]
    _bars(canvas, "Change in losses", changes, unit, margin)
    theirs = {name: {"hvdc": each.hvdc_loss_gwh, "ac": each.ac_loss_gwh} for name, each in published.items()}
    if marks := {name: value for name, each in theirs.items() if (value := each[kind]) is not None}:
        labels = _marked(canvas, changes, marks, unit, signed=True)
    extent = _ends(rows[["hvdc_change_gwh", "ac_change_gwh"]], margin)
    extent += [value for each in theirs.values() for value in each.values() if value is not None]
    return _figure(canvas, rows.index, labels, extent, unit, f"Change in {kind.upper()} losses")


def _ends(values: pd.DataFrame, margin: pd.DataFrame | None) -> list[float]:
    """How far the bars reach, with their whiskers."""
    reach = 0 if margin is None else margin.loc[values.index, values.columns].fillna(0)
    return [*(values - reach).to_numpy().flat, *(values + reach).to_numpy().flat]


def _large(text: str) -> str:
    return f'<span style="font-size:24px"><b>{text}</b></span>'


def _name(scenario: str) -> str:
    return theme.plain(theme.scenario_label(scenario))


def _bars(
    canvas: Canvas, name: str, values: pd.Series, unit: Unit, margin: pd.DataFrame | None
) -> dict[str, Any]:
    """Gives their trace. With a `margin` they are estimates."""
    marker = bar_marker([theme.scenario_colour(scenario) for scenario in values.index])
    style: dict[str, Any] = {"type": "bar", "orientation": "h", "name": name, "width": 0.4, "marker": marker}
    if margin is not None:
        lengths = margin.loc[values.index, values.name] * unit.factor
        style |= {"opacity": 0.6, "error_x": _WHISKER | {"array": lengths.tolist()}}
        name += ", estimated"
    hovers = [f"{_name(scenario)}<br>{name}: <b>{unit.amount(x)}</b>" for scenario, x in values.items()]
    canvas.trace(values * unit.factor, range(len(values)), hovertext=hovers, **style)
    return canvas.data[-1]


def _marked(
    canvas: Canvas, values: pd.Series, marks: Mapping[str, float], unit: Unit, signed: bool = False
) -> list[str]:
    """Draws the paper's `marks`. Gives labels that keep every digit, since the difference is the point."""
    x, y = [value * unit.factor for value in marks.values()], values.index.get_indexer(list(marks))
    hovers = [f"Published in the paper: <b>{unit.amount(value)}</b>" for value in marks.values()]
    canvas.trace(x, y, name="The paper's", mode="markers", marker=_MARK, hovertext=hovers)
    aside = f'<span style="color:{theme.MUTED};font-size:13px">◆ paper {{}}</span>\N{EN SPACE}'
    return [
        (aside.format(unit.number(marks[name], signed=signed)) if name in marks else "")
        + f"<b>{unit.number(value, signed=signed)}</b>"
        for name, value in values.items()
    ]


def _figure(
    canvas: Canvas, scenarios: pd.Index, labels: list[str], extent: list[float], unit: Unit, title: str
) -> Figure:
    """Each bar has its name and value on a line above it, which stays legible at any width."""
    low, high = min(0, *extent) * unit.factor, max(0, *extent) * unit.factor
    pad = (high - low) * 0.03 or 1
    if whiskers := canvas.data[0].get("error_x"):
        lengths = np.add(whiskers["array"], whiskers.get("arrayminus", whiskers["array"]))
        if any(0.1 * pad < length < 2 * pad for length in lengths):
            whiskers["width"] = 0  # with caps, so short a whisker would read as the letter H
    style: dict[str, Any] = {"xref": "paper", "gap": 0, "bgcolor": theme.PAPER, "font": {"size": 18}}
    for row, (scenario, label) in enumerate(zip(scenarios, labels, strict=True)):
        canvas.label(0, row - 0.23, _name(scenario), at="above right", **style)
        canvas.label(1, row - 0.23, label, at="above left", **style)
        canvas.limit(0, theme.INK, 1, "solid", yref="y", y0=row - 0.25, y1=row + 0.25)
    return canvas.figure(
        margin={"l": 0, "r": 0, "t": 4, "b": 46},
        xaxis=axis(f"{title} ({unit.name})", range=[low - pad, high + pad], zeroline=False),
        yaxis={"range": [len(scenarios) - 0.65, -0.68], "visible": False},
    )
