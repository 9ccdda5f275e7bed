"""The controls of the settings that pages share. A `prefix` ties one to a side."""

from __future__ import annotations

from dash import html

from dashboard.components.controls import field, native_input, number_box, select, slider
from dashboard.components.links import attributes
from dashboard.components.terms import term
from dashboard.figures.theme import CUSTOM_COLOUR, SCENARIO_COLOURS, SCENARIO_LABELS, scenario_label
from model.case.case import Case
from model.case.scenario import DEFAULT_SEGMENT_MW, MIN_SEGMENT_MW, Scenario, reference_of
from model.results.assumptions import routing_matters
from model.words import COUPLING_LABELS, ROUTING_LABELS, SCOPE_LABELS

SEGMENT_STOPS_MW = (5, 10, 15, 20, 30, 45, 60, 90, 120, 150, 200, 300, 450, 600)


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


def segment_field(prefix: str = "", default: float = DEFAULT_SEGMENT_MW) -> html.Div:
    return field(
        term("segment", "Segment"),
        slider(f"{prefix}segment", "Segment length", SEGMENT_STOPS_MW, default),
        number_box(f"{prefix}segment", "Segment length in MW", default, MIN_SEGMENT_MW),
        html.Span("MW", className="unit"),
        className="field-segment",
    )


def scope_field(prefix: str = "", default: str = "all") -> html.Div:
    return field(
        term("scope", "Losses counted"), select(f"{prefix}scope", "Losses counted", SCOPE_LABELS, default)
    )


def routing_field(prefix: str = "", default: str = "even") -> html.Div:
    return field(term("routing", "Routing"), select(f"{prefix}routing", "Routing", ROUTING_LABELS, default))


def coupling_field(prefix: str = "", default: str = "atc") -> html.Div:
    return field(
        term("coupling", "Coupling"), select(f"{prefix}coupling", "Coupling", COUPLING_LABELS, default)
    )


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
