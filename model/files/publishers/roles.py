"""Finds the zone or line that each column of a download is about, or why it is left out."""

from __future__ import annotations

import re
from collections.abc import Sequence
from dataclasses import dataclass, field, replace

from model.arrays import Floats
from model.case.case import Case
from model.errors import NordlossError, suggest
from model.files.publishers import titles
from model.files.publishers.forms import ValueRule
from model.files.publishers.options import Choice, Options, SeriesKind
from model.files.publishers.reading.columns import Download, RawSeries
from model.files.publishers.zone_names import Named, Spellings, fold
from model.words import listed

WAITING = "Waits for your choice."

PLAIN = "Plain values"  # the measure of a column that has only a zone for its title
_AMOUNT = re.compile(r"(?i)\d ?[kmg]wh?")  # "above 10 kW" names no unit of the values
_MOST_QUESTIONS = 8  # about single columns


@dataclass(eq=False)
class Role:
    """A column is used unless there is a reason `why_not`."""

    column: RawSeries
    context: str  # the rows above its header
    measure: str  # its title without the zone: what `--column` chooses by
    target: str = ""  # a zone or a line
    way: str = ""  # on a line: forward, backward, or net
    note: str = ""
    why_not: str = ""
    nameless: bool = False  # only `--zone` can say what it belongs to
    factor: float = 1.0  # to MW or €/MWh
    energy: bool = False  # for each step, so to be divided by the step's hours
    named: Named = field(default_factory=Named)
    unsure: str = ""  # why `way` may be the other
    repeats: bool = False  # it is left out because a column in use says the same
    words: Sequence[str] = ()  # where its unit may stand, the nearest first
    rule: ValueRule | None = None  # of the form that declares it

    @property
    def file_name(self) -> str:
        return re.split(r"[/\\]", self.column.file)[-1]

    @property
    def values(self) -> Floats:
        """In MW or €/MWh."""
        column = self.column
        return column.values * self.factor / ((column.end - column.start) / 3600 if self.energy else 1)

    @property
    def place(self) -> tuple[str, str, str]:
        """Columns of one place add up, or else compete."""
        return self.column.file, self.target, self.way

    def leave_out(self, reason: str) -> None:
        self.why_not = self.why_not or reason


def used(roles: list[Role]) -> list[Role]:
    return [role for role in roles if not role.why_not]


def stated_kind(downloads: list[Download]) -> SeriesKind | None:
    """The one quantity that the columns name; failing that, the title rows; failing that, the file's name."""
    for said in (
        [column.holds for download in downloads for column in download.columns if not column.empty],
        [titles.quantity(download.title) for download in downloads],
        [titles.quantity(download.file) for download in downloads],
    ):
        if kinds := set(said) - {None}:
            return kinds.pop() if len(kinds) == 1 else None
    trades = {titles.trade(column.title) for download in downloads for column in download.columns}
    return SeriesKind.FLOWS if trades >= {"import", "export"} else None


def roles_of(case: Case, kind: SeriesKind, downloads: list[Download], options: Options) -> list[Role]:
    spellings = Spellings(case)
    given = _given_zones(case, spellings, downloads, options)
    roles = []
    for download in downloads:
        usual = _zone_of_file(spellings, download)
        for column in download.columns:
            named, meaning = spellings.read(column.title), column.meaning
            measure = spellings.read(meaning.measure).rest if meaning else named.rest
            role = Role(column, download.title, measure or PLAIN, rule=meaning.rule if meaning else None)
            further = [_AMOUNT.sub("", words) for words in (download.notes, role.file_name)]
            role.words = [meaning.unit] if meaning and role.rule else [column.title, role.context, *further]
            if said := given.get(fold(column.title)) or (None if _names_any(named) else given.get("")):
                named, role.note, role.nameless = said, "as asked", True
            elif meaning and meaning.of:
                named = spellings.exactly(meaning.of)
            elif usual and not _names_any(named):
                named, role.note = usual
                if kind.on_lines and titles.trade(column.title):
                    named = spellings.read(f"{named.line or '-'.join(named.zones)} {column.title}")
                    role.measure = named.rest or PLAIN
            elif not meaning and (why := download.turned.get(column.title.rpartition(" · ")[2])):
                named = replace(named, unsure=why)
            role.named, role.unsure = named, named.unsure
            if column.empty:
                role.leave_out("It has no values.")
            else:
                (_on_line if kind.on_lines else _in_zone)(role, named, case, kind)
            roles.append(role)
    return roles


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
    """For a file whose values name no zone."""
    if any(_names_any(spellings.read(c.title)) for c in download.columns if not c.empty):
        return None
    for text, where in (
        (" ".join(column.title for column in download.columns if column.empty), "named by an empty column"),
        (download.title, "named in the title"),
        (download.file.rpartition(".")[0], "named in the file's name"),
    ):
        named = spellings.read(text)
        if named.line or named.directed or len(named.zones) == 1:
            return named, where
    return None


def _in_zone(role: Role, named: Named, case: Case, kind: SeriesKind) -> None:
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
    elif zone not in case.market_zones and kind is not SeriesKind.PRICES:
        role.leave_out(f"{zone} is a neighbour, which has no {kind.words} in the case.")
    else:
        role.target = zone


def _on_line(role: Role, named: Named, case: Case, kind: SeriesKind) -> None:
    if named.line and not named.directed:
        way = re.search("forward|backward", named.rest, re.IGNORECASE)
        # A name such as DK2-SE4 tells a direction, and a name such as Skagerrak does not.
        by_ends = fold(named.line) == fold("".join(case.lines.loc[named.line, ["from", "to"]]))
        role.target, role.way = named.line, way[0].lower() if way else "forward" if by_ends else "net"
        role.measure = role.measure.replace(way[0], "").strip(" :") or PLAIN if way else role.measure
    elif unknown := [zone for zone in named.zones if zone not in case.zones.index]:
        role.leave_out(_outside(unknown))
    elif len(named.zones) == 1:
        role.leave_out("It is about a zone, not a line.")
    elif len(named.zones) != 2:
        _nameless(role, "It names no line of the case.")
    else:
        lines = case.lines[case.lines["from"].isin(named.zones) & case.lines["to"].isin(named.zones)]
        lines = lines.loc[[named.line]] if named.line else lines
        if lines.empty:
            role.leave_out(f"No line joins {listed(list(named.zones))}.")
        elif len(lines) > 1:
            _nameless(role, f"{listed(list(lines.index))} all join these zones.")
        else:
            role.unsure = role.unsure if named.directed else "Its title has no arrow."
            role.target = str(lines.index[0])
            role.way = "forward" if lines["from"].iloc[0] == named.zones[0] else "backward"
    if kind is SeriesKind.EXCHANGES and role.target in case.market_lines:
        role.leave_out("The market sets this line's flow.")


def _nameless(role: Role, reason: str) -> None:
    if re.search(r"\b(sum|total)\b\W*(\W\w+\W)?$", role.column.title, re.IGNORECASE):
        role.leave_out("It is a total.")
    else:
        role.nameless = True
        role.leave_out(reason)


def _outside(zones: list[str]) -> str:
    return f"The case has no zone {' or '.join(zones)}."


def ways_of(case: Case, lines: list[str]) -> dict[str, str]:
    """Each direction as `--zone` takes it, and in words."""
    return {
        f"{line}:{way}": f"{line}, {a} to {b}"
        for line, start, end in case.lines.loc[lines, ["from", "to"]].itertuples()
        for way, a, b in (("forward", start, end), ("backward", end, start))
    }


def zone_choices(roles: list[Role], case: Case, kind: SeriesKind) -> list[Choice]:
    if kind.on_lines:
        answers = ways_of(case, case.fixed_lines if kind is SeriesKind.EXCHANGES else list(case.lines.index))
    else:
        answers = {
            zone: zone for zone in (case.zones.index if kind is SeriesKind.PRICES else case.market_zones)
        }
    noun = "line" if kind.on_lines else "zone"
    nameless = {role.column.title: role for role in roles if role.nameless}
    choices = [
        Choice("zone", f"{noun.capitalize()} of {title}", answers, answer_of(role), column=title)
        for title, role in list(nameless.items())[:_MOST_QUESTIONS]
    ]
    if choices and not any(role.target for role in roles):
        choices[0] = replace(choices[0], question=f"The file does not say which {noun} it is about.")
    return choices


def answer_of(role: Role) -> tuple[str, ...]:
    if role.why_not:
        return ()
    return (f"{role.target}:{role.way.replace('net', 'forward')}" if role.way else role.target,)
