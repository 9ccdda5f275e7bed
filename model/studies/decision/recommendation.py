"""What loss factors save in a case, in a few sentences."""

from __future__ import annotations

from collections.abc import Iterable
from dataclasses import replace

from model.case.case import Case
from model.case.hours import period
from model.case.scenario import IN_FORCE, reference_of
from model.explain import saving_words
from model.results.savings import Saving
from model.studies.decision.evaluation import Evaluation
from model.studies.decision.robustness import CABLES, FOUND, Evidence
from model.words import Unit, euros, listed

NO_LOSSES = "No line here loses more as it carries more, so a loss factor has nothing to save"

_LEAST_MEUR = 0.05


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
    s, about = "s" * one, "" if saving.exact else "about "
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


def headline(evidence: Evidence, case: Case) -> str:
    best = evidence.best()
    assert best is not None
    saving = evidence.saving(best)
    sentence = f"{subject(best, evidence.own[best])} {outcome(saving, case)}"
    return sentence if saving.high > 0 else f"No standard design pays: at best, {lowered(sentence)}"


def linear_sentence(evidence: Evidence) -> str:
    """Empty if the headline says it."""
    best = evidence.best(name for name in evidence.own if name.endswith("linear"))
    if best is None or best == evidence.best():
        return ""
    where, words = subject(best, evidence.own[best]).partition(" on ")[2], outcome(evidence.saving(best))
    return f"The exchange takes only linear factors today. On {where}, those of this case {words}."


def cables_sentence(evidence: Evidence) -> str:
    """Empty if the headline or the sentence on linear factors says it, or there is no cable."""
    best = evidence.best(name for name in evidence.own if name.startswith("hvdc"))
    linear = evidence.best(name for name in evidence.own if name.endswith("linear"))
    if best is None or best in (evidence.best(), linear):
        return ""
    words = outcome(evidence.saving(best))
    return f"On HVDC alone, {best.removeprefix('hvdc-')} factors {words}."


def real_factor_caveat(case: Case) -> str:
    """Empty unless the reference has real factors."""
    real = [line for line, how in reference_of(case).treatments(case).items() if how != "none"]
    return bool(real) * (
        f"A design that changes {listed(real)} also drops the real factor there, which frees a little "
        "capacity. That is part of its saving, and can be most of it."
    )


def main_caveat(evidence: Evidence, case: Case) -> str:
    if case.synthetic:
        return "The data are synthetic, so this is no finding about a real year."
    if reference_of(case).preset == IN_FORCE:
        return "That includes dropping the real factors then in force, and rests on assumed slopes of supply."
    if case.kind.caveat:
        return case.kind.caveat
    return cables_sentence(evidence) or linear_sentence(evidence) or "This is a model’s figure."
