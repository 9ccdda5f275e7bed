"""The page with an upload: what was understood, what is wrong and what is open, before anything is saved."""

from __future__ import annotations

from collections.abc import Sequence
from dataclasses import asdict
from typing import Any

import pandas as pd
from dash import Dash, Output, State, html, set_props

from dashboard.components import URL, Column, chips, input_box, lead, link, notice, select, table
from dashboard.components.about import about
from dashboard.components.controls import join_list
from dashboard.components.links import attributes
from dashboard.pages.data import address, contents, replays, saving, transfer
from dashboard.pages.data.uploads import GONE, Upload
from dashboard.services import Services
from dashboard.state import Url, View
from model.case import nordic
from model.case.case import Case
from model.case.implausible_losses import implausible_losses
from model.errors import NordlossError, Problem
from model.files.cases import library
from model.files.publishers.options import Choice, Options
from model.files.publishers.plans import Plan
from model.files.publishers.resampling import TimeSpan
from model.files.publishers.roles import Role, used
from model.files.replays.plans import ReplayPlan
from model.words import count

_MOST_ROWS = 1000


def layout(view: View, services: Services, upload: Upload) -> html.Div:
    return _case(upload, services) if upload.is_case else _download(view)


def _cancel() -> html.A:
    return link("Cancel", className="data-cancel", **dict.fromkeys(address.UPLOAD_NAMES))


def _problems(problems: Sequence[Problem]) -> html.Figure | None:
    if not problems:
        return None
    frame = pd.DataFrame(map(asdict, problems[:_MOST_ROWS])).astype({"row": float})
    columns = [
        Column("file", "File"),
        Column("row", "Row", show=lambda row: f"{row:.0f}"),
        Column("column", "Column"),
        Column("message", "Problem", show=contents.wrapped),
        Column("remedy", "Remedy", show=contents.wrapped),
    ]
    note = (
        f"These are the first {_MOST_ROWS:,}. nordloss check lists all."
        if len(frame) < len(problems)
        else None
    )
    return table("data-problems", "What to mend", None, frame, columns, note=note)


def _case(upload: Upload, services: Services) -> html.Div:
    checked = upload.checked
    notes = [notice(note, "info") for note in checked.notes]
    if checked.case is None:
        headline = f"{count(len(checked.problems), 'problem')} in {upload.folder or 'the case'}"
        main = [
            lead(headline, "Nothing was changed. Mend these, and drop it again."),
            *notes,
            _problems(checked.problems),
        ]
        side = [transfer.drop_zone(services), _cancel()]
    else:
        case = checked.case
        name = upload.folder or case.name if case.name == "uploaded" else case.name
        shown = [*contents.generation(case), contents.lines(case), contents.series(case)]
        notes = [*map(notice, implausible_losses(case)), *notes]
        main = [contents.heading(name, case), *notes, html.Div(html.Div(shown), className="data-tab")]
        card = [
            html.H2("No problems found", className="headline"),
            html.P("It is not installed until you save it.", className="subtitle"),
            saving.form(library.free_name("my-demo") if name == library.DEMO else name),
            _cancel(),
        ]
        side = [html.Div(card, className="data-card"), contents.about(case)]
    return _page(html.Div(main, className="data-main"), side, upload.title, checked.case)


def _series_name(view: View) -> str:
    if view.case_name in library.case_names() and view.case_name not in (library.DEMO, nordic.NAME):
        return view.case_name
    return library.free_name(f"my-{view.case_name.removesuffix('-demo').removesuffix('-2017')}")


def _download(view: View) -> html.Div:
    card = [html.Div(id="data-choices"), saving.form(_series_name(view), ready=False), _cancel()]
    main = html.Div(lead("Reading the file…", None), id="data-understood", className="data-main")
    return _page(main, html.Div(card, className="data-card"), "an uploaded series")


def _page(main: html.Div, side: Any, title: str, case: Case | None = None) -> html.Div:
    known = about(case) if case else {"synthetic": False, "credit": "", "tags": []}
    label = attributes(about=known | {"name": title, "settings": "Uploaded, and not yet saved."})
    return html.Div([main, html.Aside(side)], className="data-page data-review", **label)


def _control(choice: Choice, options: Options) -> Any:
    if not choice.answers:
        return input_box("number", choice.option, choice.label, step="any", min=1e-6)
    if choice.many:
        return chips(choice.option, choice.label, choice.answers, choice.chosen)
    others = [text for text in options.zones if text.rpartition("=")[0] != choice.column]

    def value(answer: str) -> str:
        """A menu writes its whole parameter, and `zone` holds the answers for all columns."""
        if choice.column:
            return join_list(sorted([*others, f"{choice.column}={answer}"] if answer else others))
        if choice.option == "zone":
            return join_list(sorted(filter(None, [*others, answer])))
        if choice.option == "column":
            return join_list([*(text for text in options.columns if text not in choice.answers), answer])
        return answer

    blank = (
        {value(""): "Choose…" if choice.question else "Leave it out"}
        if not choice.chosen or choice.column
        else {}
    )
    answers = blank | {value(answer): words for answer, words in choice.answers.items()}
    return select(choice.option, choice.label, answers, value(next(iter(choice.chosen), "")))


def _choices(found: Plan, options: Options) -> list[Any]:
    def one(choice: Choice) -> html.Div:
        question = html.P(choice.question, className="data-question") if choice.open else None
        parts = [html.Span(choice.label, className="field-label"), question, _control(choice, options)]
        return html.Div(
            parts,
            className="data-choice" + " open" * choice.open,
            key=f"{choice.label}{[*choice.answers][:1]}",
        )

    if found.problems:
        state = "It cannot be saved like this"
    else:
        state = f"{count(len(found.questions), 'question')} for you" if found.questions else "Ready to save"
    return [html.H2(state, className="headline"), *map(one, found.choices)]


def _understood(view: View, upload: Upload, found: Plan) -> list[Any]:
    what = f"{found.kind.words} for {view.case_name}" if found.kind else f"a series for {view.case_name}"
    hint = "Check what was understood, then save. The menu at the top of the page chooses the case."
    preview = None
    if kind := found.kind:
        step, unit = TimeSpan.of(found.case).step_name, f"{kind.unit}, before any gap is filled"
        preview = contents.preview(found.preview(), f"{kind.words.capitalize()} from the file", step, unit)
    return [
        lead(f"{upload.title}, as {what}", hint),
        _problems(found.problems),
        contents.facts(found.facts, id="data-facts"),
        preview,
        _columns(found) if found.roles else None,
    ]


def _columns(found: Plan) -> html.Figure:
    roles = sorted(found.roles, key=lambda role: bool(role.why_not))[:_MOST_ROWS]

    def row(role: Role) -> dict[str, str | None]:
        title, file, missing = role.column.title, role.column.file, role.column.missing or None
        return {"title": title, "file": file, "use": found.use_of(role), "missing": missing}

    def use(words: str) -> html.Span:
        return html.Span(words, className="data-wrap" + " data-unused" * words.startswith("Left out"))

    columns = [
        Column("title", "Column", show=contents.wrapped),
        *([Column("file", "File")] if len({role.column.file for role in roles}) > 1 else []),
        Column("use", "Use", show=use),
        Column("missing", "Missing"),
    ]
    headline = f"{len(used(found.roles))} of {count(len(found.roles), 'column')} in use"
    return table("data-columns", headline, None, map(row, roles), columns)


def register(app: Dash, services: Services) -> None:
    @app.callback(
        Output("data-understood", "children"),
        Output("data-choices", "children"),
        URL,
        State("data-name", "value"),
    )
    def draw(url: Url, name: str | None) -> tuple[Any, Any]:
        view = services.view(url)
        upload, options = view[address.UPLOAD], address.options(view)
        try:
            if upload is None:
                raise NordlossError(GONE)
            found = saving.plan_of(view, upload)
        except NordlossError as error:
            set_props("data-save", {"disabled": True})
            again = link("Undo my choices", className="button", **dict.fromkeys(address.OPTION_NAMES))
            return notice(str(error), "error"), again
        set_props("data-save", {"disabled": found.result is None})
        set_props("data-save-answer", {"children": None})
        if isinstance(found, ReplayPlan):
            if name == _series_name(view):
                usual = f"replay-{found.result.local_times[0].year}" if found.result else "replay"
                set_props("data-name", {"value": library.free_name(usual)})
            return replays.understood(upload, found, _problems(found.problems)), _choices(found, options)
        return _understood(view, upload, found), _choices(found, options)
