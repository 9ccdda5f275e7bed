"""Holds a table's header against the forms, and lays the table out as the one that fits declares."""

from __future__ import annotations

import re
from collections.abc import Iterable, Sequence
from functools import lru_cache
from itertools import product
from pathlib import PurePath

from model.errors import CaseError, Problem
from model.files.groups import grouped
from model.files.publishers.forms import FIELD, Form, zone_of
from model.files.publishers.reading.long_tables import Meaning, TableShape
from model.files.publishers.reading.time_columns import TimeLayout
from model.files.publishers.zone_names import fold
from model.files.sheets.sheet import Sheet
from model.words import listed

Fields = dict[str, str]


@lru_cache(maxsize=2000)
def _regex(pattern: str) -> re.Pattern[str]:
    """A field is one word, or the rest of the title. A letter such as ä survives a wrong code page."""
    # Spaces are optional.
    pattern = re.sub(r"(\{\w+\})|(?<=[a-z])(?=[A-Z(\[])", lambda m: m[1] or " ", pattern)

    def part(token: re.Match[str]) -> str:
        if FIELD.fullmatch(token[0]):
            return "(.+)" if token.end() == len(pattern) else r"(\S+?)"
        plain = re.escape(token[0]) if token[0].isascii() else ".{0,2}"
        return {"*": ".*?", " ": r"[\s_]*"}.get(token[0], plain)

    return re.compile(re.sub(r"\{\w+\}|.", part, pattern), re.IGNORECASE)


def fit(patterns: Iterable[str], text: str) -> Fields | None:
    """What the first pattern that fits finds in the text."""
    for pattern in patterns:
        if match := _regex(pattern).fullmatch(text[:200]):
            return dict(zip(FIELD.findall(pattern), match.groups(), strict=True))
    return None


class Match:
    """The form fits if nothing is `lacking` or `unknown`."""

    def __init__(self, form: Form, sheet: Sheet) -> None:
        self.form, self.sheet = form, sheet
        self.placed: set[int] = set()
        above = [*(" ".join(row).strip() for row in sheet.titles.values()), PurePath(sheet.file).stem]
        headings = [found for text in above if (found := fit(form.heading, text)) is not None]
        self.headed = bool(headings) or not form.heading
        self.fields: Fields = headings[0] if headings else {}
        self.start, self.hours, self.end = map(self._find, (form.start, form.hours, form.end))
        title = "?" if self.start is None else sheet.header[self.start]
        self.clock = next((clock for each, clock in form.start.items() if fit([each], title) is not None), "")
        self.zone = zone_of(self.clock)
        self.labels = {name: at for name, each in form.labels.items() if (at := self._find(each)) is not None}
        self.lacking = [title for title in form.needs if self._find([title]) is None]
        wanted = [title for rule in form.values for title in rule.title]
        free = {at: title for at, title in enumerate(sheet.header) if title and at not in self.placed}
        self.values = [at for at, title in free.items() if fit(wanted, title) is not None]
        self.placed.update(self.values)
        self._find(form.ignore)
        self.unknown = [title for at, title in free.items() if at not in self.placed]
        self.places = {name for rule in form.values for name in FIELD.findall(rule.of)}
        used = self.places | set.intersection(*(set(rule.where) for rule in form.values))
        needed = [(each, name in self.labels) for name, each in form.labels.items() if name in used]
        needed += [([*form.start], self.start is not None), (form.hours, self.hours is not None)]
        needed += [(wanted, bool(self.values)), (form.heading, self.headed)]
        self.lacking += [patterns[0] for patterns, there in needed if patterns and not there]

    def _find(self, patterns: Iterable[str]) -> int | None:
        """The first column that fits the earliest pattern. Others that fit are known, and not needed."""
        tried = ((at, fit([each], title)) for each in patterns for at, title in enumerate(self.sheet.header))
        found = [(at, seen) for at, seen in tried if seen is not None]
        for at, seen in found:
            self.placed.add(at)
            self.fields = seen | self.fields
        return found[0][0] if found else None

    @property
    def fits(self) -> bool:
        return not self.lacking and not self.unknown

    @property
    def is_near(self) -> bool:
        """Two or three everyday titles, such as DateTime and Price, are no sign of a publisher."""
        known = sum(bool(self.sheet.header[at]) for at in self.placed)
        enough = known > len(self.unknown) and known >= (2 if self.unknown else 4)
        return self.headed and enough and len(self.lacking) <= 1 and all(self.form.start)

    @property
    def turned(self) -> dict[str, str]:
        """If the form nearly fits: each title that it would read as from the second zone to the first."""
        alike = len(self.lacking) <= 1 or bool(set(self.form.needs) - set(self.lacking))
        return {
            title: f"In “{self.form.name}”, which has such titles, it runs to the zone that is named first."
            for rule in (self.form.values if alike else ())
            for title, pattern in product(self.sheet.header, rule.title)
            if len(ends := fit([pattern], title) or {}) == 2 and pattern.format_map(ends) == title
            if FIELD.findall(rule.of) == list(ends)[::-1]
        }

    @property
    def differences(self) -> str:
        sides = {"it lacks": self.lacking, "the form does not know": self.unknown}
        return ", and ".join(
            f"{words} {listed([f'“{title}”' for title in each[:6]])}" for words, each in sides.items() if each
        )

    @property
    def problem(self) -> Problem:
        message = f"It does not fit the form “{self.form.name}”: {self.differences}."
        remedy = "Spell the form's titles as the file does, and list the other columns under ignore."
        return Problem(self.sheet.file, message, remedy, self.sheet.header_row or None)

    @property
    def date_order(self) -> str | None:
        """A spreadsheet that respells the dates may also have reordered them."""
        dates, cells = self.form.dates, self.sheet.column(self.start or 0)
        spelled = re.compile(re.sub("[dmy]", r"\\d", re.escape(dates)))
        if not dates or not any(map(spelled.match, cells[:5])):
            return None
        return "day-first" if dates.index("d") < dates.index("m") else "month-first"

    def layout(self, found: TimeLayout | None) -> TimeLayout:
        """A publisher's workbook may have the titles of its CSV, but each date in a row above its hours."""
        if found and found.start == found.clock == self.start:
            return found
        return TimeLayout(self.start or 0, self.hours, self.end, [], self.form.ending)

    def shape(self, rows: list[int], asked: Sequence[str]) -> TableShape:
        """A column that the form ignores is read only if it is `asked` for, and no other answers to that."""
        header, form = self.sheet.header, self.form
        read = {self.start, self.hours, self.end, *self.labels.values(), *self.values}
        spare = [at for at, title in enumerate(header) if title and at not in read]
        keys = [key for key in map(fold, asked) if not any(key in fold(header[at]) for at in self.values)]
        chosen = [at for at in spare if any(key in fold(header[at]) for key in keys)]
        cells = {name: self.sheet.column(at) for name, at in sorted(self.labels.items(), key=lambda e: e[1])}
        versions = cells.pop("version", [])
        groups = grouped(rows, lambda row: tuple(column[row] for column in cells.values()))
        shape = TableShape({}, {}, [header[self.labels[name]] for name in cells], [])
        shape.unused.extend(header[at] for at in spare if at not in chosen)
        for at in [*self.values, *chosen]:
            shape.add_values(at, header[at])
        for group, own in groups.items():
            labels = dict(zip(cells, group, strict=True))
            if all(fit(each, labels[name]) is not None for name, each in form.only.items() if name in labels):
                label = " · ".join(filter(None, group))
                shape.groups[label] = self._best(own, versions) if versions else own
                for at, title in shape.values.items():
                    shape.meanings[label, title] = self._meaning(header[at], labels)
        if rows and not shape.groups:
            wanted = [f"{header[self.labels[n]]} is {each[0]}" for n, each in form.only.items() if n in cells]
            message = f"The form “{form.name}” reads only rows where {listed(wanted)}, and there is none."
            raise CaseError.at(self.sheet.file, message, "Download those, or give a form of your own.")
        return shape

    def _best(self, rows: list[int], versions: list[str]) -> list[int]:
        """Of the rows for one time, those of the version that the form lists first."""
        cells, times = self.sheet.cells, [at for at in (self.start, self.hours) if at is not None]
        kept = []
        for same in grouped(rows, lambda row: tuple(cells[row][at] for at in times)).values():
            tried = ([r for r in same if fit([each], versions[r]) is not None] for each in self.form.versions)
            kept += next(filter(None, tried), same)
        return sorted(kept)

    def _meaning(self, title: str, labels: Fields) -> Meaning:
        form, file = self.form, self.sheet.file
        title = re.sub(r"\.\d$", "", title)  # as pandas marks a repeated title
        names = {fold(spelling): name for spelling, name in form.names.items()}
        unsaid = {"step", *form.only, *self.places}
        measure = " · ".join([*(cell for name, cell in labels.items() if cell and name not in unsaid), title])

        def filled(template: str, fields: Fields) -> str:
            return FIELD.sub(lambda m: names.get(fold(cell := fields.get(m[1], "")), cell), template)

        for rank, rule in enumerate(form.values):
            fields = self.fields | labels | ((found := fit(rule.title, title)) or {})
            met = all(fit(each, fields.get(name, "")) is not None for name, each in rule.where.items())
            if found is not None and met:
                telling = [self.fields[name] for name in rule.where if rule.add and name in self.fields]
                whole = file.replace(telling[0], "") if telling else file
                of, unit = filled(rule.of, fields), filled(rule.unit, fields)
                return Meaning(measure, of, unit, whole, rule, rank)
        return Meaning(measure, filled(form.values[0].of, self.fields | labels), title, file)


def nearest(forms: Iterable[Form], sheet: Sheet) -> list[Match]:
    """Those that fit come first, in the order given."""
    matches = [Match(form, sheet) for form in forms]
    return sorted(matches, key=lambda match: len(match.lacking) + len(match.unknown))
