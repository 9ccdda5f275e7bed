"""A game looked back on: in each round, what its rules did and what the bids did."""

from __future__ import annotations

from typing import NamedTuple

from model.teaching.game.market import Outcome
from model.teaching.game.play import Play


class RoundDebrief(NamedTuple):
    """Welfare and payments are in whole €, so that a sum is the sum of what is shown."""

    title: str
    at_cost: Outcome
    as_bid: Outcome
    mark_up: float  # €/MWh
    welfare_by_rules: int  # at cost, against the same load and wind under the first round's rules
    welfare_by_bids: int  # as bid, against this round at cost
    buyers_paid: int  # likewise


def mark_up(outcome: Outcome, places: list[int]) -> float:
    """How far above their costs these places bid, in €/MWh, weighted by the MW that they offered."""
    offers = [
        (offer.price - plant.cost, offer.mw)
        for place in places
        for plant, offer in zip(outcome.market.plants[place], outcome.bids[place], strict=True)
    ]
    return sum(above * mw for above, mw in offers) / (sum(mw for _, mw in offers) or 1)


def debrief(play: Play) -> list[RoundDebrief]:
    """Of the rounds that have closed."""
    rounds = []
    for number in range(1, play.closed + 1):
        as_bid, at_cost, first_rules = play.outcome(number), play.at_cost(number), play.at_cost(number, 1)
        rounds.append(
            RoundDebrief(
                play.game.round(number).title,
                at_cost,
                as_bid,
                mark_up(as_bid, play.bidders(number)),
                round(at_cost.accounts.welfare - first_rules.accounts.welfare),
                round(as_bid.accounts.welfare - at_cost.accounts.welfare),
                round(at_cost.accounts.buyers - as_bid.accounts.buyers),
            )
        )
    return rounds
