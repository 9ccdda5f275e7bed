"""Reads the rows of a table into columns, and says how."""

from __future__ import annotations

from collections import Counter
from collections.abc import Sequence
from dataclasses import dataclass, field, replace
from datetime import timedelta
from itertools import pairwise
from pathlib import PurePath

import numpy as np

from model.arrays import Bools, Floats, Ints
from model.errors import CaseError
from model.files.publishers import timezones, titles
from model.files.publishers.options import Choice, Options, SeriesKind, choice
from model.files.publishers.reading import long_tables, time_columns
from model.files.publishers.reading.ledger import READ, Ledger
from model.files.publishers.reading.matching import Match
from model.files.publishers.reading.time_columns import TimeLayout
from model.files.publishers.resampling import Seconds, local
from model.files.sheets import limits
from model.files.sheets.clock_readings import Clocks
from model.files.sheets.instants import instants, times_shown
from model.files.sheets.numbers import read_numbers
from model.files.sheets.problems import Located
from model.files.sheets.sheet import Sheet
from model.files.vocabulary import MISSING, WORDS
from model.words import count, listed, upper_first

_SAMPLE = 40  # rows at either end, in which a time zone is looked for


@dataclass(frozen=True)
class RawSeries:
    """Intervals in order of time, which do not overlap. A missing value is NaN."""

    file: str
    title: str
    start: Seconds
    end: Seconds
    values: Floats
    marks: Counter[str]  # how the missing values were written
    rows: Ints  # in the file
    in_spring: tuple[str, float] | None = None  # its cell in an hour that the clocks skipped: words and value
    meaning: long_tables.Meaning | None = None  # if a form declares it

    @property
    def empty(self) -> bool:
        return bool(np.isnan(self.values).all())

    @property
    def holds(self) -> SeriesKind | None:
        """As its form declares, or else as its title says."""
        if self.meaning:
            return self.meaning.rule.holds if self.meaning.rule else None
        return titles.quantity(self.title)

    def place(self, among: Bools) -> str:
        """The first of some of its cells, to begin a sentence with."""
        return f"{self.file}, row {self.rows[among].min()}: “{self.title}”"

    def joined(self, other: RawSeries) -> RawSeries | None:
        """With the other's values in its gaps, or None if the two differ anywhere."""
        both = {
            name: np.concatenate([getattr(self, name), getattr(other, name)])
            for name in ("start", "end", "values", "rows")
        }
        order = np.lexsort((np.isnan(both["values"]), both["start"]))
        start, end, values, rows = (each[order] for each in both.values())
        again = np.diff(start, prepend=start[0] - 1) == 0
        differs = (np.abs(np.diff(values, prepend=0)) > 1e-9) | (np.diff(end, prepend=0) != 0)
        if (again & differs & ~np.isnan(values)).any() or (start[~again][1:] < end[~again][:-1]).any():
            return None
        marks = +Counter({"": int(np.isnan(values[~again]).sum())})
        kept = {"start": start[~again], "end": end[~again], "values": values[~again], "rows": rows[~again]}
        return replace(self, marks=marks, **kept)

    @property
    def missing(self) -> str:
        absent = int(np.ceil((self.start[1:] - self.end[:-1]) / (self.end - self.start)[:-1]).sum())
        parts = [f"{n:,} {f'“{mark}”' if mark else 'blank'}" for mark, n in self.marks.items()]
        return ", ".join([*parts, count(absent, "absent row")] if absent else parts)


@dataclass(frozen=True)
class Download:
    file: str
    title: str  # the rows above the header
    columns: list[RawSeries]
    facts: dict[str, str]
    choices: list[Choice]
    notes: str = ""  # its other words, such as those below the rows
    matches: Sequence[Match] = ()  # with each form of the user's own
    turned: dict[str, str] = field(default_factory=dict)  # why a title's direction may be the other


class Reader:
    def __init__(
        self,
        sheet: Sheet,
        layout: TimeLayout,
        ledger: Ledger,
        options: Options,
        usual: str,
        match: Match | None,
    ) -> None:
        """`match` is the form that fits, or else one that nearly does."""
        self.sheet, self.layout, self.options, self.usual = sheet, layout, options, usual
        self.title = " ".join(cell for row in sheet.titles.values() for cell in row if cell)
        self.time_title = sheet.header[layout.start] or str(layout.start + 1)
        self.ledger, self.match = ledger, match
        self.declared = match if match and match.fits else None
        named = timezones.named_in(time_columns.zone_words(sheet, layout)) or timezones.named_in(self.title)
        self.stated = (self.declared.zone if self.declared else "") or named
        self.asked = options.timezone or ("" if self.stated else options.unnamed_timezone)
        self.zone = timezones.parse(self.asked) if self.asked else self.stated or usual
        self.readings = time_columns.read_rows(sheet, layout, self.zone)
        self.with_offsets = all(clock.tzinfo for clock in self.readings.clocks if clock)
        sheet.report.raise_any()

    def read(self) -> Download:
        sheet, times = self.sheet, self.readings.clocks
        rows = [row for row, time in enumerate(times) if time]
        if self.declared:
            shape = self.declared.shape(rows, self.options.columns)
            others = set(rows).difference(*shape.groups.values())
            self.ledger.enter(sheet.rows[list(others)], "that the form leaves out")
        else:
            shape = long_tables.shape_of(sheet, self.layout, rows, [times[row] for row in rows])
        if not shape.values or not rows:
            remedy = "Give a file with numbers beside its times."
            raise CaseError.at(sheet.file, "No column holds numbers.", remedy, sheet.header_row or None)
        limits.require(sheet.file, len(shape.groups) * len(shape.values), limits.MAX_COLUMNS, "series")
        cells = {title: self._timed_cells(position) for position, title in shape.values.items()}
        self._check_titles(list(shape.values))
        notes = self._untimed(list(shape.values))
        numbers = read_numbers(sheet, cells, missing=MISSING)
        sheet.report.raise_any()
        table = np.column_stack(list(numbers.values()))
        columns = []
        for label, group in shape.groups.items():
            kept, start, end, skipped = self._intervals(np.array(group), table)
            self.ledger.enter(sheet.rows[kept], READ)
            for title, values in numbers.items() if len(kept) else ():
                marks = Counter(cells[title][row] for row in kept[np.isnan(values[kept])])
                name = f"{label} · {title}" if label else title
                meaning, own = shape.meanings.get((label, title)), values[kept]
                sign = meaning.rule.sign if meaning and meaning.rule else "keep"
                own = np.abs(own) if sign == "absolute" else -own if sign == "flip" else own
                spring = self._in_spring(skipped, values)
                columns.append(
                    RawSeries(sheet.file, name, start, end, own, marks, sheet.rows[kept], spring, meaning)
                )
        sheet.report.raise_any()
        if not columns:
            raise CaseError.at(sheet.file, "No row has a value.", "Download another period.")
        return Download(sheet.file, self.title, columns, self._facts(shape, columns), self._choices(), notes)

    def _timed_cells(self, position: int) -> list[str]:
        column = self.sheet.column(position)
        return [cell if time else "" for cell, time in zip(column, self.readings.clocks, strict=True)]

    def _check_titles(self, positions: list[int]) -> None:
        """Nothing that has a time and a value may pass for a title."""
        sheet, at = self.sheet, self.layout.start
        for number, cells in sheet.titles.items():
            timed = any(time_columns.trial_dates(sheet, cells[at : at + 1]))
            if timed and any(long_tables.is_number(cells[i]) for i in positions if i < len(cells)):
                message = (
                    f"The row has a time and values, but stands above the titles in row {sheet.header_row}."
                )
                sheet.fault(message, "Move the titles to the top.", number)
        self.ledger.enter([row for row in self.ledger.fates if row < sheet.rows[0]], "of titles")

    def _untimed(self, positions: list[int]) -> str:
        """The words of the rows without a time. One with numbers that is no sum has lost its time."""
        sheet, lost, notes = self.sheet, np.zeros(len(self.sheet.rows), bool), []
        for at in (at for at, time in enumerate(self.readings.clocks) if not time):
            cells = sheet.cells[at]
            numbers = [i for i, cell in enumerate(cells) if long_tables.is_number(cell)]
            valued = not set(numbers).isdisjoint(positions)
            lost[at] = valued and not WORDS.summary.search(" ".join(cells[:3]))
            notes += [] if numbers else cells
            self.ledger.enter([sheet.rows[at]], "of sums or averages" if valued else "of headings or notes")
        remedy = "Give it a time such as 2017-01-05 17:00, or delete the row."
        sheet.refuse(self.time_title, lost, "The row has values but no time.", remedy)
        return " ".join(dict.fromkeys(cell for cell in [*notes, sheet.tab or ""] if cell not in sheet.header))

    def _intervals(self, rows: Ints, table: Floats) -> tuple[Ints, Seconds, Seconds, Ints]:
        """One series' rows in order of time, when each begins and ends, and its rows that never were."""
        clocks, ending = [self.readings.clocks[row] for row in rows], self.readings.ending
        if ending and (starts := _starts_on_the_face(clocks, table[rows], self.zone)):
            clocks, ending = starts, False
        never = times_shown(clocks, self.zone) == 0
        rows, skipped, clocks = rows[~never], rows[never], [clocks[i] for i in np.flatnonzero(~never)]
        self.ledger.enter(self.sheet.rows[skipped], "in the hour that the clocks skip in spring")
        if not len(rows):
            return rows, rows, rows, skipped
        start = instants(self._at(rows), clocks, self.zone, self.time_title).asi8
        order = np.argsort(start, kind="stable")
        rows, start = rows[order], start[order]
        again = np.diff(start, prepend=start[0] - 1) == 0
        differs = np.zeros(len(rows), bool)
        for i in np.flatnonzero(again):
            differs[i] = not np.array_equal(table[rows[i]], table[rows[i - 1]], equal_nan=True)
        self._at(rows).refuse(
            self.time_title,
            differs,
            lambda i: f"Row {self.sheet.rows[rows[i - 1]]} has the same time and other values.",
            f"Delete one of them, or choose another time zone than {timezones.describe(self.zone)}.",
        )
        self.ledger.enter(self.sheet.rows[rows[again]], "with the time and values of another")
        rows, start = rows[~again], start[~again]
        minutes = self.readings.minutes
        if ending:
            lengths = time_columns.lengths_between(-start[::-1])[::-1]
            start = start - lengths
        else:
            lengths = time_columns.lengths_between(start) if minutes is None else minutes[rows] * 60
        if lengths.min() > 3600:
            message = f"Its rows are {lengths.min() / 3600:g} hours apart."
            raise CaseError.at(self.sheet.file, message, "Download it by the hour, or finer.")
        end = np.minimum(start + lengths, np.append(start[1:], start[-1] + lengths[-1]))
        return rows, start, end, skipped

    def _at(self, rows: Ints) -> Located:
        return replace(self.sheet, rows=self.sheet.rows[rows])

    def _in_spring(self, skipped: Ints, values: Floats) -> tuple[str, float] | None:
        if not len(skipped):
            return None
        row = skipped[np.nan_to_num(np.abs(values[skipped]), nan=-1).argmax()]
        place = f"{self.sheet.file}, row {self.sheet.rows[row]}: {self.readings.clocks[row]:%d %B %Y, %H:%M}"
        words = f"{place} has values, but the clocks skipped it in {timezones.describe(self.zone)}."
        return words, values[row]

    def _facts(self, shape: long_tables.TableShape, columns: list[RawSeries]) -> dict[str, str]:
        zone = timezones.describe(self.zone)
        if self.with_offsets:
            zone = "Each time carries its own offset from UTC."
        elif self.asked or self.stated:
            zone += ", as asked." if self.asked else f", as the {'form' if self.declared else 'file'} says."
        else:
            zone += ", assumed because the file names none."
        edges = np.array([min(c.start[0] for c in columns), max(c.end[-1] for c in columns)])
        period = " to ".join(f"{time.day} {time:%b %Y %H:%M %Z}" for time in local(edges, self.usual))
        longest = max(columns, key=lambda column: len(column.start))
        steps = Counter(((longest.end - longest.start) / 60).tolist()).most_common(3)
        sizes = listed([f"{count(rows, 'step')} of {minutes:g} minutes" for minutes, rows in steps])
        times = [time.replace(tzinfo=None) for time in self.readings.clocks if time]
        order = ", newest first" if times[0] > times[-1] else ""
        facts = {"Form": "None fits, so it is read by its titles."}
        if self.declared:
            facts["Form"] = f"{self.declared.form.name}."
        elif self.match:
            facts["Form"] += f" It is near “{self.match.form.name}”, but {self.match.differences}."
        facts |= {"Time": self.readings.words, "Time zone": zone, "Period": f"{period}, in {sizes}{order}."}
        facts["Rows"] = self.ledger.balance()
        if len(shape.groups) > 1:
            facts["Layout"] = (
                f"Long: rows are told apart by {listed([f'“{name}”' for name in shape.labels])}."
            )
        if left := listed([f"the column “{title}”" for title in shape.unused]):
            facts["Not needed"] = f"{upper_first(left)}."
        return facts

    def _choices(self) -> list[Choice]:
        given = {"dates": ("Dates", self.options.dates), "decimal": ("Numbers", self.options.decimal)}
        choices = [choice(option, label, answer) for option, (label, answer) in given.items() if answer]
        if self.asked:
            choices.append(timezones.ask(self.usual, self.zone))
        elif not (self.stated or self.with_offsets):
            doubt = self._against_the_usual_clock()
            question = doubt and f"{self.sheet.file} does not say which time zone its times are in. {doubt}"
            choices.append(timezones.ask(self.usual, "" if doubt else self.zone, question))
        return choices

    def _against_the_usual_clock(self) -> str:
        if self.declared and self.declared.clock:
            return "Its publisher uses more than one."
        sheet, near = self.sheet, self.match
        if near and near.zone and timezones.differ(near.zone, self.usual):
            return f"It is near “{near.form.name}”, which is in {timezones.describe(near.zone)}."
        cells = (
            cell for row in (sheet.header, *sheet.cells[:_SAMPLE], *sheet.cells[-_SAMPLE:]) for cell in row
        )
        for text in dict.fromkeys([*cells, sheet.tab or "", PurePath(sheet.file).stem]):
            if (zone := timezones.named_in(text)) and timezones.differ(zone, self.usual):
                return f"“{text[:60]}” points to {timezones.describe(zone)}."
        return ""


def _starts_on_the_face(ends: Clocks, values: Floats, zone: str) -> Clocks | None:
    """The starts, if a file writes each end as its start plus a step, whatever the clocks did meanwhile.

    Such a file has an end at 02:00 in spring, or two at 03:00 in autumn.
    """
    faces = sorted({end.replace(tzinfo=None) for end in ends if end})
    jumps = Counter(later - earlier for earlier, later in pairwise(faces))
    step = min(max(jumps, key=jumps.__getitem__, default=timedelta.max), timedelta(hours=1))
    starts, valued = [end and end - step for end in ends], ~np.isnan(values).all(axis=1)

    def misfits(clocks: Clocks) -> int:
        twice = [clock for clock, times in Counter(clocks).items() if times > 1]
        return int((times_shown(clocks, zone)[valued] == 0).sum() + (times_shown(twice, zone) != 2).sum())

    return starts if misfits(starts) < misfits(ends) else None
