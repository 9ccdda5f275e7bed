"""A study in two sentences, for the year's page, the report and the commands."""

from __future__ import annotations

from collections.abc import Callable, Mapping

from model.explain import saving_words
from model.explain.saving_words import direction, does
from model.results.assumptions import ORDINARY
from model.results.savings import Saving, best
from model.words import listed, lower_first, upper_first

_SUBJECTS = {
    "none": "Lines without factors",
    "hvdc-linear": "Linear factors on HVDC",
    "hvdc-piecewise": "Piecewise factors on HVDC",
    "all-linear": "Linear factors on all lines",
    "all-piecewise": "Piecewise factors on all lines",
}
_ON_HVDC = ["hvdc-linear", "hvdc-piecewise"]

Label = Callable[[str], str]


def factors(scenario: str, label: Label = str) -> str:
    """As the subject of a sentence. `label` names a scenario that is no preset."""
    return _SUBJECTS.get(scenario) or f"The factors “{label(scenario)}”"


def answer(savings: Mapping[str, Saving], period: str, label: Label = str, error: float = 0.0) -> str:
    """`error` is that of the best saving, if it is an estimate."""
    name = best(savings)
    saving = savings[name]
    if error > abs(saving.balanced):
        return "It is too early to tell whether a loss factor saves money"
    if direction(saving) <= 0:
        return f"No loss factor {'saves' if saving.exact else 'is estimated to save'} money here"
    return f"{factors(name, label)} {does(saving, error=error)} {period}"


def doubt(savings: Mapping[str, Saving], label: Label = str) -> str:
    """What undoes the best scenario's saving, or else another's, or else what moves it most."""
    name = best(savings)
    if direction(savings[name]) <= 0:
        return _hope(savings, label)
    saving, own = savings[name], saving_words.doubt(savings[name])
    if saving.driven or saving_words.extent(saving)[0] <= 0:
        return own
    if name != "none" and "none" in savings and direction(savings["none"]) > 0:
        return f"Just dropping the factors then in force {does(savings['none'], one=True)}. {own}".strip()
    for how in (each for each in saving.others if each is not ORDINARY):
        if turned := [x for x, each in savings.items() if direction(each) > 0 > direction(each.others[how])]:
            who = listed([lower_first(factors(each, label)) for each in turned])
            who = "factors on HVDC alone" if turned == _ON_HVDC else who
            return f"{upper_first(who)} save less, and lose money {saving_words.condition(how)}."
    return own


def _hope(savings: Mapping[str, Saving], label: Label) -> str:
    """Where none saves: under what one would."""
    name = max(savings, key=lambda each: saving_words.extent(savings[each])[1])
    if saving_words.extent(savings[name])[1] <= 0:
        return ""
    who = lower_first(factors(name, label))
    return saving_words.doubt(savings[name], lambda other: f"{who} {does(other)}")
