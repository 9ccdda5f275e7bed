"""The sandbox's market under two rules, A and B."""

from __future__ import annotations

from typing import Any

import pandas as pd
from dash import html

from dashboard.components import Column, notice, ranges, table, term
from dashboard.figures.theme import number
from dashboard.pages.sandbox.outcome import rule, spent
from model.explain.saving_words import about, direction
from model.results import comparison
from model.results.results import Results
from model.results.savings import Saving
from model.teaching.lessons.quantities import overload

_FAIR = {"Settled cost, €": "settled_cost", "Balanced cost, €": "balanced_cost"}
_SIDES = [
    Column("a", "A", digits=1),
    Column("b", "B", digits=1),
    Column("change", "B − A", digits=1, signed=True),
]


def headline(a: Results, b: Results) -> str:
    """With bids, less can be bought, so only welfare compares."""
    saving = Saving.between(a, b)
    if not a.case.kind.has_bids:
        return ranges.verdict(saving, "").strip()
    if not direction(saving):
        return "A and B give the same welfare"
    return f"B gives {about(saving)} {'more' if direction(saving) > 0 else 'less'} welfare than A"


def subtitle(a: Results, b: Results) -> list[Any]:
    more = (b.physical_loss - a.physical_loss).to_numpy().sum()
    lost = f"{number(abs(more), 1)} MW {'more' if more > 0 else 'less'}" if round(more, 1) else "as much"
    measure: list[Any] = ["Both costs are "]
    if a.case.kind.has_bids:
        measure = [term("welfare", "Welfare"), " is the bids’ worth less the cost, "]
    measure += [term("balanced cost", "with the losses paid"), "."]
    return [*ranges.verdict_doubt(Saving.between(a, b)), f"The lines lose {lost} under B. ", *measure]


def titles(a: Results, b: Results) -> list[str]:
    coupling = a.settings.coupling != b.settings.coupling
    return [f"{letter}: {rule(each, coupling=coupling)}" for letter, each in (("A", a), ("B", b))]


def cautions(a: Results, b: Results) -> list[html.Div]:
    sentences = [f"{letter}: {text}" for letter, each in (("A", a), ("B", b)) for text in each.warnings]
    for letter, each in (("A", a), ("B", b)) if a.settings.coupling != b.settings.coupling else ():
        if (excess := overload(each).to_numpy().sum()) >= 0.5:
            sentences.append(
                f"{letter} would overload the real grid by {number(excess)} MW, so its cost cannot be had."
            )
    if a.counted != b.counted:
        sentences.append("A and B pay for different losses. To compare costs, count all losses under More.")
    return [notice(each) for each in sentences]


def totals(a: Results, b: Results) -> html.Figure:
    costs = _FAIR | {"Market cost, €": "cost"}
    others = {"Rent, €": "rent", "True loss, MW": "physical_loss", "Loss bought, MW": "market_loss"}
    if a.case.kind.has_bids:
        others = {"Bids’ worth, €": "bid"} | others
    rows: list[tuple[Any, ...]] = [(what, spent(a, name), spent(b, name)) for what, name in costs.items()]
    rows += [
        (what, *(getattr(each, name).to_numpy().sum() for each in (a, b))) for what, name in others.items()
    ]
    frame = pd.DataFrame(rows, columns=["what", "a", "b"]).assign(change=lambda it: it["b"] - it["a"])
    return table("sandbox-sums", "In all", None, frame, [Column("what", "Measure"), *_SIDES])


def lines(a: Results, b: Results) -> html.Figure | None:
    if not a.case.market_lines:
        return None
    flows = comparison.mean_flows(a, b)
    frame = flows.assign(way=flows["source"] + " → " + flows["sink"])
    columns = [Column("line", "Line"), Column("way", "Direction")]
    columns += [Column(letter.lower(), f"Flow, {letter}", "MW", 1) for letter in "AB"]
    for name, label, unit, digits in (("physical_loss", "True loss", "MW", 2), ("rent", "Rent", "€", 0)):
        for letter, each in (("A", a), ("B", b)):
            frame[f"{name} {letter}"] = getattr(each, name).iloc[0]
            columns.append(Column(f"{name} {letter}", f"{label}, {letter}", unit, digits))
    moved = int((flows["change"].abs() >= 0.05).sum())
    title = f"{moved or 'No'} flow{'s move' if moved > 1 else ' moves'}"
    return table("sandbox-flows", title, None, frame, columns)
