"""A game under way in a room. Only bids and scores are stored: an outcome is cleared again from its bids."""

from __future__ import annotations

import json
import logging
import math
import random
import threading
import time
from dataclasses import dataclass
from enum import StrEnum
from functools import lru_cache
from itertools import count, groupby
from operator import itemgetter
from typing import NamedTuple

from model.errors import NordlossError
from model.runs.engine import Engine
from model.runs.runner import Run, Runner
from model.teaching.classroom.rooms import Room, Seat
from model.teaching.classroom.sheets import as_csv
from model.teaching.classroom.store import Store
from model.teaching.game.bids import Bid, PlantOffer, simple_bid
from model.teaching.game.game import Game
from model.teaching.game.market import Auction, Outcome, clear, gains_over_cost, market_of, with_bid
from model.teaching.game.reading import read_game

_clearing = threading.Lock()  # a hundred phones wait for one clearing, and do not start a hundred
_scoring = threading.Lock()
_score_runs = Runner[tuple[Store, int, int], Run[None]](kept=1)


class Origin(StrEnum):
    """Where a place's bid came from."""

    SENT = "sent"
    LATE = "late"  # its player sent none, so it is at cost
    EMPTY = "empty"  # it has no player, so it is at cost
    SIMPLE = "simple"


class Entry(NamedTuple):
    """A player's part in one round."""

    place: int
    origin: Origin
    bid: Bid
    score: float | None


class Standing(NamedTuple):
    rank: int  # equal scores share one
    seat: int | None  # None is a simple bidder
    name: str
    zone: str
    last: float
    total: float
    tied: bool = False
    behind: bool = False  # it bid in too few rounds to rank among the others


@dataclass(frozen=True)
class Play:
    """The game as it stood when it was looked up. Each change checks afresh, so a repeat counts once."""

    room: Room
    engine: Engine
    id: int
    game: Game
    rehearsal: bool
    ended: bool
    places: tuple[int, ...]  # in each round so far
    opened: float  # the time at which the latest did
    bidding: bool

    @classmethod
    def of(cls, room: Room, engine: Engine, id: int | None = None) -> Play | None:
        """The room's latest game, or its game `id`."""
        rows = room.store.rows(
            "SELECT * FROM games JOIN rounds ON game = id"
            " WHERE id = (SELECT max(id) FROM games WHERE room = ?1 AND id = coalesce(?2, id))"
            " ORDER BY number",
            *(room.code, id),
        )
        if not rows:
            return None
        last, places = rows[-1], tuple(row["places"] for row in rows)
        facts = bool(last["rehearsal"]), bool(last["ended"]), places, last["opened"], last["closed"] is None
        return cls(room, engine, last["id"], read_game(last["source"]), *facts)

    @classmethod
    def latest(cls, room: Room, engine: Engine, id: int) -> Play:
        """The game `id`, unless another has followed it, so that a stale page cannot act on the next one."""
        play = cls.of(room, engine)
        if play is None or play.id != id:
            raise NordlossError("That game is over.")
        return play

    @classmethod
    def start(cls, room: Room, engine: Engine, game: Game, *, rehearsal: bool = False) -> Play:
        """It follows a game that has ended, whose bids are kept. One that is under way goes on."""
        store = room.store
        for number in range(1, len(game.rounds) + 1):  # a round that cannot clear is better found now
            _at_cost(engine, market_of(game, game.places_for(len(room.players())), number, number))
        with store.change():
            room.status()
            if not store.row("SELECT 1 FROM games WHERE room = ? AND NOT ended", room.code):
                query = "INSERT INTO games (room, source, rehearsal) VALUES (?, ?, ?)"
                store.rows(query, room.code, game.source, rehearsal)
                cls(room, engine, room.games()[-1], game, rehearsal, False, (), 0.0, False)._open()
            return cls.latest(room, engine, room.games()[-1])

    @property
    def _store(self) -> Store:
        return self.room.store

    @property
    def number(self) -> int:
        """Of the latest round, from 1."""
        return len(self.places)

    @property
    def closed(self) -> int:
        """How many rounds have a result."""
        return self.number - self.bidding

    def seconds_left(self) -> float:
        """On the latest round's clock, which is only a guide and may run below zero."""
        return self.opened + 60 * self.game.round(self.number).minutes - time.time()

    def now(self) -> Play:
        return Play.latest(self.room, self.engine, self.id)

    def _teams(self) -> dict[int, int]:
        """The seat at each place that has one."""
        return dict(map(tuple, self._store.rows("SELECT place, seat FROM teams WHERE game = ?", self.id)))

    def deal(self) -> None:
        """Draw the lowest free places among the players who have none."""
        with self._store.change():
            teams = self._teams()
            new = [seat.id for seat in self.room.players() if seat.id not in teams.values()]
            random.SystemRandom().shuffle(new)
            for place, seat in zip((place for place in count() if place not in teams), new, strict=False):
                self._store.rows("INSERT INTO teams VALUES (?, ?, ?)", self.id, place, seat)

    def advance(self, after: int) -> None:
        """From the result of round `after` to the next round, or from the last to the end."""
        with self._store.change():
            now = self.now()
            if now.number != after or now.bidding or now.ended:
                return
            if after < len(self.game.rounds):
                now._open()
            else:
                now.end()

    def _open(self) -> None:
        self.deal()
        places = max([self.game.places_for(max(self._teams(), default=0) + 1), *self.places])
        self._store.rows(
            "INSERT INTO rounds VALUES (?, ?, ?, ?, NULL)", self.id, self.number + 1, places, time.time()
        )
        self._announce()

    def end(self) -> None:
        """A round that is still open is dropped, and with the first round, the game."""
        with self._store.change():
            now = self.now()
            if now.closed:
                self._store.rows("DELETE FROM bids WHERE game = ? AND round > ?", self.id, now.closed)
                self._store.rows("DELETE FROM rounds WHERE game = ? AND closed IS NULL", self.id)
                self._store.rows("UPDATE games SET ended = 1 WHERE id = ?", self.id)
            else:
                self._store.rows("DELETE FROM games WHERE id = ?", self.id)
            self._announce()

    def _announce(self) -> None:
        self.room.withdraw()
        self.room.touch(stage=True)

    def market(self, number: int, rule: int | None = None) -> Auction:
        return market_of(self.game, self.places[number - 1], number, rule or number)

    def place(self, seat: Seat) -> int | None:
        """None while the latest round has no room for a player who joined during it."""
        row = self._store.row("SELECT place FROM teams WHERE game = ? AND seat = ?", self.id, seat.id)
        return row["place"] if row and row["place"] < self.places[-1] else None

    def entry(self, seat: Seat, number: int) -> Entry | None:
        query = "SELECT * FROM bids WHERE game = ? AND round = ? AND seat = ?"
        row = self._store.row(query, self.id, number, seat.id)
        return Entry(row["place"], Origin(row["origin"]), _bid(row["offers"]), row["score"]) if row else None

    def bid(self, seat: Seat, number: int, bid: Bid) -> None:
        """It takes the place of the player's earlier bid. Once this returns, it is on the disk."""
        with self._store.change():
            seat.touch()
            now, earlier = self.now(), self.entry(seat, number)
            if now.number != number or not now.bidding:
                sent = earlier is not None and earlier.origin is Origin.SENT
                if earlier and sent and earlier.bid == bid:
                    return
                stands = (
                    " Your earlier bid counted." if sent else " Your plants bid their costs." * bool(earlier)
                )
                raise NordlossError(f"Too late: round {number} had closed when this bid arrived.{stands}")
            place = now.place(seat)
            if place is None:
                raise NordlossError("This round has no plants left for you. You will get some in the next.")
            self._write("REPLACE", number, place, seat.id, Origin.SENT, bid)

    def _write(self, verb: str, number: int, place: int, seat: int | None, origin: Origin, bid: Bid) -> None:
        score = 0.0 if origin in (Origin.LATE, Origin.EMPTY) else None
        values = self.id, number, place, seat, origin.value, json.dumps(bid), score
        self._store.rows(f"{verb} INTO bids VALUES (?, ?, ?, ?, ?, ?, ?)", *values)

    def progress(self) -> tuple[int, int]:
        """How many players have bid in the latest round, and how many can."""
        row = self._store.rows(
            "SELECT count(origin), count(*) FROM teams LEFT JOIN bids"
            " ON bids.game = teams.game AND bids.seat = teams.seat AND round = ?"
            " WHERE teams.game = ? AND teams.place < ?",
            *(self.number, self.id, self.places[-1]),
        )[0]
        return row[0], row[1]

    def empty_places(self) -> list[int]:
        """Those of the latest round that have no player."""
        return sorted(set(range(self.places[-1])) - set(self._teams()))

    def close(self, number: int) -> None:
        """Every place without a bid gets one, so that the round's bids are complete and never change."""
        if number != self.number or not self.bidding:
            return
        market, store = self.market(number), self._store
        forecast = self.at_cost(number).price if self.rehearsal else {}
        with store.change():
            query = "UPDATE rounds SET closed = ? WHERE game = ? AND number = ? AND closed IS NULL"
            if not store.updated(query, time.time(), self.id, number):
                return
            store.rows("DELETE FROM bids WHERE game = ? AND round = ? AND seat IS NULL", self.id, number)
            seats = self._teams()
            for place, bid in enumerate(market.at_cost):
                origin = Origin.LATE if place in seats else Origin.SIMPLE if self.rehearsal else Origin.EMPTY
                if origin is Origin.SIMPLE:
                    prices, cap = [forecast[zone] for zone in market.sites[place]], self.game.price_cap
                    bid = simple_bid(market.plants[place], prices, cap, place, number, market.pay_as_bid)
                self._write("INSERT OR IGNORE", number, place, seats.get(place), origin, bid)
            self._announce()

    def bidders(self, number: int) -> list[int]:
        """The places that had a team or a simple bidder in a closed round."""
        query = "SELECT place FROM bids WHERE game = ? AND round = ? AND origin != ?"
        return [place for (place,) in self._store.rows(query, self.id, number, Origin.EMPTY.value)]

    def at_cost(self, number: int, rule: int | None = None) -> Outcome:
        """The round if every plant bids its cost, which is its forecast, or that under another `rule`."""
        with _clearing:
            return _at_cost(self.engine, self.market(number, rule))

    def outcome(self, number: int, rule: int | None = None) -> Outcome:
        """A closed round, or its bids under the rules of round `rule`."""
        if not 1 <= number <= self.closed:
            raise NordlossError(f"Round {number} has no result yet.")
        with _clearing:
            return _outcome(self.engine, self._store, self.id, number, self.market(number, rule))

    def attempt(self, number: int, place: int, bid: Bid) -> Outcome:
        """A closed round with one bid changed, and all others as they were."""
        outcome = self.outcome(number)
        if bid == outcome.bids[place]:
            return outcome
        return clear(self.engine, outcome.market, with_bid(outcome.bids, place, bid))

    def _unscored(self) -> list[tuple[int, int]]:
        query = "SELECT round, place FROM bids WHERE game = ? AND round <= ? AND score IS NULL"
        return [(number, place) for number, place in self._store.rows(query, self.id, self.closed)]

    def score(self) -> None:
        """Each team's profit, less what it would have made by bidding its costs against the same rivals."""
        with _scoring:
            unscored = self._unscored()
            for number in {number for number, _ in unscored}:
                places = [place for each, place in unscored if each == number]
                gains = gains_over_cost(self.engine, self.outcome(number), places)
                scores = [round(gain * self.game.round(number).weight) for gain in gains]
                with self._store.change():
                    for score, place in zip(scores, places, strict=True):
                        query = "UPDATE bids SET score = ? WHERE game = ? AND round = ? AND place = ?"
                        self._store.rows(query, score, self.id, number, place)
                    self.room.touch(stage=True)

    def _try_to_score(self) -> None:
        try:
            self.score()
        except NordlossError as error:
            logging.getLogger(__name__).warning("Room %s has no scores yet. %s", self.room.code, error)

    def ranking(self, number: int) -> list[Standing] | None:
        """After round `number`. Scores take many clearings, so it is None while they are worked out."""
        if self._unscored():
            key = self._store, self.id, self.closed
            _score_runs.forget(key)
            _score_runs.request(key, lambda: Run(lambda _: self._try_to_score(), lease_s=math.inf))
            return None
        rows = self._store.rows(
            "SELECT seat, name, place, total(score * (round = ?2)), total(score) AS total,"
            " total(origin != 'late') < ?3 AS behind"
            " FROM bids LEFT JOIN seats ON id = seat"
            " WHERE game = ?1 AND round <= ?2 AND (seat IS NOT NULL OR origin = 'simple')"
            " GROUP BY seat, place ORDER BY behind, total DESC, name",
            *(self.id, number, self.game.must_bid * number),
        )
        standings: list[Standing] = []
        for (behind, total), equal in groupby(rows, itemgetter("behind", "total")):
            teams, rank = list(equal), len(standings) + 1
            for seat, name, place, last, *_ in teams:
                team = seat, name or f"Bidder {place + 1}", self.game.zone(place)
                standings.append(Standing(rank, *team, last, total, len(teams) > 1, bool(behind)))
        return standings

    def csv(self) -> bytes:
        """Every offer of the closed rounds, with what came of it."""
        self.score()
        query = "SELECT * FROM bids LEFT JOIN seats ON id = seat WHERE game = ? AND round <= ?"
        rows = []
        for row in self._store.rows(f"{query} ORDER BY round, place", self.id, self.closed):
            number, place = row["round"], row["place"]
            outcome = self.outcome(number)
            team = number, self.game.round(number).title, row["name"] or "", row["origin"]
            parts = (
                outcome.market.sites[place],
                outcome.market.plants[place],
                outcome.bids[place],
                outcome.sold(place),
                outcome.earnings(place),
            )
            for order, (zone, plant, offer, sold, earned) in enumerate(zip(*parts, strict=True)):
                result = (round(value, 4) + 0.0 for value in (outcome.price[zone], sold, earned))
                rows.append(
                    (*team, zone, *plant, *offer, *result, row["score"], 0.0 if order else row["score"])
                )
        return as_csv(_COLUMNS, rows)


_COLUMNS = (
    *("round", "rule", "nickname", "origin", "zone", "plant", "capacity_mw", "cost"),
    *("bid", "offered_mw", "price", "sold_mw", "earned_eur", "team_score_eur"),
    "score_eur",  # on a team's first row of each round only, so that the column can be summed
)


def _bid(stored: str) -> Bid:
    return tuple(PlantOffer(*offer) for offer in json.loads(stored))


@lru_cache(maxsize=64)
def _at_cost(engine: Engine, market: Auction) -> Outcome:
    return clear(engine, market, market.at_cost)


@lru_cache(maxsize=64)
def _outcome(engine: Engine, store: Store, game: int, number: int, market: Auction) -> Outcome:
    rows = store.rows("SELECT offers FROM bids WHERE game = ? AND round = ? ORDER BY place", game, number)
    if not rows:
        raise NordlossError("That game is over.")
    return clear(engine, market, tuple(_bid(offers) for (offers,) in rows))
