"""A round's result in words. Each sentence is made from the outcome, whatever was bid."""

from __future__ import annotations

from collections import Counter
from collections.abc import Sequence
from itertools import groupby
from operator import attrgetter

from model.teaching.game.game import Game, Round
from model.teaching.game.market import Outcome
from model.teaching.game.play import Standing
from model.words import few, listed, number


def euros(amount: float, *, signed: bool = False) -> str:
    return f"{number(amount, signed=signed)}\u00a0€"


def ordinal(rank: int) -> str:
    ending = "th" if rank % 100 in (11, 12, 13) else {1: "st", 2: "nd", 3: "rd"}.get(rank % 10, "th")
    return f"{rank}{ending}"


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


def why_above_cost(outcome: Outcome, at_cost: Outcome) -> str:
    """Bids at cost give the most welfare that the auction can see, which leaves out some of the losses."""
    if round(outcome.accounts.welfare - at_cost.accounts.welfare) <= 0:
        return ""
    saved = at_cost.loss_mw - outcome.loss_mw
    change = f"cut them by {number(saved)} MW" if saved >= 0.5 else "make them cheaper to cover"
    return f"The auction does not count the losses exactly, and these bids happened to {change}."


def point(outcome: Outcome, at_cost: Outcome, before: Outcome, bidders: Sequence[int]) -> str:
    """What the round's rule did. `before` is this round at cost, under the rule of the round before."""
    if outcome.market.pay_as_bid and not before.market.pay_as_bid:
        earned, uniform = (sum(map(each.profit, bidders)) for each in (outcome, before))
        return (
            f"Paid as bid, the teams earned {euros(earned)}. "
            f"Bids at cost, paid their zone’s price, would have earned {euros(uniform)}."
        )
    sentences = []
    if gain := round(at_cost.accounts.welfare - before.accounts.welfare):
        losses = [number(each.loss_mw) for each in (before, at_cost)]
        sentences.append(
            f"At cost, the change {'gains' if gain > 0 else 'loses'} {euros(abs(gain))} of welfare"
            + (f", and losses go from {losses[0]} to {losses[1]} MW." if losses[0] != losses[1] else ".")
        )
    if round(outcome.rent):
        sentences.append(f"The lines earn their owners a rent of {euros(outcome.rent)}.")
    return " ".join(sentences)


def by_themselves(game: Game, empty: Sequence[int], places: int, rehearsal: bool) -> str:
    """Who bids without a player. `empty` lists the places that have none."""
    sentences = []
    if empty:
        zones = Counter(map(game.zone, empty))
        where = "" if game.same_plants else f" ({', '.join(f'{n} in {zone}' for zone, n in zones.items())})"
        how = "by a simple habit" if rehearsal else "at cost"
        sentences.append(f"Places without a team bid by themselves, {how}: {len(empty)} of {places}{where}.")
    if names := list(dict.fromkeys(plant.name for own in game.price_takers.values() for plant in own)):
        sentences.append(f"No team owns {listed(names)}, whose offers are at cost.")
    return " ".join(sentences)


def weight(of: Round) -> str:
    return "" if of.weight == 1 else f"A gain counts {100 * of.weight:g}% in the score."


def rank(standing: Standing) -> str:
    return f"{'=' * standing.tied}{standing.rank}"


def podium(ranking: Sequence[Standing]) -> list[tuple[Standing, str]]:
    """The first three places, each with the names of all who share it."""
    places = [list(tied) for rank, tied in groupby(ranking, attrgetter("rank")) if rank <= 3]
    return [(tied[0], few([each.name for each in tied], "team", most=3)) for tied in places]


def other_rule(played: Outcome, other: Outcome, title: str) -> str:
    change = round(played.balanced_cost) - round(other.balanced_cost)
    amount = f"{euros(abs(change))} {'more' if change > 0 else 'less'}" if change else "the same"
    return f"Under “{title}”, the same bids give {amount} welfare"


def winners(ranking: Sequence[Standing]) -> str:
    if not ranking:
        return "The game is over"
    first, names = podium(ranking)[0]
    return f"{names} {'share first place' if first.tied else 'wins'}, with {euros(first.total, signed=True)}"
