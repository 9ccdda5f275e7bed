"""What to do, how sure that is and who pays, for all lines or for one. The tables follow on request."""

from __future__ import annotations

from collections.abc import Iterable
from dataclasses import replace
from functools import partial
from typing import Any

from dash import Dash, Output, State, ctx, dcc, html

from dashboard.components import Poll, Update, Waiting, field, lead, progress_bar, select, sets
from dashboard.components.about import Subject, label, label_output
from dashboard.components.waiting import Stage
from dashboard.page import Page
from dashboard.pages.decide import brief, lines, one_line, robustness, shares, sizes
from dashboard.pages.decide.asking import (
    BESIDE,
    BEST,
    DESIGN,
    GAINS,
    LINE,
    NONE,
    SECTIONS,
    SHOW,
    Parts,
    designed_lines,
    kinds_of,
    opened,
)
from dashboard.pages.decide.rows import waiting
from dashboard.report import memo
from dashboard.services import Services
from dashboard.state import Side, View
from model.case.case import Case
from model.case.scenario import Scope
from model.results.assumptions import OtherCase
from model.runs.runner import wait_briefly
from model.studies.decision import recommendation
from model.studies.decision.analysis import Reply, analyses_of
from model.studies.decision.lines import InWhatOrder, WhichLines
from model.studies.decision.one_line import OneLine, Proposal
from model.studies.decision.robustness import CABLES, FOUND, Evidence, Recommendation, Robustness, presets_of
from model.studies.decision.shares import Shares, WhoGains
from model.studies.decision.sizes import BestFactors, BestSizes, ByWhatRule, HowLarge, Sizes
from model.studies.design import lines_to_design
from model.words import count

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
    *("lead", "picture", "today", "payers", "ways", "line", *(f"{name}-title" for name in SECTIONS)),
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
    asides = html.Div([_slot("today"), _slot("payers"), _slot("ways")])
    return _WAITING.layout(
        _slot("lead"),
        html.Div([_slot("picture"), asides], className="decide-brief"),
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


def _label(parts: Parts) -> str:
    view = parts.view
    subjects = (
        Subject("Line", view[LINE] or ""),
        Subject("Factors on", sizes.LINE_WORDS[designed_lines(view)], ("decide-rules", "decide-factors")),
        Subject("Design", parts.design, ("decide-gains",)),
    )
    small_print = memo.contents(view, {"Settings": _side(view)}, _LIMITS, scenario=False)
    return label(view, _IGNORE, *subjects, side=_side(view), memo=small_print, scenario="")


def _lead(view: View, evidence: Evidence, payers: Shares | None) -> list[Any]:
    doubt = recommendation.how_sure(evidence, evidence.recommended())
    headline = recommendation.advice(evidence, view.case)
    return brief.opening(view, headline, [doubt], payers.warnings if payers else [])


def _today(view: View, evidence: Evidence) -> html.Div | None:
    words = recommendation.today(evidence)
    return brief.aside("What can be done today", html.P(words)) if words else None


def _line_lead(view: View, proposal: Proposal) -> list[Any]:
    headline, size = recommendation.line_advice(proposal, view.case)
    doubt = recommendation.how_sure(proposal.evidence, proposal.line, one=True)
    return brief.opening(view, headline, [size, doubt])


def _payers(view: View, known: Shares) -> html.Div:
    words = waiting(_ADDING_UP) if known.outdated else html.P(recommendation.who_pays(known, view.case))
    form = "" if view[LINE] else f" with {known.design.rpartition('-')[2]} factors"
    return brief.aside(f"Who pays{form}", words)


def parts_of(
    view: View, services: Services, replay_names: Iterable[str], anew: bool = False, stopped: bool = False
) -> Parts:
    parts = Parts(view, analyses_of(services.engine, view.case, view.settings), anew, stopped)
    for name in _PARTS:
        parts.add(name, lambda: None)
    replays, shown, line = services.cases.replays(replay_names), opened(view), view[LINE]
    if line:
        proposal = parts.ask(OneLine(line, replays))
        beside = parts.ask(HowLarge(line, beside=True)) if BESIDE in shown else Reply[Sizes]()
        parts.show("lead", proposal, _line_lead, f"Trying factors on {line}…", line)
        parts.show("picture", proposal, one_line.assumptions)
        parts.show("payers", proposal, lambda _, known: _payers(view, known.shares))
        parts.show("line", proposal, partial(one_line.details, beside=beside.value), "", beside.edition)
    else:
        first = parts.ask(Recommendation(replays))
        paid = parts.ask(WhoGains(first.value.recommended())) if first.value else Reply[Shares]()
        parts.show("lead", first, partial(_lead, payers=paid.value), "Clearing the first days…", paid.edition)
        parts.show("picture", first, brief.designs)
        parts.show("today", first, _today)
        parts.show("payers", paid, _payers, _ADDING_UP if first.value else "")
    parts.add("ways", partial(brief.ways_on, view, line), line)
    for name in SECTIONS:
        parts.add(f"{name}-title", partial(_title, view, name), line, shown)
    _add_sections(parts, replays)
    return parts


def _add_sections(parts: Parts, replays: tuple[OtherCase, ...]) -> None:
    view, shown = parts.view, opened(parts.view)
    searched = (view[DESIGN] or view[GAINS] == FOUND) and {"sizes", "sure", "gains"} & set(shown)
    search = parts.ask(BestFactors(designed_lines(view))) if searched else Reply[BestSizes]()
    found = search.value
    scenario = found.best.scenario if found and found.evaluation else None
    if "lines" in shown:
        ranking = parts.ask(WhichLines())
        parts.show("lines-head", ranking, lines.head, "Trying each line alone…")
        parts.show("alone", ranking, lines.alone)
        parts.show("sets", ranking, lines.cable_sets)
        if len(lines_to_design(view.case, "all")) > 1:
            order = parts.ask(InWhatOrder())
            parts.show("order", order, lines.order, "The order in which to add lines comes last…")
    if "sizes" in shown:
        rules = parts.ask(ByWhatRule(designed_lines(view)))
        parts.show("rules", rules, partial(sizes.rules, found=found), "Trying the rules…", search.edition)
        begins = "The search begins…" if searched else ""
        parts.show("factors", search, lambda _, x: sizes.factors(rules.value, x), begins, rules.edition)
        if search.pending and not parts.stopped:
            share = round(search.progress, 2)
            parts.add("search", partial(sizes.searching, share, found), share, search.edition)
    if "sure" in shown:
        sure = parts.ask(Robustness(replays, scenario))
        draw = partial(robustness.part, final=not sure.pending)
        parts.show("sure", sure, draw, "Trying other assumptions…")
    if "gains" in shown and view[GAINS] == FOUND and scenario is None:
        parts.show("shares", Reply(None, search.error, search.edition), _gains, "Waiting for the search…")
    elif "gains" in shown:
        gains = parts.ask(WhoGains(None if view[GAINS] == BEST else view[GAINS], scenario))
        parts.show("shares", gains, _gains, _ADDING_UP)
        parts.design = robustness.design_label(gains.value.design) if gains.value else ""


def _gains(view: View, known: Shares) -> Any:
    return waiting(_ADDING_UP) if known.outdated else shares.part(view, known)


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
            wait_briefly(parts_of(view, services, replays, anew=True).pending, asked.grace_s)
        parts = parts_of(view, services, replays, stopped=asked.stopped)

        def draw() -> dict[str, Any]:
            before = asked.drawn["sources"] if asked.drawn else {}
            changed = (name for name in _PARTS if parts.sources[name] != before.get(name))
            return {name: parts.drawings[name]() for name in changed} | {"label": _label(parts)}

        if not parts.pending:
            return Update(draw=draw, sources=parts.sources)
        doing = f"Refining: {count(len(parts.analyses.evaluator), 'trial')}"
        bar = progress_bar(doing, min(parts.progress, 0.99))
        stage: Stage = "estimated" if parts.replies[0].edition else "empty"
        return Update(parts.pending, bar, draw, stage, parts.sources)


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
