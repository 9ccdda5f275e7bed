"""The label of a drawing: the case and settings that it was made from, in words.

A label reaches the browser in the same answer as its drawing, as `data-about` of the part around it. So what
`save.js` and `memo.js` save is named by its own result, and `stale.js` can fade what the URL has left behind.
"""

from __future__ import annotations

import json
from collections.abc import Collection, Iterable, Mapping
from dataclasses import asdict, dataclass
from functools import lru_cache
from typing import Any

from dash import Output

from dashboard.figures.theme import scenario_label
from dashboard.state import Side, Url, View
from model.case.case import Case
from model.case.changes import without_effect
from model.case.implausible_losses import implausible_losses
from model.case.scenario import Settings
from model.results import paper
from model.results.caveats import case_labels, kind_note
from model.words import COUPLING_PHRASES, SCOPE_PHRASES


@dataclass(frozen=True)
class Subject:
    """What was chosen to be shown of a result, such as a zone or some days."""

    kind: str
    words: str
    blocks: tuple[str, ...] = ()  # how the ids of those that show it begin, unless all do
    tag: str = ""  # for the file's name, if not the words


def hour_of(view: View, blocks: tuple[str, ...] = ()) -> Subject:
    time = view.case.local_times[view.hour]
    return Subject("Hour", f"{time:%a} {time.day} {time:%b %Y, %H:%M %Z}", blocks, f"{time:%Y-%m-%d %H%M %Z}")


def label_output(id: str) -> Output:
    """For the callback that draws the blocks inside the element `id`."""
    return Output(id, "data-about")


def label(
    view: View,
    ignore: Collection[str] = (),
    *subjects: Subject,
    side: Side | None = None,
    memo: Mapping[str, Any] | None = None,
    **instead: str,
) -> str:
    """Of a drawing that does not depend on the parameters in `ignore`.

    It names the view's settings, or those of `side` if it shows another. `instead` is for `in_words`.
    """
    sides = {"": side} if side else view.sides or view.all_sides
    instead = instead if side else dict.fromkeys(ignore, "") | instead
    words = [
        f"{prefix[:1].upper()}: " * bool(prefix) + in_words(each, **instead) for prefix, each in sides.items()
    ]
    case = next((each.case for each in sides.values() if each.case.changes), view.case)
    chosen = "scenario" not in instead
    scenarios = " vs ".join(each.settings.scenario.name for each in sides.values()) * chosen
    warnings = [f"A {case.kind.label}. {note}"] if (note := kind_note(view.stored)) else []
    for each in sides.values():
        warnings += _warnings(each.but(segment_mw=Settings.segment_mw), chosen)  # alike for every length
    return json.dumps(
        about(case, " ".join(words), [each.settings for each in sides.values()])
        | {
            "url": view.url | {"query": {"case": view.case_name} | view.url["query"]},
            "ignore": list(ignore),
            "scenarios": scenarios,
            "subjects": [asdict(each) for each in subjects],
            "warnings": warnings,
            "memo": memo,
        }
    )


@lru_cache(maxsize=16)
def _warnings(side: Side, own_scenario: bool) -> list[str]:
    """Those that the shell shows above a page. One with no scenario of its own shows them all."""
    shown = side if own_scenario else side.but(scenario="all-linear")
    idle = without_effect(side.case, shown.settings).items()
    return [
        *implausible_losses(side.case),
        *(f"“{each.label}” has no effect on prices. {why}" for each, why in idle),
    ]


def own_label(url: Url, known: Mapping[str, Any]) -> str:
    """Of a market that the page makes from `url`, and that is not the view's case. `known` is its `about`."""
    return json.dumps({**known, "url": url})


def about(case: Case, settings: str = "", rules: Iterable[Settings] = ()) -> dict[str, Any]:
    """What every label holds. It is enough for a part that is never redrawn: `attributes(about=...)`."""
    credit = f"{case.credit} Made with nordloss, after {paper.CITATION}.".strip()
    known = {"name": case.name, "synthetic": case.synthetic, "settings": settings, "credit": credit}
    return known | {"kind": case_labels(case), "tags": tags(case, rules)}


def tags(case: Case, rules: Iterable[Settings]) -> list[str]:
    """The words in a saved file's name that tell it from a file of other settings."""
    usual, words = Settings(), [case_labels(case), "what-if" * bool(case.changes)]
    for each in rules:
        words += [
            each.coupling * (each.coupling is not usual.coupling),
            each.routing * (each.routing is not usual.routing),
            f"scope {each.scope}" * (each.scope is not usual.scope),
            f"{each.segment_mw:g} MW" * (each.segment_mw != usual.segment_mw),
        ]
    return list(dict.fromkeys(filter(None, words)))


def phrases(case: Case, settings: Settings) -> dict[str, str]:
    """Each setting but the scenario, in words. One that the case does not have is empty."""
    return {
        "segment": f"{settings.segment_mw:g} MW segments",
        "scope": SCOPE_PHRASES[settings.scope],
        "routing": case.kind.routing(settings.routing),
        "coupling": COUPLING_PHRASES[settings.coupling],
    }


def in_words(side: Side, **instead: str) -> str:
    """`instead` replaces the words for a setting that a chart varies, such as `routing`. Empty ones go."""
    parts = {"scenario": scenario_label(side.settings.scenario)} | phrases(side.case, side.settings) | instead
    changes = "; ".join(each.label for each in side.case.changes)
    return f"{', '.join(filter(None, parts.values()))}." + (f" What if: {changes}." if changes else "")
