"""What a game is made of, and the plants that each place in it is dealt."""

from __future__ import annotations

import math
from collections.abc import Mapping
from dataclasses import dataclass
from typing import NamedTuple

import pandas as pd

from model.case.scenario import Settings

FORMAT = 1
FEWEST_IN_A_ZONE = 4  # places, so that no team owns more than a quarter of its zone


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


@dataclass(frozen=True, eq=False)
class Game:
    source: str  # the file's text
    title: str
    text: str
    price_cap: float
    fleets: Mapping[str, tuple[Fleet, ...]]  # by zone
    lines: pd.DataFrame  # by name: from, to, kind, a, alpha and reactance
    rounds: tuple[Round, ...]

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
        return self.zones[place % len(self.fleets)]

    def plants(self, place: int, places: int) -> tuple[Plant, ...]:
        """An equal part of each of the zone's fleets, so the market is the same size for any class.

        A place that is cheap in one fleet is dear in the next.
        """
        turn, owners = place // len(self.fleets), places // len(self.fleets)
        plants = []
        for number, (name, mw, cheapest, dearest) in enumerate(self.fleets[self.zone(place)]):
            along = ((owners - 1 - turn if number % 2 else turn) + 0.5) / owners
            cost = round(cheapest + along * (dearest - cheapest), 1)
            plants.append(Plant(name, round(mw * (turn + 1) / owners) - round(mw * turn / owners), cost))
        return tuple(plants)
