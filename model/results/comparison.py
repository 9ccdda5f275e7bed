"""Two results of the same hours beside each other. A change is always B less A."""

from __future__ import annotations

from collections.abc import Sequence

import numpy as np
import pandas as pd

from model.errors import NordlossError
from model.results.results import Results

MEASURES = ("flows", "prices", "cost")

_NOISE = 1e-4  # MW, €/MWh or €: below this, two results differ only by rounding
_IDLE_MW = 0.05
_SAMPLE = 24


def require_comparable(a: Results, b: Results) -> None:
    if not a.times.equals(b.times):
        raise NordlossError("The two results cover different hours. Clear the same hours for both.")
    one, other = a.case.unchanged, b.case.unchanged  # a what-if may add a line
    if set(one.zones.index) != set(other.zones.index) or any(
        getattr(one, names) != getattr(other, names)
        for names in ("market_zones", "market_lines", "fixed_lines")
    ):
        raise NordlossError("The two results have different zones or lines. Compare results of one case.")


def alike(*results: Results) -> list[Results]:
    """Each of them, counting the loss of every cable to a neighbour that any of them names.

    Costs and losses are compared only after this. Else a factor would seem to cause its cable's whole loss.
    """
    named = {line for each in results for line in each.cables.named}
    return [each.counting(named) for each in results]


def spread_rows(steps: int) -> np.ndarray:
    """A few rows over a whole case. Golden-ratio strides fall on every time of day and of the week."""
    if steps <= _SAMPLE:
        return np.arange(steps)
    return np.unique((np.arange(1, _SAMPLE + 1) * (5**0.5 - 1) / 2 % 1 * steps).astype(int))


def mean_prices(a: Results, b: Results) -> pd.DataFrame:
    """By zone, in €/MWh."""
    return _beside(a.price.mean(), b.price.mean())


def mean_flows(a: Results, b: Results) -> pd.DataFrame:
    """By line, in MW. Each is turned so that its larger flow, from `source` to `sink`, is positive."""
    first, second = (each.with_cables("flow").mean() for each in alike(a, b))
    backward = first + second < 0
    sign, ends = np.where(backward, -1, 1), a.case.lines.loc[first.index]
    return _beside(first * sign + 0.0, second * sign + 0.0).assign(
        source=ends["from"].mask(backward, ends["to"]), sink=ends["to"].mask(backward, ends["from"])
    )


def losses(a: Results, b: Results) -> pd.DataFrame:
    """The physical loss by line, in GWh."""
    gwh = a.case.step_hours / 1e3
    table = _beside(*(each.with_cables("physical_loss").sum() * gwh for each in alike(a, b)))
    return table.assign(kind=a.case.lines["kind"].combine_first(b.case.lines["kind"]))


def _beside(a: pd.Series, b: pd.Series) -> pd.DataFrame:
    return pd.DataFrame({"a": a, "b": b, "change": b - a})


def most_different(a: Results, b: Results, measure: str = "flows") -> int | None:
    """The hour with the largest sum of absolute changes in `measure`, or else in another of `MEASURES`.

    None if the results are the same in every hour.
    """
    require_comparable(a, b)
    a, b = alike(a, b)
    tables = {"flows": "flow", "prices": "price", "cost": "settled_cost"}
    for name in dict.fromkeys([measure, *MEASURES]):
        change = getattr(b, tables[name]).to_numpy() - getattr(a, tables[name]).to_numpy()
        distance = np.nansum(np.abs(change.reshape(len(a.rows), change.size // len(a.rows))), axis=1)
        if distance.max() > _NOISE:
            return int(a.rows[distance.round(4).argmax()])
    return None


def competing_hours(results: Results, lines: Sequence[str]) -> np.ndarray:
    """The numbers of the hours with one price at all ends of `lines`, when only losses can choose a path."""
    ends = results.case.lines.loc[list(lines), ["from", "to"]].to_numpy().ravel()
    return results.rows[np.ptp(results.price[list(ends)].to_numpy(), axis=1) < _NOISE]


def division(results: Results, lines: Sequence[str]) -> pd.DataFrame:
    """How flow, use and rent divide among `lines`. Shares are in per cent, or NaN if they have no sense.

    `use` is the energy carried over what the larger of each hour's two limits allows. `idle` is the share
    of the hours with any capacity in which nothing flows.
    """
    names = list(lines)
    flow = results.flow[names].abs()
    capacity = np.maximum(results.forward[names], results.backward[names])
    available = capacity > _IDLE_MW
    carried, rent = flow.sum(), results.rent[names].sum()
    return pd.DataFrame(
        {
            "flow_gwh": carried * results.case.step_hours / 1e3,
            "flow_share": 100 * carried / (carried.sum() if carried.sum() > _NOISE else np.nan),
            "use": 100 * carried / capacity.sum().where(available.any()),
            "idle": 100 * (available & (flow < _IDLE_MW)).sum() / available.sum().where(available.any()),
            "rent_meur": rent / 1e6,
            "rent_share": 100
            * rent
            / (rent.sum() if rent.sum() > _NOISE and rent.min() > -_NOISE else np.nan),
        }
    )


def loading_curve(results: Results, line: str) -> pd.Series:
    """A line's flow in per cent of its limit that way, from the fullest hour to the emptiest.

    The index is the share of the hours, in per cent. Hours without any capacity are left out.
    """
    flow, forward, backward = (getattr(results, name)[line] for name in ("flow", "forward", "backward"))
    limit = forward.where(flow >= 0, backward).clip(lower=_IDLE_MW)
    loading = (100 * flow.abs() / limit)[np.maximum(forward, backward) > _IDLE_MW]
    if loading.empty:
        return loading
    shares = np.linspace(0, 100, 201)
    return pd.Series(np.percentile(loading, 100 - shares, method="inverted_cdf"), shares)
