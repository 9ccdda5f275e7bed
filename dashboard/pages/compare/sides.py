"""The settings A and B, and their controls. `compare.js` swaps them and edits their lines.

Each side starts from the settings that the other pages share, and its own parameters depart from those.
"""

from __future__ import annotations

from dataclasses import replace
from functools import lru_cache
from typing import Any

from dash import html

from dashboard.components import Column, field, fields, sets, term
from dashboard.components.links import attributes
from dashboard.report import memo
from dashboard.state import PREFIXES, SHARED, Side, View
from model.case.case import Case
from model.case.changes import change
from model.case.changes.kinds.lines import new_line
from model.case.in_force import real_factors
from model.case.nordic import CABLE_FACTORS
from model.case.scenario import IN_FORCE, PRESETS, Scenario, Settings, Treatment, reference_of
from model.words import Unit

_TREATMENTS = (Treatment.NONE, Treatment.LINEAR, Treatment.PIECEWISE)


def default(prefix: str, shared: Side) -> Side:
    """A is the case's reference. B has the scenario of the other pages, unless that would equal A."""
    reference = reference_of(shared.case)
    if prefix == PREFIXES["A"]:
        return shared.but(scenario=reference)
    return shared.but(scenario="all-piecewise") if shared.settings.scenario == reference else shared


def both(view: View) -> dict[str, Side]:
    a, b = (view.sides[prefix] for prefix in PREFIXES.values())
    return {"A": replace(a, case=_beside(a.case, b.case)), "B": replace(b, case=_beside(b.case, a.case))}


@lru_cache(maxsize=16)
def _beside(case: Case, other: Case) -> Case:
    """With a line of no capacity for each that only `other` adds, so that both have the same lines."""
    added = [each for each in other.changes if each.kind == "line" and new_line(each) not in case.lines.index]
    twins = [f"{each.text.rpartition('=')[0]}=0" for each in added]
    return change(case, *twins).sharing(changes=case.changes) if twins else case


def _percent(share: float) -> str:
    return f"{100 * share:.10g}%"


def badge(letter: str) -> html.Span:
    return html.Span(letter, className="compare-badge")


def columns(unit: Unit) -> list[Column]:
    return [Column("a", "A", unit), Column("b", "B", unit), Column("change", "Change", unit, signed=True)]


def as_shared(view: View, letter: str) -> dict[str, str]:
    """The parameters that carry one side to the other pages."""
    prefix, query = PREFIXES[letter], view.url["query"]
    usable = {name: text for name, text in query.items() if name not in view.rejected} | dict(view.repairs)
    own = {name: usable[prefix + name] for name in SHARED if prefix + name in usable}
    return own | {"scenario": view.sides[prefix].settings.scenario.name}


def toolbar(view: View) -> html.Div:
    swap = html.Button("Swap", id="compare-swap", className="button", title="Swap A and B")
    parts = [_side(view, "A", _scenario(view, "A")), swap, _side(view, "B", _scenario(view, "B"))]
    for line, share in list(real_factors(view.case).items())[:1]:
        real = _percent(share)
        why = f"Compare no factors with the one that the exchange uses on {line}: {real} of what is sent"
        click = sets(a_scenario="none", b_scenario=Scenario.of({line: real}))
        parts.append(html.Button(f"Try {line}’s real {real}", className="button", title=why, **click))
    return _row(parts, "A", "B")


def rules_toolbar(view: View) -> html.Div:
    """For a tab that has scenarios of its own."""
    words = html.Span("Common settings")
    return _row([_side(view, "B", [words])], "B")


def _starting(view: View, letter: str) -> Settings:
    return default(PREFIXES[letter], view.side).settings


def _scenario(view: View, letter: str) -> list[Any]:
    prefix = PREFIXES[letter]
    menu = fields.scenario_field(view.stored, prefix, _starting(view, letter).scenario.name)
    case = view.sides[prefix].case
    if not (case.market_lines or (case.trade and case.fixed_lines)):
        return [menu]
    return [menu, fields.more_menu("Lines", _line_editor(case, prefix), "compare-editor")]


def _side(view: View, letter: str, first: list[Any]) -> html.Div:
    prefix = PREFIXES[letter]
    settings = fields.setting_fields(_starting(view, letter), prefix)
    idle = fields.idle_fields(view.stored)
    rules = [each for name, each in settings.items() if name not in idle]
    rules.append(field("What if", fields.change_field(prefix)))
    return html.Div(
        [badge(letter), *first, fields.more_menu("More", rules, "compare-rules")],
        id=f"compare-side-{letter.lower()}",
        className="compare-side",
        role="group",
        **attributes("aria", label=f"Setting {letter}"),
    )


def _row(parts: list[Any], *letters: str) -> html.Div:
    """Under the controls is a row that shows only while there are what-if changes."""
    chips = [html.Div([badge(letter), fields.change_field(PREFIXES[letter])]) for letter in letters]
    changes = html.Div(chips, className="compare-changes")
    return html.Div([*parts, memo.button("compare"), changes], className="compare-sides")


def _line_editor(case: Case, prefix: str) -> list[Any]:
    """The script makes the rows from these data, which is far quicker than a component for each button."""
    kinds, real = case.lines["kind"].to_dict(), real_factors(case)
    cables = dict.fromkeys(case.fixed_lines if case.trade else [], Treatment.NONE)
    real |= {line: factor for line, factor in CABLE_FACTORS.items() if line in cables}
    kinds |= dict.fromkeys(cables, "neighbour")
    presets = {name: Scenario(name).treatments(case) | cables for name in (*PRESETS, IN_FORCE)}
    lines = [
        {"name": line, "kind": kinds[line], "presets": {name: each[line] for name, each in presets.items()}}
        | {"treatments": [*_TREATMENTS, *([_percent(real[line])] if line in real else [])]}
        for line in [*sorted(case.market_lines, key=lambda line: kinds[line] != "hvdc"), *cables]
    ]
    data = attributes(lines=lines, scenario=f"{prefix}scenario")
    return [
        html.P(["Choose each line’s ", term("loss factor"), "."]),
        html.Div(className="compare-lines", **data),
    ]
