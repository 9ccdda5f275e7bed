"""Chooses among columns that are about the same zone or line, and joins those that are one series."""

from __future__ import annotations

import re
from collections import defaultdict

import numpy as np

from model.errors import NordlossError, suggest
from model.files.groups import grouped
from model.files.publishers import titles
from model.files.publishers.options import Choice, Options, SeriesKind
from model.files.publishers.roles import PLAIN, WAITING, Role, answer_of, used
from model.files.publishers.zone_names import fold

_COPY = re.compile(r"\s*(\(column \d+\)|(?<!\d)\.\d\d?)$")  # as a repeated title is marked here, or by pandas


def picked(roles: list[Role], kind: SeriesKind, options: Options) -> list[Role]:
    """The columns that `--column` names."""
    if kind is SeriesKind.PRICES and len(options.columns) > 1:
        raise NordlossError("Prices cannot be added up. Choose one column.")
    return [role for text in options.columns for role in _picked_by(text, roles)]


def _picked_by(text: str, roles: list[Role]) -> list[Role]:
    """By a measure's whole title, by any part that tells it from the others, or else by a column's title."""
    key = fold(text)
    for among in ([role for role in roles if not role.why_not or role.nameless], roles):
        measures = list(dict.fromkeys(role.measure for role in among))
        found = (
            [m for m in measures if fold(m) == key]
            or [m for m in measures if key in fold(m)]
            or [m for m in measures if fold(m) and fold(m) in key]
        )
        if len(found) > 1:
            raise NordlossError(
                f"“{text}” fits more than one column: {'; '.join(found)}. Give more of its title."
            )
        if found:
            return [role for role in roles if role.measure == found[0]]
        if titled := {(role.measure, role.target) for role in among if key in fold(role.column.title)}:
            return [role for role in roles if (role.measure, role.target) in titled]
    known = [role.column.title for role in roles]
    raise NordlossError(f"There is no column “{text}” to choose. {suggest(text, known)}")


def choose(roles: list[Role], kind: SeriesKind, wanted: list[Role]) -> list[Choice]:
    """Leave out what measures something else, and ask where several measures remain."""
    candidates = [role for role in roles if not role.why_not or role.nameless]
    said = {role.measure: _holds(role, kind) for role in candidates}
    measures, chosen = list(said), {role.measure for role in wanted}
    best = _first_choices(candidates, kind) + _by_title([r for r in candidates if not r.column.meaning], kind)
    fitting = list(dict.fromkeys(role.measure for role in best))
    if wanted:
        served = {role.target for role in wanted}
        # To choose among one zone's prices is not to drop the other zones.
        among = kind is SeriesKind.PRICES and any(r.target in served and r not in wanted for r in used(roles))
        best = wanted + [role for role in best if among and role.target not in served]
    for role in candidates:
        if role not in best:
            role.why_not, role.nameless = _why_not(role, kind, bool(chosen)), False

    rivals = [{role.measure for role in group} for group in grouped(used(roles), lambda r: r.place).values()]
    contested = [m for m in measures if any(m in each and len(each) > 1 for each in rivals)]
    many = kind in (SeriesKind.WIND, SeriesKind.SOLAR)
    question = ""
    summed = {role.measure for role in best if role.rule and role.rule.add}
    if contested and not chosen and not (summed >= {*contested} or (many and titles.are_parts(contested))):
        question = f"More than one column could be the {kind.words}."
        for role in used(roles):
            role.leave_out(WAITING)
    if not contested and not chosen and (len(measures) < 2 or len(fitting) > 1):
        return []
    stated = [m for m in measures if titles.fits(kind, said[m])]
    shown = [m for m in measures if m in chosen or m in (stated or fitting)] or measures
    if not shown or (len(shown) < 2 and not chosen and fitting):
        return []
    taken = () if question else tuple(m for m in shown if m in (chosen or fitting))
    many = many or bool(summed)
    label = "Columns to add up" if many else "Column"
    return [Choice("column", label, {m: m for m in shown}, taken, question, many)]


def _holds(role: Role, kind: SeriesKind) -> SeriesKind | None:
    if role.column.meaning:
        return (role.rule.holds or kind) if role.rule else None
    return titles.quantity(role.measure)


def _first_choices(roles: list[Role], kind: SeriesKind) -> list[Role]:
    """For each zone or line, the columns of the form's earliest rule that has any."""
    ranked = defaultdict(list)
    for role in roles:
        if role.column.meaning and titles.fits(kind, _holds(role, kind)):
            place = role.column.file, role.target, role.way if kind is SeriesKind.CAPACITIES else ""
            ranked[place].append((role.column.meaning.rank, role))
    return [role for group in ranked.values() for rank, role in group if rank == min(r for r, _ in group)]


def _by_title(roles: list[Role], kind: SeriesKind) -> list[Role]:
    said = {role.measure: titles.quantity(role.measure) for role in roles}
    named = [m for m in said if titles.fits(kind, said[m])] or [m for m in said if not said[m]]
    named = [m for m in named if not titles.look_alike(kind, m)] or named
    fitting = [m for m in named if kind is SeriesKind.PRICES and titles.currency(m) == "EUR"] or named
    # One zone or border may be in another currency, or titled more briefly than the others.
    brief = [m for m in said if not said[m] and (kind.on_lines or m == PLAIN or titles.is_unit(m))]
    fitting = fitting + [m for m in named + brief if m not in fitting and _is_alone(m, fitting, roles)]
    return [role for role in roles if role.measure in fitting]


def _is_alone(measure: str, fitting: list[str], roles: list[Role]) -> bool:
    served = {role.place for role in roles if role.measure in fitting}
    own = {role.place for role in used(roles) if role.measure == measure}
    return bool(own) and not own & served


def _why_not(role: Role, kind: SeriesKind, by_choice: bool) -> str:
    said = _holds(role, kind)
    if by_choice:
        return "Another column was chosen."
    if said and not titles.fits(kind, said):
        return f"It holds {said.words.removeprefix('observed ')}."
    if role.rule:
        return "The form prefers another column."
    if other := titles.look_alike(kind, role.measure):
        return f"It holds {other}."
    return "The file has the same in euros." if said else f"It is not {kind.words}."


def join_twins(roles: list[Role]) -> None:
    """A file may list a zone under two names, or begin a second column of one title in mid-year."""
    chosen_first = sorted(used(roles), key=lambda role: not role.nameless)
    groups = grouped(chosen_first, lambda r: (r.place, _COPY.sub("", r.measure).strip(" ·") or PLAIN))
    for (_, measure), (first, *twins) in groups.items():
        for twin in twins:
            if first.nameless and not twin.nameless:
                twin.leave_out(f"{first.column.title} was chosen for {first.target}.")
            elif whole := first.column.joined(twin.column):
                adds = np.isfinite(whole.values).sum() > np.isfinite(first.column.values).sum()
                twin.leave_out(f"It is {'joined to' if adds else 'the same as'} {first.column.title}.")
                twin.repeats = True
                if adds:
                    first.column, first.note = whole, f"with its gaps filled from {twin.column.title}"
        if not used(twins):
            first.measure = measure


def twin_choices(roles: list[Role]) -> list[Choice]:
    """Where columns of one measure differ, a person must choose."""
    choices = []
    for ((_, target, _), _), rivals in grouped(used(roles), lambda r: (r.place, r.measure)).items():
        if len(rivals) > 1:
            answers = {f"{r.column.title}={answer_of(r)[0]}": r.column.title for r in rivals}
            question = f"Columns for {target} differ."
            choices.append(Choice("zone", f"Column for {target}", answers, (), question))
            for role in rivals:
                role.leave_out(WAITING)
    return choices
