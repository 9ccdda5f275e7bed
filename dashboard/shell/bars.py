"""The header, the row of shared controls and the footer."""

from __future__ import annotations

from collections.abc import Iterable
from typing import Any

import numpy as np
from dash import html

from dashboard.components import field, link, number_box, select, sets, slider, takeaway, term
from dashboard.components.controls import native_input
from dashboard.components.links import attributes
from dashboard.figures.theme import CUSTOM_COLOUR, SCENARIO_COLOURS, SCENARIO_LABELS
from dashboard.pages import Page
from dashboard.services import Services
from dashboard.shell import download, whatif
from dashboard.state import View, peak_hour
from model import paper
from model.case import Case
from model.coupling import ptdf_source
from model.scenario import DEFAULT_SEGMENT_MW, MIN_SEGMENT_MW, Coupling
from model.words import COUPLING_LABELS, ROUTING_LABELS, SCOPE_LABELS

SEGMENT_STOPS_MW = (5, 10, 15, 20, 30, 45, 60, 90, 120, 150, 200, 300, 450, 600)


def header(view: View, services: Services) -> list[Any]:
    shown = services.pages.get(view.url["path"])
    menu = [page for page in services.pages.values() if not page.under]

    def entry(page: Page) -> html.A:
        current = "page" if shown and page.path == (shown.under or shown.path) else None
        return html.A(page.title, **sets(page.path), **attributes("aria", current=current))

    names = services.cases.names()
    case = [select("case", "Case", {name: name for name in names}, services.cases.default_name())]
    label = [html.Span(term("synthetic", "Synthetic data"), className="tag"), download.offer(services)]
    return [
        link([html.Img(src="/assets/icon.svg", alt=""), "nordloss"], "/", className="brand"),
        html.Nav([entry(page) for page in menu], **attributes("aria", label="Pages")),
        html.Div(label if view.case.synthetic else [], className="case-label"),
        html.Div(case, className="case-menu"),
        whatif.button(),
        takeaway.copy_link(),
    ]


def scenario_field(prefix: str = "", default: str = "none") -> html.Div:
    colours = {"": CUSTOM_COLOUR, **SCENARIO_COLOURS}
    dot = html.Span(className="swatch", **attributes(colours=colours))
    menu = select(f"{prefix}scenario", "Scenario", SCENARIO_LABELS, default)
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


def change_field(prefix: str = "") -> html.Div:
    """One side's what-if changes as chips, with the button that opens the editor for that side."""
    return whatif.editor(prefix)


def hour_field() -> html.Div:
    """`assets/clock.js` fills in the date and the day's steps."""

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


_IN_ROW = {"scenario": scenario_field, "segment": segment_field, "hour": hour_field}
_UNDER_MORE = {"coupling": coupling_field, "scope": scope_field, "routing": routing_field}


def controls(page: Page, view: View) -> list[Any]:
    # Both say how AC flows are found, so a page that offers routing offers coupling too.
    shown = {*page.controls, *["coupling"] * ("routing" in page.controls)}

    def fields(makers: dict[str, Any]) -> list[Any]:
        return [make() for name, make in makers.items() if name in shown]

    row = fields(_IN_ROW)
    if page.toolbar:
        row.append(html.Div(page.toolbar(view), className="toolbar"))
    if more := fields(_UNDER_MORE):
        summary = html.Summary(["More", html.Span(className="more-changed")])
        row.append(html.Details([summary, html.Div(more, className="more-panel")], className="more"))
    return row


def coupling_note(page: Page, view: View) -> list[Any] | None:
    """While flow-based results of the case are on show: what that means, and whose PTDF it is."""
    shown = (page.sides or "routing" in page.controls) and "coupling" not in view.values
    if not shown or all(side.settings.coupling is Coupling.ATC for side in view.all_sides.values()):
        return None
    back = sets(**{f"{prefix}coupling": None for prefix in view.all_sides})
    return [
        html.B(term("coupling", "Flow-based coupling.")),
        f" {ptdf_source(view.case)} ",
        html.Button("Back to ATC", className="whatif-link", **back),
    ]


def footer(view: View) -> Iterable[Any]:
    synthetic = " (synthetic)" if view.case.synthetic else ""
    return [
        html.P(f"Case: {view.case_name}{synthetic}. {view.case.credit}"),
        html.P(f"Model after {paper.CITATION}."),
    ]


def clock(case: Case) -> dict[str, Any]:
    """What the browser needs to name any row's local time. `zones` are (first row, offset, name)."""
    local = case.local_times
    offsets = local.tz_localize(None).asi8 - case.times.asi8
    firsts = [0, *(np.flatnonzero(np.diff(offsets)) + 1).tolist()]
    return {
        "start": int(case.times.asi8[0]),
        "step": round(case.step_hours * 3600),
        "count": len(local),
        "zones": [(row, int(offsets[row]), local[row].tzname()) for row in firsts],
        "default": peak_hour(case),
    }
