"""Cables to neighbours that a scenario names.

Each becomes an ordinary line, to a node of its own that holds the neighbour's curve. So its loss, its
binaries and its ties follow the rules of any line. These lines and nodes come after the market's own.
"""

from __future__ import annotations

from dataclasses import dataclass, replace

import numpy as np

from model.arrays import Floats, Ints
from model.case import replay
from model.case.case import Case
from model.case.losses import Fit
from model.solver.block import Cleared, Curve, Hours, Market
from model.solver.books import ENDLESS_MW, exchange_range


@dataclass(frozen=True, eq=False)
class Cables:
    names: list[str]
    places: Ints  # among the case's lines to neighbours
    incidence: Floats  # the market's zones by cables
    fits: tuple[Fit, ...]
    physical: Floats  # the rows a, b and c
    shares: Floats  # each one's proportional factor, or zero
    exchange: Floats  # steps by cables: the flow at which the neighbour is at rest
    lower: Floats
    upper: Floats
    live: Floats

    @classmethod
    def of(cls, case: Case, fits: dict[str, Fit], shares: Floats) -> Cables:
        names = list(fits)
        lower, upper = exchange_range(case, names)
        return cls(
            names,
            np.searchsorted(case.fixed_lines, names),
            case.incidence(names),
            tuple(fits.values()),
            case.lines.loc[names, ["a", "b", "c"]].to_numpy(float).T,
            shares,
            case.values("exchanges", names),
            lower * (1 - shares / 2),
            upper * (1 - shares / 2),
            is_live(case, names),
        )

    def joined_to(self, market: Market) -> Market:
        count = len(self.names)
        if not count:
            return market
        near, far = np.abs(self.incidence).argmax(0), market.zone_count + np.arange(count)
        outward, book_zone = self.incidence.sum(0) > 0, market.book_zone.copy()
        book_zone[market.own_books + self.places] = far
        return replace(
            market,
            zone_count=market.zone_count + count,
            far_ends=count,
            book_zone=book_zone,
            origin=np.append(market.origin, np.where(outward, near, far)),
            destination=np.append(market.destination, np.where(outward, far, near)),
            fits=market.fits + self.fits,
            physical=np.hstack([market.physical, self.physical]),
            # What the market does not buy of their losses is settled afterwards, as it is in the reference.
            bought=np.pad(market.bought, (0, count)),
            counted=np.pad(market.counted, (0, count)),
            loops=np.pad(market.loops, ((0, 0), (0, count))),
            limit_weights=np.zeros((0, market.limit_weights.shape[1] + count)),
        )

    def added_to(self, hours: Hours, rows: Ints, neighbours: int) -> Hours:
        """`hours` are those of `rows`. Each fixed exchange moves from the market's zone to the far end."""
        count = len(self.names)
        if not count:
            return hours
        exchange, curves = self.exchange[rows], hours.curves.copy()
        own = curves.shape[2] - neighbours + self.places
        curves[:, Curve.LEAST, own], curves[:, Curve.MOST, own] = -ENDLESS_MW, ENDLESS_MW
        load, wind, solar = (np.pad(each, ((0, 0), (0, count))) for each in hours.arrays()[:3])
        return replace(
            hours,
            load=load,
            wind=wind,
            solar=solar,
            export=np.hstack([hours.export - exchange @ self.incidence.T, exchange * self.incidence.sum(0)]),
            lower=np.hstack([hours.lower, self.lower[rows]]),
            upper=np.hstack([hours.upper, self.upper[rows]]),
            live=np.hstack([hours.live, self.live[rows]]),
            observed=np.hstack([hours.observed, exchange]) if hours.observed.size else hours.observed,
            curves=curves,
        )

    def taken_from(self, cleared: Cleared) -> Cleared:
        """What is left for the market's own zones and lines."""
        if not self.names:
            return cleared
        wide = ("price", "generation", "shed", "curtailed", "flow", "market_loss")
        return replace(cleared, **{name: getattr(cleared, name)[:, : -len(self.names)] for name in wide})


def is_live(case: Case, lines: list[str]) -> Floats:
    """Steps by `lines`: 0 where a replay leaves a cable out, so that it has no stand-by loss."""
    if case.kind.from_observed:
        return replay.present(case, lines).astype(float)
    return np.ones((len(case.times), len(lines)))
