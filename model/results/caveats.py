"""What a reader must know before trusting some results. It goes with every page, file and command."""

from __future__ import annotations

import re
from collections.abc import Collection, Mapping, Sequence
from typing import Protocol

from model.arrays import Ints
from model.case.case import Case
from model.case.changes import without_effect
from model.case.in_force import shares_in_force
from model.case.replay import left_out
from model.case.scenario import IN_FORCE, Settings, reference_of
from model.results.cables import CableResults
from model.words import count, listed

# What differs between two scenarios' warnings of one kind: a list of zones, and the numbers.
_VARYING = re.compile(r"((?<=, in )(?![\d,]+ of ).+?(?=, in \d|\.$)|(?<![\w.-])\d+(?:[,.]\d+)*(?!\w))")
_NUMBER = re.compile(r"\d+(,\d{3})*(\.\d+)?")


class ClearedCase(Protocol):
    """What is read here of `Results`, which show these caveats themselves."""

    case: Case
    settings: Settings
    rows: Ints
    cables: CableResults

    @property
    def warnings(self) -> list[str]: ...


def case_labels(case: Case) -> str:
    """The words that must go with a case's name, if any."""
    return f"{'synthetic' * case.synthetic} {case.kind.label}".strip()


def titled(case: Case, name: str | None = None) -> str:
    labels = case_labels(case)
    return (name or case.name) + (f" ({labels})" if labels else "")


def kind_note(case: Case) -> str:
    """What a reader must know of this kind of case, and what the case lacks. Most cases need none."""
    return " ".join([case.kind.note(case.synthetic), *left_out(case.unchanged)])


def against(case: Case) -> str:
    """What the case's savings are measured from."""
    return "the factors then in force" if reference_of(case).preset == IN_FORCE else "no loss factors"


def caveats_of(years: Mapping[str, ClearedCase]) -> list[str]:
    """The warnings of results under their names in words, and the what-ifs that none of them felt."""
    warnings = merged({name: each.warnings for name, each in years.items()})
    return [*warnings, *unfelt(years.values()), *counted_in_totals(years)]


def counted_in_totals(years: Mapping[str, ClearedCase]) -> list[str]:
    """A sentence if some change from the first result is not the difference of their totals."""
    named = [set(each.cables.named) for each in years.values()]
    cables = sorted({line for own in named[1:] for line in set().union(*named) - named[0] - own})
    if not cables:
        return []
    return [
        f"The totals count the loss of {listed(cables)}. A change from the reference counts a cable to a "
        "neighbour only if one of the two names it."
    ]


def unfelt(years: Collection[ClearedCase]) -> list[str]:
    reasons = [(each.case, without_effect(each.case, each.settings)) for each in years]
    felt = {change for case, idle in reasons for change in case.changes if change not in idle}
    idle = {change: why for _, found in reasons for change, why in found.items() if change not in felt}
    sentences = [f"{change} has no effect. {why}" for change, why in idle.items()]
    asked = [each.case for each in years if each.settings.scenario.preset == IN_FORCE]
    if any(not shares_in_force(case, case.market_lines).any() for case in asked):
        sentences.append(f"{IN_FORCE} adds no factor. The case has none that was in force in its period.")
    return sentences


def merged(warnings: Mapping[str, Sequence[str]], everyone: str = "Every scenario") -> list[str]:
    """Each kind of warning once, with the range of its numbers and the names of those that gave it."""
    kinds: dict[tuple[str, ...], list[tuple[str, list[str]]]] = {}
    for name, texts in warnings.items():
        for text in texts:
            parts = _VARYING.split(text)
            kinds.setdefault(tuple(parts[::2]), []).append((name, parts[1::2]))
    sentences = []
    for frame, given in kinds.items():
        names = list(dict.fromkeys(name for name, _ in given))
        fills = [_together(values) for values in zip(*(values for _, values in given), strict=True)]
        text = "".join(words + fill for words, fill in zip(frame, [*fills, ""], strict=True))
        whose = everyone if len(names) == len(warnings) else ", ".join(names)
        sentences.append(f"{whose}: {text}" if len(warnings) > 1 else text)
    return sentences


def _together(values: Sequence[str]) -> str:
    if not all(map(_NUMBER.fullmatch, values)):
        return ", ".join(dict.fromkeys(name for value in values for name in value.split(", ")))
    ranked = sorted(values, key=lambda text: float(text.replace(",", "")))
    return " to ".join(dict.fromkeys([ranked[0], ranked[-1]]))


def limits_note(case: Case) -> str:
    """A case's own limits shape every result, and no setting shows them."""
    if case.limits is None:
        return ""
    return f"{count(case.limits['limit'].nunique(), 'limit')} on flows or net exports."
