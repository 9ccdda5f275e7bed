"""What a team's phone shows of the game, as values for the templates."""

from __future__ import annotations

from typing import Any

from model.teaching.classroom.rooms import Seat
from model.teaching.game.market import Outcome
from model.teaching.game.play import Play
from model.teaching.game.reasons import reason


def bidding(play: Play, seat: Seat) -> dict[str, Any] | None:
    """None for a player who must wait for the next round."""
    place = play.place(seat)
    if place is None:
        return None
    market, entry = play.market(play.number), play.entry(seat, play.number)
    return {
        "zone": None if play.game.same_plants else market.zones[place],
        "sites": market.sites[place],
        "plants": market.plants[place],
        "bid": entry.bid if entry else market.at_cost[place],
        "sent": entry is not None,
        "prices": play.at_cost(play.number).price,
    }


def result(play: Play, seat: Seat) -> dict[str, Any] | None:
    """Of the last round that closed, if the player was in it."""
    entry = play.entry(seat, play.closed)
    if entry is None:
        return None
    ranking = play.ranking(play.closed) or []
    own = next((each for each in ranking if each.seat == seat.id), None)
    standing = {"standing": own, "teams": len(ranking), "late": entry.origin == "late"}
    return sales(play.outcome(play.closed), entry.place) | standing | {"shared": own and own.tied}


def sales(outcome: Outcome, place: int) -> dict[str, Any]:
    market, bid = outcome.market, outcome.bids[place]
    sites, plants = market.sites[place], market.plants[place]
    reasons = [reason(outcome, place, plant) for plant in range(len(plants))]
    return {
        "zone": None if market.game.same_plants else market.zones[place],
        "sites": sites,
        "plants": plants,
        "bid": bid,
        "pay_as_bid": market.pay_as_bid,
        "prices": outcome.price,
        "profit": outcome.profit(place),
        "sold": sum(outcome.sold(place)),
        "rows": list(zip(plants, bid, outcome.sold(place), outcome.earnings(place), reasons, strict=True)),
        "reach": 1.05 * max(1, *(outcome.price[zone] for zone in sites), *(offer.price for offer in bid)),
    }
