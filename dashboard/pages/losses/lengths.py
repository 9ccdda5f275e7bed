"""The annual saving at each segment length. Its years are drawn as they finish."""

from __future__ import annotations

from dataclasses import replace
from typing import Any

import pandas as pd
from dash import Dash, Output, html

from dashboard.components import (
    Column,
    Poll,
    Update,
    Waiting,
    chart,
    chart_outputs,
    link,
    notice,
    progress_bar,
    ranges,
    table,
    term,
)
from dashboard.components.about import Subject, label, label_output
from dashboard.components.caveats import scenario_caveats
from dashboard.components.years import varied_sides
from dashboard.figures.tradeoff import length_label, saving_figure
from dashboard.services import Services
from dashboard.state import Parameter, Side, View, choice_parameter, one_of
from model.case.case import Case
from model.case.hours import period
from model.case.scenario import Settings, reference_of
from model.errors import BusyError
from model.explain import saving_words
from model.results.assumptions import SLOPES
from model.results.caveats import against, titled
from model.results.results import Results
from model.results.savings import Saving
from model.results.statistics.profiles import lines_in
from model.runs.job import Job
from model.studies import segment_lengths
from model.studies.segment_lengths import Length
from model.words import energy, euros

ON_LABELS = {"all": "All lines", "hvdc": "HVDC lines"}
ON = Parameter("on", lambda text, case: one_of(text, line_groups(case)), lambda _: "all")
SOLVE = choice_parameter("solve", ("no", "yes"))  # has no effect, but released links hold it
_IGNORE = ("hour", "scenario")
_WAITING = Waiting("losses-lengths", _IGNORE)
_AT_ONCE = 2  # so that the bars come one by one, and a visitor holds few places in the queue
_ENOUGH = 0.99
_SAVINGS = ["settled_saving_meur", "balanced_saving_meur"]


def line_groups(case: Case) -> dict[str, str]:
    return {name: words for name, words in ON_LABELS.items() if name == "all" or lines_in(case, name)}


def factors_on(view: View) -> Subject:
    return Subject("Factors on", ON_LABELS[view[ON]])


def layout() -> html.Div:
    return _WAITING.layout(
        _WAITING.status("losses-status"),
        chart("losses-saving", className="lead losses-main"),
        html.Div(id="losses-lengths-detail"),
    )


def _wanted(view: View) -> tuple[Settings, dict[Length, Settings]]:
    """The reference, and the paper's lengths with the chosen one among them."""
    reference = replace(
        segment_lengths.fair_reference(view.settings, view[ON]), scenario=reference_of(view.case)
    )
    pieces = sorted({*filter(None, segment_lengths.LENGTHS), view.settings.segment_mw}, reverse=True)
    return reference, {
        length: segment_lengths.with_length(reference, view[ON], length) for length in (None, *pieces)
    }


def _advance(services: Services, years: list[Side]) -> tuple[dict[Side, Results], Update]:
    """Ask for the next years. Gives those that are done, and how the others stand."""
    done: dict[Side, Results] = {}
    failures, running = list[str](), list[Job]()
    for side in years:
        if len(running) == _AT_ONCE:
            break
        try:
            job = services.engine.request(side.case, side.settings)
        except BusyError as error:
            return done, Update(running, notice(str(error), "info"), busy=True)
        job.wait(0.05)
        if job.error:
            failures.append(str(job.error))
        elif job.done:
            done[side] = job.results()
        else:
            running.append(job)
    if not running:
        return done, Update((), notice("\n".join(dict.fromkeys(failures)), "error") if failures else None)
    share = (len(done) + sum(job.progress for job in running)) / len(years)
    return done, Update(running, progress_bar(f"{len(done)} of {len(years)} years solved", share))


def register(app: Dash, services: Services) -> None:
    @_WAITING.polls(
        app,
        chart=chart_outputs("losses-saving"),
        detail=Output("losses-lengths-detail", "children"),
        label=label_output("losses-lengths"),
    )
    def poll(asked: Poll) -> Update:
        view = services.view(asked.url)
        reference, lengths = _wanted(view)
        years = [Side(view.case, settings) for settings in (reference, *lengths.values())]
        ends = {"reference": years[0], "shortest": years[-1]}
        slopes = varied_sides(ends, SLOPES)
        years += [side for sides in slopes.values() for side in sides.values()]
        done, update = _advance(services, years)

        def draw() -> dict[str, Any]:
            solved = {length: done.get(Side(view.case, settings)) for length, settings in lengths.items()}
            rows = segment_lengths.savings(done.get(years[0]), solved)
            rows.index = pd.Index(map(length_label, solved))
            figure = saving_figure(rows, view[ON], euros(rows[_SAVINGS]))
            detail = [scenario_caveats(done.values()), _table(rows, lengths)] if done else None
            headline, doubt = "How short must the segments be?", ""
            if len(done) == len(years):
                pair = {name: done[side] for name, side in ends.items()}
                varied = {each: {name: done[side] for name, side in slopes[each].items()} for each in slopes}
                shortest = Saving.of(pair, "reference", "shortest", varied)
                headline, doubt = _headline(view, rows, shortest), saving_words.doubt(shortest)
            about = label(
                view, _IGNORE, factors_on(view), side=years[0], scenario="", segment="each segment length"
            )
            subtitle = [*ranges.doubt(doubt), *_subtitle(view, reference)]
            return {"chart": (headline, subtitle, figure), "detail": detail, "label": about}

        return replace(update, draw=draw, sources=len(done))


def _headline(view: View, rows: pd.DataFrame, shortest: Saving) -> str:
    savings, unit = rows["balanced_saving_meur"], euros(rows[_SAVINGS])
    best, last = savings.iloc[-1], savings.index[-1]
    gain = f"{saving_words.about(shortest)} {period(view.case)}"
    if best < 0 or unit.is_nil(best):
        return f"Even {last} segments save nothing here"
    # The longest length from which on every shorter one does as well.
    enough = savings.index[(savings[::-1] >= _ENOUGH * best).cummin()[::-1]][0]
    if enough == last:
        return f"Only {last} segments reach the full saving of {gain}"
    subject = "Linear factors" if enough == savings.index[0] else f"{enough} segments"
    return f"{subject} are enough to reach 99% of the full saving of {gain}"


def _subtitle(view: View, reference: Settings) -> list[Any]:
    counted = "all losses" if reference.scope == "all" else "only HVDC losses"
    return [
        "Shorter segments follow the true loss more closely. Each bar is the ",
        term("balanced saving", "saving"),
        f" against {against(view.case)} on {titled(view.case, view.case_name)}, with {counted} counted.",
    ]


def _table(rows: pd.DataFrame, settings: dict[Length, Settings]) -> html.Figure:
    meur, gwh = euros(rows[_SAVINGS]), energy(rows[["hvdc_change_gwh", "ac_change_gwh"]])
    lengths = dict(zip(rows.index, settings.values(), strict=True))

    def opens(label: str) -> html.A:
        own = lengths[label]
        return link(label, "/year", scenario=own.scenario, segment=f"{own.segment_mw:.10g}", scope=own.scope)

    columns = [
        Column("length", "Segments", show=opens),
        Column("settled_saving_meur", "Settled saving", meur),
        Column("balanced_saving_meur", "Balanced saving", meur),
        Column("saving_meur", "Market saving", meur),
        Column("hvdc_change_gwh", "Change in HVDC losses", gwh, signed=True),
        Column("ac_change_gwh", "Change in AC losses", gwh, signed=True),
    ]
    title = "Savings and losses at each length"
    subtitle = "A length opens its whole study. The segment control above adds a length of your own."
    return table(
        "losses-saving-table", title, subtitle, rows, columns, note=ranges.MEASURES, className="section"
    )
