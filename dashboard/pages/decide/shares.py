"""Who gains: each party in each country, with consumers net of the TSOs' bill."""

from __future__ import annotations

from typing import Any

import pandas as pd

from dashboard.components import ranges, term
from dashboard.pages.decide.rows import Scale, ShownNumber, answer, in_compare, rows_table, signs_key
from dashboard.state import View
from model.case.hours import period
from model.explain.saving_words import limit_doubt, rounded
from model.results.accounts import NET_PARTY
from model.results.savings import Saving
from model.studies.decision import recommendation
from model.studies.decision.shares import NEIGHBOURS, Shares
from model.words import Unit, euros, lower_first

_PARTIES = {
    NET_PARTY: "Buyers and sellers, net",
    "consumers": "Consumers, net",
    "producers": "Producers",
    "line_owners": "Line owners",
    "neighbours": "Neighbours",
    "total": "Together",
}


def _about(meur: float, shares: Shares) -> str:
    """An estimate gets one digit."""
    return f"about {rounded(meur)}" if shares.evaluation.exact else f"an estimated {rounded(meur, abs(meur))}"


def headline(view: View, shares: Shares, unit: Unit) -> str:
    """If prices at a limit drive a figure, it stands alone and says so. Nil in `unit` goes unsaid."""

    def change(who: str, gain: float, s: str = "s") -> str:
        if euros(gain).is_nil(gain):
            return f"{who} neither gain{s} nor lose{s}"
        return f"{who} {'gain' if gain > 0 else 'lose'}{s} {_about(gain, shares)}"

    def told(who: str, gain: float, without: float, s: str = "s") -> tuple[str, str]:
        words = change("it" if s else "they", without, s)
        return change(who, gain, s), limit_doubt(shares.limits, gain, without, words, unit)

    totals = shares.gains["total"].drop(NEIGHBOURS, errors="ignore")
    ends = pd.concat([totals[totals > 0].nlargest(1), totals[totals < 0].nsmallest(1)])
    parts = [
        told(str(name), gain, shares.ordinary["total"][name])
        for name, gain in ends.items()
        if not unit.is_nil(gain)
    ]
    if view.case.kind.has_plants and not unit.is_nil(net := shares.gains["consumers"].sum()):
        parts.append(told("Consumers as a whole", net, shares.ordinary["consumers"].sum(), ""))
    if driven := next((f"{words}. {doubt[:-1]}" for words, doubt in parts if doubt), None):
        return driven
    if not parts:
        return "No country gains or loses"
    when = f"{period(view.case)} {view.case.kind.proviso}".rstrip()
    return ". ".join([f"{parts[0][0]} {when}", *(words for words, _ in parts[1:])])


def part(view: View, shares: Shares, design: str = "") -> list[Any]:
    """`design` is one line's factor in words."""
    gains, evaluation = shares.gains, shares.evaluation
    parties = [x for x in _PARTIES if x in gains and (x == "total" or gains[x].abs().max() > 1e-9)]
    scale = Scale.of(Saving(gain, gain) for gain in [*gains.to_numpy().ravel(), *gains.sum()])
    frame = ranges.with_total(gains[parties], evaluation.saving, scale.unit)
    opens = in_compare(view, evaluation, tab="winners")

    def cell(country: str, party: str) -> ShownNumber | None:
        gain = frame.at[country, party]
        apart = (country == NEIGHBOURS) != (party == "neighbours") and party != "total" and abs(gain) <= 1e-9
        return None if apart or pd.isna(gain) else scale.cell(Saving(gain, gain), opens, evaluation)

    rows = [[country, *(cell(country, party) for party in parties)] for country in frame.index]
    named = design or lower_first(recommendation.subject(shares.design, evaluation))
    sentences: list[Any] = [f"With {named}. "]
    if not shares.as_asked:
        sentences.append("This case lacks the design that was asked for, so this is its best. ")
    if NET_PARTY in gains:
        sentences.append("A replay knows only the net of a zone’s buyers and sellers. ")
    if not scale.unit.is_nil(fall := shares.tariffs_meur):
        sentences += [
            "The ",
            term("TSO", "grid operators’"),
            " bill for losses, which consumers pay in grid ",
        ]
        sentences.append(f"tariffs, {'falls' if fall > 0 else 'rises'} by {_about(fall, shares)}.")
    note = [
        f"{ranges.IMPACT_KEY} " * (ranges.IMPACT in frame.index),
        "A line’s rent and losses fall half to each end. ",
        "Neighbours are the markets outside, at the price of the zone next to them. "
        * (NEIGHBOURS in frame.index),
        "" if evaluation.exact else signs_key([evaluation]),
    ]
    headings = [("Country", ""), *((_PARTIES[party], scale.unit.name) for party in parties)]
    return [
        answer(headline(view, shares, euros([*gains["total"], gains["total"].sum()])), *sentences),
        rows_table("line-gains" if design else "gains", "What each party gains", None, headings, rows, note),
    ]
