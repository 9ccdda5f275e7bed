"""One of the case's limits in one hour: its value term by term, and what it costs."""

from __future__ import annotations

from typing import NamedTuple

from model.case.limits import limits_of
from model.explain.hour import Hour
from model.explain.numbers import figure, megawatts


class LimitTerm(NamedTuple):
    """A weight as the case gives it, on a line's flow or on a zone's net export."""

    name: str
    is_zone: bool
    weight: float
    mw: float

    @property
    def value(self) -> float:
        return self.weight * self.mw


def limit_terms(hour: Hour, name: str) -> list[LimitTerm]:
    """Largest first. There are none in a step where the limit is not in force."""
    if name not in hour.limits:
        return []
    limits = limits_of(hour.case)
    slots = limits.in_step[hour.row]
    row = limits.table.iloc[slots[slots >= 0]].set_index("limit").loc[name]
    exports = hour["net_export"]
    amounts = hour["flow"] | hour["exchange"] | exports
    terms = [
        LimitTerm(key, key in exports, float(row[key]), mw) for key, mw in amounts.items() if row.get(key)
    ]
    return sorted(terms, key=lambda term: -abs(term.value))


def limit_sentences(hour: Hour, name: str) -> list[str]:
    limit, subject = hour.limits.get(name), f"The limit “{name}”"
    if limit is None:
        return [f"{subject} is not in force in this step."]
    most = f"its maximum of {megawatts(limit.max)}"
    if limit.binds:
        fixed = ", with the binaries fixed" if hour.binaries else ""
        return [
            f"{subject} binds: it stands at {most}.",
            f"Its shadow price is {figure(limit.shadow_price)} €/MWh, "
            f"which is what one MW more would save{fixed}.",
            "Power sent between two zones pays that price for each MW that it puts on the limit, "
            "so prices can part where no line is full.",
        ]
    if limit.reached:
        return [
            f"{subject} is reached, but does not bind.",
            f"It stands at {most}, and more would save nothing.",
        ]
    return [
        f"{subject} does not bind.",
        f"It stands {megawatts(limit.max - limit.value)} below {most}, so it leaves prices alone.",
    ]
