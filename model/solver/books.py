"""The offers that change from step to step, from a case: its orders, a replay's zones, and neighbours."""

from __future__ import annotations

from functools import lru_cache

import numpy as np
import pandas as pd

from model.arrays import Floats, Ints
from model.case import replay
from model.case.case import Case
from model.case.in_force import mid_line, shares_in_force
from model.case.scenario import Scope
from model.solver.block import Curve, Step

ENDLESS_MW = 1e6


class OrderBook:
    """A case's orders, with those of one step, zone and price as one, which spares a tie."""

    def __init__(self, case: Case) -> None:
        assert case.orders is not None
        orders, selling = case.orders, case.orders["side"] == "sell"
        table = pd.DataFrame(
            {
                "row": case.times.get_indexer(pd.DatetimeIndex(orders["time"])),
                "zone": pd.Index(case.market_zones).get_indexer(pd.Index(orders["zone"])),
                "price": orders["price"].astype(float),
                "lower": 0.0 - orders["quantity"].mask(selling, 0),
                "upper": orders["quantity"].where(selling, 0).astype(float),
            }
        )
        # Sorted before they are summed, so that not even the rounding depends on the order of the rows.
        merged = table.sort_values(list(table)).groupby(["row", "zone", "price"], as_index=False).sum()
        self._row, self._zone = merged["row"].to_numpy(), merged["zone"].to_numpy()
        self._place = merged.groupby(["row", "zone"]).cumcount().to_numpy()
        self._numbers = merged[["price", "lower", "upper"]].to_numpy()
        self._zone_count = len(case.market_zones)

    def orders(self, row: int, zone: int) -> Floats:
        """Those of one step and zone, by price: the price, minus the MW to buy, and the MW to sell."""
        start, stop = np.searchsorted(self._row, [row, row + 1])
        return self._numbers[start:stop][self._zone[start:stop] == zone]

    def steps(self, rows: Ints) -> Floats:
        """`Hours.steps` of sorted `rows`. A zone has room for its most orders, and the rest is empty."""
        chosen = np.flatnonzero(np.isin(self._row, rows))
        zone, place, room = self._zone[chosen], self._place[chosen], np.zeros(self._zone_count, np.intp)
        np.maximum.at(room, zone, place + 1)
        steps = np.zeros((len(rows), len(Step), room.sum()))
        steps[:, Step.BOOK] = np.repeat(np.arange(len(room)), room)
        slot = (np.cumsum(room) - room)[zone] + place
        steps[np.searchsorted(rows, self._row[chosen]), Step.PRICE :, slot] = self._numbers[chosen]
        return steps


order_book = lru_cache(maxsize=2)(OrderBook)


@lru_cache(maxsize=4)
def zone_curves(case: Case, scope: Scope) -> Floats:
    """`Hours.curves` of a replay: through each zone's observed price and position, whatever the what-if.

    The position is the net export, and the zone's halves of the losses that the reference buys.
    """
    real, zones = case.unchanged, case.market_zones
    lines = real.market_lines
    flow, alpha = replay.observed_flow(real, lines), mid_line(shares_in_force(real, lines))
    a, b, c = real.lines.loc[lines, ["a", "b", "c"]].to_numpy(float).T
    physical = a * flow**2 + b * np.abs(flow) + c * replay.present(real, lines)
    in_scope = (real.lines["kind"][lines] == scope).to_numpy() | (scope is Scope.ALL)
    loss = np.where(alpha > 0, alpha * np.abs(flow), physical * in_scope)
    export = real.values("exchanges", real.fixed_lines) @ real.incidence(real.fixed_lines).T
    position = export + flow @ real.incidence(lines).T + loss @ np.abs(real.incidence(lines).T) / 2
    price = _observed_price(real)
    return _curves(price, price, replay.slopes(case)[zones].to_numpy(), position, -ENDLESS_MW, ENDLESS_MW)


def neighbour_curves(case: Case, base_prices: tuple[Floats, Floats] | None) -> Floats:
    """`Hours.curves` of the lines to neighbours: through each one's exchange, within its capacity.

    The price is the neighbour's observed one, or else that at the line's other end. `base_prices` are those
    of the unchanged case with no factors, in its last clearing and its first. A replay has its own.
    """
    lines = case.fixed_lines
    far, outward = case.far_ends(lines), case.incidence(lines).sum(0) > 0
    observed, near = case.observed("prices", far), np.abs(case.incidence(lines))
    price, first = (
        np.where(np.isnan(observed), each @ near, observed)
        for each in base_prices or [_observed_price(case)] * 2
    )
    back, ahead = _room(case, lines)
    least, most = -np.where(outward, ahead, back), np.where(outward, back, ahead)
    return _curves(price, first, replay.slopes(case)[far].to_numpy(), 0.0, least, most)


def exchange_range(case: Case, lines: list[str]) -> tuple[Floats, Floats]:
    """Steps by `lines` to neighbours: the least and the most flow under `trade`."""
    back, ahead = _room(replay.with_revealed_limits(case) if lines else case, lines)
    flow = case.values("exchanges", lines)
    return flow - back, flow + ahead


def _room(case: Case, lines: list[str]) -> tuple[Floats, Floats]:
    """How far each exchange may fall and rise. One that is beyond its capacity may stay there."""
    flow = case.values("exchanges", lines)
    back = np.maximum(case.values("backward", lines) + flow, 0)
    ahead = np.maximum(case.values("forward", lines) - flow, 0)
    if not case.kind.from_observed:
        return back, ahead
    # A line that a what-if adds is left out with its zone, as the observed ones are.
    kept = replay.present(case, lines) | np.isin(lines, case.unchanged.lines.index)
    return back * kept, ahead * kept


def _observed_price(case: Case) -> Floats:
    """A zone without one has no lines in that step, so any price will do."""
    return np.nan_to_num(case.observed("prices", case.market_zones), nan=replay.LEAST_PRICE)


def _curves(price: Floats, first: Floats, percent: Floats, *rest: Floats | float) -> Floats:
    slope = percent / 100 * np.maximum(np.abs(price), replay.LEAST_PRICE) / 1e3
    parts = np.broadcast_arrays(price, first, slope, *rest)
    assert len(parts) == len(Curve)
    return np.stack(parts, 1)
