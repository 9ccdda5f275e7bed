"""Flows, losses, rents and congestion: the same tables for the market's lines and for cables abroad."""

from __future__ import annotations

from functools import cached_property, lru_cache

import numpy as np
import pandas as pd
from numpy.typing import NDArray

from model.arrays import Floats, Ints
from model.case.limits import limits_of
from model.solver.block import TOLERANCE_MW, Cleared, Hours, Market
from model.solver.inputs import Inputs


@lru_cache(maxsize=64)
def column_index(kind: str, *names: str) -> pd.Index:
    """Making an index of text takes longer than most of a day's tables do."""
    return pd.Index(names, name=kind, dtype="str")


class LineResults:
    """Tables with time down and `names` across. A subclass gives the solver's arrays for those lines."""

    _markets: list[Market]  # one for each era
    _sending_shares: Floats  # eras by lines
    _hours: Hours
    _cleared: Cleared
    _detached = False

    def __init__(self, inputs: Inputs, rows: Ints, names: list[str]) -> None:
        self.case, self.rows, self._line_names = inputs.case, rows, names
        self._inputs, self._era = inputs, inputs.era[rows]

    @cached_property
    def times(self) -> pd.DatetimeIndex:
        return self._inputs.case.times[self.rows]

    def _by_line(self, values: NDArray) -> pd.DataFrame:
        lines = column_index("line", *self._line_names).view()
        return pd.DataFrame(values, self.times, lines, copy=self._detached)

    @cached_property
    def flow(self) -> pd.DataFrame:
        return self._by_line(self._cleared.flow)

    @cached_property
    def scheduled_flow(self) -> pd.DataFrame:
        """The flow as an exchange publishes it: at the sending end where the factor is proportional."""
        return self._by_line(self._cleared.flow / (1 - self._sending_shares[self._era] / 2))

    @cached_property
    def market_loss(self) -> pd.DataFrame:
        """What the market bought for each line, by its factor or by the TSOs' bid."""
        return self._by_line(self._cleared.market_loss)

    @cached_property
    def physical_loss(self) -> pd.DataFrame:
        return self._by_line(self._markets[0].physical_loss(self._cleared.flow, self._hours))

    @cached_property
    def by_tsos(self) -> pd.DataFrame:
        """Where the TSOs buy a line's loss."""
        return self._by_line(np.array([market.bought for market in self._markets])[self._era])

    @cached_property
    def in_cost(self) -> pd.DataFrame:
        """Where a line's loss is part of the cost: it has a factor, or is in the scope."""
        return self._by_line(np.array([market.counted for market in self._markets])[self._era])

    @cached_property
    def forward(self) -> pd.DataFrame:
        """The limits in force, as is `backward`: the capacities, or the PTDF's under flow-based coupling."""
        return self._by_line(self._hours.upper)

    @cached_property
    def backward(self) -> pd.DataFrame:
        return self._by_line(0.0 - self._hours.lower)

    @cached_property
    def loss_price(self) -> pd.DataFrame:
        """What a MWh of loss costs on each line: the mean of the prices at its ends."""
        return self._by_line(self._cleared.price @ self._markets[0].loss_shares.T)

    @cached_property
    def unbought_cost(self) -> pd.DataFrame:
        """In €: the counted loss that the market did not buy, at `loss_price`."""
        unbought = (self.physical_loss.to_numpy() - self._cleared.market_loss) * self.loss_price.to_numpy()
        return self._by_line(unbought * self.in_cost.to_numpy(bool) * self.case.step_hours)

    @cached_property
    def rent(self) -> pd.DataFrame:
        """What the power received is worth, less what the power sent cost."""
        cleared = self._cleared
        gap = -(cleared.price @ self._markets[0].incidence)
        losses = cleared.market_loss * ~self.by_tsos.to_numpy(bool) * self.loss_price.to_numpy()
        return self._by_line((gap * cleared.flow - losses) * self.case.step_hours)

    @cached_property
    def gain(self) -> pd.DataFrame:
        """What one more MW forward is worth before its loss: the price gap, net of loops and limits."""
        cleared, limits = self._cleared, limits_of(self._inputs.case)
        gap = np.hstack([cleared.price, cleared.loop_price]) @ self._markets[0].network
        own = [limits.lines.index(line) for line in self._line_names]
        return self._by_line(gap - limits.on_lines(self.rows, cleared.limit_price)[:, own])

    @cached_property
    def shadow_price(self) -> pd.DataFrame:
        """What one more MW of capacity would save, in €/MWh: positive forward, negative backward."""
        flow, gain, loss_price = self._cleared.flow, self.gain.to_numpy(), self.loss_price.to_numpy()
        slopes = np.array([market.slopes(flow) for market in self._markets])
        below, above = slopes[self._era, :, np.arange(len(self.rows))].swapaxes(0, 1)
        forward = np.maximum(gain - above * loss_price, 0) * (flow >= self._hours.upper - 20 * TOLERANCE_MW)
        backward = np.minimum(gain - below * loss_price, 0) * (flow <= self._hours.lower + 20 * TOLERANCE_MW)
        return self._by_line(np.where(forward > -backward, forward, backward).round(7) + 0.0)

    @cached_property
    def congested(self) -> pd.DataFrame:
        """Where a line is full and the market would send more. A forced flow is not congestion."""
        shadow, hours = self.shadow_price.to_numpy(), self._hours
        return self._by_line(((shadow > 0) & (hours.upper >= 0)) | ((shadow < 0) & (hours.lower <= 0)))
