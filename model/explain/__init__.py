"""Why a price or a flow is what it is: facts from the result, and sentences made from the facts.

hour       one hour of a result as plain numbers
offers     a zone's merit order, and the offers that stand at its price
lines      a line's state, and its price gap in parts
binding    what a limit, or a full line of a flow-based grid, adds to a price gap
grid       a price gap under flow-based coupling
limits     a limit's value, term by term
zones      the offer that sets a price, and the path to it
replayed   a replay's price, from the observed one
saving_words    a saving as one rounded number, and its doubt
study_summary   a study's best scenario, and its doubt
line_words, zone_words, binding_words, numbers    the sentences
notable    hours worth a look
"""

from __future__ import annotations

from dataclasses import dataclass
from typing import TYPE_CHECKING, Generic, TypeVar

from model.case.hours import select_one
from model.case.names import spelt_as_in
from model.errors import NordlossError, suggest
from model.explain.hour import Hour
from model.explain.limits import LimitFacts, limit_facts, limit_sentences
from model.explain.line_words import line_sentences
from model.explain.lines import LineFacts, line_facts
from model.explain.zone_words import zone_sentences
from model.explain.zones import ZoneFacts, zone_facts

if TYPE_CHECKING:
    from model.results.results import Results

Facts = TypeVar("Facts", ZoneFacts, LineFacts, LimitFacts)


@dataclass(frozen=True)
class Explanation(Generic[Facts]):
    facts: Facts
    sentences: tuple[str, ...]

    def __str__(self) -> str:
        return " ".join(self.sentences)


def explain_zone(hour: Hour, zone: str) -> Explanation[ZoneFacts]:
    facts = zone_facts(hour, zone)
    return Explanation(facts, tuple(zone_sentences(facts)))


def explain_line(hour: Hour, line: str) -> Explanation[LineFacts]:
    facts = line_facts(hour, line)
    return Explanation(facts, tuple(line_sentences(facts)))


def explain_limit(hour: Hour, name: str) -> Explanation[LimitFacts]:
    facts = limit_facts(hour, name)
    return Explanation(facts, tuple(limit_sentences(facts)))


def why(results: Results, hour: int | str, *, zone: str | None = None, line: str | None = None) -> str:
    """Say what sets a zone's price, or a line's flow and price gap, in one hour. The wording may change."""
    case = results.case
    moment = Hour(results, select_one(case, hour))
    if zone is not None and line is None:
        zone = spelt_as_in(case.market_zones, zone)
        if zone not in case.market_zones:
            raise NordlossError(f"The market has no zone '{zone}'. {suggest(zone, case.market_zones)}")
        return str(explain_zone(moment, zone))
    if line is not None and zone is None:
        line = spelt_as_in(case.lines.index, line)
        if line not in case.lines.index:
            raise NordlossError(f"The case has no line '{line}'. {suggest(line, list(case.lines.index))}")
        return str(explain_line(moment, line))
    raise NordlossError("Name either a zone or a line, as in zone='DK1' or line='Skagerrak'.")
