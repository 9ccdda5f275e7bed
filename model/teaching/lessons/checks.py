"""Compares a lesson with its case, and clears it once, so that faults show before the class does."""

from __future__ import annotations

from collections.abc import Collection, Iterator
from dataclasses import fields, is_dataclass

from model.case.scenario import Coupling
from model.errors import NordlossError, suggest
from model.runs.engine import Engine
from model.teaching.lessons.cleared import ClearedLesson
from model.teaching.lessons.lesson import FILE, KNOBS, PICTURES, Exercise, Lesson, QuizQuestion, names_in
from model.teaching.lessons.quantities import QUANTITIES
from model.teaching.lessons.text import SLIDER, Comparison, Reference, Term
from model.teaching.tables import Faults, raise_faults

MAX_ZONES = 6


def check(lesson: Lesson, engine: Engine, terms: Collection[str]) -> None:
    """Raises a CaseError with every problem. `terms` are those of the glossary."""
    file = lesson.folder / FILE
    raise_faults(file, [*_case(lesson), *_sliders(lesson), *_picture(lesson), *_texts(lesson, terms)])
    raise_faults(file, _clearing(lesson, engine))


def _case(lesson: Lesson) -> Faults:
    case = lesson.case
    if len(case.times) > 1:
        yield "case", f"It has {len(case.times)} steps. Keep one row in each series."
    if len(case.market_zones) > MAX_ZONES:
        yield "case", f"It has {len(case.market_zones)} zones, too many to draw. Keep {MAX_ZONES} at most."
    if not case.kind.has_plants:
        yield "case", f"It is a {case.kind.label}, which has no offers to draw or move. Give it generators."
    if case.orders is not None and (case.orders["side"] != "buy").any():
        yield "case", "Its orders.csv has sell orders. Move them to generators.csv."
    names = names_in(case, "bid")
    if lesson.bids and not len(set(lesson.bids)) == len(lesson.bids) == len(names):
        yield "bids", f"The case has {len(names)} rows in orders.csv. Give each a name of its own."


def _sliders(lesson: Lesson) -> Faults:
    case = lesson.case
    for name, slider in lesson.sliders.items():
        kind = KNOBS[slider.sets].of
        for each in slider.of:
            if kind and each not in (known := names_in(case, kind)):
                yield f"sliders.{name}.of", f"The case has no {kind} “{each}”. {suggest(each, known)}"
            elif slider.sets == "limit" and (case.ptdf is None or each not in case.ptdf.index):
                yield f"sliders.{name}.of", f"{each} has no row in ptdf.csv. Add one, or set its capacity."
        low, high = case.price_floor, case.price_cap
        if slider.unit == "€/MWh" and not low <= slider.stops[0] < slider.stops[-1] <= high:
            yield f"sliders.{name}", f"It passes the case's price limits. Keep it from {low:g} to {high:g}."


def _picture(lesson: Lesson) -> Faults:
    case, picture = lesson.case, lesson.picture
    needs = PICTURES[picture.kind]
    for what, needed, given in (
        ("zones", needs.zones, case.market_zones),
        ("lines", needs.lines, case.market_lines),
        ("markets", needs.markets, lesson.markets),
    ):
        if needed not in (None, len(given)):
            yield "picture.kind", f"There are {len(given)} {what}. Give {needed}, or use another picture."
    if needs.bids not in (None, case.kind.has_bids):
        having = "with" if needs.bids else "without"
        yield "picture.kind", f"It draws a case {having} bids. Use another picture."
    couplings = [market.settings.coupling for market in lesson.markets.values()]
    if picture.kind == "domains" and couplings != [Coupling.ATC, Coupling.FLOW_BASED]:
        yield "markets", 'Domains compare two couplings. Give the second market coupling = "flow-based".'
    held = next(iter(lesson.markets.values())).hold
    cut = any(lesson.sliders[name].sets == "capacity" and at == 0 for name, at in held.items())
    if picture.kind == "surplus" and not cut:
        yield "markets", "Surplus is measured from no trade. Let the first market hold the capacity at 0."
    for name, market in lesson.markets.items():
        if picture.sweep in market.hold:
            yield f"markets.{name}.hold", "The picture sweeps this slider. Do not hold it."
    for label, reference in picture.show.items():
        if reference.market or reference.at_start or reference.moves:
            yield f"picture.show.{label}", "Each market gets its own panel. Leave out what is before the dot."
        elif fault := _reference(lesson, reference, number=True):
            yield f"picture.show.{label}", fault
    units = {QUANTITIES[r.quantity].unit for r in picture.show.values() if r.quantity in QUANTITIES}
    if len(units) > 1:
        yield "picture.show", f"It mixes {' and '.join(sorted(units))}. Show quantities of one unit."


def _marks(key: str, part: object) -> Iterator[tuple[str, Term | Reference]]:
    """Every term and reference in a part of the lesson. Its fields are named as the file's keys are."""
    if isinstance(part, Term | Reference):
        yield key, part
    elif isinstance(part, Comparison):
        yield from _marks(key, (part.left, part.right))
    elif isinstance(part, tuple):
        for i, each in enumerate(part, start=1):
            yield from _marks(key if isinstance(each, Term | Reference | Comparison) else f"{key}[{i}]", each)
    elif is_dataclass(part):
        for field in fields(part):
            yield from _marks(f"{key}.{field.name}".lstrip("."), getattr(part, field.name))


def _texts(lesson: Lesson, terms: Collection[str]) -> Faults:
    for key, mark in _marks("", lesson):
        if isinstance(mark, Term):
            if mark.name not in terms:
                yield key, f"[{mark.name}] is not in the glossary. {suggest(mark.name, terms)}"
        elif fault := _reference(lesson, mark, number=key.endswith((".when", ".goal", ".asks"))):
            yield key, fault


def _reference(lesson: Lesson, reference: Reference, *, number: bool) -> str | None:
    def unknown(kind: str, word: str, known: Collection[str]) -> str:
        return f"In “{reference.written}”, there is no {kind} “{word}”. {suggest(word, known)}"

    for slider, value in reference.moves:
        if slider not in lesson.sliders:
            return unknown("slider", slider, lesson.sliders)
        try:
            lesson.sliders[slider].stop(value)
        except NordlossError as error:
            return f"In “{reference.written}”, {slider} has no such stop. {error}"
    word, name = reference.quantity, reference.name
    if reference.market == SLIDER:
        return None if word in lesson.sliders else unknown("slider", word, lesson.sliders)
    for market in (reference.market, reference.less):
        if market and market not in lesson.markets:
            return unknown("market", market, lesson.markets)
    if word not in QUANTITIES:
        return unknown("quantity", word, QUANTITIES)
    quantity = QUANTITIES[word]
    if not quantity.unit and (number or reference.less):
        return f"“{reference.written}” is a name. Use a quantity that is a number."
    if name is None:
        return None if quantity.adds_up else f"{word} has no total. Name a {quantity.of}: {word}:NAME."
    if quantity.of is None:
        return f"{word} belongs to the whole market. Leave out “:{name}”."
    known = names_in(lesson.case, quantity.of)
    return None if name in known else unknown(quantity.of, name, known)


def _clearing(lesson: Lesson, engine: Engine) -> Faults:
    cleared = True
    for name in lesson.markets:
        try:
            for position in (lesson.start, lesson.asked):
                ClearedLesson(engine, lesson, position).results(name)
        except NordlossError as error:
            cleared = False
            yield f"markets.{name}", str(error)
    exercises = {f"exercises[{i}]": each for i, each in enumerate(lesson.exercises, start=1)}
    for key, question in {"question": lesson.question, **exercises}.items() if cleared else ():
        try:
            yield from _answering(key, question, ClearedLesson(engine, lesson, question.move))
        except NordlossError as error:
            yield key, str(error)


def _answering(key: str, question: QuizQuestion, asked: ClearedLesson) -> Faults:
    for name in asked.lesson.markets:
        asked.results(name)
    asked.said(question.text + question.answer)
    if question.choices:
        try:
            asked.right_choice(question)
        except NordlossError as error:
            yield f"{key}.choices", str(error)
    if isinstance(question, Exercise) and question.goal:
        if not asked.holds(question.goal):
            yield f"{key}.goal", "It does not hold at `move`. Let `move` be one of the right answers."
        elif asked.at({}).holds(question.goal):
            yield f"{key}.goal", "It holds before a slider has moved. Ask for more."
