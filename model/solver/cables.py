"""Cables to neighbours that a scenario names.

Each becomes an ordinary line, to a node of its own that holds the neighbour's curve. So its loss, its
binaries and its ties follow the rules of any line. These lines and nodes come after the market's own.
"""

from __future__ import annotations

from dataclasses import replace

import numpy as np

from model.arrays import Floats, Ints
from model.case import replay
from model.case.case import Case
from model.case.losses import Fit
from model.solver.block import Cleared, Curve, Hours, Market
from model.solver.books import ENDLESS_MW, exchange_range


class Cables:
    """`shares` are the proportional factors, or zero. The series are steps by cables."""

    def __init__(self, case: Case, fits: dict[str, Fit], shares: Floats) -> None:
        names = list(fits)
        self.names, self.fits, self.shares = names, fits, shares
        self.places = np.searchsorted(case.fixed_lines, names)  # among the case's lines to neighbours
        self.incidence = case.incidence(names)
        self.physical = case.lines.loc[names, ["a", "b", "c"]].to_numpy(float).T
        self.exchange = case.values("exchanges", names)  # the flow at which the neighbour is at rest
        self.lower, self.upper = (each * (1 - shares / 2) for each in exchange_range(case, names))
        # Where a replay leaves a cable out, it has no stand-by loss.
        live = replay.present(case, names) if case.kind.from_observed else np.ones_like(self.lower)
        self.live = live.astype(float)

    def alone_in(self, market: Market) -> Market:
        """The market's zones and the far ends, with the cables as the only lines."""
        count, outward = len(self.names), self.incidence.sum(0) > 0
        near, far = np.abs(self.incidence).argmax(0), market.zone_count + np.arange(count)
        return replace(
            market,
            zone_count=market.zone_count + count,
            far_ends=count,
            origin=np.where(outward, near, far),
            destination=np.where(outward, far, near),
            fits=tuple(self.fits.values()),
            physical=self.physical,
            bought=np.zeros(count, bool),
            counted=np.ones(count, bool),
            loops=np.zeros((0, count)),
        )

    def joined_to(self, market: Market) -> Market:
        count = len(self.names)
        if not count:
            return market
        alone, book_zone = self.alone_in(market), market.book_zone.copy()
        book_zone[market.own_books + self.places] = market.zone_count + np.arange(count)
        return replace(
            alone,
            book_zone=book_zone,
            origin=np.append(market.origin, alone.origin),
            destination=np.append(market.destination, alone.destination),
            fits=market.fits + alone.fits,
            physical=np.hstack([market.physical, alone.physical]),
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
