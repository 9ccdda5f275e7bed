"""The rules by which one clearing depends on another: blank linear factors, and the neighbours' prices."""

from __future__ import annotations

import threading
from collections.abc import Callable, Iterable, Sequence
from dataclasses import replace
from functools import lru_cache
from typing import Protocol
from weakref import WeakKeyDictionary

import numpy as np
import pandas as pd

from model.arrays import Floats
from model.case.case import Case
from model.case.losses import typical_flow
from model.case.scenario import LOSSLESS, Settings, Treatment
from model.errors import InfeasibleError
from model.solver.inputs import Inputs, hourly, inputs_of, physical_curve


class Year(Protocol):
    @property
    def price(self) -> pd.DataFrame: ...

    @property
    def flow(self) -> pd.DataFrame: ...


class Preparation:
    """Makes the solver's inputs. `clear_years` clears a whole case under each of some settings."""

    def __init__(self, clear_years: Callable[[Case, Sequence[Settings]], Sequence[Year]]) -> None:
        self._clear_years = clear_years
        self._derived: WeakKeyDictionary[Case, dict[str, float]] = WeakKeyDictionary()
        self._hourly = lru_cache(maxsize=4)(hourly)
        self._lock = threading.Lock()  # a study's jobs start together, and would each make their own series

    def inputs(self, case: Case, settings: Settings) -> Inputs:
        treatments = settings.scenario.treatments(case) | settings.scenario.cables(case)
        linear = {line for line, how in treatments.items() if how is Treatment.LINEAR}
        alphas = self.alphas(case, linear - dict(settings.scenario.factors).keys())
        prices = (
            self._base_prices(case.unchanged, settings)
            if case.trade and not case.kind.from_observed
            else None
        )
        with self._lock:
            hours = self._hourly(case, settings.coupling)
        return inputs_of(case, settings, alphas, hours, prices)

    def alphas(self, case: Case, lines: Iterable[str] | None = None) -> dict[str, float]:
        """The linear factor of each of `lines`, or of all. A blank one is derived from the unchanged case."""
        given = case.lines["alpha"].to_dict()
        return {
            line: self._papers_alpha(case.unchanged, line) if np.isnan(given[line]) else given[line]
            for line in (given if lines is None else lines)
        }

    def _papers_alpha(self, case: Case, line: str) -> float:
        """The secant of the loss curve through the line's median flow."""
        known, curve = self._derived.setdefault(case, {}), physical_curve(case, line)
        if curve.a == 0:
            return curve.b
        if line not in known:
            if line in case.fixed_lines:
                flow = case.values("exchanges", [line])[:, 0]
            elif case.kind.from_observed:
                flow = case.observed("flows", [line])[:, 0]
            else:
                flow = self._base_years(case, [LOSSLESS])[0].flow[line].to_numpy()
            capacity = max(case.values(way, [line]).max() for way in ("forward", "backward"))
            known[line] = curve.secant(typical_flow(flow, capacity))
        return known[line]

    def _base_prices(self, case: Case, settings: Settings) -> tuple[Floats, Floats]:
        """The prices with no factors and fixed exchanges, after the TSOs' bid and before it."""
        last = Settings(scope=settings.scope, routing=settings.routing, coupling=settings.coupling)
        first = replace(LOSSLESS, coupling=settings.coupling)
        after, before = self._base_years(case.sharing(trade=False) if case.trade else case, [last, first])
        return after.price.to_numpy(), before.price.to_numpy()

    def _base_years(self, case: Case, all_settings: list[Settings]) -> Sequence[Year]:
        """Without the limits, where the base cannot meet them: a what-if such as `trade` may yet."""
        try:
            return self._clear_years(case, all_settings)
        except InfeasibleError:
            if case.limits is None:
                raise
            return self._clear_years(case.sharing(limits=None), all_settings)
