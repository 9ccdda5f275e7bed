"""What downloads would do to a case, in words, before anything is saved."""

from __future__ import annotations

from collections.abc import Iterator, Sequence
from contextlib import contextmanager
from dataclasses import dataclass, field, replace

import numpy as np
import pandas as pd

from model.arrays import Floats
from model.case.case import Case
from model.errors import CaseError, Problem
from model.files.cases.checks import problems_in
from model.files.publishers import borders, doubts, measures, units, values
from model.files.publishers.alignment import Alignment, align, period_choices
from model.files.publishers.downloads import Source
from model.files.publishers.forms import Form, read_form
from model.files.publishers.options import ANSWERS, Choice, Options, SeriesKind, choice
from model.files.publishers.reading.columns import Download
from model.files.publishers.resampling import TimeSpan, longest_gap
from model.files.publishers.roles import WAITING, Role, roles_of, stated_kind, used, zone_choices
from model.words import count, listed

_ASKS = {"date_order": ("dates", "Dates"), "decimal": ("decimal", "Numbers")}
_FILLED = {
    "interpolate": "filled by a straight line across each gap",
    "keep": "left as the case has them",
    "zero": "filled with zero",
}


@dataclass
class Plan:
    """As far as the files could be understood. `result` is there once nothing is open or wrong."""

    case: Case  # on the steps that the result will have
    kind: SeriesKind | None = None
    facts: list[tuple[str, str]] = field(default_factory=list)
    roles: list[Role] = field(default_factory=list)
    choices: list[Choice] = field(default_factory=list)
    problems: list[Problem] = field(default_factory=list)
    series: dict[values.Key, Floats] = field(default_factory=dict)  # before any gap is filled
    findings: borders.Findings = field(default_factory=borders.Findings)
    result: Case | None = None

    @property
    def questions(self) -> list[Choice]:
        return [each for each in self.choices if each.open]

    @contextmanager
    def collecting(self) -> Iterator[None]:
        """Take over the problems of a step that gives up. One that a hint would settle becomes a choice."""
        try:
            yield
        except CaseError as error:
            for each in error.problems:
                if ask := next((ask for hint, ask in _ASKS.items() if f"set {hint} to" in each.remedy), None):
                    self.choices.append(choice(*ask, "", f"{each.file}, row {each.row}: {each.message}"))
                    return
            self.problems += error.problems

    def preview(self) -> pd.DataFrame:
        """The new series by local time."""
        ways = ("forward", "backward")
        columns = {
            f"{name}, {way}" if way in ways else name: each for (way, name), each in self.series.items()
        }
        frame = pd.DataFrame(columns, index=self.case.local_times)
        return frame.loc[frame.first_valid_index() : frame.last_valid_index()] if columns else frame[:0]

    def use_of(self, role: Role) -> str:
        """What becomes of a column, in a few words."""
        if role.why_not or self.kind is None:
            return WAITING if role.why_not == WAITING else f"Left out. {role.why_not}"
        words = f"{self.kind.words.capitalize()} of {role.target}"
        if role.way:
            ends = list(self.case.lines.loc[role.target, ["from", "to"]])
            start, end = ends[::-1] if role.way == "backward" else ends
            both = role.way == "net" and self.kind is SeriesKind.CAPACITIES
            words = f"{role.target}, both ways" if both else f"{role.target}, from {start} to {end}"
        others = [other for other in used(self.roles) if other.target == role.target]
        notes = [role.note, "added up" if sum(other.place == role.place for other in others) > 1 else ""]
        if role.way and self.kind is not SeriesKind.CAPACITIES and len({other.way for other in others}) == 1:
            notes.append("taken as the net flow")
        return f"{words} ({note})" if (note := "; ".join(filter(None, notes))) else words


def plan(case: Case, files: Sequence[Source], options: Options) -> Plan:
    """Read `files` as one kind of series for `case`."""
    found = Plan(case)
    downloads = read_all(found, files, options)
    _describe(found, downloads)
    if not found.questions and not found.problems:
        with found.collecting():
            _place(found, downloads, options)
    conclude(found, options)
    return found


def read_all(found: Plan, files: Sequence[Source], options: Options) -> list[Download]:
    downloads: list[Download] = []
    own: list[Form] = []
    for file in sorted(files, key=lambda file: not file.is_form):
        with found.collecting():
            if file.is_form:
                own.append(read_form(file.name, file.content))
            elif len(own) == sum(each.is_form for each in files):
                downloads += file.read(options, found.case.timezone, own)
    for form in own if not found.problems and not found.choices else ():
        tried = [match for download in downloads for match in download.matches if match.form == form]
        if not any(match.fits for match in tried):
            alone = Problem(files[0].name, "This is a form.", "Give its download along with it.")
            found.problems.append(tried[0].problem if tried else alone)
    found.choices += [each for download in downloads for each in download.choices]
    return downloads


def conclude(found: Plan, options: Options) -> None:
    """Say what was checked, ask about what is doubted, put each question once, and check the result."""
    if found.findings.checked:
        found.facts.append(("Checked", "\n".join(dict.fromkeys(found.findings.checked))))
    if doubted := doubts.in_words(found.findings.doubts):
        found.facts += [("Accepted", doubted)] if options.doubts else []
        found.choices.append(choice("doubts", "Doubtful values", options.doubts, doubted))
    once: dict[tuple[str, ...], Choice] = {}
    for each in found.choices:
        key = each.option, each.label, *(each.answers if each.option == "column" else ())
        once[key] = each if key not in once or (each.open and not once[key].open) else once[key]
    found.choices = list(once.values())
    found.problems += problems_in(found.result) if found.result else []
    if found.questions or found.problems:
        found.result = None


def understand(found: Plan, kind: SeriesKind, roles: list[Role], options: Options) -> str:
    """Choose among the columns, check them, and say in words what their unit is."""
    case = found.case
    measures.join_twins(roles)
    wanted = measures.picked(roles, kind, options)
    if kind.on_lines:
        borders.settle_directions(roles, found.findings, wanted, kind is not SeriesKind.CAPACITIES)
    if kind in (SeriesKind.FLOWS, SeriesKind.EXCHANGES):
        borders.check_totals(roles, found.findings)
    choices = measures.choose(roles, kind, wanted) + borders.direction_choices(roles, case)
    choices += measures.twin_choices(roles)
    found.choices += [*zone_choices(roles, case, kind), *choices]
    if not (roles := used(roles)):
        return ""
    words, choices = units.convert(roles, kind, options)
    found.choices += choices + doubts.spring_choices(roles, case.timezone, options)
    if not any(each.open for each in choices):
        found.choices += doubts.sign_choices(roles, kind, options)
        found.findings.doubts += doubts.about_values(case, roles, kind, options)
    return words


def period_of(roles: list[Role]) -> TimeSpan:
    columns = [role.column for role in roles]
    return TimeSpan(
        min(int(column.start[0]) for column in columns),
        max(int(column.end[-1]) for column in columns),
        min(int((column.end - column.start).min()) for column in columns),
    )


def _describe(found: Plan, downloads: list[Download]) -> None:
    for label in dict.fromkeys(label for download in downloads for label in download.facts):
        said = {download.file: download.facts[label] for download in downloads if label in download.facts}
        alike = len(said) == len(downloads) and len(set(said.values())) == 1
        lines = [*said.values()][:1] if alike else [f"{file}: {text}" for file, text in said.items()]
        found.facts.append((label, "\n".join(lines)))


def _place(found: Plan, downloads: list[Download], options: Options) -> None:
    case, first = found.case, downloads[0].file
    columns = [column for download in downloads for column in download.columns]
    if not options.columns and all(column.meaning and not column.meaning.rule for column in columns):
        message = f"No rule of the form fits its rows, such as those of “{columns[0].title}”."
        raise CaseError.at(first, message, "Spell the rule's where as the file does, or choose a column.")
    kind = found.kind = SeriesKind(options.kind) if options.kind else stated_kind(downloads)
    question = "The file does not say which series it is for."
    found.choices.insert(0, choice("as", "Use as", kind or "", question))
    if kind is None:
        found.roles = [Role(c, "", "", why_not=WAITING) for c in columns]
        return
    if not case.kind.has_plants and kind in (SeriesKind.LOAD, SeriesKind.WIND, SeriesKind.SOLAR):
        reason = f"It starts from prices and flows, and has no use for {kind.words}."
        remedy = "Choose another kind of series, or a case that has plants."
        raise CaseError.at(first, f"{case.name} is a replay. {reason}", remedy)
    found.roles = roles_of(case, kind, downloads, options)
    if unit := understand(found, kind, found.roles, options):
        found.facts.append(("Unit", unit))
    roles = used(found.roles)
    if not roles and not found.questions:
        meant = [role for role in found.roles if role.column.holds is kind] or found.roles
        reasons = list(dict.fromkeys(role.why_not for role in meant))[:3]
        message = f"No column holds {kind.words} for {case.name}. {' '.join(reasons)}"
        raise CaseError.at(first, message, "Choose another kind of series, column or case.")
    file = period_of(roles or found.roles)
    found.choices += period_choices(case, file, options)
    if not found.questions:
        _take(found, kind, align(case, file, options, first), options)


def _take(found: Plan, kind: SeriesKind, alignment: Alignment, options: Options) -> None:
    roles = used(found.roles)
    found.case, period = alignment.case, TimeSpan.of(alignment.case)
    lengths = np.concatenate([role.column.end - role.column.start for role in roles])
    shorter, longer = lengths.min() < period.step, lengths.max() > period.step
    resampled = [
        f"Shorter steps are averaged over each {period.step_name}." if shorter else "",
        f"A longer step's value holds for each {period.step_name} in it." if longer else "",
        "" if alignment.words else _outside(roles, period),
    ]
    if words := " ".join(filter(None, [alignment.words, *resampled])):
        found.facts.append(("In the case", words))
    gathered = values.gather(roles, kind, alignment.at, period.step, found.findings)
    found.series = {key: gathered.by_step(series) for key, series in gathered.series.items()}
    if not found.series:
        message = f"No value lies in the period of {found.case.name}."
        raise CaseError.at(roles[0].column.file, message, "Download the case's period, or move the case.")
    for role in roles:
        if role.target not in {name for _, name in found.series}:
            role.leave_out("It has no values in the case's period.")
    if kind in (SeriesKind.FLOWS, SeriesKind.EXCHANGES):
        found.findings.doubts += doubts.about_halves(roles)
    if gathered.clashes:
        words = f"The files differ in {count(gathered.clashes, 'value')}. The first is used."
        found.facts.append(("Overlap", words))
    _finish(found, kind, alignment, gathered, options)


def _outside(roles: list[Role], period: TimeSpan) -> str:
    rows = {
        (column.file, row)
        for column in (role.column for role in roles)
        for row in column.rows[(column.end <= period.start) | (column.start >= period.end)].tolist()
    }
    return f"Not used: {count(len(rows), 'row')} outside the case's period." if rows else ""


def _filled(
    found: Plan, kind: SeriesKind, alignment: Alignment, gathered: values.Values, how: str
) -> dict[values.Key, Floats]:
    """Gaps are filled at the files' own step, and part by part, so that whatever was measured counts."""
    step = TimeSpan.of(found.case).step
    parts = values.gather(used(found.roles), kind, alignment.at, step, borders.Findings(), how)
    series = {}
    for key, measured in gathered.series.items():
        if parts.pieces == gathered.pieces:
            measured = np.where(np.isnan(measured), parts.series[key], measured)
        own = np.repeat(values.present(found.case, key), gathered.pieces)
        series[key] = gathered.by_step(values.filled(measured, how, own))
    return series


def _finish(
    found: Plan, kind: SeriesKind, alignment: Alignment, gathered: values.Values, options: Options
) -> None:
    case, gaps = found.case, [np.isnan(series) for series in found.series.values()]
    missing, how = sum(int(gap.sum()) for gap in gaps), options.fill or ("keep" if kind.observed else "")
    size = f"{missing:,} of {sum(map(len, gaps)):,} values"
    if missing:
        longest = count(max(map(longest_gap, gaps)), TimeSpan.of(case).step_name)
        fate = "left blank, or as observed before" if kind.observed and how == "keep" else _FILLED.get(how)
        words = f"{size}{f', {fate}' if fate else ''}. The longest gap is {longest}."
        shares = np.concatenate([gathered.by_step(np.isnan(each)) for each in gathered.series.values()])
        if partly := int(((shares > 0) & (shares < 1)).sum()):
            words += f" Of these, {partly:,} lack only a part, which is filled before the mean is taken."
        found.facts.append(("Missing", words))
        answers = ANSWERS["fill"] | ({"keep": "Leave them blank"} if kind.observed else {})
        found.choices.append(Choice("fill", "Gaps", answers, (how,) if how else (), f"{size} are missing."))
    else:
        found.facts.append(("Missing", f"Nothing: all {TimeSpan.of(case).size()} have a value."))
    if found.questions:
        return
    series = _filled(found, kind, alignment, gathered, how) if missing else found.series
    first, *more = dict.fromkeys(role.column.file for role in used(found.roles))
    files = listed([first, *more]) if len(more) < 3 else f"{first} and {len(more)} more files"
    names = listed(list(dict.fromkeys(name for _, name in series)))
    filling = f", with {size} {_FILLED[how]}" if missing and (options.fill or not kind.observed) else ""
    note = f"{kind.words.capitalize()} of {names}: from {files}{filling}."
    note += " Doubtful values were accepted." * bool(found.findings.doubts)
    notes = [alignment.words, note] if alignment.moved else [f"{note} {alignment.words}".strip()]
    found.result = replace(
        values.put(case, series),
        description="\n".join([case.description, *notes]).strip(),
        credit=f"{case.credit} With {kind.words} from {files}.".strip(),
    )
