"""The Memo button, and the small print of a memo. `memo.js` saves the page on screen with it."""

from __future__ import annotations

from collections.abc import Collection, Iterable, Mapping
from functools import partial
from importlib.metadata import version
from typing import Any

from dash import html

from dashboard.components.about import Subject, in_words, label
from dashboard.components.blocks import definitions
from dashboard.components.links import attributes
from dashboard.components.markup import markup
from dashboard.components.terms import TERMS
from dashboard.state import PREFIXES, Side, View
from model.case.case import Case
from model.case.replay import left_out
from model.case.scenario import Coupling
from model.results import paper
from model.results.caveats import limits_note, titled
from model.words import count

_EXPLAINED = ("loss factor", "settled saving", "balanced saving")


def button(page: str) -> html.Button:
    title = "Save this page as one printable HTML file, with its assumptions, limits and link"
    return html.Button(
        "Memo", id=f"{page}-memo", title=title, className="button with-icon", **attributes(memo="")
    )


def contents(
    view: View, sides: Mapping[str, Side], limits: Iterable[str] = (), *, scenario: bool = True
) -> dict[str, Any]:
    """What a memo adds to the page, for the page's `label`. The arguments are those of `small_print`."""
    changes = "; ".join(dict.fromkeys(each.label for side in sides.values() for each in side.case.changes))
    flow_based = any(side.settings.coupling is Coupling.FLOW_BASED for side in sides.values())
    return {
        "case": titled(view.case, view.case_name),
        "notes": [f"What if: {changes}."] * bool(changes) + ["Flow-based coupling."] * flow_based,
        "print": markup(small_print(sides, limits, scenario=scenario)),
    }


def label_of_sides(view: View, ignore: Collection[str], *subjects: Subject) -> str:
    """The label of a page with settings A and B."""
    sides = {letter: view.sides[prefix] for letter, prefix in PREFIXES.items()}
    return label(view, ignore, *subjects, memo=contents(view, sides))


def small_print(sides: Mapping[str, Side], limits: Iterable[str] = (), *, scenario: bool = True) -> html.Div:
    """`sides` are the settings under their names, and `limits` the page's own."""
    cases = [side.case for side in sides.values()]
    case, instead = cases[0], {} if scenario else {"scenario": ""}
    first, last = (f"{case.local_times[row]:%Y-%m-%d %H:%M %Z}" for row in (0, -1))
    facts = [
        ("Case", f"{titled(case)}. {case.description} {limits_note(case)}"),
        (
            "Period",
            f"{count(len(case.times), 'step')} of {case.step_hours * 60:g} minutes, {first} to {last}",
        ),
        *((name, in_words(side, **instead)) for name, side in sides.items()),
        ("Credit", case.credit),
        ("Model", f"nordloss {version('nordloss')}, after {paper.CITATION}"),
    ]
    sentences = dict.fromkeys([*(text for each in cases for text in _limits(each)), *limits])
    words = definitions((name.capitalize(), TERMS[name]) for name in _EXPLAINED)
    title = partial(html.H2, className="headline")
    left = [title("Assumptions"), definitions(facts)]
    right = [title("Limits"), html.Ul([html.Li(text) for text in sentences]), title("Words"), words]
    return html.Div([html.Div(left), html.Div(right)], className="columns small-print")


def _limits(case: Case) -> list[str]:
    sentences = ["The data are synthetic. Nothing here is a finding about a real year."] * case.synthetic
    sentences += [case.kind.limitation, *left_out(case)]
    named = ", and any to a neighbour that a scenario names," * bool(case.trade and case.fixed_lines)
    sentences += [
        "Each step clears by itself, with no ramping limits, start-up costs, block orders or reservoirs.",
        f"Only the lines between the market’s zones{named} are counted. Losses inside a zone are not.",
    ]
    if case.fixed_lines:
        how = (
            "answer to price by an assumed slope"
            if case.trade
            else "are fixed, and their lines get no factor"
        )
        sentences.append(f"Exchanges with neighbours {how}.")
    return sentences
