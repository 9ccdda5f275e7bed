"""A lesson cleared at one position of its sliders."""

from __future__ import annotations

from dataclasses import dataclass, replace
from functools import cached_property, lru_cache

import numpy as np
import pandas as pd

from model.case.case import SERIES, Case
from model.errors import NordlossError
from model.results.results import Results
from model.runs.engine import Engine
from model.teaching.lessons.lesson import Caption, Lesson, Position, QuizQuestion
from model.teaching.lessons.quantities import QUANTITIES
from model.teaching.lessons.text import SLIDER, Condition, Reference, Term, Text
from model.words import number


@dataclass(frozen=True)
class Value:
    amount: float | str
    unit: str
    digits: int
    shown: float | None = None  # of a difference: that of its two sides as they are printed

    def __str__(self) -> str:
        if isinstance(self.amount, str):
            return self.amount
        amount, digits = self.shown or self.amount, self.digits
        # Rounding must not turn a small loss into none, nor an offer of 40.5 into one of 40.
        if not round(amount, digits) or (self.unit == "€/MWh" and not digits):
            digits = digits if round(amount, digits) == round(amount, 2) else 2
        return number(amount, digits) + ("" if self.unit == "%" else "\u00a0") + self.unit


class ClearedLesson:
    """Markets are cleared when first asked for. While `predicting`, the question's outcome is not drawn."""

    def __init__(
        self, engine: Engine, lesson: Lesson, position: Position, *, predicting: bool = False
    ) -> None:
        self._engine, self.lesson, self.position = engine, lesson, lesson.start | dict(position)
        self._results: dict[str, Results] = {}
        self.shows_sweep = not (predicting and lesson.picture.sweep in lesson.question.move)

    def at(self, position: Position) -> ClearedLesson:
        """The same lesson, with the sliders that `position` leaves out at their start."""
        return ClearedLesson(self._engine, self.lesson, position)

    def sweep(self, market: str) -> Results:
        """A row for each stop of the picture's slider, or one row. Moving that slider solves nothing."""
        held = self.lesson.markets[market].hold
        fixed = {name: at for name, at in self.position.items() if name != self.lesson.picture.sweep}
        return _clear(self._engine, self.lesson, market, tuple((fixed | dict(held)).items()))

    def results(self, market: str | None = None) -> Results:
        """The one row of the present position. The first market is the default."""
        market = market or next(iter(self.lesson.markets))
        if market not in self._results:
            rows, swept = self.sweep(market), self.lesson.picture.sweep
            if swept and len(rows.rows) > 1:
                rows = _row(rows, self.lesson.sliders[swept].stops.index(self.position[swept]))
            self._results[market] = rows
        return self._results[market]

    def value(self, reference: Reference) -> Value:
        if reference.at_start or reference.moves:
            position = ({} if reference.at_start else self.position) | dict(reference.moves)
            return self.at(position).value(replace(reference, at_start=False, moves=()))
        if reference.market == SLIDER:
            slider = self.lesson.sliders[reference.quantity]
            return Value(self.position[slider.name], slider.unit, slider.digits)
        quantity = QUANTITIES[reference.quantity]
        amount = quantity.values(self.results(reference.market), reference.name)[0]
        if reference.less:
            less = quantity.values(self.results(reference.less), reference.name)[0]
            shown = round(float(amount), quantity.digits) - round(float(less), quantity.digits)
            return Value(float(amount - less), quantity.unit, quantity.digits, shown)
        return Value(float(amount) if quantity.unit else str(amount), quantity.unit, quantity.digits)

    def said(self, text: Text) -> str:
        """With its numbers filled in, for where there are no components."""
        return "".join(
            part if isinstance(part, str) else part.words if isinstance(part, Term) else str(self.value(part))
            for part in text
        )

    def holds(self, condition: Condition) -> bool:
        def size(side: Reference | float) -> float:
            return float(self.value(side).amount) if isinstance(side, Reference) else side

        return all(each.holds(size(each.left), size(each.right)) for each in condition)

    @cached_property
    def caption(self) -> Caption:
        return next(caption for caption in self.lesson.captions if self.holds(caption.when))

    def right_choice(self, question: QuizQuestion) -> int:
        """Counted from 1."""
        asked = self.at(question.move)
        right = [i for i, each in enumerate(question.choices, start=1) if asked.holds(each.when)]
        if len(right) != 1:
            raise NordlossError(
                f"{len(right)} choices hold where the question moves the sliders. Make exactly one hold."
            )
        return right[0]


@lru_cache(maxsize=128)
def _row(sweep: Results, row: int) -> Results:
    return sweep.take([row])


@lru_cache(maxsize=256)
def _clear(engine: Engine, lesson: Lesson, market: str, fixed: tuple[tuple[str, float], ...]) -> Results:
    position, settings = dict(fixed), lesson.markets[market].settings
    for name, value in position.items():
        if lesson.sliders[name].sets == "segment":
            settings = replace(settings, segment_mw=value)
    case = _case_at(lesson, position)
    rows = np.arange(len(case.times))
    if lesson.markets[market].explicit:
        forecasts = (each for each in lesson.sliders.values() if each.sets == "forecast")
        wind = case.wind.assign(**{zone: position[each.name] for each in forecasts for zone in each.of})
        booked = engine.clear(replace(case, wind=wind), settings, rows).flow
        case = replace(case, forward=booked, backward=-booked)
    return engine.clear(case, settings, rows)


def _case_at(lesson: Lesson, position: Position) -> Case:
    """The slider that `position` leaves out, if any, runs through its stops as the rows."""
    case = lesson.case
    rows = max((len(each.stops) for name, each in lesson.sliders.items() if name not in position), default=1)
    times = pd.date_range(case.times[0], periods=rows, freq="h")
    series = {name: getattr(case, name).iloc[[0] * rows].set_axis(times) for name in SERIES}
    lines, generators, wind_offer = case.lines.copy(), case.generators.copy(), case.wind_offer
    ptdf = None if case.ptdf is None else case.ptdf.astype({"limit": float})
    orders, limits = case.orders, case.limits
    if orders is not None:
        orders = orders.drop(columns="time").merge(times.to_frame(name="time"), "cross")
    if limits is not None:  # those of the lesson's one step hold at every stop
        in_force = limits[limits["time"].isna() | (limits["time"] == times[0])].sort_values("time")
        limits = in_force.drop_duplicates("limit").drop(columns="time")
    for slider in lesson.sliders.values():
        value, names = position.get(slider.name, np.nan), list(slider.of)
        match slider.sets:
            case "load" | "wind" | "capacity":
                for table in ("forward", "backward") if slider.sets == "capacity" else (slider.sets,):
                    for name in names:
                        series[table][name] = value if slider.name in position else slider.stops
            case "limit" if ptdf is not None:
                ptdf.loc[names, "limit"] = value
            case "factor":
                lines.loc[names, "alpha"] = value / 100
            case "resistance":
                lines.loc[names, "a"] = value / 100 / 1000
            case "offer":
                generators.loc[names, "cost"] = value
            case "bid" if orders is not None:
                orders.loc[orders["name"].isin(names), "price"] = value
            case "wind_offer":
                wind_offer = value
    tables = {"lines": lines, "generators": generators, "orders": orders, "ptdf": ptdf, "limits": limits}
    return replace(case, wind_offer=wind_offer, origin=case, **tables, **series)
