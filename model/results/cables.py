"""The cables to neighbours whose losses count in a result, as labelled tables."""

from __future__ import annotations

from dataclasses import replace
from functools import cached_property

import numpy as np
import pandas as pd

from model.arrays import Floats, Ints
from model.case.losses import Fit
from model.results.lines import LineResults
from model.solver.block import Cleared, Hours, Market, Trade
from model.solver.cables import Cables
from model.solver.curves import price_on_curve
from model.solver.inputs import Inputs


class CableResults(LineResults):
    """Those that the scenario names, and any that it is compared on, which are lines without a factor."""

    _detached = True

    def __init__(self, inputs: Inputs, rows: Ints, solved: Cleared, names: list[str]) -> None:
        super().__init__(inputs, rows, names)
        self.names, self._solved = names, solved
        self.named, self.fits = inputs.cables.names, inputs.cables.fits
        shares = inputs.settings.scenario.sending_shares(names)
        self._sending_shares = np.array([shares] * len(inputs.markets))

    @cached_property
    def _cables(self) -> Cables:
        if self.names == self.named:
            return self._inputs.cables
        fits = {name: self.fits.get(name, Fit()) for name in self.names}
        return Cables(self.case, fits, self._sending_shares[0])

    @cached_property
    def _markets(self) -> list[Market]:  # type: ignore[override]
        return [self._cables.alone_in(market) for market in self._inputs.markets]

    @cached_property
    def _hours(self) -> Hours:  # type: ignore[override]
        cables, rows = self._cables, self.rows
        return replace(
            self._inputs.hours, lower=cables.lower[rows], upper=cables.upper[rows], live=cables.live[rows]
        )

    @cached_property
    def _cleared(self) -> Cleared:  # type: ignore[override]
        solved, cables = self._solved, self._cables
        price = solved.price[:, : len(cables.incidence)]
        far_price = self._where_named(solved.price, self._price_abroad(price @ np.abs(cables.incidence)))
        lossless = cables.exchange[self.rows] - self._sold * cables.incidence.sum(0)
        return replace(
            solved,
            price=np.hstack([price, far_price]),
            flow=self._where_named(solved.flow, lossless),
            market_loss=self._where_named(solved.market_loss, 0.0),
            loop_price=solved.loop_price[:, :0],
        )

    def _where_named(self, solved: Floats, others: Floats | float) -> Floats:
        """The last columns of `solved` for the named cables, and `others` for the rest."""
        values = np.zeros((len(self.rows), len(self.names))) + others
        values[:, np.searchsorted(self.names, self.named)] = solved[..., solved.shape[-1] - len(self.named) :]
        return values

    @cached_property
    def _sold(self) -> Floats:
        if not self.case.trade:
            return np.zeros((len(self.rows), len(self.names)))
        trades = self._solved.trades[:, :, self._inputs.markets[0].own_books + self._cables.places]
        return trades[:, Trade.SOLD] - trades[:, Trade.BOUGHT]

    def _price_abroad(self, near: Floats) -> Floats:
        case, places = self.case, self._cables.places
        if not case.trade:
            observed = case.observed("prices", case.far_ends(self.names))[self.rows]
            return np.where(np.isnan(observed), near, observed)
        curves = self._inputs.hours.curves[:, :, places - len(case.fixed_lines)][self.rows]
        price = price_on_curve(curves, self._inputs.markets[0].own_books + places, self._sold, near)
        return price.clip(case.price_floor, case.price_cap)

    @cached_property
    def extra_supply(self) -> pd.DataFrame:
        """What each neighbour supplies beyond its fixed exchange, its half of the market loss included."""
        return self._by_line(self._sold)

    @cached_property
    def neighbour_price(self) -> pd.DataFrame:
        """On the neighbour's curve. Without trade it is the observed one, or else that of the near end."""
        return self._by_line(self._cleared.price[:, len(self.case.market_zones) :])
