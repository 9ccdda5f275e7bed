"""The case and settings in words, which go with whatever is saved."""

from __future__ import annotations

from collections.abc import Collection
from typing import Any

from dashboard.figures.theme import scenario_label
from dashboard.state import Side, View
from model.case.case import Case
from model.results import paper
from model.words import COUPLING_PHRASES, SCOPE_PHRASES


def about(case: Case, settings: str = "") -> dict[str, Any]:
    """For `save.js`. Around a market that is not the view's, set it with `attributes(about=...)`."""
    credit = f"{case.credit} Made with nordloss, after {paper.CITATION}.".strip()
    return {"name": case.name, "synthetic": case.synthetic, "settings": settings, "credit": credit}


def in_words(side: Side, *, scenario: bool = True) -> str:
    settings = side.settings
    parts = [
        *([scenario_label(settings.scenario)] if scenario else []),
        f"{settings.segment_mw:g} MW segments",
        SCOPE_PHRASES[settings.scope],
        f"{settings.routing} routing",
        COUPLING_PHRASES[settings.coupling],
    ]
    changes = "; ".join(each.label for each in side.case.changes)
    return f"{', '.join(parts)}." + (f" What if: {changes}." if changes else "")


def about_view(view: View, controls: Collection[str]) -> dict[str, Any]:
    """The browser adds the scenario and the hour if their controls are on screen."""
    if view.sides:
        sides = (f"{prefix[0].upper()}: {in_words(side)}" for prefix, side in view.sides.items())
        return about(view.case, " ".join(sides))
    return about(view.case, in_words(view.all_sides[""], scenario=False) if controls else "")


def about_upload(title: str, case: Case | None = None) -> dict[str, Any]:
    known = about(case) if case else {"synthetic": False, "credit": ""}
    return known | {"name": title, "settings": "Uploaded, and not yet saved."}
