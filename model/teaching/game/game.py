"""What a game is made of, and the plants that each place in it is dealt."""

from __future__ import annotations

import math
from collections.abc import Mapping
from dataclasses import dataclass, field
from typing import NamedTuple

import pandas as pd

from model.case.scenario import Settings

FORMAT = 2
FEWEST_IN_A_ZONE = 4  # places, so that no team owns more than a quarter of its zone
UNITS = 40  # in a fleet of price takers, so that its costs rise in small steps


class Plant(NamedTuple):
    name: str
    mw: int
    cost: float


class Fleet(NamedTuple):
    """All of a zone's plants of one kind. Their costs run evenly from `cheapest` to `dearest`."""

    name: str
    mw: float
    cheapest: float
    dearest: float

    def part(self, turn: int, parts: int, cost_rank: int) -> Plant:
        """One of equal `parts`, in whole MW that add up to the fleet's."""
        mw = round(self.mw * (turn + 1) / parts) - round(self.mw * turn / parts)
        along = (cost_rank + 0.5) / parts
        return Plant(self.name, mw, round(self.cheapest + along * (self.dearest - self.cheapest), 1))


@dataclass(frozen=True, eq=False)
class Round:
    title: str
    text: str
    question: str  # for the class, once it has seen the result
    minutes: float
    settings: Settings
    apart: bool  # no line is open
    capacity: Mapping[str, float]  # by line, under ATC
    limit: Mapping[str, float]  # and under flow-based coupling
    load: Mapping[str, float]
    wind: Mapping[str, float]
    pay_as_bid: bool = False
    weight: float = 1.0  # what a euro gained counts in the score


@dataclass(frozen=True, eq=False)
class Game:
    source: str  # the file's text
    title: str
    text: str
    price_cap: float
    fleets: Mapping[str, tuple[Fleet, ...]]  # the teams', by zone
    lines: pd.DataFrame  # by name: from, to, kind, a, alpha and reactance
    rounds: tuple[Round, ...]
    price_takers: Mapping[str, tuple[Plant, ...]] = field(default_factory=dict)  # no team's, and bid at cost
    same_plants: bool = False  # each team owns a part of every zone's fleets
    must_bid: float = 0.0  # a team that bid in a smaller share of the rounds ranks behind the others

    @property
    def zones(self) -> list[str]:
        return list(self.fleets)

    def round(self, number: int) -> Round:
        """Rounds count from 1."""
        return self.rounds[number - 1]

    def places_for(self, players: int) -> int:
        """Every zone has as many as the others."""
        return len(self.fleets) * max(FEWEST_IN_A_ZONE, math.ceil(players / len(self.fleets)))

    def zone(self, place: int) -> str:
        """The team's zone, as a label. `sites` says where its plants stand."""
        return "All" if self.same_plants else self.zones[place % len(self.fleets)]

    def sites(self, place: int) -> tuple[str, ...]:
        """The zone of each of the place's plants."""
        zones = self.zones if self.same_plants else [self.zone(place)]
        return tuple(zone for zone in zones for _ in self.fleets[zone])

    def plants(self, place: int, places: int) -> tuple[Plant, ...]:
        """An equal part of each fleet that it shares in, so the market is the same size for any class.

        In a zone of its own, a place that is cheap in one fleet is dear in the next.
        """
        if self.same_plants:
            return tuple(fleet.part(place, places, 0) for fleets in self.fleets.values() for fleet in fleets)
        turn, owners = place // len(self.fleets), places // len(self.fleets)
        return tuple(
            fleet.part(turn, owners, owners - 1 - turn if number % 2 else turn)
            for number, fleet in enumerate(self.fleets[self.zone(place)])
        )
