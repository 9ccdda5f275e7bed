"""What the what-if editor offers for a case: its forms, the names in them, and examples."""

from __future__ import annotations

from dataclasses import asdict
from typing import Any

from model.case.case import Case
from model.case.changes.kinds import GROUPS
from model.case.changes.text import escape, names_of


def menu(stored: Case, changed: Case | None = None) -> dict[str, Any]:
    """Each name is [its text in a change, its words]. The lines include those that `changed` has built."""
    case = changed or stored
    lines, units = case.lines.to_dict("index"), stored.generators.to_dict("index")
    words = {
        "zone": str,
        "zone or neighbour": str,
        "technology": str,
        "line": lambda name: f"{name} ({lines[name]['from']} → {lines[name]['to']})",
        "generator": lambda name: f"{name} ({units[name]['zone']}, {units[name]['capacity']:,.0f} MW)",
    }
    names = {
        noun: [(escape(name), say(name)) for name in names_of(noun, case)]  # type: ignore[arg-type]
        for noun, say in words.items()
    }
    forms = [
        asdict(entry)
        | {
            "kind": kind.word,
            "group": group,
            "nouns": kind.nouns,
            "required": kind.required,
            "many": kind.many,
        }
        for group, kinds in GROUPS.items()
        for kind in kinds
        if all(names[noun] for noun in kind.nouns)
        and kind.offered(case)
        and (case.kind.has_plants or not kind.needs_plants)
        for entry in kind.menu
    ]
    return {"forms": forms, "names": names, "examples": examples(stored)}


def examples(case: Case) -> list[tuple[str, str, str]]:
    """Those that fit the case, each as a title, a sentence and its changes."""
    found: list[tuple[str, str, str]] = [*case.kind.slope_range]

    def shock(title: str, words: str, text: str) -> None:
        """With fixed exchanges, a large change would strand a zone at the price cap or the floor."""
        found.append((title, words, f"{text},trade" if case.fixed_lines else text))

    if case.wind.to_numpy().any() and case.price_floor <= -20:
        shock("A wind boom", "Wind tripled, and offered at −20 €/MWh", "wind=x3,wind-offer=-20")
    if case.load.to_numpy().any():
        shock("A cold spell", "Load is a tenth higher everywhere", "load=x1.1")
    lines = case.lines.loc[case.market_lines].sort_values(["kind", "forward"], kind="stable")
    if len(lines):
        line = lines.index[-1]  # the largest cable, or else the largest AC line
        shock("A broken line", f"{line} is cut", f"cut:{escape(line)}")
        words = f"3.2% on {line}, plus its stand-by loss"
        found.append(("A linear loss factor", words, f"factor:{escape(line)}=3.2%"))
    technologies = names_of("technology", case)
    if "Hydro" in technologies:
        words = "Hydro gives a tenth less, and is 15 €/MWh dearer"
        shock("A dry year", words, "plants:Hydro=x0.9,cost-shift:Hydro=15")
    if nuclear := next((name for name in technologies if "nuclear" in name.lower()), None):
        shock("No nuclear power", "Every reactor is out of service", f"out:{escape(nuclear)}")
    if gas := next((name for name in technologies if "gas" in name.lower().split()), None):
        shock("A gas crisis", f"{gas} is 100 €/MWh dearer", f"cost-shift:{escape(gas)}=100")
    return found
