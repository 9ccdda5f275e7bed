"""A case: the zones, lines, offers and time series of one market. Units are MW and €/MWh."""

from __future__ import annotations

import hashlib
from dataclasses import dataclass, field, fields
from functools import cached_property
from typing import Any

import numpy as np
import pandas as pd
from numpy.typing import NDArray

from model.case.kinds import CaseKind, OrderBookKind, OrderBookWithLoadKind, ReplayKind
from model.errors import CaseError, Problem

Rows = NDArray[np.intp] | slice

DEFAULT_TIMEZONE = "Europe/Copenhagen"

# Each table's optional columns, with the value that stands for a blank.
_ZONE_DEFAULTS = {"name": "", "role": "market", "lon": np.nan, "lat": np.nan}
_LINE_DEFAULTS = {"backward": np.nan, "a": 0.0, "b": 0.0, "c": 0.0, "alpha": np.nan}
_GENERATOR_DEFAULTS = {"technology": "Other", "minimum": 0.0}
_NO_GENERATORS = pd.DataFrame(columns=["generator", "zone", "capacity", "cost", "technology"], dtype="str")


@dataclass(frozen=True)
class Change:
    """One what-if, checked against a case. `text` reads back as the same, and `label` is in plain words."""

    kind: str
    name: str | None  # None is all of them
    zone: str | None  # narrows a technology, or is a new line's other end
    value: float
    scales: bool
    text: str
    label: str = ""
    lines: tuple[str, ...] = ()  # those of a joint limit

    def __str__(self) -> str:
        return self.text


@dataclass(frozen=True, eq=False, repr=False, kw_only=True)
class Case:
    """One market over a run of equal time steps, as pandas tables. Vary it with `dataclasses.replace`.

    - `zones`, `lines`, `generators` and `ptdf` have the columns of the case format, and are indexed by name.
    - The series, such as `load` and `wind`, share the UTC index `times`. They have a column only where
      there are values. `forward` and `backward` override the capacities in `lines`, and `exchanges` are
      flows from `from` to `to`. Only `observed_prices` and `observed_flows` may hold NaN.
    - `orders`, `factors_in_force` and `limits` are `None`, or long tables with a `time`, which is blank for
      a limit that always holds. A case with no load takes its steps from its orders or observed prices.
    """

    name: str
    zones: pd.DataFrame
    lines: pd.DataFrame
    generators: pd.DataFrame = field(default_factory=pd.DataFrame)
    load: pd.DataFrame = field(default_factory=pd.DataFrame)
    wind: pd.DataFrame = field(default_factory=pd.DataFrame)
    solar: pd.DataFrame = field(default_factory=pd.DataFrame)
    forward: pd.DataFrame = field(default_factory=pd.DataFrame)
    backward: pd.DataFrame = field(default_factory=pd.DataFrame)
    exchanges: pd.DataFrame = field(default_factory=pd.DataFrame)
    observed_prices: pd.DataFrame = field(default_factory=pd.DataFrame)
    observed_flows: pd.DataFrame = field(default_factory=pd.DataFrame)
    ptdf: pd.DataFrame | None = None
    orders: pd.DataFrame | None = None
    factors_in_force: pd.DataFrame | None = None
    limits: pd.DataFrame | None = None
    description: str = ""
    credit: str = ""
    timezone: str = DEFAULT_TIMEZONE
    price_cap: float = 3000.0
    price_floor: float = -500.0
    wind_offer: float | None = None  # the price at which wind gives way; None is the price floor
    synthetic: bool = False
    replay: bool = False  # supply passes through the observed prices and flows
    left_out: str = ""  # what a replay's files could not give, in words
    trade: bool = False  # neighbours answer to price
    origin: Case | None = None  # the case that this one was changed from; blank linear factors are its
    changes: tuple[Change, ...] = ()  # what `model.change` did to `origin`

    def __post_init__(self) -> None:
        zones = _complete(self.zones, "zone", _ZONE_DEFAULTS, ["lon", "lat"])
        zones["name"] = zones["name"].where(zones["name"] != "", zones.index.to_series())
        lines = _complete(self.lines, "line", _LINE_DEFAULTS, ["forward", *_LINE_DEFAULTS])
        lines["backward"] = lines["backward"].fillna(lines["forward"])
        numbers = ["capacity", "cost", "minimum"]
        plants = self.generators if len(self.generators.columns) else _NO_GENERATORS
        generators = _complete(plants, "generator", _GENERATOR_DEFAULTS, numbers)
        tables = {"zones": zones, "lines": lines, "generators": generators}
        for name in LONG_TABLES:
            if (table := getattr(self, name)) is not None and name == "limits":
                tables[name] = complete_limits(table)
            elif table is not None:
                table = (table if "time" in table else table.reset_index(names="time")).reset_index(drop=True)
                tables[name] = table.assign(time=_in_utc(table["time"], name, "column time"))
        if self.ptdf is not None:
            tables["ptdf"] = self.ptdf.copy()
        steps = self.load.index
        if not len(steps) and "orders" in tables:
            steps = pd.Index(tables["orders"]["time"].dropna().unique()).sort_values()
        elif not len(steps) and self.replay:
            steps = self.observed_prices.index
        times = _in_utc(steps, "load", "index")
        for name in SERIES:
            series = getattr(self, name)
            if len(series.columns) and len(series) != len(times):
                message = f"It has {len(series):,} steps, and the load has {len(times):,}."
                raise CaseError.at(name, message, "Give every series the same steps.")
            values = series.to_numpy(float) if len(series.columns) else np.empty((len(times), 0))
            tables[name] = pd.DataFrame(values, index=times, columns=list(series.columns))
        object.__setattr__(self, "changes", tuple(self.changes))
        for name, table in tables.items():
            object.__setattr__(self, name, table)
        if self.replay:
            self._admit_observed_prices()

    def _admit_observed_prices(self) -> None:
        """The market did clear at them, so a limit that leaves one out moves, with room for it to change."""
        prices = self.observed_prices.to_numpy()
        prices = prices[np.isfinite(prices)]
        if (low := float(prices.min(initial=np.inf))) < self.price_floor:
            object.__setattr__(self, "price_floor", min(2 * low, Case.price_floor))
        if (high := float(prices.max(initial=-np.inf))) > self.price_cap:
            object.__setattr__(self, "price_cap", max(2 * high, Case.price_cap))

    def __repr__(self) -> str:
        size = f"{len(self.market_zones)} zones, {len(self.market_lines)} lines, {len(self.times)} steps"
        notes = [size, *["synthetic"] * self.synthetic, *map(str, self.changes)]
        return f"<Case {self.name}: {', '.join(notes)}>"

    def sharing(self, **replaced: Any) -> Case:
        """A case with some fields replaced by complete ones. It shares the others, and copies nothing."""
        case = object.__new__(Case)
        vars(case).update({item.name: getattr(self, item.name) for item in fields(self)} | replaced)
        return case

    def copy(self, deep: bool = False) -> Case:
        """A case whose tables can be edited without changing this one's, or its origin's.

        Unless it is `deep`, pandas puts off copying a table's numbers until they are written to.
        """
        held = {item.name: getattr(self, item.name) for item in fields(self)}
        return self.sharing(
            **{name: each.copy(deep) for name, each in held.items() if isinstance(each, pd.DataFrame | Case)}
        )

    @cached_property
    def kind(self) -> CaseKind:
        """What this sort of case offers, and the words for it."""
        if self.replay:
            return ReplayKind()
        if self.orders is None:
            return CaseKind()
        return OrderBookWithLoadKind() if self.load.to_numpy().any() else OrderBookKind()

    @property
    def times(self) -> pd.DatetimeIndex:
        """The start of each step, in UTC. Hour numbers count these from 0."""
        return self.load.index

    @cached_property
    def local_times(self) -> pd.DatetimeIndex:
        return self.times.tz_convert(self.timezone)

    @cached_property
    def step_hours(self) -> float:
        """The length of a step. A case of one row is one hour."""
        return (self.times[1] - self.times[0]).total_seconds() / 3600 if len(self.times) > 1 else 1.0

    @property
    def step_noun(self) -> str:
        return "hour" if self.step_hours == 1 else "step"

    @cached_property
    def market_zones(self) -> list[str]:
        """The zones that clear, in order of name. The others are neighbours."""
        return sorted(self.zones.index[self.zones["role"] != "neighbour"])

    @cached_property
    def market_lines(self) -> list[str]:
        """The lines whose flow the market sets, in order of name."""
        inside = self.lines["from"].isin(self.market_zones) & self.lines["to"].isin(self.market_zones)
        return sorted(self.lines.index[inside])

    @cached_property
    def fixed_lines(self) -> list[str]:
        """The lines to neighbours, in order of name."""
        return sorted(set(self.lines.index) - set(self.market_lines))

    def far_ends(self, lines: list[str]) -> list[str]:
        """The neighbour at the end of each of these lines to neighbours."""
        starts, ends = self.lines["from"].to_dict(), self.lines["to"].to_dict()
        return [ends[line] if starts[line] in self.market_zones else starts[line] for line in lines]

    @property
    def wind_price(self) -> float:
        """The price at which wind gives way."""
        return self.price_floor if self.wind_offer is None else self.wind_offer

    @property
    def unchanged(self) -> Case:
        """The case before any what-if."""
        return self.origin.unchanged if self.origin else self

    def incidence(self, lines: list[str]) -> NDArray[np.float64]:
        """Market zones by `lines`: 1 where a positive flow leaves and -1 where it arrives."""
        every, place = self._incidence
        return every[:, [place[line] for line in lines]].copy(order="C")

    @cached_property
    def _incidence(self) -> tuple[NDArray[np.float64], dict[str, int]]:
        zones, ends = np.array(self.market_zones)[:, None], self.lines
        every = (zones == ends["from"].to_numpy()) * 1.0 - (zones == ends["to"].to_numpy())
        return every, {line: place for place, line in enumerate(ends.index)}

    def values(self, series: str, columns: list[str], rows: Rows = slice(None)) -> NDArray[np.float64]:
        """A series as steps by `columns`. A missing column is zero, or the line's usual capacity."""
        table = getattr(self, series)
        stored = table.to_numpy()[rows]
        values = np.zeros((len(stored), len(columns)))
        if series in ("forward", "backward"):
            values[:] = self.lines[series].loc[columns].to_numpy()
        position = {name: i for i, name in enumerate(table.columns.tolist())}
        present = [i for i, name in enumerate(columns) if name in position]
        values[:, present] = stored[:, [position[columns[i]] for i in present]]
        return values

    def observed(self, series: str, columns: list[str]) -> NDArray[np.float64]:
        """The observed "prices" or "flows" as steps by `columns`, with NaN for whatever is missing."""
        return getattr(self, f"observed_{series}").reindex(columns=columns).to_numpy(float)

    @cached_property
    def fingerprint(self) -> str:
        """A hash of everything in the case."""
        digest = hashlib.sha256()
        for item in fields(self):
            value = getattr(self, item.name)
            if item.name in SERIES:
                digest.update(repr(list(value.columns)).encode() + value.to_numpy().tobytes())
            elif item.name in LONG_TABLES and value is not None:
                rows = pd.util.hash_pandas_object(value.sort_index(axis=1), index=False)
                digest.update(repr(sorted(value.columns)).encode() + rows.to_numpy().tobytes())
            elif isinstance(value, pd.DataFrame):
                digest.update(value.to_csv().encode())
            else:
                digest.update(repr(value.fingerprint if isinstance(value, Case) else value).encode())
        digest.update(self.times.asi8.tobytes())
        return digest.hexdigest()


SERIES = ("load", "wind", "solar", "forward", "backward", "exchanges", "observed_prices", "observed_flows")
LONG_TABLES = ("orders", "factors_in_force", "limits")
LIMIT_COLUMNS = ["limit", "max", "time"]  # all others are weights


def complete_limits(table: pd.DataFrame) -> pd.DataFrame:
    """With a `time` column in UTC, and zero for each blank weight."""
    table = table.reset_index(drop=not {*table.index.names} & {"limit", "time"})
    if lacking := [name for name in ("limit", "max") if name not in table]:
        remedy = "Give each limit a name under `limit`, and its MW under `max`."
        raise CaseError.at("limits", f"It has no column {lacking[0]}.", remedy)
    time = table["time"] if "time" in table else pd.Series(None, table.index, object)
    zoned = time.dtype == object and all(getattr(each, "tzinfo", None) for each in time.dropna())
    if zoned or time.isna().all():
        time = pd.to_datetime(time, utc=True)
    numbers = table.drop(columns=["limit", "time"], errors="ignore")
    try:
        numbers = numbers.where(numbers.notna(), np.nan).astype(float)
    except (TypeError, ValueError):
        read = numbers.apply(pd.to_numeric, errors="coerce")
        raise CaseError(
            Problem(
                "limits.csv",
                f"“{numbers.iat[row, i]}” is not a number.",
                "Write a number.",
                int(row) + 2,
                numbers.columns[i],
            )
            for row, i in np.argwhere(numbers.notna() & read.isna())[:20]
        ) from None
    known = {"limit": table["limit"].astype("str"), "max": numbers.pop("max")}
    known["time"] = pd.Series(_in_utc(time, "limits", "column time"), table.index)
    return pd.concat([pd.DataFrame(known), numbers.fillna(0.0)], axis=1)


def _in_utc(times: pd.Index | pd.Series, table: str, place: str) -> pd.DatetimeIndex:
    if not isinstance(times.dtype, pd.DatetimeTZDtype):
        remedy = "Give it times with a time zone, as pd.date_range(..., tz='UTC') does."
        raise CaseError.at(table, f"Its {place} does not say when each step starts.", remedy)
    return pd.DatetimeIndex(times).tz_convert("UTC").as_unit("s").rename("time")


def _complete(table: pd.DataFrame, key: str, defaults: dict[str, Any], numbers: list[str]) -> pd.DataFrame:
    table = table.set_index(key) if key in table.columns else table.rename_axis(key)
    filled = {name: table[name].fillna(blank) if name in table else blank for name, blank in defaults.items()}
    return table.assign(**filled).astype(dict.fromkeys(numbers, float))
