"""A round's result in words. Each sentence is made from the outcome, whatever was bid."""

from __future__ import annotations

from collections.abc import Sequence

from model.teaching.game.market import Outcome
from model.teaching.game.play import Standing
from model.words import listed, number


def euros(amount: float, *, signed: bool = False) -> str:
    return f"{number(amount, signed=signed)}\u00a0€"


def ordinal(rank: int) -> str:
    ending = "th" if rank % 100 in (11, 12, 13) else {1: "st", 2: "nd", 3: "rd"}.get(rank % 10, "th")
    return f"{rank}{ending}"


def prices(outcome: Outcome) -> str:
    shown = {zone: round(price, 2) for zone, price in outcome.price.items()}
    low, high = min(shown.values()), max(shown.values())
    if low == high:
        return f"One price everywhere: {number(low, 2)} €/MWh"
    cheap, dear = (listed([zone for zone in shown if shown[zone] == end]) for end in (low, high))
    return f"Prices ran from {number(low, 2)} €/MWh in {cheap} to {number(high, 2)} in {dear}"


def shortage(outcome: Outcome) -> str:
    short = {zone: mw for zone, mw in outcome.hour["shed"].items() if mw >= 0.5}
    return (
        f"{number(sum(short.values()))} MW of load went unserved in {listed(list(short))}." if short else ""
    )


def welfare(outcome: Outcome, at_cost: Outcome) -> str:
    change = round(outcome.accounts.welfare - at_cost.accounts.welfare)
    if not change:
        return "Welfare equals that of bidding at cost"
    return f"Welfare is {euros(abs(change))} {'above' if change > 0 else 'below'} bidding at cost"


def other_rule(played: Outcome, other: Outcome, title: str) -> str:
    change = round(played.balanced_cost) - round(other.balanced_cost)
    amount = f"{euros(abs(change))} {'more' if change > 0 else 'less'}" if change else "the same"
    return f"Under “{title}”, the same bids give {amount} welfare"


def winners(ranking: Sequence[Standing]) -> str:
    first = [each for each in ranking if each.rank == 1]
    if not first:
        return "The game is over"
    score = euros(first[0].total, signed=True)
    if len(first) == 1:
        return f"{first[0].name} wins, with {score}"
    who = listed([each.name for each in first]) if len(first) <= 3 else f"{len(first)} teams"
    return f"{who} share first place, with {score}"
