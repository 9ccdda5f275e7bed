"""The header, the row of shared controls and the footer."""

from __future__ import annotations

from collections.abc import Iterable, Mapping
from typing import Any

import numpy as np
from dash import html

from dashboard.components import link, select, sets, term
from dashboard.components.caveats import case_tags, caveats
from dashboard.components.fields import hour_field, idle_fields, more_menu, scenario_field, setting_fields
from dashboard.components.links import attributes
from dashboard.page import Page
from dashboard.services import Services
from dashboard.shell import download, whatif
from dashboard.state import View
from model.case.case import Case
from model.case.coupling import ptdf_source
from model.case.implausible_losses import implausible_losses
from model.case.scenario import Coupling, Settings
from model.explain.notable import busiest
from model.results import paper
from model.results.caveats import kind_note, titled


def header(view: View, services: Services, pages: Mapping[str, Page]) -> list[Any]:
    shown = pages.get(view.url["path"])
    menu = [page for page in pages.values() if not page.under]

    def entry(page: Page) -> html.A:
        current = "page" if shown and page.path == (shown.under or shown.path) else None
        return html.A(page.title, **sets(page.path), **attributes("aria", current=current))

    names = services.cases.names()
    case = [select("case", "Case", {name: name for name in names}, services.cases.default_name())]
    label = [*case_tags(view.case), *([download.offer(services)] if view.case.synthetic else [])]
    of_case = [html.Div(label, className="case-label"), html.Div(case, className="case-menu")]
    return [
        link([html.Img(src="/assets/icon.svg", alt=""), "nordloss"], "/", className="brand"),
        html.Nav([entry(page) for page in menu], **attributes("aria", label="Pages")),
        *(of_case if not shown or shown.names_case else ()),
        None if shown and shown.own_market else whatif.button(),
        copy_link(),
    ]


def controls(page: Page, view: View) -> list[Any]:
    # Both say how AC flows are found, so a page that offers routing offers coupling too.
    shown = {*page.controls, *["coupling"] * ("routing" in page.controls)}
    case = None if page.own_market else view.stored
    if case:
        shown -= idle_fields(case)
    fields = {"scenario": scenario_field(case), "hour": hour_field()} | setting_fields(Settings())

    def among(*names: str) -> list[Any]:
        return [fields[name] for name in names if name in shown]

    row = among("scenario", "hour")
    if page.toolbar:
        row.append(html.Div(page.toolbar(view), className="toolbar"))
    row += among("segment")  # last, so that nothing moves where it comes and goes
    if more := among("coupling", "scope", "routing"):
        row.append(more_menu("More", more))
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


def case_notes(page: Page, view: View) -> html.Div | None:
    """What holds for the case whatever is done with it, on every page that shows its results."""
    if page.own_market or not (page.controls or page.sides):
        return None
    cases = dict.fromkeys(side.case for side in (view.sides or view.all_sides).values())
    slips = list(dict.fromkeys(text for case in cases for text in implausible_losses(case)))
    notes = [html.Div(caveats(slips), className="messages")]
    if note := kind_note(view.stored):
        notes.insert(0, html.Div([html.B(f"A {view.case.kind.label}. "), note], className="replay-note"))
    return html.Div(notes)


def footer(page: Page, view: View) -> Iterable[Any]:
    return [
        html.P(f"Case: {titled(view.case, view.case_name)}. {view.case.credit}") if page.names_case else None,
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
        "default": busiest(case),
    }


def copy_link() -> html.Div:
    """`share.js` does the copying."""
    title = "Copy a link to this view"
    button = html.Button("Copy link", id="copy-link", title=title, className="button with-icon")
    return html.Div([button, html.Span(id="copy-status", role="status")], className="share")
