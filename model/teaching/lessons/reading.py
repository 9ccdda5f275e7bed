"""Reads `lesson.toml`, in format 1 or 2. Every problem is reported at once."""

from __future__ import annotations

import math
import re
from collections.abc import Mapping
from functools import cache
from pathlib import Path
from typing import Any

from model.case.scenario import DEFAULT_SEGMENT_MW, Settings
from model.errors import CaseError, Problem
from model.files.sheets.text import decode
from model.home import bundled
from model.teaching.lessons.lesson import (
    FILE,
    FORMAT,
    KNOBS,
    PICTURES,
    AnswerOption,
    Caption,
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
from model.teaching.tables import REQUIRED, TomlTable, raise_faults

BUILT_IN = bundled("data") / "lessons"
MAX_STOPS = 100  # so that a sweep is one small job

Sliders = Mapping[str, Slider | None]  # None for one with a fault


class _LessonTable(TomlTable):
    """With the kinds of value that only a lesson has."""

    def text(self, key: str, default: Any = REQUIRED) -> Text:
        return self.get(key, str, default, read_text)

    def words(self, key: str, default: Any = REQUIRED) -> tuple[str, ...]:
        """One text or a list of them."""
        value = self.values[key] if self.among([key]) else None
        if isinstance(value, list) and value and all(isinstance(each, str) for each in value):
            return tuple(value)
        word = self.get(key, str, default)
        return () if word is None else (word,)

    def condition(self, key: str, default: Any = REQUIRED) -> Condition:
        return tuple(self.parsed(key, read_comparison, each) for each in self.words(key, default))

    def named(self, key: str, most: int) -> dict[str, _LessonTable]:
        group = self.table(key)
        if not 1 <= len(group.values) <= most and isinstance(self.values.get(key), dict):
            self.fault(key, f"There are {len(group.values)}. Give from 1 to {most}.")
        for name in group.values:
            if not re.fullmatch(r"[a-z][a-z0-9_]*", name) or name in (SLIDER, START):
                group.fault(name, "This name cannot be used. Use a to z, digits and _, but not set or start.")
        return {name: group.table(name) for name in group.values}

    def position(self, key: str, sliders: Sliders, default: Any) -> dict[str, float]:
        table = self.table(key, default)
        given = {name: sliders[name] for name in table.among(sliders)}
        return {name: table.get(name, float, parse=slider.stop) for name, slider in given.items() if slider}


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
        raise CaseError.at(str(folder), message, f"Give a folder with {FILE}, or a folder of such.")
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
    file = folder / FILE
    try:
        text = decode(str(file), file.read_bytes())[0]
    except OSError as error:
        message = f"It cannot be read: {error.strerror}."
        raise CaseError.at(str(file), message, "Check its permissions.") from None
    top = _LessonTable.of_file(str(file), text, FORMAT, "Mend that line. TeX needs 'single quotes'.")
    sliders = {name: _slider(name, table) for name, table in top.named("sliders", most=4).items()}
    lesson = Lesson(
        name=re.sub(r"[^a-z0-9]+", "-", re.sub(r"^\d+[-_ ]+", "", folder.resolve().name).lower()).strip("-"),
        folder=folder,
        title=top.get("title", str),
        summary=top.get("summary", str, ""),
        text=top.text("text"),
        markets={name: _market(table, sliders) for name, table in top.named("markets", most=3).items()},
        sliders={name: slider for name, slider in sliders.items() if slider},
        picture=_picture(top.table("picture"), sliders),
        captions=tuple(
            Caption(table.condition("when", None), table.text("headline"), table.text("text", ""))
            for table in top.listed("captions", 1)
        ),
        question=_question(top.table("question"), sliders),
        equations=tuple(
            Equation(table.get("tex", str), table.text("text", "")) for table in top.listed("equations", 0)
        ),
        search=top.word("search", SEARCHES, None),
        exercises=tuple(_exercise(table, sliders) for table in top.listed("exercises", 0, most=6)),
        bids=top.words("bids", None),
    )
    explicit = any(each.explicit for each in lesson.markets.values())
    for key, used in (("exercises", lesson.exercises), ("bids", lesson.bids), ("markets", explicit)):
        if used and top.values["format"] == 1:
            top.fault(key, "It uses what format 1 lacks. Begin the file with format = 2.")
    if lesson.captions and lesson.captions[-1].when:
        top.fault("captions", "The last has a `when`. End with one that has none, for all other positions.")
    raise_faults(file, top.faults())
    return lesson


def _slider(name: str, table: _LessonTable) -> Slider | None:
    label, sets = table.get("label", str), table.word("sets", KNOBS)
    of = table.words("of", REQUIRED if sets and KNOBS[sets].of else None)
    low, high, step, start = (table.get(key, float) for key in ("from", "to", "step", "start"))
    if None in (sets, low, high, step, start):
        return None
    knob = KNOBS[sets]
    if of and not knob.of:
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
    slider = Slider(name, label, sets, of if knob.of else (), stops, start)
    table.parsed("start", slider.stop, start)
    return slider


def _market(table: _LessonTable, sliders: Sliders) -> MarketDesign:
    given = {key: table.get(key, str, None) for key in ("scenario", "scope", "routing", "coupling")}
    given |= {
        "segment_mw": table.get("segment", float, DEFAULT_SEGMENT_MW),
        "relaxed": table.get("relaxed", bool, False),
    }
    chosen = {key: value for key, value in given.items() if value is not None}
    settings = table.parsed("settings", lambda values: Settings(**values), chosen)
    explicit = table.word("auction", ("implicit", "explicit"), None) == "explicit"
    if explicit and not any(each is None or each.sets == "forecast" for each in sliders.values()):
        table.fault("auction", 'Its flows are booked on a forecast. Add a slider with sets = "forecast".')
    if explicit and given["coupling"] == "flow-based":
        table.fault("auction", "Flows that follow a PTDF cannot be booked. Take out the coupling.")
    return MarketDesign(table.get("label", str), settings, table.position("hold", sliders, None), explicit)


def _picture(table: _LessonTable, sliders: Sliders) -> Picture:
    kind = table.word("kind", PICTURES)
    if kind is None:
        table.among(table.values)  # the kind decides which keys it may have
        return Picture("", None, {}, "")
    needs = PICTURES[kind]
    sweep = table.word("sweep", sliders) if needs.sweep else None
    if (slider := sliders.get(sweep or "")) and not KNOBS[slider.sets].series:
        table.fault("sweep", f"{slider.sets} cannot be swept. Name a slider of load, wind or capacity.")
    if not needs.show:
        return Picture(kind, sweep, {}, "")
    show = table.table("show")
    if table.values.get("show") == {}:
        table.fault("show", 'It is empty. Give labels and quantities, as in { Rent = "rent:Cable" }.')
    shown = {label: show.get(label, str, parse=read_reference) for label in show.values}
    return Picture(kind, sweep, shown, table.get("axis", str, ""))


def _question(table: _LessonTable, sliders: Sliders) -> QuizQuestion:
    move = table.position("move", sliders, None)
    return QuizQuestion(table.text("text"), move, _choices(table), table.text("answer"))


def _choices(table: _LessonTable) -> tuple[AnswerOption, ...]:
    return tuple(
        AnswerOption(each.condition("when"), each.text("text")) for each in table.listed("choices", 2)
    )


def _exercise(table: _LessonTable, sliders: Sliders) -> Exercise:
    given = table.among(("asks", "choices", "goal"))
    if len(given) != 1:
        table.fault("asks", "An exercise has one of asks, choices and goal. Give exactly one.")
    within = table.get("within", float, None)
    if within is not None and (within < 0 or "asks" not in given):
        table.fault("within", "It is how far a number may miss. Give 0 or more, beside asks.")
    return Exercise(
        table.text("text"),
        table.position("move", sliders, REQUIRED if "goal" in given else None),
        _choices(table) if "choices" in given else (),
        table.text("answer"),
        table.get("asks", str, None, read_reference),
        within,
        table.condition("goal", None),
    )
