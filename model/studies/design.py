"""A search for the linear factors that save most. It gives the best that it found, and no proven optimum."""

from __future__ import annotations

import math
from collections.abc import Callable, Iterable, Iterator, Mapping
from dataclasses import dataclass, field, replace

import numpy as np

from model.arrays import Ints
from model.case.case import Case
from model.case.in_force import at_sending_end
from model.case.scenario import MAX_FACTOR, Scenario, Scope, Settings, reference_of
from model.errors import NordlossError
from model.results.assumptions import FLAT, SLOPES, STEEP
from model.results.results import Results
from model.results.savings import Saving
from model.runs.engine import Engine
from model.runs.sampling import days_of, sample_rows
from model.studies.sensitivity import vary

LINES = ("hvdc", "all")

_STEPS = (0.4, 0.25, 0.15, 0.08)  # each round tries every factor this much higher and lower
_LEAST_GAIN = 1e-9  # as a share of the cost: less is the solver's rounding
_SEARCH_SHARE = 0.9  # of the progress; the rest goes to the whole period

Factors = Mapping[str, float]


@dataclass(frozen=True)
class Candidate:
    """Mid-line factors `α`, and their balanced saving in M€ on the sample, scaled to the whole period."""

    factors: dict[str, float]
    sample_saving_meur: float
    trials: int  # that the search had made by then

    @property
    def scenario(self) -> Scenario:
        return scenario_of(self.factors)

    @property
    def sending_percent(self) -> dict[str, float]:
        """The factors in per cent of what is sent. Unlike an exchange's, they buy stand-by loss."""
        return {line: round(100 * at_sending_end(alpha), 2) for line, alpha in self.factors.items()}


@dataclass(frozen=True)
class Design(Candidate):
    """Every saving is in M€ over the whole period, or scaled up to it."""

    lines: str
    balanced_saving_meur: float
    settled_saving_meur: float
    piecewise_saving_meur: float  # balanced, on every line in the scope: the ceiling
    other_days_saving_meur: float | None  # None where the period is a single day
    other_days_piecewise_meur: float | None
    slope_range_meur: tuple[float, float] | None  # balanced, at slopes ×¼ and ×4, if the case has any
    sample_days: int
    days: int
    results: Results
    saving: Saving = field(repr=False)  # with all that its doubt needs


def scenario_of(factors: Factors) -> Scenario:
    """A line whose factor is zero has none, so the TSOs buy its loss."""
    return Scenario().but({line: f"linear:{alpha}" for line, alpha in factors.items() if alpha})


def lines_to_design(case: Case, lines: str) -> list[str]:
    """Those that lose more as they carry more."""
    if lines not in LINES:
        raise NordlossError(f"Factors cannot be designed for '{lines}' lines. Use {' or '.join(LINES)}.")
    table = case.lines.loc[case.market_lines]
    return list(table.index[table[["a", "b"]].any(axis=1) & ((table["kind"] == lines) | (lines == "all"))])


def energy_neutral(reference: Results, lines: Iterable[str]) -> dict[str, float]:
    """`α = a Σf² / Σ|f| + b`, which buys the right energy at the reference's flows."""
    factors = {}
    for line in lines:
        size = reference.flow[line].abs().to_numpy()
        a, b = reference.case.lines.loc[line, ["a", "b"]]
        factors[line] = float(a * (size @ size) / size.sum() + b if size.sum() > 1e-6 else b)
    return factors


def largest_factors(reference: Results, lines: Iterable[str]) -> dict[str, float]:
    """Twice the marginal loss at the reference's largest flow.

    A factor far above that is no price of losses. Into a zone with no supply of its own it would even seem
    to save, since the excess that it buys is valued at the price that it raised.
    """
    a, b = (reference.case.lines[name] for name in "ab")
    most = 2 * (2 * a * reference.flow.abs().max() + b)
    return {line: min(round(float(most[line]), 4), MAX_FACTOR) for line in lines}


def with_factors(case: Case, found: Design, name: str) -> Case:
    """The case before any what-if, with the designed factors as its `alpha`."""
    base = case.unchanged
    alpha = [found.factors.get(line, given) for line, given in base.lines["alpha"].items()]
    note = f"Linear factors designed for the scenario {scenario_on_installed(found)}."
    lines, description = base.lines.assign(alpha=alpha), f"{base.description}\n{note}".strip()
    return replace(base, name=name, lines=lines, description=description)


def scenario_on_installed(found: Design) -> Scenario:
    """The design, for a case that holds its factors. It holds none for a line that a what-if adds."""
    stored = found.results.case.unchanged.lines.index
    return Scenario(f"{found.lines}-linear").but(
        {k: f"linear:{alpha}" for k, alpha in found.factors.items() if k not in stored}
        | {k: "none" for k, alpha in found.factors.items() if not alpha}
    )


class Search:
    """Line by line, on a sample of days. The same case and settings always give the same factors."""

    def __init__(
        self, engine: Engine, case: Case, settings: Settings, lines: str, rows: Ints | None = None
    ) -> None:
        self.names = lines_to_design(case, lines)
        if not self.names:
            kind = "HVDC line" if lines == "hvdc" else "line"
            raise NordlossError(
                f"{case.name} has no {kind} whose loss grows with its flow. Give one an a or b."
            )
        if settings.scope not in (Scope.ALL, lines):
            raise NordlossError("The scope leaves out losses that the factors are for. Use the scope all.")
        self.progress = 0.0
        self.best = Candidate({}, -math.inf, 0)
        self._engine, self._case, self._settings = engine, case, settings
        self._lines, self._rows = lines, rows
        self._sample = sample_rows(case, rows)
        self._steps = len(case.times if rows is None else rows)
        self._heard: Callable[[float], None] = lambda share: None

    def run(
        self,
        progress: Callable[[float], None] | None = None,
        improved: Callable[[Candidate], None] = lambda _: None,
    ) -> Design:
        self._heard = progress or self._heard
        (reference,) = self._clear([reference_of(self._case)], self._sample)
        cost, tried = float(reference.balanced_cost.sum()), set[Scenario]()
        scale, noise = self._steps / len(self._sample) / 1e6, 1e-3 + _LEAST_GAIN * abs(cost)
        most = largest_factors(reference, self.names)
        for batch in self._proposals(energy_neutral(reference, self.names)):
            rounded = (
                {k: min(round(float(alpha), 4), most[k]) for k, alpha in each.items()} for each in batch
            )
            new = {scenario: each for each in rounded if (scenario := scenario_of(each)) not in tried}
            tried |= new.keys()
            for factors, results in zip(new.values(), self._clear(new, self._sample), strict=True):
                saving = (cost - float(results.balanced_cost.sum())) * scale
                if saving > self.best.sample_saving_meur + noise * scale:
                    self.best = Candidate(factors, saving, len(tried))
                    improved(self.best)
        return self._assess(len(tried))

    def _proposals(self, neutral: Factors) -> Iterator[list[Factors]]:
        """Each batch departs from the best so far, and is cleared at once."""
        yield [dict.fromkeys(self.names, 0.0), neutral]
        yield [self._engine.alphas(self._case, self.names)]
        turns = [(step, line) for step in _STEPS for line in self.names]
        for turn, (step, line) in enumerate(turns):
            self.progress = _SEARCH_SHARE * (turn + 1) / (len(turns) + 1)
            now = self.best.factors[line]
            sizes = [(now or neutral[line]) * (1 + step) ** way for way in (1, -1)]
            if step in _STEPS[::2]:
                sizes.append(0.0 if now else neutral[line])
            while sizes:
                yield [self.best.factors | {line: size} for size in sizes]
                # A step that paid is taken again.
                before, now = now, self.best.factors[line]
                sizes = [now * now / before] if before and now and now != before else []

    def _assess(self, trials: int) -> Design:
        self.progress, chosen = _SEARCH_SHARE, [reference_of(self._case), self.best.scenario]
        reference, results, piecewise = self._clear(
            [*chosen, Scenario(f"{self._settings.scope}-piecewise")], self._rows
        )
        ours, ceiling = (
            (reference.balanced_cost - each.balanced_cost) / 1e6 for each in (results, piecewise)
        )
        other, pair = ~np.isin(reference.rows, self._sample), {"before": reference, "after": results}
        varied = vary(self._engine, pair, SLOPES, progress=lambda _: self._heard(self.progress))
        saving = Saving.of(pair, "before", "after", varied)
        self._heard(1.0)
        return Design(
            self.best.factors,
            self.best.sample_saving_meur,
            trials,
            lines=self._lines,
            balanced_saving_meur=saving.balanced,
            settled_saving_meur=saving.settled,
            piecewise_saving_meur=float(ceiling.sum()),
            other_days_saving_meur=float(ours[other].mean()) * self._steps if other.any() else None,
            other_days_piecewise_meur=float(ceiling[other].mean()) * self._steps if other.any() else None,
            slope_range_meur=(saving.others[FLAT].balanced, saving.others[STEEP].balanced)
            if varied
            else None,
            sample_days=days_of(self._case, self._sample),
            days=days_of(self._case, reference.rows),
            results=results,
            saving=saving,
        )

    def _clear(self, scenarios: Iterable[Scenario], rows: Ints | None) -> list[Results]:
        grid = (replace(self._settings, scenario=each) for each in scenarios)
        return self._engine.clear_each(self._case, grid, rows, lambda _: self._heard(self.progress))
