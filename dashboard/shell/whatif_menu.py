"""What the what-if editor offers for a case: its forms, the names in them, and examples."""

from __future__ import annotations

from dataclasses import asdict, dataclass
from typing import Any

from model.case.case import Case
from model.case.changes.text import KINDS, escape, names_of


@dataclass(frozen=True)
class Form:
    """One entry of the editor's menu. `pattern` turns what was typed into the change's value."""

    kind: str
    title: str
    help: str
    amount: str = ""  # the label of the number box, if there is one
    unit: str = ""
    start: str = ""
    pattern: str = "{}"


def _times(kind: str, title: str, help: str, start: str) -> Form:
    return Form(kind, title, help, "Multiply by", "times", start, "x{}")


_ONE_WAY = "One way only, in every hour. A negative number forces that much to flow the other way."
_CURVE = "A line loses a f² + b |f| + c at a flow of f MW. Its linear factor stays as it was."
_FORMS = {
    "Load and weather": (
        _times("load", "Scale load", "In every hour. 1.1 is a tenth more, and 0.9 a tenth less.", "1.1"),
        _times("wind", "Scale wind", "In every hour. 2 doubles it, and 0 is a dead calm.", "2"),
        _times("solar", "Scale solar", "In every hour. 2 doubles it, and 0 takes it away.", "2"),
    ),
    "Lines": (
        Form("cut", "Cut a line", "It carries nothing and loses nothing. A neighbour's exchange stops."),
        Form("capacity", "Set a line's capacity", "Both ways, in every hour.", "Capacity", "MW", "500"),
        _times("capacity", "Scale a line's capacity", "Both ways. Each hour keeps its own outages.", "0.5"),
        Form("forward", "Set the forward capacity", _ONE_WAY, "Capacity", "MW", "500"),
        Form("backward", "Set the backward capacity", _ONE_WAY, "Capacity", "MW", "500"),
    ),
    "Losses": (
        Form(
            "factor",
            "Set a linear loss factor",
            "The share of the flow that the market buys as loss, in scenarios that are linear on the line.",
            "Factor",
            "%",
            "3.2",
            "{}%",
        ),
        _times("loss-a", "Scale the quadratic loss, a", _CURVE, "2"),
        Form("loss-a", "Set the quadratic loss, a", _CURVE, "a", "per MW", "0.00004"),
        Form("loss-b", "Set the proportional loss, b", _CURVE, "b", "of the flow", "0.006"),
        Form("loss-c", "Set the stand-by loss, c", _CURVE, "c", "MW", "0"),
    ),
    "Generators": (
        Form("out", "Take out a technology", "All of its generators stop, in every hour."),
        Form("trip", "Take out a generator", "It stops, in every hour."),
        Form(
            "cost-shift",
            "Shift a technology's cost",
            "Added to each of its offers, as a fuel or carbon price is. A negative number makes it cheaper.",
            "Add",
            "€/MWh",
            "20",
        ),
        Form(
            "wind-offer",
            "Set wind's offer",
            "Wind stops when the price falls below this. A subsidy makes it negative.",
            "Price",
            "€/MWh",
            "-20",
        ),
    ),
}


def menu(case: Case) -> dict[str, Any]:
    """Each name is [its text in a change, its words]."""
    lines, units = case.lines.to_dict("index"), case.generators.to_dict("index")
    words = {
        "zone": str,
        "technology": str,
        "line": lambda name: f"{name} ({lines[name]['from']} → {lines[name]['to']})",
        "generator": lambda name: f"{name} ({units[name]['zone']}, {units[name]['capacity']:,.0f} MW)",
    }
    names = {
        noun: [(escape(name), say(name)) for name in names_of(noun, case)]  # type: ignore[arg-type]
        for noun, say in words.items()
    }
    forms = [
        asdict(form)
        | {"group": group, "nouns": KINDS[form.kind].nouns, "required": KINDS[form.kind].required}
        for group, members in _FORMS.items()
        for form in members
        if all(names[noun] for noun in KINDS[form.kind].nouns)
    ]
    return {"forms": forms, "names": names, "examples": examples(case)}


def examples(case: Case) -> list[tuple[str, str, str]]:
    """Those that fit the case, each as a title, a sentence and its changes."""
    found = [("A cold spell", "Load is a tenth higher everywhere", "load=x1.1")]
    if case.wind.to_numpy().any() and case.price_floor <= -20:
        found.insert(0, ("A wind boom", "Wind tripled, and offered at −20 €/MWh", "wind=x3,wind-offer=-20"))
    lines = case.lines.loc[case.market_lines].sort_values(["kind", "forward"], kind="stable")
    if len(lines):
        line = lines.index[-1]  # the largest cable, or else the largest AC line
        found.append(("A broken line", f"{line} is cut", f"cut:{escape(line)}"))
        found.append(("A flat loss factor", f"3.2% on {line}, as on NorNed", f"factor:{escape(line)}=3.2%"))
    technologies = names_of("technology", case)
    if nuclear := next((name for name in technologies if "nuclear" in name.lower()), None):
        found.append(("No nuclear power", "Every reactor is out of service", f"out:{escape(nuclear)}"))
    if gas := next((name for name in technologies if "gas" in name.lower().split()), None):
        found.append(("A gas crisis", f"{gas} is 100 €/MWh dearer", f"cost-shift:{escape(gas)}=100"))
    return found
