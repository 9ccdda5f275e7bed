"""What to do, how sure that is and who pays, in a few sentences. None says more than was tested."""

from __future__ import annotations

import math
from collections.abc import Iterable
from dataclasses import replace

from model.case.case import Case
from model.case.hours import period
from model.case.scenario import IN_FORCE, reference_of
from model.explain import saving_words
from model.results.accounts import NET_PARTY
from model.results.assumptions import BASE, SLOPES, Assumption
from model.results.savings import Saving, Verdict
from model.studies.decision.evaluation import Evaluation
from model.studies.decision.one_line import Proposal
from model.studies.decision.robustness import CABLES, FOUND, Evidence
from model.studies.decision.shares import NEIGHBOURS, Shares
from model.words import Unit, euros, listed

NO_LOSSES = "No line here loses more as it carries more, so a loss factor has nothing to save"

_LEAST_MEUR = 0.05
_PARTIES = {
    NET_PARTY: "market participants",
    "consumers": "consumers",
    "producers": "producers",
    "line_owners": "line owners",
    "neighbours": "neighbouring markets",
}


def subject(design: str, evaluation: Evaluation) -> str:
    """Always a plural."""
    if design == CABLES:
        own = [line for line, how in evaluation.scenario.departures.items() if how == "linear"]
        return f"Linear factors on {listed(own) if len(own) <= 3 else f'the best {len(own)} cables'}"
    if design == FOUND:
        return "The best linear factors found"
    lines, form = design.split("-")
    return f"{form.capitalize()} factors on {'HVDC' if lines == 'hvdc' else 'all lines'}"


def lowered(text: str) -> str:
    return text[0].lower() + text[1:]


def unit_for(amounts: Iterable[float], exact: bool) -> Unit:
    """For a sentence, in which most amounts should share a unit. An estimate gets no idle digits."""
    largest = max(map(abs, amounts))
    unit = euros(1.0 if largest >= _LEAST_MEUR else largest)
    if exact or unit.is_nil(largest):
        return unit
    shown = largest * unit.factor
    return replace(unit, digits=min(unit.digits, 0 if shown >= 10 else 1 if shown >= 0.095 else 2))


def _does(saving: Saving, one: bool = False) -> str:
    unit = unit_for([saving.low, saving.high], saving.exact)
    s, about = "s" * one, "" if saving.exact else "an estimated "
    low, high = (0.0 if unit.is_nil(end) else end for end in saving_words.ends(saving))
    if low < 0 < high:
        return f"may save {about}{unit.amount(high)} or cost {unit.amount(-low)}"
    if not low and not high:
        return f"save{s} nothing"
    if high > 0:
        return f"save{s} {about}{saving_words.span(low, high, unit)}"
    return f"cost{s} {about}{saving_words.span(-high, -low, unit)}"


def outcome(saving: Saving, case: Case | None = None, *, one: bool = False, aside: str = "") -> str:
    """`save 1.78 to 2.74 M€ a year`, and what that turns on. It ends a sentence. `case` adds the period."""
    who, unit = "it" if one else "they", saving_words.unit_of(saving)
    words = f"{_does(saving, one)} {period(case) if case else ''}".rstrip()
    return words + saving_words.qualifiers(saving, unit, lambda x, _: f"{who} {_does(x, one)}", aside)


def does(evaluation: Evaluation, when: str = "", *, one: bool = False) -> str:
    """`save about 5 M€`, and then `when`. An estimate is rounded to its error, which may leave nothing."""
    saving = replace(evaluation.saving, balanced=round(evaluation.saving.balanced, evaluation.decimals))
    if not saving.exact and not saving.score:
        return f"save{'s' * one} close to nothing by a first estimate"
    error = evaluation.margin_meur if evaluation.margin_meur < math.inf else 0.0
    return f"{saving_words.does(saving, one=one, error=error)} {when}".rstrip()


def size_of(evaluation: Evaluation) -> str:
    """`5 M€`: the amount that `does` names, or the middle of its interval, or else `0`."""
    score, error = round(evaluation.score, evaluation.decimals), evaluation.margin_meur
    return (
        saving_words.size_of(replace(evaluation.saving, balanced=score), error if error < math.inf else 0)
        if score
        else "0"
    )


def limits_aside(evaluations: Iterable[Evaluation]) -> str:
    """To end a headline that rests on these evaluations."""
    driven = any(each.saving.driven for each in evaluations)
    return ", though prices at the cap or the floor drive that" if driven else ""


def condition(how: Assumption) -> str:
    """An assumption in words that need no glossary, to follow an amount."""
    if how is BASE:
        return "as the case stands"
    if not how.other_case:
        return saving_words.condition(how)
    real = "a synthetic" if how.other_case.case.synthetic else "the real"
    where = f"in {how.other_case.name}, a replay of {real} market"
    sloped = next((each for each in SLOPES if each.key == how.key), None)
    return f"{where}, {saving_words.condition(sloped)}" if sloped else where


def headline(evidence: Evidence, case: Case) -> str:
    """What the recommended design saves."""
    design = evidence.recommended()
    best = evidence.own[design]
    sentence = f"{subject(design, best)} {does(best, period(case))}{limits_aside([best])}"
    return sentence if best.score > 0 else f"No standard design pays here: at best, {lowered(sentence)}"


def advice(evidence: Evidence, case: Case) -> str:
    """What to do, once the verdict is firm. Until then, only what the best design saves."""
    design = evidence.recommended()
    best = evidence.own[design]
    if best.score <= 0 or not evidence.firm(design):
        return headline(evidence, case)
    name = lowered(subject(design, best))
    if evidence.safe(design):
        return f"Use {name}: they {does(best, period(case))}{limits_aside([best])}"
    return (
        f"No design is safe: {name} {does(best, period(case))} here, but can lose money{limits_aside([best])}"
    )


def line_advice(proposal: Proposal, case: Case) -> tuple[str, str]:
    """What to do on one line, and the sentence with its size and saving if that does not hold them."""
    line, evidence = proposal.line, proposal.evidence
    own, size = evidence.own[line], f"{proposal.size:g}%"
    result = f"{does(own, period(case), one=True)}{limits_aside([own])}"
    if not proposal.size:
        best = f"Dropping its real factor does best, and {result} as the case stands."
    else:
        best = f"The best size, {size} of the power sent, {result} as the case stands."
    if not evidence.firm(line):
        return f"It is not yet clear whether a new loss factor on {line} pays", best
    if evidence.safe(line) and own.score > 0:
        step = f"Give {line} a loss factor of {size}" if proposal.size else f"Drop the loss factor on {line}"
        return f"{step}: it {result}", ""
    if own.score > 0:
        change = "a loss factor" if proposal.size else "dropping the factor"
        return f"Do not count on {change} on {line} alone: it can lose money", best
    if evidence.saving(line).verdict is Verdict.NOTHING:
        return f"A loss factor on {line} makes no difference", ""
    return f"Leave {line} as it is: in this case, no size of factor tried pays", best


def how_sure(evidence: Evidence, design: str, *, one: bool = False) -> str:
    """What the other assumptions make of a design, with the one that could most change the conclusion."""
    who, s = ("it", "s") if one else ("they", "")
    own, saving = evidence.own[design], evidence.saving(design)
    others = {how: row[design] for how, row in evidence.rows.items() if how is not BASE}
    if not evidence.tested:
        return "Other assumptions are still being tried."
    if saving.driven:
        return saving_words.doubt(own.saving, lambda x: f"{who} {saving_words.does(x, one=one)}")
    sign = -1 if own.score <= 0 else 1
    turned = {how: x for how, x in others.items() if sign * x.score < 0 and x.significant}
    tried = f"{len(others)} other assumptions" if len(others) > 1 else "one other assumption"
    every = {1: tried, 2: "both other assumptions"}.get(len(others), f"all {tried}")
    if turned:
        # A replay at its assumed slopes tells most, and a figure that price limits drive tells least.
        how = min(turned, key=lambda x: (turned[x].saving.driven, x.key != "replay", sign * turned[x].score))
        way = f"lose{s}" if sign > 0 else f"save{s}"
        some = f"{len(turned)} of {tried}" if len(turned) < len(others) else every
        return f"But {who} {way} money under {some}: {condition(how)}, {who} {does(turned[how], one=one)}."
    if not evidence.firm(design):
        return "Under some other assumptions, the days cleared so far cannot tell a saving from a loss."
    if saving.verdict is Verdict.CHANGES_SIGN:
        return f"Whether {who} pay{s} depends on how losses are valued, or on hours at a price limit."
    if not others:
        return "This case offers no other assumption to test that under."
    if saving.verdict is Verdict.NOTHING:
        return "No other assumption changes that."
    if sign < 0:
        return f"No other assumption that was tried makes {'it' if one else 'them'} pay."
    holds = f"still save{s}" if saving.verdict is Verdict.SAVES else f"never lose{s} money"
    if any(how.other_case and not how.other_case.case.synthetic for how in others):
        return f"{who.capitalize()} {holds} under {every} tried, including a replay of the real market."
    return f"{who.capitalize()} {holds} under {every} tried, but only this case was tested."


def who_pays(shares: Shares, case: Case) -> str:
    """The parties, and then the countries. A sample of days tells too little of their amounts to give any."""
    parties = shares.gains.drop(columns="total").sum()
    countries = shares.gains["total"].drop(NEIGHBOURS, errors="ignore")
    unit, exact = euros([*parties, *countries]), shares.evaluation.exact
    parties, countries = (x[[not unit.is_nil(gain) for gain in x]] for x in (parties, countries))
    payers, gainers = (parties[parties < 0].sort_values(), parties[parties > 0].sort_values(ascending=False))
    if parties.empty:
        return "Nobody gains or loses."
    paid = f" about {saving_words.rounded(payers.sum())} {period(case)}" * exact
    pay = f"{listed([_PARTIES[x] for x in payers.index])} pay{paid}" if len(payers) else "no party pays"
    gain = f"{listed([_PARTIES[x] for x in gainers.index])} gain" if len(gainers) else "no party gains"
    words = f"{pay}, while {gain}{limits_aside([shares.evaluation])}."
    words = words[0].upper() + words[1:] if exact else f"By a first estimate, {words}"
    ends = [f"{name} gains most" for name in countries[countries > 0].nlargest(1).index]
    ends += [f"{name} loses most" for name in countries[countries < 0].nsmallest(1).index]
    return f"{words} {', and '.join(ends)}." if ends and len(countries) > 1 else words


def real_factor_caveat(case: Case) -> str:
    """Empty unless the reference has real factors."""
    real = [line for line, how in reference_of(case).treatments(case).items() if how != "none"]
    return bool(real) * (
        f"A design that changes {listed(real)} also drops the real factor there, which frees a little "
        "capacity. That is part of its saving, and can be most of it."
    )


def main_caveat(evidence: Evidence, case: Case) -> str:
    """The one sentence to follow `headline`."""
    design = evidence.recommended()
    if case.synthetic:
        return "The data are synthetic, so this is no finding about a real year."
    if not evidence.safe(design) or evidence.own[design].saving.driven:
        return how_sure(evidence, design)
    if reference_of(case).preset == IN_FORCE:
        return "That includes dropping the real factors then in force, and rests on assumed slopes of supply."
    cables = [name for name in evidence.own if name.startswith("hvdc")]
    if cables and all(
        evidence.firm(x) and evidence.saving(x).verdict is Verdict.CHANGES_SIGN for x in cables
    ):
        return "Factors on the HVDC cables alone can lose money."
    return case.kind.caveat or how_sure(evidence, design)
