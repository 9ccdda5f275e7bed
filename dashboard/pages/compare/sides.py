"""The settings A and B, and their controls. `assets/compare.js` swaps them and edits their lines.

Each side starts from the settings that the other pages share, and its own parameters depart from those.
"""

from __future__ import annotations

from dataclasses import replace
from typing import Any

from dash import html

from dashboard.components import field, sets, term
from dashboard.components.links import attributes
from dashboard.shell import bars
from dashboard.state import Side, View
from model.case import Case
from model.scenario import PRESETS, Scenario, Treatment

PREFIXES = {"A": "a_", "B": "b_"}
SKAGERRAK_ONLY = Scenario.of({"Skagerrak": "linear"})


def default(prefix: str, shared: Side) -> Side:
    """A has no factors. B has the scenario of the other pages, unless that would equal A."""
    if prefix == PREFIXES["A"]:
        return with_scenario(shared, "none")
    return with_scenario(shared, "all-piecewise") if shared.settings.scenario == Scenario() else shared


def both(view: View) -> dict[str, Side]:
    return {letter: view.sides[prefix] for letter, prefix in PREFIXES.items()}


def with_scenario(side: Side, scenario: Scenario | str) -> Side:
    return replace(side, settings=replace(side.settings, scenario=Scenario.of(scenario)))


def badge(letter: str) -> html.Span:
    return html.Span(letter, className="compare-badge")


def toolbar(view: View) -> html.Div:
    swap = html.Button("Swap", id="compare-swap", className="button", title="Swap A and B")
    parts = [_controls(view, "A"), swap, _controls(view, "B")]
    if "Skagerrak" in view.case.market_lines:
        why = "Give B a linear factor on Skagerrak alone: the step that the regulators approved in 2019"
        click = sets(b_scenario=SKAGERRAK_ONLY)
        parts.append(html.Button("Skagerrak only", className="button", title=why, **click))
    changes = [html.Div([badge(letter), bars.change_field(prefix)]) for letter, prefix in PREFIXES.items()]
    return html.Div([*parts, html.Div(changes, className="compare-changes")], className="compare-sides")


def _controls(view: View, letter: str) -> html.Div:
    prefix = PREFIXES[letter]
    shared = default(prefix, view.all_sides[""]).settings
    rules = [
        bars.segment_field(prefix, shared.segment_mw),
        bars.scope_field(prefix, shared.scope.value),
        bars.routing_field(prefix, shared.routing.value),
        bars.coupling_field(prefix, shared.coupling.value),
        field("What if", bars.change_field(prefix)),
    ]
    parts = [badge(letter), bars.scenario_field(prefix, shared.scenario.name)]
    if view.case.market_lines:
        parts.append(_menu("Lines", "compare-editor", _line_editor(view.case, prefix)))
    parts.append(_menu("More", "compare-rules", rules))
    return html.Div(
        parts,
        id=f"compare-side-{letter.lower()}",
        className="compare-side",
        role="group",
        **attributes("aria", label=f"Setting {letter}"),
    )


def _menu(title: str, style: str, children: list[Any]) -> html.Details:
    summary = html.Summary([title, html.Span(className="more-changed")])
    return html.Details([summary, html.Div(children, className="more-panel")], className=f"more {style}")


def _line_editor(case: Case, prefix: str) -> list[Any]:
    """The script makes the rows from these data, which is far quicker than a component for each button."""
    kinds, presets = case.lines["kind"].to_dict(), {name: Scenario(name).treatments(case) for name in PRESETS}
    lines = [
        {"name": line, "kind": kinds[line], "presets": {name: each[line] for name, each in presets.items()}}
        for line in sorted(case.market_lines, key=lambda line: kinds[line] != "hvdc")
    ]
    data = attributes(lines=lines, treatments=list(Treatment), scenario=f"{prefix}scenario")
    return [
        html.P(["Choose each line’s ", term("loss factor"), "."]),
        html.Div(className="compare-lines", **data),
    ]
