"""The cleared sandbox in words and tables."""

from __future__ import annotations

from typing import Any

from dash import html

from dashboard.components import Column, table, term
from dashboard.figures.map.reading import SMALLEST_MW
from dashboard.figures.theme import number, scenario_label
from model.case.scenario import Coupling, Scenario
from model.results.results import Results
from model.teaching.bids import bids_in
from model.words import few


def rule(results: Results, *, coupling: bool = False) -> str:
    """The scenario. ATC is named only if `coupling` asks for it."""
    flow_based = results.settings.coupling is Coupling.FLOW_BASED
    return scenario_label(results.settings.scenario) + (", flow-based" if flow_based else ", ATC" * coupling)


def spent(results: Results, measure: str) -> float:
    """A measure of cost, without the worth of the bids that the model takes off it."""
    return getattr(results, measure).item() + results.bid.to_numpy().sum()


def subtitle(results: Results) -> list[Any]:
    return [f"{rule(results)}. ", *_cause(results)]


def _cause(results: Results) -> list[Any]:
    """Why the prices are what they are."""
    shed, binding, congested = (
        results.shed.iloc[0],
        results.congested.iloc[0],
        term("congestion", "congested"),
    )
    if short := shed.index[shed >= SMALLEST_MW].tolist():
        return [f"Supply falls short in {few(short, 'zone')}, so load is ", term("shedding", "shed"), "."]
    if full := [line for line, binds in binding.items() if binds]:
        return [f"{few(full, 'line')} {'are' if full[1:] else 'is'} ", congested, ", so prices can part."]
    if binding.empty:
        return []
    prices, used = results.price.iloc[0].round(2), results.lines[results.lines["flow"].abs() >= SMALLEST_MW]
    apart = (used["from"].map(prices) != used["to"].map(prices)).any()
    paying = apart and results.settings.scenario != Scenario()
    return ["No line is ", congested, ", but prices part to pay for losses" * int(paying), "."]


def costs(results: Results) -> list[Any]:
    ends = sorted(spent(results, name) for name in ("settled_cost", "balanced_cost"))
    cost = " to ".join(dict.fromkeys(map(number, ends)))
    parts: list[Any] = ["The hour ", term("settled cost", "costs"), f" {cost} €"]
    if lines := len(results.case.market_lines):
        counted = len(results.counted)
        paid = "all losses" if counted == lines else f"the losses of {counted} of {lines} lines"
        loss, rent = results.physical_loss.iloc[0].sum(), results.rent.iloc[0].sum()
        parts.append(f" with {paid} paid. The lines lose {number(loss, 1)} MW and earn {number(rent)} € of ")
        parts.append(term("rent"))
    if results.case.kind.has_bids:
        bought, worth = results.bought.to_numpy().sum(), results.bid.to_numpy().sum()
        parts += [
            ". The ",
            term("bid", "bids"),
            f" get {number(bought)} MW, worth {number(worth)} € to their buyers",
        ]
    return [*parts, "."]


def lines(results: Results) -> html.Figure | None:
    if not results.case.market_lines:
        return None
    frame = results.lines
    forward = frame["flow"] >= 0
    way = frame["from"].where(forward, frame["to"]) + " → " + frame["to"].where(forward, frame["from"])
    frame = frame.assign(way=way.where(frame["flow"].abs() > 0.005, "Idle"), flow=frame["flow"].abs())
    columns = [
        Column("line", "Line"),
        Column("way", "Direction"),
        Column("flow", "Flow", "MW", 1),
        Column("physical_loss", "True loss", "MW", 2),
        Column("market_loss", "Loss bought", "MW", 2),
        Column("rent", "Rent", "€"),
    ]
    return table("sandbox-flows", "What each line carries, loses and earns", None, frame, columns)


def beside_rows(results: Results) -> dict[str, list[str]]:
    """What stands at the end of each row that was typed: a zone's price, and the MW of an offer or bid."""
    case, output = results.case, results.dispatch(0)
    return {
        "zones": [number(results.price[zone].iloc[0], 2) for zone in case.zones.index],
        "offers": [number(output[name]) for name in case.generators.index],
        "bids": [number(mw) for mw in bids_in(results)["accepted"]],
    }
