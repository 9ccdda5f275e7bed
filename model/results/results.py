"""What came out of the clearing, as labelled tables."""

from __future__ import annotations

from collections.abc import Iterable
from functools import cached_property
from itertools import compress
from typing import TYPE_CHECKING

import numpy as np
import pandas as pd
from numpy.typing import ArrayLike

from model.arrays import Floats, Ints
from model.case.case import Case
from model.case.hours import rows_of_mask, select_one
from model.case.limits import limits_of
from model.errors import NordlossError
from model.results.cables import CableResults
from model.results.display import results_html
from model.results.lines import LineResults, column_index
from model.results.warning_words import warnings_on
from model.solver.block import TOLERANCE_MW, Cleared, Trade
from model.solver.inputs import Inputs, merit_order

if TYPE_CHECKING:
    import mip

_ZONE_COLUMNS = ["price", "load", "wind", "solar", "generation", "shed", "curtailed", "net_export", "loss"]
_ZONE_COLUMNS += ["fixed_export"]
_LINE_COLUMNS = ["flow", "market_loss", "physical_loss", "rent", "scheduled_flow"]


class Results(LineResults):
    """What `clear` gives: some or all hours of one case under one scenario, as pandas tables.

    Power is in MW, prices are in €/MWh, and money is in € for the step. A replay counts costs from the
    observed market, and has NaN for a price that it left out.

    - **By time and zone:** `price`, `load`, `wind`, `solar`, `generation`, `shed`, `curtailed`, `net_export`
      and `loss`.
    - **By time and line:** `flow`, `market_loss`, `physical_loss`, `rent` and `congested`. `cables` has these
      five and `neighbour_price` for the cables to neighbours whose losses count.
    - **By time:** `cost`, `settled_cost`, `balanced_cost`, `method` and `gap`.
    - **As the long tables that `nordloss solve` writes:** `zones`, `lines`, `limits` and `system`.
    - **Over all hours:** `totals` has `hvdc_loss_gwh`, `ac_loss_gwh`, `shed_gwh`, `curtailed_gwh`,
      `cost_meur`, `settled_cost_meur` and `balanced_cost_meur`. `warnings` says in words what to doubt.
    """

    def __init__(self, inputs: Inputs, rows: Ints, cleared: Cleared, counting: Iterable[str] = ()) -> None:
        super().__init__(inputs, rows, inputs.case.market_lines)
        self.settings, self._markets, self._sending_shares = inputs.settings, inputs.markets, inputs.shares
        self._market = inputs.markets[self._era[-1]]
        self._solved, self._cleared = cleared, inputs.cables.taken_from(cleared)
        self.cables = CableResults(inputs, rows, cleared, sorted({*inputs.cables.names, *counting}))
        self._recounted: Results | None = None
        # Where the factors change on a date, these two are the last step's.
        self.scenario = inputs.scenarios[self._era[-1]]
        self.fits = dict(zip(self.case.market_lines, self._market.fits, strict=True))
        self._hours = inputs.hours if len(rows) == len(inputs.hours) else inputs.hours.take(rows)

    def __repr__(self) -> str:
        return f"<Results of {self.case.name}: {self.settings.scenario}, {len(self.rows)} steps>"

    def _repr_html_(self) -> str:
        return results_html(self, self.zones)

    def detached(self, case: Case) -> Results:
        """The same results on `case`, a copy of theirs. They copy each table, so it may be written to."""
        own = Results(self._inputs, self.rows.copy(), self._solved, self.cables.names)
        own.case, own._detached = case, True
        return own

    def take(self, rows: ArrayLike) -> Results:
        """The results for some of these hours, by their numbers in the case or by a mask."""
        masked = rows_of_mask(self.case, rows, self.rows)
        wanted = np.unique(np.asarray(rows, np.intp)) if masked is None else masked
        at = np.searchsorted(self.rows, wanted).clip(max=len(self.rows) - 1)
        if (missing := wanted[self.rows[at] != wanted]).size:
            raise NordlossError(f"Hour {missing[0]} is not among these results. Clear it first.")
        part = Results(self._inputs, wanted, self._solved.take(at), self.cables.names)
        return part.detached(self.case) if self._detached else part

    def counting(self, cables: Iterable[str]) -> Results:
        """The same clearing, counting the losses of its named cables and of those in `cables` too."""
        names = sorted({*self.cables.named, *(set(cables) & set(self.case.fixed_lines))})
        if names == self.cables.names:
            return self
        if (other := self._recounted) is None or other.cables.names != names:
            other = Results(self._inputs, self.rows, self._solved, names)
            other = self._recounted = other.detached(self.case) if self._detached else other
        return other

    def with_cables(self, table: str) -> pd.DataFrame:
        """A table by line, such as "flow", with the cables whose losses count after the market's lines."""
        own = getattr(self, table)
        return pd.concat([own, getattr(self.cables, table)], axis=1) if self.cables.names else own

    def in_era_of(self, row: int) -> Results:
        """These results, or the part of them that has the same factors as hour `row`."""
        same = self._era == self._inputs.era[row] if row in self.rows else [True]
        return self if np.all(same) else self.take(self.rows[same])

    def _own(self, part: Trade) -> Floats:
        """Steps by zones: what the zones' own books traded."""
        own = self._cleared.trades[:, part, : self._market.own_books]
        return own if own.size else np.zeros_like(self._cleared.price)

    @cached_property
    def _accepted(self) -> tuple[Floats, Floats]:
        """What the zones' books sold and bought. A replay knows only the net of the two."""
        sold, bought = self._own(Trade.SOLD), self._own(Trade.BOUGHT)
        return (
            (sold, bought)
            if self.case.kind.has_plants
            else ((sold - bought).clip(0), (bought - sold).clip(0))
        )

    def _by_zone(self, values: Floats) -> pd.DataFrame:
        zones = column_index("zone", *self.case.market_zones).view()
        return pd.DataFrame(values, self.times, zones, copy=self._detached)

    @cached_property
    def price(self) -> pd.DataFrame:
        price, case = self._cleared.price, self.case
        if case.kind.from_observed:
            price = np.where(np.isnan(case.observed("prices", case.market_zones)[self.rows]), np.nan, price)
        return self._by_zone(price)

    @cached_property
    def paid_price(self) -> pd.DataFrame:
        """As `price`, with a number in the gaps. Nothing moves there, so any will do for sums of money."""
        return self._by_zone(self._cleared.price)

    @cached_property
    def load(self) -> pd.DataFrame:
        """With the buy orders that were accepted."""
        return self._by_zone(self._hours.load + self._accepted[1])

    @cached_property
    def bought(self) -> pd.DataFrame:
        """The accepted buy orders, and `sold` the accepted sell orders."""
        return self._by_zone(self._accepted[1])

    @cached_property
    def sold(self) -> pd.DataFrame:
        return self._by_zone(self._accepted[0])

    @cached_property
    def asked(self) -> pd.DataFrame:
        """What the sellers asked for `sold`, and `bid` what the buyers bid for `bought`."""
        return self._by_zone(self._own(Trade.ASKED) * self.case.step_hours)

    @cached_property
    def bid(self) -> pd.DataFrame:
        return self._by_zone(self._own(Trade.BID) * self.case.step_hours)

    @cached_property
    def wind(self) -> pd.DataFrame:
        """Before curtailment, as is `solar`."""
        return self._by_zone(self._hours.wind)

    @cached_property
    def solar(self) -> pd.DataFrame:
        return self._by_zone(self._hours.solar)

    @cached_property
    def generation(self) -> pd.DataFrame:
        """With the sell orders that were accepted."""
        return self._by_zone(self._cleared.generation + self._accepted[0])

    @cached_property
    def shed(self) -> pd.DataFrame:
        return self._by_zone(self._cleared.shed)

    @cached_property
    def curtailed(self) -> pd.DataFrame:
        return self._by_zone(self._cleared.curtailed)

    @cached_property
    def fixed_export(self) -> pd.DataFrame:
        """The part of `net_export` that goes to neighbours."""
        return self._by_zone(self.exchange.to_numpy() @ self.case.incidence(self.case.fixed_lines).T)

    @cached_property
    def net_export(self) -> pd.DataFrame:
        return self._by_zone(self._cleared.flow @ self._market.incidence.T + self.fixed_export.to_numpy())

    @cached_property
    def loss(self) -> pd.DataFrame:
        """Each zone's half of the market loss on its lines."""
        loss = self._cleared.market_loss @ self._market.loss_shares
        if names := self.cables.names:
            loss = loss + self.cables.market_loss.to_numpy() @ np.abs(self.case.incidence(names).T) / 2
        return self._by_zone(loss)

    @cached_property
    def exchange(self) -> pd.DataFrame:
        """The flows on the lines to neighbours, which are fixed unless they answer to price."""
        lines = self.case.fixed_lines
        flow = self.case.values("exchanges", lines, self.rows)
        moved = self._neighbours(Trade.SOLD, Trade.BOUGHT) * self.case.incidence(lines).sum(0)
        flow = flow - moved
        if names := self.cables.names:
            flow[:, np.searchsorted(lines, names)] = self.cables.flow.to_numpy()
        return pd.DataFrame(flow, self.times, column_index("line", *lines).view())

    @cached_property
    def exchange_cost(self) -> pd.DataFrame:
        """What it costs each neighbour to depart from its fixed exchange, along its curve."""
        cost = self._neighbours(Trade.ASKED, Trade.BID) * self.case.step_hours
        return pd.DataFrame(cost, self.times, self.exchange.columns)

    def _neighbours(self, plus: Trade, minus: Trade) -> Floats | float:
        trades = self._cleared.trades[:, :, self._market.own_books :]
        return trades[:, plus] - trades[:, minus] if trades.size else 0.0

    @cached_property
    def counted(self) -> list[str]:
        """The lines whose losses are part of the cost in any step."""
        return list(compress(self.case.market_lines, self.in_cost.to_numpy(bool).any(0)))

    @cached_property
    def cost(self) -> pd.Series:
        """The market cost: the objective, with shedding and curtailment at their prices."""
        return pd.Series(self._cleared.cost * self.case.step_hours, self.times, name="cost")

    @cached_property
    def settled_cost(self) -> pd.Series:
        """The market cost, and the counted loss that the market did not buy, at the zonal prices."""
        return (self.cost + self.with_cables("unbought_cost").to_numpy().sum(1)).rename("settled_cost")

    @cached_property
    def balanced_cost(self) -> pd.Series:
        """The same, but with each zone covering its share of that loss along its own supply curve."""
        return (self.settled_cost + self._cleared.balancing * self.case.step_hours).rename("balanced_cost")

    @cached_property
    def at_price_limit(self) -> pd.Series:
        """The steps in which some zone is at the price cap or the floor."""
        price, case = self._cleared.price, self.case
        hit = (price > case.price_cap - 0.005) | (price < case.price_floor + 0.005)
        return pd.Series(hit.any(1), self.times, name="at_price_limit")

    @cached_property
    def method(self) -> pd.Series:
        return pd.Series(np.where(self._cleared.milp > 0, "milp", "lp"), self.times, name="method")

    @cached_property
    def gap(self) -> pd.Series:
        """The share by which the cost may exceed the optimum. Zero unless the time limit was hit."""
        return pd.Series(self._cleared.gap, self.times, name="gap")

    @property
    def zones(self) -> pd.DataFrame:
        return self._long("zone", {name: getattr(self, name) for name in _ZONE_COLUMNS})

    @property
    def lines(self) -> pd.DataFrame:
        table = self._long("line", {name: self.with_cables(name) for name in _LINE_COLUMNS})
        for place, end in enumerate(("from", "to"), start=2):
            table.insert(place, end, table["line"].map(self.case.lines[end]))
        return table

    @property
    def system(self) -> pd.DataFrame:
        columns = [self.cost, self.settled_cost, self.method, self.gap, self.balanced_cost]
        return pd.concat(columns, axis=1).reset_index()

    @property
    def limits(self) -> pd.DataFrame:
        limits = limits_of(self._inputs.case)
        step, slot = np.nonzero(limits.in_step[self.rows] >= 0)
        rows = limits.in_step[self.rows[step], slot]
        values = limits.values(self.rows, np.hstack([self._cleared.flow, self.exchange.to_numpy()]))
        return pd.DataFrame(
            {
                "time": self.times[step],
                "limit": pd.Index(limits.names[rows], "str"),
                "value": values[step, slot].round(9) + 0.0,
                "max": limits.max_mw[rows],
                "shadow_price": self._cleared.limit_price[step, slot],
            }
        )

    def limits_at(self, row: int) -> pd.DataFrame:
        """The limits in force in hour `row`, by name: `value`, `shadow_price`, `max` and the weights."""
        outcome = self.take([row]).limits.set_index("limit")[["value", "shadow_price"]]
        return pd.concat([outcome, limits_of(self._inputs.case).at(row)], axis=1)

    def _long(self, key: str, tables: dict[str, pd.DataFrame]) -> pd.DataFrame:
        names = next(iter(tables.values())).columns.tolist()
        labels = {
            "time": self.times.repeat(len(names)),
            key: np.tile(np.array(names, object), len(self.times)),
        }
        return pd.DataFrame(labels | {name: table.to_numpy().ravel() for name, table in tables.items()})

    @cached_property
    def by_step(self) -> dict[str, Floats]:
        """Each step's part of `totals`."""
        gwh = self.case.step_hours / 1e3
        loss = self.with_cables("physical_loss").to_numpy() * gwh
        hvdc = (self.case.lines["kind"][self.case.market_lines + self.cables.names] == "hvdc").to_numpy()
        return {
            "hvdc_loss_gwh": loss @ hvdc,
            "ac_loss_gwh": loss @ ~hvdc,
            "cost_meur": self.cost.to_numpy() / 1e6,
            "settled_cost_meur": self.settled_cost.to_numpy() / 1e6,
            "shed_gwh": self._cleared.shed.sum(1) * gwh,
            "curtailed_gwh": self._cleared.curtailed.sum(1) * gwh,
            "balanced_cost_meur": self.balanced_cost.to_numpy() / 1e6,
        }

    @cached_property
    def totals(self) -> dict[str, float]:
        return {name: float(values.sum()) for name, values in self.by_step.items()}

    def dispatch(self, row: int) -> pd.Series:
        """Each generator's output in hour `row`, in merit order."""
        offers = merit_order(self.case)
        zone, room = offers["zone"], offers["capacity"] - offers["minimum"]
        hour = self.take([select_one(self.case, row)])
        output = (hour.generation - hour.sold).iloc[0]
        above_minimum = output.sub(offers["minimum"].groupby(zone).sum(), fill_value=0)
        left = above_minimum[zone].to_numpy() - (room.groupby(zone).cumsum() - room)
        return (offers["minimum"] + left.clip(0, room)).round(7).rename("output")

    def problem(self, row: int) -> mip.Model:
        """The python-mip model of hour `row`. Only this loads CBC outside the workers."""
        from model.solver.open_model import open_model

        return open_model(self._inputs, row, self.take([row])._solved)

    @cached_property
    def warnings(self) -> list[str]:
        narrowed = pd.DataFrame()
        if self._sending_shares[self._era].any() or self._inputs.cables.shares.any():
            # A line that is cut or closed has no capacity to lose.
            flow, sent = self.with_cables("flow"), self.with_cables("scheduled_flow")
            narrowed = self.with_cables("congested") & (sent != flow) & (flow.abs() > TOLERANCE_MW)
        return warnings_on(self._inputs, self._cleared, narrowed)
