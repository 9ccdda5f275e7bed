"""Who gains: each party in each country, with consumers net of the TSOs' bill."""

from __future__ import annotations

from typing import Any

import pandas as pd

from dashboard.components import term
from dashboard.pages.decide.rows import Scale, Shown, answer, in_compare, rows_table, signs_key
from dashboard.state import View
from model.case.hours import period
from model.explain.saving_words import limit_clause
from model.results.accounts import NET_PARTY
from model.results.savings import Saving
from model.studies.decision import recommendation
from model.studies.decision.shares import NEIGHBOURS, Shares
from model.words import Unit, euros

_PARTIES = {
    NET_PARTY: "Buyers and sellers, net",
    "consumers": "Consumers, net",
    "producers": "Producers",
    "line_owners": "Line owners",
    "neighbours": "Neighbours",
    "total": "Together",
}


def headline(view: View, shares: Shares, unit: Unit) -> str:
    """If prices at a limit drive a figure, it stands alone and says so. Nil in `unit` goes unsaid."""
    about = "" if shares.evaluation.exact else "an estimated "

    def change(who: str, gain: float, s: str = "s") -> str:
        if (own := recommendation.unit_for([gain], shares.evaluation.exact)).is_nil(gain):
            return f"{who} neither gain{s} nor lose{s}"
        return f"{who} {'gain' if gain > 0 else 'lose'}{s} {about}{own.amount(abs(gain))}"

    def told(who: str, gain: float, without: float, s: str = "s") -> tuple[str, str]:
        words = change("it" if s else "they", without, s)
        return change(who, gain, s), limit_clause(shares.limits, gain, without, unit, words=words)

    totals = shares.gains["total"].drop(NEIGHBOURS, errors="ignore")
    ends = pd.concat([totals[totals > 0].nlargest(1), totals[totals < 0].nsmallest(1)])
    parts = [
        told(str(name), gain, shares.ordinary["total"][name])
        for name, gain in ends.items()
        if not unit.is_nil(gain)
    ]
    if view.case.kind.has_plants and not unit.is_nil(net := shares.gains["consumers"].sum()):
        parts.append(told("Consumers as a whole", net, shares.ordinary["consumers"].sum(), ""))
    if driven := next((words + clause for words, clause in parts if clause), None):
        return driven
    if not parts:
        return "No country gains or loses"
    when = f"{period(view.case)} {view.case.kind.proviso}".rstrip()
    return ". ".join([f"{parts[0][0]} {when}", *(words for words, _ in parts[1:])])


def part(view: View, shares: Shares, design: str = "") -> list[Any]:
    """`design` is one line's factor in words. Its page gives the saving once, so there is no grand total."""
    gains, evaluation = shares.gains, shares.evaluation
    parties = [
        party
        for party in _PARTIES
        if party in gains and (party == "total" or gains[party].abs().max() > 1e-9)
    ]
    frame = pd.concat([gains, gains.sum().to_frame("All together").T])[parties]
    scale = Scale.of(Saving(gain, gain) for gain in frame.to_numpy().ravel())
    opens = in_compare(view, evaluation, tab="winners")

    def cell(country: str, party: str) -> Shown | None:
        gain = frame.at[country, party]
        apart = (country == NEIGHBOURS) != (party == "neighbours") and party != "total" and abs(gain) <= 1e-9
        apart |= bool(design) and (country, party) == (frame.index[-1], "total")
        return None if apart else scale.cell(Saving(gain, gain), opens, evaluation)

    rows = [[country, *(cell(country, party) for party in parties)] for country in frame.index]
    named = design or recommendation.lowered(recommendation.subject(shares.design, evaluation))
    sentences: list[Any] = [f"With {named}. "]
    if not shares.as_asked:
        sentences.append("This case lacks the design that was asked for, so this is its best. ")
    if NET_PARTY in gains:
        sentences.append("A replay knows only the net of a zone’s buyers and sellers. ")
    unit = recommendation.unit_for([shares.tariffs_meur], evaluation.exact)
    if not unit.is_nil(shares.tariffs_meur):
        way = "falls" if shares.tariffs_meur > 0 else "rises"
        bill = f"{'' if evaluation.exact else 'an estimated '}{unit.amount(abs(shares.tariffs_meur))}"
        sentences += [
            "The ",
            term("TSO", "TSOs’"),
            f" bill for losses {way} by {bill}, and reaches consumers through grid tariffs.",
        ]
    key = signs_key([evaluation]) if not evaluation.exact else ""
    note = [
        "The gains add up to the ",
        term("settled saving"),
        ", which values all losses at the market’s prices. A line’s rent and losses fall half to each end. ",
    ]
    note += [
        "Neighbours trade at the price of the zone next to them, and count as one party. "
        * (NEIGHBOURS in gains.index),
        key,
    ]
    headings = [("Country", ""), *((_PARTIES[party], scale.unit.name) for party in parties)]
    return [
        answer(
            headline(view, shares, euros(frame["total"])),
            *sentences,
        ),
        rows_table("line-gains" if design else "gains", "What each party gains", None, headings, rows, note),
    ]
