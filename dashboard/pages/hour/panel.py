"""The side panel while nothing is chosen: the hour's figures, and the lists of prices, flows and limits."""

from __future__ import annotations

from functools import cache, lru_cache
from typing import Any

import numpy as np
import pandas as pd
from dash import html

from dashboard.components import Column, sets, term
from dashboard.components.blocks import table_markup
from dashboard.components.markup import markup
from dashboard.figures.map import MapPicture
from dashboard.figures.map.reading import Reading, Transfer, megawatts
from dashboard.figures.theme import number
from model.case.kinds import SETTLED_COST
from model.explain.lines import STATE_WORDS, State


def figures(reading: Reading) -> html.Dl:
    results, hours = reading.results, reading.case.step_hours
    period = "the hour" if hours == 1 else f"{hours * 60:g} minutes"

    def figure(label: Any, value: str) -> html.Div:
        return html.Div([html.Dt(label), html.Dd(value)])

    def loss(kind: str) -> html.Div:
        losses = reading["physical_loss"].items()
        megawatt = sum(mw for line, mw in losses if reading.lines[line].kind == kind.lower())
        return figure([term(kind), " loss"], f"{number(megawatt, 1)} MW")

    cost, settled = (each.iloc[reading.position] for each in (results.cost, results.settled_cost))
    measure = reading.case.kind.cost
    cells = [
        figure(term(measure.term, measure.label), f"{number(measure.sign * settled)} €"),
        loss("HVDC"),
        loss("AC"),
    ]
    if measure is SETTLED_COST:
        cells.insert(0, figure(term("market cost", f"Cost of {period}"), f"{number(cost)} €"))
    return html.Dl(cells, className="hour-figures")


def prices(picture: MapPicture) -> str:
    """Dearest first, with bars from zero in the map's colours."""
    values = {zone: shown.value for zone, shown in picture.zones.items()}
    low, high = np.nanmin([0, *values.values()]), np.nanmax([0, *values.values()])

    def row(zone: str, price: float) -> str:
        if np.isnan(price):
            return f"<tr><th scope=row>{_button(zone)}<td class=number>–"
        start, end = (100 * (edge - low) / (high - low or 1) for edge in sorted((0, price)))
        fill = f"#0000 {start:.1f}%,{picture.colours.colour(price)} 0 {end:.1f}%,#0000 0"
        bar = f'<div class="hour-bar" style="background-image:linear-gradient(90deg,{fill})">'
        cell = f"<td class=number data-number={float(price)!r}>{bar}{number(price, 2)}</div>"
        return f"<tr><th scope=row>{_button(zone)}{cell}"

    # Written as text, since this is drawn at every step and components would take a quarter of its time.
    dearest = sorted(values, key=lambda zone: -np.nan_to_num(round(values[zone], 2), nan=-np.inf))
    return _price_heading() + "".join(row(zone, values[zone]) for zone in dearest)


@cache
def _price_heading() -> str:
    empty = pd.DataFrame({"zone": pd.Series(dtype=str), "price": pd.Series(dtype=float)})
    return table_markup(empty, [_chooser("zone"), Column("price", "Price, €/MWh")])


@lru_cache(maxsize=1000)
def _button(zone: str) -> str:
    return markup(_chooser("zone").cell(zone))


def flows(reading: Reading) -> str:
    """Each line in the direction of its flow, with the capacity in that direction."""

    def row(line: str, each: Transfer) -> tuple[Any, ...]:
        way = f"{each.source} {'→' if each.flow else '–'} {each.sink}"
        return line, way, abs(each.flow), np.nan if each.capacity is None else each.capacity, each.state

    def state(value: State) -> html.Span:
        return html.Span(value, className=value, title=STATE_WORDS[value])

    columns = [
        _chooser("line"),
        Column("way", "Direction"),
        Column("flow", "MW", show=megawatts),
        Column("most", "Capacity", show=megawatts),
        Column("state", "State", show=state),
    ]
    return table_markup([row(*pair) for pair in reading.transfers.items()], columns)


def limits(reading: Reading) -> str:
    """Those that bind come first."""
    rows = [
        (each.name, each.value, each.max, each.shadow_price * each.binds) for each in reading.limits.values()
    ]

    def shadow_price(price: float) -> Any:
        return html.Span(number(price, 2), className="congested") if price else "0"

    columns = [
        _chooser("limit"),
        Column("value", "MW", show=megawatts),
        Column("max", "Max", show=megawatts),
        Column("shadow_price", "Shadow price, €/MWh", show=shadow_price),
    ]
    return table_markup(rows, columns)


def _chooser(kind: str) -> Column:
    return Column(kind, kind.title(), show=lambda name: html.Button(name, title=name, **sets(**{kind: name})))
