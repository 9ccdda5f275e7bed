"""What a lesson's text and pictures can name. Each is a table of the results, with a row for each step."""

from __future__ import annotations

from collections.abc import Callable
from dataclasses import dataclass
from functools import lru_cache

import numpy as np
import pandas as pd

from model.case.coupling import governed_lines, ptdf_matrix
from model.results.results import Results
from model.teaching.bids import bids_in


@dataclass(frozen=True)
class Quantity:
    of: str | None  # zone, line, generator or bid
    unit: str  # none for a name
    digits: int
    table: Callable[[Results], pd.DataFrame]

    @property
    def adds_up(self) -> bool:
        """Whether it can stand without a name, for the sum."""
        return self.unit in ("MW", "€")

    def values(self, results: Results, name: str | None) -> np.ndarray:
        table = _kept(self.table, results)
        return table.to_numpy().sum(axis=1) if name is None else table[name].to_numpy()


@lru_cache(maxsize=512)
def _kept(table: Callable[[Results], pd.DataFrame], results: Results) -> pd.DataFrame:
    """A class asks for the same few numbers again and again."""
    return table(results)


def rise(results: Results) -> pd.DataFrame:
    """The price at each line's `to` end less that at its `from` end."""
    ends, price = results.case.lines.loc[results.case.market_lines], results.price
    values = price[ends["to"]].to_numpy() - price[ends["from"]].to_numpy()
    return pd.DataFrame(values, results.times, results.flow.columns)


def wrong_way(results: Results) -> pd.DataFrame:
    """The flow that runs from a higher price to a lower one."""
    return results.flow.abs() * (rise(results).round(2) * results.flow < 0)


def burned(results: Results) -> pd.DataFrame:
    """The market loss above the factor's curve, on the lines that have one."""
    excess = results.market_loss * 0.0
    for line, how in results.settings.scenario.treatments(results.case).items():
        if how != "none":
            excess[line] = results.market_loss[line] - results.fits[line].loss(results.flow[line])
    return excess.round(5) + 0.0


def physical_flow(results: Results) -> pd.DataFrame:
    """What the PTDF makes of the market's trades. It differs from `flow` under ATC coupling."""
    case, flow = results.case, results.flow.copy()
    if case.ptdf is not None:
        lines = governed_lines(case)
        flow[lines] = flow[lines].to_numpy() @ (ptdf_matrix(case) @ case.incidence(lines)).T
    return flow


def _capacity(results: Results) -> pd.DataFrame:
    return results.forward.where(results.flow >= 0, results.backward)


def overload(results: Results) -> pd.DataFrame:
    if results.case.ptdf is None:
        return results.flow * 0.0
    limit = results.case.ptdf["limit"].reindex(results.flow.columns).fillna(np.inf)
    return (physical_flow(results).abs() - limit).clip(lower=0).round(2)


def _factor(results: Results) -> pd.DataFrame:
    return results.flow.apply(lambda f: results.fits[f.name].slope(results.fits[f.name].segment(f)))


@lru_cache(maxsize=16)
def _output(results: Results) -> pd.DataFrame:
    return pd.DataFrame([results.dispatch(row) for row in results.rows], results.times)


def _offer(results: Results) -> pd.DataFrame:
    return pd.DataFrame(results.case.generators["cost"].to_dict(), results.times)


def _by_zone(results: Results, table: pd.DataFrame) -> pd.DataFrame:
    zones = results.case.generators["zone"]
    return table.T.groupby(zones).sum().T.reindex(columns=results.price.columns, fill_value=0.0)


def _spare(results: Results) -> pd.DataFrame:
    return _by_zone(results, results.case.generators["capacity"] - _output(results))


def _profit(results: Results) -> pd.DataFrame:
    sold = results.generation + results.wind + results.solar - results.curtailed
    return sold * results.price - _by_zone(results, _output(results) * _offer(results))


def _bill(results: Results) -> pd.DataFrame:
    return results.price * (results.load - results.shed)


def _marginal(results: Results) -> pd.DataFrame:
    """The zone's cheapest offer with room left."""
    offers, output = results.case.generators, _output(results)
    room = (offers["capacity"] - output)[output.columns] > 1e-4
    names = {
        zone: [
            next((g for g in row.index[row] if offers.zone[g] == zone), "no offer")
            for _, row in room.iterrows()
        ]
        for zone in results.price
    }
    return pd.DataFrame(names, results.times)


def _by_bid(results: Results, column: str) -> pd.DataFrame:
    bids = _kept(bids_in, results)
    return bids.pivot(index="time", columns="name", values=column).reindex(results.times).astype(float)


def _last(results: Results, column: str, otherwise: float | str) -> pd.DataFrame:
    """Of each zone's lowest bid that is served at all."""
    bids = _kept(bids_in, results)
    lowest = bids[bids["accepted"] > 1e-4].sort_values("price").drop_duplicates(["time", "zone"])
    table = lowest.pivot(index="time", columns="zone", values=column).reindex_like(results.price)
    return table.astype(object).where(table.notna(), otherwise).infer_objects()


QUANTITIES = {
    "price": Quantity("zone", "€/MWh", 2, lambda r: r.price),
    "load": Quantity("zone", "MW", 0, lambda r: r.load),
    "net_export": Quantity("zone", "MW", 0, lambda r: r.net_export),
    "shed": Quantity("zone", "MW", 0, lambda r: r.shed),
    "curtailed": Quantity("zone", "MW", 1, lambda r: r.curtailed),
    "spare": Quantity("zone", "MW", 0, _spare),
    "next_offer": Quantity("zone", "", 0, _marginal),
    "last_buyer": Quantity("zone", "", 0, lambda r: _last(r, "name", "no bid")),
    "last_bid": Quantity("zone", "€/MWh", 0, lambda r: _last(r, "price", r.case.price_cap)),
    "bill": Quantity("zone", "€", 0, _bill),
    "profit": Quantity("zone", "€", 0, _profit),
    "surplus": Quantity("zone", "€", 0, lambda r: _profit(r) - _bill(r) + r.bid),
    "flow": Quantity("line", "MW", 0, lambda r: r.flow.abs()),
    "capacity": Quantity("line", "MW", 0, _capacity),
    "gap": Quantity("line", "€/MWh", 2, lambda r: rise(r).abs()),
    "wrong_way": Quantity("line", "MW", 0, wrong_way),
    "rent": Quantity("line", "€", 0, lambda r: r.rent),
    "factor": Quantity("line", "%", 1, lambda r: 100 * _factor(r)),
    "toll": Quantity("line", "€/MWh", 2, lambda r: _factor(r) * r.loss_price),
    "loss": Quantity("line", "MW", 1, lambda r: r.physical_loss),
    "loss_cost": Quantity("line", "€", 0, lambda r: r.physical_loss * r.loss_price),
    "market_loss": Quantity("line", "MW", 1, lambda r: r.market_loss),
    "burned": Quantity("line", "MW", 1, burned),
    "physical_flow": Quantity("line", "MW", 0, lambda r: physical_flow(r).abs()),
    "overload": Quantity("line", "MW", 0, overload),
    "offer": Quantity("generator", "€/MWh", 0, _offer),
    "output": Quantity("generator", "MW", 0, _output),
    "bid": Quantity("bid", "€/MWh", 0, lambda r: _by_bid(r, "price")),
    "accepted": Quantity("bid", "MW", 0, lambda r: _by_bid(r, "accepted")),
    "gain": Quantity("bid", "€", 0, lambda r: _by_bid(r, "gain")),
    "welfare": Quantity(None, "€", 0, lambda r: -r.settled_cost.to_frame()),
    "cost": Quantity(None, "€", 0, lambda r: r.cost.to_frame()),
    "settled_cost": Quantity(None, "€", 0, lambda r: r.settled_cost.to_frame()),
}
