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
line_words, zone_words, numbers    the sentences
notable    hours worth a look
"""

from __future__ import annotations

from model.case.hours import select_one
from model.case.names import one_of
from model.errors import NordlossError
from model.explain.hour import Hour
from model.explain.line_words import line_sentences
from model.explain.lines import explain_line
from model.explain.zone_words import zone_sentences
from model.explain.zones import explain_zone
from model.results.results import Results


def why(results: Results, hour: int | str, *, zone: str | None = None, line: str | None = None) -> str:
    """Say what sets a zone's price, or a line's flow and price gap, in one hour. The wording may change."""
    case = results.case
    moment = Hour(results, select_one(case, hour))
    if zone is not None and line is None:
        zone = one_of(zone, case.market_zones, "The market has no zone")
        return " ".join(zone_sentences(explain_zone(moment, zone)))
    if line is not None and zone is None:
        line = one_of(line, case.lines.index, "The case has no line")
        return " ".join(line_sentences(explain_line(moment, line)))
    raise NordlossError("Name either a zone or a line, as in zone='DK1' or line='Skagerrak'.")
