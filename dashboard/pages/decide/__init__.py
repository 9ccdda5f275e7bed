"""The answer as a brief: which lines, how large a factor, how sure, and who gains."""

from __future__ import annotations

from collections.abc import Callable
from dataclasses import replace
from typing import Any

from dash import Dash, Output, State, ctx, dcc, html

from dashboard.components import Poll, Update, Waiting, field, lead, notice, progress_bar, ranges, select
from dashboard.components.about import Subject, label, label_output
from dashboard.components.caveats import caveats
from dashboard.page import Page
from dashboard.pages.decide import lines, robustness, shares, sizes
from dashboard.pages.decide.asking import (
    BEST,
    DESIGN,
    GAINS,
    LINE,
    Replies,
    kinds_of,
    replay_names,
    replies_to,
)
from dashboard.pages.decide.rows import waiting
from dashboard.report import memo
from dashboard.services import Services
from dashboard.state import Side, View
from model.case.case import Case
from model.case.scenario import Scope
from model.results.caveats import against
from model.runs.runner import wait_briefly
from model.studies.decision import recommendation
from model.studies.decision.analysis import Reply
from model.studies.decision.robustness import CABLES, FOUND, Evidence, presets_of
from model.studies.decision.sizes import telling_line
from model.studies.design import lines_to_design
from model.words import count

_IGNORE = ("hour", "scenario", "scope")
_WAITING = Waiting("decide", _IGNORE, "decide years", stoppable=True)
_LONG_TABLE = 8  # rows of factors, from which the rules make way for them

_PARTS = (
    *("lead", "lines-head", "alone", "sets", "order", "sizes-head", "curve"),
    *("rules", "rules-left", "search", "factors", "sure", "shares"),
)
_LIMITS = (
    "A figure with “≈” or “about” is estimated from a sample of whole days, spread over the period.",
    "A best set, order or size is the best of those tried, by the balanced saving. None is a proven optimum.",
)


def _side(view: View) -> Side:
    """Savings can be compared only if every line's losses count."""
    return Side(view.case, replace(view.settings, scope=Scope.ALL))


def _slot(name: str) -> html.Div:
    return html.Div(id=f"decide-{name}-part", className="decide-slot")


def _section(number: int, title: str, control: Any, *children: Any) -> html.Section:
    label = html.Div([html.H2([html.Span(number), title]), control], className="decide-label")
    return html.Section(
        [label, html.Div(list(children), className="decide-body")], className="section decide-section"
    )


def _columns(left: list[Any], right: list[Any]) -> html.Div:
    return html.Div([html.Div(left), html.Div(right)], className="columns")


def _remedy(case: Case) -> str:
    if case.market_lines:
        return "To give a line a loss curve, press “What if…” and choose “Set the quadratic loss, a”."
    if len(case.market_zones) > 1:
        return "To join two zones, press “What if…” and choose “Build a new cable”."
    return "This market has one zone, and so no lines. Choose another case in the header."


def layout(view: View, services: Services) -> html.Div:
    case = view.case
    if not (names := lines_to_design(case, "all")):
        return lead(recommendation.NO_LOSSES, _remedy(case))
    names.sort(key=lambda name: case.lines.at[name, "kind"] != "hvdc")
    line = select(LINE.name, "Line", {name: name for name in names}, telling_line(case))
    designs = [CABLES] * (len(lines_to_design(case, "hvdc")) > 1) + presets_of(case)
    options = {BEST: "The best"} | {name: robustness.design_label(name) for name in (*designs, FOUND)}
    small_print = [html.Summary("Assumptions and limits"), _small_print(view)]
    return _WAITING.layout(
        _slot("lead"),
        _section(
            1,
            "Which lines",
            None,
            _slot("lines-head"),
            _columns([_slot("alone")], [_slot("sets"), _slot("order")]),
        ),
        _section(
            2,
            "How large",
            field("Line", line) if len(names) > 1 else None,
            _slot("sizes-head"),
            _columns(
                [_slot("curve"), _slot("rules-left")],
                [_slot("rules"), sizes.buttons(kinds_of(case)), _slot("search"), _slot("factors")],
            ),
        ),
        _section(3, "How sure", None, _slot("sure")),
        _section(4, "Who gains", field("Design", select(GAINS.name, "Design", options)), _slot("shares")),
        html.Details(small_print, className="section decide-detail off-memo"),
        dcc.Store(id="decide-replays", data=replay_names(view, services)),
    )


def toolbar(view: View) -> list[Any]:
    if not kinds_of(view.case):
        return []
    return [memo.button("decide"), _WAITING.status("decide-status")]


def _small_print(view: View) -> html.Div:
    return memo.small_print({"Settings": _side(view)}, _LIMITS, scenario=False)


def _label(view: View, now: Replies) -> str:
    design = robustness.design_label(now.shares.value.design) if now.shares.value else ""
    subjects = (
        Subject("Line", now.sizes.value.line if now.sizes.value else "", ("decide-size", "decide-marks")),
        Subject("Factors on", sizes.LINE_WORDS[now.lines], ("decide-rules", "decide-factors")),
        Subject("Design", design, ("decide-gains",)),
    )
    small_print = memo.contents(view, {"Settings": _side(view)}, _LIMITS, scenario=False)
    return label(view, _IGNORE, *subjects, side=_side(view), memo=small_print, scenario="")


def _lead(view: View, evidence: Evidence, found: str, warnings: list[str]) -> list[Any]:
    sentences = [recommendation.linear_sentence(evidence), found, recommendation.cables_sentence(evidence)]
    key: list[Any] = [f"Savings are against {against(view.case)}, with the losses of all lines counted. "]
    key += ranges.range_key(*(each.saving for each in evidence.own.values()))
    key.append(html.Span(" Click a saving to open it in Compare.", className="off-memo"))
    first = [recommendation.main_caveat(evidence, view.case)] * view.case.synthetic
    return [
        lead(recommendation.headline(evidence, view.case), " ".join(filter(None, sentences)), page="decide"),
        html.P(key, className="note"),
        caveats([*first, *filter(None, [recommendation.real_factor_caveat(view.case)]), *warnings]),
    ]


def parts(view: View, now: Replies, stopped: bool) -> dict[str, tuple[list[Any], Callable[[], Any]]]:
    """For each of `_PARTS`: all that it is drawn from besides the case, and how it is drawn.

    Of the parts that share a reply, only the one with `words` tells of waiting or of a failure.
    """

    def part(reply: Reply[Any] | None, draw: Callable[[Any], Any], words: str = "", *more: Any) -> Any:
        def drawn() -> Any:
            if reply is None or (not words and (reply.error or reply.value is None)):
                return None
            if reply.error:
                return notice(str(reply.error), "error")
            if reply.value is None:
                return waiting("Stopped before this was worked out." if stopped else words)
            return draw(reply.value)

        return [reply and reply.edition, stopped and reply is not None and reply.value is None, *more], drawn

    search, found = now.found, now.found.value if now.found else None
    warnings, edition = now.shares.value.warnings if now.shares.value else [], search and search.edition
    running = search is not None and bool(search.pending) and not stopped
    share = round(search.progress, 2) if search else 0.0
    best = ""
    if found and found.evaluation:
        outcome = recommendation.outcome(found.evaluation.saving)
        best = f"The best linear factors found for {sizes.LINE_WORDS[now.lines]} {outcome}."
    rules = part(now.rules, lambda x: sizes.rules(view, now.lines, x, found), "Trying the rules…", edition)
    adding_up = (
        "Waiting for the search…" if running and view[GAINS] == FOUND else "Adding up each party’s account…"
    )
    crowded, nothing = found is not None and len(found.best.factors) >= _LONG_TABLE, part(None, str)
    return {
        "lead": part(
            now.in_short, lambda x: _lead(view, x, best, warnings), "Clearing the first days…", best, warnings
        ),
        "lines-head": part(now.ranking, lambda x: lines.head(view, x), "Trying each line alone…"),
        "alone": part(now.ranking, lambda x: lines.alone(view, x)),
        "sets": part(now.ranking, lambda x: lines.cable_sets(view, x)),
        "order": part(
            now.order, lambda x: lines.order(view, x), "The order in which to add lines comes last…"
        ),
        "sizes-head": part(now.sizes, lambda x: sizes.head(view, x), "Trying factors of several sizes…"),
        "curve": part(now.sizes, lambda x: sizes.curve(view, x)),
        "rules": nothing if crowded else rules,
        "rules-left": rules if crowded else nothing,
        "search": ([running, share, edition], lambda: sizes.searching(share, found) if running else None),
        "factors": part(
            search, lambda x: sizes.factors(now.rules.value, x), "The search begins…", now.rules.edition
        ),
        "sure": part(
            now.sure,
            lambda x: robustness.part(view, x, now.lines, not now.sure.pending),
            "Trying other assumptions…",
        ),
        "shares": part(now.shares, lambda x: shares.part(view, x), adding_up),
    }


def register(app: Dash, services: Services) -> None:
    @_WAITING.polls(
        app,
        State("decide-replays", "data"),
        label=label_output("decide"),
        **{name: Output(f"decide-{name}-part", "children") for name in _PARTS},
    )
    def poll(asked: Poll) -> Update:
        view, replays = services.view(asked.url), ctx.states["decide-replays.data"]
        if asked.anew:
            wait_briefly(replies_to(view, services, replays, anew=True).pending, asked.grace_s)
        now = replies_to(view, services, replays)
        drawing = parts(view, now, asked.stopped)
        sources = {name: own for name, (own, _) in drawing.items()}

        def draw() -> dict[str, Any]:
            before = asked.drawn["sources"] if asked.drawn else {}
            news = {name: part() for name, (own, part) in drawing.items() if own != before.get(name)}
            return news | {"label": _label(view, now)}

        if not now.pending:
            return Update(draw=draw, sources=sources)
        bar = progress_bar(f"Refining: {count(len(now.analyses.evaluator), 'trial')}", now.progress)
        return Update(now.pending, bar, draw, "estimated" if now.in_short.edition else "empty", sources)


PAGE = Page(
    "/decide",
    "Decide",
    layout,
    register,
    parameters=(LINE, DESIGN, GAINS),
    controls=("segment", "routing"),
    toolbar=toolbar,
    rebuild_on=("case", "segment", "routing", "coupling"),
)
