"""What the solver is given and what it gives back. Zones and lines are numbered in order of name."""

from __future__ import annotations

import hashlib
from dataclasses import dataclass, fields
from enum import IntEnum
from functools import cached_property
from typing import Any, Self

import numpy as np

from model.arrays import Bools, Floats, Ints
from model.case.losses import ENDLESS_SEGMENT_MW, Fit

# Part of every cache key. Raise it with any change that can alter a result.
MODEL_VERSION = 5

TOLERANCE_MW = 1e-6
TOLERANCE_PRICE = 1e-8


@dataclass(frozen=True, eq=False)
class Market:
    """What stays the same from hour to hour."""

    zone_count: int
    offer_zone: Ints  # offers are in order of cost, then of name
    offer_cost: Floats
    offer_minimum: Floats
    offer_capacity: Floats
    book_zone: Ints  # each book of offers that change from step to step: the zones' own, then neighbours'
    own_books: int
    origin: Ints  # each line's `from` zone
    destination: Ints
    fits: tuple[Fit, ...]
    physical: Floats  # the rows a, b and c
    bought: Bools  # the lines whose losses the TSOs buy
    counted: Bools  # those, and the lines with a factor
    loops: Floats  # flow-based coupling: `loops @ flow == 0`. No rows under ATC
    limit_count: int  # the most limits that hold in any step
    limit_weights: Floats  # those that a block's hours use, by `Columns.limited`
    price_cap: float
    price_floor: float
    wind_offer: float
    least_loss: bool
    exact: bool
    relaxed: bool
    time_limit_s: float
    far_ends: int = 0  # so many of the last zones and lines are those of `cables`

    @cached_property
    def incidence(self) -> Floats:
        """Zones by lines: 1 where a positive flow leaves and -1 where it arrives."""
        zones = np.arange(self.zone_count)[:, None]
        return (zones == self.origin) * 1.0 - (zones == self.destination)

    @cached_property
    def loss_shares(self) -> Floats:
        """Lines by zones, the paper's (5): each end bears half the loss."""
        return np.abs(self.incidence.T) / 2

    @cached_property
    def free(self) -> Bools:
        """The lines whose flow costs the market nothing."""
        return np.array([fit.first_slope == fit.slope_step == 0 for fit in self.fits], bool)

    @cached_property
    def network(self) -> Floats:
        """The columns of the lines in the balances and the loops, losses aside."""
        return np.vstack([-self.incidence, self.loops])

    @cached_property
    def fit(self) -> Fit:
        """All of `fits` as one, which takes flows with the lines on the last axis."""
        arrays: list[Any] = [
            np.array([getattr(fit, item.name) for fit in self.fits], float) for item in fields(Fit)
        ]
        return Fit(*arrays)

    def slopes(self, flow: Floats) -> tuple[Floats, Floats]:
        """Each fit's slope just below `flow` and just above it. They differ on a breakpoint."""
        return self.fit.marginal_loss(flow - TOLERANCE_MW), self.fit.marginal_loss(flow + TOLERANCE_MW)

    def points(self, line: int, limits: Floats) -> Floats:
        """The flows `limits` and the line's breakpoints between them, in order."""
        outward = self.fits[line].breakpoints(np.abs(limits).max())
        return np.unique(np.concatenate([-outward, outward, limits]).clip(limits.min(), limits.max()))

    def segments_around(
        self, flow: Floats, lower: Floats, upper: Floats, beside: int = 0
    ) -> tuple[Floats, Floats]:
        """The ends of the segment that holds each flow, widened by `beside` each way, within the limits."""
        length = np.minimum(self.fit.segment_mw, ENDLESS_SEGMENT_MW)
        first, last = np.floor((lower + 1e-9) / length) + 1, np.ceil((upper - 1e-9) / length)
        right = np.minimum(np.maximum(np.ceil(flow.round(6) / length), first), last)
        ends = np.array([right - 1 - beside, right + beside]) * length
        left, right = np.minimum(np.maximum(ends, lower), upper)
        return np.where(self.free, lower, left), np.where(self.free, upper, right)

    def physical_loss(self, flow: Floats, hours: Hours) -> Floats:
        a, b, c = self.physical
        return a * flow**2 + b * np.abs(flow) + c * hours.live


class Step(IntEnum):
    """An offer for one time step: any amount from `LOWER` to `UPPER` at `PRICE`. Buying is negative."""

    BOOK = 0  # the same in every hour of a block
    PRICE = 1
    LOWER = 2
    UPPER = 3


class Curve(IntEnum):
    """Net supply along a straight line through `POSITION` at `PRICE`, from `LEAST` to `MOST` MW beside it."""

    PRICE = 0
    FIRST_PRICE = 1  # in the clearing before the TSOs bid
    SLOPE = 2  # €/MWh for each MW
    POSITION = 3
    LEAST = 4
    MOST = 5


class Trade(IntEnum):
    """What a book traded, in MW and in € for each hour."""

    SOLD = 0
    BOUGHT = 1
    ASKED = 2  # by the sellers, for what they sold
    BID = 3  # by the buyers, for what they bought


class _Rows:
    """A dataclass of arrays that all have a row for each hour."""

    def arrays(self) -> list[Floats]:
        return [getattr(self, item.name) for item in fields(self)]  # type: ignore[arg-type]

    def take(self, rows: Ints | slice | list[int]) -> Self:
        return type(self)(*(array[rows] for array in self.arrays()))

    def __len__(self) -> int:
        return len(self.arrays()[0])


@dataclass(frozen=True, eq=False)
class Hours(_Rows):
    """What changes from hour to hour."""

    load: Floats  # hours by zones
    wind: Floats
    solar: Floats
    export: Floats  # fixed, to neighbours
    lower: Floats  # hours by lines: -backward
    upper: Floats
    live: Floats  # 0 where a line is switched off, and has no stand-by loss
    observed: Floats  # a replay's flows; no columns in any other case
    steps: Floats  # hours by `Step` by the offers that change from step to step
    curves: Floats  # hours by `Curve` by the last books, which `curves.as_steps` makes into such offers
    limits: Ints  # hours by limits: rows of `Market.limit_weights`
    limit_max: Floats  # less the weighted fixed exchanges, and infinite where an hour has fewer limits

    @property
    def consumption(self) -> Floats:
        """What can be shed."""
        return np.maximum(self.load, 0) + np.maximum(-self.wind, 0) + np.maximum(-self.solar, 0)


@dataclass(frozen=True, eq=False)
class Block:
    """The unit of work and of storage: all that is needed to clear some hours."""

    market: Market
    hours: Hours

    @property
    def row_bytes(self) -> float:
        """Its size for each hour."""
        return sum(each.nbytes for each in (self.market.limit_weights, *self.hours.arrays())) / len(
            self.hours
        )

    @property
    def key(self) -> str:
        """No `cached_property`, which in Python 3.11 makes all threads queue for one lock."""
        if "_key" not in vars(self):
            parts: list[Any] = [getattr(self.market, item.name) for item in fields(Market)]
            content = b"".join(
                repr(part.shape).encode() + part.tobytes()
                if isinstance(part, np.ndarray)
                else repr(part).encode()
                for part in parts + self.hours.arrays()
            )
            vars(self)["_key"] = hashlib.sha256(f"model {MODEL_VERSION}".encode() + content).hexdigest()
        return vars(self)["_key"]


@dataclass(frozen=True, eq=False)
class Cleared(_Rows):
    """The cleared hours."""

    price: Floats  # hours by zones
    generation: Floats
    shed: Floats
    curtailed: Floats
    flow: Floats  # hours by lines
    market_loss: Floats
    loop_price: Floats  # hours by loops: the duals of flow-based coupling
    limit_price: Floats  # hours by limits: what one MW more would save
    trades: Floats  # hours by `Trade` by books
    cost: Floats  # € for each hour of the step
    balancing: Floats  # what the balanced cost adds to the settled cost, likewise
    milp: Floats  # 1 where binaries were used
    gap: Floats  # above 0 where the time limit was hit

    @classmethod
    def empty(cls, market: Market, hours: int) -> Cleared:
        widths = [market.zone_count] * 4 + [len(market.fits)] * 2 + [len(market.loops), market.limit_count]
        trades = np.zeros((hours, len(Trade), len(market.book_zone)))
        arrays = [*(np.zeros((hours, width)) for width in widths), trades, *np.zeros((4, hours))]
        return cls(*arrays)

    def put(self, rows: Ints | slice | list[int], other: Cleared) -> None:
        for mine, theirs in zip(self.arrays(), other.arrays(), strict=True):
            mine[rows] = theirs

    def to_bytes(self) -> bytes:
        return b"".join(array.astype("<f8").tobytes() for array in self.arrays())

    @classmethod
    def from_bytes(cls, block: Block, data: bytes) -> Cleared:
        shapes = [array.shape for array in cls.empty(block.market, len(block.hours)).arrays()]
        ends = np.cumsum([np.prod(shape) for shape in shapes])
        parts = np.split(np.frombuffer(data, "<f8"), ends[:-1])
        return cls(*(part.reshape(shape) for part, shape in zip(parts, shapes, strict=True)))


class CannotClear(Exception):
    """A block's `hour` has no solution. `Inputs.explain` puts the cause into words."""

    hour: int


class Unbalanced(CannotClear):
    """`zone` lacks `shortage` MW, or has too much if that is negative."""

    def __init__(self, hour: int, zone: int, shortage: float) -> None:
        super().__init__(hour, zone, shortage)
        self.hour, self.zone, self.shortage = hour, zone, shortage


class LimitsUnmet(CannotClear):
    """The hour's `limits` are broken by `excess` MW in all, at best."""

    def __init__(self, hour: int, limits: list[int], excess: float) -> None:
        super().__init__(hour, limits, excess)
        self.hour, self.limits, self.excess = hour, limits, excess
