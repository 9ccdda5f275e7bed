"""The case and settings in words, which go with whatever is saved."""

from __future__ import annotations

from collections.abc import Collection, Iterable
from typing import Any

from dashboard.components.links import attributes
from dashboard.figures.theme import scenario_label
from dashboard.state import Side, View
from model.case.case import Case
from model.case.scenario import Settings
from model.results import paper
from model.results.caveats import kind_of
from model.words import COUPLING_PHRASES, SCOPE_PHRASES


def about(case: Case, settings: str = "", rules: Iterable[Settings] = ()) -> dict[str, Any]:
    """For `save.js`. Around a market that is not the view's, set it with `attributes(about=...)`."""
    credit = f"{case.credit} Made with nordloss, after {paper.CITATION}.".strip()
    known = {"name": case.name, "synthetic": case.synthetic, "settings": settings, "credit": credit}
    return known | {"kind": kind_of(case), "tags": tags(case, rules)}


def tags(case: Case, rules: Iterable[Settings]) -> list[str]:
    """The words in a saved file's name that tell it from a file of other settings."""
    usual, words = Settings(), [kind_of(case), "what-if" * bool(case.changes)]
    for each in rules:
        words += [
            each.coupling * (each.coupling is not usual.coupling),
            each.routing * (each.routing is not usual.routing),
            f"scope {each.scope}" * (each.scope is not usual.scope),
            f"{each.segment_mw:g} MW" * (each.segment_mw != usual.segment_mw),
        ]
    return list(dict.fromkeys(filter(None, words)))


def in_words(side: Side, **instead: str) -> str:
    """`instead` replaces the words for a setting that a chart varies, such as `routing`. Empty ones go."""
    settings = side.settings
    parts = {
        "scenario": scenario_label(settings.scenario),
        "segment": f"{settings.segment_mw:g} MW segments",
        "scope": SCOPE_PHRASES[settings.scope],
        "routing": f"{settings.routing} routing" * (not side.case.replay),
        "coupling": COUPLING_PHRASES[settings.coupling],
    } | instead
    changes = "; ".join(each.label for each in side.case.changes)
    return f"{', '.join(filter(None, parts.values()))}." + (f" What if: {changes}." if changes else "")


def stamp(side: Side, **instead: str) -> dict[str, Any]:
    """Attributes for a part whose blocks show other settings than the controls do."""
    return attributes(about=about(side.case, in_words(side, **instead), [side.settings]))


def about_view(view: View, controls: Collection[str]) -> dict[str, Any]:
    """The browser adds the scenario and the hour if their controls are on screen."""
    if view.sides:
        sides = (f"{prefix[0].upper()}: {in_words(side)}" for prefix, side in view.sides.items())
        changed = next((side.case for side in view.sides.values() if side.case.changes), view.case)
        return about(changed, " ".join(sides), [side.settings for side in view.sides.values()])
    if not controls:
        return about(view.case)
    return about(view.case, in_words(view.all_sides[""], scenario=""), [view.settings])


def about_upload(title: str, case: Case | None = None) -> dict[str, Any]:
    known = about(case) if case else {"synthetic": False, "credit": "", "tags": []}
    return known | {"name": title, "settings": "Uploaded, and not yet saved."}
