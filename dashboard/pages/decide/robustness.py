"""How sure: each design under each assumption, in one picture."""

from __future__ import annotations

from typing import Any

from dash import html

from dashboard.components import term
from dashboard.figures.theme import scenario_label
from dashboard.pages.decide.asking import designed_lines
from dashboard.pages.decide.rows import Scale, answer, in_compare, rows_table, table_key
from dashboard.pages.decide.sizes import LINE_WORDS
from dashboard.state import View
from model.explain.saving_words import at_limits
from model.results.savings import Verdict
from model.studies.decision import recommendation
from model.studies.decision.recommendation import limits_aside
from model.studies.decision.robustness import CABLES, FOUND, Evidence
from model.words import listed, lower_first

_OWN_NAMES = {CABLES: "Linear on the best cables", FOUND: "Best linear found"}
_IN_ALL = {
    Verdict.SAVES: "Saves in all tests",
    Verdict.NEVER_COSTS: "Costs in no test",
    Verdict.CHANGES_SIGN: "Can lose money",
    Verdict.NEVER_SAVES: "Saves in no test",
    Verdict.COSTS: "Costs in all tests",
    Verdict.NOTHING: "No effect",
}


def design_label(design: str) -> str:
    return _OWN_NAMES.get(design) or scenario_label(design)


def verdict(evidence: Evidence, design: str) -> html.Span:
    if not evidence.firm(design):
        return html.Span("Not yet sure", className="decide-verdict")
    found = evidence.saving(design).verdict
    return html.Span(_IN_ALL[found], className=f"decide-verdict decide-{found.name.lower()}")


def _together(designs: list[str], evidence: Evidence, searched: str) -> str:
    """A plural subject, in which designs on the same lines go by one name."""
    if len(designs) == len(evidence.own) > 1:
        return "All these designs"
    names = {design: recommendation.subject(design, evidence.own[design]) for design in designs}
    kinds = {
        design: {CABLES: "hvdc", FOUND: searched}.get(design, design.split("-")[0]) for design in evidence.own
    }
    on_hvdc, on_all = ({design for design in kinds if kinds[design] == kind} for kind in ("hvdc", "all"))
    for words, group in (
        ("Factors on every cable", {"hvdc-linear", "hvdc-piecewise"}),
        ("Factors on HVDC alone", on_hvdc),
        ("Factors on all lines", on_all),
    ):
        if group and group <= set(designs):
            names |= dict.fromkeys(group, words)
    parts = list(dict.fromkeys(names.values()))
    forms = [part.partition(" on ")[0] for part in parts]
    later = (
        part.removeprefix(f"{form} ") if form == before else lower_first(part)
        for part, form, before in zip(parts[1:], forms[1:], forms, strict=False)
    )
    return listed([parts[0], *later])


def headline(evidence: Evidence, searched: str) -> str:
    """`searched` tells which lines a design that was found is for."""
    tried = len(evidence.rows)
    always = {1: "by both measures", 2: "under both assumptions"}.get(tried, f"under all {tried} assumptions")
    verbs = {
        Verdict.SAVES: f"save {always}",
        Verdict.NEVER_COSTS: "never cost, but do not always save",
        Verdict.CHANGES_SIGN: "can save or lose money",
        Verdict.NEVER_SAVES: "never save",
        Verdict.COSTS: f"cost money {always}",
        Verdict.NOTHING: "make no difference",
    }
    groups = {
        verdict: [x for x in evidence.own if evidence.saving(x).verdict is verdict] for verdict in verbs
    }
    return ". ".join(
        f"{_together(group, evidence, searched)} {verbs[each]}" for each, group in groups.items() if group
    )


def part(view: View, evidence: Evidence, final: bool) -> list[Any]:
    searched = designed_lines(view)
    own, evaluations = evidence.own, [each for row in evidence.rows.values() for each in row.values()]
    driven = [each.saving for each in own.values() if each.saving.driven]
    limits = next((each.limits for each in driven if each.limits and each.limits.partial), None)
    scale = Scale.of([*(each.saving for each in evaluations), *(each.ordinary for each in driven)])
    rows: list[list[Any]] = [
        [how.label, *(scale.whole(each, in_compare(view, each, how)) for each in row.values())]
        for how, row in evidence.rows.items()
    ]
    if limits:
        cells = (scale.cell(x.saving.ordinary, in_compare(view, x), x) for x in own.values())
        rows.insert(1, [f"Without {at_limits(limits).split(' ', 1)[1]}", *cells])
    rows.append(["All in all", *(verdict(evidence, design) for design in own)])

    sentences: list[Any] = []
    if any(how.routing for how in evidence.rows):
        sentences += [term("routing", "Routing"), " is how power on lines without a factor picks its path. "]
    if view.case.kind.from_observed or any(each.other_case for each in evidence.rows):
        sentences += ["A ", term("replay"), " starts from published prices and flows, with an assumed "]
        sentences += [term("slope"), " of supply."]
        if view.case.changes and any(each.other_case for each in evidence.rows):
            sentences.append(" The what-if does not apply to other cases.")
    else:
        sentences += ["No ", term("replay"), " of real prices is among these, so all rests on the model."]
    labels = {design: design_label(design) for design in own}
    if FOUND in own:
        labels[FOUND] = f"Best found on {LINE_WORDS[searched]}"
    headings = [("Assumption", ""), *((label, scale.unit.name) for label in labels.values())]
    note = [*table_key(evaluations), " ", " ".join(evidence.left_out)]
    title = headline(evidence, searched) + ("" if limits else limits_aside(own.values()))
    return [
        answer(title if final else f"So far, {lower_first(title)}", *sentences),
        rows_table("sure", "The saving under each assumption", None, headings, rows, note),
    ]
