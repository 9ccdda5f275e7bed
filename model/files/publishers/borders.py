"""Checks what a file of flows says twice: a border's two directions, against its net column and totals."""

from __future__ import annotations

from dataclasses import dataclass, field, replace

import numpy as np

from model.arrays import Bools, Floats
from model.case.case import Case
from model.files.groups import grouped
from model.files.publishers import titles
from model.files.publishers.options import Choice
from model.files.publishers.reading.columns import RawSeries
from model.files.publishers.roles import WAITING, Role, used, ways_of
from model.files.vocabulary import WORDS
from model.words import count, listed

ROUNDING_MW = 1.01
_OTHER_WAY = {"forward": "backward", "backward": "forward"}


@dataclass
class Findings:
    """What agreed, and what cannot be what it is taken for. Each is a sentence."""

    checked: list[str] = field(default_factory=list)
    doubts: list[str] = field(default_factory=list)


def beside(column: RawSeries, other: RawSeries) -> Floats:
    """The other column's values at this one's times."""
    at = np.searchsorted(other.start, column.start).clip(max=len(other.start) - 1)
    return np.where(other.start[at] == column.start, other.values[at], np.nan)


def settle_directions(roles: list[Role], findings: Findings, wanted: list[Role], flows: bool) -> None:
    """Give a direction to each column whose title leaves it open, where its neighbours tell."""
    borders = grouped((role for role in used(roles) if not role.rule), lambda r: (r.column.file, r.target))
    agreeing = []
    for (file, line), columns in borders.items():
        nets = [r for r in columns if flows and not r.nameless and (r.way == "net" or _says_net(r))]
        ways = [role for role in columns if role not in nets and role.way != "net"]
        for role in ways:
            known = {each.way for each in ways if each.measure == role.measure and not each.unsure}
            if role.unsure and not role.named.firm and len(role.named.zones) == 2 and len(known) == 1:
                other = _OTHER_WAY[known.pop()]
                if role.named.directed or role.way == other:
                    role.way, role.unsure = other, ""
        if flows and [key[0] for key in borders].count(file) == 1:  # its "Net" can be of no other border
            nets += [replace(r, way="net") for r in roles if r.column.file == file and _is_bare_net(r)]
        for net in nets:
            if WORDS.position.search(net.measure):
                net.unsure = (
                    "Publishers differ on whether a net position counts imports or exports as positive."
                )
            if _check_net(net, [role for role in ways if not role.unsure], findings, wanted):
                agreeing.append(line)
    if agreeing:
        names = listed(list(dict.fromkeys(agreeing)))
        findings.checked.append(f"The net column agrees with the directions of {names}.")


def _says_net(role: Role) -> bool:
    return bool(WORDS.net.search(role.measure))


def _is_bare_net(role: Role) -> bool:
    return role.nameless and not role.target and not role.named.zones and _says_net(role)


def _check_net(net: Role, ways: list[Role], findings: Findings, wanted: list[Role]) -> bool:
    """The directions are used if both are there, as they need no rule of signs."""
    written = -1 if net.way == "backward" else 1
    signs = [written] if net.named.firm and not net.unsure else [written, -written]
    trials = []
    for measure in dict.fromkeys(role.measure for role in ways):
        pair = {role.way: role for role in ways if role.measure == measure}
        given = {way: beside(net.column, role.column) for way, role in pair.items()}
        along = np.subtract(given.get("forward", 0.0), given.get("backward", 0.0))
        if len(pair) == 2 and _mirrored(*given.values()):
            along = along / 2
        for sign in signs if np.isfinite(along + net.column.values).any() else ():
            said = sign * net.column.values
            if len(pair) == 1 and not (next(iter(pair.values())).column.values < 0).any():
                said = said.clip(min=0) if "forward" in pair else said.clip(max=0)
            trials.append((np.abs(said - along) > ROUNDING_MW, sign, list(pair.values())))
    if not trials:
        return False
    off, sign, used_ways = min(trials, key=lambda trial: trial[0].sum())
    if off.any():
        others = listed([f"“{role.column.title}”" for role in used_ways])
        findings.doubts.append(f"{net.column.place(off)} disagrees with {others} in {_rows(off)}.")
    if net.why_not:
        return not off.any()
    if net in wanted and not any(role in wanted for role in used_ways):
        spare = []
    elif len(used_ways) == 2:
        spare = [net]
    else:
        spare = used_ways
    if net not in spare:
        net.way, net.unsure = "forward" if sign > 0 else "backward", ""
    for role in spare:
        role.leave_out("It serves as a check of the border's other columns.")
        role.repeats = True
    return not off.any()


def check_totals(roles: list[Role], findings: Findings) -> None:
    """A zone's totals show if its borders' directions were taken the wrong way round."""
    agreeing = []
    for total in (role for role in roles if len(role.named.zones) == 1):
        zones, column, trade = total.named.zones, total.column, titles.trade(total.measure)
        gross = [r for r in roles if r.column.file == column.file and not _says_net(r)]
        if _says_net(total):
            own = {titles.trade(r.measure): beside(column, r.column) for r in gross if r.named.zones == zones}
            gap = np.abs(own.get("export", np.nan)) - np.abs(own.get("import", np.nan))
            off = min((np.abs(gap - sign * column.values) > ROUNDING_MW for sign in (1, -1)), key=np.sum)
            if off.any():
                words = f"disagrees with the zone's total export and import in {_rows(off)}."
                findings.doubts.append(f"{column.place(off)} {words}")
        elif trade in ("import", "export"):
            ways = [r for r in gross if r.named.firm and r.named.zones[trade == "import"] == zones[0]]
            parts = list({role.named.zones: beside(column, role.column) for role in ways}.values())
            excess = np.abs(np.nansum(parts, axis=0)) - np.abs(column.values)
            if (off := excess > ROUNDING_MW * len(parts)).any():
                findings.doubts.append(f"{column.place(off)} is less than its borders' sum in {_rows(off)}.")
            elif parts and np.isfinite(excess).any() and not (excess < -ROUNDING_MW * len(parts)).any():
                agreeing.append(f"{trade} of {zones[0]}")
    if agreeing:
        findings.checked.append(f"The borders add up to the total {listed(list(dict.fromkeys(agreeing)))}.")


def _mirrored(one: Floats, other: Floats) -> bool:
    return bool(np.nan_to_num(one).any()) and not (np.abs(one + other) > ROUNDING_MW).any()


def _rows(wrong: Bools) -> str:
    return count(int(wrong.sum()), "row")


def direction_choices(roles: list[Role], case: Case) -> list[Choice]:
    choices = []
    for role in [role for role in used(roles) if role.unsure]:
        title = role.column.title
        question = f"Which way does a positive value in “{title}” run? {role.unsure}"
        answers = ways_of(case, [role.target])
        choices.append(Choice("zone", f"Line of {title}", answers, (), question, column=title))
        role.leave_out(WAITING)
    return choices
