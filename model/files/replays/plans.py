"""The replay that a set of downloads would make, in words, before anything is saved."""

from __future__ import annotations

from collections import defaultdict
from collections.abc import Iterator, Sequence
from dataclasses import dataclass, field, replace

import numpy as np
import pandas as pd

from model.case.case import Case
from model.case.replay import left_out, replay_of
from model.errors import CaseError, NordlossError, Problem, suggest
from model.files.groups import grouped
from model.files.publishers import plans, units, values
from model.files.publishers.downloads import Source
from model.files.publishers.options import Options, SeriesKind
from model.files.publishers.reading.columns import Download
from model.files.publishers.resampling import TimeSpan, local
from model.files.publishers.roles import PLAIN, WAITING, Role, roles_of, used
from model.files.publishers.zone_names import Spellings, fold
from model.files.replays import fit, sorting
from model.files.sheets import limits
from model.words import count, listed

_NOUNS = {SeriesKind.PRICES: "prices", SeriesKind.FLOWS: "flows", SeriesKind.CAPACITIES: "capacities"}
_STEPS = (900, 1800, 3600)
_MOST_NAMED = 6


@dataclass(eq=False)
class Part:
    """A file's columns of one kind."""

    kind: SeriesKind | None
    download: Download
    roles: list[Role]

    @property
    def use(self) -> str:
        roles = [role for role in self.roles if role.why_not in ("", WAITING)]
        names = sorted({role.target for role in roles})
        return f"{_NOUNS[self.kind].capitalize()} of {listed(names)}." if self.kind and names else "Not used."

    @property
    def left_out(self) -> list[str]:
        """The columns that are not used, by reason. One that only repeats or checks another is no loss."""
        lost = [role for role in self.roles if role.why_not not in ("", WAITING) and not role.repeats]
        reasons = grouped(lost, lambda role: role.why_not)
        if len(reasons) == 1 and lost == self.roles:
            return list(reasons)
        return [f"{_some([role.column.title for role in own])}: {why}" for why, own in reasons.items()]


@dataclass
class ReplayPlan(plans.Plan):
    """`case` is the grid. `facts` are about the whole, and each part has its file's."""

    parts: list[Part] = field(default_factory=list)
    warnings: list[str] = field(default_factory=list)

    @property
    def unused(self) -> list[Part]:
        return [part for part in self.parts if not any(role.why_not in ("", WAITING) for role in part.roles)]


def _some(names: Sequence[str]) -> str:
    more = len(names) - _MOST_NAMED
    return f"{', '.join(names[:_MOST_NAMED])} and {more:,} more" if more > 1 else listed(names)


def _read(found: plans.Plan, files: Sequence[Source], options: Options) -> list[Download]:
    """By name, so that their order is of no account. `--timezone` is for files that name none."""
    ordered = sorted(files, key=lambda file: file.name)
    options = replace(options, timezone="", unnamed_timezone=options.timezone)
    return plans.read_all(found, ordered, options)


def is_for_replay(grid: Case, files: Sequence[Source], options: Options) -> bool:
    """Prices and flows together are no single series."""
    kinds = {kind for kind, _ in sorting.by_kind(grid, _read(plans.Plan(grid), files, options))}
    return kinds >= {SeriesKind.PRICES, SeriesKind.FLOWS}


def plan_replay(grid: Case, files: Sequence[Source], options: Options, name: str = "replay") -> ReplayPlan:
    found = ReplayPlan(grid)
    downloads = _read(found, files, options)
    _check_titles(downloads, options)
    for kind, download in sorting.by_kind(grid, downloads):
        found.parts.append(Part(kind, download, _roles(grid, kind, download, options)))
    with found.collecting():
        if not found.questions and not found.problems:
            _understand(found, options)
        if not found.questions and not found.problems:
            _build(found, _period(found, strictly=True), name)
    found.roles = [role for part in found.parts for role in part.roles]
    plans.conclude(found, options)
    return found


def _check_titles(downloads: list[Download], options: Options) -> None:
    known = [column.title for download in downloads for column in download.columns]
    for text in filter(None, [*options.columns, *(zone.rpartition("=")[0] for zone in options.zones)]):
        if known and not any(_mentions(title, text) for title in known):
            raise NordlossError(f"There is no column “{text}”. {suggest(text, known)}")


def _mentions(title: str, text: str) -> bool:
    """`--column` leaves out the zone, wherever in the title that stands."""
    return text == PLAIN or all(fold(word) in fold(title) for word in text.split())


def _own(grid: Case, kind: SeriesKind, download: Download, options: Options) -> Options:
    """The options that are about this file."""
    titles = [column.title for column in download.columns]

    def is_about(text: str) -> bool:
        title, _, target = text.rpartition("=")
        if title:
            return fold(title) in map(fold, titles)
        named = Spellings(grid).read(target)
        return kind.on_lines == bool(named.line or named.directed)

    columns = tuple(text for text in options.columns if any(_mentions(title, text) for title in titles))
    return replace(options, columns=columns[:1], zones=tuple(filter(is_about, options.zones)))


def _roles(grid: Case, kind: SeriesKind | None, download: Download, options: Options) -> list[Role]:
    if kind in sorting.KINDS and kind:
        return roles_of(grid, kind, [download], _own(grid, kind, download, options))
    why = f"A replay needs no {kind.words}." if kind else "Nothing says that it holds prices or flows."
    return [Role(column, "", "", why_not=why) for column in download.columns]


def _of(found: ReplayPlan, kind: SeriesKind) -> list[Role]:
    return [role for part in found.parts if part.kind is kind for role in part.roles]


def _understand(found: ReplayPlan, options: Options) -> None:
    period, zone = _period(found, strictly=False), found.case.timezone
    for kind in sorting.KINDS:
        for role in _of(found, kind):
            if not (own := plans.period_of([role])).overlap(period):
                reason = f"It is from {own.dates(zone)}, and another period's {_NOUNS[kind]} never count."
                role.why_not, role.nameless = reason, False
        if not options.columns:
            sorting.prefer(_of(found, kind), kind)
    foreign = list(filter(units.is_foreign, used(_of(found, SeriesKind.PRICES))))
    for part in found.parts:
        if part.kind in sorting.KINDS and part.kind:
            own_options = _own(found.case, part.kind, part.download, options)
            if foreign and not any(role in foreign for role in part.roles):
                own_options = replace(own_options, rate=None)
            with found.collecting():
                if unit := plans.understand(found, part.kind, part.roles, own_options):
                    part.download = replace(part.download, facts=part.download.facts | {"Unit": unit})
    # One menu for all files would also change those that name their unit or currency.
    found.choices = [c for c in found.choices if c.open or c.option not in ("unit", "rate") or c.question]
    if len(rates := {each.label for each in found.choices if each.option == "rate"}) > 1:
        message = f"The prices are in {len(rates)} foreign currencies, and one rate cannot serve them all."
        found.problems.append(Problem(_files(found), message, "Download them in euros."))


def _files(found: ReplayPlan, in_use: bool = False) -> str:
    names = [part.download.file for part in found.parts if used(part.roles) or not in_use]
    return _some(list(dict.fromkeys(names)))


def _period(found: ReplayPlan, strictly: bool) -> TimeSpan:
    """What the prices and flows share, in the longer of their steps. At first, unplaced columns count too."""
    grid, periods = found.case, []
    for kind, inside in ((SeriesKind.PRICES, grid.market_zones), (SeriesKind.FLOWS, grid.market_lines)):
        roles = [role for role in _of(found, kind) if not role.why_not or (role.nameless and not strictly)]
        if not (roles := [role for role in roles if role.target in inside or role.why_not]):
            message = f"No column holds {_NOUNS[kind]} for {grid.name}, and a replay needs prices and flows."
            remedy = f"Add a download of day-ahead {_NOUNS[kind]}, or choose a case with the files' zones."
            raise CaseError.at(_files(found), message, remedy)
        periods.append(plans.period_of(roles))
    prices, flows = periods
    step = next(step for step in _STEPS if step >= max(prices.step, flows.step))
    start, end = -(-max(prices.start, flows.start) // step) * step, min(prices.end, flows.end) // step * step
    if end <= start:
        message = f"The prices are from {prices.dates(grid.timezone)}, and the flows from "
        message += f"{flows.dates(grid.timezone)}."
        raise CaseError.at(_files(found), message, "Download both for one period.")
    limits.require(_files(found), (end - start) // step, limits.MAX_STEPS, "steps", "Give a shorter period.")
    return TimeSpan(start, end, step)


def _tables(found: ReplayPlan, period: TimeSpan) -> dict[str, pd.DataFrame]:
    columns: dict[str, dict[str, object]] = defaultdict(dict)
    for kind in sorting.KINDS:
        # Where files overlap, the one with the shorter steps counts.
        if roles := sorted(used(_of(found, kind)), key=lambda role: plans.period_of([role]).step):
            gathered = values.gather(roles, kind, period.starts, period.step, found.findings)
            for (series, name), each in gathered.series.items():
                columns[series][name] = gathered.by_step(each)
            if gathered.clashes:
                found.warnings.append(
                    f"Files that overlap differ in {gathered.clashes:,} of their {_NOUNS[kind]}. "
                    "The one with the shorter steps is used, or else the first by name."
                )
    names = ("observed_prices", "observed_flows", "forward", "backward")
    return {name: pd.DataFrame(columns[name], index=local(period.starts, "UTC")) for name in names}


def _build(found: ReplayPlan, period: TimeSpan, name: str) -> None:
    tables = _tables(found, period)
    credit = f"{found.case.credit} Replayed from {_files(found, in_use=True)}.".strip()
    try:
        case = replay_of(found.case, *tables.values(), name=name, credit=credit)
    except NordlossError as error:
        raise CaseError.at(_files(found, in_use=True), str(error), "") from error
    found.facts += summary(case)
    found.facts.insert(2, ("Limits", _limits(case, tables["forward"], tables["backward"])))
    checked, warnings = fit.remarks(case)
    found.findings.checked += [checked] * bool(checked)
    found.warnings += [*_about_flows(used(_of(found, SeriesKind.FLOWS)), case), *warnings]
    notes = [*found.warnings, *["Doubtful values were accepted."] * bool(found.findings.doubts)]
    found.result = replace(case, description=" ".join([case.description, *notes]))


def _about_flows(roles: list[Role], case: Case) -> Iterator[str]:
    on = {line: [role for role in roles if role.target == line] for line in case.lines.index}
    if later := sorted(line for line in on if any(map(sorting.is_after_the_auction, on[line]))):
        yield f"The flows on {_some(later)} seem to be measured or total, and not the day-ahead market's."
    halves = [line for line in on if {role.way for role in on[line]} in ({"forward"}, {"backward"})]
    if lone := [line for line in halves if all(r.named.firm and np.nanmin(r.values) == 0 for r in on[line])]:
        yield f"Only one direction is given for {_some(lone)}, and is taken as the whole flow."


def _limits(case: Case, forward: pd.DataFrame, backward: pd.DataFrame) -> str:
    given = [table.reindex(case.times).dropna(axis=1, how="all") for table in (forward, backward)]
    lines = [line for line in case.market_lines if any(line in table for table in given)]
    monthly = "each month's highest flows stand in"
    if not lines:
        return f"No capacities of this period are given, so {monthly}."
    share = f"{len(lines)} of {count(len(case.market_lines), 'line')}"
    return f"Capacities are given for {share}. Where there is none, {monthly}."


def summary(replay: Case) -> list[tuple[str, str]]:
    """What any replay holds and lacks."""
    period = TimeSpan.of(replay)
    size = f"{count(len(replay.market_zones), 'zone')} and {count(len(replay.market_lines), 'line')}"
    abroad = f", with {count(len(replay.fixed_lines), 'line')} to neighbours" if replay.fixed_lines else ""
    return [
        ("Period", f"{period.dates(replay.timezone)}, in {period.size()}."),
        ("Replayed", f"{size}{abroad}."),
        ("Left out", "\n".join(left_out(replay)) or "Nothing."),
    ]
