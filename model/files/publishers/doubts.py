"""Questions values that cannot be what they are taken for. Units are already known."""

from __future__ import annotations

from collections.abc import Iterator
from dataclasses import replace

import numpy as np

from model.arrays import Floats
from model.case.case import Case
from model.files.publishers import timezones, titles
from model.files.publishers.borders import ROUNDING_MW, beside
from model.files.publishers.options import Choice, Options, SeriesKind, choice
from model.files.publishers.roles import Role
from model.words import count, listed, number

_MOST_ZONE_MW, _MOST_LINE_MW = 150_000, 20_000  # above any in Europe
_MOST_PRICE, _MOST_MEDIAN_PRICE = 9_000, 1_500  # €/MWh
_DAY = 24  # fewer values show no pattern
_MOST_SAID = 5


def spring_choices(roles: list[Role], usual: str, options: Options) -> list[Choice]:
    """Publishers leave the hour that the clocks skip blank. Only the columns in use count."""
    for file in dict.fromkeys(role.column.file for role in roles):
        skipped = [r.column.in_spring for r in roles if r.column.file == file and r.column.in_spring]
        values = np.array([value for _, value in skipped])
        if skipped and not options.timezone and (np.nan_to_num(values).any() or not np.isnan(values).any()):
            question = f"{skipped[0][0]} Choose that zone to skip the row, or else the right one."
            return [timezones.ask(usual, "", question)]
    return []


def sign_choices(roles: list[Role], kind: SeriesKind, options: Options) -> list[Choice]:
    """Some publishers write what leaves the grid with a minus. Turns those columns round if asked."""
    negative = [role for role in roles if _is_negative(role, roles, kind)]
    if not negative:
        return []
    for role in negative if options.sign == "flip" else ():
        values = role.column.values  # a capacity that is written with either sign forces no flow
        role.column = replace(
            role.column, values=np.abs(values) if kind is SeriesKind.CAPACITIES else -values
        )
        role.note = "; ".join(filter(None, [role.note, "with its sign turned"]))
    names = listed([f"“{role.column.title}”" for role in negative[:_MOST_SAID]])
    what = "a flow in one direction" if kind in (SeriesKind.FLOWS, SeriesKind.EXCHANGES) else kind.words
    question = f"The values of {names} are below zero, which is the wrong sign for {what}."
    return [choice("sign", "Sign", options.sign, question)]


def _is_negative(role: Role, roles: list[Role], kind: SeriesKind) -> bool:
    values = _known(role)
    if kind is SeriesKind.PRICES or not len(values) or values.min() > -ROUNDING_MW:
        return False
    if kind is SeriesKind.CAPACITIES:  # a negative capacity forces a flow, now and then
        return bool((values < 0).mean() > 0.5)
    if not kind.on_lines:
        return bool(values.mean() < 0)
    other = _other_way(role, roles)
    unmirrored = other is not None and (np.abs(role.column.values + other) > ROUNDING_MW).any()
    return bool(unmirrored and values.max() <= 0)


def _other_way(role: Role, roles: list[Role]) -> Floats | None:
    for other in roles:
        same = (other.column.file, other.target) == (role.column.file, role.target)
        if same and {role.way, other.way} == {"forward", "backward"}:
            return beside(role.column, other.column)
    return None


def _known(role: Role) -> Floats:
    values = role.values
    return values[~np.isnan(values)]


def about_values(case: Case, roles: list[Role], kind: SeriesKind, options: Options) -> list[str]:
    found = [next(_about(case, role, kind, options), "") for role in roles if len(_known(role))]
    return [*filter(None, found), *(_about_pairs(roles, kind) if kind.on_lines else ())]


def _about(case: Case, role: Role, kind: SeriesKind, options: Options) -> Iterator[str]:
    column, values, known = role.column, role.values, _known(role)
    name = f"{column.file}: “{column.title}”"
    # A column that says what it holds outranks the words around it.
    around = [] if titles.says_outcome(kind, role.measure) else [role.context, role.file_name]
    for words in () if options.columns or (role.rule and role.rule.holds) else (role.measure, *around):
        if other := titles.look_alike(kind, words):
            yield f"{name} seems to hold {other}, and not {kind.words}."
    if kind is SeriesKind.PRICES:
        most = max(_MOST_PRICE, case.price_cap, -case.price_floor)
    elif kind.on_lines:
        most = max(_MOST_LINE_MW, 5 * case.lines.loc[role.target, ["forward", "backward"]].max())
    else:
        most = max(_MOST_ZONE_MW, 10 * np.abs(case.values(kind.value, [role.target])).max())
    if (wild := np.abs(values) > most).any():
        size = f"{number(values[wild][0])} {kind.unit}"
        yield f"{column.place(wild)} comes to {size}. Is the unit right, or does that mark a gap?"
    if kind is SeriesKind.PRICES:
        yield from _about_prices(name, role, known)
    elif not kind.on_lines:
        yield from _about_power(name, role, kind, case, options)


def _about_prices(name: str, role: Role, known: Floats) -> Iterator[str]:
    if np.median(known) > _MOST_MEDIAN_PRICE:
        yield f"{name} is mostly above {_MOST_MEDIAN_PRICE:,} €/MWh. Are these prices, and in euros?"
    finer_than_cents = (np.abs(known - known.round(2)) > 1e-4).mean() > 0.5
    if len(known) >= _DAY and np.abs(known).max() < 3 and finer_than_cents and role.factor == 1:
        yield f"{name} stays below 3 €/MWh. If it is for a kWh, add €/kWh to its title."


def _about_power(name: str, role: Role, kind: SeriesKind, case: Case, options: Options) -> Iterator[str]:
    column, values, known = role.column, role.values, _known(role)
    typical = np.abs(known).mean()
    # Idle plants draw a little, so wind and solar may dip below zero.
    below = values < -max(ROUNDING_MW, 0 if kind is SeriesKind.LOAD else typical / 5)
    if below.any() and known.mean() >= 0 and options.sign != "keep":
        yield f"{column.place(below)} is below zero in {count(int(below.sum()), 'row')}."
    days = (column.end[-1] - column.start[0]) / 3600 / _DAY
    if kind is not SeriesKind.LOAD and days >= 2 and np.ptp(known) < 0.001 * typical:
        yield f"{name} never changes, as installed capacity would and {kind.words} would not."
    own = np.abs(case.values(kind.value, [role.target])).mean()
    fractional = len(known) >= _DAY and (known % 1 != 0).mean() > 0.5
    if kind is SeriesKind.LOAD and fractional and typical * 300 < own and not options.unit:
        yield f"{name} is {number(own / typical)} times less than the case's load. Is it in GW?"


def _about_pairs(roles: list[Role], kind: SeriesKind) -> Iterator[str]:
    """Power flows one way at a time, whereas a line has capacity both ways at once."""
    pairs = [(r, _other_way(r, roles)) for r in roles if r.way == "forward"]
    for role, backward in ((role, other) for role, other in pairs if other is not None):
        forward, column = role.column.values, role.column
        low, high = np.minimum(forward, backward), np.maximum(forward, backward)
        both, busy = (low > ROUNDING_MW) & (low > high / 5), high > ROUNDING_MW
        if kind is not SeriesKind.CAPACITIES and both.sum() > 0.75 * busy.sum():
            rows = count(int(both.sum()), "row")
            yield f"{column.place(both)} runs both ways at once in {rows}, as capacities do and flows do not."
        turns = (forward > ROUNDING_MW).any() and (backward > ROUNDING_MW).any()
        if kind is SeriesKind.CAPACITIES and turns and busy.sum() >= _DAY and not (low[busy] != 0).any():
            yield f"{column.file}: {role.target} is open only one way at a time. Are these flows?"


def about_halves(roles: list[Role]) -> list[str]:
    """A border's export without its import is zero whenever the flow turns."""
    return [
        f"{role.column.file}: “{role.column.title}” is one direction, and the other is missing."
        for role in roles
        if titles.trade(role.column.title)
        and {other.way for other in roles if other.target == role.target} == {role.way}
        and _known(role).min() == 0 < _known(role).max()
    ]


def in_words(doubts: list[str]) -> str:
    more = [f"There are {len(doubts) - _MOST_SAID:,} more like these."] * (len(doubts) > _MOST_SAID)
    return "\n".join([*doubts[:_MOST_SAID], *more])
