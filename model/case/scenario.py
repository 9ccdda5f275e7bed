"""What is asked of a case: which lines carry which loss factor, and the rules of the clearing."""

from __future__ import annotations

import math
from collections.abc import Mapping
from dataclasses import dataclass
from enum import StrEnum
from typing import TYPE_CHECKING, TypeVar
from urllib.parse import unquote

from model.errors import NordlossError, suggest

if TYPE_CHECKING:
    from model.case.case import Case

MIN_SEGMENT_MW = 5.0
DEFAULT_SEGMENT_MW = 60.0
DEFAULT_TIME_LIMIT_S = 60.0


class Treatment(StrEnum):
    """How the market sees a line's losses."""

    NONE = "none"
    LINEAR = "linear"
    PIECEWISE = "piecewise"


class Scope(StrEnum):
    """Which lines without a factor have their losses bought by the TSOs."""

    ALL = "all"
    HVDC = "hvdc"
    NONE = "none"


class Routing(StrEnum):
    """How flows on lines without a factor are spread over parallel paths."""

    EVEN = "even"
    LEAST_LOSS = "least-loss"


class Coupling(StrEnum):
    ATC = "atc"
    FLOW_BASED = "flow-based"


Choice = TypeVar("Choice", bound=StrEnum)


def choose(kind: type[Choice], text: str) -> Choice:
    """The member of `kind` that `text` names, or an error that lists them."""
    try:
        return kind(str(text).strip().lower())
    except ValueError:
        raise NordlossError(f"Unknown {kind.__name__.lower()} '{text}'. Use {', '.join(kind)}.") from None


# The paper's simulations 1 to 5, as the treatment of HVDC lines and of AC lines.
_PRESETS = {
    "none": (Treatment.NONE, Treatment.NONE),
    "hvdc-linear": (Treatment.LINEAR, Treatment.NONE),
    "hvdc-piecewise": (Treatment.PIECEWISE, Treatment.NONE),
    "all-linear": (Treatment.LINEAR, Treatment.LINEAR),
    "all-piecewise": (Treatment.PIECEWISE, Treatment.PIECEWISE),
}
PRESETS = tuple(_PRESETS)


@dataclass(frozen=True)
class Scenario:
    """A treatment for each line: a preset, and the lines that depart from it."""

    preset: str = "none"
    lines: tuple[tuple[str, Treatment], ...] = ()

    def __post_init__(self) -> None:
        if self.preset not in _PRESETS:
            raise NordlossError(f"Unknown scenario '{self.preset}'. Use {', '.join(PRESETS)}.")
        lines = sorted((line, choose(Treatment, how)) for line, how in dict(self.lines).items())
        object.__setattr__(self, "lines", tuple(lines))

    @classmethod
    def of(cls, value: Scenario | str | Mapping[str, str]) -> Scenario:
        """Read `hvdc-linear`, `Skagerrak=linear`, `all-linear,SE2-SE3=none`, or a mapping of lines."""
        if isinstance(value, Scenario):
            return value
        if isinstance(value, Mapping):
            return cls("none", tuple((line, choose(Treatment, how)) for line, how in value.items()))
        parts = [part.strip() for part in value.split(",")]
        preset = "none" if "=" in parts[0] else parts.pop(0).lower()
        lines = []
        for part in parts:
            line, equals, how = part.rpartition("=")
            if not equals:
                raise NordlossError(f"Cannot read '{part}' in the scenario. Write it as LINE=linear.")
            lines.append((unquote(line.strip()), choose(Treatment, how)))
        return cls(preset, tuple(lines))

    @property
    def name(self) -> str:
        """The text that `of` reads back."""
        parts = [f"{line.replace('%', '%25').replace(',', '%2C')}={how}" for line, how in self.lines]
        return ",".join(parts if parts and self.preset == "none" else [self.preset, *parts])

    def __str__(self) -> str:
        return self.name

    def treatments(self, case: Case) -> dict[str, Treatment]:
        """The treatment of each of the case's market lines, in order of name."""
        hvdc, ac = _PRESETS[self.preset]
        kinds = case.lines["kind"].to_dict()
        treatments = {line: hvdc if kinds[line] == "hvdc" else ac for line in case.market_lines}
        for line, how in self.lines:
            if line in case.fixed_lines:
                raise NordlossError(f"{line} carries a fixed exchange, so it takes no factor. Leave it out.")
            if line not in treatments:
                raise NordlossError(
                    f"The scenario names an unknown line '{line}'. {suggest(line, treatments)}"
                )
            treatments[line] = how
        return treatments


@dataclass(frozen=True)
class Settings:
    """Everything besides the case that decides a result. Text is accepted for each choice."""

    scenario: Scenario = Scenario()
    segment_mw: float = DEFAULT_SEGMENT_MW
    scope: Scope = Scope.ALL
    routing: Routing = Routing.EVEN
    coupling: Coupling = Coupling.ATC
    exact: bool = False  # binaries on every segment, without trying the relaxation
    time_limit_s: float = DEFAULT_TIME_LIMIT_S  # for each clearing that needs binaries
    relaxed: bool = False  # never binaries, even where the LP burns power: to show why they are needed

    def __post_init__(self) -> None:
        if not MIN_SEGMENT_MW <= self.segment_mw < math.inf:
            raise NordlossError(f"A segment of {self.segment_mw:g} MW cannot be used. Give 5 MW or more.")
        if not self.time_limit_s > 0:
            raise NordlossError(f"A time limit of {self.time_limit_s:g} s cannot be used. Give more than 0.")
        object.__setattr__(self, "scenario", Scenario.of(self.scenario))
        object.__setattr__(self, "segment_mw", float(self.segment_mw))
        for name, kind in (("scope", Scope), ("routing", Routing), ("coupling", Coupling)):
            object.__setattr__(self, name, choose(kind, getattr(self, name)))

    def bought_by_tsos(self, case: Case) -> list[str]:
        """The lines without a factor whose losses the TSOs buy."""
        kinds = case.lines["kind"].to_dict()
        return [
            line
            for line, how in self.scenario.treatments(case).items()
            if how is Treatment.NONE and self.scope in (Scope.ALL, kinds[line])
        ]


LOSSLESS = Settings(scope=Scope.NONE)
