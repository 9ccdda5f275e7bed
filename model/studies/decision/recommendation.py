"""What to do, how sure that is and who pays, in a few sentences. None says more than was tested."""

from __future__ import annotations

from collections.abc import Iterable

from model.case.case import Case
from model.case.hours import period
from model.case.scenario import IN_FORCE, reference_of
from model.explain import saving_words, study_summary
from model.results.accounts import NET_PARTY
from model.results.assumptions import BASE, SLOPES, Assumption
from model.results.savings import Verdict
from model.studies.decision.evaluation import Evaluation
from model.studies.decision.one_line import Proposal
from model.studies.decision.robustness import CABLES, FOUND, Evidence
from model.studies.decision.shares import NEIGHBOURS, Shares
from model.words import euros, listed, lower_first, upper_first

NO_LOSSES = "No line here loses more as it carries more, so a loss factor has nothing to save"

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
    return study_summary.factors(design)


def does(evaluation: Evaluation, when: str = "", *, one: bool = False) -> str:
    """`save about 5 M€`, and then `when`. An estimate within its error of zero gets no amount."""
    saving, error = evaluation.as_told
    if not saving.exact and abs(saving.score) <= error:
        return "may save or lose money"
    return f"{saving_words.does(saving, one=one, error=error)} {when}".rstrip()


def outcome(evaluation: Evaluation, when: str = "", *, one: bool = False) -> str:
    """`does`, and what that turns on, for a figure that no other assumption has tested."""
    saving = evaluation.saving
    words = does(evaluation, f"{when} {saving.proviso}".strip(), one=one)
    who = "it" if one else "they"
    driven = saving_words.driven_doubt(saving, lambda other: f"{who} {saving_words.does(other, one=one)}")
    return f"{words}. {driven}".rstrip(". ")


def limits_aside(evaluations: Iterable[Evaluation]) -> str:
    """To end a headline that rests on these evaluations."""
    driven = any(each.saving.driven for each in evaluations)
    return ", though extreme prices, at the market’s cap or floor, drive that" if driven else ""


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
    return sentence if best.score > 0 else f"No standard design pays here: at best, {lower_first(sentence)}"


def advice(evidence: Evidence, case: Case) -> str:
    """What to do, once the verdict is firm. Until then, only what the best design saves."""
    design = evidence.recommended()
    best = evidence.own[design]
    if best.score <= 0 or not evidence.firm(design):
        return headline(evidence, case)
    name = lower_first(subject(design, best))
    result, aside = does(best, period(case)), limits_aside([best])
    if evidence.safe(design):
        return f"{'Aim for' if design.endswith('piecewise') else 'Use'} {name}: they {result}{aside}"
    return f"No design is safe: {name} {result} here, but can lose money{aside}"


def today(evidence: Evidence) -> str:
    """What can be done now, if the recommended design is one that the exchange cannot take."""
    if not (aim := evidence.recommended()).endswith("piecewise") or evidence.own[aim].score <= 0:
        return ""
    design = evidence.recommended([name for name in evidence.own if not name.endswith("piecewise")])
    best, limit = evidence.own[design], "The exchange’s algorithm cannot take piecewise factors"
    name, aside = lower_first(subject(design, best)), limits_aside([best])
    if not evidence.firm(design):
        return f"{limit}. Whether linear ones pay is not yet clear."
    if best.score <= 0:
        return f"{limit}, and the standard linear ones do not pay here{aside}."
    if evidence.safe(design):
        return f"{limit}. Until it can, start with {name}: they {does(best)}{aside}."
    return f"{limit}. {upper_first(name)} {does(best)} here, but can lose money{aside}."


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


def _named(assumptions: Iterable[Assumption]) -> str:
    """In fewer words than `condition`, so that all of them fit in one sentence."""

    def words(how: Assumption) -> str:
        if how.other_case:
            return f"in a replay of {'synthetic' if how.other_case.case.synthetic else 'real'} prices"
        if how in SLOPES:
            return "if prices react a quarter or four times as much as assumed"
        return "if power takes other paths" if how.routing else how.phrase

    return listed(list(dict.fromkeys(map(words, assumptions))))


def how_sure(evidence: Evidence, design: str, *, one: bool = False) -> str:
    """One sentence on what the other assumptions make of a design, with the one that matters most."""
    who, s = ("it", "s") if one else ("they", "")
    own, saving = evidence.own[design], evidence.saving(design)
    others = {how: row[design] for how, row in evidence.rows.items() if how is not BASE}
    if not evidence.tested:
        return "Other assumptions are still being tried."
    if saving.driven:
        return saving_words.doubt(own.saving, lambda x: f"{who} {saving_words.does(x, one=one)}")
    sign = -1 if own.score <= 0 else 1
    turned = {how: x for how, x in others.items() if sign * x.score < 0 and x.significant}

    def under(how: Assumption) -> str:
        return f"{condition(how)}, {who} {does(others[how], one=one)}{limits_aside([others[how]])}."

    if turned:
        result = under(min(turned, key=lambda x: sign * turned[x].score))
        if len(turned) == 1:
            return f"But {result}"
        way, end = ("lose", "worst") if sign > 0 else ("save", "best")
        some = f"{len(turned)} of {len(others)} other assumptions"
        some = "every other assumption" if len(turned) == len(others) else some
        return f"But {who} {way}{s} money under {some}: at {end}, {result}"
    if not evidence.firm(design):
        return "Under some other assumptions, the days cleared so far cannot tell a saving from a loss."
    if saving.verdict is Verdict.CHANGES_SIGN:
        return f"Whether {who} pay{s} depends on how losses are valued, or on hours at a price limit."
    if not others:
        return "This case offers no other assumption to test that under."
    if saving.verdict is Verdict.NOTHING:
        return "No other assumption changes that."
    if sign < 0:
        worst = min(others, key=lambda x: others[x].score)
        further = f": at worst, {under(worst)}" if others[worst].score < own.score else "."
        return f"No other assumption makes {'it' if one else 'them'} pay{further}"
    holds = f"still save{s}" if saving.verdict is Verdict.SAVES else f"never lose{s} money"
    return f"{who.capitalize()} {holds} {_named(others)}."


def untested(evidence: Evidence, case: Case) -> str:
    cases = [case, *(how.other_case.case for how in evidence.rows if how.other_case)]
    real = any(each.kind.from_observed and not each.synthetic for each in cases)
    return "" if real else "No test used real market prices."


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
    if exact and len(payers) and len(gainers) and not unit.is_nil(net := parties.sum()):
        gain += f" {'more' if net > 0 else 'less'} than that"
    words = f"{pay}, while {gain}{limits_aside([shares.evaluation])}."
    words = upper_first(words) if exact else f"By a first estimate, {words}"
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
        return "Factors on the direct-current (HVDC) cables alone can lose money."
    return case.kind.caveat or f"{how_sure(evidence, design)} {untested(evidence, case)}".rstrip()
