"""From a URL's query to a `View`. The query is the app's only state."""

from __future__ import annotations

import math
from collections.abc import Callable, Iterable, Mapping
from dataclasses import dataclass, field, replace
from typing import Any, Generic, Protocol, TypedDict, TypeVar

from model.case.case import Case
from model.case.changes import MAX_CHANGES, change, changed
from model.case.changes.text import split
from model.case.coupling import governed_lines
from model.case.hours import select
from model.case.names import loose, one_of
from model.case.scenario import Coupling, Routing, Scenario, Scope, Settings, choose, reference_of
from model.errors import NordlossError, suggest
from model.explain.notable import busiest
from model.words import number_or_nan

T = TypeVar("T")

# These keep their values from page to page.
SHARED = ("case", "scenario", "segment", "scope", "routing", "coupling", "change", "hour")
PREFIXES = {"A": "a_", "B": "b_"}  # of two settings side by side

_TRACKERS = ("utm_", "fbclid", "gclid")  # added to links by mail and social sites
_LONGEST_QUOTE = 80


class Url(TypedDict):
    """The address in the browser, as the store `url` holds it."""

    path: str
    query: dict[str, str]


class Cases(Protocol):
    def default_name(self) -> str: ...

    def open(self, name: str) -> Case: ...


@dataclass(frozen=True)
class Parameter(Generic[T]):
    """A page's own URL parameter. `parse` raises a NordlossError that says what to write instead."""

    name: str
    parse: Callable[[str, Case], T]
    default: Callable[[Case], T]


def choice_parameter(name: str, choices: Iterable[str]) -> Parameter[str]:
    """One of a few fixed words. The first is the default."""
    words = tuple(choices)
    return Parameter(name, lambda text, _: one_of(text, words), lambda _: words[0])


def number_parameter(name: str, default: float, low: float, high: float) -> Parameter[float]:
    return Parameter(name, lambda text, _: read_number(text, low, high), lambda _: default)


def read_number(text: str, low: float = -math.inf, high: float = math.inf) -> float:
    if not math.isfinite(value := number_or_nan(text)):
        raise NordlossError("Give a number.")
    if not low <= value <= high:
        raise NordlossError(f"Give a number from {low:g} to {high:g}.")
    return value


@dataclass(frozen=True)
class Side:
    """What is to be cleared."""

    case: Case
    settings: Settings

    def but(self, **settings: Any) -> Side:
        return Side(self.case, replace(self.settings, **settings))


@dataclass(frozen=True)
class View:
    """All that a URL asks for, checked. `view[PARAMETER]` is the value of a page's own parameter."""

    url: Url
    case_name: str  # as the URL and the case menu spell it
    stored: Case  # without what-if changes
    case: Case
    settings: Settings
    hour: int  # a row of the case
    sides: Mapping[str, Side]  # further sides, by the prefix of their parameters
    values: Mapping[str, Any]
    rejected: Mapping[str, str]  # a sentence for each parameter that could not be used
    repairs: Mapping[str, str]  # the usable part of those that had one, and names as the case spells them

    @property
    def side(self) -> Side:
        return Side(self.case, self.settings)

    @property
    def all_sides(self) -> dict[str, Side]:
        """By prefix, which is empty for the main one."""
        return {"": self.side, **self.sides}

    def __getitem__(self, parameter: Parameter[T]) -> T:
        return self.values[parameter.name]


# A page's own parameters, the prefixes of its sides, and what each side starts from.
Query = tuple[Iterable[Parameter[Any]], Iterable[str], Callable[[str, Side], Side]]


@dataclass
class QueryReader:
    """Reads a query one parameter at a time, and keeps a sentence for each that it cannot use."""

    query: Mapping[str, str]
    rejected: dict[str, str] = field(default_factory=dict)
    repairs: dict[str, str] = field(default_factory=dict)
    known: set[str] = field(default_factory=set)

    def read(self, name: str, parse: Callable[[str], T], default: Callable[[], T]) -> T:
        self.known.add(name)
        self.rejected.pop(name, None)  # a page's own parameter overrules a shared one of that name
        if name in self.query:
            try:
                return self._respelt(name, parse(self.query[name]))
            except NordlossError as error:
                self.rejected[name] = f"{self._quote(name)} cannot be used, so the default is shown. {error}"
        return default()

    def _respelt(self, name: str, value: T) -> T:
        """So that the menu of zones shows DK1 where the address has dk1."""
        text = self.query[name]
        spelt = ",".join(map(str, value)) if isinstance(value, list) else value
        if isinstance(spelt, str) and spelt != text and loose(spelt) == loose(text):
            self.repairs[name] = spelt
        return value

    def reject_unknown(self) -> None:
        for name in self.query:
            if name not in self.known and not name.startswith(_TRACKERS):
                remedy = suggest(name, sorted(self.known))
                self.rejected[name] = f"{self._quote(name)} means nothing on this page. {remedy}"

    def _quote(self, name: str) -> str:
        text = f"{name}={self.query[name]}"
        return f"“{text[:_LONGEST_QUOTE]}{'…' if len(text) > _LONGEST_QUOTE else ''}”"


def _read_changes(reader: QueryReader, name: str, stored: Case, default: Case) -> Case:
    """One wrong change leaves the others in force, as when a link is opened on another case."""

    def parse(text: str) -> Case:
        parts, usable, faults = split(text), list[str](), []
        try:
            return changed(stored, text)
        except NordlossError:
            if len(parts) > MAX_CHANGES:
                raise
        case = stored
        for part in parts:
            try:
                case = change(case, part)
                usable.append(part)
            except NordlossError as error:
                faults.append(str(error))
        reader.rejected[name] = "\n".join(faults)
        if not usable:
            return default
        reader.repairs[name] = ",".join(usable)
        return changed(stored, reader.repairs[name])

    return reader.read(name, parse, lambda: default)


def on_lines_of(case: Case, scenario: Scenario) -> Scenario:
    """Without what it says of lines that take no factor there, such as a cable that the other side builds."""
    lines = case.lines.index if case.trade else case.market_lines
    known = {line: how for line, how in scenario.departures.items() if line in lines}
    return scenario if len(known) == len(scenario.lines) else Scenario(scenario.preset).but(known)


def with_most_lines(sides: Iterable[Side]) -> Case:
    """A what-if may build a cable on one side alone. Of equals, the last."""
    return max(reversed([side.case for side in sides]), key=lambda case: len(case.lines))


def read_side(reader: QueryReader, stored: Case, defaults: Side, prefix: str = "") -> Side:
    """The one place where a case and its Settings are made from a query."""
    case = _read_changes(reader, f"{prefix}change", stored, defaults.case)

    def coupling(text: str) -> Coupling:
        chosen = choose(Coupling, text)
        if chosen is Coupling.FLOW_BASED:
            governed_lines(case)  # refuses a case without a PTDF
        return chosen

    def setting(settings: Settings, name: str, attribute: str, parse: Callable[[str], Any]) -> Settings:
        return reader.read(
            prefix + name, lambda text: replace(settings, **{attribute: parse(text)}), lambda: settings
        )

    settings = replace(defaults.settings, scenario=on_lines_of(case, defaults.settings.scenario))
    settings = setting(settings, "scenario", "scenario", lambda text: Scenario.of(text).on(case))
    settings = setting(settings, "segment", "segment_mw", read_number)
    settings = setting(settings, "scope", "scope", lambda text: choose(Scope, text))
    settings = setting(settings, "routing", "routing", lambda text: choose(Routing, text))
    settings = setting(settings, "coupling", "coupling", coupling)
    return Side(case, settings)


def read_view(
    url: Url,
    cases: Cases,
    parameters: Iterable[Parameter[Any]] = (),
    prefixes: Iterable[str] = (),
    side_default: Callable[[str, Side], Side] = lambda prefix, main: main,
) -> View:
    """A wrong value never fails: its default stands in, and `View.rejected` says so."""
    reader = QueryReader(url["query"])

    def named(name: str) -> tuple[str, Case]:
        return name, cases.open(name)

    case_name, stored = reader.read("case", named, lambda: named(cases.default_name()))
    main = read_side(reader, stored, Side(stored, Settings(reference_of(stored))))
    sides = {prefix: read_side(reader, stored, side_default(prefix, main), prefix) for prefix in prefixes}
    widest = with_most_lines(sides.values() or [main])

    def value(parameter: Parameter[T]) -> T:
        return reader.read(
            parameter.name, lambda text: parameter.parse(text, widest), lambda: parameter.default(stored)
        )

    hour = value(HOUR)
    values = {parameter.name: value(parameter) for parameter in parameters}
    reader.reject_unknown()
    return View(
        url, case_name, stored, main.case, main.settings, hour, sides, values, reader.rejected, reader.repairs
    )


HOUR = Parameter("hour", lambda text, case: int(select(case, text)[0]), busiest)
