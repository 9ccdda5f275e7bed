"""What a lesson is made of."""

from __future__ import annotations

import math
from collections.abc import Mapping
from dataclasses import dataclass, replace
from functools import cached_property
from pathlib import Path

from model.case.case import Case
from model.case.scenario import MIN_SEGMENT_MW, Settings
from model.errors import CaseError, NordlossError
from model.files.cases.storage import read_case
from model.teaching.lessons.text import Condition, Reference, Text

FORMAT = 2
FILE = "lesson.toml"

Position = Mapping[str, float]  # of sliders, by name


@dataclass(frozen=True)
class Knob:
    """Something that a slider can set. One that is a series can be swept, as the rows of one case."""

    of: str | None  # zone, line, generator or bid
    unit: str
    low: float = -math.inf
    high: float = math.inf
    series: bool = False


KNOBS = {
    "load": Knob("zone", "MW", 0, series=True),
    "wind": Knob("zone", "MW", 0, series=True),
    "forecast": Knob("zone", "MW", 0),  # of the wind, on which an explicit auction books its flows
    "capacity": Knob("line", "MW", 0, series=True),
    "limit": Knob("line", "MW", 0),  # its real one, in the PTDF's table
    "factor": Knob("line", "%", 0, 50),
    "resistance": Knob("line", "%", 0, 50),  # the share that the a f² term loses at 1,000 MW
    "offer": Knob("generator", "€/MWh"),
    "bid": Knob("bid", "€/MWh"),
    "wind_offer": Knob(None, "€/MWh"),
    "segment": Knob(None, "MW", MIN_SEGMENT_MW),
}


@dataclass(frozen=True)
class Needs:
    """What a kind of picture asks of its lesson."""

    sweep: bool = False
    show: bool = False
    zones: int | None = None
    lines: int | None = None
    markets: int | None = None
    bids: bool | None = None


PICTURES = {
    "merit-order": Needs(zones=1, bids=False),
    "crossing": Needs(zones=1, bids=True),
    "surplus": Needs(zones=2, lines=1, markets=2, bids=False),
    "idle-band": Needs(sweep=True, zones=2, lines=1),
    "quadrants": Needs(sweep=True, zones=2, lines=1),
    "loss-curve": Needs(zones=2, lines=1),
    "domains": Needs(zones=3, markets=2),
    "curves": Needs(sweep=True, show=True),
    "stack": Needs(sweep=True, show=True),
    "bars": Needs(show=True),
}


@dataclass(frozen=True)
class Slider:
    name: str
    label: str
    sets: str
    of: tuple[str, ...]
    stops: tuple[float, ...]
    start: float

    @property
    def unit(self) -> str:
        return KNOBS[self.sets].unit

    @property
    def digits(self) -> int:
        return max(len(f"{stop:f}".rstrip("0").partition(".")[2]) for stop in self.stops)

    def stop(self, value: float) -> float:
        if value not in self.stops:
            first, second, last = self.stops[0], self.stops[1], self.stops[-1]
            raise NordlossError(f"Give a number from {first:g} to {last:g}, in steps of {second - first:g}.")
        return value


@dataclass(frozen=True)
class MarketDesign:
    """One way to clear the lesson's case. Sliders in `hold` do not move for it."""

    label: str
    settings: Settings
    hold: Position
    explicit: bool = False  # its flows are booked on the forecast, before the zones clear


@dataclass(frozen=True)
class Caption:
    when: Condition
    headline: Text
    text: Text


@dataclass(frozen=True)
class AnswerOption:
    when: Condition  # it is the right one if this holds, so the model marks the question
    text: Text


@dataclass(frozen=True)
class QuizQuestion:
    text: Text
    move: Position  # from the start
    choices: tuple[AnswerOption, ...]
    answer: Text


@dataclass(frozen=True)
class Exercise(QuizQuestion):
    """It has `choices`, `asks` for a number, or sets a `goal` for the sliders that `move` names."""

    asks: Reference | None
    within: float | None
    goal: Condition


@dataclass(frozen=True)
class Picture:
    kind: str
    sweep: str | None
    show: Mapping[str, Reference]
    axis: str


@dataclass(frozen=True)
class Equation:
    tex: str
    text: Text


@dataclass(frozen=True, eq=False)
class Lesson:
    name: str
    folder: Path
    title: str
    summary: str
    text: Text
    markets: Mapping[str, MarketDesign]
    sliders: Mapping[str, Slider]
    picture: Picture
    captions: tuple[Caption, ...]
    question: QuizQuestion
    equations: tuple[Equation, ...]
    search: str | None
    exercises: tuple[Exercise, ...] = ()
    bids: tuple[str, ...] = ()  # names for the rows of orders.csv, which has none

    @cached_property
    def case(self) -> Case:
        """Read on first use, which keeps the server's start short."""
        folder = self.folder / "case"
        if not folder.is_dir():
            raise CaseError.at(str(folder), "The folder is missing.", "Put the lesson's case there.")
        try:
            case = read_case(folder)
        except CaseError as error:
            raise CaseError(replace(each, file=str(folder / each.file)) for each in error.problems) from None
        if case.orders is None:
            return case
        names = [*self.bids, *(f"Bid {i + 1}" for i in range(len(self.bids), len(case.orders)))]
        return replace(case, orders=case.orders.assign(name=names[: len(case.orders)]))

    @property
    def start(self) -> dict[str, float]:
        return {name: slider.start for name, slider in self.sliders.items()}

    @property
    def asked(self) -> dict[str, float]:
        """Where the sliders stand in the question."""
        return self.start | dict(self.question.move)


def names_in(case: Case, kind: str) -> list[str]:
    if kind == "bid":
        return [] if case.orders is None else [*case.orders["name"]]
    return {"zone": case.market_zones, "line": case.market_lines, "generator": [*case.generators.index]}[kind]
