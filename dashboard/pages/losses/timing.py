"""The paper's chart of error against solve time, measured on request on the server's machine."""

from __future__ import annotations

import math
from collections.abc import Hashable, Mapping
from contextlib import suppress
from typing import Any

from dash import Dash, Input, Output, html

from dashboard.components import (
    Column,
    Poll,
    Update,
    Waiting,
    chart,
    chart_outputs,
    notice,
    progress_bar,
    table,
    term,
)
from dashboard.components.about import Subject, label, label_output
from dashboard.figures.tradeoff import FEATURED_MW, duration, length_label, significant, timing_figure
from dashboard.pages.losses.lengths import ON, ON_LABELS, factors_on
from dashboard.services import Services
from dashboard.state import View, number_parameter
from model.errors import BusyError
from model.results import paper
from model.results.statistics.profiles import lines_in
from model.runs.runner import Run, Runner
from model.studies.segment_lengths import LENGTHS, Length, Timing, TimingSetup, mean_errors, measurement

LIMIT = number_parameter("limit", 10, 0.1, 60)
_IGNORE = ("hour", "scenario", "segment", "scope", "routing")
_WAITING = Waiting("losses-timings", _IGNORE, every_ms=700)


def layout() -> html.Div:
    fields = [
        html.Button("Measure on this machine", id="losses-measure", className="button primary"),
        _WAITING.status("losses-status"),
    ]
    return _WAITING.layout(
        html.Div(fields, className="tab-fields"),
        chart("losses-timing", className="lead losses-main"),
        html.Div(id="losses-timing-detail", className="section"),
    )


def register(app: Dash, services: Services) -> None:
    measurements = Runner[Hashable, Run[tuple[Timing, ...]]]()

    @_WAITING.polls(
        app,
        Input("losses-measure", "n_clicks"),
        disabled=Output("losses-measure", "disabled"),
        chart=chart_outputs("losses-timing"),
        detail=Output("losses-timing-detail", "children"),
        label=label_output("losses-timings"),
    )
    def poll(asked: Poll) -> Update:
        view = services.view(asked.url)
        setup = TimingSetup(view.case, view[ON], view.settings.coupling, view[LIMIT])
        if asked.pressed and not measurements.unfinished():
            measurements.forget(setup.key)
            with suppress(BusyError):  # one at a time, so that none slows another; the status says so
                measurements.request(setup.key, lambda: measurement(setup), limit=1)
        pending, own = measurements.unfinished(), measurements.get(setup.key)
        sources = [own and own.edition, bool(pending)]
        timings = (own and own.value) or ()

        def draw() -> dict[str, Any]:
            errors = mean_errors(services.engine, view.case, view[ON])
            found = {(each.length, each.binary): each for each in timings}
            return {
                "disabled": bool(pending),
                "chart": (_headline(found), _subtitle(), timing_figure(errors, timings, setup.limit_s)),
                "detail": _table(setup, errors, found),
                "label": _label(view),
            }

        return Update(pending, _status(own, bool(pending)), draw, sources=sources)


def _label(view: View) -> str:
    subjects = factors_on(view), Subject("Time limit", f"{view[LIMIT]:g} s")
    return label(
        view, _IGNORE, *subjects, segment="Each segment length", scope="no losses bought by the TSOs"
    )


def _status(own: Run[Any] | None, busy: bool) -> Any:
    if own and not own.ended:
        return progress_bar("Measuring", own.progress)
    if busy:
        return html.Span("Another measurement is running. Yours can start when it ends.", className="unit")
    return notice(str(own.error), "error") if own and own.error else None


def _time(timing: Timing) -> str:
    return f"over {timing.seconds:g} s" if timing.hit_limit else duration(timing.seconds)


def _headline(found: Mapping[tuple[Length, bool], Timing]) -> str:
    if (lp := found.get((FEATURED_MW, False))) is None:
        theirs = duration(paper.TIMINGS[FEATURED_MW].seconds)
        return f"With {FEATURED_MW:g} MW segments the published model needs {theirs} to clear one hour"
    return f"With {FEATURED_MW:g} MW segments a time step clears here in {_time(lp)}"


def _subtitle() -> list[Any]:
    return [
        "Shorter segments have a smaller ",
        term("RMSE", "typical error (RMSE)"),
        f" and take longer. The paper by {paper.AUTHORS} uses slow ",
        term("binary", "yes-or-no variables (binaries)"),
        ". nordloss tries a ",
        term("relaxation", "linear program (LP)"),
        " first.",
    ]


def _table(
    setup: TimingSetup, errors: Mapping[Length, float], found: Mapping[tuple[Length, bool], Timing]
) -> html.Figure:
    def row(length: Length) -> dict[str, Any]:
        lp, binary = found.get((length, False)), found.get((length, True))
        return {
            "length": length_label(length),
            "error": errors[length],
            "lp": lp.seconds if lp else math.nan,
            "binary": binary.seconds if binary else math.nan,
            "stopped": ("Yes" if binary.hit_limit else "No") if binary else "",
            "paper_error": paper.TIMINGS[length].rmse_mw,
            "paper_time": paper.TIMINGS[length].seconds,
        }

    columns = [
        Column("length", "Segments"),
        Column("error", "Mean RMSE", "MW", show=significant),
        Column("lp", "LP, here", "s", show=significant),
        Column(
            "binary", "Binary form, here", "s", show=lambda s: "over " * (s >= setup.limit_s) + significant(s)
        ),
        Column("stopped", "Stopped at the limit"),
        Column("paper_error", "The paper's RMSE", "MW", show=significant),
        Column("paper_time", "The paper's time", "s", show=significant),
    ]
    case, first, last = setup.case, errors[LENGTHS[0]], errors[LENGTHS[-1]]
    title = f"The error goes from {significant(first)} MW with linear factors to {significant(last)} MW"
    if max(errors.values()) <= 1e-9:
        title = "Every fit is exact on these lines, so the chart's logarithmic scale has no place for them"
    count = len(lines_in(case, setup.lines))
    method = (
        f"{ON_LABELS[setup.lines]} carry a factor ({count} here), and the RMSE is their mean. "
        f"The LP's time is for each step of a warm-started run of {len(setup.run)}. The binary form clears "
        f"the busiest step, {case.local_times[setup.hour]:%Y-%m-%d %H:%M %Z}. Both run on one core with "
        "no cache, and the binary form’s time includes building it. "
        "Times under a second are the best of three."
    )
    note = f"The paper's figures are as published, for its own model, with {paper.TIMING_MACHINE}."
    return table("losses-timing-table", title, method, map(row, LENGTHS), columns, note=note)
