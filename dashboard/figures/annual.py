"""The annual bars: each scenario's saving and change in losses, against the reference."""

from __future__ import annotations

from collections.abc import Mapping

import numpy as np
import pandas as pd
import plotly.graph_objects as go
from numpy.typing import ArrayLike

from dashboard.figures import theme
from model.explain import saving_words
from model.results.paper import Published
from model.results.savings import Saving
from model.words import Unit as Unit
from model.words import euros as euros

_MARK = {"symbol": "diamond", "size": 12, "color": theme.INK, "line": {"color": theme.PAPER, "width": 1.5}}

# Under a bar: its words, and the two ends of the whisker that they name.
Footnote = tuple[str, float, float]


def energy(gwh: ArrayLike) -> Unit:
    return Unit("GWh", 1, 1) if np.abs(np.asarray(gwh)).max(initial=0) >= 5 else Unit("MWh", 1e3, 1)


def money_unit(table: pd.DataFrame) -> Unit:
    return euros(table[["settled_saving_meur", "balanced_saving_meur"]].to_numpy())


def energy_unit(table: pd.DataFrame) -> Unit:
    return energy(table[["hvdc_change_gwh", "ac_change_gwh"]].to_numpy())


def savings_figure(
    savings: Mapping[str, Saving],
    unit: Unit,
    footnotes: Mapping[str, Footnote] | None = None,
    margin: pd.DataFrame | None = None,
) -> go.Figure:
    """Solid as far as both measures agree, and pale up to the further one. A `margin` is an estimate's."""
    rows = pd.DataFrame([(each.low, each.high) for each in savings.values()], list(savings), ["low", "high"])
    low, high, footnotes = rows["low"], rows["high"], footnotes or {}
    sure = (low.clip(lower=0) + high.clip(upper=0)).rename("settled_saving_meur")
    amounts = [saving_words.amount(each, unit, named=False) for each in savings.values()]
    values = [
        f"<b>{text}</b>{_give_or_take(margin, name, sure.name, unit)}"
        for name, text in zip(savings, amounts, strict=True)
    ]
    hovers = [
        f"{label}<br>Settled: <b>{unit.amount(each.settled)}</b>"
        f"<br>Balanced: <b>{unit.amount(each.balanced)}</b>"
        for label, each in zip(_labels(rows.index), savings.values(), strict=True)
    ]
    traces: list[go.Bar | go.Scatter] = [
        _bars("Range", high - low, None, unit).update(
            base=(low * unit.factor).tolist(), opacity=0.35, hovertext=hovers
        ),
        _bars("Saving", sure, margin, unit).update(hovertext=hovers),
    ]
    extent = [*low, *high, *_ends(sure.to_frame(), margin)]
    extent += [end for _, *ends in footnotes.values() for end in ends]
    places = {name: rows.index.get_loc(name) for name in footnotes}
    if footnotes:
        traces.append(
            go.Scatter(
                name="Under other assumptions",
                mode="lines+markers",
                x=[
                    x
                    for _, start, end in footnotes.values()
                    for x in (start * unit.factor, end * unit.factor, None)
                ],
                y=[y for row in places.values() for y in (row, row, None)],
                line={"color": theme.INK, "width": 1.5},
                marker={"symbol": "line-ns", "size": 9, "line": {"color": theme.INK, "width": 1.5}},
                hoverinfo="skip",
            )
        )
    figure = _figure(traces, rows, values, extent, unit, "Saving")
    for name, (words, *_) in footnotes.items():
        place = {"xref": "paper", "x": 1, "xanchor": "right", "y": places[name] + 0.15, "yanchor": "top"}
        figure.add_annotation(text=_aside(words).rstrip(), showarrow=False, borderpad=0, **place)
    return figure


def market_figure(table: pd.DataFrame, published: Mapping[str, Published]) -> go.Figure:
    """The market saving, which is the measure that the paper reports."""
    rows, unit = table.iloc[1:], euros(table["saving_meur"])
    marks = {name: figures.saving_meur for name, figures in published.items()}
    values = [
        (_aside(f"◆ paper {unit.number(marks[name])}") if name in marks else "")
        + f"<b>{unit.number(saving)}</b>"
        for name, saving in rows["saving_meur"].items()
    ]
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
    values = [
        (_aside(f"◆ paper {unit.number(marks[name], signed=True)}") if name in marks else "")
        + f"<b>{unit.number(change, signed=True)}</b>"
        + _give_or_take(margin, name, changes.name, unit)
        for name, change in changes.items()
    ]
    traces = [_bars("Change in losses", changes, margin, unit), *_marks(rows, marks, unit)]
    extent = _ends(rows[["hvdc_change_gwh", "ac_change_gwh"]], margin)
    extent += [value for each in theirs.values() for value in each.values() if value is not None]
    return _figure(traces, rows, values, extent, unit, f"Change in {kind.upper()} losses")


def monthly_savings(savings: pd.DataFrame, unit: Unit) -> go.Figure:
    """`savings` is in M€, with months down and scenarios across."""
    months = pd.to_datetime(savings.index)
    names = months.strftime("%b" if months.year.nunique() == 1 else "%b %Y").tolist()
    bars = [
        go.Bar(
            name=theme.plain(theme.scenario_label(str(scenario))),
            x=names,
            y=(values * unit.factor).tolist(),
            marker={"color": theme.scenario_colour(str(scenario))},
            hovertemplate=f"%{{x}}: <b>%{{y:,.{unit.digits + 1}f}} {unit.name}</b>",
        )
        for scenario, values in savings.items()
    ]
    return theme.figure(bars, showlegend=True, bargap=0.3, yaxis={"title": f"Saving ({unit.name})"})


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
    name: str, values: pd.Series, margin: pd.DataFrame | None, unit: Unit, hatched: bool = False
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
        y=list(range(len(values))),
        width=0.3,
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
        {**line, "x": x, "xanchor": side, "y": row - 0.18, "text": text}
        for row, texts in enumerate(zip(_labels(rows.index), values, strict=True))
        for x, side, text in zip((0, 1), ("left", "right"), texts, strict=True)
    ]
    stroke = {"color": theme.INK, "width": 1}
    bases = [
        {"type": "line", "x0": 0, "x1": 0, "y0": row - 0.18, "y1": row + 0.18, "line": stroke}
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
        yaxis={"range": [len(rows) - 0.5, -0.55], "visible": False},
    )
