"""The what-ifs that add limits: on several lines together, and on a zone's import or export."""

from __future__ import annotations

from collections.abc import Sequence

import numpy as np

from model.case.case import Case, Change
from model.case.changes.kind import (
    MAX_MW,
    Fields,
    Kind,
    MenuEntry,
    number,
)
from model.case.countries import country_of
from model.case.coupling import governed_under
from model.case.limits import with_rows
from model.case.scenario import Settings
from model.errors import NordlossError
from model.words import listed

_JOINT = (
    "The sum of their flows, either way, in every hour. Lines that meet in a zone add up to what leaves it, "
    "whichever way they are drawn."
)
_NET = "Over all its lines, those to neighbours too, in every hour. Power that passes through does not count."


def directions(case: Case, lines: Sequence[str]) -> dict[str, tuple[str, str]]:
    """The zones from and to which each line counts, so that flows across one border add up.

    Which way a line is drawn in the case is arbitrary. The first keeps its direction, and each other one is
    turned if that puts its ends on the same sides as the zones, or else the countries, of those before it.
    """
    waiting = {line: (case.lines.at[line, "from"], case.lines.at[line, "to"]) for line in lines}
    counted: dict[str, tuple[str, str]] = {}

    def agreement(start: str, end: str) -> tuple[int, int]:
        by_zone, by_country = (
            sum(
                (place(start) == place(a)) + (place(end) == place(b))
                - (place(start) == place(b)) - (place(end) == place(a))
                for a, b in counted.values()
            )
            for place in (str, country_of)
        )  # fmt: skip
        return by_zone, by_country

    while waiting:
        options = [(line, ends) for line, drawn in waiting.items() for ends in (drawn, drawn[::-1])]
        line, counted[line] = max(options, key=lambda option: agreement(*option[1]))
        del waiting[line]
    return {line: counted[line] for line in lines}


def _limited(case: Case, change: Change) -> Fields:
    """The case's limits with those of the change, which replace any of the same name in every step."""
    added = _rows(case, change)
    for key in change.lines or [str(change.name)]:
        if key.lower() == "max" or (key in case.lines.index and key in case.market_zones):
            raise NordlossError(f"A limit cannot tell {key} from another column of that name. Rename it.")
    kept = None if case.limits is None else case.limits[~case.limits["limit"].isin(list(added))]
    rows = [{"limit": name, "max": change.value, **weights} for name, weights in added.items()]
    return {"limits": with_rows(kept, rows)}


def _rows(case: Case, change: Change) -> dict[str, dict[str, float]]:
    """Each limit's name and weights."""
    assert change.name is not None
    if change.kind == "import":
        return {f"Import to {change.name}": {change.name: -1.0}}
    if change.kind == "export":
        return {f"Export from {change.name}": {change.name: 1.0}}
    ways = directions(case, change.lines)
    weights = {
        line: 1.0 if start == case.lines.at[line, "from"] else -1.0 for line, (start, _) in ways.items()
    }
    starts, ends = (sorted(set(zones)) for zones in zip(*ways.values(), strict=True))
    out, back = ("from", "to") if len(starts) <= len(ends) else ("to", "from")
    side = listed(min(starts, ends, key=len))
    return {
        f"{change.name} {out} {side}": weights,
        f"{change.name} {back} {side}": {line: -weight for line, weight in weights.items()},
    }


def _why_idle(case: Case, change: Change, settings: Settings) -> str | None:
    """Why the change's limits can bind in no step, if so."""
    ends = case.lines[["from", "to"]]
    lines = list(change.lines or ends.index[(ends == change.name).any(axis=1)])
    if set(lines) & set(governed_under(case, settings.coupling)):  # whose capacities are the PTDF's
        return None
    highest, lowest = case.values("forward", lines), -case.values("backward", lines)
    fixed = np.isin(lines, case.fixed_lines)
    exchange = case.values("exchanges", lines)[:, fixed]
    highest[:, fixed] = np.maximum(highest[:, fixed], exchange) if case.trade else exchange
    lowest[:, fixed] = np.minimum(lowest[:, fixed], exchange) if case.trade else exchange
    most = -np.inf
    for weights in _rows(case, change).values():
        if change.lines:
            on_lines = np.array([weights[line] for line in lines])
        else:
            assert change.name is not None
            on_lines = weights[change.name] * case.incidence(lines)[case.market_zones.index(change.name)]
        most = max(most, np.maximum(highest * on_lines, lowest * on_lines).sum(axis=1).max())
    if most > change.value:
        return None
    if lines and fixed.all() and not case.trade:
        return "The lines carry fixed exchanges, which stay within it."
    return f"The lines can carry at most {max(most, 0):,.0f} MW, so it never holds anything back."


def _joint_label(case: Case, change: Change) -> str:
    flows = [f"{each} ({start} → {end})" for each, (start, end) in directions(case, change.lines).items()]
    return f"{' + '.join(flows)} at most {number(change.value)} MW, either way"


def _net(word: str, preposition: str, example: str) -> Kind:
    return Kind(
        word,
        f"{word}:ZONE={example}",
        _limited,
        lambda case, change: f"Net {word} {preposition} {change.name} at most {number(change.value)} MW",
        (MenuEntry(f"Limit a zone's net {word}", _NET, "At most", "MW", example),),
        nouns=("zone",),
        required=1,
        bounds=(0, MAX_MW),
        offered=lambda case: len(case.lines),
        why_idle=_why_idle,
    )


KINDS = [
    Kind(
        "limit",
        "limit:LINE:LINE=1200",
        _limited,
        _joint_label,
        (MenuEntry("Limit several lines together", _JOINT, "At most", "MW", "1200"),),
        nouns=("line",),
        required=1,
        many=True,
        bounds=(0, MAX_MW),
        offered=lambda case: len(case.lines) > 1,
        why_idle=_why_idle,
    ),
    _net("import", "to", "800"),
    _net("export", "from", "2000"),
]
