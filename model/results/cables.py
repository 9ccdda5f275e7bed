"""The cables to neighbours whose losses count in a result, as labelled tables."""

from __future__ import annotations

from functools import cached_property

import numpy as np
import pandas as pd

from model.arrays import Bools, Floats, Ints
from model.case.limits import limits_of
from model.results.congestion import capacity_price, is_congested
from model.solver.block import Cleared, Trade
from model.solver.books import exchange_range
from model.solver.cables import is_live
from model.solver.curves import price_on_curve
from model.solver.inputs import Inputs


class CableResults:
    """Those that the scenario names, and any that it is compared on. Each table is as in `Results`."""

    def __init__(self, inputs: Inputs, rows: Ints, solved: Cleared, names: list[str]) -> None:
        self.names, self.named = names, inputs.cables.names
        self.fits = dict(zip(self.named, inputs.cables.fits, strict=True))
        self._inputs, self._case, self._rows, self._solved = inputs, inputs.case, rows, solved
        self._places = np.searchsorted(self._case.fixed_lines, names)
        self._incidence = self._case.incidence(names)
        self._outward = self._incidence.sum(0)

    def _table(self, values: Floats | Bools) -> pd.DataFrame:
        return pd.DataFrame(values, self._case.times[self._rows], pd.Index(self.names, "str", name="line"))

    def _where_named(self, solved: Floats, others: Floats | float = 0.0) -> Floats:
        """The last columns of `solved` for the named cables, and `others` for the rest."""
        values = np.zeros((len(self._rows), len(self.names))) + others
        values[:, np.searchsorted(self.names, self.named)] = solved[..., solved.shape[-1] - len(self.named) :]
        return values

    @cached_property
    def far_ends(self) -> list[str]:
        ends = self._case.lines.loc[self.names]
        return list(ends["to"].where(self._outward > 0, ends["from"]))

    @cached_property
    def _near_price(self) -> Floats:
        return self._solved.price[:, : len(self._incidence)] @ np.abs(self._incidence)

    @cached_property
    def _sold(self) -> Floats | float:
        """By each neighbour, beyond its fixed exchange."""
        if not self._case.trade:
            return 0.0
        trades = self._solved.trades[:, :, self._inputs.markets[0].own_books + self._places]
        return trades[:, Trade.SOLD] - trades[:, Trade.BOUGHT]

    @cached_property
    def flow(self) -> pd.DataFrame:
        lossless = self._case.values("exchanges", self.names, self._rows) - self._sold * self._outward
        return self._table(self._where_named(self._solved.flow, lossless))

    @cached_property
    def extra_supply(self) -> pd.DataFrame:
        """What each neighbour supplies beyond its fixed exchange, its half of the market loss included."""
        return self._table(np.zeros(self.flow.shape) + self._sold)

    @cached_property
    def scheduled_flow(self) -> pd.DataFrame:
        return self.flow / (1 - self._where_named(self._inputs.cables.shares) / 2)

    @cached_property
    def market_loss(self) -> pd.DataFrame:
        return self._table(self._where_named(self._solved.market_loss))

    @cached_property
    def physical_loss(self) -> pd.DataFrame:
        a, b, c = self._case.lines.loc[self.names, ["a", "b", "c"]].to_numpy(float).T
        size = np.abs(self.flow.to_numpy())
        return self._table(a * size**2 + b * size + c * is_live(self._case, self.names)[self._rows])

    @cached_property
    def neighbour_price(self) -> pd.DataFrame:
        """On the neighbour's curve. Without trade it is the observed one, or else that of the near end."""
        case, near = self._case, self._near_price
        if case.trade:
            books = self._inputs.markets[0].own_books + self._places
            curves = self._inputs.hours.curves[:, :, self._places - len(case.fixed_lines)][self._rows]
            price = price_on_curve(curves, books, np.asarray(self._sold), near)
            price = price.clip(case.price_floor, case.price_cap)
        else:
            observed = case.observed("prices", self.far_ends)[self._rows]
            price = np.where(np.isnan(observed), near, observed)
        return self._table(self._where_named(self._solved.price, price))

    @cached_property
    def loss_price(self) -> pd.DataFrame:
        return (self.neighbour_price + self._near_price) / 2

    @cached_property
    def _gap(self) -> pd.DataFrame:
        """The price at `to` less that at `from`."""
        return (self.neighbour_price - self._near_price) * self._outward

    @cached_property
    def rent(self) -> pd.DataFrame:
        return (self._gap * self.flow - self.market_loss * self.loss_price) * self._case.step_hours

    @cached_property
    def unbought_cost(self) -> pd.DataFrame:
        """In €: the physical loss that the market did not buy, at the mean price of the two ends."""
        return (self.physical_loss - self.market_loss) * self.loss_price * self._case.step_hours

    @cached_property
    def gain(self) -> pd.DataFrame:
        limits = limits_of(self._case).on_lines(self._rows, self._solved.limit_price)
        return self._gap - limits[:, len(self._case.market_lines) + self._places]

    @cached_property
    def forward(self) -> pd.DataFrame:
        return self._table(self._range[1])

    @cached_property
    def backward(self) -> pd.DataFrame:
        return self._table(0.0 - self._range[0])

    @cached_property
    def _range(self) -> list[Floats]:
        kept = 1 - self._where_named(self._inputs.cables.shares) / 2
        return [each[self._rows] * kept for each in exchange_range(self._case, self.names)]

    @cached_property
    def shadow_price(self) -> pd.DataFrame:
        market = self._inputs.cables.joined_to(self._inputs.markets[0])
        below, above = map(self._where_named, market.slopes(self._solved.flow))
        flow, gain, loss_price = (each.to_numpy() for each in (self.flow, self.gain, self.loss_price))
        lower, upper = self._range
        return self._table(
            capacity_price(flow, lower, upper, gain - below * loss_price, gain - above * loss_price)
        )

    @cached_property
    def congested(self) -> pd.DataFrame:
        return self._table(is_congested(self.shadow_price.to_numpy(), *self._range))
