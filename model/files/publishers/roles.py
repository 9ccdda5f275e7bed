"""Decides what each column of a download is to the case, or why it is left out."""

from __future__ import annotations

import re
from collections import defaultdict
from dataclasses import dataclass, replace

import numpy as np

from model.case.case import Case
from model.errors import NordlossError, suggest
from model.files.publishers import titles
from model.files.publishers.columns import Column, Download
from model.files.publishers.options import Choice, Kind, Options
from model.files.publishers.zone_names import Named, Spellings, fold
from model.words import listed

WAITING = "Waits for your choice."

_PLAIN = "Plain values"  # the measure of a column that has only a zone for its title
_MOST_QUESTIONS = 8  # about single columns


@dataclass
class Role:
    """A column is used unless there is a reason `why_not`."""

    column: Column
    context: str  # the rest of its file's words, where a unit may stand
    measure: str  # its title without the zone: what `--column` chooses by
    target: str = ""  # a zone or a line
    way: str = ""  # on a line: forward, backward, or net
    note: str = ""
    why_not: str = ""
    nameless: bool = False  # only `--zone` can say what it belongs to
    factor: float = 1.0  # to MW or €/MWh
    energy: bool = False  # for each step, so to be divided by the step's hours

    def leave_out(self, reason: str) -> None:
        self.why_not = self.why_not or reason


def used(roles: list[Role]) -> list[Role]:
    return [role for role in roles if not role.why_not]


def stated_kind(downloads: list[Download]) -> Kind | None:
    """The one quantity that the columns name; failing that, the title rows; failing that, the file's name."""
    for words in (
        [column.title for download in downloads for column in download.columns],
        [download.title for download in downloads],
        [download.file for download in downloads],
    ):
        if kinds := set(map(titles.quantity, words)) - {None}:
            return kinds.pop() if len(kinds) == 1 else None
    return None


def assign(
    case: Case, kind: Kind, downloads: list[Download], options: Options
) -> tuple[list[Role], list[Choice]]:
    spellings = Spellings(case)
    given = _given_zones(case, spellings, downloads, options)
    roles = []
    for download in downloads:
        usual = _zone_of_file(spellings, download)
        for column in download.columns:
            named = spellings.read(column.title)
            role = Role(column, download.title, named.rest or _PLAIN)
            if said := given.get(fold(column.title)) or (None if _names_any(named) else given.get("")):
                named, role.note, role.nameless = said, "as asked", True
            elif usual and not _names_any(named):
                named, role.note = usual
            if np.isnan(column.values).all():
                role.leave_out("It has no values.")
            else:
                (_on_line if kind.on_lines else _in_zone)(role, named, case, kind)
            roles.append(role)
    choices = _choose_measures(roles, kind, options)
    choices += _drop_twins(roles)
    return roles, [*_zone_choices(roles, case, kind), *choices]


def _names_any(named: Named) -> bool:
    return bool(named.zones or named.line)


def _given_zones(
    case: Case, spellings: Spellings, downloads: list[Download], options: Options
) -> dict[str, Named]:
    known = [column.title for download in downloads for column in download.columns]
    given = {}
    for text in options.zones:
        title, _, target = text.rpartition("=")
        named = spellings.read(target)
        if not _names_any(named) or not set(named.zones) <= set(case.zones.index):
            remedy = suggest(target, [*case.zones.index, *case.lines.index])
            raise NordlossError(f"{case.name} has no zone or line “{target}”. {remedy}")
        if title and fold(title) not in map(fold, known):
            raise NordlossError(f"There is no column “{title}”. {suggest(title, known)}")
        given[fold(title)] = named
    return given


def _zone_of_file(spellings: Spellings, download: Download) -> tuple[Named, str] | None:
    """For a file whose values name no zone. ENTSO-E's prices have it as the title of an empty column."""
    empty = [column.title for column in download.columns if np.isnan(column.values).all()]
    if any(_names_any(spellings.read(c.title)) for c in download.columns if c.title not in empty):
        return None
    for text, where in (
        (" ".join(empty), "named by an empty column"),
        (download.title, "named in the title"),
        (download.file.rpartition(".")[0], "named in the file's name"),
    ):
        named = spellings.read(text)
        if named.line or named.directed or len(named.zones) == 1:
            return named, where
    return None


def _in_zone(role: Role, named: Named, case: Case, kind: Kind) -> None:
    if named.line or len(named.zones) > 1:
        role.leave_out("It is about a line, not a zone.")
    elif not named.zones:
        _nameless(role, "It names no zone of the case.")
    elif (zone := named.zones[0]) not in case.zones.index:
        parts = [name for name in case.zones.index if re.fullmatch(rf"{re.escape(zone)}\W?\d+", name)]
        if zone == "SYS":
            role.leave_out("The system price belongs to no zone.")
        else:
            role.leave_out(f"It is the total of {listed(parts)}." if parts else _outside([zone]))
    elif zone not in case.market_zones and kind is not Kind.PRICES:
        role.leave_out(f"{zone} is a neighbour, which has no {kind.words} in the case.")
    else:
        role.target = zone


def _on_line(role: Role, named: Named, case: Case, kind: Kind) -> None:
    if named.line:
        way = re.search("forward|backward", named.rest, re.IGNORECASE)
        # A name such as DK2-SE4 tells a direction, and a name such as Skagerrak does not.
        by_ends = fold(named.line) == fold("".join(case.lines.loc[named.line, ["from", "to"]]))
        role.target, role.way = named.line, way[0].lower() if way else "forward" if by_ends else "net"
        role.measure = role.measure.replace(way[0], "").strip(" :") or _PLAIN if way else role.measure
    elif unknown := [zone for zone in named.zones if zone not in case.zones.index]:
        role.leave_out(_outside(unknown))
    elif len(named.zones) == 1:
        role.leave_out("It is about a zone, not a line.")
    elif len(named.zones) != 2:
        _nameless(role, "It names no line of the case.")
    else:
        lines = case.lines[case.lines["from"].isin(named.zones) & case.lines["to"].isin(named.zones)]
        if lines.empty:
            role.leave_out(f"No line joins {listed(list(named.zones))}.")
        elif len(lines) > 1:
            _nameless(role, f"{listed(list(lines.index))} all join these zones.")
        elif not named.directed:
            _nameless(role, "It does not say which way.")
        else:
            role.target = str(lines.index[0])
            role.way = "forward" if lines["from"].iloc[0] == named.zones[0] else "backward"
    if kind is Kind.EXCHANGES and role.target in case.market_lines:
        role.leave_out("The market sets this line's flow.")


def _nameless(role: Role, reason: str) -> None:
    if re.search(r"\b(sum|total)\b\W*(\W\w+\W)?$", role.column.title, re.IGNORECASE):
        role.leave_out("It is a total.")
    else:
        role.nameless = True
        role.leave_out(reason)


def _outside(zones: list[str]) -> str:
    return f"The case has no zone {' or '.join(zones)}."


def _choose_measures(roles: list[Role], kind: Kind, options: Options) -> list[Choice]:
    """Leave out what measures something else, and ask where several measures remain."""
    candidates = [role for role in roles if not role.why_not or role.nameless]
    measures = list(dict.fromkeys(role.measure for role in candidates))
    said = {measure: titles.quantity(measure) for measure in {role.measure for role in candidates}}
    fitting = [m for m in said if titles.fits(kind, said[m])] or [m for m in said if not said[m]]
    if kind is Kind.PRICES:
        fitting = [m for m in fitting if titles.currency(m) == "EUR"] or fitting
    chosen = [_measure(text, measures) for text in options.columns]
    if kind is Kind.PRICES and len(chosen) > 1:
        raise NordlossError("Prices cannot be added up. Choose one column.")
    for role in candidates:
        if role.measure not in (chosen or fitting):
            role.why_not, role.nameless = _why_not(role.measure, kind, bool(chosen)), False

    rivals = defaultdict(set)
    for role in used(roles):
        rivals[role.column.file, role.target, role.way].add(role.measure)
    contested = [m for m in measures if any(m in each and len(each) > 1 for each in rivals.values())]
    many = kind in (Kind.WIND, Kind.SOLAR)
    question = ""
    if contested and not chosen and not (many and titles.are_parts(contested)):
        question = f"More than one column could be the {kind.words}."
        for role in used(roles):
            role.leave_out(WAITING)
    if not contested and not chosen and (len(measures) < 2 or len(fitting) > 1):
        return []
    stated = [m for m in measures if titles.fits(kind, said[m])]
    shown = [m for m in measures if m in chosen or m in (stated or fitting)] or measures
    if len(shown) < 2 and not chosen and fitting:
        return []
    taken = () if question else tuple(m for m in shown if m in (chosen or fitting))
    label = "Columns to add up" if many else "Column"
    return [Choice("column", label, {m: m for m in shown}, taken, question, many)]


def _why_not(measure: str, kind: Kind, by_choice: bool) -> str:
    said = titles.quantity(measure)
    if by_choice:
        return "Another column was chosen."
    if titles.fits(kind, said):
        return "The file has the same in euros."
    return f"It holds {said.words.removeprefix('observed ')}." if said else f"It is not {kind.words}."


def _measure(text: str, measures: list[str]) -> str:
    """By its whole title, or by any part that tells it from the others."""
    key = fold(text)
    found = (
        [m for m in measures if fold(m) == key]
        or [m for m in measures if key in fold(m)]
        or [m for m in measures if fold(m) in key]
    )
    if len(found) > 1:
        raise NordlossError(
            f"“{text}” fits more than one column: {'; '.join(found)}. Give more of its title."
        )
    if not found:
        raise NordlossError(f"There is no column “{text}” to choose. {suggest(text, measures)}")
    return found[0]


def _drop_twins(roles: list[Role]) -> list[Choice]:
    """Nord Pool lists NO3 twice, as Molde and as Tr.heim. If such columns differ, a person must choose."""
    groups = defaultdict(list)
    for role in sorted(used(roles), key=lambda role: not role.nameless):
        groups[role.column.file, role.target, role.way, role.measure].append(role)
    choices = []
    for first, *twins in groups.values():
        for twin in twins:
            if _same(first.column, twin.column):
                twin.leave_out(f"It is the same as {first.column.title}.")
            elif first.nameless and not twin.nameless:
                twin.leave_out(f"{first.column.title} was chosen for {first.target}.")
        if rivals := used(twins):
            answers = {f"{r.column.title}={_answer(r)[0]}": r.column.title for r in (first, *rivals)}
            question = f"Columns for {first.target} differ."
            choices.append(Choice("zone", f"Column for {first.target}", answers, (), question))
            for role in (first, *rivals):
                role.leave_out(WAITING)
    return choices


def _same(one: Column, other: Column) -> bool:
    return np.array_equal(one.start, other.start) and np.array_equal(one.values, other.values, equal_nan=True)


def _zone_choices(roles: list[Role], case: Case, kind: Kind) -> list[Choice]:
    if kind.on_lines:
        lines = case.lines.loc[case.fixed_lines] if kind is Kind.EXCHANGES else case.lines
        answers = {
            f"{line}:{way}": f"{line}, {a} to {b}"
            for line, start, end in zip(lines.index, lines["from"], lines["to"], strict=True)
            for way, a, b in (("forward", start, end), ("backward", end, start))
        }
    else:
        answers = {zone: zone for zone in (case.zones.index if kind is Kind.PRICES else case.market_zones)}
    noun = "line" if kind.on_lines else "zone"
    nameless = {role.column.title: role for role in roles if role.nameless}
    choices = [
        Choice("zone", f"{noun.capitalize()} of {title}", answers, _answer(role), column=title)
        for title, role in list(nameless.items())[:_MOST_QUESTIONS]
    ]
    if choices and not any(role.target for role in roles):
        choices[0] = replace(choices[0], question=f"The file does not say which {noun} it is about.")
    return choices


def _answer(role: Role) -> tuple[str, ...]:
    if role.why_not:
        return ()
    return (f"{role.target}:{role.way.replace('net', 'forward')}" if role.way else role.target,)
