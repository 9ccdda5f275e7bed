"""What to do, how sure that is and who pays, for all lines or for one. The tables follow on request."""

from __future__ import annotations

from collections.abc import Callable
from dataclasses import replace
from functools import partial
from typing import Any, TypeVar

from dash import Dash, Output, State, ctx, dcc, html

from dashboard.components import Poll, Update, Waiting, field, lead, notice, progress_bar, select, sets
from dashboard.components.about import Subject, label, label_output
from dashboard.page import Page
from dashboard.pages.decide import brief, lines, one_line, robustness, shares, sizes
from dashboard.pages.decide.asking import (
    BEST,
    DESIGN,
    GAINS,
    LINE,
    NONE,
    SECTIONS,
    SHOW,
    Replies,
    kinds_of,
    opened,
    replies_to,
)
from dashboard.pages.decide.rows import waiting
from dashboard.report import memo
from dashboard.services import Services
from dashboard.state import Side, View
from model.case.case import Case
from model.case.scenario import Scope
from model.runs.runner import wait_briefly
from model.studies.decision import recommendation
from model.studies.decision.analysis import Reply
from model.studies.decision.one_line import Proposal
from model.studies.decision.robustness import CABLES, FOUND, Evidence, presets_of
from model.studies.decision.shares import Shares
from model.studies.design import lines_to_design
from model.words import count

T = TypeVar("T")

_IGNORE = ("hour", "scenario", "scope")
_WAITING = Waiting("decide", _IGNORE, "decide years", stoppable=True)

_ADDING_UP = "Adding up each party’s account…"
_TITLES = {
    "lines": ("Which lines", "Each line alone, the best sets of cables, and the order in which to add lines"),
    "sizes": ("How large", "Rules for the size of linear factors, and a search for better ones"),
    "sure": ("How sure", "Every design under every assumption"),
    "gains": ("Who gains", "Each party in each country"),
}
_PARTS = (
    *("lead", "picture", "payers", "ways", "line", *(f"{name}-title" for name in SECTIONS)),
    *("lines-head", "alone", "sets", "order", "rules", "search", "factors", "sure", "shares"),
)
_LIMITS = (
    "A figure with “≈” or “estimated” is from a sample of whole days, spread over the period.",
    "A single figure is the balanced saving. A range runs from that to the settled saving.",
    "A best set, order or size is the best of those tried, by the balanced saving. None is a proven optimum.",
)


def _side(view: View) -> Side:
    """Savings can be compared only if every line's losses count."""
    return Side(view.case, replace(view.settings, scope=Scope.ALL))


def _slot(name: str) -> html.Div:
    return html.Div(id=f"decide-{name}-part", className="decide-slot")


def _section(name: str, *children: Any) -> html.Section:
    """The styles hide its body until its title is open."""
    body = html.Div(list(children), className="decide-body")
    return html.Section([_slot(f"{name}-title"), body], className="decide-section")


def _title(view: View, name: str) -> html.H2 | None:
    """A click on it opens or closes its section."""
    shown, (title, about) = opened(view), _TITLES[name]
    if view[LINE] and name not in shown:
        return None
    after = [each for each in SECTIONS if (each in shown) != (each == name)]
    toggle = html.A([title, html.Small(about)], **sets(show=",".join(after) or NONE))
    return html.H2(toggle, id=f"decide-open-{name}", className="decide-title" + " open" * (name in shown))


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
    if not kinds_of(case):
        return lead(recommendation.NO_LOSSES, _remedy(case))
    designs = [CABLES] * (len(lines_to_design(case, "hvdc")) > 1) + presets_of(case)
    options = {BEST: "The best"} | {name: robustness.design_label(name) for name in (*designs, FOUND)}
    small_print = [html.Summary("Assumptions and limits"), _small_print(view)]
    return _WAITING.layout(
        _slot("lead"),
        html.Div([_slot("picture"), html.Div([_slot("payers"), _slot("ways")])], className="decide-brief"),
        _slot("line"),
        _section("lines", _slot("lines-head"), _columns([_slot("alone")], [_slot("sets"), _slot("order")])),
        _section(
            "sizes",
            _columns([_slot("rules")], [sizes.buttons(kinds_of(case)), _slot("search"), _slot("factors")]),
        ),
        _section("sure", _slot("sure")),
        _section("gains", field("Design", select(GAINS.name, "Design", options)), _slot("shares")),
        html.Details(small_print, className="decide-detail decide-limits off-memo"),
        dcc.Store(id="decide-replays", data=services.cases.replay_names(but=view.case_name)),
    )


def toolbar(view: View) -> list[Any]:
    if not kinds_of(view.case):
        return []
    names = sorted(lines_to_design(view.case, "all"), key=lambda x: view.case.lines.at[x, "kind"] != "hvdc")
    line = select(LINE.name, "Decide for", {"": "All lines"} | {name: name for name in names})
    return [field("Decide for", line), memo.button("decide"), _WAITING.status("decide-status")]


def _small_print(view: View) -> html.Div:
    return memo.small_print({"Settings": _side(view)}, _LIMITS, scenario=False)


def _label(view: View, now: Replies) -> str:
    design = robustness.design_label(now.shares.value.design) if now.shares and now.shares.value else ""
    subjects = (
        Subject("Line", view[LINE] or ""),
        Subject("Factors on", sizes.LINE_WORDS[now.lines], ("decide-rules", "decide-factors")),
        Subject("Design", design, ("decide-gains",)),
    )
    small_print = memo.contents(view, {"Settings": _side(view)}, _LIMITS, scenario=False)
    return label(view, _IGNORE, *subjects, side=_side(view), memo=small_print, scenario="")


def _lead(view: View, evidence: Evidence, payers: Shares | None) -> list[Any]:
    doubt = recommendation.how_sure(evidence, evidence.recommended(), view.case)
    headline, today = recommendation.advice(evidence, view.case), recommendation.today(evidence)
    return brief.opening(view, headline, [doubt, today], payers.warnings if payers else [])


def _line_lead(view: View, proposal: Proposal) -> list[Any]:
    headline, size = recommendation.line_advice(proposal, view.case)
    doubt = recommendation.how_sure(proposal.evidence, proposal.line, view.case, one=True)
    return brief.opening(view, headline, [size, doubt])


def _payers(view: View, known: Shares) -> html.Div:
    words = waiting(_ADDING_UP) if known.outdated else html.P(recommendation.who_pays(known, view.case))
    form = "" if view[LINE] else f" with {known.design.rpartition('-')[2]} factors"
    return brief.aside(f"Who pays{form}", words)


def _value(reply: Reply[T] | None) -> T | None:
    return reply.value if reply else None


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

        if reply is None:
            return [], drawn
        # A figure that another analysis has refined is drawn anew, wherever it stands.
        return [reply.edition, now.analyses.evaluator.refinements, stopped and not reply.value, *more], drawn

    search, found = now.found, _value(now.found)
    edition, share = search and search.edition, round(search.progress, 2) if search else 0.0
    running = search is not None and bool(search.pending) and not stopped
    adding_up = "Waiting for the search…" if running and view[GAINS] == FOUND else _ADDING_UP
    final = now.sure is not None and not now.sure.pending
    line, beside, payers = view[LINE], _value(now.beside), _value(now.payers)
    if line:
        first = {
            "lead": part(now.proposal, lambda x: _line_lead(view, x), f"Trying factors on {line}…", line),
            "picture": part(now.proposal, lambda x: one_line.assumptions(view, x)),
            "payers": part(now.proposal, lambda x: _payers(view, x.shares)),
        }
    else:
        paid = now.payers and now.payers.edition
        first = {
            "lead": part(now.in_short, lambda x: _lead(view, x, payers), "Clearing the first days…", paid),
            "picture": part(now.in_short, lambda x: brief.designs(view, x)),
            "payers": part(now.payers, lambda x: _payers(view, x), _ADDING_UP),
        }
    titles = {f"{name}-title": ([line, opened(view)], partial(_title, view, name)) for name in SECTIONS}
    return {
        **first,
        **titles,
        "ways": ([line], lambda: brief.ways_on(view, line)),
        "line": part(
            now.proposal, lambda x: one_line.details(view, x, beside), "", now.beside and now.beside.edition
        ),
        "lines-head": part(now.ranking, lambda x: lines.head(view, x), "Trying each line alone…"),
        "alone": part(now.ranking, lambda x: lines.alone(view, x)),
        "sets": part(now.ranking, lambda x: lines.cable_sets(view, x)),
        "order": part(
            now.order, lambda x: lines.order(view, x), "The order in which to add lines comes last…"
        ),
        "rules": part(
            now.rules, lambda x: sizes.rules(view, now.lines, x, found), "Trying the rules…", edition
        ),
        "search": ([running, share, edition], lambda: sizes.searching(share, found) if running else None),
        "factors": part(
            search,
            lambda x: sizes.factors(_value(now.rules), x),
            "The search begins…",
            now.rules and now.rules.edition,
        ),
        "sure": part(
            now.sure, lambda x: robustness.part(view, x, now.lines, final), "Trying other assumptions…"
        ),
        "shares": part(
            now.shares, lambda x: waiting(_ADDING_UP) if x.outdated else shares.part(view, x), adding_up
        ),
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
        first = now.in_short or now.proposal
        bar = progress_bar(
            f"Refining: {count(len(now.analyses.evaluator), 'trial')}", min(now.progress, 0.99)
        )
        return Update(now.pending, bar, draw, "estimated" if first and first.edition else "empty", sources)


PAGE = Page(
    "/decide",
    "Decide",
    layout,
    register,
    parameters=(LINE, DESIGN, GAINS, SHOW),
    controls=("segment", "routing"),
    toolbar=toolbar,
    rebuild_on=("case", "segment", "routing", "coupling"),
)
