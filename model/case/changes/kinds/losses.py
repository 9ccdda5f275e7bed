"""What-ifs on a line's linear factor and its loss curve."""

from __future__ import annotations

from model.case.case import Case, Change
from model.case.changes.kind import (
    Fields,
    Kind,
    MenuEntry,
    amount,
    named_lines,
    new_value,
    number,
)
from model.case.scenario import Settings, Treatment

_CURVE = "A line loses a f² + b |f| + c at a flow of f MW. Its linear factor stays as it was."
_FACTOR = (
    "The market buys this share of the mid-line flow as loss, and the stand-by loss too, "
    "in scenarios that are linear on the line."
)


def _loss(case: Case, change: Change) -> Fields:
    column = "alpha" if change.kind == "factor" else change.kind.removeprefix("loss-")
    names, lines = named_lines(case, change), case.lines.copy()
    lines.loc[names, column] = new_value(lines.loc[names, column].to_numpy(), change)
    return {"lines": lines}


def _factor_label(case: Case, change: Change) -> str:
    line = change.name or "every line"
    return f"Linear factor of {number(100 * change.value)}% on {line}, plus stand-by loss"


def _why_curve_is_idle(case: Case, change: Change, settings: Settings) -> str | None:
    if change.name not in case.fixed_lines or change.name in settings.scenario.cables(case):
        return None
    if case.trade:
        return "The loss of a line to a neighbour counts only in a scenario that names the line."
    return "The line carries a fixed exchange, so only its loss curve changes."


def _why_factor_is_idle(case: Case, change: Change, settings: Settings) -> str | None:
    if reason := _why_curve_is_idle(case, change, settings):
        return reason
    treatments = settings.scenario.treatments(case) | settings.scenario.cables(case)
    linear = {line for line in named_lines(case, change) if treatments[line] is Treatment.LINEAR}
    if not linear:
        return "It counts only in a scenario that gives the line a linear factor."
    own = linear <= dict(settings.scenario.factors).keys()
    return "The scenario gives the line a factor of its own." if own else None


def _coefficient(letter: str, words: str, unit: str, example: str, most: float, *menu: MenuEntry) -> Kind:
    return Kind(
        f"loss-{letter}",
        f"loss-{letter}:LINE={example} or loss-{letter}:LINE=x2",
        _loss,
        lambda case, change: f"{words} {letter} of {change.name or 'every line'} {amount(change, unit)}",
        menu,
        nouns=("line",),
        scales=True,
        bounds=(0, most),
        percent=letter == "b",
        why_idle=_why_curve_is_idle,
    )


_SCALE_A = MenuEntry.multiplying("Scale the quadratic loss, a", _CURVE, "2")
_SET_A = MenuEntry("Set the quadratic loss, a", _CURVE, "a", "per MW", "0.00004")
_SET_B = MenuEntry("Set the proportional loss, b", _CURVE, "b", "of the flow", "0.006")
_SET_C = MenuEntry("Set the stand-by loss, c", _CURVE, "c", "MW", "0")
KINDS = [
    Kind(
        "factor",
        "factor:LINE=3.2% or factor:LINE=0.032",
        _loss,
        _factor_label,
        (MenuEntry("Set a linear loss factor", _FACTOR, "Factor", "%", "3.2", "{}%"),),
        nouns=("line",),
        bounds=(0, 0.5),
        percent=True,
        why_idle=_why_factor_is_idle,
    ),
    _coefficient("a", "Quadratic loss", " per MW", "0.00002", 0.1, _SCALE_A, _SET_A),
    _coefficient("b", "Proportional loss", "", "0.006", 0.5, _SET_B),
    _coefficient("c", "Stand-by loss", " MW", "1.5", 1000, _SET_C),
]
