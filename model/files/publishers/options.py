"""What a person may say about a download, and the questions that a download leaves open."""

from __future__ import annotations

from collections.abc import Mapping
from dataclasses import dataclass, field
from enum import StrEnum

from model.errors import NordlossError, suggest
from model.files.toml_values import bundled_toml


class SeriesKind(StrEnum):
    LOAD = "load"
    WIND = "wind"
    SOLAR = "solar"
    CAPACITIES = "capacities"
    EXCHANGES = "exchanges"
    PRICES = "observed-prices"
    FLOWS = "observed-flows"

    @property
    def words(self) -> str:
        return self.value.replace("-", " ")

    @property
    def on_lines(self) -> bool:
        return self in (SeriesKind.CAPACITIES, SeriesKind.EXCHANGES, SeriesKind.FLOWS)

    @property
    def observed(self) -> bool:
        """Observations change no result, and may have gaps."""
        return self in (SeriesKind.PRICES, SeriesKind.FLOWS)

    @property
    def unit(self) -> str:
        return "€/MWh" if self is SeriesKind.PRICES else "MW"


# The options that take one of a few words, with each word's meaning.
ANSWERS = {"as": {kind.value: kind.words.capitalize() for kind in SeriesKind}} | bundled_toml("answers")


@dataclass(frozen=True)
class Options:
    """Each is a flag of `nordloss series` and a parameter of `/data`. What is blank, the file must settle."""

    kind: str = ""  # --as
    columns: tuple[str, ...] = ()
    zones: tuple[str, ...] = ()  # "FI" for each column that names no zone, or "COLUMN=FI" for one
    timezone: str = ""
    dates: str = ""
    decimal: str = ""
    unit: str = ""
    rate: float | None = None  # units of the file's currency to the euro
    fill: str = ""
    align: str = ""
    match: str = ""
    step: str = ""
    sign: str = ""
    doubts: str = ""
    unnamed_timezone: str = ""  # as a replay takes --timezone: for the files that name none

    def __post_init__(self) -> None:
        for option, answers in ANSWERS.items():
            given = getattr(self, "kind" if option == "as" else option)
            if given and given not in answers:
                raise NordlossError(f"--{option} cannot be “{given}”. {suggest(given, answers)}")
        if self.rate is not None and not 1e-6 <= self.rate <= 1e6:
            raise NordlossError("--rate is what one euro costs in the file's currency, such as 7.46.")


@dataclass(frozen=True)
class Choice:
    """An option that bears on these files. With nothing `chosen` and a `question`, it stops the import."""

    option: str
    label: str
    answers: Mapping[str, str] = field(default_factory=dict)  # none: it takes a number
    chosen: tuple[str, ...] = ()
    question: str = ""
    many: bool = False
    column: str = ""  # the one column that it is about

    @property
    def open(self) -> bool:
        return bool(self.question) and not self.chosen

    @property
    def keyword(self) -> str:
        """How it is answered in Python."""
        answers = [repr(f"{self.column}={answer}" if self.column else answer) for answer in self.answers]
        return f"{self.option}={' or '.join(answers[:12]) or 'NUMBER'}"


def choice(option: str, label: str, chosen: str, question: str = "") -> Choice:
    return Choice(option, label, ANSWERS[option], (chosen,) if chosen else (), question)
