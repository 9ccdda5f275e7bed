"""The controls of the settings that pages share. A `prefix` ties one to a side."""

from __future__ import annotations

from typing import Any

from dash import html

from dashboard.components.controls import field, input_box, native_input, select, slider
from dashboard.components.links import attributes
from dashboard.components.terms import term
from dashboard.figures.theme import CUSTOM_COLOUR, SCENARIO_COLOURS, SCENARIO_LABELS, scenario_label
from model.case.case import Case
from model.case.scenario import MIN_SEGMENT_MW, Scenario, Settings, reference_of
from model.results.assumptions import routing_matters
from model.words import COUPLING_LABELS, ROUTING_LABELS, SCOPE_LABELS

SEGMENT_STOPS_MW = (5, 10, 15, 20, 30, 45, 60, 90, 120, 150, 200, 300, 450, 600)
_MENUS = {
    "scope": ("Losses counted", SCOPE_LABELS),
    "routing": ("Routing", ROUTING_LABELS),
    "coupling": ("Coupling", COUPLING_LABELS),
}


def idle_fields(case: Case) -> set[str]:
    """The settings that can change nothing in this case."""
    idle = {
        "coupling": case.ptdf is None,
        "routing": not routing_matters(case),
        "hour": len(case.times) == 1,
    } | dict.fromkeys(("segment", "scope"), not case.market_lines)
    return {name for name, unused in idle.items() if unused}


def scenario_field(case: Case | None, prefix: str = "", default: str | None = None) -> html.Div:
    reference = (reference_of(case) if case else Scenario()).name
    options = {reference: scenario_label(reference)} | SCENARIO_LABELS
    colours = {"": CUSTOM_COLOUR, **SCENARIO_COLOURS}
    dot = html.Span(className="swatch", **attributes(colours=colours))
    menu = select(f"{prefix}scenario", "Scenario", options, default or reference)
    return field(term("scenario", "Scenario"), dot, menu, className="field-scenario")


def setting_fields(start: Settings, prefix: str = "") -> dict[str, html.Div]:
    """The controls of all settings but the scenario, by name. They show `start` until they are moved."""
    name, length = f"{prefix}segment", start.segment_mw
    segment = field(
        term("segment", "Segment"),
        slider(name, "Segment length", SEGMENT_STOPS_MW, length),
        input_box("number", name, "Segment length in MW", f"{length:g}", step="any", min=MIN_SEGMENT_MW),
        html.Span("MW", className="unit"),
        className="field-segment",
    )
    return {"segment": segment} | {
        name: field(term(name, label), select(prefix + name, label, options, getattr(start, name).value))
        for name, (label, options) in _MENUS.items()
    }


def more_menu(title: str, children: list[Any], style: str = "") -> html.Details:
    """Controls that are folded away."""
    summary = html.Summary([title, html.Span(className="more-changed")])
    panel = html.Div(children, className="more-panel")
    return html.Details([summary, panel], className=f"more {style}".strip())


def hour_field() -> html.Div:
    """`clock.js` fills in the date and the day's steps."""

    def step(by: int, label: str) -> html.Button:
        style = "icon-button " + ("step-on" if by > 0 else "step-back")
        return html.Button(
            className=style, title=label, **attributes(step=by), **attributes("aria", label=label)
        )

    date = native_input({"type": "date", "id": "clock-date", "aria-label": "Date"})
    return field(
        "Hour",
        step(-1, "One step back"),
        html.Span([html.Span(id="clock-day", **attributes("aria", hidden="true")), date], className="date"),
        html.Select(id="clock-time", **attributes("aria", label="Time")),
        step(1, "One step on"),
        className="field-hour",
    )


def change_field(prefix: str = "") -> html.Div:
    """The chips of one side's changes, and the button that adds one. It needs no callback."""
    return html.Div(className="whatif-chips", **attributes(changes=prefix))
