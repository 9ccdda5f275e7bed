"""Tells which columns of a set of downloads hold prices, flows or capacities, and which of two to trust."""

from __future__ import annotations

import re
from collections import defaultdict
from dataclasses import replace

import numpy as np

from model.case.case import Case
from model.files.groups import grouped
from model.files.publishers import titles
from model.files.publishers.borders import ROUNDING_MW, beside
from model.files.publishers.options import SeriesKind
from model.files.publishers.plans import period_of
from model.files.publishers.reading.columns import Download, RawSeries
from model.files.publishers.roles import Role, used
from model.files.publishers.units import is_foreign
from model.files.publishers.zone_names import Named, Spellings, fold
from model.files.vocabulary import WORDS

KINDS = (SeriesKind.PRICES, SeriesKind.FLOWS, SeriesKind.CAPACITIES)
_MOST_WHOLE_PRICE = 200  # a column of whole numbers above this is power, unless its file says otherwise


def by_kind(grid: Case, downloads: list[Download]) -> list[tuple[SeriesKind | None, Download]]:
    """Each download's columns of each kind. One file may hold several."""
    spellings, parts = Spellings(grid), []
    for download in downloads:
        named = [(c, spellings.read(c.title)) for c in download.columns if not c.empty]
        on_lines = _line_kind(download, [(column, name) for column, name in named if _is_border(name)])
        kinds = {column.title: _kind(download, column, name, on_lines) for column, name in named}
        columns = defaultdict(list)
        for column in download.columns:  # an empty column goes with the first that has values
            columns[kinds.get(column.title, next(iter(kinds.values()), None))].append(column)
        parts += [(kind, replace(download, columns=each)) for kind, each in columns.items()]
    return parts


def _is_border(named: Named) -> bool:
    return bool(named.line) or len(named.zones) == 2


def _around(download: Download) -> tuple[str, str]:
    return download.title, re.split(r"[/\\]", download.file)[-1]


def _kind(download: Download, column: RawSeries, named: Named, on_lines: SeriesKind) -> SeriesKind | None:
    if column.holds or (column.meaning and not column.meaning.rule):
        return SeriesKind.FLOWS if column.holds is SeriesKind.EXCHANGES else column.holds
    if _is_border(named) or titles.trade(column.title) or "position" in column.title.lower():
        return on_lines
    said = next(filter(None, map(titles.quantity, _around(download))), None)
    if titles.currency(named.rest):
        return SeriesKind.PRICES
    if titles.power_unit(named.rest):
        return None if said is SeriesKind.PRICES else said
    known = column.values[~np.isnan(column.values)]
    power = not (known % 1).any() and np.median(np.abs(known)) > _MOST_WHOLE_PRICE
    summed = any(fold(other.title) in ("sum", "total") for other in download.columns)  # as no prices are
    return said or (SeriesKind.PRICES if named.zones and not power and not summed else None)


def _line_kind(download: Download, borders: list[tuple[RawSeries, Named]]) -> SeriesKind:
    """By the file's words, or else by its numbers: only capacities are above zero both ways at once."""
    for words in _around(download):
        if (
            len(
                said := [
                    kind for kind in (SeriesKind.FLOWS, SeriesKind.CAPACITIES) if titles.names(kind, words)
                ]
            )
            == 1
        ):
            return said[0]
    ways = {named.zones: column for column, named in borders if named.directed}
    both = [
        np.minimum(column.values, beside(column, ways[zones[::-1]])) > ROUNDING_MW
        for zones, column in ways.items()
        if zones[::-1] in ways
    ]
    return SeriesKind.CAPACITIES if both and np.concatenate(both).mean() > 0.5 else SeriesKind.FLOWS


def is_after_the_auction(role: Role) -> bool:
    """Measured flows, and schedules that include intraday trade, are not what the market cleared."""
    if role.rule and role.rule.holds:
        return role.rule.after_auction
    for words in (role.column.title, role.context, role.file_name):
        if WORDS.day_ahead.search(words) or WORDS.after_auction.search(words):
            return not WORDS.day_ahead.search(words)
    return False


def prefer(roles: list[Role], kind: SeriesKind) -> None:
    """Of the columns for one zone or line and period, keep the day-ahead market's, in euros."""

    def flaw(role: Role) -> tuple[bool, bool]:
        other = is_after_the_auction(role) or bool(not role.rule and titles.look_alike(kind, role.measure))
        return other, kind is SeriesKind.PRICES and is_foreign(role)

    for group in grouped(used(roles), lambda role: role.target).values():
        flaws = {role: flaw(role) for role in group}
        for role, own in flaws.items():
            better, period = [other for other in group if flaws[other] < own], period_of([role])
            if better and 2 * period.overlap(period_of(better)) > period.end - period.start:
                same = "the day-ahead market's own" if own[0] else "the same in euros"
                role.leave_out(f"Another column has {same}.")
