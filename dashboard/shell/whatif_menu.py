"""What the what-if editor offers for a case: its forms, the names in them, and examples."""

from __future__ import annotations

from dataclasses import asdict, dataclass
from typing import Any

from model.case.case import Case
from model.case.changes.text import KINDS, escape, names_of
from model.case.replay import DEFAULT_SLOPE, SLOPE_RANGE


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
_NEW_LINE = (
    "HVDC, with the same capacity both ways. It is assumed to lose 2% when full, and 0.3% on stand-by."
)
_TRADE = (
    "Each neighbour buys more as the price falls and sells more as it rises, within its line's capacity. "
    f"Its price is assumed to move by {DEFAULT_SLOPE:g}% for each GW."
)
_SLOPE = "How far a price moves for each GW, in a replay's zones and in neighbours that answer to price."
_JOINT = (
    "The sum of their flows, either way, in every hour. Lines that meet in a zone add up to what leaves it, "
    "whichever way they are drawn."
)
_NET = "Over all its lines, those to neighbours too, in every hour. Power that passes through does not count."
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
        Form("line", "Build a new cable", _NEW_LINE, "Capacity", "MW", "700"),
    ),
    "Limits": (
        Form("limit", "Limit several lines together", _JOINT, "At most", "MW", "1200"),
        Form("import", "Limit a zone's net import", _NET, "At most", "MW", "800"),
        Form("export", "Limit a zone's net export", _NET, "At most", "MW", "2000"),
    ),
    "Assumptions": (
        Form("trade", "Let neighbours answer to price", _TRADE),
        _times("slope", "Scale the assumed slope", _SLOPE, "4"),
    ),
    "Losses": (
        Form(
            "factor",
            "Set a linear loss factor",
            "The market buys this share of the mid-line flow as loss, and the stand-by loss too, "
            "in scenarios that are linear on the line.",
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
        _times("plants", "Scale a technology's capacity", "Each of its generators, in every hour.", "0.8"),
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
        asdict(form)
        | {"group": group, "nouns": KINDS[form.kind].nouns, "required": KINDS[form.kind].required}
        | {"many": KINDS[form.kind].many}
        for group, members in _FORMS.items()
        for form in members
        if all(names[noun] for noun in KINDS[form.kind].nouns) and _applies(form.kind, case)
    ]
    return {"forms": forms, "names": names, "examples": examples(stored)}


def _applies(kind: str, case: Case) -> bool:
    needs = {
        "line": len(case.zones) > 1,
        "limit": len(case.lines) > 1,
        **dict.fromkeys(("import", "export"), len(case.lines)),
        "trade": case.fixed_lines,
        "slope": case.fixed_lines or case.replay,
    }
    return bool(needs.get(kind, True)) and (KINDS[kind].on_replay or not case.replay)


def examples(case: Case) -> list[tuple[str, str, str]]:
    """Those that fit the case, each as a title, a sentence and its changes."""
    found = []

    def shock(title: str, words: str, text: str) -> None:
        """With fixed exchanges, a large change would strand a zone at the price cap or the floor."""
        found.append((title, words, f"{text},trade" if case.fixed_lines else text))

    if case.replay:
        found.append(("Flatter supply", "Prices move a quarter as far as assumed", SLOPE_RANGE[0]))
        found.append(("Steeper supply", "Prices move four times as far as assumed", SLOPE_RANGE[1]))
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
