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
    forecast, entry = _team(play.at_cost(play.number), place), play.entry(seat, play.number)
    return forecast | {"bid": entry.bid, "sent": True} if entry else forecast


def result(play: Play, seat: Seat) -> dict[str, Any] | None:
    """Of the last round that closed, if the player was in it."""
    entry = play.entry(seat, play.closed)
    if entry is None:
        return None
    return standing(play, seat) | sales(play.outcome(play.closed), entry.place) | {"origin": entry.origin}


def standing(play: Play, seat: Seat) -> dict[str, Any]:
    ranking = play.ranking(play.closed) or []
    return {"standing": next((each for each in ranking if each.seat == seat.id), None), "teams": len(ranking)}


def sales(outcome: Outcome, place: int) -> dict[str, Any]:
    plants, bid, sold = outcome.market.plants[place], outcome.bids[place], outcome.sold(place)
    reasons = [reason(outcome, place, plant) for plant in range(len(plants))]
    prices = [outcome.price[zone] for zone in outcome.market.sites[place]]
    return _team(outcome, place) | {
        "pay_as_bid": outcome.market.pay_as_bid,
        "profit": outcome.profit(place),
        "sold": sum(sold),
        "rows": list(zip(plants, bid, sold, outcome.earnings(place), reasons, strict=True)),
        "reach": 1.05 * max(1, *prices, *(offer.price for offer in bid)),
    }


def _team(outcome: Outcome, place: int) -> dict[str, Any]:
    market = outcome.market
    return {
        "zone": None if market.game.same_plants else market.game.zone(place),
        "sites": market.sites[place],
        "plants": market.plants[place],
        "bid": outcome.bids[place],
        "prices": outcome.price,
    }
