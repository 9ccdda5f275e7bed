"""One of the case's limits in one hour: its value term by term, and what it costs."""

from __future__ import annotations

from dataclasses import dataclass
from typing import NamedTuple

from model.case.limits import limits_of
from model.explain.hour import Hour, Limit
from model.explain.numbers import figure, megawatts


class Term(NamedTuple):
    """A weight as the case gives it, on a line's flow or on a zone's net export."""

    name: str
    is_zone: bool
    weight: float
    mw: float

    @property
    def value(self) -> float:
        return self.weight * self.mw


@dataclass(frozen=True)
class LimitFacts:
    name: str
    limit: Limit | None = None  # None in a step where it is not in force
    terms: tuple[Term, ...] = ()  # largest first
    binaries: bool = False


def limit_facts(hour: Hour, name: str) -> LimitFacts:
    if name not in hour.limits:
        return LimitFacts(name)
    limits = limits_of(hour.case)
    slots = limits.in_step[hour.row]
    row = limits.table.iloc[slots[slots >= 0]].set_index("limit").loc[name]
    exports = hour["net_export"]
    amounts = hour["flow"] | hour["exchange"] | exports
    terms = [Term(key, key in exports, float(row[key]), mw) for key, mw in amounts.items() if row.get(key)]
    terms.sort(key=lambda term: -abs(term.value))
    return LimitFacts(name, hour.limits[name], tuple(terms), hour.binaries)


def limit_sentences(facts: LimitFacts) -> list[str]:
    limit, name = facts.limit, f"The limit “{facts.name}”"
    if limit is None:
        return [f"{name} is not in force in this step."]
    most = f"its maximum of {megawatts(limit.max)}"
    if limit.binds:
        fixed = ", with the binaries fixed" if facts.binaries else ""
        return [
            f"{name} binds: it stands at {most}.",
            f"Its shadow price is {figure(limit.shadow_price)} €/MWh, "
            f"which is what one MW more would save{fixed}.",
            "Power sent between two zones pays that price for each MW that it puts on the limit, "
            "so prices can part where no line is full.",
        ]
    if limit.reached:
        return [
            f"{name} is reached, but does not bind.",
            f"It stands at {most}, and more would save nothing.",
        ]
    return [
        f"{name} does not bind.",
        f"It stands {megawatts(limit.max - limit.value)} below {most}, so it leaves prices alone.",
    ]
