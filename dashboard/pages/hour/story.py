"""The hour in sentences, all from its numbers."""

from __future__ import annotations

import math
from typing import Any

from dash import html

from dashboard.components import term
from dashboard.figures.map.nordic import known_zones
from dashboard.figures.map.reading import SMALLEST_MW, Reading, megawatts
from dashboard.figures.theme import number, scenario_label
from dashboard.pages.hour import effect
from model.case.case import Case
from model.case.scenario import Coupling
from model.case.unexpected_lines import unexpected_lines
from model.explain.factor_effect import FactorEffect
from model.explain.grid import Grid
from model.explain.lines import State
from model.explain.zone_words import below_the_floor, price_headline
from model.words import count, few, listed

_MOST_LIMITS = 3


def headline(reading: Reading, change: FactorEffect | None = None) -> str:
    if shed := _amounts(reading, "shed"):
        where = few(list(shed), "zone")
        return f"Supply falls short: {megawatts(sum(shed.values()))} MW of load is shed in {where}"
    if all(map(math.isnan, reading["price"].values())):
        return "No price was observed in this step, so the replay leaves it out"
    return effect.headline(reading, change) if change else price_headline(reading["price"])


def subtitle(reading: Reading, change: FactorEffect | None = None) -> list[Any]:
    point = effect.consequences(reading, change) if change else effect.losses(reading)
    if change and _amounts(reading, "shed"):  # which has the headline
        point = f"{effect.headline(reading, change)}. "
    return [html.Span(point, className="hour-point"), *_circumstances(reading)]


def _circumstances(reading: Reading) -> list[Any]:
    results = reading.results
    time = results.case.local_times[results.rows[reading.position]]
    when = f"{time:%A} {time.day} {time:%B %Y, %H:%M %Z}"
    parts: list[Any] = [f"{when}. {scenario_label(results.settings.scenario)}."]
    states = [transfer.state for transfer in reading.transfers.values() if transfer.capacity is not None]
    full = states.count(State.CONGESTED)
    if len(states) == 1:
        parts += [" The line is " if full else " The line is not ", term("congestion", "congested"), "."]
    elif states:
        share = f" {full or 'None'}\N{NO-BREAK SPACE}of the market’s {len(states)} lines "
        parts += [share + ("are " if full > 1 else "is "), term("congestion", "congested"), "."]
    if reading.limits:
        binding = len(reading.binding_limits)
        verb = " bind." if binding > 1 else " binds."
        parts += [f" {binding or 'No'}\N{NO-BREAK SPACE}", term("limit", "limit" + "s" * (binding > 1)), verb]
    return parts


def remarks(reading: Reading) -> list[str]:
    """Whatever makes this hour unusual."""
    results, sentences = reading.results, []
    if shed := _amounts(reading, "shed"):
        cap = number(results.case.price_cap)
        sentences.append(f"Load is shed at the price cap of {cap} €/MWh: {_listed(shed)}.")
    if curtailed := _amounts(reading, "curtailed"):
        sentences.append(f"Wind and solar power that nobody can use is curtailed: {_listed(curtailed)}.")
    sentences += below_the_floor(reading["price"], results.case.price_floor)
    absent = [zone for zone, price in reading["price"].items() if math.isnan(price)]
    if lacking := absent or [name for name, each in reading.transfers.items() if each.state is State.ABSENT]:
        sentences.append(
            f"Left out here, with no observed {'price' if absent else 'flow'}: {listed(lacking)}."
        )
    if results.method.iloc[reading.position] == "milp":
        sentences.append(
            "This hour was solved with binary variables. Without them the market could waste power "
            "as made-up line losses, which pays when prices are at or below zero."
        )
    if (gap := results.gap.iloc[reading.position]) > 0:
        sentences.append(f"The solver ran out of time. The cost may be {gap * 100:.2g}% above the least.")
    if results.settings.coupling is Coupling.FLOW_BASED:
        binding = [line for line in Grid(reading).lines if reading["shadow_price"][line]]
        named = (
            f"{listed(binding)} {'binds' if len(binding) == 1 else 'bind'}" if binding else "no AC line binds"
        )
        sentences.append(f"On the flow-based grid, {named}.")
    return [
        *sentences,
        *_binding_limits(reading),
        *unexpected_lines(results.case, results.settings.coupling),
    ]


def _binding_limits(reading: Reading) -> list[str]:
    """The dearest ones. The list of limits has them all."""
    binding = reading.binding_limits
    named = binding if len(binding) <= _MOST_LIMITS else binding[: _MOST_LIMITS - 1]
    sentences = [
        f"The limit “{each.name}” binds at {megawatts(each.value)} MW, "
        f"with a shadow price of {number(each.shadow_price, 2)} €/MWh."
        for each in named
    ]
    if more := len(binding) - len(named):
        sentences.append(f"The list of limits has {count(more, 'other')} that bind.")
    return sentences


def note(case: Case) -> str:
    text = "Click a zone or a line to have it explained. The arrow keys step in time, with Shift by a day."
    if known_zones(case):
        text += (
            " The map enlarges the south and leaves out Britain, and arrows are not the lines’ true routes."
            " Outlines: entsoe-py, NVE and Natural Earth."
        )
    return text


def _amounts(reading: Reading, table: str) -> dict[str, float]:
    return {zone: mw for zone, mw in reading[table].items() if mw >= SMALLEST_MW}


def _listed(amounts: dict[str, float]) -> str:
    return ", ".join(f"{megawatts(mw)} MW in {zone}" for zone, mw in amounts.items())
