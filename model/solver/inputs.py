"""Turns a case and its settings into the solver's arrays, in an order that depends on names alone."""

from __future__ import annotations

import math
from collections.abc import Mapping
from dataclasses import dataclass, replace

import numpy as np
import pandas as pd

from model.arrays import Bools, Floats, Ints
from model.case import replay
from model.case.case import Case
from model.case.coupling import governed_lines, loop_equations
from model.case.implausible_losses import implausible_losses
from model.case.in_force import mid_line
from model.case.limits import limits_of
from model.case.losses import Fit, Quadratic
from model.case.scenario import Coupling, Routing, Scenario, Settings, Treatment
from model.case.unexpected_lines import unexpected_lines
from model.errors import InfeasibleError, NordlossError
from model.solver.block import Block, CannotClear, Curve, Hours, LimitsUnmet, Market, Step, Unbalanced
from model.solver.books import exchange_range, neighbour_curves, order_book, zone_curves
from model.solver.cables import Cables
from model.words import listed

MAX_SEGMENTS = 200_000
_MOST_NAMED = 10  # limits in one error


@dataclass(frozen=True, eq=False)
class Inputs:
    """A case under given settings, ready to be cut into blocks.

    Where the factors change on a date there is a market for each era, and no block spans two.
    """

    case: Case
    settings: Settings
    scenarios: list[Scenario]
    markets: list[Market]
    shares: Floats  # eras by lines: the proportional factors
    era: Ints
    hours: Hours  # without the orders and the limits, which each block gets for itself
    cables: Cables  # in neither `markets` nor `hours`: each block gets these too

    @property
    def warnings(self) -> list[str]:
        return [*implausible_losses(self.case), *unexpected_lines(self.case, self.settings.coupling)]

    def by_era(self, rows: Ints) -> list[Ints]:
        """Sorted `rows`, cut where the era changes."""
        return np.split(rows, np.flatnonzero(np.diff(self.era[rows])) + 1)

    def block(self, rows: Ints) -> Block:
        market, hours = self.markets[self.era[rows[0]]], self.hours.take(rows)
        market = self.cables.joined_to(market)
        hours = self.cables.added_to(hours, rows, len(self.case.fixed_lines))
        if self.case.orders is not None:
            hours = replace(hours, steps=order_book(self.case).steps(rows))
        if market.limit_count:
            weights, used, max_mw = _limit_rows(self.case, rows, self.cables.places)
            market, hours = (
                replace(market, limit_weights=weights),
                replace(hours, limits=used, limit_max=max_mw),
            )
        return Block(market, hours)

    def explain(self, fault: CannotClear, rows: Ints) -> InfeasibleError:
        """Name the hour that cannot clear, the amount, and the limits or the zone and line."""
        case, row = self.case, int(rows[fault.hour])
        hour = f"Hour {row} ({case.local_times[row]:%Y-%m-%d %H:%M %Z}) cannot clear"
        if isinstance(fault, LimitsUnmet):
            names = [f"“{name}”" for name in limits_of(case).at(row).index[fault.limits]]
            if len(names) > _MOST_NAMED + 1:
                names[_MOST_NAMED:] = [f"{len(names) - _MOST_NAMED} more"]
            which = f"limits {listed(names)} cannot all" if names[1:] else f"limit {names[0]} cannot"
            return InfeasibleError(
                f"{hour}: the {which} be met, even by shedding load and curtailing wind and solar. The "
                f"nearest clearing is {fault.excess:,.5g} MW over. Allow more, or check the weights’ signs."
            )
        assert isinstance(fault, Unbalanced)
        if not 0 <= fault.zone < len(case.market_zones):
            return InfeasibleError(f"{hour}: its forced flows contradict each other. Check the capacities.")
        zone, short = case.market_zones[fault.zone], fault.shortage > 0
        forced = np.maximum(self.hours.lower[row], 0) + np.minimum(self.hours.upper[row], 0)
        flows = dict(zip(case.market_lines, forced, strict=True))
        flows |= zip(
            case.fixed_lines, case.values("exchanges", case.fixed_lines, np.array([row]))[0], strict=True
        )
        outward = case.incidence(list(flows))[fault.zone]
        causes = [
            f"{line} must carry {abs(flow):,.1f} MW {'out of' if short else 'into'} it"
            for (line, flow), sign in zip(flows.items(), outward, strict=True)
            if flow * sign * fault.shortage > 0
        ]
        minimum = case.generators["minimum"][case.generators["zone"] == zone]
        if not short and minimum.any():
            causes.append(f"its minimum output is {minimum.sum():,.1f} MW, most of it {minimum.idxmax()}'s")
        causes = causes or ["its lines leave no room"]
        state = "short with all load shed" if short else "over with all wind and solar curtailed"
        return InfeasibleError(
            f"{hour}: {zone} is {abs(fault.shortage):,.1f} MW {state}, because {' and '.join(causes)}. "
            "Ease the negative capacity, fixed exchange or minimum output, or give the zone "
            f"more {'supply' if short else 'load'}."
        )


def _limit_rows(case: Case, rows: Ints, named: Ints) -> tuple[Floats, Ints, Floats]:
    """`Market.limit_weights`, `Hours.limits` and `Hours.limit_max` for a block. See `Cables.places`."""
    limits, lines = limits_of(case), len(case.market_lines)
    used, places = np.unique(limits.in_step[rows], return_inverse=True)
    weights, exchanges = limits.weights(used), case.values("exchanges", case.fixed_lines, rows)
    # A named cable is a line of the problem, so its weight is on its whole flow.
    on_cables = weights[:, lines + named]
    weights[:, lines + named] = 0
    fixed = np.einsum("hlf,hf->hl", weights[:, lines:][places], exchanges)
    # What a neighbour sells flows into the market, which is backward on a line that points out of it.
    weights[:, lines:] *= -case.incidence(case.fixed_lines).sum(0)
    weights = np.hstack([weights[:, :lines], on_cables, *[weights[:, lines:]] * case.trade])
    return weights, places, limits.max_mw[used][places] - fixed


def inputs_of(
    case: Case,
    settings: Settings,
    alphas: Mapping[str, float],
    hours: Hours,
    base_prices: tuple[Floats, Floats] | None = None,
) -> Inputs:
    """`alphas` needs an entry for each line that is treated as linear; `hours` is from `hourly`.

    `base_prices` are for `neighbour_curves`.
    """
    scenarios, era = settings.scenario.eras(case)
    markets = [_market(case, replace(settings, scenario=each), alphas, hours) for each in scenarios]
    # A proportional factor's capacity is at the sending end, and the solver's flows are at mid-line.
    shares = np.array([each.sending_shares(case.market_lines) for each in scenarios])
    if shares.any():
        kept = 1 - shares[era] / 2
        hours = replace(hours, lower=hours.lower * kept, upper=hours.upper * kept)
    curves = [zone_curves(case, settings.scope)] if case.kind.from_observed else []
    if case.trade:
        curves.append(neighbour_curves(replay.with_revealed_limits(case), base_prices))
    if curves:
        hours = replace(hours, curves=np.concatenate(curves, -1) if curves[1:] else curves[0])
    named = settings.scenario.cables(case)
    fits = _fits(case, settings, alphas, named, *exchange_range(case, list(named)))
    cables = Cables(case, fits, np.array(settings.scenario.sending_shares(named)))
    return Inputs(case, settings, scenarios, markets, shares, era, hours, cables)


def _market(case: Case, settings: Settings, alphas: Mapping[str, float], hours: Hours) -> Market:
    treatments = settings.scenario.treatments(case)
    fits = _fits(case, settings, alphas, treatments, hours.lower, hours.upper)
    zones, lines, offers = pd.Index(case.market_zones), case.lines.loc[case.market_lines], merit_order(case)
    flow_based = settings.coupling is Coupling.FLOW_BASED
    bought = lines.index.isin(settings.bought_by_tsos(case))
    own_books = len(zones) if case.kind.from_observed or case.kind.has_bids else 0
    neighbours = np.abs(case.incidence(case.fixed_lines if case.trade else [])).argmax(0)
    return Market(
        len(zones),
        *_merge_equal(
            zones.get_indexer(offers["zone"]), *offers[["cost", "minimum", "capacity"]].to_numpy(float).T
        ),
        book_zone=np.concatenate([np.arange(own_books), neighbours]),
        own_books=own_books,
        origin=zones.get_indexer(lines["from"]),
        destination=zones.get_indexer(lines["to"]),
        fits=tuple(fits.values()),
        physical=lines[["a", "b", "c"]].to_numpy(float).T,
        bought=bought,
        counted=bought | np.array([how is not Treatment.NONE for how in treatments.values()], bool),
        loops=loop_equations(case) if flow_based else np.zeros((0, len(lines))),
        limit_count=limits_of(case).in_step.shape[1],
        limit_weights=np.zeros((0, len(lines) + len(neighbours))),
        price_cap=float(case.price_cap),
        price_floor=float(case.price_floor),
        wind_offer=float(case.wind_price),
        least_loss=settings.routing is Routing.LEAST_LOSS and not case.kind.from_observed,
        exact=settings.exact,
        relaxed=settings.relaxed,
        time_limit_s=float(settings.time_limit_s),
    )


def hourly(case: Case, coupling: Coupling) -> Hours:
    """The series of a case, which all scenarios share."""
    zones, lines, limited = case.market_zones, case.market_lines, replay.with_revealed_limits(case)
    forward, backward = limited.values("forward", lines), limited.values("backward", lines)
    if coupling is Coupling.FLOW_BASED:
        for line in governed_lines(case):
            assert case.ptdf is not None
            forward[:, lines.index(line)] = backward[:, lines.index(line)] = case.ptdf["limit"][line]
    export = case.values("exchanges", case.fixed_lines) @ case.incidence(case.fixed_lines).T
    load, wind, solar = (case.values(series, zones) for series in ("load", "wind", "solar"))
    if case.kind.from_observed:
        live = replay.present(case, lines)
        forward, backward = forward * live + 0.0, backward * live + 0.0
        observed = replay.observed_flow(case, lines).clip(-backward, forward)
    else:
        supplied = (wind + solar > 0) | (np.minimum(load, export) < 0)
        live, observed = _energised(case, supplied, (forward != 0) | (backward != 0)), load[:, :0]
    steps, curves = (np.zeros((len(load), len(kind), 0)) for kind in (Step, Curve))
    series = load, wind, solar, export, 0.0 - backward, forward, live.astype(float), observed
    return Hours(*series, steps, curves, np.zeros((len(load), 0), np.intp), np.zeros((len(load), 0)))


def _energised(case: Case, supplied: Bools, is_open: Bools) -> Bools:
    """A line that is out stays on stand-by, unless one of its ends is cut off from all supply."""
    sellers = set(case.generators["zone"][case.generators["capacity"] > 0])
    if case.orders is not None:
        sellers |= set(case.orders["zone"][case.orders["side"] == "sell"].unique())
    ends = np.abs(case.incidence(case.market_lines))
    return ~(supplied | np.isin(case.market_zones, list(sellers)) | (is_open @ ends.T > 0)) @ ends == 0


def merit_order(case: Case) -> pd.DataFrame:
    """The market's generators by cost, and by name where costs are equal."""
    generators = case.generators
    return (
        generators[generators["zone"].isin(case.market_zones)].sort_index().sort_values("cost", kind="stable")
    )


def physical_curve(case: Case, line: str) -> Quadratic:
    return Quadratic(*(float(case.lines.at[line, name]) for name in "abc"))


def _fits(
    case: Case,
    settings: Settings,
    alphas: Mapping[str, float],
    treatments: dict[str, Treatment],
    lower: Floats,
    upper: Floats,
) -> dict[str, Fit]:
    """The loss curve that the market uses on each line of `treatments`, whose flows lie within these."""
    sizes, fits, segments = {**alphas, **dict(settings.scenario.factors)}, dict.fromkeys(treatments, Fit()), 0
    reach = zip(treatments.items(), upper.max(0).tolist(), (-lower).max(0).tolist(), strict=True)
    for (line, how), forward, backward in reach:
        if how is Treatment.PROPORTIONAL:
            fits[line] = Fit(first_slope=mid_line(sizes[line]))
        elif how is Treatment.LINEAR:
            fits[line] = physical_curve(case, line).linear(float(sizes[line]))
        elif how is Treatment.PIECEWISE:
            fits[line] = physical_curve(case, line).piecewise(settings.segment_mw, max(forward, backward))
        segments += fits[line].count(forward) + fits[line].count(backward)
    if segments > MAX_SEGMENTS:
        enough = math.ceil(1.05 * settings.segment_mw * segments / MAX_SEGMENTS)
        raise NordlossError(
            f"Segments of {settings.segment_mw:g} MW would make {segments:,} in all, and the limit is "
            f"{MAX_SEGMENTS:,}. Use {enough:,} MW or more, or lower the largest capacities."
        )
    return fits


def _merge_equal(
    zone: Ints, cost: Floats, minimum: Floats, capacity: Floats
) -> tuple[Ints, Floats, Floats, Floats]:
    """Neighbours in the merit order with one zone and one cost are one offer, which spares a tie."""
    first = np.flatnonzero((np.diff(zone, prepend=-1) != 0) | (np.diff(cost, prepend=math.nan) != 0))
    return zone[first], cost[first], np.add.reduceat(minimum, first), np.add.reduceat(capacity, first)
