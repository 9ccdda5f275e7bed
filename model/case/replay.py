"""A replay: the market that really cleared, as a case that asks only what would have moved."""

from __future__ import annotations

from dataclasses import replace
from itertools import compress

import numpy as np
import pandas as pd

from model.arrays import Bools, Floats
from model.case import nordic
from model.case.carried_limits import limits_in_replay
from model.case.case import Case
from model.case.in_force import known_factors, mid_line, shares_in_force
from model.case.later_links import OPENING_WORDS, lacking_links
from model.errors import NordlossError
from model.words import count, listed

DEFAULT_SLOPE = 30.0  # % for each GW, where a zone states none: about the mean of the Nordic ones
LEAST_PRICE = 10.0  # a slope is a share of the price, or of this if it is more
HALF_CENT = 0.00501  # how far a published price may be from the one that cleared
FLOW_BASED = "the Nordic market is flow-based, and a replay cannot tell the limits of its AC lines"


def replay_of(
    grid: Case,
    prices: pd.DataFrame,
    flows: pd.DataFrame,
    forward: pd.DataFrame | None = None,
    backward: pd.DataFrame | None = None,
    *,
    name: str,
    credit: str = "",
    synthetic: bool = False,
) -> Case:
    """A replay on the zones and lines of `grid`. The tables share equal steps, and have NaN for gaps.

    Zones and lines without any observation are dropped, and so are the steps before and after the data.
    """
    grid = grid.unchanged
    prices = prices.dropna(axis=1, how="all")
    flows = flows.reindex(prices.index, columns=grid.lines.index)
    priced = prices.reindex(columns=grid.zones.index).notna()
    priced.loc[:, grid.zones["role"] == "neighbour"] = True
    flows = flows.where(priced[grid.lines["from"]].to_numpy() & priced[grid.lines["to"]].to_numpy())
    steps, notes = _period(grid, flows[grid.market_lines].notna())
    prices, flows = prices.loc[steps], flows.loc[steps].dropna(axis=1, how="all")

    ends = grid.lines.loc[flows.columns, ["from", "to"]]
    inside = set(ends[ends.index.isin(grid.market_lines)].to_numpy().ravel())
    outside = set(grid.zones.index) - set(grid.market_zones)
    ends = ends[ends.isin(inside | outside).all(axis=1)]
    zones = grid.zones[grid.zones.index.isin(ends.to_numpy().ravel())]
    if absent := [zone for zone in grid.market_zones if zone not in inside]:
        notes.append(f"{listed(absent)} had no price or no flow, and so no part in it.")
    joined = grid.lines[["from", "to"]].isin(inside).all(axis=1)
    if absent := [line for line in grid.lines.index[joined] if line not in ends.index]:
        notes.append(
            f"{listed(absent)} had no observed flow, and {'is' if len(absent) == 1 else 'are'} left out."
        )

    flows = flows[ends.index].rename_axis(columns=None)
    upper, lower = _outer_limit(flows, forward, grid.timezone), _outer_limit(-flows, backward, grid.timezone)
    case = Case(
        name=name,
        description=f"A replay of {'a model' if synthetic else 'the real market'}'s prices and flows, "
        f"on the lines of {grid.name}.",
        credit=credit,
        zones=zones.assign(slope=slopes(grid)[zones.index]),
        lines=grid.lines.loc[ends.index].assign(forward=upper.max(), backward=lower.max()),
        forward=upper,
        backward=lower,
        exchanges=flows[[line for line in flows if line in grid.fixed_lines]].fillna(0.0),
        observed_prices=prices[[zone for zone in zones.index if zone in prices]].rename_axis(columns=None),
        observed_flows=flows,
        timezone=grid.timezone,
        price_cap=_price_cap(grid, prices, synthetic),
        price_floor=min(grid.price_floor, 2 * float(prices.min(axis=None))),
        synthetic=synthetic,
        replay=True,
    )
    case = replace(case, left_out=" ".join([*notes, lacking_links(case)]).strip())
    real = known_factors(replace(case, factors_in_force=grid.factors_in_force))
    case = case if synthetic or real.empty else replace(case, factors_in_force=real)
    mid_line_flows = pd.DataFrame(observed_flow(case, case.market_lines), case.times, case.market_lines)
    limits, notes = limits_in_replay(grid, mid_line_flows.join(case.exchanges))
    return replace(case, limits=limits, left_out=" ".join([case.left_out, *notes]).strip())


def has_flow_based_lines(grid: Case, lines: list[str]) -> bool:
    """Whether any of them is an AC line between Nordic zones. HVDC links kept limits of their own."""
    table = grid.lines.loc[lines]
    inside = table[["from", "to"]].isin(list(nordic.MARKET_ZONES)).all(axis=1)
    return bool((inside & (table["kind"] == "ac")).any())


def _price_cap(grid: Case, prices: pd.DataFrame, synthetic: bool) -> float:
    """The one in force in the last step, unless the grid has its own. A price above it gets room to rise."""
    cap, (raised, since) = grid.price_cap, nordic.RAISED_PRICE_CAP
    if cap == Case.price_cap and not synthetic and prices.index[-1] >= pd.Timestamp(since):
        cap = raised
    highest = float(prices.max(axis=None))
    return cap if highest <= cap else 2 * highest


def _period(grid: Case, observed: pd.DataFrame) -> tuple[pd.Index, list[str]]:
    usable = observed.any(axis=1)
    if not usable.any():
        raise NordlossError(
            f"No line of {grid.name} has a flow and a price at both ends in the same step. "
            "Give prices and flows of the same zones and period."
        )
    steps, notes = usable.index[usable.cummax() & usable[::-1].cummax()[::-1]], []
    late = steps >= pd.Timestamp(nordic.FLOW_BASED_SINCE)
    if late.any() and has_flow_based_lines(grid, list(observed.columns[observed.any()])):
        if late.all():
            raise NordlossError(f"From 30 October 2024 {FLOW_BASED}. Give an earlier period.")
        notes.append(
            f"The {count(int(late.sum()), 'step')} from 30 October 2024 are left out: from then {FLOW_BASED}."
        )
        steps = steps[~late]
    return steps, notes


def _outer_limit(flows: pd.DataFrame, given: pd.DataFrame | None, timezone: str) -> pd.DataFrame:
    """The capacity if there is one, or else the month's highest flow. It always admits the flow."""
    local = pd.DatetimeIndex(flows.index).tz_convert(timezone)
    limit = flows.groupby(local.year * 12 + local.month).transform("max")
    if given is not None:
        limit = given.reindex_like(flows).fillna(limit)
    return np.maximum(limit, flows).fillna(0.0) + 0.0


def slopes(case: Case) -> pd.Series:
    """By how many per cent each zone's price moves for each GW."""
    assumed = pd.Series(
        [nordic.SLOPES.get(zone, DEFAULT_SLOPE) for zone in case.zones.index], case.zones.index
    )
    return (case.zones["slope"].fillna(assumed) if "slope" in case.zones else assumed).astype(float)


def present(case: Case, lines: list[str]) -> Bools:
    """Steps by `lines`: where a replay has a line's flow, and the price of each market zone at its ends.

    A line that a what-if adds needs only the prices.
    """
    added = ~np.isin(lines, case.unchanged.lines.index)
    return _priced(case, lines) & (added | ~np.isnan(case.observed("flows", lines)))


def observed_flow(case: Case, lines: list[str]) -> Floats:
    """Steps by `lines`, at mid-line. Zero where a line is left out."""
    flow = np.where(present(case, lines), np.nan_to_num(case.observed("flows", lines)), 0.0)
    return flow * (1 - shares_in_force(case, lines) / 2)


def with_revealed_limits(case: Case) -> Case:
    """Where the observed prices call for more flow or for less, the observed flow was the limit that way.

    A changed case has them from its origin already, and any other case but a replay has none.
    """
    if not case.kind.from_observed or case.origin is not None:
        return case
    lines = list(case.lines.index)
    start, end = (case.observed("prices", list(case.lines[side])) for side in ("from", "to"))
    flow = np.where(present(case, lines), case.observed("flows", lines), np.nan)
    alpha = mid_line(shares_in_force(case, lines))
    toll, doubt = alpha * (start + end) / 2, np.where(alpha > 0, 2 * HALF_CENT, HALF_CENT)

    def limit(way: str, gain: Floats, sent: Floats) -> pd.DataFrame:
        outer = np.fmax(case.values(way, lines), sent)
        # At negative prices a loss pays, so turning a flow round can gain where easing it does not.
        outer = np.where((sent < 0) & (gain - toll > doubt), np.minimum(outer, 0), outer)
        revealed = np.where(gain - np.where(sent >= 0, toll, -toll) > doubt, sent, outer)
        return pd.DataFrame(np.where(np.isnan(sent), 0.0, revealed + 0.0), case.times, lines)

    return case.sharing(
        forward=limit("forward", end - start, flow), backward=limit("backward", start - end, -flow)
    )


def left_out(case: Case) -> list[str]:
    """What a replay lacks, in sentences."""
    if not case.kind.from_observed:
        return []
    sentences = [case.left_out] if case.left_out else []
    # A saved replay need not name them itself.
    if OPENING_WORDS not in case.left_out and (links := lacking_links(case)):
        sentences.append(links)
    zones, lines = case.market_zones, case.market_lines
    for names, gaps, what in (
        (zones, np.isnan(case.observed("prices", zones)), "for want of a price, with the lines there"),
        (lines, ~present(case, lines) & _priced(case, lines), "for want of a flow"),
    ):
        if gaps.any():
            some = list(compress(names, gaps.sum(0)))
            who = listed(some) if len(some) <= 4 else f"{', '.join(some[:3])} or {len(some) - 3} others"
            if len(some) <= 4 and (gaps.sum(0)[gaps.any(0)] < gaps.any(1).sum()).any():
                who = listed([f"{name} ({n:,})" for name, n in zip(names, gaps.sum(0), strict=True) if n])
            sentences.append(f"Left out of {count(int(gaps.any(1).sum()), case.step_noun)}, {what}: {who}.")
    return sentences


def _priced(case: Case, lines: list[str]) -> Bools:
    return np.isnan(case.observed("prices", case.market_zones)) @ np.abs(case.incidence(lines)) == 0
