"""What is asked of a case: which lines carry which loss factor, and the rules of the clearing."""

from __future__ import annotations

import math
import re
from collections.abc import Iterable, Mapping
from dataclasses import dataclass, replace
from enum import StrEnum
from itertools import compress
from typing import TYPE_CHECKING, TypeVar
from urllib.parse import unquote

from model.case.names import spelt_as_in
from model.errors import NordlossError, suggest
from model.words import number_or_nan

if TYPE_CHECKING:
    from model.arrays import Floats, Ints
    from model.case.case import Case

MIN_SEGMENT_MW = 5.0
DEFAULT_SEGMENT_MW = 60.0
DEFAULT_TIME_LIMIT_S = 60.0


class Treatment(StrEnum):
    """How the market sees a line's losses."""

    NONE = "none"
    LINEAR = "linear"
    PIECEWISE = "piecewise"
    PROPORTIONAL = "proportional"  # as the exchange applies a factor: see `in_force`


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


IN_FORCE = "in-force"  # the real factors, each from its date
MAX_FACTOR = 0.5


@dataclass(frozen=True)
class Scenario:
    """Which lines carry which loss factor: a preset, and the lines that depart from it. Make one with `of`.

    The presets are `none`, `hvdc-linear`, `hvdc-piecewise`, `all-linear`, `all-piecewise` and `in-force`. A
    line's factor is `none`, `linear`, `piecewise`, `linear:0.021` for a size of your own, or `2.9%` of what
    is sent. `str(scenario)` gives text that `of` reads back.
    """

    preset: str = "none"
    lines: tuple[tuple[str, Treatment], ...] = ()
    factors: tuple[tuple[str, float], ...] = ()  # `α` in place of the case's, or a proportional factor's `x`

    def __post_init__(self) -> None:
        if self.preset not in (*PRESETS, IN_FORCE):
            raise NordlossError(f"Unknown scenario '{self.preset}'. Use {', '.join(PRESETS)} or {IN_FORCE}.")
        lines = {line: choose(Treatment, how) for line, how in sorted(dict(self.lines).items())}
        sized = (Treatment.LINEAR, Treatment.PROPORTIONAL)
        factors = {
            line: size for line, size in sorted(dict(self.factors).items()) if lines.get(line) in sized
        }
        for line, how in lines.items():
            if how is Treatment.PROPORTIONAL and line not in factors:
                raise NordlossError(f"A proportional factor needs its size. Write it as {line}=2.9%.")
        object.__setattr__(self, "lines", tuple(lines.items()))
        object.__setattr__(self, "factors", tuple(factors.items()))

    @classmethod
    def of(cls, value: Scenario | str | Mapping[str, str]) -> Scenario:
        """Read text such as `"all-linear,SE2-SE3=none"`, or a mapping such as `{"Skagerrak": "2.9%"}`."""
        if isinstance(value, Scenario):
            return value
        if isinstance(value, Mapping):
            return cls().but(value)
        if not isinstance(value, str):
            raise NordlossError(
                f"A {type(value).__name__} is no scenario. Give text such as 'hvdc-linear', or a dict such "
                "as {'Skagerrak': 'linear'}. To clear several, pass a list of them to study."
            )
        parts = [part.strip() for part in value.split(",")]
        preset = "none" if "=" in parts[0] else parts.pop(0).lower()
        lines = {}
        for part in parts:
            line, equals, how = part.rpartition("=")
            if not equals:
                remedy = "Write decimals with a point" if part[:1].isdigit() else "Write it as LINE=linear"
                raise NordlossError(f"Cannot read '{part}' in the scenario. {remedy}.")
            lines[unquote(line.strip())] = how
        return cls(preset).but(lines)

    def but(self, lines: Mapping[str, str]) -> Scenario:
        """With other treatments for `lines`, each as in the text: `none`, `linear:0.02` or `2.9%`."""
        read = {line: _treatment(str(how).strip().lower()) for line, how in lines.items()}
        factors = [(line, size) for line, size in self.factors if line not in read]
        factors += [(line, size) for line, (_, size) in read.items() if size is not None]
        return Scenario(
            self.preset, (*self.lines, *((line, how) for line, (how, _) in read.items())), (*factors,)
        )

    def spelt_as_in(self, known: Iterable[str]) -> Scenario:
        """With its lines named as they are among `known`, so that `skagerrak` becomes `Skagerrak`."""
        known = list(known)
        names = {line: spelt_as_in(known, line) for line, _ in self.lines}
        for line, name in names.items():
            if line != name and list(names.values()).count(name) > 1:
                raise NordlossError(f"The scenario names {name} twice, once as '{line}'. Leave one out.")
        return Scenario(self.preset).but({names[line]: how for line, how in self.departures.items()})

    def on(self, case: Case) -> Scenario:
        """With its lines spelt as the case does, or an error if one of them cannot take a factor there."""
        spelt = self.spelt_as_in(case.lines.index)
        spelt.treatments(case)
        return spelt

    @property
    def departures(self) -> dict[str, str]:
        """The lines that depart from the preset, as `but` takes them."""
        sizes, texts = dict(self.factors), {line: str(how) for line, how in self.lines}
        for line, how in self.lines:
            if line in sizes:
                size = sizes[line]
                texts[line] = f"linear:{size:.10g}" if how is Treatment.LINEAR else f"{100 * size:.10g}%"
        return texts

    @property
    def name(self) -> str:
        """The text that `of` reads back."""
        parts = [
            f"{line.replace('%', '%25').replace(',', '%2C')}={how}" for line, how in self.departures.items()
        ]
        return ",".join(parts if parts and self.preset == "none" else [self.preset, *parts])

    def __str__(self) -> str:
        return self.name

    def treatments(self, case: Case) -> dict[str, Treatment]:
        """The treatment of each of the case's market lines, in order of name.

        Under `in-force`, a line that has a factor in any step is proportional.
        """
        hvdc, ac = _PRESETS.get(self.preset, _PRESETS["none"])
        kinds = case.lines["kind"].to_dict()
        treatments = {line: hvdc if kinds[line] == "hvdc" else ac for line in case.market_lines}
        if self.preset == IN_FORCE:
            real = compress(case.market_lines, _in_force(case).sum(0))
            treatments |= dict.fromkeys(real, Treatment.PROPORTIONAL)
        for line, how in self.lines:
            if line in treatments:
                treatments[line] = how
            elif line not in kinds:
                known = kinds if case.trade else treatments
                raise NordlossError(f"The scenario names an unknown line '{line}'. {suggest(line, known)}")
            elif not case.trade:
                raise NordlossError(
                    f"{line} carries a fixed exchange, which no factor can move. "
                    "Add the what-if trade, so that neighbours answer to price, or leave the line out."
                )
        return treatments

    def cables(self, case: Case) -> dict[str, Treatment]:
        """The treatment of each line to a neighbour that it names, in order of name. No preset names any."""
        return {line: how for line, how in self.lines if line in case.fixed_lines}

    def sending_shares(self, lines: Iterable[str]) -> list[float]:
        """Each line's proportional factor, or zero. For those of `in-force`, ask each of its `eras`."""
        sizes, treatments = dict(self.factors), dict(self.lines)
        return [sizes[line] if treatments.get(line) is Treatment.PROPORTIONAL else 0.0 for line in lines]

    def eras(self, case: Case) -> tuple[list[Scenario], Ints]:
        """The scenarios without dates that this one amounts to, and which of them holds in each step."""
        import numpy as np

        if self.preset != IN_FORCE:
            return [self], np.zeros(len(case.times), np.intp)
        shares = _in_force(case)
        starts = np.concatenate([[True], np.diff(shares, axis=0).any(1)])
        real = (
            {line: f"{100 * x}%" for line, x in zip(case.market_lines, row, strict=True) if x}
            for row in shares[starts].tolist()
        )
        return [Scenario().but(each | self.departures) for each in real], np.cumsum(starts) - 1


def _in_force(case: Case) -> Floats:
    """Imported late, as numpy is: the commands read this file before they set up their libraries."""
    from model.case.in_force import shares_in_force

    return shares_in_force(case, case.market_lines)


def _treatment(text: str) -> tuple[Treatment, float | None]:
    word, colon, size = text.partition(":")
    if not (colon and word == Treatment.LINEAR) and not re.match(r"[-+.\d]", text):
        return choose(Treatment, text), None
    size = size if colon else text
    number = number_or_nan(size.removesuffix("%")) / (100 if size.endswith("%") else 1)
    if not (colon or size.endswith("%")) or not 0 <= number <= MAX_FACTOR:
        raise NordlossError(
            f"Cannot read the factor '{text}'. Write 2.9% for a share of what is sent, as the exchange does, "
            f"or linear:0.016 for the paper's form. Either runs from 0 to {MAX_FACTOR:.0%}."
        )
    return Treatment.LINEAR if colon else Treatment.PROPORTIONAL, float(f"{number:.10g}") + 0.0


def reference_of(case: Case) -> Scenario:
    """What the case's savings are measured from. Where no factor was in force, that is "none"."""
    name = case.kind.reference
    return Scenario("none" if name == IN_FORCE and not _in_force(case).any() else name)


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

    def for_sharing(self) -> Settings:
        """With the default segments if no line has any, so that one clearing serves every length."""
        treatments = [*_PRESETS.get(self.scenario.preset, ()), *dict(self.scenario.lines).values()]
        return self if Treatment.PIECEWISE in treatments else replace(self, segment_mw=DEFAULT_SEGMENT_MW)

    def bought_by_tsos(self, case: Case) -> list[str]:
        """The lines without a factor whose losses the TSOs buy."""
        kinds = case.lines["kind"].to_dict()
        return [
            line
            for line, how in self.scenario.treatments(case).items()
            if how is Treatment.NONE and self.scope in (Scope.ALL, kinds[line])
        ]


LOSSLESS = Settings(scope=Scope.NONE)
