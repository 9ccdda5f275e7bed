"""Finds an hour of a large case where a lesson's point shows.

A spread sample of hours comes first, as it clears at once. Only if that holds no example is the whole case
cleared. Either way every visitor gets the same hour. A sentence gives its figures as the linked page does.
"""

from __future__ import annotations

from collections.abc import Callable
from dataclasses import dataclass, field, replace
from itertools import permutations

import numpy as np

from model.arrays import Floats
from model.case.case import Case
from model.case.changes import change
from model.case.hours import period
from model.case.scenario import Coupling, Scenario, Settings
from model.explain.numbers import ROUNDS_AWAY, difference
from model.explain.saving_words import less_or_more
from model.results.results import Results
from model.results.savings import Saving
from model.runs.engine import Engine
from model.runs.job import Job
from model.teaching.bids import bids_in
from model.teaching.lessons.quantities import burned, rise
from model.words import number

SAMPLE_ROWS = 96
SURPLUS = "wind=x3,wind-offer=-20"

_WAIT_S = 1.0
_FLOWING_MW = 1.0

_NONE = Settings()
_LINEAR = Settings(Scenario("hvdc-linear"))
_PIECEWISE = Settings(Scenario("hvdc-piecewise"))
_FLOW_BASED = Settings(coupling=Coupling.FLOW_BASED)


class Pending(Exception):
    """The hours are still being cleared. Ask again, or the work stops."""

    def __init__(self, jobs: list[Job]) -> None:
        self.jobs = jobs


@dataclass(frozen=True)
class Example:
    sentence: str
    row: int | None = None  # None if there is no such hour
    settings: tuple[Settings, ...] = ()  # two are to be compared
    change: str | None = None
    focus: dict[str, str] = field(default_factory=dict)  # the zone or line to look at


@dataclass(frozen=True)
class _Hours:
    engine: Engine
    case: Case
    rows: np.ndarray | None

    def clear(self, *settings: Settings) -> list[Results]:
        if self.rows is None:
            jobs = [self.engine.request(self.case, each) for each in settings]
        else:
            jobs = [self.engine.start(self.case, each, self.rows) for each in settings]
        if not all(job.wait(0 if self.rows is None else _WAIT_S) for job in jobs):
            raise Pending(jobs)
        return [job.results() for job in jobs]

    @property
    def cables(self) -> np.ndarray:
        """Which of the market's lines are HVDC."""
        return (self.case.lines["kind"][self.case.market_lines] == "hvdc").to_numpy()


def search(engine: Engine, case: Case, kind: str) -> Example:
    """Never waits for long: it raises Pending until the answer is there."""
    if kind == "burning":
        return _burning(engine, case)
    if kind == "flow-based" and case.ptdf is None:
        return Example("This case has no PTDF, so it cannot be cleared flow-based.")
    if kind == "bid-price" and not case.kind.has_bids:
        return Example("This case has no bids. Its load is bought at any price, as in the paper.")
    look, wanted = _LOOKS[kind]
    count = len(case.times)
    sample = np.unique(np.linspace(0, count - 1, SAMPLE_ROWS).astype(int))
    found = look(_Hours(engine, case, sample))
    if not found and count > len(sample):
        found = look(_Hours(engine, case, None))
    return found or Example(f"There is no hour in which {wanted}.")


def overall(engine: Engine, case: Case, kind: str) -> str | None:
    """What all the hours say, where the clearest one might be taken for a verdict. It raises Pending too."""
    if kind not in _VERDICTS or len(case.times) == 1:
        return None
    settings, verdict = _VERDICTS[kind]
    span = period(case).replace("a year", "the year").replace("in ", "all ")
    return f"Over {span} {verdict(*_Hours(engine, case, None).clear(_NONE, settings))}"


def _lost(before: Results, after: Results, *kinds: str) -> str:
    more = sum(after.totals[f"{kind}_loss_gwh"] - before.totals[f"{kind}_loss_gwh"] for kind in kinds)
    amount = f"{number(abs(more), 1)} GWh" if abs(more) >= 5 else f"{number(1e3 * abs(more), 1)} MWh"
    return f"{amount} {'more' if more > 0 else 'less'}"


def _detour_overall(before: Results, after: Results) -> str:
    return f"AC lines lose {_lost(before, after, 'ac')}, and all lines {_lost(before, after, 'ac', 'hvdc')}."


def _flow_based_overall(atc: Results, flow_based: Results) -> str:
    costs, lost = less_or_more(Saving.between(atc, flow_based)), _lost(atc, flow_based, "ac", "hvdc")
    return f"it costs {costs}, as its limits are the PTDF’s and not the ATCs. The lines lose {lost}."


def _best(score: Floats) -> tuple[int, ...] | None:
    """Where the score is highest, if it is above zero anywhere. A replay has prices that are NaN."""
    score = np.nan_to_num(score)
    if not score.size or score.max() <= 1e-6:
        return None
    return tuple(int(i) for i in np.unravel_index(score.round(6).argmax(), score.shape))


def _one_price(hours: _Hours) -> Example | None:
    (results,) = hours.clear(_NONE)
    price, offers = results.price.to_numpy(), hours.case.generators
    offered = np.isin(price.round(4), offers["cost"].round(4))
    alike = np.stack([(np.abs(price - zone[:, None]) < 1e-4).sum(1) for zone in price.T], axis=1)
    if not (at := _best(alike * offered * 1.0)):
        return None
    zone, count = hours.case.market_zones[at[1]], alike[at]
    where = f"{zone} and {count - 1} other zone{'s' * int(count > 2)}" if count > 1 else zone
    sentence = f"The marginal offer, at {number(price[at], 2)} €/MWh, sets the price in {where}."
    return Example(sentence, int(results.rows[at[0]]), (_NONE,), focus={"zone": zone})


def _bid_price(hours: _Hours) -> Example | None:
    (results,) = hours.clear(_NONE)
    bids = bids_in(results)
    left = (bids["quantity"] - bids["accepted"]).to_numpy()
    if not (at := _best(np.minimum(bids["accepted"].to_numpy(), left) - 0.01)):
        return None
    time, zone, price = bids.iloc[at[0]][["time", "zone", "price"]]
    sentence = f"A bid of {number(price, 2)} €/MWh is accepted only in part, and sets the price in {zone}."
    return Example(sentence, int(results.rows[results.times.get_loc(time)]), (_NONE,), focus={"zone": zone})


def _on_line(results: Results, at: tuple[int, ...], words: str) -> Example:
    line = results.case.market_lines[at[1]]
    return Example(f"{line} {words}", int(results.rows[at[0]]), (results.settings,), focus={"line": line})


def _gap(results: Results, at: tuple[int, ...]) -> str:
    """Between the prices as they are shown, so that a reader's subtraction comes out right."""
    ends = results.case.lines.loc[results.case.market_lines[at[1]], ["from", "to"]]
    return f"{abs(difference(*results.price.iloc[at[0]][ends])):,.2f} €/MWh"


def _congestion(hours: _Hours) -> Example | None:
    (results,) = hours.clear(_NONE)
    rent = results.rent.to_numpy()
    score = rent * results.congested.to_numpy() * (results.shed.to_numpy().sum(1, keepdims=True) < 1e-6)
    if not (at := _best(score * hours.cables) or _best(score)):
        return None
    return _on_line(results, at, f"is full at a gap of {_gap(results, at)}, and earns {rent[at]:,.0f} €.")


def _unpaid_loss(hours: _Hours) -> Example | None:
    (results,) = hours.clear(_NONE)
    loss = results.physical_loss.to_numpy()
    cost = loss * results.loss_price.to_numpy() * hours.case.step_hours
    unpaid = (rise(results).abs() < ROUNDS_AWAY) & (results.flow.abs() > _FLOWING_MW)
    if not (at := _best(cost * unpaid.to_numpy() * hours.cables)):
        return None
    return _on_line(results, at, f"earns no rent, but loses {loss[at]:,.1f} MW, worth {cost[at]:,.0f} €.")


def _idle_cable(hours: _Hours) -> Example | None:
    (results,) = hours.clear(_LINEAR)
    gap = rise(results).abs().to_numpy()
    idle = (results.flow.abs() < 1e-6) & (results.forward > 0) & (results.backward > 0)
    idle &= (results.gain - rise(results)).abs() < 1e-5  # or else a limit keeps it idle, and not the factor
    if not (at := _best(gap * idle.to_numpy() * hours.cables * (gap > ROUNDS_AWAY))):
        return None
    words = f"stands idle under a linear factor, though its ends’ prices differ by {_gap(results, at)}."
    return _on_line(results, at, words)


def _shared_flow(hours: _Hours) -> Example | None:
    linear, piecewise = hours.clear(_LINEAR, _PIECEWISE)
    lines = hours.case.lines
    scores, pairs = [], []
    for used, idle in permutations(np.array(hours.case.market_lines)[hours.cables], 2):
        for zone in sorted({*lines.loc[used, ["from", "to"]]} & {*lines.loc[idle, ["from", "to"]]}):
            signs = [1 if lines["from"][line] == zone else -1 for line in (used, idle)]
            before, after = (each.flow[[used, idle]].to_numpy() * signs for each in (linear, piecewise))
            way = np.sign(before[:, :1])
            moved = np.minimum((after * way).min(1), ((before - after) * way)[:, 0])
            scores.append(moved * (np.abs(before[:, 1]) < 1e-6) * (moved > _FLOWING_MW))
            pairs.append((used, idle))
    if not (at := _best(np.array(scores))):
        return None
    used, idle = pairs[at[0]]
    before, after = (each.flow.iloc[at[1]].abs() for each in (linear, piecewise))
    sentence = (
        f"Linear factors put {before[used]:,.0f} MW on {used} and none on {idle}. "
        f"Piecewise factors share: {after[used]:,.0f} and {after[idle]:,.0f} MW."
    )
    return Example(sentence, int(linear.rows[at[1]]), (_LINEAR, _PIECEWISE))


def _detour(hours: _Hours) -> Example | None:
    before, after = hours.clear(_NONE, _PIECEWISE)
    more = (after.physical_loss - before.physical_loss).to_numpy()
    saved, added = -more @ hours.cables, more @ ~hours.cables
    if not (at := _best(np.minimum(saved, added - saved) - 0.1)):
        return None
    low, high = (each.physical_loss.iloc[at[0]].sum() for each in (before, after))
    sentence = f"In one hour, factors on HVDC alone raise the losses from {low:,.1f} to {high:,.1f} MW."
    return Example(sentence, int(before.rows[at[0]]), (_NONE, _PIECEWISE))


def _flow_based(hours: _Hours) -> Example | None:
    atc, flow_based = hours.clear(_NONE, _FLOW_BASED)
    savings = [atc.settled_cost - flow_based.settled_cost, atc.balanced_cost - flow_based.balanced_cost]
    if not (at := _best(np.min(savings, axis=0) - 1)):
        return None
    row = int(atc.rows[at[0]])
    costs = less_or_more(Saving.between(atc.take([row]), flow_based.take([row])))
    sentence = f"In one hour, flow-based coupling costs {costs} than ATC."
    return Example(sentence + _past_the_atc(atc, flow_based, at[0]), row, (_NONE, _FLOW_BASED))


def _past_the_atc(atc: Results, flow_based: Results, step: int) -> str:
    """Without this, the saving would be taken for one on the same grid, as in the lesson."""
    flow = flow_based.flow.iloc[step]
    allowed = atc.forward.iloc[step].where(flow > 0, atc.backward.iloc[step]).clip(lower=0)
    line = (flow.abs() - allowed).idxmax()
    if abs(flow[line]) < allowed[line] + _FLOWING_MW:
        return ""
    return (
        f" Here the two use different limits: {line} then carries {number(abs(flow[line]))} MW, "
        f"where its ATC is {number(allowed[line])}."
    )


def _turned_flow(hours: _Hours) -> Example | None:
    """The plainest forecast of a flow is that of the day before."""
    (today,) = hours.clear(_NONE)
    earlier = today.rows - round(24 / hours.case.step_hours)
    if not (known := earlier >= 0).any():
        return None
    today = today.take(today.rows[known])
    (before,) = replace(hours, rows=None if hours.rows is None else earlier[known]).clear(_NONE)
    against = -before.take(earlier[known]).flow.to_numpy() * rise(today).round(2).to_numpy()
    score = against * (today.shed.to_numpy().sum(1, keepdims=True) < 1e-6) - _FLOWING_MW
    if not (at := _best(score * hours.cables) or _best(score)):
        return None
    words = f"would run against a gap of {_gap(today, at)}, had it been booked as it flowed the day before."
    return _on_line(today, at, words)


def _scarcity(case: Case) -> Floats:
    """Each step's load less its wind and solar. A replay has only its lowest price to go by."""
    if not case.kind.has_plants:
        return np.fmin.reduce(case.observed("prices", case.market_zones), axis=1)
    load, wind, solar = (case.values(name, case.market_zones) for name in ("load", "wind", "solar"))
    return (load - wind - solar).sum(1)


def _burning(engine: Engine, stored: Case) -> Example:
    """Only the hours with most surplus, and only in the relaxation, which needs no binaries."""
    for what_if in (None, SURPLUS) if stored.kind.has_plants else (None,):
        case = change(stored, what_if) if what_if else stored
        rows = np.argsort(_scarcity(case), kind="stable")[: SAMPLE_ROWS // 4]
        (results,) = _Hours(engine, case, rows).clear(replace(_LINEAR, relaxed=True))
        waste = burned(results).to_numpy().sum(1)
        if at := _best(waste - 0.1):
            opening = "With wind tripled and offered at −20 €/MWh, the" if what_if else "The"
            sentence = f"{opening} relaxation would burn {waste[at]:,.1f} MW, so this hour takes binaries."
            return Example(sentence, int(results.rows[at[0]]), (_LINEAR,), what_if)
    if not stored.kind.has_plants:
        return Example("Its hours with the lowest prices burn no power.")
    return Example("Its windiest hours burn no power, even with wind tripled and offered at −20 €/MWh.")


_LOOKS: dict[str, tuple[Callable[[_Hours], Example | None], str]] = {
    "one-price": (_one_price, "a plant’s offer sets a price"),
    "bid-price": (_bid_price, "a buyer’s bid sets a price"),
    "congestion": (_congestion, "a full line earns rent"),
    "unpaid-loss": (_unpaid_loss, "an HVDC link loses power between equal prices"),
    "idle-cable": (_idle_cable, "a linear factor keeps an HVDC link idle between different prices"),
    "shared-flow": (_shared_flow, "piecewise factors share a flow that linear factors put on one HVDC link"),
    "detour": (_detour, "factors on HVDC alone add more loss on AC lines than they save"),
    "flow-based": (_flow_based, "flow-based coupling costs less than ATC"),
    "turned-flow": (_turned_flow, "the flow of the day before would run against the price"),
}
_VERDICTS = {"detour": (_PIECEWISE, _detour_overall), "flow-based": (_FLOW_BASED, _flow_based_overall)}
SEARCHES = (*_LOOKS, "burning")
