"""Reads `lesson.toml`, in format 1 or 2. Every problem is reported at once."""

from __future__ import annotations

import math
import re
import tomllib
from collections.abc import Iterable, Mapping
from functools import cache
from pathlib import Path
from typing import Any

from model.case.scenario import DEFAULT_SEGMENT_MW, Settings
from model.errors import CaseError, Problem
from model.files.sheets.text import decode
from model.files.toml_values import format_fault
from model.home import bundled
from model.teaching.lessons.lesson import (
    AUCTIONS,
    FILE,
    FORMAT,
    KNOBS,
    MAX_EXERCISES,
    MAX_MARKETS,
    MAX_SLIDERS,
    MAX_STOPS,
    PICTURES,
    Caption,
    Choice,
    Equation,
    Exercise,
    Lesson,
    MarketDesign,
    Picture,
    QuizQuestion,
    Slider,
)
from model.teaching.lessons.search import SEARCHES
from model.teaching.lessons.text import (
    SLIDER,
    START,
    Condition,
    Text,
    read_comparison,
    read_reference,
    read_text,
)
from model.teaching.tables import REQUIRED, Table

BUILT_IN = bundled("data") / "lessons"


class _Table(Table):
    """With the kinds of value that only a lesson has."""

    def text(self, key: str, default: Any = REQUIRED) -> Text:
        return self.read(key, read_text, self.get(key, str, default))

    def condition(self, key: str, default: Any = REQUIRED) -> Condition:
        return tuple(self.read(key, read_comparison, each) for each in self.words(key, default))

    def named(self, key: str, most: int) -> dict[str, _Table]:
        group = self.table(key)
        if not 1 <= len(group.values) <= most and isinstance(self.values.get(key), dict):
            self.fault(key, f"There are {len(group.values)}. Give from 1 to {most}.")
        for name in group.values:
            if not re.fullmatch(r"[a-z][a-z0-9_]*", name) or name in (SLIDER, START):
                group.fault(name, "This name cannot be used. Use a to z, digits and _, but not set or start.")
        return {name: group.table(name) for name in group.values}

    def position(self, key: str, sliders: Mapping[str, Slider | None], default: Any) -> dict[str, float]:
        table, position = self.table(key, default).only(*sliders), {}
        for name in table.values:
            if slider := sliders.get(name):
                position[name] = table.read(name, slider.stop, table.get(name, float))
        return position


@cache
def built_in() -> tuple[Lesson, ...]:
    return tuple(read_lessons(BUILT_IN))


def read_lessons(folder: str | Path) -> list[Lesson]:
    """The lesson in `folder`, or those in its subfolders, by the number that their names begin with."""
    folder = Path(folder).expanduser()
    if (folder / FILE).is_file():
        return [read_lesson(folder)]
    homes = sorted((path.parent for path in folder.glob(f"[!.]*/{FILE}")), key=_order)
    if not homes:
        message = "There is no lesson here." if folder.is_dir() else "There is no such folder."
        raise CaseError([Problem(str(folder), message, f"Give a folder with {FILE}, or a folder of such.")])
    lessons: list[Lesson] = []
    problems: list[Problem] = []
    for home in homes:
        try:
            lessons.append(read_lesson(home))
        except CaseError as error:
            problems += error.problems
    if problems:
        raise CaseError(problems)
    return lessons


def _order(folder: Path) -> tuple[float, str]:
    number = re.match(r"\d+", folder.name)
    return int(number.group()) if number else math.inf, folder.name


def read_lesson(folder: Path) -> Lesson:
    """`checks.check` goes on to compare it with its case."""
    faults: list[tuple[str, str]] = []
    top = _Table(_load(folder / FILE), "", faults)
    top.only(
        *("format", "title", "summary", "text", "search", "bids", "markets"),
        *("sliders", "picture", "captions", "question", "exercises", "equations"),
    )
    sliders = {name: _slider(name, table) for name, table in top.named("sliders", MAX_SLIDERS).items()}
    lesson = Lesson(
        name=re.sub(r"[^a-z0-9]+", "-", re.sub(r"^\d+[-_ ]+", "", folder.resolve().name).lower()).strip("-"),
        folder=folder,
        title=top.get("title", str),
        summary=top.get("summary", str, ""),
        text=top.text("text"),
        markets={name: _market(table, sliders) for name, table in top.named("markets", MAX_MARKETS).items()},
        sliders={name: slider for name, slider in sliders.items() if slider},
        picture=_picture(top.table("picture"), sliders),
        captions=tuple(
            Caption(table.condition("when", None), table.text("headline"), table.text("text", ""))
            for table in (each.only("when", "headline", "text") for each in top.listed("captions", 1))
        ),
        question=_question(top.table("question"), sliders),
        equations=tuple(
            Equation(table.get("tex", str), table.text("text", ""))
            for table in (each.only("tex", "text") for each in top.listed("equations", 0))
        ),
        search=top.word("search", SEARCHES, None),
        exercises=tuple(_exercise(table, sliders) for table in top.listed("exercises", 0)),
        bids=top.words("bids", None),
    )
    if len(lesson.exercises) > MAX_EXERCISES:
        top.fault("exercises", f"There are {len(lesson.exercises)}. Give {MAX_EXERCISES} at most.")
    explicit = any(each.explicit for each in lesson.markets.values())
    for key, used in (("exercises", lesson.exercises), ("bids", lesson.bids), ("markets", explicit)):
        if used and top.values["format"] == 1:
            top.fault(key, "It uses what format 1 lacks. Begin the file with format = 2.")
    if lesson.captions and lesson.captions[-1].when:
        top.fault("captions", "The last has a `when`. End with one that has none, for all other positions.")
    raise_faults(lesson, faults)
    return lesson


def raise_faults(lesson: Lesson, faults: Iterable[tuple[str, str]]) -> None:
    file = str(lesson.folder / FILE)
    if problems := [Problem(file, f"{key}:", message) for key, message in dict.fromkeys(faults)]:
        raise CaseError(problems)


def _load(file: Path) -> dict[str, Any]:
    def refuse(message: str, remedy: str) -> CaseError:
        return CaseError([Problem(str(file), message, remedy)])

    try:
        values = tomllib.loads(decode(str(file), file.read_bytes())[0])
    except OSError as error:
        raise refuse(f"It cannot be read: {error.strerror}.", "Check its permissions.") from None
    except tomllib.TOMLDecodeError as error:
        raise refuse(f"This is not TOML: {error}.", "Mend that line. TeX needs 'single quotes'.") from None
    if values.get("format") not in range(1, FORMAT + 1):
        raise refuse(*format_fault(values.get("format"), FORMAT))
    return values


def _slider(name: str, table: _Table) -> Slider | None:
    table.only("label", "sets", "of", "from", "to", "step", "start")
    label, sets = table.get("label", str), table.word("sets", KNOBS)
    low, high, step, start = (table.get(key, float) for key in ("from", "to", "step", "start"))
    if None in (sets, low, high, step, start):
        return None
    knob = KNOBS[sets]
    if not knob.of and "of" in table.values:
        table.fault("of", f"{sets} belongs to the whole market. Take this key out.")
    steps = (high - low) / step if step > 0 else 0
    if not 1 <= steps <= MAX_STOPS - 1 or abs(steps - round(steps)) > 1e-6:
        table.fault("step", f"It does not fit. Reach `to` from `from` in 1 to {MAX_STOPS - 1} whole steps.")
        return None
    if low < knob.low:
        table.fault("from", f"It is too low for {sets}. Give {knob.low:g} or more.")
    if high > knob.high:
        table.fault("to", f"It is too high for {sets}. Give {knob.high:g} or less.")
    stops = tuple(round(low + i * step, 6) + 0.0 for i in range(round(steps) + 1))
    slider = Slider(name, label, sets, table.words("of") if knob.of else (), stops, start)
    table.read("start", slider.stop, start)
    return slider


def _market(table: _Table, sliders: Mapping[str, Slider | None]) -> MarketDesign:
    table.only("label", "scenario", "segment", "scope", "routing", "coupling", "relaxed", "hold", "auction")
    given = {key: table.get(key, str, None) for key in ("scenario", "scope", "routing", "coupling")}
    given |= {
        "segment_mw": table.get("segment", float, DEFAULT_SEGMENT_MW),
        "relaxed": table.get("relaxed", bool, False),
    }
    chosen = {key: value for key, value in given.items() if value is not None}
    settings = table.read("settings", lambda values: Settings(**values), chosen)
    explicit = table.word("auction", AUCTIONS, None) == "explicit"
    if explicit and not any(each is None or each.sets == "forecast" for each in sliders.values()):
        table.fault("auction", 'Its flows are booked on a forecast. Add a slider with sets = "forecast".')
    if explicit and given["coupling"] == "flow-based":
        table.fault("auction", "Flows that follow a PTDF cannot be booked. Take out the coupling.")
    return MarketDesign(table.get("label", str), settings, table.position("hold", sliders, None), explicit)


def _picture(table: _Table, sliders: Mapping[str, Slider | None]) -> Picture:
    kind = table.word("kind", PICTURES)
    if kind is None:
        return Picture("", None, {}, "")
    needs = PICTURES[kind]
    table.only("kind", *["sweep"] * needs.sweep, *["show", "axis"] * needs.show)
    sweep = table.word("sweep", sliders) if needs.sweep else None
    if (slider := sliders.get(sweep or "")) and not KNOBS[slider.sets].series:
        table.fault("sweep", f"{slider.sets} cannot be swept. Name a slider of load, wind or capacity.")
    show = table.table("show", REQUIRED if needs.show else None)
    if needs.show and table.values.get("show") == {}:
        table.fault("show", 'It is empty. Give labels and quantities, as in { Rent = "rent:Cable" }.')
    shown = {label: show.read(label, read_reference, show.get(label, str)) for label in show.values}
    return Picture(kind, sweep, shown, table.get("axis", str, ""))


def _question(table: _Table, sliders: Mapping[str, Slider | None]) -> QuizQuestion:
    table.only("text", "move", "choices", "answer")
    move = table.position("move", sliders, None)
    return QuizQuestion(table.text("text"), move, _choices(table), table.text("answer"))


def _choices(table: _Table) -> tuple[Choice, ...]:
    tables = (each.only("when", "text") for each in table.listed("choices", 2))
    return tuple(Choice(each.condition("when"), each.text("text")) for each in tables)


def _exercise(table: _Table, sliders: Mapping[str, Slider | None]) -> Exercise:
    given = table.only("text", "move", "answer", "asks", "within", "choices", "goal").values
    if sum(key in given for key in ("asks", "choices", "goal")) != 1:
        table.fault("asks", "An exercise has one of asks, choices and goal. Give exactly one.")
    within = table.get("within", float, None)
    if within is not None and (within < 0 or "asks" not in given):
        table.fault("within", "It is how far a number may miss. Give 0 or more, beside asks.")
    return Exercise(
        table.text("text"),
        table.position("move", sliders, REQUIRED if "goal" in given else None),
        _choices(table) if "choices" in given else (),
        table.text("answer"),
        table.read("asks", read_reference, table.get("asks", str, None)),
        within,
        table.condition("goal", None),
    )
